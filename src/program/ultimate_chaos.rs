//! `ultimate-chaos`: Pruitt's menu, prompts and console keys around the chaos game.
//!
//! The article gives the menu, the order of the questions and the keys. Their wording here is a reconstruction.

use anyhow::{Context, Result};
use clap::Args;

use super::chaos::{self, Chaos};
use super::{Start, page, values};
use crate::format::{Format, Hints, Still};
use crate::machine::atari::Graphics;
use crate::machine::{Machine, Mode};
use crate::runtime::{Dice, Event, Handled, Host, Key, KeyHelp, Program, Progress, Setup, Timing};

const OPTION: Key = Key::Function(2);
const SELECT: Key = Key::Function(3);
const START: Key = Key::Function(4);

const LONGEST_NAME: usize = 8;
const LONGEST_ANSWER: usize = 20;

const KEYS: &[KeyHelp] = &[
    ("1 2", "create chaos; load a picture"),
    ("F3 (SELECT)", "save NAME.PIC"),
    ("F2 (OPTION)", "print to NAME.PRN"),
    ("F4 (START) with F2", "back to the menu"),
];

#[derive(Args)]
pub struct Options {}

impl Start for Options {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        Ok(Box::new(UltimateChaos::new(setup)))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Question {
    Name,
    Sides,
    Scale { sides: f64 },
    NameToLoad,
}

impl Question {
    fn prompt(self) -> &'static str {
        match self {
            Self::Name => "NAME OF PICTURE? ",
            Self::Sides => "NUMBER OF SIDES (1-10)? ",
            Self::Scale { .. } => "SCALE FACTOR? ",
            Self::NameToLoad => "PICTURE TO LOAD? ",
        }
    }
}

enum Stage {
    Menu,
    Asking(Question),
    Drawing(Box<Chaos>),
    Showing(Machine),
}

struct UltimateChaos {
    setup: Setup,
    stage: Stage,
    /// The screen of the menu and the questions, what it says, and the answer so far.
    text_screen: Machine,
    lines: Vec<String>,
    answer: String,
    name: String,
    dice: Dice,
    /// START was the last key. It need not still be down, so that `--keys "F4 F2"` works.
    start_pressed: bool,
}

impl UltimateChaos {
    fn new(setup: &Setup) -> Self {
        let mut text_screen = setup.machine(Mode::ATARI);
        if matches!(text_screen.mode(), Mode::Atari(_)) && text_screen.text_size().0 < 40 {
            text_screen = setup.machine_in(Mode::Atari(Graphics::from_low_bits(0)));
        }
        let (lines, answer, name) = Default::default();
        let (setup, dice) = (setup.clone(), setup.dice());
        let mut program =
            Self { setup, stage: Stage::Menu, text_screen, lines, answer, name, dice, start_pressed: false };
        program.show_menu();
        program
    }

    fn show_menu(&mut self) {
        self.stage = Stage::Menu;
        let menu = [
            "",
            "  ULTIMATE CHAOS",
            "",
            "  1 CREATE CHAOS",
            "  2 LOAD PICTURE",
            "",
            "  F3 SELECT SAVES, F2 OPTION PRINTS",
        ];
        self.lines = menu.into_iter().chain(["  F4 START WITH F2 RETURNS HERE", ""]).map(str::to_owned).collect();
        page::show(&mut self.text_screen, &self.lines);
    }

    fn ask(&mut self, question: Question) {
        self.stage = Stage::Asking(question);
        let asking = format!("{}{}_", question.prompt(), self.answer);
        page::show(&mut self.text_screen, &[&self.lines[..], &[asking]].concat());
    }

    fn type_answer(&mut self, question: Question, key: Key, host: &mut dyn Host) -> Handled {
        match key.folded() {
            Key::Char(typed @ ' '..='~') if self.answer.len() < LONGEST_ANSWER => self.answer.push(typed),
            Key::Char(_) => {}
            Key::Backspace => drop(self.answer.pop()),
            Key::Enter => {
                let answer = std::mem::take(&mut self.answer);
                self.lines.push(format!("{}{answer}", question.prompt()));
                if let Err(complaint) = self.take_answer(question, answer.trim(), host) {
                    self.lines.push(format!("{complaint:#}").to_uppercase());
                    self.ask(question);
                }
                return Handled::Yes;
            }
            _ => return Handled::No,
        }
        self.ask(question);
        Handled::Yes
    }

    /// Goes on to the next stage, or says what is wrong with the answer.
    fn take_answer(&mut self, question: Question, answer: &str, host: &mut dyn Host) -> Result<()> {
        match question {
            Question::Name => {
                self.name = picture_name(answer)?;
                self.ask(Question::Sides);
            }
            Question::Sides => {
                let sides = values::number_in(chaos::SIDES)(answer).ok().context("give a number from 1 to 10")?;
                self.ask(Question::Scale { sides });
            }
            Question::Scale { sides } => {
                let scale = values::number(answer).ok().context("give a number, such as 0.5")?;
                let screen = chaos::blank_screen(&self.setup);
                let game = chaos::game_on(chaos::usual_polygon(&screen, sides), scale);
                self.stage = Stage::Drawing(Box::new(Chaos::new(screen, game, Dice::new(self.dice.bits()))));
            }
            Question::NameToLoad => {
                self.name = picture_name(answer)?;
                self.stage = Stage::Showing(self.load(host)?);
            }
        }
        Ok(())
    }

    fn load(&self, host: &mut dyn Host) -> Result<Machine> {
        let name = format!("{}.PIC", self.name);
        let bytes = host.disk().read(&name)?;
        let hints =
            Hints { name, mode: Some(self.setup.mode.unwrap_or(Mode::ATARI)), tv: self.setup.tv, ..Hints::default() };
        let still = Still::read(&bytes, &hints)?;
        Ok(still.machine().cloned().unwrap_or_else(|| Machine::showing(still.picture())))
    }

    fn write(&self, extension: &str, format: Format, host: &mut dyn Host) -> Result<()> {
        let name = format!("{}.{extension}", self.name);
        host.disk().write(&name, &Still::of(self.screen()).to_bytes(format)?)?;
        host.note(&format!("Wrote {name}."));
        Ok(())
    }

    /// On another machine the picture is in that machine's format, which its content shows.
    fn save(&self, host: &mut dyn Host) -> Result<()> {
        let own = Format::own(self.screen().mode());
        self.write("PIC", if own == Format::Planes { Format::Raw } else { own }, host)
    }
}

/// A name that Atari DOS takes.
fn picture_name(answer: &str) -> Result<String> {
    let name = answer.strip_suffix(".PIC").unwrap_or(answer);
    let well_formed =
        name.starts_with(|first: char| first.is_ascii_alphabetic()) && name.chars().all(|c| c.is_ascii_alphanumeric());
    anyhow::ensure!(well_formed && name.len() <= LONGEST_NAME, "up to {LONGEST_NAME} letters or digits, letter first");
    Ok(name.to_owned())
}

impl Program for UltimateChaos {
    fn title(&self) -> String {
        match &self.stage {
            Stage::Menu | Stage::Asking(_) => "Ultimate Chaos".to_owned(),
            Stage::Drawing(_) | Stage::Showing(_) => format!("Ultimate Chaos: {}", self.name),
        }
    }

    fn screen(&self) -> &Machine {
        match &self.stage {
            Stage::Menu | Stage::Asking(_) => &self.text_screen,
            Stage::Drawing(game) => game.screen(),
            Stage::Showing(picture) => picture,
        }
    }

    fn advance(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        if let Stage::Drawing(game) = &mut self.stage { game.advance(steps, host) } else { Ok(Progress::waiting(0)) }
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        let Event::Key(key, _) = *event else { return Ok(Handled::No) };
        let with_start = std::mem::replace(&mut self.start_pressed, key == START);
        match (&self.stage, key) {
            (_, START) => {}
            (_, OPTION) if with_start => {
                self.answer.clear();
                self.show_menu();
            }
            (Stage::Menu, Key::Char('1')) => self.ask(Question::Name),
            (Stage::Menu, Key::Char('2')) => self.ask(Question::NameToLoad),
            (&Stage::Asking(question), _) => return Ok(self.type_answer(question, key, host)),
            (Stage::Drawing(_) | Stage::Showing(_), SELECT) => self.save(host)?,
            (Stage::Drawing(_) | Stage::Showing(_), OPTION) => self.write("PRN", Format::Epson, host)?,
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }

    fn timing(&self) -> Timing {
        if let Stage::Drawing(game) = &self.stage { game.timing() } else { Timing::FLAT_OUT }
    }

    fn keys(&self) -> &[KeyHelp] {
        KEYS
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::MODES;
    use crate::runtime::{Disk, Sandbox};

    const PENTAGON: &str = "1 type:star Enter 5 Enter .4 Enter wait:3000";

    fn run(mode: Mode, sandbox: &mut Sandbox, keys: &str) -> UltimateChaos {
        let mut program = UltimateChaos::new(&Setup { mode: Some(mode), ..Setup::default() });
        sandbox.run(&mut program, keys, Some(3005)).unwrap();
        program
    }

    #[test]
    fn select_saves_what_load_picture_reads_back_on_every_machine() {
        for entry in MODES {
            let sandbox = &mut Sandbox::default();
            let mut drawn = run(entry.mode, sandbox, PENTAGON);
            drawn.input(&Event::Key(SELECT, Default::default()), sandbox).unwrap();
            let loaded = run(entry.mode, sandbox, "2 type:STAR Enter");
            assert!(matches!(loaded.stage, Stage::Showing(_)), "{}: {:?}", entry.name, loaded.lines);
            assert!(entry.mode.is_text() || loaded.picture().pixels == drawn.picture().pixels, "{}", entry.name);
        }
    }

    #[test]
    fn option_prints_but_with_start_it_returns_to_the_menu() {
        let sandbox = &mut Sandbox::default();
        for keys in ["START+OPTION", "F4 F2"] {
            let program = run(Mode::ATARI, sandbox, &format!("{PENTAGON} {keys}"));
            assert!(program.screen() == run(Mode::ATARI, sandbox, "").screen() && sandbox.disk.names().is_empty());
        }
        run(Mode::ATARI, sandbox, &format!("{PENTAGON} F2"));
        assert_eq!(sandbox.disk.read("STAR.PRN").unwrap().len(), 7925);
    }

    #[test]
    fn bad_answers_are_asked_again() {
        for (keys, question) in [
            ("1 Enter", Question::Name),
            ("1 type:NINECHARS Enter", Question::Name),
            ("1 type:../A Enter", Question::Name),
            ("1 A Enter 11 Enter", Question::Sides),
            ("1 A Enter 2 x Backspace .5 Enter x Enter", Question::Scale { sides: 2.5 }),
            ("2 type:MISSING Enter", Question::NameToLoad),
        ] {
            let program = run(Mode::ATARI, &mut Sandbox::default(), keys);
            assert!(matches!(program.stage, Stage::Asking(asked) if asked == question), "{keys}");
        }
    }
}
