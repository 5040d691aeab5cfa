//! RND and RANDOMIZE (`qb11_rnd`, `gw04_numeric`).

use super::{Basic, MbfSingle};

const STATE_BITS: u32 = 24;

/// The 24-bit linear congruential generator of either BASIC.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Rnd {
    basic: Basic,
    state: u32,
}

impl Rnd {
    pub fn new(basic: Basic) -> Self {
        let state = match basic {
            Basic::Quick => 0x05_0000,
            Basic::Gw => 0x4F_C752,
        };
        Self { basic, state }
    }

    /// RND(`argument`): zero repeats the last number, and a negative argument starts a sequence of its own.
    pub fn draw(&mut self, argument: f32) -> f64 {
        if argument < 0.0 {
            let bits = argument.to_bits();
            self.state = match self.basic {
                Basic::Quick => bits.wrapping_add(bits >> STATE_BITS),
                Basic::Gw => MbfSingle::from_f64(argument.into()).unwrap_or(MbfSingle::MAX).mantissa() as u32,
            };
        }
        if argument != 0.0 {
            self.advance();
        }
        f64::from(self.state) / f64::from(1 << STATE_BITS)
    }

    /// RANDOMIZE with a number whose bytes, as stored, are `seed`: its top two words are folded into the state.
    pub fn randomize(&mut self, seed: &[u8]) {
        let words = seed.rchunks_exact(2).take(2).map(|word| u16::from_le_bytes([word[0], word[1]]));
        self.state = self.state & 0xFF | u32::from(words.fold(0, |folded, word| folded ^ word)) << 8;
        if self.basic == Basic::Gw {
            self.advance();
        }
    }

    fn advance(&mut self) {
        let (multiplier, increment) = match self.basic {
            Basic::Quick => (0xFD_43FD, 0xC3_9EC3),
            Basic::Gw => (214_013, 2_531_011),
        };
        self.state = self.state.wrapping_mul(multiplier).wrapping_add(increment) % (1 << STATE_BITS);
    }
}
