//! Entry points for cargo-fuzz.

use std::io::Cursor;

use super::{Format, Still, detect, film};
use crate::machine::{Font, MODES};

/// Larger pictures are within the limits, but would leave the fuzzer no time.
const MOST_PIXELS: usize = 1 << 20;

/// The last byte picks a name and `-m`. Whatever opens must come back from a PNG as the same file.
pub fn fuzz_picture(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_last() else { return };
    let name = ["", "a.pic", "a.mic", "a.gr7", "a.gr8", "a.ff9", "a.scn", "a.raw"][usize::from(choice % 8)];
    let mode = (choice >= 128).then(|| MODES[bytes.len() % MODES.len()].mode);
    let _ = Font::from_rom(bytes);
    let Some(still) = Still::load(name, bytes, mode).ok().filter(|still| still.picture().pixels().len() <= MOST_PIXELS)
    else {
        return;
    };
    let _ = still.facts();
    let png = still.to_bytes(Format::Png).expect("any picture makes a PNG");
    let back = Still::load("", &png, None).expect("our own PNG opens");
    if still.is_screen() && still.format() != Format::Png {
        assert!(back.to_bytes(still.format()).is_ok_and(|file| file == bytes));
    }
}

/// The chunk that a PNG carries, which a PNG's checksums would keep the fuzzer from reaching.
pub fn fuzz_chunk(bytes: &[u8]) {
    let picture = crate::machine::Machine::new(crate::machine::Mode::CGA).picture();
    let _ = Still::load("", &super::png::encode(&picture, None, Some(bytes)).expect("any chunk can be carried"), None);
}

pub fn fuzz_film(bytes: &[u8]) {
    let Some(format) = detect("", bytes, None).filter(|format| format.is_film()) else { return };
    let frames = film::frames(format, Cursor::new(bytes)).into_iter().flatten().map_while(Result::ok);
    for frame in frames.take_while(|frame| frame.picture.pixels.len() <= MOST_PIXELS).take(20) {
        assert!(frame.picture.pixels.iter().all(|&index| usize::from(index) < frame.picture.palette.len()));
    }
}
