//! Telling a program that only waits for a key from one that polls the keyboard while it works.
//!
//! A program is idle when it comes back to a poll in exactly the state it was in before: only input can then change
//! what it does. States are compared by fingerprint, in short bursts that grow rarer, so a busy program hardly pays.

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
    /// The places that have polled, the latest last. A new one may well be the loop that ends the program.
    sites: Vec<Address>,
}

impl Idle {
    /// Notes a poll that found no input, and says whether the program is idle. `state` must hash all that the
    /// runtime holds which the program can see or the user would: memory, the random seed, how often a clock was read.
    #[inline]
    pub fn poll<R: Runtime>(&mut self, context: &Context<R>, state: impl FnOnce(&mut DefaultHasher)) -> bool {
        if self.skip > 0 && self.sites.last() == Some(&context.address) {
            self.skip -= 1;
            return false;
        }
        self.sample(context, state)
    }

    #[cold]
    fn sample<R: Runtime>(&mut self, context: &Context<R>, state: impl FnOnce(&mut DefaultHasher)) -> bool {
        let known = self.sites.iter().position(|&site| site == context.address).map(|index| self.sites.remove(index));
        self.sites.push(context.address);
        if known.is_none() {
            (self.skip, self.gap, self.burst) = (0, 0, None);
        } else if self.skip > 0 {
            self.skip -= 1;
            return false;
        }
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
