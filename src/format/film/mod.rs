//! Films: GIF, APNG, FLI and FLC. Frames are read and written one at a time, so length costs no memory.

mod apng;
mod flic;
mod flic_writer;
mod gif;
#[cfg(test)]
mod tests;

use std::io::{BufRead, Cursor, Seek, Write};
use std::ops::Range;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

pub use flic::kind as flic_kind;

use super::Format;
use crate::limits;
use crate::picture::Picture;

/// A picture, and how long it stays.
#[derive(Clone, Debug)]
pub struct Frame {
    pub picture: Picture,
    pub delay: Duration,
}

/// One format's reading.
trait Decode {
    /// The next frame; `None` after the last.
    fn frame(&mut self) -> Result<Option<Frame>>;
}

/// The frames of a film. It ends after the first error.
pub fn frames<'a>(
    format: Format,
    source: impl BufRead + Seek + 'a,
) -> Result<impl Iterator<Item = Result<Frame>> + 'a> {
    let mut decoder: Option<Box<dyn Decode>> = Some(match format {
        Format::Gif => Box::new(gif::Reader::new(source)?),
        Format::Apng => Box::new(apng::Reader::new(source)?),
        _ => Box::new(flic::Reader::new(source)?),
    });
    Ok((1..).map_while(move |number: usize| {
        let frame = decoder.as_mut()?.frame().and_then(|frame| {
            ensure!(frame.is_none() || number <= limits::FRAMES, "a film may have {} frames", limits::FRAMES);
            Ok(frame)
        });
        if frame.is_err() {
            decoder = None;
        }
        frame.with_context(|| format!("frame {number}")).transpose()
    }))
}

/// One format's writing. Every frame has the size of the first.
trait Encode {
    fn frame(&mut self, picture: &Picture, previous: Option<&Picture>) -> Result<()>;
    fn finish(self: Box<Self>, last: &Picture, count: usize) -> Result<()>;
}

/// A film being written.
pub struct Writer<'a> {
    encoder: Box<dyn Encode + 'a>,
    size: (usize, usize),
    last: Picture,
    count: usize,
}

impl<'a> Writer<'a> {
    /// Begins a film with its first frame.
    pub fn new(format: Format, sink: impl Write + Seek + 'a, first: &Picture, frames_a_second: f64) -> Result<Self> {
        let size = if format == Format::Fli { flic::FLI_SIZE } else { first.size() };
        let first = fitted(first, size);
        let mut encoder: Box<dyn Encode> = match format {
            Format::Gif => Box::new(gif::Writer::new(sink, &first, frames_a_second)?),
            Format::Apng => Box::new(apng::Writer::new(sink, &first, frames_a_second)?),
            Format::Fli | Format::Flc => Box::new(flic_writer::Writer::new(format, sink, &first, frames_a_second)?),
            _ => bail!("{format} is not a format of films"),
        };
        encoder.frame(&first, None)?;
        Ok(Self { encoder, size, last: first, count: 1 })
    }

    /// The size of its frames. A picture of another size is centred or scaled.
    pub fn size(&self) -> (usize, usize) {
        self.size
    }

    pub fn push(&mut self, picture: &Picture) -> Result<()> {
        ensure!(self.count < limits::FRAMES, "a film may have {} frames; --steps ends a run sooner", limits::FRAMES);
        let picture = fitted(picture, self.size);
        self.encoder.frame(&picture, Some(&self.last))?;
        (self.last, self.count) = (picture, self.count + 1);
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.encoder.finish(&self.last, self.count)
    }
}

pub fn of_one_frame(format: Format, picture: &Picture) -> Result<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    Writer::new(format, &mut file, picture, 1.0)?.finish()?;
    Ok(file.into_inner())
}

/// A picture at a film's size: in the middle if it is a little smaller, and otherwise scaled.
fn fitted(picture: &Picture, (width, height): (usize, usize)) -> Picture {
    if picture.size() == (width, height) {
        return picture.clone();
    }
    if picture.width > width || picture.height > height || picture.width * 2 <= width {
        return picture.resized((width, height));
    }
    let (left, top) = ((width - picture.width) / 2, (height - picture.height) / 2);
    let mut framed = Picture::blank(width, height, picture.palette.clone(), picture.aspect);
    for (row, pixels) in framed.pixels.chunks_mut(width).skip(top).zip(picture.rows()) {
        row[left..left + pixels.len()].copy_from_slice(pixels);
    }
    framed
}

/// The columns and rows that must be stored to get from one frame to the next: at least one pixel.
fn changed_area(picture: &Picture, previous: Option<&Picture>) -> (Range<usize>, Range<usize>) {
    let Some(previous) = previous.filter(|previous| previous.palette == picture.palette) else {
        return (0..picture.width, 0..picture.height);
    };
    let mut area: Option<(Range<usize>, Range<usize>)> = None;
    for (y, (is, was)) in picture.rows().zip(previous.rows()).enumerate().filter(|(_, (is, was))| is != was) {
        let differs = |&x: &usize| is[x] != was[x];
        let (first, last) = ((0..is.len()).find(differs).unwrap_or(0), (0..is.len()).rfind(differs).unwrap_or(0));
        let (columns, rows) = area.unwrap_or((first..last, y..y));
        area = Some((columns.start.min(first)..columns.end.max(last + 1), rows.start..y + 1));
    }
    area.unwrap_or((0..1, 0..1))
}

/// The pixels of an area, row after row.
fn cut<'a>(picture: &'a Picture, (columns, rows): &'a (Range<usize>, Range<usize>)) -> impl Iterator<Item = u8> + 'a {
    picture.rows().take(rows.end).skip(rows.start).flat_map(|row| row[columns.clone()].iter().copied())
}
