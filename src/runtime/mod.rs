//! What a running program is.
//!
//! Everything that runs (a built-in program, a listing, a Fractint picture, a film player) is a [`Program`]: it takes
//! [`Event`]s, advances by a bounded number of steps, and has a screen. It reaches the outside only through a [`Host`].

mod dice;
mod disk;
mod drive;
mod event;
mod sandbox;
mod script;

use std::path::Path;
use std::time::Duration;

use anyhow::Result;

pub use dice::Dice;
pub use disk::{Disk, DiskError, MemoryDisk, PRINTER_FILE};
pub use drive::{Driver, Pause};
pub use event::{Button, Event, Key, Modifiers, Position};
pub use sandbox::Sandbox;
pub use script::Script;

use crate::machine::atari::Tv;
use crate::machine::{Font, Machine, Mode};
use crate::picture::Picture;

/// The one shape that the window, the headless run, the recorder and the tests all drive.
pub trait Program {
    /// What is shown, for the window's title.
    fn title(&self) -> String;

    /// The machine that the program draws on.
    fn screen(&self) -> &Machine;

    /// What the window shows, where that is not exactly the screen.
    fn picture(&self) -> Picture {
        self.screen().picture()
    }

    /// What `-o` saves, where that is not the present screen.
    fn last_screen(&self) -> &Machine {
        self.screen()
    }

    /// Does at most `steps` steps, of the unit that `--steps` counts. One step must be short, so that a window stays
    /// responsive: a program with long steps does part of one and reports none done. How the steps are divided
    /// among calls must not change the result.
    fn advance(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress>;

    /// Takes an event. A key that the program ignores goes on to the window's general keys.
    fn input(&mut self, _event: &Event, _host: &mut dyn Host) -> Result<Handled> {
        Ok(Handled::No)
    }

    /// How fast it runs and for how long. Asked again after every call of [`Self::advance`].
    fn timing(&self) -> Timing;

    /// Its own keys, for the window's list of keys.
    fn keys(&self) -> &[KeyHelp] {
        &[]
    }

    /// Draws what the hardware laid over the screen (a mouse pointer) on a picture of it. Only the window shows this.
    fn overlay(&self, _picture: &mut Picture) {}

    /// Called once when the run ends for any reason, to write out files that are still open.
    fn close(&mut self, _host: &mut dyn Host) -> Result<()> {
        Ok(())
    }
}

/// A key's name and what it does.
pub type KeyHelp = (&'static str, &'static str);

/// Whether a program used an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handled {
    Yes,
    No,
}

/// The result of one call of [`Program::advance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// Whole steps done.
    pub steps: u64,
    pub state: State,
}

impl Progress {
    pub fn running(steps: u64) -> Self {
        Self { steps, state: State::Running }
    }

    pub fn waiting(steps: u64) -> Self {
        Self { steps, state: State::Waiting }
    }

    pub fn finished(steps: u64) -> Self {
        Self { steps, state: State::Finished }
    }
}

/// What a program wants next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// It has more to do.
    Running,
    /// Nothing to do for this long. A window waits (a key press ends the wait early); a headless run moves its clock on.
    Asleep(Duration),
    /// Nothing to do until an event comes. A headless run gives it the next key of `--keys`, and ends if there is none.
    Waiting,
    /// It has ended. A window goes on showing the last screen.
    Finished,
    /// The user asked to leave. A window closes.
    Quit,
}

/// A program's speeds, in its own steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    /// Steps a second at which one can watch the picture form; `None` is flat out.
    pub watch: Option<f64>,
    /// Steps a second on the original machine; `None` if there was no original.
    pub period: Option<f64>,
    /// Steps from one frame of a recorded film to the next.
    pub per_frame: u64,
    /// Where a headless run stops without `--steps`; `None` for a program that ends by itself.
    pub default_steps: Option<u64>,
    /// The steps in all, if the program ends by itself and knows, for the progress bar.
    pub total: Option<u64>,
}

impl Timing {
    /// Flat out, a frame a step, until the program ends or waits.
    pub const FLAT_OUT: Self = Self { watch: None, period: None, per_frame: 1, default_steps: None, total: None };
}

/// The speed that the user asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Pace {
    /// [`Timing::watch`].
    #[default]
    Watch,
    /// [`Timing::period`].
    Period,
    /// As fast as this computer goes.
    Full,
    /// So many steps a second.
    Steps(f64),
}

/// The outside, as a program sees it.
pub trait Host {
    /// The program's disk: `--dir`.
    fn disk(&mut self) -> &mut dyn Disk;

    /// Time since the start. Without a window it moves only when the program sleeps, so that runs repeat.
    fn clock(&self) -> Duration;

    /// The next line of standard input without its line end; `None` at its end, and always in a window.
    fn read_line(&mut self) -> Option<String>;

    /// Copies text that the program printed to standard output, when there is no window.
    fn print(&mut self, text: &str);

    /// Tells the user something: on standard error, and for a moment in the window.
    fn note(&mut self, message: &str);
}

/// What every program is started with.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// `-m`.
    pub mode: Option<Mode>,
    /// `--font`.
    pub font: Option<Font>,
    /// `--seed`.
    pub seed: Option<u64>,
    /// The seed to use without `--seed`: fixed without a window, from the clock in one.
    pub default_seed: u64,
    /// Whether someone is watching in a window.
    pub windowed: bool,
    /// `--pace`. The host keeps to it; only a program that times itself with [`State::Asleep`] needs to look.
    pub pace: Pace,
    /// The television standard of an Atari: `--tv`.
    pub tv: Tv,
    pub files: Files,
}

/// Reads the files that a program's options name, wherever they are. The user chose them, not the program.
#[derive(Clone, Copy, Debug)]
pub struct Files(pub fn(&Path) -> Result<Vec<u8>>);

impl Files {
    pub fn read(self, path: &Path) -> Result<Vec<u8>> {
        self.0(path)
    }
}

impl Default for Files {
    fn default() -> Self {
        Self(|path| Err(DiskError::not_found(&path.to_string_lossy()).into()))
    }
}

impl Setup {
    /// A cleared machine in the mode asked for with `-m`, or else in `own`.
    pub fn machine(&self, own: Mode) -> Machine {
        self.machine_in(self.mode.unwrap_or(own))
    }

    /// A cleared machine in exactly this mode, with the user's font and television.
    pub fn machine_in(&self, mode: Mode) -> Machine {
        let mut machine = Machine::new(mode);
        machine.set_tv(self.tv);
        if let Some(font) = &self.font {
            machine.set_font(font.clone());
        }
        machine
    }

    /// The random numbers of a native program.
    pub fn dice(&self) -> Dice {
        Dice::new(self.seed.unwrap_or(self.default_seed))
    }
}
