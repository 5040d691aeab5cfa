//! From a picture that a paint program or an emulator saved back to a screen's own pixel values.

use anyhow::{Result, bail};

use super::redraw::{Colouring, choose_colours};
use super::{Format, Still};
use crate::machine::{MODES, Machine, Mode};
use crate::picture::{Photo, Picture, nearest};

/// The picture at a smaller size, if it is that picture with each pixel repeated, as emulators and `--scale` do.
fn reduced(picture: &Picture, size: (usize, usize)) -> Option<Picture> {
    if picture.size() == size {
        return Some(picture.clone());
    }
    let small = (picture.width >= size.0 && picture.height >= size.1).then(|| picture.resized(size))?;
    (small.resized(picture.size()).pixels == picture.pixels).then_some(small)
}

/// The values that `image` has as a picture of the same screen as `original`; `None` if it has another size.
///
/// Paint programs reorder and drop palettes, so colours are matched, and among equal colours a pixel keeps its value.
/// But they also let one change a palette, so the file's own indexes are taken where they are nearer to the original.
pub fn seen_as(image: &Picture, original: &Picture) -> Option<Vec<u8>> {
    let image = reduced(image, original.size())?;
    let shown = |index: u8| original.palette[usize::from(index)];
    let matched: Vec<u8> = image.palette.iter().map(|&colour| nearest(&original.palette, colour)).collect();
    let by_colour: Vec<u8> = (image.pixels.iter().zip(&original.pixels))
        .map(|(&index, &was)| {
            let matched = matched[usize::from(index)];
            if shown(was) == shown(matched) { was } else { matched }
        })
        .collect();
    let used = || image.histogram().into_iter().zip(&image.palette).enumerate().filter(|(_, (count, _))| *count > 0);
    let in_order = used().all(|(index, (_, colour))| original.palette.get(index) == Some(colour));
    let recoloured = used().all(|(index, _)| index < original.palette.len())
        && used().any(|(_, (_, colour))| !original.palette.contains(colour));
    let changes = |pixels: &[u8]| pixels.iter().zip(&original.pixels).filter(|(is, was)| is != was).count();
    let use_indexes = (in_order || recoloured) && changes(&image.pixels) <= changes(&by_colour);
    Some(if use_indexes { image.pixels } else { by_colour })
}

/// A screen that `format` can hold, with the pixels of a picture that came from no dump.
pub fn screen_for(still: &Still, format: Format, asked: Option<Mode>) -> Result<Machine> {
    let picture = still.picture();
    let colours = picture.indexes_used();
    let holds = |mode: &Mode| match format {
        Format::Bsave | Format::Planes => matches!(Format::own(*mode), Format::Bsave | Format::Planes),
        _ => super::dump::Dump::write(format, &Machine::new(*mode)).is_some(),
    };
    let modes: Vec<Mode> = match asked {
        Some(mode) => vec![mode],
        None => MODES.iter().map(|entry| entry.mode).filter(|mode| !mode.is_text()).filter(holds).collect(),
    };
    let mut fitting: Vec<(Machine, Picture)> = (modes.iter().map(|&mode| Machine::new(mode)))
        .filter_map(|machine| reduced(picture, machine.size()).map(|small| (machine, small)))
        .collect();
    // The picture's own size if there is one; then enough colours; then one file rather than four; then the mode that
    // can show those colours; then the order of the table.
    fitting.sort_by_cached_key(|(machine, small)| {
        let shows = can_show(machine.clone(), small, colours);
        let four_files = Format::own(machine.mode()) == Format::Planes;
        (machine.size() != picture.size(), !shows && machine.colours() < colours, four_files, !shows)
    });
    let Some((mut machine, small)) = fitting.into_iter().next() else {
        let example = modes.first().map_or_else(|| "cga".to_owned(), Mode::to_string);
        let (width, height) = picture.size();
        bail!("{width}x{height} is not the size of a screen that {format} holds; --to {example} scales and dithers it");
    };
    let pixels = own_values(&mut machine, &small, still.has_own_indexes());
    pixels.chunks(small.width).enumerate().for_each(|(y, row)| machine.set_row(y, row));
    Ok(machine)
}

/// Whether a machine has a picture's colours. A few strokes in other colours do not make it another machine's.
fn can_show(mut machine: Machine, picture: &Picture, colours: usize) -> bool {
    const STRAY_COLOURS: usize = 3;
    let histogram = Photo::from(picture).histogram();
    choose_colours(&mut machine, &histogram, Colouring::Matched);
    let palette = machine.palette();
    let strays: u64 = histogram.iter().filter(|(colour, _)| !palette.contains(colour)).map(|(_, count)| count).sum();
    colours <= machine.colours() + STRAY_COLOURS && strays * 50 < picture.pixels.len() as u64
}

/// Sets the machine's colours to suit a picture of its size, and gives the value of each pixel.
fn own_values(machine: &mut Machine, picture: &Picture, indexed: bool) -> Vec<u8> {
    let histogram = Photo::from(picture).histogram();
    let usual = machine.palette();
    let familiar = histogram.iter().all(|(colour, _)| usual.contains(colour));
    let values_fit = picture.pixels.iter().all(|&index| usize::from(index) < machine.colours());
    if indexed && !familiar && values_fit && picture.palette.len() == machine.colours() {
        machine.set_palette(&picture.palette);
        return picture.pixels.clone();
    }
    choose_colours(machine, &histogram, Colouring::Matched);
    let palette = machine.palette();
    let value = |(index, &colour): (usize, _)| {
        if indexed && palette.get(index) == Some(&colour) { index as u8 } else { nearest(&palette, colour) }
    };
    let values: Vec<u8> = picture.palette.iter().enumerate().map(value).collect();
    picture.pixels.iter().map(|&index| values[usize::from(index)]).collect()
}
