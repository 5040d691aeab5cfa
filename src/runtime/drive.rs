//! Driving a program without a window: the cues of `--keys`, the bound of `--steps`, and the frames of a film.

use std::time::Duration;

use anyhow::Result;

use super::{Event, Host, Program, Script, State};

/// The most steps asked for at once, so that a pause comes every so often.
const BATCH_STEPS: u64 = 1 << 16;

/// Why [`Driver::advance`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// There is more to do.
    Working,
    /// The screen is the next frame of the film.
    Frame,
    /// The program sleeps this long: the caller moves its clock on.
    Asleep(Duration),
    /// The run is over.
    Ended,
}

/// A headless run in progress.
#[derive(Debug)]
pub struct Driver {
    script: Script,
    /// `--steps`.
    limit: Option<u64>,
    filming: bool,
    steps: u64,
    /// The counts of steps at which the next cue and the next frame are due.
    next_cue: u64,
    next_frame: Option<u64>,
    /// The count at which the last cue had been given.
    input_ended: Option<u64>,
}

impl Driver {
    pub fn new(script: Script, limit: Option<u64>, filming: bool) -> Self {
        Self { script, limit, filming, steps: 0, next_cue: 0, next_frame: None, input_ended: None }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Where the run will stop, if that is known. The default bound is counted from the last cue, so every key is pressed.
    pub fn bound(&self, program: &dyn Program) -> Option<u64> {
        self.limit.or_else(|| Some(program.timing().default_steps?.saturating_add(self.input_ended?)))
    }

    /// Gives the program the cues that are due, and lets it do some steps.
    pub fn advance(&mut self, program: &mut dyn Program, host: &mut dyn Host) -> Result<Pause> {
        self.advance_at_most(u64::MAX, program, host)
    }

    pub fn advance_at_most(&mut self, most: u64, program: &mut dyn Program, host: &mut dyn Host) -> Result<Pause> {
        if self.limit.is_some_and(|limit| self.steps >= limit) {
            return Ok(Pause::Ended);
        }
        self.give_cue(program, host)?;
        let per_frame = program.timing().per_frame.max(1);
        let frame = self.filming.then(|| *self.next_frame.get_or_insert(self.steps.saturating_add(per_frame)));
        let cue = self.input_ended.is_none().then_some(self.next_cue);
        let bound = self.bound(program);
        let stop = [frame, cue, bound].into_iter().flatten().fold(self.steps + most.clamp(1, BATCH_STEPS), u64::min);
        if bound.is_some_and(|bound| self.steps >= bound) {
            return Ok(Pause::Ended);
        }
        let progress = program.advance(stop.saturating_sub(self.steps).max(1), host)?;
        self.steps += progress.steps;
        Ok(match progress.state {
            State::Finished | State::Quit => Pause::Ended,
            State::Waiting if self.input_ended.is_some() => Pause::Ended,
            State::Waiting => {
                self.next_cue = self.steps;
                self.frame()
            }
            State::Asleep(time) => Pause::Asleep(time),
            State::Running if frame.is_some_and(|frame| self.steps >= frame) => self.frame(),
            State::Running => Pause::Working,
        })
    }

    fn frame(&mut self) -> Pause {
        self.next_frame = None;
        if self.filming { Pause::Frame } else { Pause::Working }
    }

    fn give_cue(&mut self, program: &mut dyn Program, host: &mut dyn Host) -> Result<()> {
        while self.input_ended.is_none() && self.steps >= self.next_cue {
            let Some(cue) = self.script.0.pop_front() else {
                self.input_ended = Some(self.steps);
                program.input(&Event::InputEnded, host)?;
                break;
            };
            self.next_cue = self.steps.saturating_add(cue.steps);
            for event in &cue.events {
                program.input(event, host)?;
            }
        }
        Ok(())
    }
}
