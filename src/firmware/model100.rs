//! What the Model 100's ROM did: RND, decimal arithmetic, lines and boxes.

mod decimal;
mod terminal;

pub use decimal::{DIGITS, Decimal};
pub use terminal::Escapes;

use super::pc::{Basic, Surface};
use crate::machine::Machine;

const MODULUS: u128 = 10_u128.pow(DIGITS);

/// RND: a linear congruential generator on 14 decimal digits (`numbers`).
#[derive(Clone, Copy, Debug, Hash)]
pub struct Rnd {
    state: u128,
}

impl Default for Rnd {
    /// As every RUN leaves it.
    fn default() -> Self {
        Self { state: 40_649_651_372_358 }
    }
}

impl Rnd {
    /// RND(`argument`): zero repeats the last number, and a negative argument starts again from its own digits.
    pub fn draw(&mut self, argument: f64) -> f64 {
        if argument < 0.0 {
            self.state = Decimal::of(argument).mantissa.unsigned_abs();
        }
        if argument != 0.0 {
            self.state = (self.state * 21_132_486_540_519 + 14_389_820_420_821) % MODULUS;
        }
        self.state as f64 / MODULUS as f64
    }
}

/// A machine to draw the Model 100's lines and boxes on. Its line is GW-BASIC's (`lines`).
pub fn surface(machine: &mut Machine) -> Surface<'_> {
    Surface::whole(machine, Basic::Gw)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rnd_gives_the_recorded_numbers() {
        let mut rnd = Rnd::default();
        let drawn = [1.0, 1.0, 0.0, -2.5].map(|argument| rnd.draw(argument));
        assert_eq!(drawn, [0.595_219_439_946_23, 0.106_586_280_501_58, 0.106_586_280_501_58, 0.893_898_204_208_21]);
    }
}
