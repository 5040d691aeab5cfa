//! Keeping a program to a number of steps a second. It is told how time passes and reads no clock.

use std::time::Duration;

use crate::runtime::{Pace, Timing};

/// After a stall, no more than this is made up for.
const LONGEST_CATCH_UP: f64 = 0.25;

/// Steps a second; `None` is flat out.
pub fn rate(pace: Pace, timing: &Timing) -> Option<f64> {
    match pace {
        Pace::Watch => timing.watch,
        Pace::Period => timing.period.or(timing.watch),
        Pace::Full => None,
        Pace::Steps(rate) => Some(rate),
    }
}

#[derive(Debug)]
pub struct Pacer {
    owed: f64,
}

impl Pacer {
    /// The first step is due at once.
    pub fn new() -> Self {
        Self { owed: 1.0 }
    }

    pub fn pass(&mut self, time: Duration, rate: f64) {
        self.owed = (self.owed + time.as_secs_f64() * rate).min(1.0 + rate * LONGEST_CATCH_UP);
    }

    pub fn due(&self) -> u64 {
        self.owed as u64
    }

    pub fn done(&mut self, steps: u64) {
        self.owed = (self.owed - steps as f64).max(0.0);
    }

    /// How long until a step is due; at most a second, so that the caller stays awake.
    pub fn wait(&self, rate: f64) -> Duration {
        Duration::from_secs_f64(((1.0 - self.owed) / rate).clamp(0.0, 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minute_at_the_ataris_pace_is_943_points() {
        let (mut pacer, mut steps) = (Pacer::new(), 0);
        for _ in 0..6001 {
            pacer.pass(Duration::from_millis(10), 15.7);
            steps += pacer.due();
            pacer.done(pacer.due());
        }
        assert_eq!(steps, 1 + 942);
    }
}
