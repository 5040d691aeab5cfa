//! Plays a .key script, saving its pictures as Fractint would have.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::{Context, Result};

use super::drawing::{Drawing, Stage};
use super::fault::{Fault, Source};
use super::keystrokes::{self, Action};
use super::library::{Changes, Library};
use super::scene::Scene;
use super::settings::Settings;
use crate::format::{Format, Still};
use crate::machine::{Machine, Mode};
use crate::runtime::{Disk, Host, Program, Progress, Setup, State, Timing};

/// Where a script that goes round for ever is stopped without a window.
const ENDLESS_STEPS: u64 = 100;

/// A step is a picture, or a jump.
pub struct Autokey {
    source: Source,
    actions: Vec<(Action, Range<usize>)>,
    next: usize,
    is_endless: bool,
    library: Library,
    changes: Changes,
    settings: Settings,
    /// The place of the last change that has not been drawn yet.
    changed: Option<Range<usize>>,
    drawing: Option<Drawing>,
    warned: HashSet<String>,
    screen: Machine,
    watched: bool,
}

impl Autokey {
    /// `start` is the picture that is on the screen before the first key.
    pub fn new(source: Source, library: Library, start: Scene, changes: Changes, setup: &Setup) -> Result<Self> {
        let actions = keystrokes::parse(&source.text).map_err(|fault| source.error(fault))?;
        let after = |&place: &usize| match actions.get(place)?.0 {
            Action::Quit => None,
            Action::Goto(target) => Some(target),
            _ => Some(place + 1),
        };
        Ok(Self {
            is_endless: std::iter::successors(Some(0), after).nth(actions.len() + 1).is_some(),
            source,
            actions,
            next: 0,
            library,
            changes,
            settings: start.settings,
            changed: Some(0..0),
            drawing: None,
            warned: HashSet::new(),
            screen: setup.machine(Mode::Vga),
            watched: setup.windowed,
        })
    }

    fn obey(&mut self, word: &str) -> Result<()> {
        let was_coloured = self.settings.colours.is_some();
        self.settings.retype(word)?;
        if was_coloured && self.settings.colours.is_none() {
            self.screen.set_palette(&Machine::new(self.screen.mode()).palette());
        }
        Ok(())
    }

    fn begin_drawing(&mut self, place: Range<usize>, host: &mut dyn Host) -> Result<()> {
        let scene = self.library.scene(&self.source.name, self.settings.clone(), &self.changes);
        let scene = scene.map_err(|error| self.source.error(Fault::new(format!("{error:#}"), place)))?;
        for warning in scene.warnings.iter().filter(|&warning| self.warned.insert(warning.clone())) {
            host.note(warning);
        }
        self.drawing = Some(Drawing::begin(&scene, &mut self.screen, self.watched));
        Ok(())
    }

    /// As in Fractint, a name that is taken is passed over unless `overwrite=yes`.
    fn save(&mut self, disk: &mut dyn Disk) -> Result<()> {
        let given = self.settings.save_name.rsplit(['/', '\\', ':']).next().unwrap_or_default();
        let mut stem = given.rsplit_once('.').map_or(given, |(stem, _)| stem).to_owned();
        let taken: HashSet<String> = disk.names().iter().map(|name| name.to_lowercase()).collect();
        while !self.settings.overwrite && taken.contains(&format!("{stem}.gif").to_lowercase()) {
            stem = counted_up(&stem);
        }
        disk.write(&format!("{stem}.gif"), &Still::of(&self.screen).to_bytes(Format::Gif)?)?;
        self.settings.save_name = counted_up(&stem);
        Ok(())
    }
}

/// The name after this one: its trailing number plus 1, in at least as many digits.
fn counted_up(stem: &str) -> String {
    let digits = stem.bytes().rev().take(9).take_while(u8::is_ascii_digit).count();
    let (word, number) = stem.split_at(stem.len() - digits);
    format!("{word}{:0digits$}", number.parse::<u32>().unwrap_or(0) + 1)
}

impl Program for Autokey {
    fn title(&self) -> String {
        self.source.name.clone()
    }

    fn screen(&self) -> &Machine {
        &self.screen
    }

    fn advance(&mut self, _steps: u64, host: &mut dyn Host) -> Result<Progress> {
        if let Some(drawing) = &mut self.drawing {
            let complete = drawing.advance(&mut self.screen) == Stage::Complete;
            self.drawing.take_if(|_| complete);
            return Ok(Progress::running(complete.into()));
        }
        let (action, place) = self.actions.get(self.next).cloned().unwrap_or((Action::Quit, 0..0));
        // Changes that follow one another are drawn once, so that a film has only the pictures that were meant.
        if !matches!(action, Action::Word(_) | Action::Parameters(_))
            && let Some(place) = self.changed.take()
        {
            self.begin_drawing(place, host)?;
            return Ok(Progress::running(0));
        }
        self.next += 1;
        match action {
            Action::Word(word) => {
                self.obey(&word)?;
                self.changed = Some(place);
            }
            Action::Parameters(fields) => {
                fields.into_iter().for_each(|(field, value)| self.settings.set_parameter(field, value));
                self.changed = Some(place);
            }
            Action::Save => {
                let saved = self.save(host.disk());
                saved.with_context(|| format!("{}:{}", self.source.name, self.source.line_of(place.start)))?;
            }
            Action::Message(text) => host.note(&text),
            Action::Wait(time) => return Ok(Progress { steps: 0, state: State::Asleep(time) }),
            Action::Goto(target) => {
                let goes_back = target < std::mem::replace(&mut self.next, target);
                return Ok(Progress::running(goes_back.into()));
            }
            Action::Quit => {
                self.next = self.actions.len();
                return Ok(Progress::finished(0));
            }
        }
        Ok(Progress::running(0))
    }

    fn timing(&self) -> Timing {
        Timing { watch: Some(10.0), default_steps: self.is_endless.then_some(ENDLESS_STEPS), ..Timing::FLAT_OUT }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fractint::library::tests::library;
    use crate::runtime::Sandbox;

    fn play(script: &str, sandbox: &mut Sandbox) -> Result<()> {
        let (mut library, changes) = (library("p { maxiter=5 }", &[]), Changes::default());
        let (start, setup) =
            (library.open(None, &changes)?, Setup { mode: "svga:16x12".parse().ok(), ..Setup::default() });
        sandbox.run(&mut Autokey::new(Source::new("a.key", script.into()), library, start, changes, &setup)?, "", None)
    }

    #[test]
    fn names_count_up_and_spare_existing_files() {
        let mut sandbox = Sandbox::default();
        sandbox.disk.write("FRACT002.GIF", b"old").unwrap();
        play(r#""ss" "gsavename=c:\film\j9.gif" ENTER "ss""#, &mut sandbox).unwrap();
        assert_eq!(sandbox.disk.names(), ["fract001.gif", "FRACT002.GIF", "fract003.gif", "j10.gif", "j9.gif"]);
    }

    #[test]
    fn a_script_that_loops_is_stopped() {
        let mut sandbox = Sandbox::default();
        play("again: MESSAGE 1 round\nGOTO again", &mut sandbox).unwrap();
        assert_eq!(sandbox.notes.len() as u64, ENDLESS_STEPS - 1);
    }

    #[test]
    fn a_missing_formula_is_placed_in_the_script() {
        let error =
            play("\"gformulaname=x\" ENTER\n\"gtype=formula\" ENTER \"s\"", &mut Sandbox::default()).unwrap_err();
        assert!(error.to_string().starts_with("a.key:2:17:"), "{error}");
    }
}
