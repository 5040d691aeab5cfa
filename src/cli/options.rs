//! Groups of options that several subcommands take.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};

use crate::format::{Format, Hints};
use crate::host::files;
use crate::host::output::Export;
use crate::machine::atari::Tv;
use crate::machine::monitor::{Look, Monitor, cga_palette};
use crate::machine::{Font, Mode};
use crate::picture::Rgb;
use crate::program::values;

#[derive(Clone, Copy, Default, ValueEnum)]
enum Standard {
    #[default]
    Ntsc,
    Pal,
}

/// Which machine, and how it is fitted out.
#[derive(Args, Default)]
#[command(next_help_heading = "Machine")]
pub struct Hardware {
    /// The machine and mode, such as cga, cga:2, atari:15, archimedes, vga:12 or svga:800x600 (`list` shows all)
    #[arg(short, long, global = true, value_name = "M")]
    pub machine: Option<Mode>,

    /// Take the glyphs from your own ROM dump
    #[arg(long, global = true, value_name = "FILE")]
    font: Option<PathBuf>,

    /// The Atari's television standard
    #[arg(long, global = true, value_name = "TV", value_enum, default_value_t, ignore_case = true)]
    tv: Standard,
}

impl Hardware {
    pub fn font(&self) -> Result<Option<Font>> {
        let read = |path: &PathBuf| Font::from_rom(&files::read(path)?).with_context(|| path.display().to_string());
        self.font.as_ref().map(read).transpose()
    }

    pub fn tv(&self) -> Tv {
        match self.tv {
            Standard::Ntsc => Tv::Ntsc,
            Standard::Pal => Tv::Pal,
        }
    }

    /// How to read picture files. [`super::source::Source`] adds each one's name and entry.
    pub fn hints(&self) -> Result<Hints> {
        Ok(Hints { mode: self.machine, font: self.font()?, tv: self.tv(), ..Hints::default() })
    }
}

/// What a picture is shown on.
#[derive(Args, Default)]
#[command(next_help_heading = "View (changes no byte of a screen)")]
pub struct Viewing {
    /// The kind of monitor
    #[arg(long, global = true, value_name = "KIND", value_enum, default_value_t, ignore_case = true)]
    monitor: Monitor,

    /// Other colours: a CGA palette (0, 1 or 2, with -dim or -bright), or an .act or .map file
    #[arg(long, global = true, value_name = "NAME|FILE")]
    palette: Option<PathBuf>,
}

impl Viewing {
    pub fn look(&self, tv: Tv) -> Result<Look> {
        Ok(Look { monitor: self.monitor, palette: self.palette.as_deref().map(palette).transpose()?, tv })
    }
}

fn palette(choice: &Path) -> Result<Vec<Rgb>> {
    const ACT_BYTES: usize = 768;
    if let Some(colours) = choice.to_str().and_then(cga_palette) {
        return Ok(colours);
    }
    let name = choice.display();
    match choice.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "map" => {
            super::fractint::read_map(&files::read(choice)?).context(name.to_string())
        }
        Some(_) => {
            let bytes = files::read(choice)?;
            // Photoshop may add a count and a transparent index.
            let whole = [ACT_BYTES, ACT_BYTES + 4].contains(&bytes.len());
            ensure!(whole, "{name}: an .act palette has {ACT_BYTES} bytes, not {}", bytes.len());
            Ok(bytes[..ACT_BYTES].as_chunks().0.iter().map(|&rgb| Rgb::from_channels(rgb)).collect())
        }
        None => {
            bail!("--palette {name}: choose 0, 1 or 2 with -dim or -bright, as in 1-bright, or an .act or .map file")
        }
    }
}

/// How `-o` is written.
#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Writing {
    /// The format to write, if OUT's extension does not say (`list` shows all)
    #[arg(long, global = true, value_name = "F")]
    pub format: Option<Format>,

    /// Frames a second of a film
    #[arg(long, global = true, value_name = "N", value_parser = values::number_in(0.1..=600.0))]
    pub fps: Option<f64>,

    /// Make a film run forwards and then backwards
    #[arg(long, global = true)]
    bounce: bool,
}

impl Writing {
    pub fn export(&self, look: Look, scale: Option<u8>) -> Export {
        Export {
            format: self.format,
            look,
            scale: scale.map(usize::from),
            frames_a_second: self.fps,
            bounce: self.bounce,
        }
    }
}
