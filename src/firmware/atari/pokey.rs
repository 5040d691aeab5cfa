//! POKEY's random numbers: eight bits of a 17-bit shift register that steps with the processor's clock.
//!
//! The sequence is the chip's. Where a program samples it depends on cycle counts that are not modelled, so the seed
//! chooses the start and the small differences between the gaps.

use std::sync::LazyLock;

use crate::runtime::Dice;

const PERIOD: usize = (1 << 17) - 1;
/// The fewest cycles from one reading to the next: enough that they share no bit.
const MIN_GAP_CYCLES: usize = 8;
/// How much the gap varies. With fixed gaps a program would repeat itself after one period.
const JITTER_CYCLES: usize = 4096;

/// What the register shows at each cycle.
static SEQUENCE: LazyLock<Vec<u8>> = LazyLock::new(|| states().take(PERIOD).map(|state| (state >> 8) as u8).collect());

fn states() -> impl Iterator<Item = u32> {
    std::iter::successors(Some(PERIOD as u32), |state| Some(state >> 1 | ((state ^ state >> 5) & 1) << 16))
}

pub struct Pokey {
    sequence: &'static [u8],
    cycle: usize,
    jitter: Dice,
}

impl Pokey {
    pub fn new(mut dice: Dice) -> Self {
        Self { sequence: &SEQUENCE, cycle: dice.below(PERIOD), jitter: dice }
    }

    /// A reading of RANDOM, 53770.
    pub fn random(&mut self) -> u8 {
        self.cycle = (self.cycle + MIN_GAP_CYCLES + self.jitter.below(JITTER_CYCLES)) % PERIOD;
        self.sequence[self.cycle]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_register_goes_through_every_state_but_zero() {
        assert_eq!(states().skip(1).position(|state| state == PERIOD as u32), Some(PERIOD - 1));
    }
}
