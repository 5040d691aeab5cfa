//! PAINT, with a colour or a tile (`qb04_paint`, `qb16_ega9`).
//!
//! Left out: a tile's background argument. It lifts a rule for stopping that tiles here do not have.

use super::image::Layout;
use super::{Point, Surface};

/// What an area is filled with.
#[derive(Clone, Copy, Debug)]
pub enum Paint<'a> {
    Colour(u8),
    /// A byte for each plane of each row, repeated across and down the screen. Not empty.
    Tile(&'a [u8]),
}

impl Surface<'_> {
    /// Fills runs that end at the border colour, and spreads from each to the rows above and below.
    pub fn paint(&mut self, seed: Point, paint: Paint, border: u8) {
        let (area, layout) = (self.viewport, Layout::of(self.machine));
        let colour_at = |x: i32, y: i32| match paint {
            Paint::Colour(colour) => colour,
            Paint::Tile(tile) => {
                let row = y as usize % tile.len().div_ceil(layout.planes) * layout.planes;
                layout
                    .pixel(x as usize % (8 / layout.bits), |plane| tile.get(row + plane..=row + plane).unwrap_or(&[0]))
            }
        };
        let (width, height) = area.size();
        let mut done = vec![false; width * height];
        let index = |x: i32, y: i32| (y - area.top) as usize * width + (x - area.left) as usize;
        let mut spans = vec![(seed.0..=seed.0, seed.1)];
        while let Some((span, y)) = spans.pop() {
            for x in span {
                let open = |x: &i32| area.contains((*x, y)) && self.machine.pixel(*x, y) != Some(border);
                if !area.contains((x, y)) || done[index(x, y)] || !open(&x) {
                    continue;
                }
                let left = (area.left..x).rev().take_while(open).last().unwrap_or(x);
                let right = (x..).take_while(open).last().unwrap_or(x);
                done[index(left, y)..=index(right, y)].fill(true);
                // A run that already has the colour does not spread.
                if matches!(paint, Paint::Colour(colour) if (left..=right).all(|x| self.machine.pixel(x, y) == Some(colour)))
                {
                    continue;
                }
                (left..=right).for_each(|x| self.machine.set_pixel(x, y, colour_at(x, y)));
                spans.extend([(left..=right, y - 1), (left..=right, y + 1)]);
            }
        }
    }
}
