//! The listings that are built into the command.

use super::Dialect;
use crate::machine::{Mode, ega};

pub struct Rom {
    pub name: &'static str,
    pub summary: &'static str,
    /// The screen that it draws on.
    pub machine: Mode,
    pub dialect: Dialect,
    pub text: &'static str,
}

pub const ROMS: &[Rom] = &[
    Rom {
        name: "basic-julia",
        summary: "A listing: a Julia set melts and forms again (QuickBASIC)",
        machine: Mode::Ega(ega::Screen::Seven),
        dialect: Dialect::QUICKBASIC,
        text: include_str!("../../roms/basic/julia.bas"),
    },
    Rom {
        name: "basic-fern",
        summary: "A listing: Barnsley's fern by the chaos game (GW-BASIC)",
        machine: Mode::Ega(ega::Screen::Nine),
        dialect: Dialect::GWBASIC,
        text: include_str!("../../roms/basic/fern.bas"),
    },
    Rom {
        name: "basic-koch",
        summary: "A listing: von Koch's snowflake by recursion (QuickBASIC)",
        machine: Mode::VGA_12,
        dialect: Dialect::QUICKBASIC,
        text: include_str!("../../roms/basic/koch.bas"),
    },
    Rom {
        name: "atari-gasket",
        summary: "A listing: Sierpinski's gasket by the chaos game (Atari BASIC)",
        machine: Mode::ATARI,
        dialect: Dialect::Atari,
        text: include_str!("../../roms/atari/gasket.bas"),
    },
    Rom {
        name: "atari-polygon",
        summary: "A listing: the chaos game on any polygon (Atari BASIC)",
        machine: Mode::ATARI,
        dialect: Dialect::Atari,
        text: include_str!("../../roms/atari/polygon.bas"),
    },
];
