//! Every codec against random screens and random damage.

use proptest::prelude::*;

use super::dump::Dump;
use super::{FORMATS, Format, Hints, Still};
use crate::fractal::escape::tests::seeded;
use crate::machine::{MODES, Machine, Mode};
use crate::picture::{Picture, Rgb};
use crate::runtime::Dice;

/// A screen with runs of random lengths, so that compression has both kinds of work.
pub fn random_screen(mode: Mode, seed: u64) -> Machine {
    let (mut machine, mut dice) = (Machine::new(mode), Dice::new(seed));
    let (width, height) = machine.size();
    for _ in 0..300 {
        let (x, y, length) = (dice.below(width) as i32, dice.below(height) as i32, 1 << dice.below(9));
        machine.fill(x..x + length, y..y + 1 + dice.below(3) as i32, dice.below(256) as u8);
    }
    machine
}

/// Each format of dumps with each mode that it can hold.
fn codecs() -> Vec<(Format, Mode)> {
    let pairs = FORMATS.iter().flat_map(|format| MODES.iter().map(|mode| (format.format, mode.mode)));
    pairs.filter(|&(format, mode)| Dump::write(format, &Machine::new(mode)).is_some()).collect()
}

fn hints(mode: Mode) -> Hints {
    Hints { mode: Some(mode), ..Hints::default() }
}

/// A PNG of other pixels that still carries the chunk of `png`, as a careful paint program leaves it.
fn edited(png: &[u8], picture: &Picture) -> Vec<u8> {
    super::png::encode(picture, None, super::png::own_chunk(png)).unwrap()
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn every_codec_gives_back_its_screen(seed: u64) {
        for (format, mode) in codecs().into_iter().filter(|(_, mode)| !mode.is_text()) {
            let machine = random_screen(mode, seed);
            let bytes = Dump::write(format, &machine).unwrap();
            let dump = Dump::read(format, &bytes, &hints(mode)).unwrap();
            prop_assert!(dump.picture.pixels == machine.picture().pixels, "{} of {}", format, mode);
        }
    }

    #[test]
    fn repainting_any_dump_gives_exactly_the_new_pixels(first: u64, second: u64) {
        for (format, mode) in codecs().into_iter().filter(|(_, mode)| !mode.is_text()) {
            let dump = Dump::read(format, &Dump::write(format, &random_screen(mode, first)).unwrap(), &hints(mode)).unwrap();
            let other = random_screen(mode, second);
            prop_assert!(dump.repainted(&other.picture().pixels, None).unwrap() == Dump::write(format, &other).unwrap(), "{} of {}", format, mode);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_bsave_file_survives_png(
        segment in prop::sample::select(vec![0xB800u16, 0xB000, 0xBA00, 0xA000]),
        offset in prop::sample::select(vec![0u16, 1, 0x2000, 0x1680]),
        length in prop::sample::select(vec![80u16, 3840, 4000, 8000, 16_000, 16_192, 16_383, 16_384, 16_512, 28_000, 64_000]),
        tail in prop::collection::vec(any::<u8>(), 0..130),
        seed: u64,
    ) {
        let mut dice = Dice::new(seed);
        let data: Vec<u8> = (0..length).map(|_| dice.bits() as u8).collect();
        let file = [&[0xFD][..], &segment.to_le_bytes(), &offset.to_le_bytes(), &length.to_le_bytes(), &data, &tail].concat();
        let png = Still::load("A.PIC", &file, None).unwrap().to_bytes(Format::Png).unwrap();
        prop_assert!(Still::load("a.png", &png, None).unwrap().to_bytes(Format::Bsave).unwrap() == file);
    }

    #[test]
    fn damage_never_panics(codec in prop::sample::select(codecs()), seed: u64, through_png: bool) {
        let (format, mode) = codec;
        let machine = random_screen(mode, seed);
        let whole = if through_png { Still::of(&machine).to_bytes(Format::Png).unwrap() } else { Dump::write(format, &machine).unwrap() };
        let mut dice = Dice::new(seed);
        for trial in 0..8 {
            let mut bytes = whole[..if trial % 2 == 0 { 1 + dice.below(whole.len()) } else { whole.len() }].to_vec();
            let place = dice.below(bytes.len().min(64));
            bytes[place] = [0, 255, dice.bits() as u8][dice.below(3)];
            if let Ok(still) = Still::load(&format!("x.{}", format.entry().extensions[0]), &bytes, None) {
                let picture = still.picture();
                prop_assert!(picture.pixels.iter().all(|&index| usize::from(index) < picture.palette.len()));
            }
        }
    }
}

#[test]
fn a_reordered_palette_changes_no_pixel_even_where_two_values_share_a_colour() {
    // Values 0 and 16 of mode 13h are both black.
    let mut machine = random_screen(Mode::Vga, 1);
    machine.set_pixel(0, 0, 16);
    let (still, mut picture) = (Still::of(&machine), machine.picture());
    picture.plot(9, 9, 40);
    machine.set_pixel(9, 9, 40);
    let reordered = crate::picture::Photo::from(&picture).indexed();
    let back = Still::load("a.png", &edited(&still.to_bytes(Format::Png).unwrap(), &reordered), None).unwrap();
    assert!(back.machine() == Some(&machine));
}

#[test]
fn a_changed_palette_changes_no_pixel() {
    let still = Still::of(&random_screen(Mode::CGA, 1));
    let picture =
        Picture { palette: [0x000080, 0xFF0000, 0xFF1010, 0x202020].map(Rgb::hex).to_vec(), ..still.picture().clone() };
    let back = Still::load("a.png", &edited(&still.to_bytes(Format::Png).unwrap(), &picture), None).unwrap();
    assert_eq!(back.to_bytes(Format::Bsave), still.to_bytes(Format::Bsave));
}

#[test]
fn an_edit_that_the_dump_cannot_hold_is_refused() {
    let band = Still::load("BAND", &super::bsave::with_header(0xB800, &[0xFF; 800]), Some(Mode::CGA)).unwrap();
    let mut picture = band.picture().clone();
    picture.plot(5, 100, 3);
    let error = Still::load("a.png", &edited(&band.to_bytes(Format::Png).unwrap(), &picture), None).unwrap_err();
    assert!(error.to_string().contains("(5, 100)"), "{error}");
}

#[test]
fn a_text_screen_takes_an_edited_letter() {
    let mut machine = Machine::new("cga:0".parse().unwrap());
    let png = Still::of(&machine).to_bytes(Format::Png).unwrap();
    machine.print_on(3, 2, "R", 14, 1);
    let back = Still::load("a.png", &edited(&png, &machine.picture()), None).unwrap();
    assert_eq!(back.to_bytes(Format::Bsave), Still::of(&machine).to_bytes(Format::Bsave));
}

#[test]
fn a_picture_of_any_size_becomes_a_sprite_with_its_colours() {
    let palette: Vec<Rgb> = (0..5).map(|number| Rgb(50 * number, 7, 9)).collect();
    let picture =
        Picture::from_fn((13, 3), palette.clone(), crate::picture::Aspect::SQUARE, |x, y| ((x + y) % 5) as u8);
    let sprite = Still::of_picture(Format::Png, picture.clone(), None).to_bytes(Format::Sprite).unwrap();
    let back = Still::load("icon", &sprite, None).unwrap();
    assert_eq!((&back.picture().pixels, &back.picture().palette[..5]), (&picture.pixels, &palette[..]));
}

#[test]
fn the_chunk_has_its_documented_layout() {
    let png = Still::of(&Machine::new(Mode::Model100)).to_bytes(Format::Png).unwrap();
    let chunk = super::png::own_chunk(&png).unwrap();
    let header = b"\x01lcd\0model100\0\0\xF0\0\x40\0\x02\0";
    assert_eq!(&chunk[..header.len()], header);
    assert_eq!(miniz_oxide::inflate::decompress_to_vec_zlib(&chunk[header.len() + 6..]).unwrap(), [0; 1920]);
}
