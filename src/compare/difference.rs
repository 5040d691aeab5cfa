//! Which pixels and which bytes differ.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::format::{Part, Still, seen_as};
use crate::machine::{Font, Machine, Mode};
use crate::picture::{Photo, Picture, Rgb};

/// Two pictures, with pixel values that can be compared.
pub struct Pair {
    pub a: Picture,
    pub b: Picture,
    /// The glyphs of the machine that they are from, if any.
    pub font: Option<Font>,
    pub mode: Option<Mode>,
    /// Which pixels differ, if the pictures have one size.
    differs: Option<Vec<bool>>,
}

impl Pair {
    /// A picture that came from no dump is matched to the other's palette, and reduced if it is an enlargement.
    pub fn new(a: &Still, b: &Still) -> Self {
        let matched = |image: &Still, screen: &Still| {
            let pixels =
                (screen.is_screen() && !image.is_screen()).then(|| seen_as(image.picture(), screen.picture()))??;
            Some(Picture { pixels, ..screen.picture().clone() })
        };
        let (first, second) = (
            matched(a, b).unwrap_or_else(|| a.picture().clone()),
            matched(b, a).unwrap_or_else(|| b.picture().clone()),
        );
        let differs = (first.size() == second.size()).then(|| {
            let by_value = unequal(&first.pixels, &second.pixels);
            if a.is_screen() != b.is_screen() || a.is_screen() && a.mode() == b.mode() {
                return by_value;
            }
            // Values mean nothing across machines and paint programs, unless they agree better than the colours do.
            let colours =
                |still: &Still| still.photo().cloned().unwrap_or_else(|| Photo::from(still.picture())).colours;
            let by_colour = unequal(&colours(a), &colours(b));
            let indexed = a.photo().is_none() && b.photo().is_none();
            if indexed && count(&by_value) < count(&by_colour) { by_value } else { by_colour }
        });
        let machine: Option<&Machine> = a.machine().or(b.machine());
        Self {
            a: first,
            b: second,
            font: machine.map(|machine| machine.font().clone()),
            mode: machine.map(Machine::mode),
            differs,
        }
    }

    pub fn same_size(&self) -> bool {
        self.differs.is_some()
    }

    /// Between pictures of different sizes, every pixel of the larger differs.
    pub fn different_pixels(&self) -> usize {
        self.differs.as_deref().map_or(self.a.pixels.len().max(self.b.pixels.len()), count)
    }

    /// The places that differ.
    pub fn differences(&self) -> impl Iterator<Item = (usize, usize)> {
        let places = self.differs.iter().flatten().enumerate().filter(|(_, differs)| **differs);
        places.map(|(at, _)| (at % self.a.width, at / self.a.width))
    }

    /// The columns and rows that hold all the differences.
    pub fn rectangle(&self) -> Option<(RangeInclusive<usize>, RangeInclusive<usize>)> {
        let grown = |range: RangeInclusive<usize>, place: usize| place.min(*range.start())..=place.max(*range.end());
        self.differences().fold(None, |area, (x, y)| {
            Some(area.map_or((x..=x, y..=y), |(columns, rows)| (grown(columns, x), grown(rows, y))))
        })
    }

    /// Whether some pixel has one value in both, but is shown in two colours.
    pub fn palettes_differ(&self) -> bool {
        let shown = |picture: &Picture, index: u8| picture.palette[usize::from(index)];
        let mut pairs = self.a.pixels.iter().zip(&self.b.pixels);
        self.same_size()
            && self.a.palette != self.b.palette
            && pairs.any(|(&a, &b)| a == b && shown(&self.a, a) != shown(&self.b, b))
    }

    /// A dim copy of A, with the pixels that differ in red.
    pub fn difference_picture(&self) -> Picture {
        const GREYS: u8 = 8;
        let greys = (0..GREYS).map(|level| Rgb::from_channels([level * 12; 3]));
        let palette = greys.chain([Rgb::hex(0xFF3030)]).collect();
        Picture::from_fn(self.a.size(), palette, self.a.aspect, |x, y| {
            let differs = self.differs.as_ref().is_none_or(|differs| differs[y * self.a.width + x]);
            if differs { GREYS } else { self.a.colour_at(x, y).luma() / 32 }
        })
    }

    /// A, B and their difference in a row.
    pub fn side_by_side(&self) -> Picture {
        const GAP: usize = 4;
        let panels = [&self.a, &self.b, &self.difference_picture()].map(Photo::from);
        let width = panels.iter().map(|panel| panel.width + GAP).sum::<usize>() - GAP;
        let height = self.a.height.max(self.b.height);
        let mut whole =
            Photo { width, height, colours: vec![Rgb::hex(0x808080); width * height], aspect: self.a.aspect };
        panels.iter().fold(0, |left, panel| {
            whole.paste(panel, left, 0);
            left + panel.width + GAP
        });
        whole.indexed()
    }
}

fn unequal<T: PartialEq>(a: &[T], b: &[T]) -> Vec<bool> {
    a.iter().zip(b).map(|(a, b)| a != b).collect()
}

fn count(differs: &[bool]) -> usize {
    differs.iter().filter(|&&differs| differs).count()
}

/// How many bytes differ in each part of two files of one format; a byte that only one has counts. The part is `None`
/// for a format that is no dump.
pub fn differing_bytes(a: (&[u8], Option<&Still>), b: (&[u8], Option<&Still>)) -> BTreeMap<Option<Part>, usize> {
    let mut parts = BTreeMap::new();
    for offset in (0..a.0.len().max(b.0.len())).filter(|&offset| a.0.get(offset) != b.0.get(offset)) {
        let still = if offset < a.0.len() { a.1 } else { b.1 };
        *parts.entry(still.and_then(|still| still.part_at(offset))).or_insert(0) += 1;
    }
    parts
}
