//! `--watch`: a program that starts again whenever its file is saved.
//!
//! An error does not close the window. It is reported, and the last screen stays until the next save.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::source::Source;
use crate::host::terminal;
use crate::machine::{Machine, Mode, cga};
use crate::picture::Picture;
use crate::runtime::{Event, Handled, Host, KeyHelp, Program, Progress, State, Timing};

/// How often the file is looked at.
const INTERVAL: Duration = Duration::from_millis(200);

type Starter = Box<dyn Fn(&Source) -> Result<Box<dyn Program>>>;

pub struct Watched {
    path: PathBuf,
    /// Its name on the disk image at `path`, if it is on one.
    entry: Option<String>,
    label: String,
    /// What was last started.
    bytes: Option<Vec<u8>>,
    start: Starter,
    program: Option<Box<dyn Program>>,
    is_running: bool,
    /// Shown until a version of the listing starts.
    blank: Machine,
    last_look: Option<Instant>,
}

impl Watched {
    pub fn new(source: &Source, start: Starter) -> Self {
        Self {
            path: source.path.clone(),
            entry: source.disk.as_ref().map(|_| source.name.clone()),
            label: source.label.clone(),
            bytes: None,
            start,
            program: None,
            is_running: false,
            blank: Machine::new(Mode::Cga(cga::Screen::Text)),
            last_look: None,
        }
    }

    /// An editor that saves by renaming leaves no file, or an empty one, for a moment: that is no change.
    fn restart_if_saved(&mut self, host: &mut dyn Host) -> Result<()> {
        let source = Source::open(&self.path, self.entry.as_deref()).ok();
        let Some(source) =
            source.filter(|source| !source.bytes.is_empty() && Some(&source.bytes) != self.bytes.as_ref())
        else {
            return Ok(());
        };
        self.bytes = Some(source.bytes.clone());
        self.close(host)?;
        self.program = Some((self.start)(&source)?);
        self.is_running = true;
        Ok(())
    }

    fn run(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        if self.last_look.is_none_or(|last| last.elapsed() >= INTERVAL) {
            self.last_look = Some(Instant::now());
            self.restart_if_saved(host)?;
        }
        let Some(program) = self.program.as_mut().filter(|_| self.is_running) else { return Ok(Progress::waiting(0)) };
        let progress = program.advance(steps, host)?;
        if progress.state == State::Finished {
            self.close(host)?;
        }
        Ok(progress)
    }
}

impl Program for Watched {
    fn title(&self) -> String {
        format!("{}, watched", self.program.as_ref().map_or(self.label.clone(), |program| program.title()))
    }

    fn screen(&self) -> &Machine {
        self.program
            .as_ref()
            .map_or(&self.blank, |program| if self.is_running { program.screen() } else { program.last_screen() })
    }

    fn advance(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        let progress = self.run(steps, host).unwrap_or_else(|error| {
            terminal::note(format_args!("{error:#}"));
            self.close(host).unwrap_or_else(|error| terminal::note(format_args!("{error:#}")));
            host.note("The listing has stopped with an error. Save it to run it again.");
            Progress::waiting(0)
        });
        // Nothing may wait for ever, or the file would not be looked at.
        let waits = matches!(progress.state, State::Waiting | State::Finished);
        Ok(if waits { Progress { state: State::Asleep(INTERVAL), ..progress } } else { progress })
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        self.program.as_mut().filter(|_| self.is_running).map_or(Ok(Handled::No), |program| program.input(event, host))
    }

    fn timing(&self) -> Timing {
        self.program.as_ref().map_or(Timing::FLAT_OUT, |program| program.timing())
    }

    fn keys(&self) -> &[KeyHelp] {
        self.program.as_ref().map_or(&[], |program| program.keys())
    }

    fn overlay(&self, picture: &mut Picture) {
        self.program.iter().filter(|_| self.is_running).for_each(|program| program.overlay(picture));
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        let was_running = std::mem::take(&mut self.is_running);
        self.program.as_mut().filter(|_| was_running).map_or(Ok(()), |program| program.close(host))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basic::Listing;
    use crate::runtime::{Sandbox, Setup};

    #[test]
    fn each_save_runs_once_and_an_error_ends_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("A.BAS");
        std::fs::write(&path, "").unwrap();
        let start = |source: &Source| Listing::open(&source.bytes, None, None)?.start("A.BAS", &Setup::default());
        let (mut watched, mut host) =
            (Watched::new(&Source::open(&path, None).unwrap(), Box::new(start)), Sandbox::default());
        for listing in ["PRINT 1", "PRINT 1", "PRINT (", "", "PRINT 2: SLEEP", "PRINT 3"] {
            std::fs::write(&path, listing).unwrap();
            watched.last_look = None;
            assert_eq!(watched.advance(100, &mut host).unwrap().state, State::Asleep(INTERVAL));
        }
        assert_eq!((host.output.as_str(), host.notes.len()), (" 1 \n 2 \n 3 \n", 1));
    }
}
