//! Time as a listing sees it.
//!
//! Without a window each statement takes as long as it roughly did on the original machine, so that a loop that
//! watches TIMER ends, and ends the same way every time.

use std::time::Duration;

use super::Microsoft;
use crate::basic::engine::Context;
use crate::basic::microsoft::Variant;
use crate::runtime::{Pace, Setup};

pub const SECONDS_A_DAY: u64 = 86_400;

/// The PC's timer interrupt.
pub const TICKS_A_SECOND: f64 = 1_193_182.0 / 65_536.0;

/// The shortest pause worth handing to the window.
const SHORTEST_PAUSE: Duration = Duration::from_millis(10);

pub struct Clock {
    /// An estimate: a 386 for QuickBASIC, an XT for GW-BASIC.
    pub statements_a_second: f64,
    is_virtual: bool,
    /// Whether loops that only pass time take as long as they did.
    keeps_delays: bool,
    /// The time of day at the start. `--seed` moves it, and so reaches RANDOMIZE TIMER.
    start: Duration,
    /// How often the time has been asked for: a program that watches it is not idle.
    pub readings: u64,
    /// Time that delay loops have not yet slept.
    owed: Duration,
    /// When the SLEEP in progress ends.
    pub alarm: Option<Duration>,
    /// What the card's status port last said.
    pub in_retrace: bool,
}

impl Clock {
    pub fn new(variant: Variant, setup: &Setup) -> Self {
        let statements_a_second = match variant {
            Variant::Quick => 20_000.0,
            Variant::Gw => 500.0,
            Variant::Model100 => 100.0,
        };
        Self {
            statements_a_second,
            is_virtual: !setup.windowed,
            keeps_delays: setup.windowed && setup.pace == Pace::Watch,
            start: Duration::from_secs(
                setup.seed.or(setup.windowed.then_some(setup.default_seed)).unwrap_or(0) % SECONDS_A_DAY,
            ),
            readings: 0,
            owed: Duration::ZERO,
            alarm: None,
            in_retrace: false,
        }
    }

    /// Since the start of the run.
    pub fn now(&mut self, context: &Context<Microsoft>) -> Duration {
        self.readings += 1;
        let worked = if self.is_virtual { context.steps as f64 / self.statements_a_second } else { 0.0 };
        context.host.clock().saturating_add(Duration::from_secs_f64(worked))
    }

    /// Ticks of the timer since midnight.
    pub fn ticks(&mut self, context: &Context<Microsoft>) -> u32 {
        let seconds = self.now(context).saturating_add(self.start).as_secs_f64() % SECONDS_A_DAY as f64;
        (seconds * TICKS_A_SECOND).ceil() as u32
    }

    /// Seconds since midnight, at the last tick.
    pub fn seconds(&mut self, context: &Context<Microsoft>) -> f64 {
        f64::from(self.ticks(context)) / TICKS_A_SECOND
    }

    /// TIME$ as a statement.
    pub fn set(&mut self, seconds: u64, context: &Context<Microsoft>) {
        let passed = Duration::from_secs_f64(self.now(context).as_secs_f64() % SECONDS_A_DAY as f64);
        self.start = Duration::from_secs(SECONDS_A_DAY + seconds) - passed;
    }

    pub fn keeps_delays(&self) -> bool {
        self.keeps_delays
    }

    /// Counts a pass of an empty FOR loop, and says when it is time to sleep.
    #[inline]
    pub fn idle_pass(&mut self) -> Option<Duration> {
        if !self.keeps_delays {
            return None;
        }
        self.owed += Duration::from_secs_f64(1.0 / self.statements_a_second);
        (self.owed >= SHORTEST_PAUSE).then(|| std::mem::take(&mut self.owed))
    }
}
