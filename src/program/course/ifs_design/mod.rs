//! `ifs-design`: an iterated function system made by dragging triangles, in place of FDesign.

mod design;
mod file;
#[cfg(test)]
mod tests;
mod view;

use std::str::FromStr;

use anyhow::{Error, Result};
use clap::Args;

use self::design::{Design, Shape, centroid};
use self::view::{Attractor, View, axes_for};
use super::plot::{Axes, Frame, Plot};
use super::prompt::{Prompt, Reply};
use crate::fractal::ifs::System;
use crate::fractal::{Complex, polar};
use crate::machine::{Machine, Mode};
use crate::program::{Start, values};
use crate::runtime::{Button, Dice, Event, Files, Handled, Host, Key, KeyHelp, Modifiers};
use crate::runtime::{Position, Program, Progress, Setup, Timing};

const MAX_UNDO: usize = 1000;
/// How near the pointer must be to a corner, as a share of the frame's height.
const REACH: f64 = 0.03;
const HINT: &str = "F1 keys  drag  A add  D delete  U undo  F full  S save  O open";

const KEYS: &[KeyHelp] = &[
    ("drag", "move a corner, or a whole triangle"),
    ("Tab", "select the next triangle; the reference comes last"),
    ("arrows", "move it"),
    ("[ ]", "turn it"),
    (", .", "shrink or enlarge it"),
    ("Shift", "ten times finer moves"),
    ("A, D", "add a triangle, delete it"),
    ("U, Y", "undo, redo"),
    ("L, M", "make its map less or more likely"),
    ("P", "type all probabilities, or have them follow the areas"),
    ("F", "the attractor alone, or in the corner"),
    ("wheel, right drag", "zoom, pan"),
    ("Home", "fit the triangles"),
    ("O, S", "open, save: FILE or FILE ENTRY"),
    ("N", "the file's next entry"),
];

#[derive(Clone, Debug, Args)]
pub struct Options {
    /// An .ifs file to open; S saves into the file of that name in --dir
    #[arg(long)]
    file: Option<String>,
    /// The entry of that file [default: its first of the plane]
    #[arg(long, value_name = "NAME", requires = "file")]
    entry: Option<String>,
    /// Where to show the attractor
    #[arg(long, value_enum, default_value_t = Attractor::Corner)]
    attractor: Attractor,
    /// "determinants", or a weight for each map, such as 8,1,1 [default: as the file has them]
    #[arg(long, value_name = "P,...")]
    probabilities: Option<Probabilities>,
}

#[derive(Clone, Debug)]
enum Probabilities {
    Determinants,
    ByHand(Vec<f64>),
}

impl FromStr for Probabilities {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("determinants") {
            return Ok(Self::Determinants);
        }
        Ok(Self::ByHand(text.split(',').map(values::number_in(0.0..=1e6)).collect::<Result<_>>()?))
    }
}

impl Start for Options {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        Ok(Box::new(Designer::new(self, setup)))
    }
}

/// What a prompt asks for.
#[derive(Clone, Copy)]
enum Question {
    Open,
    Save,
    Probabilities,
}

#[derive(Clone, Copy)]
enum Drag {
    /// The selected triangle or one corner of it. `recorded` once it has moved and can be undone.
    Shape {
        corner: Option<usize>,
        recorded: bool,
    },
    Pan,
}

struct Designer {
    /// Options that wait for the disk.
    pending: Option<Options>,
    design: Design,
    selected: Shape,
    undone: Vec<Design>,
    done: Vec<Design>,
    file: String,
    entry: String,
    /// Whether the entry was read from its file or written to it, and may be replaced without a second thought.
    is_own: bool,
    /// The system as it was last opened or saved, or as it was when the user was warned of losing it.
    kept: System,
    files: Files,
    attractor: Attractor,
    axes: Axes,
    frame: Frame,
    screen: Machine,
    dice: Dice,
    windowed: bool,
    stale: bool,
    pointer: Position,
    drag: Option<Drag>,
    prompt: Option<(Question, Prompt)>,
}

impl Designer {
    fn new(options: Options, setup: &Setup) -> Self {
        let (design, mut screen) = (Design::gasket(), setup.machine(Mode::VGA_12));
        let axes = axes_for(&design);
        Self {
            attractor: options.attractor,
            pending: Some(options),
            kept: design.system.clone(),
            files: setup.files,
            design,
            selected: Shape::Image(0),
            undone: Vec::new(),
            done: Vec::new(),
            file: "design.ifs".into(),
            entry: "design".into(),
            is_own: false,
            axes,
            frame: Plot::begin(&mut screen, axes, None).frame,
            screen,
            dice: setup.dice(),
            windowed: setup.windowed,
            stale: true,
            pointer: Position::default(),
            drag: None,
            prompt: None,
        }
    }

    /// Obeys the options, the first time that there is a disk.
    fn prepare(&mut self, host: &mut dyn Host) -> Result<()> {
        let Some(options) = self.pending.take() else { return Ok(()) };
        options.file.map_or(Ok(()), |file| self.open(&file, options.entry.as_deref(), host))?;
        options.probabilities.map_or(Ok(()), |probabilities| self.weigh(probabilities))?;
        self.done.clear();
        self.draw();
        Ok(())
    }

    fn draw(&mut self) {
        let (design, name, dice) = (&self.design, &self.entry, self.dice.clone());
        let view = View { design, selected: self.selected, name, attractor: self.attractor, axes: self.axes, dice };
        self.frame = view.draw(&mut self.screen, self.windowed.then_some(HINT));
        self.prompt.iter().for_each(|(_, prompt)| prompt.draw(&mut self.screen));
        self.stale = false;
    }

    /// Makes a change that can be undone.
    fn edit<T>(&mut self, change: impl FnOnce(&mut Design) -> T) -> T {
        let mut design = self.design.clone();
        let result = change(&mut design);
        if design != self.design {
            let earlier = self.show(design);
            self.done.drain(..self.done.len().saturating_sub(MAX_UNDO));
            self.done.push(earlier);
            self.undone.clear();
        }
        result
    }

    /// Puts another design in place, and gives back the one that was there.
    fn show(&mut self, design: Design) -> Design {
        if let Shape::Image(number) = &mut self.selected {
            *number = (*number).min(design.system.maps.len() - 1);
        }
        std::mem::replace(&mut self.design, design)
    }

    /// Turns and scales the selected triangle about its middle, and then moves it.
    fn transform(&mut self, factor: Complex, by: Complex) {
        let (shape, triangle) = (self.selected, self.design.triangle(self.selected));
        let middle = centroid(triangle);
        self.edit(|design| design.place(shape, triangle.map(|corner| middle + (corner - middle) * factor + by)));
    }

    fn weigh(&mut self, probabilities: Probabilities) -> Result<()> {
        match probabilities {
            Probabilities::Determinants => self.edit(Design::follow_determinants),
            Probabilities::ByHand(weights) => self.edit(|design| design.set_probabilities(&weights))?,
        }
        Ok(())
    }

    fn answer(&mut self, question: Question, line: &str, host: &mut dyn Host) -> Result<()> {
        // A file's name may hold blanks, so it ends at its extension.
        let (name, entry) = match line.to_ascii_lowercase().find(".ifs") {
            Some(at) => (line[..at + 4].to_owned(), line[at + 4..].trim()),
            None => line
                .split_once(' ')
                .map_or((format!("{line}.ifs"), ""), |(stem, entry)| (format!("{stem}.ifs"), entry.trim())),
        };
        let entry = Some(entry).filter(|entry| !entry.is_empty());
        match question {
            Question::Open => self.open(&name, entry, host),
            Question::Save => self.save(&name, entry.unwrap_or(&self.entry.clone()), host),
            Question::Probabilities => self.weigh(line.parse()?),
        }
    }

    fn key(&mut self, key: Key, modifiers: Modifiers, host: &mut dyn Host) -> Result<Handled> {
        self.drag = None;
        if let Some((question, prompt)) = self.prompt.take() {
            match prompt.key(key) {
                Reply::Typing(prompt) => self.prompt = Some((question, prompt)),
                Reply::Entered(line) => self.answer(question, &line, host)?,
                Reply::Cancelled => {}
            }
            return Ok(Handled::Yes);
        }
        let step = self.frame.axes.y.length() / if modifiers.shift { 500.0 } else { 50.0 };
        let image = if let Shape::Image(number) = self.selected {
            Ok(number)
        } else {
            Err(Error::msg("the reference is no map"))
        };
        match key.folded() {
            Key::Tab => {
                self.selected =
                    self.design.shapes().skip_while(|&shape| shape != self.selected).nth(1).unwrap_or(Shape::Image(0))
            }
            Key::Left => self.transform(Complex::ONE, (-step).into()),
            Key::Right => self.transform(Complex::ONE, step.into()),
            Key::Up => self.transform(Complex::ONE, Complex::I * step),
            Key::Down => self.transform(Complex::ONE, Complex::I * -step),
            Key::Char('[') => self.transform(polar(1.0, 5f64.to_radians()), Complex::ZERO),
            Key::Char(']') => self.transform(polar(1.0, -5f64.to_radians()), Complex::ZERO),
            Key::Char(',') => self.transform((1.0 / 1.05).into(), Complex::ZERO),
            Key::Char('.') => self.transform(1.05.into(), Complex::ZERO),
            Key::Char('A') | Key::Insert => self.selected = self.edit(Design::add)?,
            Key::Char('D') | Key::Delete => image.and_then(|number| self.edit(|design| design.remove(number)))?,
            Key::Char('L') => image.map(|number| self.edit(|design| design.shift_probability(number, -0.05)))?,
            Key::Char('M') => image.map(|number| self.edit(|design| design.shift_probability(number, 0.05)))?,
            Key::Char('U' | 'Z') | Key::Backspace => {
                let present = self.done.pop().map(|earlier| self.show(earlier));
                self.undone.extend(present);
            }
            Key::Char('Y') => {
                let present = self.undone.pop().map(|later| self.show(later));
                self.done.extend(present);
            }
            Key::Char('F') => {
                self.attractor = if self.attractor == Attractor::Full { Attractor::Corner } else { Attractor::Full }
            }
            Key::Home => self.axes = axes_for(&self.design),
            Key::Char('P') => {
                let suggestion = if self.design.by_hand { "determinants" } else { "" };
                self.prompt = Some((Question::Probabilities, Prompt::new("probabilities", suggestion)));
            }
            Key::Char('O') => self.prompt = Some((Question::Open, Prompt::new("open", ""))),
            Key::Char('S') => {
                let suggestion = format!("{} {}", self.file.rsplit(['/', '\\']).next().unwrap_or_default(), self.entry);
                self.prompt = Some((Question::Save, Prompt::new("save", &suggestion)));
            }
            Key::Escape if self.kept != self.design.system => {
                self.kept = self.design.system.clone();
                host.note("the design is not saved: S saves it, and Escape again quits");
            }
            Key::Char('N') => self.open_next(host)?,
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }

    fn look_at(&mut self, axes: Axes) {
        if axes.x.can_be_drawn() && axes.y.can_be_drawn() {
            (self.axes, self.frame.axes) = (axes, axes);
        }
    }

    fn mouse(&mut self, event: &Event) -> Handled {
        let (frame, axes @ Axes { x, y, .. }) = (self.frame, self.frame.axes);
        match *event {
            _ if self.attractor == Attractor::Full => return Handled::No,
            Event::Press(Button::Left, at) => {
                let picked = self.design.pick(
                    frame.under(at),
                    y.length() * REACH.max(2.0 / frame.area.size().1 as f64),
                    self.selected,
                );
                let Some((shape, corner)) = picked else { return Handled::No };
                (self.selected, self.pointer, self.drag) = (shape, at, Some(Drag::Shape { corner, recorded: false }));
            }
            Event::Press(Button::Right, at) => (self.pointer, self.drag) = (at, Some(Drag::Pan)),
            Event::Release(..) => self.drag = None,
            Event::Pointer(to) if let Some(drag) = self.drag => {
                let by = frame.under(to) - frame.under(std::mem::replace(&mut self.pointer, to));
                let Drag::Shape { corner, recorded } = drag else {
                    self.look_at(Axes { x: x.shifted(-by.re), y: y.shifted(-by.im), ..axes });
                    return Handled::Yes;
                };
                if by != Complex::ZERO {
                    let old = self.design.triangle(self.selected);
                    let moved = |place: usize| {
                        if corner.is_none_or(|corner| corner == place) { old[place] + by } else { old[place] }
                    };
                    let (shape, triangle) = (self.selected, std::array::from_fn(moved));
                    // A whole drag is undone at once.
                    if recorded {
                        self.design.place(shape, triangle)
                    } else {
                        self.edit(|design| design.place(shape, triangle))
                    }
                    self.drag = Some(Drag::Shape { corner, recorded: true });
                }
            }
            Event::Wheel(notches, at) => {
                let (factor, about) = (libm::pow(0.8, notches), frame.under(at));
                self.look_at(Axes { x: x.scaled(factor, about.re), y: y.scaled(factor, about.im), ..axes });
            }
            _ => return Handled::No,
        }
        Handled::Yes
    }
}

impl Program for Designer {
    fn title(&self) -> String {
        format!("ifs-design: {}", self.entry)
    }

    fn screen(&self) -> &Machine {
        &self.screen
    }

    /// A step is a picture.
    fn advance(&mut self, _steps: u64, host: &mut dyn Host) -> Result<Progress> {
        self.prepare(host)?;
        let stale = self.stale;
        if stale {
            self.draw();
        }
        Ok(Progress::waiting(stale.into()))
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        self.prepare(host)?;
        let handled = match *event {
            Event::Key(key, modifiers) => self.key(key, modifiers, host),
            _ => Ok(self.mouse(event)),
        };
        // A slip at the keyboard must not cost the design.
        let handled = handled.unwrap_or_else(|error| {
            host.note(&format!("{error:#}"));
            Handled::Yes
        });
        self.stale |= handled == Handled::Yes;
        Ok(handled)
    }

    fn timing(&self) -> Timing {
        Timing::FLAT_OUT
    }

    fn keys(&self) -> &[KeyHelp] {
        KEYS
    }
}
