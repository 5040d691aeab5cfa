//! The table of machines and modes, and their names.

use std::fmt;
use std::str::FromStr;

use super::archimedes::ScreenMode;
use super::atari::Graphics;
use super::vga::Resolution;
use super::{cga, ega};
use crate::Error;

/// A machine in one of its screen modes. It parses from, and prints as, the names that `-m` takes.
///
/// ```
/// use retrofrac::machine::{Mode, cga};
///
/// assert_eq!("cga:2".parse(), Ok(Mode::Cga(cga::Screen::Two)));
/// assert_eq!(Mode::ATARI.to_string(), "atari");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// `cga`, `cga:2`, `cga:0`, `cga:40`.
    Cga(cga::Screen),
    /// `ega:7`, `ega:8`, `ega:9`, `vga:11`, `vga:12`.
    Ega(ega::Screen),
    /// `vga`: mode 13h.
    Vga,
    /// `svga:WxH`.
    Svga(Resolution),
    /// `atari`, `atari:N`.
    Atari(Graphics),
    /// `archimedes`, `archimedes:N`.
    Archimedes(ScreenMode),
    /// `model100`.
    Model100,
}

/// A row of [`MODES`].
pub struct ModeEntry {
    pub name: &'static str,
    pub mode: Mode,
    /// What the machine's BASIC called it.
    pub title: &'static str,
}

const fn entry(name: &'static str, mode: Mode, title: &'static str) -> ModeEntry {
    ModeEntry { name, mode, title }
}

const fn atari(number: u8) -> Mode {
    Mode::Atari(Graphics::new(number).unwrap())
}

const fn archimedes(number: u8) -> Mode {
    Mode::Archimedes(ScreenMode::new(number).unwrap())
}

/// Every mode. The `svga` row stands for all sizes.
pub const MODES: &[ModeEntry] = &[
    entry("cga", Mode::CGA, "IBM CGA, SCREEN 1"),
    entry("cga:2", Mode::Cga(cga::Screen::Two), "IBM CGA, SCREEN 2"),
    entry("cga:0", Mode::Cga(cga::Screen::Text), "IBM CGA, SCREEN 0, 80-column text"),
    entry("cga:40", Mode::Cga(cga::Screen::Text40), "IBM CGA, SCREEN 0, 40-column text"),
    entry("ega:7", Mode::Ega(ega::Screen::Seven), "IBM EGA, SCREEN 7"),
    entry("ega:8", Mode::Ega(ega::Screen::Eight), "IBM EGA, SCREEN 8"),
    entry("ega:9", Mode::Ega(ega::Screen::Nine), "IBM EGA, SCREEN 9"),
    entry("vga", Mode::Vga, "IBM VGA, SCREEN 13"),
    entry("vga:11", Mode::Ega(ega::Screen::Eleven), "IBM VGA, SCREEN 11"),
    entry("vga:12", Mode::VGA_12, "IBM VGA, SCREEN 12"),
    entry("svga:800x600", Mode::Svga(Resolution::SUPER_VGA), "Super VGA, of any size"),
    entry("atari", Mode::ATARI, "Atari 8-bit, GRAPHICS 8"),
    entry("atari:0", atari(0), "Atari 8-bit, GRAPHICS 0, text"),
    entry("atari:1", atari(1), "Atari 8-bit, GRAPHICS 1, text"),
    entry("atari:2", atari(2), "Atari 8-bit, GRAPHICS 2, text"),
    entry("atari:3", atari(3), "Atari 8-bit, GRAPHICS 3"),
    entry("atari:4", atari(4), "Atari 8-bit, GRAPHICS 4"),
    entry("atari:5", atari(5), "Atari 8-bit, GRAPHICS 5"),
    entry("atari:6", atari(6), "Atari 8-bit, GRAPHICS 6"),
    entry("atari:7", atari(7), "Atari 8-bit, GRAPHICS 7"),
    entry("atari:9", atari(9), "Atari 8-bit, GRAPHICS 9"),
    entry("atari:10", atari(10), "Atari 8-bit, GRAPHICS 10"),
    entry("atari:11", atari(11), "Atari 8-bit, GRAPHICS 11"),
    entry("atari:12", atari(12), "Atari 8-bit, GRAPHICS 12, text"),
    entry("atari:13", atari(13), "Atari 8-bit, GRAPHICS 13, text"),
    entry("atari:14", atari(14), "Atari 8-bit, GRAPHICS 14"),
    entry("atari:15", atari(15), "Atari 8-bit, GRAPHICS 15"),
    entry("archimedes", Mode::ARCHIMEDES, "Acorn Archimedes, MODE 8"),
    entry("archimedes:0", archimedes(0), "Acorn Archimedes, MODE 0"),
    entry("archimedes:4", archimedes(4), "Acorn Archimedes, MODE 4"),
    entry("archimedes:12", archimedes(12), "Acorn Archimedes, MODE 12"),
    entry("archimedes:13", archimedes(13), "Acorn Archimedes, MODE 13"),
    entry("archimedes:15", archimedes(15), "Acorn Archimedes, MODE 15"),
    entry("model100", Mode::Model100, "TRS-80 Model 100, LCD"),
];

impl Mode {
    /// SCREEN 1: 320x200 in 4 colours.
    pub const CGA: Self = Self::Cga(cga::Screen::One);
    /// GRAPHICS 8 without its text window: 320x192 in 2 colours.
    pub const ATARI: Self = atari(8);
    /// MODE 8: 640x256 in 4 colours.
    pub const ARCHIMEDES: Self = archimedes(8);
    pub(crate) const VGA_12: Self = Self::Ega(ega::Screen::Twelve);

    /// Whether memory holds characters rather than pixels.
    pub fn is_text(self) -> bool {
        match self {
            Self::Cga(screen) => screen.is_text(),
            Self::Atari(graphics) => graphics.is_text(),
            _ => false,
        }
    }
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let name = name.trim().to_ascii_lowercase();
        if let Some(size) = name.strip_prefix("svga:") {
            let sides = size.split_once('x').and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
            let (width, height) = sides.ok_or_else(|| Error::new("write the size as in svga:800x600"))?;
            return Resolution::new(width, height).map(Self::Svga);
        }
        let usual = match name.as_str() {
            "cga:1" => "cga",
            "ega" => "ega:9",
            "vga:7" | "vga:8" | "vga:9" => &name.replace("vga", "ega"),
            "vga:13" => "vga",
            "svga" => "svga:800x600",
            "atari:8" | "atari:24" => "atari",
            "archimedes:8" => "archimedes",
            other => other,
        };
        MODES.iter().find(|entry| entry.name == usual).map(|entry| entry.mode).ok_or_else(|| {
            let names: Vec<&str> = MODES.iter().map(|entry| entry.name).collect();
            Error::new(format!("there is no machine \"{name}\"; choose from {}", names.join(" ")))
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Self::Svga(resolution) = self {
            return formatter.pad(&format!("svga:{}x{}", resolution.width, resolution.height));
        }
        formatter.pad(MODES.iter().find(|entry| entry.mode == *self).expect("the table has every mode").name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_parses_and_prints_back() {
        for entry in MODES {
            assert_eq!(entry.name.to_uppercase().parse(), Ok(entry.mode));
            assert_eq!(entry.mode.to_string(), entry.name);
        }
    }

    #[test]
    fn impossible_screens_are_refused() {
        for name in ["svga:0x10", "svga:1000000x1000000", "svga:wide", "atari:16", "amiga"] {
            assert!(name.parse::<Mode>().is_err(), "{name}");
        }
    }
}
