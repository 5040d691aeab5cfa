//! What the run-time libraries of QuickBASIC 4.5 and GW-BASIC 3.23 did: numbers, text and drawing.

mod console;
mod digits;
mod extended;
mod for_loop;
mod line;
mod mbf;
mod printer;
mod rnd;
mod using;
mod window;

pub use console::{Console, text_cell};
pub use digits::{Digits, Notation};
pub use extended::Extended;
pub use for_loop::{for_single, next_single, within};
pub use line::{Point, Rectangle, SOLID, Surface};
pub use mbf::{Mbf, MbfDouble, MbfSingle};
pub use printer::Printer;
pub use rnd::Rnd;
pub use using::{Using, UsingError};
pub use window::Window;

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
        match self {
            Self::Quick => value.round_ties_even(),
            Self::Gw => value.round(),
        }
    }
}
