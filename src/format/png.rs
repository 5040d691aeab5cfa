//! PNG: written indexed, with the screen's own pixel values; read in any of its forms.

use std::io::Cursor;

use anyhow::{Context, Result, ensure};
use png::{BitDepth, ColorType, Compression, Decoder, Encoder, Filter, PixelDimensions, Transformations, Unit};

use super::chunk;
use crate::limits;
use crate::machine::Packing;
use crate::picture::{Aspect, Photo, Picture, Rgb};

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";

/// Above this many pixels, deflating well would take longer than drawing did.
const LARGE_PIXELS: usize = 400_000;

/// What a PNG holds.
pub struct Decoded {
    /// Indexed as in the file, or else with its colours reduced to 256.
    pub picture: Picture,
    /// The colours, if the file is not indexed.
    pub photo: Option<Photo>,
    /// Which pixels are not transparent, if any are.
    pub solid: Option<Vec<bool>>,
}

/// Each chunk's name and data, as far as they are whole.
fn chunks(bytes: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut rest = bytes.get(SIGNATURE.len()..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (length, after) = rest.split_first_chunk::<4>()?;
        let (whole, after) = after.split_at_checked(u32::from_be_bytes(*length) as usize + 8)?;
        rest = after;
        Some((&whole[..4], &whole[4..whole.len() - 4]))
    })
}

pub fn is_animated(bytes: &[u8]) -> bool {
    chunks(bytes).any(|(name, _)| name == b"acTL")
}

/// The data of our own chunk.
pub fn own_chunk(bytes: &[u8]) -> Option<&[u8]> {
    chunks(bytes).find(|(name, _)| *name == chunk::NAME).map(|(_, data)| data)
}

pub fn aspect(info: &png::Info) -> Aspect {
    // The chunk counts pixels to the unit, so more of them means narrower ones.
    info.pixel_dims.map_or(Aspect::SQUARE, |density| Aspect::new(density.yppu, density.xppu))
}

pub fn density(aspect: Aspect) -> Option<PixelDimensions> {
    (aspect != Aspect::SQUARE).then_some(PixelDimensions {
        xppu: aspect.height,
        yppu: aspect.width,
        unit: Unit::Unspecified,
    })
}

/// A decoded pixel of 8-bit grey or colour, with or without alpha: its colour over black, and its alpha.
pub fn over_black(samples: &[u8]) -> (Rgb, u8) {
    let (levels, alpha) = match *samples {
        [red, green, blue] => ([red, green, blue], 255),
        [red, green, blue, alpha] => ([red, green, blue], alpha),
        [grey, alpha] => ([grey; 3], alpha),
        _ => ([samples[0]; 3], 255),
    };
    (Rgb::from_channels(levels.map(|level| (u16::from(level) * u16::from(alpha) / 255) as u8)), alpha)
}

pub fn decode(bytes: &[u8]) -> Result<Decoded> {
    ensure!(bytes.starts_with(SIGNATURE), "not a PNG file: it does not begin with PNG's signature");
    let whole = chunks(bytes).any(|(name, _)| name == b"IEND");
    ensure!(whole, "cut short or damaged: the PNG ends at byte {} without its last chunk", bytes.len());
    let mut decoder = Decoder::new(Cursor::new(bytes));
    let header = decoder.read_header_info().context("damaged PNG")?;
    let (width, height, indexed) =
        (header.width as usize, header.height as usize, header.color_type == ColorType::Indexed);
    limits::check_size(width, height)?;
    if !indexed {
        decoder.set_transformations(Transformations::normalize_to_color8());
    }
    let mut reader = decoder.read_info().context("damaged PNG")?;
    let mut data = vec![0; reader.output_buffer_size().context("the PNG is too large")?];
    let frame = reader.next_frame(&mut data).context("damaged PNG")?;
    ensure!(
        (frame.width as usize, frame.height as usize) == (width, height),
        "damaged PNG: its first frame is partial"
    );
    let (info, aspect) = (reader.info(), aspect(reader.info()));
    let (picture, photo, solid): (_, _, Vec<bool>) = if indexed {
        let entries = info.palette.as_deref().unwrap_or_default().as_chunks().0.iter().take(256);
        let palette = entries.map(|&rgb| Rgb::from_channels(rgb)).collect();
        let packing = Packing::high_first(frame.bit_depth as usize);
        let picture =
            Picture::from_fn((width, height), palette, aspect, |x, y| packing.get(&data[y * frame.line_size..], x));
        let known = |&index: &u8| usize::from(index) < picture.palette.len();
        ensure!(picture.pixels.iter().all(known), "damaged PNG: it uses colours that its palette lacks");
        let alphas = info.trns.as_deref().unwrap_or_default();
        let solid =
            picture.pixels.iter().map(|&index| alphas.get(usize::from(index)).is_none_or(|&alpha| alpha >= 128));
        let solid = solid.collect();
        (picture, None, solid)
    } else {
        let pixels = data[..frame.buffer_size()].chunks(frame.color_type.samples()).map(over_black);
        let (colours, solid) = pixels.map(|(colour, alpha)| (colour, alpha >= 128)).unzip();
        let photo = Photo { width, height, colours, aspect };
        (photo.indexed(), Some(photo), solid)
    };
    Ok(Decoded { picture, photo, solid: solid.contains(&false).then_some(solid) })
}

/// `solid` is a sprite's mask, and `carried` the data of our own chunk.
pub fn encode(picture: &Picture, solid: Option<&[bool]>, carried: Option<&[u8]>) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, picture.width as u32, picture.height as u32);
    encoder.set_compression(if picture.pixels.len() > LARGE_PIXELS {
        Compression::Fast
    } else {
        Compression::Balanced
    });
    encoder.set_filter(if picture.pixels.len() > LARGE_PIXELS { Filter::Up } else { Filter::NoFilter });
    encoder.set_pixel_dims(density(picture.aspect));
    let data = match solid.map(|solid| (solid, masked(picture, solid))) {
        None => indexed_rows(&mut encoder, picture),
        Some((_, Some((masked, clear)))) => {
            encoder.set_trns((0..=clear).map(|index| if index == clear { 0 } else { 255 }).collect::<Vec<u8>>());
            indexed_rows(&mut encoder, &masked)
        }
        Some((solid, None)) => {
            encoder.set_color(ColorType::Rgba);
            let colours = Photo::from(picture).colours.into_iter().zip(solid);
            colours
                .flat_map(|(Rgb(red, green, blue), &solid)| [red, green, blue, if solid { 255 } else { 0 }])
                .collect()
        }
    };
    let mut writer = encoder.write_header()?;
    if let Some(carried) = carried {
        writer.write_chunk(png::chunk::ChunkType(chunk::NAME), carried)?;
    }
    writer.write_image_data(&data)?;
    writer.finish()?;
    Ok(file)
}

/// The picture with one index for all its transparent pixels, and that index; `None` if all 256 are in use.
fn masked(picture: &Picture, solid: &[bool]) -> Option<(Picture, u8)> {
    let mut masked = picture.clone();
    let counts = picture.histogram();
    let clear = u8::try_from(picture.palette.len())
        .ok()
        .or_else(|| (0..=255).rfind(|&index| counts[usize::from(index)] == 0))?;
    masked.palette.resize(picture.palette.len().max(usize::from(clear) + 1), Rgb::BLACK);
    masked.pixels.iter_mut().zip(solid).filter(|(_, solid)| !**solid).for_each(|(index, _)| *index = clear);
    Some((masked, clear))
}

fn indexed_rows(encoder: &mut Encoder<&mut Vec<u8>>, picture: &Picture) -> Vec<u8> {
    let depth = match picture.palette.len() {
        ..=2 => BitDepth::One,
        3..=4 => BitDepth::Two,
        5..=16 => BitDepth::Four,
        _ => BitDepth::Eight,
    };
    encoder.set_color(ColorType::Indexed);
    encoder.set_depth(depth);
    encoder.set_palette(picture.palette.iter().flat_map(|colour| colour.channels()).collect::<Vec<u8>>());
    if depth == BitDepth::Eight {
        return picture.pixels.clone();
    }
    let row_bytes = (picture.width * depth as usize).div_ceil(8);
    let mut data = vec![0; row_bytes * picture.height];
    let packing = Packing::high_first(depth as usize);
    data.chunks_mut(row_bytes).zip(picture.rows()).for_each(|(row, pixels)| packing.set_all(row, pixels));
    data
}
