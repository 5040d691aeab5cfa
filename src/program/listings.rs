//! The built-in listings, by name.

use anyhow::{Context, Result};
use clap::Args;

use super::{Entry, Start};
use crate::basic::{Listing, ROMS};
use crate::runtime::{Program, Setup};

pub const PROGRAMS: &[Entry] = &{
    let mut entries = [entry(0); ROMS.len()];
    let mut index = 1;
    while index < entries.len() {
        entries[index] = entry(index);
        index += 1;
    }
    entries
};

const fn entry(index: usize) -> Entry {
    Entry::new::<Options>(ROMS[index].name, ROMS[index].machine, ROMS[index].summary, "-o picture.png")
}

#[derive(Args)]
struct Options {}

impl Start for Options {
    fn start(self, name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        let rom = ROMS.iter().find(|rom| rom.name == name).expect("each entry is made from a listing");
        let listing = Listing::open(rom.text.as_bytes(), Some(rom.dialect), setup.mode);
        listing.with_context(|| format!("{name} is a listing, and chooses its own screen"))?.start(name, setup)
    }
}
