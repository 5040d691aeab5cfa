//! Writing FLI and FLC: a whole first frame, then only changes, then the ring frame back to the first.

use std::io::{Seek, Write};

use anyhow::{Context, Result};

use super::Encode;
use super::flic::{
    BYTE_RUN, CHUNK_HEADER_BYTES, COLOR_64, COLOR_256, DELTA_FLC, DELTA_FLI, FLC_MAGIC, FLI_MAGIC, FRAME_HEADER_BYTES,
    FRAME_MAGIC, HEADER_BYTES, JIFFIES_A_SECOND,
};
use crate::format::Format;
use crate::picture::Picture;

/// The most units in one packet.
const LONGEST_PACKET: usize = 127;

fn words(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| (number as u16).to_le_bytes()).collect()
}

/// A size of 32 bits, a type of 16, and the data, padded to an even length.
fn block(kind: usize, data: &[u8]) -> Vec<u8> {
    let size = CHUNK_HEADER_BYTES + data.len().next_multiple_of(2);
    let mut block = [&words(&[size, size >> 16, kind]), data].concat();
    block.resize(size, 0);
    block
}

pub struct Writer<W> {
    sink: W,
    format: Format,
    first: Picture,
    frames_a_second: f64,
    length: usize,
    second_frame_at: Option<usize>,
}

impl<W: Write + Seek> Writer<W> {
    pub fn new(format: Format, mut sink: W, first: &Picture, frames_a_second: f64) -> Result<Self> {
        sink.write_all(&[0; HEADER_BYTES])?;
        Ok(Self { sink, format, first: first.clone(), frames_a_second, length: HEADER_BYTES, second_frame_at: None })
    }

    fn colours(&self, picture: &Picture) -> Vec<u8> {
        // One packet, which skips no entry and has all 256.
        let mut data = vec![1, 0, 0, 0];
        for index in 0..256 {
            let colour = picture.palette.get(index).copied().unwrap_or_default();
            data.extend(if self.format == Format::Fli { colour.six_bits() } else { colour.channels() });
        }
        block(if self.format == Format::Fli { COLOR_64 } else { COLOR_256 }, &data)
    }

    fn pixels(&self, picture: &Picture, previous: Option<&Picture>) -> Vec<u8> {
        // Pairs of pixels do not suit a row of odd width; FLC players know the older chunk too.
        let in_pairs = self.format == Format::Flc && picture.width.is_multiple_of(2);
        let delta = previous.and_then(|previous| match in_pairs {
            true => Some(block(DELTA_FLC, &word_delta(picture, previous))),
            false => Some(block(DELTA_FLI, &byte_delta(picture, previous)?)),
        });
        delta.unwrap_or_else(|| block(BYTE_RUN, &picture.rows().flat_map(byte_run).collect::<Vec<u8>>()))
    }

    fn header(&self, frames: usize) -> Result<Vec<u8>> {
        let length = u32::try_from(self.length).context("an FLI or FLC file cannot be larger than 4 GB")? as usize;
        let (magic, flags, ticks) = match self.format {
            Format::Fli => (FLI_MAGIC, 0, JIFFIES_A_SECOND),
            _ => (FLC_MAGIC, 3, 1000),
        };
        let delay = (f64::from(ticks) / self.frames_a_second).round().max(1.0) as usize;
        let (width, height) = self.first.size();
        let mut header = words(&[length, length >> 16, magic, frames, width, height, 8, flags, delay, delay >> 16]);
        if self.format == Format::Flc {
            let (aspect, second) = (self.first.aspect, self.second_frame_at.unwrap_or(0));
            header.resize(38, 0);
            header.extend(words(&[aspect.height as usize, aspect.width as usize]));
            header.resize(80, 0);
            header.extend(words(&[HEADER_BYTES, 0, second, second >> 16]));
        }
        Ok(header)
    }
}

impl<W: Write + Seek> Encode for Writer<W> {
    fn frame(&mut self, picture: &Picture, previous: Option<&Picture>) -> Result<()> {
        let mut chunks = Vec::new();
        if previous.is_none_or(|previous| previous.palette != picture.palette) {
            chunks.push(self.colours(picture));
        }
        if previous.is_none_or(|previous| previous.pixels != picture.pixels) {
            chunks.push(self.pixels(picture, previous));
        }
        let mut body = words(&[chunks.len()]);
        body.resize(FRAME_HEADER_BYTES - CHUNK_HEADER_BYTES, 0);
        let frame = block(FRAME_MAGIC, &[body, chunks.concat()].concat());
        self.sink.write_all(&frame)?;
        self.length += frame.len();
        self.second_frame_at.get_or_insert(self.length);
        Ok(())
    }

    fn finish(mut self: Box<Self>, last: &Picture, count: usize) -> Result<()> {
        self.frame(&self.first.clone(), Some(last))?;
        let header = self.header(count)?;
        self.sink.rewind()?;
        self.sink.write_all(&header)?;
        Ok(self.sink.flush()?)
    }
}

/// Pixels in units of one or two, as packets: whether each repeats one unit, its count of units, and its bytes.
fn packets(pixels: &[u8], unit: usize) -> Vec<(bool, usize, &[u8])> {
    let run_at = |start: usize| {
        let units = pixels[start..].chunks(unit).take(LONGEST_PACKET);
        units.take_while(|&next| next == &pixels[start..start + unit]).count()
    };
    let (mut packets, mut start) = (Vec::new(), 0);
    while start < pixels.len() {
        let run = run_at(start);
        let literal = (start..pixels.len()).step_by(unit).take(LONGEST_PACKET).take_while(|&at| run_at(at) < 3).count();
        let (repeats, count) = if literal == 0 { (true, run) } else { (false, literal) };
        packets.push((repeats, count, &pixels[start..start + unit * if repeats { 1 } else { count }]));
        start += unit * count;
    }
    packets
}

fn byte_run(row: &[u8]) -> Vec<u8> {
    let packets = packets(row, 1);
    let mut data = vec![packets.len() as u8];
    for (repeats, count, bytes) in packets {
        data.push(if repeats { count as u8 } else { (count as u8).wrapping_neg() });
        data.extend(bytes);
    }
    data
}

/// The packets that turn one row into another, and how many they are.
fn row_changes(is: &[u8], was: &[u8], unit: usize) -> (usize, Vec<u8>) {
    // A skip costs two bytes, so fewer unchanged ones than this are stored again.
    const WORTH_SKIPPING: usize = 4;
    let same =
        |start: usize, length: usize| is[start..].iter().zip(&was[start..]).take(length).all(|(is, was)| is == was);
    let (mut count, mut data, mut done) = (0, Vec::new(), 0);
    while let Some(start) = (done..is.len()).step_by(unit).find(|&at| !same(at, unit)) {
        let end = (start..is.len()).step_by(unit).find(|&at| same(at, WORTH_SKIPPING)).unwrap_or(is.len());
        let mut skip = start - done;
        while skip > 254 {
            // One unit is stored again, as some players mishandle an empty packet.
            data.extend([254, 1]);
            data.extend(&is[start - skip + 254..][..unit]);
            (skip, count) = (skip - 254 - unit, count + 1);
        }
        for (repeats, units, bytes) in packets(&is[start..end], unit) {
            data.extend([
                std::mem::take(&mut skip) as u8,
                if repeats { (units as u8).wrapping_neg() } else { units as u8 },
            ]);
            data.extend(bytes);
            count += 1;
        }
        done = end;
    }
    (count, data)
}

/// `None` if a row needs more packets than its one byte can count.
fn byte_delta(picture: &Picture, previous: &Picture) -> Option<Vec<u8>> {
    let rows: Vec<(&[u8], &[u8])> = picture.rows().zip(previous.rows()).collect();
    let (first, last) = (rows.iter().position(|(is, was)| is != was)?, rows.iter().rposition(|(is, was)| is != was)?);
    let mut data = words(&[first, last + 1 - first]);
    for (is, was) in &rows[first..=last] {
        let (count, packets) = row_changes(is, was, 1);
        data.push(u8::try_from(count).ok()?);
        data.extend(packets);
    }
    Some(data)
}

fn word_delta(picture: &Picture, previous: &Picture) -> Vec<u8> {
    let (mut lines, mut data, mut next) = (0, Vec::new(), 0);
    for (y, (is, was)) in picture.rows().zip(previous.rows()).enumerate().filter(|(_, (is, was))| is != was) {
        if y > next {
            data.extend(words(&[0x1_0000 - (y - next)]));
        }
        let (count, packets) = row_changes(is, was, 2);
        data.extend(words(&[count]));
        data.extend(packets);
        (lines, next) = (lines + 1, y + 1);
    }
    [words(&[lines]), data].concat()
}
