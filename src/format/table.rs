//! The table of picture and film formats.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::machine::{Mode, ega};

/// A kind of picture or film file. It parses from, and prints as, the names that `--format` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// PC video memory as BASIC's BSAVE writes it: `.SCN`.
    Bsave,
    /// Four BSAVE files, one for each EGA or VGA plane.
    Planes,
    /// An Atari screen and its four colours: `.PIC`, `.MIC`.
    MicroPainter,
    /// An Atari GRAPHICS 7 screen and its four colours.
    Gr7,
    /// An Atari GRAPHICS 8 screen.
    Gr8,
    /// An Atari GRAPHICS 9 screen.
    Gr9,
    /// Koala Micro Illustrator's compressed `.PIC`.
    Koala,
    /// A RISC OS sprite file: `,ff9`.
    Sprite,
    /// Video memory and nothing else.
    Raw,
    /// The Model 100's display: `.lcd`.
    Lcd,
    /// PNG, which also carries the dump that it was made from.
    Png,
    /// GIF, still or animated.
    Gif,
    /// Animated PNG.
    Apng,
    /// Autodesk Animator.
    Fli,
    /// Autodesk Animator Pro.
    Flc,
    /// An Epson bit-image print: `.prn`. It can only be written.
    Epson,
}

/// A row of [`FORMATS`].
pub struct FormatEntry {
    pub format: Format,
    pub name: &'static str,
    /// The usual one first.
    pub extensions: &'static [&'static str],
    pub title: &'static str,
}

const fn entry(
    format: Format,
    name: &'static str,
    extensions: &'static [&'static str],
    title: &'static str,
) -> FormatEntry {
    FormatEntry { format, name, extensions, title }
}

/// Where formats share an extension, the first has it unless the picture says otherwise.
pub const FORMATS: &[FormatEntry] = &[
    entry(Format::Bsave, "bsave", &["scn", "bsv"], "BSAVE of PC video memory"),
    entry(Format::Planes, "planes", &["scn", "bsv"], "four BSAVE files, one for each EGA or VGA plane"),
    entry(Format::MicroPainter, "micropainter", &["pic", "mic"], "Atari Micro-Painter picture"),
    entry(Format::Gr7, "gr7", &["gr7"], "Atari GRAPHICS 7 screen"),
    entry(Format::Gr8, "gr8", &["gr8"], "Atari GRAPHICS 8 screen"),
    entry(Format::Gr9, "gr9", &["gr9"], "Atari GRAPHICS 9 screen"),
    entry(Format::Koala, "koala", &["pic"], "Atari Koala Micro Illustrator picture"),
    entry(Format::Sprite, "sprite", &["ff9", "spr"], "RISC OS sprite file"),
    entry(Format::Raw, "raw", &["raw", "bin"], "raw video memory"),
    entry(Format::Lcd, "lcd", &["lcd"], "Model 100 display"),
    entry(Format::Png, "png", &["png"], "PNG picture"),
    entry(Format::Gif, "gif", &["gif"], "GIF picture or film"),
    entry(Format::Apng, "apng", &["apng"], "animated PNG"),
    entry(Format::Fli, "fli", &["fli"], "Autodesk Animator film"),
    entry(Format::Flc, "flc", &["flc"], "Autodesk Animator Pro film"),
    entry(Format::Epson, "epson", &["prn"], "Epson bit-image print (written only)"),
];

/// A name's extension in small letters. RISC OS file types follow a comma.
pub fn extension(file_name: &str) -> Option<String> {
    let name = file_name.rsplit(['/', '\\']).next()?;
    name.rsplit_once(['.', ',']).map(|(_, extension)| extension.to_ascii_lowercase())
}

impl Format {
    pub(crate) fn entry(self) -> &'static FormatEntry {
        FORMATS.iter().find(|entry| entry.format == self).expect("the table has every format")
    }

    pub(crate) fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Apng | Self::Fli | Self::Flc)
    }

    /// The format that a file's name promises.
    pub(crate) fn named(file_name: &str) -> Option<Self> {
        Self::with_extension(&extension(file_name)?)
    }

    fn with_extension(extension: &str) -> Option<Self> {
        FORMATS.iter().find(|entry| entry.extensions.contains(&extension)).map(|entry| entry.format)
    }

    /// The format in which a machine's owner would have saved its screen.
    pub(crate) fn own(mode: Mode) -> Self {
        match mode {
            Mode::Cga(_) | Mode::Vga | Mode::Ega(ega::Screen::Eleven) => Self::Bsave,
            Mode::Ega(_) => Self::Planes,
            Mode::Svga(_) => Self::Png,
            Mode::Atari(graphics) => match graphics.number() {
                7 => Self::Gr7,
                8 | 15 => Self::MicroPainter,
                9 => Self::Gr9,
                _ => Self::Raw,
            },
            Mode::Archimedes(_) => Self::Sprite,
            Mode::Model100 => Self::Lcd,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let name = name.trim_start_matches('.').to_ascii_lowercase();
        let named = FORMATS.iter().find(|entry| entry.name == name).map(|entry| entry.format);
        named.or_else(|| Self::with_extension(&name)).ok_or_else(|| {
            let names: Vec<&str> = FORMATS.iter().map(|entry| entry.name).collect();
            Error::new(format!("there is no format \"{name}\"; choose from {}", names.join(" ")))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.entry().name)
    }
}
