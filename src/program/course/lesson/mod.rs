//! The teaching programs that are one plot each, and what they all do alike.
//!
//! A [`Lesson`] is its options and a way to draw them. [`Classroom`] makes a program of it: the picture builds up step
//! by step, the view zooms and pans, and any option can be typed again while it runs.

pub mod bifurcation;
pub mod cobweb;
pub mod curves;
pub mod graph;
pub mod lorenz;
mod map;
pub mod orbit;
pub mod taylor;
#[cfg(test)]
mod tests;

use std::ops::Range;

use anyhow::{Context, Result, anyhow, ensure};
use clap::{Args, Command, FromArgMatches};

use super::plot::{Axes, Frame, Pen, Plot, Span, box_between, place_of, rounded};
use super::prompt::{Prompt, Reply};
use crate::fractal::Complex;
use crate::machine::{Machine, Mode};
use crate::program::Start;
use crate::runtime::{Button, Event, Handled, Host, Key, KeyHelp, Position, Program, Progress, Setup, Timing};

/// The keys of every lesson.
const COMMON_KEYS: [KeyHelp; 7] = [
    ("Enter", "type any option, as NAME=VALUE"),
    ("Space", "draw it again step by step"),
    ("wheel, PgUp, PgDn", "zoom"),
    ("right drag", "pan"),
    ("A", "fit the vertical axis"),
    ("Home", "fit both axes"),
    ("Shift", "ten times finer changes"),
];

pub trait Lesson: Args + Clone + 'static {
    const KEYS: &[KeyHelp];
    /// The main keys in a few words each, two spaces apart.
    const HINT: &str;
    /// Steps a second when it is watched.
    const PACE: f64;
    /// Whether a step only adds to the picture, so that the earlier ones need not be drawn again.
    const ONLY_ADDS: bool = false;

    /// The axes that suit it, given the horizontal span if the user chose one.
    fn axes(&self, x: Option<Span>) -> Axes;

    /// The steps of the whole picture.
    fn length(&self) -> u64;

    /// Draws the picture after `steps.end` steps. `steps.start` is 0 unless [`Self::ONLY_ADDS`].
    fn draw(&self, plot: &mut Plot, steps: Range<u64>);

    /// What to show above the plot, the most important first.
    fn values(&self, frame: &Frame, steps: u64, pointer: Option<Complex>) -> Vec<String>;

    /// Takes a key, with letters in capitals. `unit` is 1, or a tenth while Shift is down.
    fn key(&mut self, key: Key, unit: f64) -> Handled;

    /// Takes the left button, pressed or dragged to a point. If it does not, the button draws a box to zoom into.
    fn drag(&mut self, _frame: &Frame, _from: Complex, _to: Complex) -> Handled {
        Handled::No
    }

    /// Refuses options that cannot be drawn, and may warn of others.
    fn check(&self) -> Result<Option<String>> {
        Ok(None)
    }
}

#[derive(Clone, Debug, Args)]
pub struct Options<L: Lesson> {
    #[command(flatten)]
    lesson: L,
    /// The span of the horizontal axis [default: to fit]
    #[arg(long, value_name = "MIN,MAX", allow_hyphen_values = true)]
    x: Option<Span>,
    /// The span of the vertical axis [default: to fit]
    #[arg(long, value_name = "MIN,MAX", allow_hyphen_values = true)]
    y: Option<Span>,
}

impl<L: Lesson> Options<L> {
    fn axes(&self) -> Axes {
        let own = self.lesson.axes(self.x);
        Axes { x: self.x.unwrap_or(own.x), y: self.y.unwrap_or(own.y), ..own }
    }

    /// Obeys `NAME=VALUE` as the command line would `--NAME=VALUE`.
    fn set(&mut self, setting: &str) -> Result<()> {
        let (name, value) = setting.trim_start_matches('-').split_once(['=', ' ']).unwrap_or((setting, ""));
        let command = Self::augment_args_for_update(Command::new("")).mut_args(|option| option.default_value(None));
        let names: Vec<&str> = command.get_arguments().filter_map(|option| option.get_long()).collect();
        ensure!(names.contains(&name), "type NAME=VALUE; the names are {}", names.join(", "));
        let matches = command.try_get_matches_from(["", &format!("--{name}={}", value.trim_start_matches([' ', '=']))]);
        let first_line = |error: clap::Error| {
            anyhow!("{}", error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "))
        };
        self.update_from_arg_matches(&matches.map_err(first_line)?).map_err(first_line)
    }

    fn show(&mut self, x: Span, y: Span) -> Result<()> {
        ensure!(x.can_be_drawn() && y.can_be_drawn(), "double precision goes no further");
        (self.x, self.y) = (Some(x), Some(y));
        Ok(())
    }
}

impl<L: Lesson> Start for Options<L> {
    fn start(self, name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        Ok(Box::new(Classroom::new(self, name, setup)?))
    }
}

/// A lesson as a running program.
struct Classroom<L: Lesson> {
    name: String,
    options: Options<L>,
    keys: Vec<KeyHelp>,
    hint: Option<String>,
    screen: Machine,
    /// The screen with a prompt or a zoom box on it, while there is one.
    marked: Option<Machine>,
    frame: Frame,
    /// The steps that should be on the screen, and those that are; `None` after a change.
    steps: u64,
    drawn: Option<u64>,
    warning: Option<String>,
    pointer: Option<Position>,
    drag: Option<Drag>,
    prompt: Option<Prompt>,
}

#[derive(Clone, Copy)]
enum Drag {
    /// The lesson's own.
    Lesson,
    Box(Position),
    Pan,
}

impl<L: Lesson> Classroom<L> {
    fn new(options: Options<L>, name: &str, setup: &Setup) -> Result<Self> {
        let warning = options.lesson.check().with_context(|| name.to_owned())?;
        let mut screen = setup.machine(Mode::VGA_12);
        let frame = Plot::begin(&mut screen, options.axes(), None).frame;
        let mut classroom = Self {
            name: name.to_owned(),
            options,
            keys: [L::KEYS, &COMMON_KEYS].concat(),
            hint: setup.windowed.then(|| format!("F1 keys  {}  Enter type", L::HINT)),
            screen,
            marked: None,
            frame,
            steps: 0,
            drawn: None,
            warning,
            pointer: None,
            drag: None,
            prompt: None,
        };
        classroom.draw();
        Ok(classroom)
    }

    fn draw(&mut self) {
        let lesson = &self.options.lesson;
        let (mut plot, steps) = match self.drawn {
            Some(drawn) if drawn == self.steps => (Plot::within(&mut self.screen, self.frame), None),
            Some(drawn) if L::ONLY_ADDS => (Plot::within(&mut self.screen, self.frame), Some(drawn..self.steps)),
            _ => (Plot::begin(&mut self.screen, self.options.axes(), self.hint.as_deref()), Some(0..self.steps)),
        };
        steps.into_iter().for_each(|steps| lesson.draw(&mut plot, steps));
        let frame = plot.frame;
        let pointer = self.pointer.map(|pointer| frame.under(pointer)).filter(|&point| frame.contains(point));
        plot.values(lesson.values(&frame, self.steps, pointer));
        (self.frame, self.drawn, self.marked) = (frame, Some(self.steps), None);

        if let (Some(Drag::Box(corner)), Some(pointer)) = (self.drag, self.pointer) {
            let screen = self.marked.insert(self.screen.clone());
            Pen::solid(screen.ink()).join(screen, frame.area, box_between(place_of(corner), place_of(pointer)));
        } else if let Some(prompt) = &self.prompt {
            prompt.draw(self.marked.insert(self.screen.clone()));
        }
    }

    /// Makes a change and shows its whole picture at once, or else says why it cannot be made.
    fn change(&mut self, host: &mut dyn Host, edit: impl FnOnce(&mut Options<L>) -> Result<Handled>) -> Handled {
        let mut options = self.options.clone();
        match edit(&mut options).and_then(|handled| Ok((handled, options.lesson.check()?))) {
            Ok((Handled::No, _)) => return Handled::No,
            Ok((Handled::Yes, warning)) => {
                self.warning = warning.filter(|new| self.options.lesson.check().ok().flatten().as_ref() != Some(new));
                (self.steps, self.drawn, self.options) = (options.lesson.length(), None, options);
                // The next event may come before the next drawing, and must find the axes as they now are.
                self.frame = Frame::new(self.frame.area, self.options.axes(), &self.screen);
            }
            Err(error) => host.note(&format!("{error:#}")),
        }
        Handled::Yes
    }

    fn show(&mut self, host: &mut dyn Host, x: Span, y: Span) -> Handled {
        self.change(host, |options| options.show(x, y).map(|()| Handled::Yes))
    }

    fn zoom(&mut self, host: &mut dyn Host, factor: f64, about: Complex) -> Handled {
        let Axes { x, y, .. } = self.frame.axes;
        self.show(host, x.scaled(1.0 / factor, about.re), y.scaled(1.0 / factor, about.im))
    }

    fn key(&mut self, key: Key, unit: f64, host: &mut dyn Host) -> Handled {
        let Axes { x, y, .. } = self.frame.axes;
        match (self.prompt.take().map(|prompt| prompt.key(key)), key.folded()) {
            (Some(Reply::Typing(prompt)), _) => self.prompt = Some(prompt),
            (Some(Reply::Cancelled), _) => {}
            (Some(Reply::Entered(line)), _) => {
                return self.change(host, |options| options.set(&line).map(|()| Handled::Yes));
            }
            (None, Key::Enter) => self.prompt = Some(Prompt::new("option", "")),
            (None, Key::Char(' ')) => (self.steps, self.drawn) = (0, None),
            (None, Key::PageUp) => return self.zoom(host, 2.0, Complex::new(x.at(0.5), y.at(0.5))),
            (None, Key::PageDown) => return self.zoom(host, 0.5, Complex::new(x.at(0.5), y.at(0.5))),
            (None, fit @ (Key::Home | Key::Char('A'))) => {
                return self.change(host, |options| {
                    (options.x, options.y) = (options.x.filter(|_| fit != Key::Home), None);
                    Ok(Handled::Yes)
                });
            }
            (None, key) => return self.change(host, |options| Ok(options.lesson.key(key, unit))),
        }
        Handled::Yes
    }

    fn drag_lesson(&mut self, host: &mut dyn Host, from: Position, to: Position) -> Handled {
        let frame = self.frame;
        self.change(host, |options| Ok(options.lesson.drag(&frame, frame.under(from), frame.under(to))))
    }
}

impl<L: Lesson> Program for Classroom<L> {
    fn title(&self) -> String {
        self.name.clone()
    }

    fn screen(&self) -> &Machine {
        self.marked.as_ref().unwrap_or(&self.screen)
    }

    fn advance(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        self.warning.take().inspect(|warning| host.note(warning));
        let left = self.options.lesson.length() - self.steps;
        self.steps += steps.min(left);
        self.draw();
        Ok(if steps < left { Progress::running(steps) } else { Progress::waiting(left) })
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        let (frame, Axes { x, y, .. }) = (self.frame, self.frame.axes);
        match *event {
            Event::Key(key, modifiers) if !modifiers.ctrl => {
                return Ok(self.key(key, if modifiers.shift { 0.1 } else { 1.0 }, host));
            }
            Event::Wheel(notches, at) => return Ok(self.zoom(host, libm::pow(1.25, notches), frame.under(at))),
            Event::Press(Button::Right, _) => self.drag = Some(Drag::Pan),
            Event::Press(Button::Left, at) if frame.contains(frame.under(at)) => {
                self.drag =
                    Some(if self.drag_lesson(host, at, at) == Handled::Yes { Drag::Lesson } else { Drag::Box(at) });
            }
            Event::Pointer(to) => match (self.drag, self.pointer.replace(to)) {
                (Some(Drag::Lesson), Some(from)) => return Ok(self.drag_lesson(host, from, to)),
                (Some(Drag::Pan), Some(from)) => {
                    let by = frame.under(from) - frame.under(to);
                    return Ok(self.show(host, x.shifted(by.re), y.shifted(by.im)));
                }
                _ => {}
            },
            Event::Release(_, at) => {
                if let Some(Drag::Box(corner)) = self.drag.take()
                    && (at.x - corner.x).abs().min((at.y - corner.y).abs()) > 2.0
                {
                    let (a, b) = (frame.under(corner), frame.under(at));
                    let between = |a: f64, b: f64| Span::new(a.min(b), a.max(b));
                    return Ok(self.show(host, between(a.re, b.re), between(a.im, b.im)));
                }
            }
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }

    fn timing(&self) -> Timing {
        // Only the building up is paced: a finished picture follows the user at once.
        Timing { watch: (self.steps < self.options.lesson.length()).then_some(L::PACE), ..Timing::FLAT_OUT }
    }

    fn keys(&self) -> &[KeyHelp] {
        &self.keys
    }
}

/// A value after a key has changed it, without the dust that adding tenths leaves.
fn nudged(value: f64, by: f64) -> f64 {
    ((value + by) * 1e12).round() / 1e12
}

/// Which way a pair of keys counts: -1, 1, or `None` for another key.
fn direction(key: Key, down: Key, up: Key) -> Option<i32> {
    [(down, -1), (up, 1)].into_iter().find(|(known, _)| *known == key).map(|(_, sign)| sign)
}

/// A parameter as it is shown.
fn shown(value: f64) -> String {
    rounded(value, 7)
}

/// The point under the pointer, as precisely as the screen can tell it.
fn pointed(frame: &Frame, point: Complex) -> String {
    format!("({}, {})", frame.axes.x.format(point.re), frame.axes.y.format(point.im))
}

/// A point taken from the mouse, without digits that the screen cannot tell.
fn snapped(frame: &Frame, point: Complex) -> Complex {
    let snap = |span: Span, value: f64| span.format(value).parse().unwrap_or(value);
    Complex::new(snap(frame.axes.x, point.re), snap(frame.axes.y, point.im))
}
