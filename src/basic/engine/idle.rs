//! Telling a program that only waits for a key from one that polls the keyboard while it works.
//!
//! A program is idle when it comes back to a poll in exactly the state it was in before: only input can then change
//! what it does. States are compared by fingerprint, in short bursts that grow rarer, so a busy program hardly pays.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Address, Context, Runtime};

/// Polls in a burst: the most that one round of a waiting loop may hold and be recognised.
const BURST: u32 = 8;
const SHORTEST_GAP: u32 = 64;
const LONGEST_GAP: u32 = 1 << 20;

#[derive(Debug, Default)]
pub struct Idle {
    /// Polls to let pass before the next burst.
    skip: u32,
    gap: u32,
    /// The fingerprint that opened this burst, and how many have been compared with it.
    burst: Option<(u64, u32)>,
    /// The place that polled last, and all that have.
    site: Address,
    sites: BTreeSet<Address>,
}

impl Idle {
    /// Notes a poll that found no input, and says whether the program is idle. `state` must hash all that the
    /// runtime holds which the program can see or the user would: memory, the random seed, how often a clock was read.
    #[inline]
    pub fn poll<R: Runtime>(&mut self, context: &Context<R>, state: impl FnOnce(&mut DefaultHasher)) -> bool {
        self.is_due(context) && self.sample(context, state)
    }

    /// The cheap half of [`Self::poll`]: whether [`Self::sample`] must follow.
    #[inline]
    pub fn is_due<R: Runtime>(&mut self, context: &Context<R>) -> bool {
        if self.skip > 0 && context.address == self.site {
            self.skip -= 1;
            return false;
        }
        self.site = context.address;
        self.is_due_at_another_site()
    }

    #[cold]
    fn is_due_at_another_site(&mut self) -> bool {
        // A place that polls for the first time may well be the loop that ends the program.
        if self.sites.insert(self.site) {
            (self.skip, self.gap, self.burst) = (0, 0, None);
        }
        let is_due = self.skip == 0;
        self.skip = self.skip.saturating_sub(1);
        is_due
    }

    #[cold]
    pub fn sample<R: Runtime>(&mut self, context: &Context<R>, state: impl FnOnce(&mut DefaultHasher)) -> bool {
        let mut hasher = DefaultHasher::new();
        (context.address, &*context.stack, context.registers.in_use()).hash(&mut hasher);
        state(&mut hasher);
        let fingerprint = hasher.finish();
        match &mut self.burst {
            None => self.burst = Some((fingerprint, 0)),
            Some((first, _)) if *first == fingerprint => {
                (self.gap, self.burst) = (0, None);
                return true;
            }
            Some((_, compared)) if *compared < BURST => *compared += 1,
            Some(_) => {
                let gap = (self.gap * 4).clamp(SHORTEST_GAP, LONGEST_GAP);
                (self.skip, self.gap, self.burst) = (gap, gap, None);
            }
        }
        false
    }
}
