//! The built-in programs, and the table that lists them.

pub mod course;
mod entry;
mod launcher;
mod listings;
pub mod values;

pub use entry::{Entry, Start};
pub use launcher::Launcher;

/// The programs of the period's texts.
const PERIOD: &[Entry] = &[];

/// Every built-in program.
pub fn table() -> impl Iterator<Item = &'static Entry> {
    PERIOD.iter().chain(course::PROGRAMS).chain(listings::PROGRAMS)
}

pub fn named(name: &str) -> Option<&'static Entry> {
    table().find(|entry| entry.name == name)
}
