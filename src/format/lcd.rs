//! `.lcd`, this project's file for the Model 100, whose BASIC could not save its display.
//!
//! 1920 bytes and no header: 8 bands of 240 strips, with pixel (x, y) in bit y % 8 of byte (y / 8) * 240 + x.

use anyhow::{Result, ensure};

use super::Format;
use super::dump::{Dump, Hints, Layout, Part};
use crate::machine::model100::{HEIGHT, WIDTH};
use crate::machine::{Machine, Mode};

pub const BYTES: usize = WIDTH * HEIGHT / 8;

/// The pixel of a bit of a byte.
fn place(offset: usize, bit: usize) -> (i32, i32) {
    ((offset % WIDTH) as i32, (offset / WIDTH * 8 + bit) as i32)
}

pub fn read(bytes: &[u8], hints: &Hints) -> Result<Dump> {
    ensure!(bytes.len() >= BYTES, "cut short: it has {} bytes, and a Model 100 display has {BYTES}", bytes.len());
    ensure!(bytes.len() == BYTES, "not a Model 100 display: it has {} bytes, not {BYTES}", bytes.len());
    let mut machine = hints.machine(Mode::Model100);
    for (offset, strip) in bytes.iter().enumerate() {
        for bit in 0..8 {
            let (x, y) = place(offset, bit);
            machine.set_pixel(x, y, strip >> bit);
        }
    }
    let dump = Dump::new(Format::Lcd, bytes, machine.picture(), Some(machine), Layout::Lcd);
    Ok(Dump { parts: vec![(0..BYTES, Part::Pixels)], ..dump })
}

pub fn strips(machine: &Machine) -> Vec<u8> {
    let dot = |(x, y)| machine.pixel(x, y).unwrap_or(0);
    (0..BYTES).map(|offset| (0..8).fold(0, |strip, bit| strip | dot(place(offset, bit)) << bit)).collect()
}

pub fn write(machine: &Machine) -> Option<Vec<u8>> {
    (machine.mode() == Mode::Model100).then(|| strips(machine))
}
