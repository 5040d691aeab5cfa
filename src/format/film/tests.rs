//! Films against their own readers, and the FLC reader against chunks put together by hand.

use std::io::Cursor;

use proptest::prelude::*;

use super::*;
use crate::fractal::escape::tests::seeded;
use crate::picture::{Aspect, Photo, Rgb};
use crate::runtime::Dice;

/// Frames that change a little, not at all, in every other pixel, or in their colours.
fn random_film((width, height): (usize, usize), seed: u64) -> Vec<Picture> {
    let mut dice = Dice::new(seed);
    let palette = |dice: &mut Dice| (0..16).map(|_| Rgb::from_six_bits([(); 3].map(|()| dice.bits() as u8))).collect();
    let mut picture = Picture::blank(width, height, palette(&mut dice), Aspect::SQUARE);
    let next = |_| {
        match dice.below(5) {
            0 => {}
            1 => picture.palette = palette(&mut dice),
            2 => picture.pixels.iter_mut().step_by(1 + dice.below(6)).for_each(|pixel| *pixel = dice.below(16) as u8),
            _ => (0..dice.below(9)).for_each(|_| {
                let (start, value) = (dice.below(width * height), dice.below(16) as u8);
                picture.pixels.iter_mut().skip(start).take(1 << dice.below(10)).for_each(|pixel| *pixel = value);
            }),
        }
        picture.clone()
    };
    (0..6).map(next).collect()
}

fn written(format: Format, film: &[Picture]) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut writer = Writer::new(format, &mut file, &film[0], 10.0).unwrap();
    film[1..].iter().for_each(|picture| writer.push(picture).unwrap());
    writer.finish().unwrap();
    file.into_inner()
}

fn read(format: Format, bytes: &[u8]) -> Result<Vec<Frame>> {
    frames(format, Cursor::new(bytes))?.collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_format_gives_back_its_frames(
        format in prop::sample::select(vec![Format::Gif, Format::Apng, Format::Fli, Format::Flc]),
        size in (prop::sample::select(vec![1usize, 2, 7, 600, 2001]), 1usize..6),
        seed: u64,
    ) {
        let film = random_film(if format == Format::Fli { flic::FLI_SIZE } else { size }, seed);
        let bytes = written(format, &film);
        let back = read(format, &bytes).unwrap();
        prop_assert_eq!(back.len(), film.len());
        for (frame, picture) in back.iter().zip(&film) {
            prop_assert!(Photo::from(&frame.picture).colours == Photo::from(picture).colours);
            prop_assert!(format == Format::Apng || frame.picture.pixels == picture.pixels);
            prop_assert_eq!(frame.delay, Duration::from_millis(100));
        }
        prop_assert!(read(format, &bytes[..bytes.len() / 3]).is_err());
    }
}

#[test]
fn an_unchanged_frame_costs_only_its_header() {
    let film = vec![random_film((320, 200), 1).remove(5); 3];
    assert_eq!(written(Format::Flc, &film).len() - written(Format::Flc, &film[..2]).len(), flic::FRAME_HEADER_BYTES);
}

#[test]
fn the_chunks_that_the_writer_never_makes_are_read() {
    let block =
        |kind: u16, data: &[u8]| [&(data.len() as u32 + 6).to_le_bytes()[..], &kind.to_le_bytes(), data].concat();
    let frame = |chunk: Vec<u8>| block(0xF1FA, &[&[1, 0, 0, 0, 0, 0, 0, 0, 0, 0], &chunk[..]].concat());
    let mut header = vec![0, 0, 0, 0, 0x12, 0xAF, 3, 0, 3, 0, 2, 0, 8, 0];
    header.resize(128, 0);
    // One line: skip a row, set the last pixel to 9, then one packet that repeats the pair 7 8 once.
    let word_delta = [1, 0, 0xFF, 0xFF, 9, 0x80, 1, 0, 0, 0xFF, 7, 8];
    let blocks = [
        block(0xF100, &[0; 10]),
        frame(block(16, &[1, 2, 3, 4, 5, 6])),
        frame(block(7, &word_delta)),
        frame(block(13, &[])),
    ];
    let film = read(Format::Flc, &[header, blocks.concat()].concat()).unwrap();
    let pixels: Vec<&[u8]> = film.iter().map(|frame| frame.picture.pixels()).collect();
    assert_eq!(pixels, [[1, 2, 3, 4, 5, 6], [1, 2, 3, 7, 8, 9], [0; 6]]);
}
