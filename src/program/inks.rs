//! Choosing colours that work on any machine.

use crate::machine::Machine;
use crate::picture::Rgb;

/// Pixel values for things that should look unlike each other: at least one, and at most eight.
pub fn distinct(machine: &Machine) -> Vec<u8> {
    const WISHES: [u32; 8] = [0x55FFFF, 0xFF55FF, 0xFFFFFF, 0xFFFF55, 0x55FF55, 0xFF5555, 0x5555FF, 0xFFAA00];
    let mut inks = Vec::new();
    for ink in WISHES.map(|wish| machine.ink_like(Rgb::hex(wish))) {
        if !inks.contains(&ink) {
            inks.push(ink);
        }
    }
    inks
}

/// Pixel values from bright to dim, in the machine's present colours: at least one.
pub fn fading(machine: &Machine) -> Vec<u8> {
    let mut inks: Vec<u8> = (3..16).rev().map(|level| machine.ink_like(Rgb::from_channels([17 * level; 3]))).collect();
    inks.dedup();
    inks
}
