//! Animated PNG. It has one palette for all frames, and a film's may change, so frames are written as RGB.

use std::cell::RefCell;
use std::io::{self, BufRead, Seek, SeekFrom, Write};
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};
use png::{BlendOp, ColorType, Compression, Decoder, DisposeOp, Encoder, Filter, FrameControl, Transformations};

use super::{Decode, Encode, Frame, changed_area, cut};
use crate::format::png::{aspect, density, over_black};
use crate::limits;
use crate::picture::{Photo, Picture, Rgb};

pub struct Reader<R: BufRead + Seek> {
    reader: png::Reader<R>,
    canvas: Photo,
    frames_left: u32,
}

impl<R: BufRead + Seek> Reader<R> {
    pub fn new(source: R) -> Result<Self> {
        let mut decoder = Decoder::new(source);
        decoder.set_transformations(Transformations::normalize_to_color8());
        let header = decoder.read_header_info().context("not a PNG file, or a damaged one")?;
        let (width, height) = (header.width as usize, header.height as usize);
        limits::check_size(width, height)?;
        let mut reader = decoder.read_info().context("damaged PNG")?;
        let canvas = Photo { width, height, colours: vec![Rgb::BLACK; width * height], aspect: aspect(reader.info()) };
        let frames_left = reader.info().animation_control.map_or(1, |control| control.num_frames);
        if reader.info().animation_control.is_some() && reader.info().frame_control.is_none() {
            // The first image is only for programs that know no animation.
            reader.next_frame_info().context("damaged PNG")?;
        }
        Ok(Self { reader, canvas, frames_left })
    }
}

impl<R: BufRead + Seek> Decode for Reader<R> {
    fn frame(&mut self) -> Result<Option<Frame>> {
        let Some(left) = self.frames_left.checked_sub(1) else { return Ok(None) };
        self.frames_left = left;
        let mut data = vec![0; self.reader.output_buffer_size().context("the PNG is too large")?];
        let patch = self.reader.next_frame(&mut data).context("the PNG is cut short or damaged")?;
        let control: FrameControl = self.reader.info().frame_control.unwrap_or_default();
        let (across, width) = (patch.width as usize, self.canvas.width);
        let corner = control.y_offset as usize * width + control.x_offset as usize;
        let pixels = data[..patch.buffer_size()].chunks(patch.color_type.samples()).map(over_black);
        let mut shown = self.canvas.clone();
        for (at, (colour, alpha)) in pixels.enumerate() {
            let place = corner + at / across * width + at % across;
            let under = shown.colours.get_mut(place).context("it lies outside the picture")?;
            if control.blend_op == BlendOp::Source || alpha >= 128 {
                *under = colour;
            }
            match control.dispose_op {
                DisposeOp::None => self.canvas.colours[place] = *under,
                DisposeOp::Background => self.canvas.colours[place] = Rgb::BLACK,
                DisposeOp::Previous => {}
            }
        }
        let parts = if control.delay_den == 0 { 100 } else { control.delay_den };
        let delay = Duration::from_secs(control.delay_num.into()) / parts.into();
        Ok(Some(Frame { picture: shown.indexed(), delay }))
    }
}

/// The encoder keeps its sink for good, but the count of frames must be mended in it afterwards.
struct Shared<W>(Rc<RefCell<W>>);

impl<W: Write> Write for Shared<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

pub struct Writer<W: Write + Seek> {
    writer: png::Writer<Shared<W>>,
    sink: Rc<RefCell<W>>,
    /// Where the name of the chunk with the count is.
    control_at: u64,
}

impl<W: Write + Seek> Writer<W> {
    pub fn new(sink: W, first: &Picture, frames_a_second: f64) -> Result<Self> {
        const CONTROL_CHUNK_FROM_NAME: u64 = 16;
        let sink = Rc::new(RefCell::new(sink));
        let mut encoder = Encoder::new(Shared(Rc::clone(&sink)), first.width as u32, first.height as u32);
        encoder.set_color(ColorType::Rgb);
        encoder.set_compression(Compression::Balanced);
        encoder.set_filter(Filter::NoFilter);
        encoder.set_pixel_dims(density(first.aspect));
        encoder.set_animated(limits::FRAMES as u32 + 1, 0)?;
        encoder.set_frame_delay(100, (frames_a_second * 100.0).round() as u16)?;
        let writer = encoder.write_header()?;
        // With no palette or text, the control chunk is the last of the header.
        let control_at = sink.borrow_mut().stream_position()? - CONTROL_CHUNK_FROM_NAME;
        Ok(Self { writer, sink, control_at })
    }
}

impl<W: Write + Seek> Encode for Writer<W> {
    fn frame(&mut self, picture: &Picture, previous: Option<&Picture>) -> Result<()> {
        let area = changed_area(picture, previous);
        self.writer.reset_frame_position()?;
        self.writer.set_frame_dimension(area.0.len() as u32, area.1.len() as u32)?;
        self.writer.set_frame_position(area.0.start as u32, area.1.start as u32)?;
        let data: Vec<u8> =
            cut(picture, &area).flat_map(|index| picture.palette[usize::from(index)].channels()).collect();
        Ok(self.writer.write_image_data(&data)?)
    }

    fn finish(self: Box<Self>, _last: &Picture, count: usize) -> Result<()> {
        self.writer.finish()?;
        let control = [*b"acTL", (count as u32).to_be_bytes(), [0; 4]].concat();
        let mut sink = self.sink.borrow_mut();
        sink.seek(SeekFrom::Start(self.control_at))?;
        sink.write_all(&control)?;
        sink.write_all(&crc32fast::hash(&control).to_be_bytes())?;
        Ok(sink.flush()?)
    }
}
