//! Noticing a listing that passes the time until a key comes, though it is never twice in the same state: it counts,
//! draws random numbers, watches the clock, sleeps or cycles the colours of its finished picture.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

/// A loop that polls the keyboard for so many statements, hours on the original, with nothing to show for it only
/// waits. So does one that has slept so long.
const FRUITLESS_STATEMENTS: u64 = 100_000_000;
const FRUITLESS_SLEEP: Duration = Duration::from_secs(3600);

/// Changing colours without drawing is a surer sign, so it takes fewer.
const CYCLING_STATEMENTS: u64 = 10_000_000;

/// A listing as it is at one poll of the keyboard.
#[derive(Clone, Copy)]
pub struct Glimpse {
    /// Fingerprints: of the place that polls, the screen, the last point and the files; of the arrays; of the palette.
    pub output: u64,
    pub arrays: u64,
    pub palette: u64,
    pub steps: u64,
    pub slept: Duration,
}

pub fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The time since a listing last did any work.
#[derive(Default)]
pub struct Lull {
    /// The last poll, but with the steps and the sleep of the one that began the lull.
    last: Option<Glimpse>,
    /// The step at which the palette first changed over this output. Arrays may change meanwhile: they hold the colours.
    cycling_since: Option<u64>,
}

impl Lull {
    /// Notes a poll, and says whether the lull has lasted so long that only a key would end it.
    pub fn is_endless(&mut self, now: Glimpse) -> bool {
        let last = self.last.filter(|last| last.output == now.output);
        self.cycling_since = last.and(self.cycling_since);
        let has_cycled = last.is_some_and(|last| last.palette != now.palette)
            && now.steps - *self.cycling_since.get_or_insert(now.steps) > CYCLING_STATEMENTS;
        let Glimpse { steps, slept, .. } = last.filter(|last| last.arrays == now.arrays).unwrap_or(now);
        self.last = Some(Glimpse { steps, slept, ..now });
        has_cycled || now.steps - steps > FRUITLESS_STATEMENTS || now.slept.saturating_sub(slept) > FRUITLESS_SLEEP
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether four polls, half the limit apart, end a run, given the three fingerprints at each.
    fn ends(fingerprints: impl Fn(u64) -> [u64; 3]) -> bool {
        let mut lull = Lull::default();
        (0..4).any(|poll| {
            let ([output, arrays, palette], steps) = (fingerprints(poll), poll * FRUITLESS_STATEMENTS / 2);
            lull.is_endless(Glimpse { output, arrays, palette, steps, slept: Duration::ZERO })
        })
    }

    #[test]
    fn drawing_and_filling_arrays_are_work_but_cycling_colours_is_not() {
        assert!(ends(|_| [0, 0, 0]));
        assert!(ends(|poll| [0, poll, poll % 2]));
        assert!(!ends(|poll| [0, poll, 0]));
        assert!(!ends(|poll| [0, poll, poll.min(1)]));
        assert!(!ends(|poll| [poll, 0, poll]));
    }
}
