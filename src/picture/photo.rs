//! A picture in full colour, as a paint program or a camera saves it.

use std::collections::BTreeMap;

use super::{Aspect, Picture, Rgb, quantise};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Photo {
    pub width: usize,
    pub height: usize,
    pub colours: Vec<Rgb>,
    pub aspect: Aspect,
}

impl Photo {
    /// Each colour that it has, and how often.
    pub fn histogram(&self) -> Vec<(Rgb, u64)> {
        let mut counts = BTreeMap::new();
        for run in self.colours.chunk_by(Rgb::eq) {
            *counts.entry(run[0]).or_insert(0) += run.len() as u64;
        }
        counts.into_iter().collect()
    }

    /// As an indexed picture, with the darkest colour first: exact if it has at most 256 colours.
    pub fn indexed(&self) -> Picture {
        let palette = quantise::best_colours(&self.histogram(), 256);
        let pixels = quantise::match_colours(self, &palette);
        Picture { width: self.width, height: self.height, pixels, palette, aspect: self.aspect }
    }

    /// Lays a smaller photo on it, which must fit.
    pub fn paste(&mut self, part: &Self, left: usize, top: usize) {
        for (row, colours) in self.colours.chunks_mut(self.width).skip(top).zip(part.colours.chunks(part.width)) {
            row[left..left + part.width].copy_from_slice(colours);
        }
    }

    /// At another size; each new pixel is the mean of those that it covers.
    pub fn averaged(&self, (width, height): (usize, usize)) -> Self {
        let covered = |place: usize, from: usize, to: usize| {
            let start = place * from / to;
            start..((place + 1) * from / to).max(start + 1)
        };
        let mean = |x: usize, y: usize| {
            let (columns, rows) = (covered(x, self.width, width), covered(y, self.height, height));
            let block = rows.flat_map(|row| &self.colours[row * self.width..][columns.clone()]);
            quantise::mean(block.map(|&colour| (colour, 1)))
        };
        let colours = (0..height).flat_map(|y| (0..width).map(move |x| mean(x, y))).collect();
        Self { width, height, colours, aspect: Aspect::SQUARE }
    }
}

impl From<&Picture> for Photo {
    fn from(picture: &Picture) -> Self {
        let colours = picture.pixels.iter().map(|&index| picture.palette[usize::from(index)]).collect();
        Self { width: picture.width, height: picture.height, colours, aspect: picture.aspect }
    }
}
