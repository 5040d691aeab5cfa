//! Reading Autodesk's FLI and FLC films of 8 bits a pixel.
//!
//! The ring frame, which leads from the last frame back to the first, is not one of the frames given.

use std::io::Read;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::{Decode, Frame};
use crate::format::Format;
use crate::format::reader::Reader as Bytes;
use crate::limits;
use crate::picture::{Aspect, Picture, Rgb};

pub const HEADER_BYTES: usize = 128;
pub const FRAME_HEADER_BYTES: usize = 16;
pub const CHUNK_HEADER_BYTES: usize = 6;
pub const FLI_MAGIC: usize = 0xAF11;
pub const FLC_MAGIC: usize = 0xAF12;
pub const FRAME_MAGIC: usize = 0xF1FA;
pub const FLI_SIZE: (usize, usize) = (320, 200);
/// An FLI's delay is counted in the VGA's refreshes.
pub const JIFFIES_A_SECOND: u32 = 70;

// Chunk types, by Autodesk's names.
pub const COLOR_256: usize = 4;
pub const DELTA_FLC: usize = 7;
pub const COLOR_64: usize = 11;
pub const DELTA_FLI: usize = 12;
const BLACK: usize = 13;
pub const BYTE_RUN: usize = 15;
const LITERAL: usize = 16;
const POSTAGE_STAMP: usize = 18;

/// FLI or FLC, by the magic number. A depth that either could have tells it from a screen with those two bytes.
pub fn kind(bytes: &[u8]) -> Option<Format> {
    let word = |offset| Bytes::at(bytes, offset).u16().ok();
    match (word(4)?, word(12)?) {
        (FLI_MAGIC, 0 | 8) => Some(Format::Fli),
        (FLC_MAGIC, 0 | 8 | 15 | 16 | 24) => Some(Format::Flc),
        _ => None,
    }
}

pub struct Reader<R> {
    source: R,
    position: usize,
    frames_left: usize,
    frame: Frame,
}

impl<R: Read> Reader<R> {
    pub fn new(mut source: R) -> Result<Self> {
        let header = read_up_to(&mut source, HEADER_BYTES)?;
        let format = kind(&header).context("not an FLI or FLC film: bytes 4 and 5 are not its magic number")?;
        let mut fields = Bytes::at(Bytes::at(&header, 0).take(HEADER_BYTES)?, 6);
        let (frames_left, width, height, depth) = (fields.u16()?, fields.u16()?, fields.u16()?, fields.u16()?);
        ensure!(depth <= 8, "it has {depth} bits a pixel, and only 8 are read");
        limits::check_size(width, height)?;
        let delay = match format {
            Format::Fli => Duration::from_secs(Bytes::at(&header, 16).u16()? as u64) / JIFFIES_A_SECOND,
            _ => Duration::from_millis(Bytes::at(&header, 16).u32()? as u64),
        };
        let aspect = if (width, height) == FLI_SIZE { Aspect::filling_monitor(width, height) } else { Aspect::SQUARE };
        let picture = Picture::blank(width, height, vec![Rgb::BLACK; 256], aspect);
        Ok(Self { source, position: HEADER_BYTES, frames_left, frame: Frame { picture, delay } })
    }

    /// The next block's type, and its bytes after the type.
    fn block(&mut self) -> Result<(usize, Vec<u8>)> {
        let header = read_up_to(&mut self.source, CHUNK_HEADER_BYTES)?;
        let mut fields = Bytes::within(&header, self.position);
        let (size, magic) = (fields.u32()?, fields.u16()?);
        let wanted = size.checked_sub(CHUNK_HEADER_BYTES);
        let wanted = wanted.with_context(|| format!("the block at byte {} has a size of {size}", self.position))?;
        let body = read_up_to(&mut self.source, wanted)?;
        // GIMP counts a last pad byte that it does not write.
        Bytes::within(&body, fields.position()).take(wanted.saturating_sub(1))?;
        self.position += size;
        Ok((magic, body))
    }
}

fn read_up_to(source: &mut impl Read, count: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl<R: Read> Decode for Reader<R> {
    fn frame(&mut self) -> Result<Option<Frame>> {
        let Some(left) = self.frames_left.checked_sub(1) else { return Ok(None) };
        self.frames_left = left;
        let (start, body) = loop {
            let start = self.position + CHUNK_HEADER_BYTES;
            if let (FRAME_MAGIC, body) = self.block()? {
                break (start, body);
            }
        };
        let mut chunks = Bytes::within(&body, start);
        let count = chunks.u16()?;
        chunks.take(8)?;
        for _ in 0..count {
            let at = chunks.position();
            let (size, kind) = (chunks.u32()?, chunks.u16()?);
            let data = chunks.take(size.saturating_sub(CHUNK_HEADER_BYTES).min(chunks.remaining()))?;
            apply(kind, &mut Bytes::within(data, at + CHUNK_HEADER_BYTES), &mut self.frame.picture)
                .with_context(|| format!("the chunk at byte {at}"))?;
        }
        Ok(Some(self.frame.clone()))
    }
}

fn apply(kind: usize, data: &mut Bytes, picture: &mut Picture) -> Result<()> {
    match kind {
        COLOR_256 => set_colours(data, &mut picture.palette, Rgb::from_channels)?,
        COLOR_64 => set_colours(data, &mut picture.palette, Rgb::from_six_bits)?,
        BYTE_RUN => picture.pixels.chunks_mut(picture.width).try_for_each(|row| whole_row(data, row))?,
        DELTA_FLI => {
            let (first, count) = (data.u16()?, data.u16()?);
            for y in first..first + count {
                let packets = data.byte()?.into();
                changes(data, row(picture, y)?, packets, 1)?;
            }
        }
        DELTA_FLC => word_changes(data, picture)?,
        BLACK => picture.pixels.fill(0),
        LITERAL => picture.pixels = data.take(picture.pixels.len())?.to_vec(),
        POSTAGE_STAMP => {}
        _ => bail!("its type, {kind}, is not one of an 8-bit film"),
    }
    Ok(())
}

fn set_colours(data: &mut Bytes, palette: &mut [Rgb], colour: fn([u8; 3]) -> Rgb) -> Result<()> {
    let mut index = 0;
    for _ in 0..data.u16()? {
        index += usize::from(data.byte()?);
        let count = usize::from(data.byte()?.wrapping_sub(1)) + 1;
        let entries = palette.get_mut(index..index + count).context("it sets a colour above 255")?;
        entries
            .iter_mut()
            .zip(data.take(3 * count)?.as_chunks().0)
            .for_each(|(entry, &levels)| *entry = colour(levels));
        index += count;
    }
    Ok(())
}

fn row(picture: &mut Picture, y: usize) -> Result<&mut [u8]> {
    picture.pixels.chunks_mut(picture.width).nth(y).context("it changes a row below the picture")
}

/// Writes `count` units at `x`, each new or all the same, and gives the place after them.
fn packet(data: &mut Bytes, row: &mut [u8], x: usize, count: usize, unit: usize, repeat: bool) -> Result<usize> {
    let source = data.take(if repeat { unit } else { count * unit })?;
    let end = x + count * unit;
    // A last pair may hang over the end of a row of odd width.
    ensure!(end < row.len() + unit, "it runs past the end of a row");
    row.iter_mut().take(end).skip(x).zip(source.iter().cycle()).for_each(|(pixel, &index)| *pixel = index);
    Ok(end)
}

fn whole_row(data: &mut Bytes, row: &mut [u8]) -> Result<()> {
    // The count of packets overflows in wide rows, so it is not used.
    data.byte()?;
    let mut x = 0;
    while x < row.len() {
        let count = data.byte()? as i8;
        x = packet(data, row, x, count.unsigned_abs().into(), 1, count >= 0)?;
    }
    Ok(())
}

fn changes(data: &mut Bytes, row: &mut [u8], packets: usize, unit: usize) -> Result<()> {
    let mut x = 0;
    for _ in 0..packets {
        x += usize::from(data.byte()?);
        let count = data.byte()? as i8;
        x = packet(data, row, x, count.unsigned_abs().into(), unit, count < 0)?;
    }
    Ok(())
}

fn word_changes(data: &mut Bytes, picture: &mut Picture) -> Result<()> {
    let mut y = 0;
    for _ in 0..data.u16()? {
        let packets = loop {
            match data.u16()? {
                skip @ 0xC000.. => y += 0x1_0000 - skip,
                last @ 0x8000.. => row(picture, y)?.last_mut().into_iter().for_each(|pixel| *pixel = last as u8),
                packets => break packets,
            }
        };
        changes(data, row(picture, y)?, packets, 2)?;
        y += 1;
    }
    Ok(())
}
