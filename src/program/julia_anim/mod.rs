//! `julia-anim`: Skovgaard's !JuliaAnim 1.52, rebuilt from its help text, with the wishes that he lists there.
//!
//! The program itself is lost. Its keys, view, arithmetic and speeds are in the help; its colours, text, paths and
//! the order of the presets are reconstructed.

pub mod path;
mod stage;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use path::Animation;
use stage::Stage;

use super::{Start, page, values};
use crate::fractal::Complex;
use crate::fractal::inverse::Fixed;
use crate::machine::{Machine, Mode};
use crate::picture::Picture;
use crate::runtime::{
    Dice, Event, Handled, Host, Key, KeyHelp, Modifiers, Pace, Program, Progress, Setup, State, Timing,
};

/// Beyond this in either part of c, the fixed-point arithmetic overflows.
const LIMIT: f64 = 3.5;
const HOME: Complex = Complex::new(-0.08, 0.66);
/// The twelve constants of The Beauty of Fractals, anticlockwise round the Mandelbrot set.
const PRESETS: [(f64, f64); 12] = [
    (0.31, 0.04),
    (-0.11, 0.6557),
    (-0.12, 0.74),
    (0.0, 1.0),
    (-0.194, 0.6557),
    (-0.74543, 0.11301),
    (-1.25, 0.0),
    (-0.481762, -0.531657),
    (-0.39054, -0.58679),
    (-0.15652, -1.03225),
    (0.11031, -0.67037),
    (0.27334, 0.00742),
];
/// How long a frame lasts by the centisecond timer: 25, 16.7, 12.5 and 10 a second.
const FRAME_CENTISECONDS: [u32; 4] = [4, 6, 8, 10];
const CTRL_CENTISECONDS: u32 = 20;
const PERIOD_POINTS_A_SECOND: u32 = 10_000;
/// After c moves, this many points are not yet on the new set.
const SETTLING_STEPS: usize = 30;

const KEYS: &[KeyHelp] = &[
    ("A", "c follows the cardioid"),
    ("R", "c moves at random"),
    ("M", "mouse or cursor keys"),
    ("Cursors", "c by .01 (Shift .05, Ctrl .001)"),
    ("F1-F12", "preset constants"),
    ("Home", "c = -0.08+0.66i"),
    ("J", "Julia set"),
    ("O", "orbit of c"),
    ("V", "mirror the orbit"),
    ("I", "Mandelbrot set"),
    ("P", "pointer"),
    ("T", "text"),
    ("# or 3", "frame rate (Shift: back)"),
    ("End", "(Copy) redraw"),
    ("D", "a still in full detail"),
    ("K", "record a path for c"),
    ("L", "play the path"),
    ("H", "help"),
    ("Esc", "quit"),
];

#[derive(Args)]
pub struct Options {
    /// The constant; each part is at most 3.5
    #[arg(long, value_name = "RE,IM", default_value = "-0.08,0.66", allow_hyphen_values = true, value_parser = constant)]
    c: Complex,

    /// Draw the set in full detail, by modified inverse iteration
    #[arg(long)]
    detail: bool,

    /// Move c along a path: a text file with RE,IM for each frame
    #[arg(long, value_name = "FILE")]
    path: Option<PathBuf>,

    /// Points a second [default: 1000000, or the original's 10000 with --pace period]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(100..=100_000_000))]
    points: Option<u32>,
}

fn constant(text: &str) -> Result<Complex> {
    let c = values::complex(text)?;
    ensure!(c == limited(c), "each part must be from -{LIMIT} to {LIMIT}");
    Ok(c)
}

fn limited(c: Complex) -> Complex {
    Complex::new(c.re.clamp(-LIMIT, LIMIT), c.im.clamp(-LIMIT, LIMIT))
}

impl Start for Options {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        Ok(Box::new(JuliaAnim::new(self, setup)?))
    }
}

/// What is switched on.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Shown {
    julia: bool,
    orbit: bool,
    mirror: bool,
    mandelbrot: bool,
    text: bool,
    detail: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Control {
    Mouse,
    Keyboard,
}

/// A step is a frame.
struct JuliaAnim {
    stage: Stage,
    c: Complex,
    z: Fixed,
    dice: Dice,
    shown: Shown,
    /// The c and the switches of what is on the screen. While they stay the same, points accumulate.
    drawn: Option<(Complex, Shown)>,
    pointer: bool,
    control: Control,
    animation: Animation,
    path: Vec<Complex>,
    recording: Option<Vec<Complex>>,
    /// Which of `FRAME_CENTISECONDS`.
    frame_rate: usize,
    ctrl_held: bool,
    points_a_second: u32,
    /// Which page of the help is up.
    help_page: Option<usize>,
    quit: bool,
}

impl JuliaAnim {
    fn new(options: Options, setup: &Setup) -> Result<Self> {
        let read = |file: &PathBuf| path::read(&setup.files.read(file)?).with_context(|| file.display().to_string());
        let path = options.path.as_ref().map(read).transpose()?.unwrap_or_default();
        let usual_points = PERIOD_POINTS_A_SECOND * if setup.pace == Pace::Period { 1 } else { 100 };
        Ok(Self {
            stage: Stage::new(setup.machine(Mode::ARCHIMEDES)),
            c: options.c,
            z: Fixed::default(),
            dice: setup.dice(),
            shown: Shown {
                julia: true,
                orbit: false,
                mirror: false,
                mandelbrot: false,
                text: true,
                detail: options.detail,
            },
            drawn: None,
            pointer: true,
            control: Control::Mouse,
            animation: if path.is_empty() { Animation::Still } else { Animation::Path(0) },
            path,
            recording: None,
            frame_rate: 0,
            ctrl_held: false,
            points_a_second: options.points.unwrap_or(usual_points),
            help_page: None,
            quit: false,
        })
    }

    fn centiseconds(&self) -> u32 {
        if self.ctrl_held { CTRL_CENTISECONDS } else { FRAME_CENTISECONDS[self.frame_rate] }
    }

    fn draw_frame(&mut self) {
        self.c = limited(self.animation.advance(self.c, &self.path, &mut self.dice));
        if let Some(recording) = self.recording.as_mut().filter(|recording| recording.len() < path::MOST_FRAMES) {
            recording.push(self.c);
        }
        let Shown { julia, orbit, mirror, mandelbrot, text, detail } = self.shown;
        let c = Fixed::from(self.c);
        if self.drawn.replace((self.c, self.shown)) != self.drawn {
            self.stage.screen.clear();
            if mandelbrot {
                self.stage.draw_mandelbrot_outline();
            }
            if julia && detail {
                self.stage.draw_in_full(self.c);
            }
            (0..SETTLING_STEPS).for_each(|_| self.iterate(c));
        }
        if julia && !detail {
            for _ in 0..self.points_a_second / 100 * self.centiseconds() {
                self.iterate(c);
                self.stage.plot_pair(self.z);
            }
        }
        if orbit {
            self.stage.draw_orbit(self.c, mirror);
        }
        if text {
            self.stage.draw_text(&self.status(), &format!("c = {:+.4}{:+.4}i", self.c.re, self.c.im));
        }
    }

    #[inline]
    fn iterate(&mut self, c: Fixed) {
        let root = self.z.preimage(c);
        self.z = if self.dice.bits() >> 63 == 0 { root } else { -root };
    }

    fn status(&self) -> String {
        let mover = match (&self.animation, self.control) {
            _ if self.recording.is_some() => "recording",
            (Animation::Edge(_), _) => "automatic",
            (Animation::Random { .. }, _) => "random",
            (Animation::Path(_), _) => "path",
            (Animation::Still, Control::Mouse) => "mouse",
            (Animation::Still, Control::Keyboard) => "keyboard",
        };
        format!("!JuliaAnim {mover:<9} {:4.1} fps  H: help", 100.0 / f64::from(self.centiseconds()))
    }

    /// Shows a page of the help, or goes back to the picture after the last.
    fn show_help(&mut self, number: usize) {
        let (columns, rows) = self.stage.screen.text_size();
        let lines: Vec<String> = KEYS.iter().map(|(key, effect)| format!("{key:<8} {effect}")).collect();
        let lines = page::wrapped(&[&["!JuliaAnim: any key goes on".to_owned()], &lines[..]].concat(), columns);
        let shown = lines.chunks(rows.max(1)).nth(number);
        shown.into_iter().for_each(|lines| page::show(&mut self.stage.screen, lines));
        (self.help_page, self.drawn) = (shown.map(|_| number), None);
    }

    fn jump_to(&mut self, c: Complex) {
        (self.c, self.animation) = (limited(c), Animation::Still);
    }

    /// Starts an animation, or stops it if one of its kind is running.
    fn toggle(&mut self, animation: Animation) {
        let running = std::mem::discriminant(&self.animation) == std::mem::discriminant(&animation);
        self.animation = if running { Animation::Still } else { animation };
    }

    fn toggle_recording(&mut self, host: &mut dyn Host) -> Result<()> {
        match self.recording.take() {
            None => self.recording = Some(Vec::new()),
            Some(recorded) if recorded.is_empty() => {}
            Some(recorded) => {
                self.path = recorded;
                self.animation = Animation::Still;
                let name = host.disk().unused_name("PATH", "TXT");
                host.disk().write(&name, path::write(&self.path).as_bytes())?;
                host.note(&format!("Wrote {name}; L plays it."));
            }
        }
        Ok(())
    }

    fn press(&mut self, key: Key, held: Modifiers, host: &mut dyn Host) -> Result<Handled> {
        let step = if held.shift {
            0.05
        } else if held.ctrl {
            0.001
        } else {
            0.01
        };
        let (shown, rates) = (&mut self.shown, FRAME_CENTISECONDS.len());
        match (key.folded(), self.control) {
            (Key::Char('A'), _) => self.toggle(Animation::Edge(0)),
            (Key::Char('R'), _) => self.toggle(Animation::Random { heading: 0.0 }),
            (Key::Char('L'), _) if self.path.is_empty() => host.note("There is no path yet: K records one."),
            (Key::Char('L'), _) => self.toggle(Animation::Path(0)),
            (Key::Char('K'), _) => self.toggle_recording(host)?,
            (Key::Char('H'), _) => self.show_help(0),
            (Key::Char('I'), _) => shown.mandelbrot ^= true,
            // One of the two is always on.
            (Key::Char('J'), _) => (shown.julia, shown.orbit) = (!shown.julia, shown.orbit || shown.julia),
            (Key::Char('O'), _) => (shown.orbit, shown.julia) = (!shown.orbit, shown.julia || shown.orbit),
            (Key::Char('T'), _) => shown.text ^= true,
            (Key::Char('V'), _) => shown.mirror ^= true,
            (Key::Char('D'), _) => shown.detail ^= true,
            (Key::Char('P'), _) => self.pointer ^= true,
            (Key::Char('M'), Control::Mouse) => self.control = Control::Keyboard,
            (Key::Char('M'), Control::Keyboard) => self.control = Control::Mouse,
            // A PC keypad has no #, and a US keyboard types it only with Shift.
            (Key::Char('#' | '3' | '*'), _) if !held.shift => self.frame_rate = (self.frame_rate + 1) % rates,
            (Key::Char('#' | '3' | '*' | '~'), _) => self.frame_rate = (self.frame_rate + rates - 1) % rates,
            (Key::Function(number @ 1..=12), _) => {
                let (re, im) = PRESETS[usize::from(number) - 1];
                self.jump_to(Complex::new(re, im));
            }
            (Key::Home, _) => self.jump_to(HOME),
            (Key::End, _) => self.drawn = None,
            (Key::Escape, _) => self.quit = true,
            (Key::Left, Control::Keyboard) => self.jump_to(self.c - step),
            (Key::Right, Control::Keyboard) => self.jump_to(self.c + step),
            (Key::Up, Control::Keyboard) => self.jump_to(self.c + Complex::new(0.0, step)),
            (Key::Down, Control::Keyboard) => self.jump_to(self.c - Complex::new(0.0, step)),
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }
}

impl Program for JuliaAnim {
    fn title(&self) -> String {
        "!JuliaAnim (Alt+H lists all keys)".to_owned()
    }

    fn screen(&self) -> &Machine {
        &self.stage.screen
    }

    fn advance(&mut self, _steps: u64, _host: &mut dyn Host) -> Result<Progress> {
        if self.quit {
            return Ok(Progress { steps: 0, state: State::Quit });
        }
        if self.help_page.is_some() {
            return Ok(Progress::waiting(0));
        }
        self.draw_frame();
        Ok(Progress::running(1))
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        match (*event, self.help_page) {
            (Event::Key(key, _), Some(number)) if key != Key::Escape => self.show_help(number + 1),
            (Event::Key(key, held), _) => {
                self.ctrl_held = held.ctrl;
                return self.press(key, held, host);
            }
            (Event::Modifiers(held), _) => self.ctrl_held = held.ctrl,
            (Event::Pointer(at), None) if self.control == Control::Mouse && self.animation == Animation::Still => {
                self.c = limited(self.stage.point_at(at));
            }
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }

    fn timing(&self) -> Timing {
        let rate = Some(100.0 / f64::from(self.centiseconds()));
        let frames = if let Animation::Path(_) = self.animation { self.path.len() as u64 } else { 25 };
        Timing { watch: rate, period: rate, default_steps: Some(frames), ..Timing::FLAT_OUT }
    }

    fn keys(&self) -> &[KeyHelp] {
        KEYS
    }

    fn overlay(&self, picture: &mut Picture) {
        if self.pointer && self.help_page.is_none() {
            self.stage.overlay_pointer(picture, self.c);
        }
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        if self.recording.is_some() { self.toggle_recording(host) } else { Ok(()) }
    }
}
