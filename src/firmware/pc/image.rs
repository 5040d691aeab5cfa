//! GET and PUT: a rectangle of the screen in an array (`qb06_getput`, `qb18_modes`).
//!
//! The array holds the width in bits and the height as words, then for each row the bytes of each plane.

use super::{Point, Rectangle, Refusal, Surface};
use crate::machine::{Machine, Packing};

const HEADER_BYTES: usize = 4;

/// How a mode spreads a pixel over bytes.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// In each plane.
    pub bits: usize,
    pub planes: usize,
}

impl Layout {
    pub fn of(machine: &Machine) -> Self {
        match machine {
            Machine::Ega(ega) => Self { bits: 1, planes: ega.screen().planes() },
            _ => Self { bits: machine.colours().ilog2() as usize, planes: 1 },
        }
    }

    /// Pixel `x` of a row, given that row's bytes in each plane.
    pub fn pixel<'a>(self, x: usize, row: impl Fn(usize) -> &'a [u8]) -> u8 {
        (0..self.planes).fold(0, |colour, plane| colour | Packing::high_first(self.bits).get(row(plane), x) << plane)
    }
}

/// How PUT combines the image with the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Pset,
    Preset,
    And,
    Or,
    Xor,
}

impl Surface<'_> {
    pub fn get(&self, area: Rectangle, array: &mut [u8]) -> Result<(), Refusal> {
        self.must_hold(area)?;
        let (layout, (width, height)) = (Layout::of(self.machine), area.size());
        let row_bytes = (width * layout.bits).div_ceil(8);
        let image = array.get_mut(..HEADER_BYTES + height * layout.planes * row_bytes);
        let image = image.ok_or(Refusal::Illegal("the array is too small for this rectangle"))?;
        image.fill(0);
        let (header, rows) = image.split_at_mut(HEADER_BYTES);
        header.copy_from_slice([width * layout.bits, height].map(|word| (word as u16).to_le_bytes()).as_flattened());
        for (index, row) in rows.chunks_mut(row_bytes).enumerate() {
            let (y, plane) = (area.top + (index / layout.planes) as i32, index % layout.planes);
            for x in 0..width {
                let colour = self.machine.pixel(area.left + x as i32, y).unwrap_or(0);
                Packing::high_first(layout.bits).set(row, x, colour >> plane);
            }
        }
        Ok(())
    }

    pub fn put(&mut self, (left, top): Point, array: &[u8], action: Action) -> Result<(), Refusal> {
        const CUT_SHORT: Refusal = Refusal::Illegal("the array is too small for the image that it describes");
        let layout = Layout::of(self.machine);
        let (&[bits_low, bits_high, rows_low, rows_high], rows) = array.split_first_chunk().ok_or(CUT_SHORT)?;
        let bits = usize::from(u16::from_le_bytes([bits_low, bits_high]));
        let (width, height) = (bits / layout.bits, usize::from(u16::from_le_bytes([rows_low, rows_high])));
        if width == 0 || height == 0 {
            return Ok(());
        }
        self.must_hold(Rectangle::between((left, top), (left + width as i32 - 1, top + height as i32 - 1)))?;
        let row_bytes = bits.div_ceil(8);
        let rows = rows.get(..height * layout.planes * row_bytes).ok_or(CUT_SHORT)?;
        for (y, planes) in (top..).zip(rows.chunks(layout.planes * row_bytes)) {
            for (x, column) in (left..).zip(0..width) {
                let new = layout.pixel(column, |plane| &planes[plane * row_bytes..]);
                let old = || self.machine.pixel(x, y).unwrap_or(0);
                let colour = match action {
                    Action::Pset => new,
                    Action::Preset => !new,
                    Action::And => old() & new,
                    Action::Or => old() | new,
                    Action::Xor => old() ^ new,
                };
                self.machine.set_pixel(x, y, colour);
            }
        }
        Ok(())
    }

    fn must_hold(&self, area: Rectangle) -> Result<(), Refusal> {
        let inside = self.viewport.contains((area.left, area.top)) && self.viewport.contains((area.right, area.bottom));
        inside.then_some(()).ok_or(Refusal::Illegal("the rectangle is not wholly on the screen"))
    }
}
