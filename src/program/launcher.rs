//! What `retrofrac` alone opens: a line for each program, and a live preview of the one that is picked.

use anyhow::Result;

use super::{Entry, table};
use crate::machine::vga::Resolution;
use crate::machine::{Machine, Mode};
use crate::picture::{Picture, Viewport, nearest};
use crate::runtime::{
    Button, Driver, Event, Handled, Host, Key, KeyHelp, Pause, Program, Progress, Sandbox, Script, Setup, State, Timing,
};

// The 800x600 screen, in text cells.
const FIRST_ROW: usize = 3;
const NAME_COLUMN: usize = 2;
const SUMMARY_COLUMN: usize = 22;
/// In pixels, below the list.
const PREVIEW: Viewport = Viewport { left: 200, top: 292, width: 400, height: 300 };
const ROWS_SHOWN: usize = 14;

// The first sixteen colours stay the launcher's own, and the preview has the rest.
const OWN_COLOURS: usize = 16;
const BLUE: u8 = 1;
const GREY: u8 = 7;
const CYAN: u8 = 11;
const YELLOW: u8 = 14;
const WHITE: u8 = 15;

/// A preview moves on by one frame of its film in each step, for at most this many.
const PREVIEW_FRAMES: u32 = 400;

const KEYS: &[KeyHelp] = &[("Up Down", "pick a program"), ("Enter", "run it; Esc comes back here")];

/// A program running out of sight, on a disk of its own.
struct Preview {
    program: Box<dyn Program>,
    driver: Driver,
    sandbox: Sandbox,
    frames: u32,
}

impl Preview {
    fn start(entry: &Entry) -> Option<Self> {
        let program = entry.start_with(&[], &Setup::default()).ok()?;
        Some(Self {
            program,
            driver: Driver::new(Script::default(), None, true),
            sandbox: Sandbox::default(),
            frames: 0,
        })
    }

    /// Says whether there is more. A listing that wants answers just stops where it is.
    fn advance(&mut self) -> bool {
        self.frames += 1;
        let pause = self.driver.advance(self.program.as_mut(), &mut self.sandbox);
        if let Ok(Pause::Asleep(time)) = pause {
            self.sandbox.clock = self.sandbox.clock.saturating_add(time);
        }
        pause.is_ok_and(|pause| pause != Pause::Ended) && self.frames < PREVIEW_FRAMES
    }
}

pub struct Launcher {
    setup: Setup,
    screen: Machine,
    entries: Vec<&'static Entry>,
    picked: usize,
    /// The entry in the list's top row.
    top: usize,
    preview: Option<Preview>,
    running: Option<Box<dyn Program>>,
}

impl Launcher {
    pub fn new(setup: Setup) -> Self {
        let screen = Machine::new(Mode::Svga(Resolution::SUPER_VGA));
        let mut launcher =
            Self { setup, screen, entries: table().collect(), picked: 0, top: 0, preview: None, running: None };
        launcher.pick(0);
        launcher
    }

    fn pick(&mut self, number: usize) {
        self.picked = number.min(self.entries.len().saturating_sub(1));
        self.top = self.top.clamp((self.picked + 1).saturating_sub(ROWS_SHOWN), self.picked);
        self.preview = self.entries.get(self.picked).and_then(|entry| Preview::start(entry));
        self.screen.clear();
        self.screen.print_at(NAME_COLUMN, 1, "retrofrac", YELLOW);
        let guide =
            format!("{} of {}.  Up and Down pick, Enter runs, F1 lists the keys.", self.picked + 1, self.entries.len());
        self.screen.print_at(SUMMARY_COLUMN, 1, &guide, CYAN);
        for (number, entry) in self.entries.iter().enumerate().skip(self.top).take(ROWS_SHOWN) {
            let (row, paper) = (FIRST_ROW + number - self.top, if number == self.picked { BLUE } else { 0 });
            self.screen.print_on(NAME_COLUMN - 1, row, &format!(" {:<97}", entry.name), WHITE, paper);
            self.screen.print_on(SUMMARY_COLUMN, row, entry.summary, GREY, paper);
        }
    }

    fn draw_preview(&mut self, picture: &Picture) {
        let mut palette = self.screen.palette();
        palette[OWN_COLOURS..].iter_mut().zip(&picture.palette).for_each(|(entry, &colour)| *entry = colour);
        self.screen.set_palette(&palette);
        let values: Vec<u8> = picture.palette.iter().map(|&colour| nearest(&palette, colour)).collect();
        let fitted = Viewport::fit(picture, (PREVIEW.width, PREVIEW.height));
        let place = Viewport { left: PREVIEW.left + fitted.left, top: PREVIEW.top + fitted.top, ..fitted };
        let stride = self.screen.width();
        if let Machine::Vga(card) = &mut self.screen {
            place.paint(picture, card.memory_mut(), stride, |index| values[usize::from(index)]);
        }
    }

    fn run_picked(&mut self) -> Result<()> {
        self.running = Some(self.entries[self.picked].start_with(&[], &self.setup)?);
        Ok(())
    }

    fn input_in_list(&mut self, event: &Event) -> Result<Handled> {
        match *event {
            Event::Key(Key::Up, _) => self.pick(self.picked.saturating_sub(1)),
            Event::Key(Key::Down, _) => self.pick(self.picked + 1),
            Event::Key(Key::PageUp, _) => self.pick(self.picked.saturating_sub(ROWS_SHOWN)),
            Event::Key(Key::PageDown, _) => self.pick(self.picked + ROWS_SHOWN),
            Event::Key(Key::Home, _) => self.pick(0),
            Event::Key(Key::End, _) => self.pick(usize::MAX),
            Event::Key(Key::Enter, _) => self.run_picked()?,
            Event::Wheel(notches, _) => self.pick(self.picked.saturating_add_signed(-notches.signum() as isize)),
            Event::Press(Button::Left, at) => match (at.y as usize / self.screen.cell().1).checked_sub(FIRST_ROW) {
                Some(row) if row < ROWS_SHOWN && self.top + row != self.picked => self.pick(self.top + row),
                Some(_) => self.run_picked()?,
                None => {}
            },
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }
}

impl Program for Launcher {
    fn title(&self) -> String {
        self.running.as_ref().map_or_else(|| "programs".to_owned(), |program| program.title())
    }

    fn screen(&self) -> &Machine {
        self.running.as_ref().map_or(&self.screen, |program| program.screen())
    }

    fn advance(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        if let Some(program) = &mut self.running {
            let progress = program.advance(steps, host)?;
            if progress.state == State::Quit {
                self.close(host)?;
            }
            // The launcher outlives its programs.
            let ended = matches!(progress.state, State::Finished | State::Quit);
            return Ok(if ended { Progress::waiting(progress.steps) } else { progress });
        }
        let Some(mut preview) = self.preview.take() else { return Ok(Progress::waiting(0)) };
        let more = preview.advance();
        self.draw_preview(&preview.program.last_screen().picture());
        self.preview = more.then_some(preview);
        Ok(Progress::running(1))
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        let Some(program) = &mut self.running else { return self.input_in_list(event) };
        match (program.input(event, host)?, event) {
            (Handled::No, Event::Key(Key::Escape, _)) => self.close(host).map(|()| Handled::Yes),
            (handled, _) => Ok(handled),
        }
    }

    fn timing(&self) -> Timing {
        self.running.as_ref().map_or(Timing { watch: Some(25.0), ..Timing::FLAT_OUT }, |program| program.timing())
    }

    fn keys(&self) -> &[KeyHelp] {
        self.running.as_ref().map_or(KEYS, |program| program.keys())
    }

    fn overlay(&self, picture: &mut Picture) {
        self.running.iter().for_each(|program| program.overlay(picture));
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.running.take().map_or(Ok(()), |mut program| program.close(host))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn preview_colours(launcher: &Launcher) -> usize {
        let picture = launcher.screen.picture();
        let below_list: std::collections::HashSet<&u8> = picture.pixels[PREVIEW.top * picture.width..].iter().collect();
        below_list.len()
    }

    #[test]
    fn every_program_has_a_preview() {
        let mut launcher = Launcher::new(Setup::default());
        for number in 0..launcher.entries.len() {
            launcher.pick(number);
            let drawn = (0..PREVIEW_FRAMES).any(|_| {
                launcher.advance(1, &mut Sandbox::default()).unwrap();
                preview_colours(&launcher) > 1
            });
            assert!(drawn, "{}", launcher.entries[number].name);
        }
    }

    #[test]
    fn enter_runs_the_program_and_escape_comes_back() {
        let (mut launcher, mut sandbox) = (Launcher::new(Setup::default()), Sandbox::default());
        sandbox.run(&mut launcher, "Down Enter", Some(3)).unwrap();
        assert_eq!(launcher.screen().mode(), launcher.entries[1].machine);
        sandbox.run(&mut launcher, "Escape", Some(1)).unwrap();
        assert_eq!(launcher.title(), "programs");
    }
}
