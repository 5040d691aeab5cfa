//! What the run-time libraries of QuickBASIC 4.5 and GW-BASIC 3.23 did: numbers, text and drawing.

mod circle;
mod colours;
mod console;
mod digits;
mod display;
mod draw;
mod extended;
mod for_loop;
mod image;
mod line;
mod mbf;
mod paint;
mod pen;
mod printer;
mod rnd;
mod using;
mod window;

pub use circle::Circle;
pub use console::{Console, Teletype, text_cell};
pub use digits::{Digits, Notation};
pub use display::Display;
pub use draw::{Reference, Variables, parse_draw};
pub use extended::Extended;
pub use for_loop::{for_single, next_single, within};
pub use image::Action;
pub use line::{Point, Rectangle, SOLID, Surface};
pub use mbf::{Mbf, MbfSingle};
pub use paint::Paint;
pub use pen::{Coordinates, Pen};
pub use printer::Printer;
pub use rnd::Rnd;
pub use using::{Using, UsingError};
pub use window::Window;

/// Why a statement was not carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The original's "Illegal function call", with its cause.
    Illegal(&'static str),
    /// A coordinate does not fit in 16 bits.
    Overflow,
}

/// Whose rules apply, where the two differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Basic {
    Quick,
    Gw,
}

impl Basic {
    /// To a whole number: halves go to even in QuickBASIC, and away from zero in GW-BASIC.
    #[inline]
    pub fn round(self, value: f64) -> f64 {
        // Without SSE4 `f64::round` is a call, and every coordinate and subscript comes through here. Adding a number
        // whose last bit is worth 1 makes the processor do the rounding.
        const WHOLE: f64 = (1_u64 << 52) as f64;
        let size = value.abs();
        let nearest = size + WHOLE - WHOLE;
        if (size - nearest).abs() < 0.5 { nearest.copysign(value) } else { self.round_half(value) }
    }

    #[cold]
    fn round_half(self, value: f64) -> f64 {
        if self == Self::Gw { value.round() } else { value.round_ties_even() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_equals_the_standard_librarys() {
        let extremes = [0.499_999_999_999_999_94, 4_503_599_627_370_495.5, 4_503_599_627_370_497.0, 1e300];
        for value in (0..50).map(|quarters| f64::from(quarters) / 4.0).chain(extremes).flat_map(|size| [size, -size]) {
            assert_eq!((Basic::Quick.round(value), Basic::Gw.round(value)), (value.round_ties_even(), value.round()));
        }
    }
}
