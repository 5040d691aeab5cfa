//! RISC OS sprite files, as `*ScreenSave` and Paint wrote them up to RISC OS 3.1.
//!
//! Offsets in the file's header count a first word that is not saved. Left out: the sprites of later systems, whose
//! mode word is 256 or more.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};

use super::Format;
use super::dump::{Dump, Hints, Layout, Part, Rows};
use super::reader::Reader;
use crate::limits;
use crate::machine::archimedes::{Flash, ScreenMode, default_registers, tinted};
use crate::machine::{Machine, Mode, Packing};
use crate::picture::{Aspect, Picture, Rgb};

const UNSAVED_WORD: usize = 4;
const FILE_HEADER_BYTES: usize = 12;
const SPRITE_HEADER_BYTES: usize = 44;
const NAME_BYTES: usize = 12;
const PALETTE_ENTRY_BYTES: usize = 8;

/// The desktop's colours, for icons that have no palette.
const DESKTOP_COLOURS: [u32; 16] = [
    0xFFFFFF, 0xDDDDDD, 0xBBBBBB, 0x999999, 0x777777, 0x555555, 0x333333, 0x000000, 0x004499, 0xEEEE00, 0x00CC00,
    0xDD0000, 0xEEEEBB, 0x558800, 0xFFBB00, 0x00BBFF,
];

/// A mode's bits a pixel, how many times each pixel is stored, and its width in quarters of its height.
fn mode_shape(mode: usize) -> Option<(usize, usize, u32)> {
    let bits = match mode {
        0 | 4 | 18 | 23 | 25 | 29 | 33 | 37 | 41 | 44 => 1,
        1 | 5 | 8 | 11 | 19 | 26 | 30 | 34 | 38 | 42 | 45 => 2,
        2 | 9 | 12 | 14 | 16 | 17 | 20 | 22 | 27 | 31 | 35 | 39 | 43 | 46 => 4,
        10 | 13 | 15 | 21 | 24 | 28 | 32 | 36 | 40 => 8,
        _ => return None,
    };
    let quarters = match mode {
        2 | 5 | 10 => 8,
        1 | 4 | 9 | 13 | 18..=21 | 23 | 25..=32 => 4,
        _ => 2,
    };
    Some((bits, if matches!(mode, 2 | 4 | 5 | 10) { 2 } else { 1 }, quarters))
}

/// There is no signature, so the header must be one that the system could have written.
pub fn is_sprite_file(bytes: &[u8]) -> bool {
    let word = |offset: usize| Reader::at(bytes, offset).u32().unwrap_or(0);
    let (count, first, end) = (word(0), word(4), word(8));
    let sane = (1..10_000).contains(&count) && (16..4096).contains(&first) && first.is_multiple_of(4);
    sane && (end == bytes.len() + UNSAVED_WORD
        || (SPRITE_HEADER_BYTES..=end.saturating_sub(first)).contains(&word(first - 4)))
}

/// Each sprite's name and its bytes in the file.
fn directory(bytes: &[u8]) -> Result<Vec<(String, Range<usize>)>> {
    let mut header = Reader::at(bytes, 0);
    let (count, first, end) = (header.u32()?, header.u32()?, header.u32()?.saturating_sub(UNSAVED_WORD));
    ensure!(first >= FILE_HEADER_BYTES + UNSAVED_WORD && first <= end + UNSAVED_WORD, "not a sprite file");
    ensure!(end <= bytes.len(), "cut short: its header promises {end} bytes, but it ends at byte {}", bytes.len());
    let mut sprites = Vec::new();
    let mut start = first - UNSAVED_WORD;
    for number in 1..=count {
        let mut reader = Reader::at(&bytes[..end], start);
        let size = reader.u32().with_context(|| format!("sprite {number} of {count}"))?;
        ensure!(
            (SPRITE_HEADER_BYTES..=end - start).contains(&size),
            "sprite {number}, at byte {start}, gives an impossible size of {size} bytes"
        );
        let name = reader.take(NAME_BYTES)?.iter().take_while(|&&byte| byte != 0).map(|&byte| char::from(byte));
        sprites.push((name.collect(), start..start + size));
        start += size;
    }
    Ok(sprites)
}

/// The names of a file's sprites.
pub fn sprite_names(bytes: &[u8]) -> Result<Vec<String>> {
    Ok(directory(bytes)?.into_iter().map(|(name, _)| name).collect())
}

pub fn read(bytes: &[u8], hints: &Hints) -> Result<Dump> {
    let sprites = directory(bytes)?;
    let names = || sprites.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ");
    let (name, range) = match &hints.entry {
        Some(wanted) => (sprites.iter().find(|(name, _)| name == wanted))
            .or_else(|| sprites.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)))
            .with_context(|| format!("it has no sprite \"{wanted}\"; it has {}", names()))?,
        None => sprites.first().context("it holds no sprites")?,
    };
    let mut dump =
        read_sprite(bytes, range.clone()).with_context(|| format!("sprite \"{name}\" at byte {}", range.start))?;
    let all = sprites[0].1.start..sprites[sprites.len() - 1].1.end;
    dump.parts.splice(..0, [(0..all.start, Part::Header), (all, Part::OtherSprites), (range.clone(), Part::Header)]);
    dump.entry = Some(name.clone());
    if sprites.len() > 1 && hints.entry.is_none() {
        dump.warnings.push(format!("\"{name}\" is the first of {} sprites; --entry picks another", sprites.len()));
    }
    Ok(dump)
}

fn read_sprite(bytes: &[u8], range: Range<usize>) -> Result<Dump> {
    let mut reader = Reader::at(bytes, range.start + 4 + NAME_BYTES);
    let (words, height, first_bit, last_bit) = (reader.u32()? + 1, reader.u32()? + 1, reader.u32()?, reader.u32()?);
    let (image_at, mask_at, mode) = (reader.u32()?, reader.u32()?, reader.u32()?);
    let Some((bits, copies, quarters)) = mode_shape(mode) else {
        bail!("its mode, {mode}, is not a graphics mode of RISC OS 3.1 (later kinds of sprite are not read)");
    };
    let stored = bits * copies;
    ensure!(first_bit < 32 && last_bit < 32 && first_bit % stored == 0, "it uses bits {first_bit} to {last_bit}");
    let size = ((words * 32).saturating_sub(first_bit + 31 - last_bit) / stored, height);
    limits::check_size(size.0, size.1)?;
    let rows_at = |offset: usize| {
        let (start, packing) = (range.start + offset, Packing::low_first(bits));
        let rows = Rows { start, row_bytes: 4 * words, size, packing, skipped: first_bit / stored, bits, copies };
        ensure!(offset >= SPRITE_HEADER_BYTES && rows.range().end <= range.end, "its rows run past its end");
        Ok(rows)
    };
    let (image, mask) = (rows_at(image_at)?, (mask_at != image_at).then(|| rows_at(mask_at)).transpose()?);
    let palette_range = range.start + SPRITE_HEADER_BYTES..range.start + image_at.min(mask_at);
    let entries = bytes[palette_range.clone()].as_chunks::<PALETTE_ENTRY_BYTES>().0;
    let registers: Vec<Flash> =
        entries.iter().map(|entry| [1, 5].map(|at| Rgb(entry[at], entry[at + 1], entry[at + 2]))).collect();

    let screen = u8::try_from(mode).ok().and_then(ScreenMode::new).map(|mode| Machine::new(Mode::Archimedes(mode)));
    let mut machine = screen.filter(|machine| machine.size() == size && first_bit == 0);
    if let Some(Machine::Archimedes(archimedes)) = &mut machine {
        let screen = archimedes.memory_mut();
        let row_bytes = screen.len() / height;
        let rows = screen.chunks_mut(row_bytes).zip(bytes[image.range()].chunks(image.row_bytes));
        rows.for_each(|(row, stored)| row.copy_from_slice(&stored[..row_bytes]));
        archimedes.registers.iter_mut().zip(&registers).for_each(|(register, flash)| *register = *flash);
    }
    let palette = colours(bits, &registers, machine.is_some());
    let picture = Picture::from_fn(size, palette, Aspect::new(quarters, 4), |x, y| image.get(bytes, x, y));
    let mut dump = Dump::new(Format::Sprite, bytes, picture, machine, Layout::Rows { image, mask });
    dump.parts = vec![(palette_range, Part::Colours), (image.range(), Part::Pixels)];
    dump.parts.extend(mask.map(|mask| (mask.range(), Part::Mask)));
    let masked = if mask.is_some() { "a mask" } else { "no mask" };
    dump.facts.push(format!("MODE {mode}, {} palette entries, {masked}", registers.len()));
    Ok(dump)
}

/// The colours that a sprite is shown in. Without a palette a screen has its mode's, and an icon the desktop's.
fn colours(bits: usize, registers: &[Flash], is_screen: bool) -> Vec<Rgb> {
    let mut usual: Vec<Rgb> = match bits {
        1 if !is_screen => [0, 7].map(|number| Rgb::hex(DESKTOP_COLOURS[number])).to_vec(),
        2 if !is_screen => [0, 2, 4, 7].map(|number| Rgb::hex(DESKTOP_COLOURS[number])).to_vec(),
        4 if !is_screen => DESKTOP_COLOURS.map(Rgb::hex).to_vec(),
        _ => default_registers(1 << bits).iter().map(|flash| flash[0]).collect(),
    };
    if bits == 8 && registers.len() >= 256 {
        return registers[..256].iter().map(|flash| flash[0]).collect();
    }
    usual.iter_mut().zip(registers).for_each(|(colour, flash)| *colour = flash[0]);
    if bits == 8 { (0..=255).map(|byte| tinted(usual[usize::from(byte & 15)], byte)).collect() } else { usual }
}

/// A file of one sprite with no mask and no left wastage.
fn assemble(name: &str, mode: u8, palette: &[Flash], row_bits: usize, image: &[u8]) -> Vec<u8> {
    let words = row_bits.div_ceil(32);
    let image_at = SPRITE_HEADER_BYTES + PALETTE_ENTRY_BYTES * palette.len();
    let size = image_at + image.len();
    let first = FILE_HEADER_BYTES + UNSAVED_WORD;
    let numbers = |numbers: &[usize]| numbers.iter().flat_map(|&number| (number as u32).to_le_bytes()).collect();
    let mut file: Vec<u8> = numbers(&[1, first, first + size, size]);
    file.extend(name.bytes().chain(std::iter::repeat(0)).take(NAME_BYTES));
    let rows = image.len() / (4 * words);
    file.extend(numbers(&[words - 1, rows - 1, 0, (row_bits - 1) % 32, image_at, image_at, mode.into()]));
    for [first, second] in palette {
        let flags = if first == second { [0x10, 0x10] } else { [0x11, 0x12] };
        file.extend([flags[0], first.0, first.1, first.2, flags[1], second.0, second.1, second.2]);
    }
    file.extend(image);
    file
}

/// What `*ScreenSave` writes.
pub fn write(machine: &Machine) -> Option<Vec<u8>> {
    let (Mode::Archimedes(mode), Machine::Archimedes(archimedes)) = (machine.mode(), machine) else { return None };
    let palette = match machine.colours() {
        256 => machine.palette()[..64].iter().map(|&colour| [colour; 2]).collect(),
        _ => archimedes.registers.clone(),
    };
    let memory = archimedes.memory();
    Some(assemble("screendump", mode.number(), &palette, 8 * memory.len() / machine.height(), memory))
}

/// Any picture as a sprite with its own palette, in a mode with the nearest shape of pixel.
pub fn write_picture(picture: &Picture) -> Vec<u8> {
    let depth = [2, 4, 16].iter().filter(|&&colours| picture.palette.len() > colours).count();
    let mode = if picture.aspect.ratio() < 0.7 { [0, 8, 12, 15][depth] } else { [18, 19, 20, 21][depth] };
    let bits = 1 << depth;
    let palette: Vec<Flash> =
        (0..1 << bits).map(|at| [picture.palette.get(at).copied().unwrap_or_default(); 2]).collect();
    let row_bytes = (picture.width * bits).div_ceil(32) * 4;
    let mut image = vec![0; row_bytes * picture.height];
    image
        .chunks_mut(row_bytes)
        .zip(picture.rows())
        .for_each(|(row, pixels)| Packing::low_first(bits).set_all(row, pixels));
    assemble("picture", mode, &palette, picture.width * bits, &image)
}
