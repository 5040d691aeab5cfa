//! GIF. Frames are read whole, with each one laid over those before it; they are written as the area that changed.

use std::io::{Read, Write};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use gif::{ColorOutput, DecodeOptions, DisposalMethod, MemoryLimit, Repeat};

use super::{Decode, Encode, Frame, changed_area, cut};
use crate::limits;
use crate::picture::{Aspect, Photo, Picture, Rgb};

/// Browsers show a frame with a shorter delay for a tenth of a second instead.
const SHORTEST_CENTISECONDS: u16 = 2;

fn colours(table: &[u8]) -> Vec<Rgb> {
    table.as_chunks().0.iter().map(|&rgb| Rgb::from_channels(rgb)).collect()
}

fn table(palette: &[Rgb]) -> Vec<u8> {
    palette.iter().flat_map(|colour| colour.channels()).collect()
}

pub struct Reader<R: Read> {
    decoder: gif::Decoder<R>,
    /// What the next frame is laid over; `None` before the first.
    canvas: Option<Picture>,
}

impl<R: Read> Reader<R> {
    pub fn new(source: R) -> Result<Self> {
        let mut options = DecodeOptions::new();
        options.set_color_output(ColorOutput::Indexed);
        options.set_memory_limit(MemoryLimit::Bytes((limits::AREA_PIXELS as u64).try_into()?));
        options.check_frame_consistency(true);
        let decoder = options.read_info(source).context("not a GIF file, or a damaged one")?;
        limits::check_size(decoder.width().into(), decoder.height().into())?;
        Ok(Self { decoder, canvas: None })
    }
}

impl<R: Read> Decode for Reader<R> {
    fn frame(&mut self) -> Result<Option<Frame>> {
        let (width, height) = (usize::from(self.decoder.width()), usize::from(self.decoder.height()));
        let Some(patch) = self.decoder.read_next_frame().context("the GIF is cut short or damaged")?.cloned() else {
            return Ok(None);
        };
        let mut palette = colours(patch.palette.as_deref().or(self.decoder.global_palette()).unwrap_or_default());
        let highest = patch.buffer.iter().copied().max().unwrap_or(0);
        ensure!(!palette.is_empty(), "it has no colour table");
        palette.resize(palette.len().max(usize::from(highest) + 1), Rgb::BLACK);
        let before =
            self.canvas.take().unwrap_or_else(|| Picture::blank(width, height, palette.clone(), Aspect::SQUARE));
        let (left, top, across) = (usize::from(patch.left), usize::from(patch.top), usize::from(patch.width));
        let places = || (0..patch.buffer.len()).map(|at| (top + at / across) * width + left + at % across);
        let drawn = places().zip(patch.buffer.iter().copied()).filter(|&(_, index)| Some(index) != patch.transparent);
        let covers_all = patch.buffer.len() == width * height && patch.transparent.is_none();
        let picture = if covers_all || palette == before.palette {
            let mut picture = Picture { palette, ..before.clone() };
            drawn.for_each(|(place, index)| picture.pixels[place] = index);
            picture
        } else {
            let mut photo = Photo::from(&before);
            drawn.for_each(|(place, index)| photo.colours[place] = palette[usize::from(index)]);
            photo.indexed()
        };
        let mut after = if patch.dispose == DisposalMethod::Previous { before } else { picture.clone() };
        if patch.dispose == DisposalMethod::Background {
            let background = self.decoder.bg_color().filter(|&index| index < after.palette.len()).unwrap_or(0);
            places().for_each(|place| after.pixels[place] = background as u8);
        }
        self.canvas = Some(after);
        let centiseconds = if patch.delay < SHORTEST_CENTISECONDS { 10 } else { patch.delay };
        Ok(Some(Frame { picture, delay: Duration::from_millis(10 * u64::from(centiseconds)) }))
    }
}

pub struct Writer<W: Write> {
    encoder: gif::Encoder<W>,
    global_palette: Vec<Rgb>,
    centiseconds_a_frame: f64,
    written: u32,
}

impl<W: Write> Writer<W> {
    pub fn new(sink: W, first: &Picture, frames_a_second: f64) -> Result<Self> {
        let mut encoder = gif::Encoder::new(sink, first.width as u16, first.height as u16, &table(&first.palette))?;
        encoder.set_repeat(Repeat::Infinite)?;
        let centiseconds_a_frame = (100.0 / frames_a_second).max(SHORTEST_CENTISECONDS.into());
        Ok(Self { encoder, global_palette: first.palette.clone(), centiseconds_a_frame, written: 0 })
    }
}

impl<W: Write> Encode for Writer<W> {
    fn frame(&mut self, picture: &Picture, previous: Option<&Picture>) -> Result<()> {
        // Delays are whole hundredths, so each is rounded to keep the sum right.
        let time = |frames: u32| (f64::from(frames) * self.centiseconds_a_frame).round();
        let area = changed_area(picture, previous);
        self.encoder.write_frame(&gif::Frame {
            delay: (time(self.written + 1) - time(self.written)) as u16,
            dispose: DisposalMethod::Keep,
            left: area.0.start as u16,
            top: area.1.start as u16,
            width: area.0.len() as u16,
            height: area.1.len() as u16,
            palette: (picture.palette != self.global_palette).then(|| table(&picture.palette)),
            buffer: cut(picture, &area).collect(),
            ..gif::Frame::default()
        })?;
        self.written += 1;
        Ok(())
    }

    fn finish(self: Box<Self>, _last: &Picture, _count: usize) -> Result<()> {
        Ok(self.encoder.into_inner()?.flush()?)
    }
}
