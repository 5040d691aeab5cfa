//! The explorer: any Fractint picture, with the keys and the mouse to travel through it.
//!
//! A step is a whole picture, a generation of the deterministic algorithm, or a turn of the colours. So without a
//! window each key of `--keys` gives one frame of a film.

mod marks;
#[cfg(test)]
mod tests;
mod travel;

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::plot::{Place, box_between, place_of, rounded};
use super::prompt::{Prompt, Reply};
use crate::fractal::Complex;
use crate::fractal::ray::{Fraction, Ray};
use crate::fractal::view::Grid;
use crate::fractint::drawing::{Drawing, Stage};
use crate::fractint::library::{Changes, Library};
use crate::fractint::scene::{Algorithm, Scene, Subject, exact, parameters_word, view_word};
use crate::machine::{Machine, Mode};
use crate::runtime::{Button, Event, Handled, Host, Key, KeyHelp, Program, Progress, Setup, Timing};

const MAX_HISTORY: usize = 1000;
const MAX_RAYS: usize = 256;
const RAY_DEPTH: usize = 400;
/// A drag of fewer pixels is a click.
const CLICK_PIXELS: f64 = 3.0;

const KEYS: &[KeyHelp] = &[
    ("wheel, PgUp, PgDn", "zoom"),
    ("drag, click", "zoom into a box, centre a point"),
    ("right drag, arrows", "pan"),
    ("[ ]", "rotate"),
    (", .", "halve or double the iteration limit"),
    ("Space, right click", "flip between a point and its Julia set"),
    ("C", "cycle the colours"),
    ("O", "show the orbit under the pointer"),
    ("R", "draw external rays, such as 1/7,2/7"),
    ("N", "jump to the nearest centre"),
    ("G", "type .par words, such as inside=0"),
    ("B", "save the view as a .par"),
    ("Tab", "tell the settings"),
    ("Backspace, Home", "go back, go to the start"),
];

#[derive(Clone, Debug, Default, Args)]
pub struct Rays {
    /// Draw the external rays of these angles, on the types mandel and julia
    #[arg(long = "ray", value_name = "P/Q,...", value_delimiter = ',')]
    angles: Vec<Fraction>,
}

/// The options with which an entry is opened.
#[derive(Clone, Debug, Default, Args)]
pub struct Opening {
    #[command(flatten)]
    pub changes: Changes,
    #[command(flatten)]
    rays: Rays,
}

impl Opening {
    /// Explores the entry of a name, or else the first.
    pub fn open(self, mut library: Library, entry: Option<&str>, setup: &Setup) -> Result<Explorer> {
        let changes = Changes { seed: setup.seed, ..self.changes };
        let scene = library.open(entry, &changes)?;
        Explorer::new(scene, library, changes, self.rays, setup.machine(Mode::Vga), setup.windowed)
    }
}

#[derive(Clone, Copy)]
enum Question {
    Rays,
    Words,
}

#[derive(Clone, Copy)]
struct Drag {
    button: Button,
    from: Place,
    /// Whether it has gone too far to be a click.
    moved: bool,
}

pub struct Explorer {
    scene: Scene,
    /// The scenes before it, the first of all included.
    history: Vec<Scene>,
    /// The parameter plane that the present Julia set was reached from.
    origin: Option<Scene>,
    library: Library,
    changes: Changes,
    picture: Machine,
    /// The picture with its marks, while it has any.
    marked: Option<Machine>,
    drawing: Option<Drawing>,
    windowed: bool,
    angles: Vec<Fraction>,
    rays: Vec<Ray>,
    cycling: bool,
    /// How far the colours have turned.
    turn: usize,
    shows_orbit: bool,
    pointer: Option<Place>,
    drag: Option<Drag>,
    prompt: Option<(Question, Prompt)>,
    notes: Vec<String>,
}

impl Explorer {
    pub fn new(
        scene: Scene,
        library: Library,
        changes: Changes,
        rays: Rays,
        picture: Machine,
        windowed: bool,
    ) -> Result<Self> {
        let mut explorer = Self {
            notes: scene.warnings.clone(),
            history: vec![scene.clone()],
            scene,
            origin: None,
            library,
            changes,
            picture,
            marked: None,
            drawing: None,
            windowed,
            angles: Vec::new(),
            rays: Vec::new(),
            cycling: false,
            turn: 0,
            shows_orbit: false,
            pointer: None,
            drag: None,
            prompt: None,
        };
        explorer.add_rays(rays.angles)?;
        explorer.redraw(false);
        Ok(explorer)
    }

    fn grid(&self) -> Grid {
        self.scene.grid(&self.picture)
    }

    /// The place of the pointer if it is on the screen, and else the middle.
    fn aim(&self) -> Place {
        let (width, height) = (self.picture.width() as f64 - 1.0, self.picture.height() as f64 - 1.0);
        let on_screen = |&(x, y): &Place| (-0.5..width + 0.5).contains(&x) && (-0.5..height + 0.5).contains(&y);
        self.pointer.filter(on_screen).unwrap_or((width / 2.0, height / 2.0))
    }

    fn point(&self, (x, y): Place) -> Complex {
        self.grid().point(x, y)
    }

    fn redraw(&mut self, was_out_of_precision: bool) {
        if self.grid().out_of_precision() && !was_out_of_precision {
            self.notes.push("double precision has run out: neighbouring pixels can no longer be told apart".into());
        }
        self.drawing = Some(Drawing::begin(&self.scene, &mut self.picture, self.windowed));
    }

    /// Shows another scene, and gives back the one that was shown.
    fn show(&mut self, scene: Scene) -> Scene {
        let grid = self.grid();
        let old = std::mem::replace(&mut self.scene, scene);
        if travel::plane(&old) != travel::plane(&self.scene) {
            self.trace_rays();
        }
        if old.palette.is_some() && self.scene.palette.is_none() {
            self.picture.set_palette(&Machine::new(self.picture.mode()).palette());
        }
        if self.windowed && grid != self.grid() && travel::is_julia(&old) == travel::is_julia(&self.scene) {
            let new = self.grid();
            travel::sketch(&mut self.picture, &grid, &new);
        }
        self.redraw(grid.out_of_precision());
        old
    }

    /// Shows another scene, from which Backspace leads back.
    fn go(&mut self, scene: Scene) {
        if self.history.len() == MAX_HISTORY {
            self.history.remove(1);
        }
        let old = self.show(scene);
        self.history.push(old);
    }

    fn flip(&mut self) -> Result<()> {
        let flipped = travel::flipped(&self.scene, self.point(self.aim()))?;
        let origin = std::mem::replace(&mut self.origin, (!travel::is_julia(&self.scene)).then(|| self.scene.clone()));
        let scene =
            origin.filter(|origin| !travel::is_julia(&flipped) && origin.settings.kind == flipped.settings.kind);
        self.go(scene.unwrap_or(flipped));
        Ok(())
    }

    fn add_rays(&mut self, angles: Vec<Fraction>) -> Result<()> {
        ensure!(
            angles.is_empty() || travel::plane(&self.scene).is_some(),
            "rays are drawn only on the types mandel and julia"
        );
        ensure!(self.angles.len() + angles.len() <= MAX_RAYS, "at most {MAX_RAYS} rays can be drawn");
        self.angles.extend(angles);
        self.trace_rays();
        Ok(())
    }

    fn trace_rays(&mut self) {
        let trace = |plane| self.angles.iter().map(move |&angle| Ray::trace(angle, plane, RAY_DEPTH));
        self.rays = travel::plane(&self.scene).into_iter().flat_map(trace).collect();
    }

    fn answer(&mut self, question: Question, line: &str) -> Result<()> {
        match question {
            Question::Rays if line.eq_ignore_ascii_case("none") => (self.angles, self.rays) = Default::default(),
            Question::Rays => self.add_rays(
                line.split([',', ' ']).filter(|word| !word.is_empty()).map(str::parse).collect::<Result<_>>()?,
            )?,
            Question::Words => {
                let mut settings = self.scene.settings.clone();
                line.split_whitespace().try_for_each(|word| settings.retype(word))?;
                let scene = self.library.scene(&self.scene.name, settings, &self.changes)?;
                self.notes.extend(scene.warnings.iter().filter(|new| !self.scene.warnings.contains(new)).cloned());
                self.go(scene);
            }
        }
        Ok(())
    }

    fn save(&mut self, host: &mut dyn Host) -> Result<()> {
        let file = host.disk().unused_name("view", "par");
        let mut scene = self.scene.clone();
        if self.turn > 0 {
            let mut palette = self.picture.palette();
            let cycled = marks::cycled(&self.picture);
            palette[cycled.clone()].rotate_left(self.turn % cycled.len());
            scene.palette = Some(palette);
        }
        host.disk().write(&file, scene.to_par(file.trim_end_matches(".par"), &file).as_bytes()).context("not saved")?;
        self.notes.push(format!("saved {file}"));
        Ok(())
    }

    fn key(&mut self, key: Key, fine: bool, host: &mut dyn Host) -> Result<Handled> {
        if let Some((question, prompt)) = self.prompt.take() {
            match prompt.key(key) {
                Reply::Typing(prompt) => self.prompt = Some((question, prompt)),
                Reply::Entered(line) => self.answer(question, &line)?,
                Reply::Cancelled => {}
            }
            return Ok(Handled::Yes);
        }
        let (scene, grid) = (&self.scene, self.grid());
        let centre = scene.settings.view().centre_mag().centre;
        let pan = |across: f64, down: f64| {
            let share = if fine { 1.0 / 64.0 } else { 1.0 / 8.0 };
            let (columns, rows) = ((grid.width as f64 * share).ceil(), (grid.height as f64 * share).ceil());
            travel::panned(scene, grid.offset(across * columns, down * rows))
        };
        match key.folded() {
            Key::PageUp => self.go(travel::zoomed(scene, 2.0, centre)),
            Key::PageDown => self.go(travel::zoomed(scene, 0.5, centre)),
            Key::Left => self.go(pan(-1.0, 0.0)),
            Key::Right => self.go(pan(1.0, 0.0)),
            Key::Up => self.go(pan(0.0, -1.0)),
            Key::Down => self.go(pan(0.0, 1.0)),
            Key::Char('[') => self.go(travel::turned(scene, 15.0)),
            Key::Char(']') => self.go(travel::turned(scene, -15.0)),
            Key::Char(sign @ (',' | '.')) => {
                self.go(travel::deepened(scene, if sign == '.' { 2.0 } else { 0.5 }));
                self.notes.push(format!("maxiter={}", self.scene.settings.colouring.max_iterations));
            }
            Key::Char(' ') => self.flip()?,
            Key::Char('C') => self.cycling = !self.cycling,
            Key::Char('O') => self.shows_orbit = !self.shows_orbit,
            Key::Char('R') => self.prompt = Some((Question::Rays, Prompt::new("angles, or none", ""))),
            Key::Char('G') => self.prompt = Some((Question::Words, Prompt::new("set", ""))),
            Key::Char('N') => {
                let (there, found) = travel::at_nearest_centre(scene, &grid, self.point(self.aim()))?;
                self.notes.push(format!("period {} at {},{}", found.period, exact(found.c.re), exact(found.c.im)));
                self.go(there);
            }
            Key::Char('B') => self.save(host)?,
            Key::Tab => {
                let (settings, point) = (&scene.settings, self.point(self.aim()));
                let (view, parameters) = (view_word(settings.view()), parameters_word(&settings.parameters()));
                let limit = settings.colouring.max_iterations;
                self.notes.push(format!(
                    "{view} {parameters} maxiter={limit}; pointer at {},{}",
                    exact(point.re),
                    exact(point.im)
                ));
            }
            Key::Backspace if self.history.len() > 1 => {
                let earlier = self.history.remove(self.history.len() - 1);
                self.show(earlier);
            }
            Key::Home => {
                self.turn = 0;
                self.go(self.history[0].clone());
            }
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }

    fn moved_to(&mut self, to: Place) {
        let last = self.pointer.replace(to).unwrap_or(to);
        let Some(drag) = &mut self.drag else { return };
        let was_moving = drag.moved;
        drag.moved |= (to.0 - drag.from.0).abs().max((to.1 - drag.from.1).abs()) >= CLICK_PIXELS;
        if drag.moved && drag.button == Button::Right {
            let from = if was_moving { last } else { drag.from };
            let scene = travel::panned(&self.scene, self.grid().offset(from.0 - to.0, from.1 - to.1));
            // One step back undoes the whole drag.
            if was_moving { drop(self.show(scene)) } else { self.go(scene) }
        }
    }

    fn react(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        match *event {
            Event::Key(key, modifiers) if !modifiers.ctrl => return self.key(key, modifiers.shift, host),
            Event::Wheel(notches, at) => {
                self.go(travel::zoomed(&self.scene, libm::pow(1.25, notches), self.point(place_of(at))))
            }
            Event::Press(button, at) => self.drag = Some(Drag { button, from: place_of(at), moved: false }),
            Event::Pointer(at) => self.moved_to(place_of(at)),
            Event::Release(_, at) => {
                self.moved_to(place_of(at));
                let centre = self.scene.settings.view().centre_mag().centre;
                match self.drag.take().map(|drag| (drag.button, drag.moved, drag.from)) {
                    Some((Button::Left, true, from)) => {
                        self.go(travel::boxed(&self.scene, &self.grid(), from, place_of(at)))
                    }
                    Some((Button::Left, false, from)) => {
                        self.go(travel::panned(&self.scene, self.point(from) - centre))
                    }
                    Some((Button::Right, false, _)) => self.flip()?,
                    _ => {}
                }
            }
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }

    /// Lays the marks over a copy of the picture, so that taking them away needs no drawing.
    fn mark(&mut self) {
        let grid = self.grid();
        let on_screen = |points: &[Complex]| points.iter().map(|&point| grid.place(point)).collect::<Vec<Place>>();
        let mut paths: Vec<Vec<Place>> = self.rays.iter().map(|ray| on_screen(&ray.points)).collect();
        if self.shows_orbit {
            paths.push(on_screen(&marks::orbit(&self.scene, &grid, self.aim())));
        }
        if let (Some(Drag { button: Button::Left, from, moved: true }), Some(to)) = (self.drag, self.pointer) {
            paths.push(box_between(from, to).to_vec());
        }
        self.marked = (!paths.is_empty() || self.turn > 0 || self.prompt.is_some()).then(|| {
            let mut screen = self.picture.clone();
            marks::turn_colours(&mut screen, self.turn);
            paths.iter().for_each(|path| marks::trace(&mut screen, path));
            self.prompt.iter().for_each(|(_, prompt)| prompt.draw(&mut screen));
            screen
        });
    }
}

impl Program for Explorer {
    fn title(&self) -> String {
        let zoom = rounded(self.scene.settings.view().centre_mag().magnification, 3);
        let limit = if self.grid().out_of_precision() { ", out of precision" } else { "" };
        match self.scene.settings.parameters()[0] {
            c if travel::is_julia(&self.scene) => {
                format!("Julia set of {},{}, zoom {zoom}{limit}", rounded(c.re, 9), rounded(c.im, 9))
            }
            _ => format!("{}, zoom {zoom}{limit}", self.scene.name),
        }
    }

    fn screen(&self) -> &Machine {
        self.marked.as_ref().unwrap_or(&self.picture)
    }

    fn advance(&mut self, _steps: u64, host: &mut dyn Host) -> Result<Progress> {
        self.notes.drain(..).for_each(|note| host.note(&note));
        let stage = self.drawing.as_mut().map(|drawing| drawing.advance(&mut self.picture));
        let steps = match stage {
            Some(stage) => stage != Stage::Working,
            None => self.cycling,
        };
        self.turn += usize::from(stage.is_none() && self.cycling);
        self.drawing.take_if(|_| stage == Some(Stage::Complete));
        self.mark();
        Ok(if self.drawing.is_some() || self.cycling {
            Progress::running(steps.into())
        } else {
            Progress::waiting(steps.into())
        })
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        Ok(self.react(event, host).unwrap_or_else(|error| {
            host.note(&format!("{error:#}"));
            Handled::Yes
        }))
    }

    fn timing(&self) -> Timing {
        let turns = marks::cycled(&self.picture).len() as u64;
        let watch = match self.scene.subject {
            Subject::Ifs { algorithm: Algorithm::Deterministic, .. } if self.drawing.is_some() => Some(2.0),
            // A few colours would only flicker at the speed that suits many.
            _ => (self.cycling && self.drawing.is_none()).then(|| (turns as f64).clamp(4.0, 30.0)),
        };
        Timing { watch, default_steps: self.cycling.then_some(turns), ..Timing::FLAT_OUT }
    }

    fn keys(&self) -> &[KeyHelp] {
        KEYS
    }
}
