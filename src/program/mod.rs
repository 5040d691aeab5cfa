//! The built-in programs, and the table that lists them.

mod bounce;
pub mod chaos;
pub mod course;
mod entry;
mod inks;
pub mod julia_anim;
pub mod julia_movie;
mod launcher;
mod listings;
pub mod page;
pub mod player;
mod pocket_julia;
mod ultimate_chaos;
pub mod values;

pub use entry::{Entry, Start};
pub use launcher::Launcher;

use crate::machine::Mode;

/// The programs of the period's texts.
const PERIOD: &[Entry] = &[
    Entry::new::<julia_movie::Options>(
        "julia-movie",
        Mode::CGA,
        "Osler's MAKEMOVI: Julia sets as c moves, a file for each frame",
        "--frames 60 --headless --dir movie",
    ),
    Entry::new::<chaos::GasketOptions>(
        "gasket",
        Mode::ATARI,
        "The Sierpinski gasket by the chaos game",
        "--steps 10000 -o GASKET.PIC",
    ),
    Entry::new::<chaos::Options>("chaos", Mode::ATARI, "The chaos game on any polygon", "--sides 2.5 --scale 0.3"),
    Entry::new::<ultimate_chaos::Options>(
        "ultimate-chaos",
        Mode::ATARI,
        "Pruitt's Ultimate Chaos, with its menu and console keys",
        "--dir pictures",
    ),
    Entry::new::<julia_anim::Options>(
        "julia-anim",
        Mode::ARCHIMEDES,
        "Skovgaard's !JuliaAnim: Julia sets that follow the mouse",
        "--c -0.12,0.74 --detail -o rabbit.png",
    ),
    Entry::new::<bounce::Options>(
        "bounce",
        Mode::Model100,
        "Francis's bouncing boxes, or particles with tails",
        "--particles 50 -m vga",
    ),
    Entry::new::<pocket_julia::Options>(
        "pocket-julia",
        Mode::Model100,
        "Francis's Julia set by inverse iteration",
        "--c -0.12,0.74 --steps 600 -o RABBIT.lcd",
    ),
];

/// Every built-in program.
pub fn table() -> impl Iterator<Item = &'static Entry> {
    PERIOD.iter().chain(course::PROGRAMS).chain(listings::PROGRAMS)
}

pub fn named(name: &str) -> Option<&'static Entry> {
    table().find(|entry| entry.name == name)
}
