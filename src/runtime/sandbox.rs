//! A host that touches nothing real, for previews and tests.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Disk, Host, MemoryDisk};

/// A disk, a clock, standard input and output, and the notes to the user, all in memory.
#[derive(Debug, Default)]
pub struct Sandbox {
    pub disk: MemoryDisk,
    pub clock: Duration,
    pub input: VecDeque<String>,
    pub output: String,
    pub notes: Vec<String>,
}

#[cfg(any(test, fuzzing))]
impl Sandbox {
    /// Runs a program as `--headless --keys KEYS --steps STEPS` does. It may be run on again afterwards.
    pub fn run(&mut self, program: &mut dyn super::Program, keys: &str, steps: Option<u64>) -> anyhow::Result<()> {
        use super::{Driver, Pause};
        let mut driver = Driver::new(keys.parse()?, steps, false);
        loop {
            match driver.advance(program, self)? {
                Pause::Ended => return Ok(()),
                Pause::Asleep(time) => self.clock = self.clock.saturating_add(time),
                Pause::Working | Pause::Frame => {}
            }
        }
    }
}

impl Host for Sandbox {
    fn disk(&mut self) -> &mut dyn Disk {
        &mut self.disk
    }

    fn clock(&self) -> Duration {
        self.clock
    }

    fn read_line(&mut self) -> Option<String> {
        self.input.pop_front()
    }

    fn print(&mut self, text: &str) {
        self.output.push_str(text);
    }

    fn note(&mut self, message: &str) {
        self.notes.push(message.to_owned());
    }
}
