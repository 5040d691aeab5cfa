//! `pocket-julia`: Francis's JULIA, with the keys of his GLUT version and his exercises 19 and 20.
//!
//! As in the listing, y grows downwards and the first points are plotted before they have settled.

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::{Start, values};
use crate::firmware::model100::Rnd;
use crate::fractal::{Complex, inverse, polar};
use crate::machine::{Machine, Mode};
use crate::runtime::{Dice, Event, Handled, Host, Key, KeyHelp, Program, Progress, Setup, State, Timing};

const PRINTED_C: Complex = Complex::new(-1.0, 0.0);
const PRINTED_START: Complex = Complex::new(0.0, 0.5);
const LCD_PIXELS_A_UNIT: f64 = 40.0;
const NUDGE: f64 = 0.1;
/// Measured on the Model 100's ROM under emulation.
const PERIOD_STEPS_A_SECOND: f64 = 1.0;

const KEYS: &[KeyHelp] = &[
    ("x X", "add 0.1 to the real part of c, or take it away"),
    ("y Y", "the same for the imaginary part"),
    ("w", "wipe, and start from a random place"),
    ("z", "put c back to -1, and wipe"),
];

#[derive(Clone, Copy, ValueEnum)]
enum Root {
    /// The one that the formulas give
    First,
    /// Its negative
    Second,
}

#[derive(Args)]
pub struct Options {
    /// The constant
    #[arg(long, value_name = "RE,IM", default_value = "-1,0", allow_hyphen_values = true, value_parser = values::complex)]
    c: Complex,

    /// The chance of taking the second square root
    #[arg(long, value_name = "P", default_value = "0.5", value_parser = values::number_in(0.0..=1.0))]
    bias: f64,

    /// Always take the same square root
    #[arg(long, value_enum, conflicts_with = "bias")]
    root: Option<Root>,

    /// Put c on the mouse, and mark it with a circle
    #[arg(long)]
    mouse: bool,
}

impl Start for Options {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        Ok(Box::new(PocketJulia::new(self, setup)))
    }
}

/// The Model 100's own RND, which every RUN starts afresh; or with `--seed`, other numbers.
enum Coin {
    Model100(Rnd),
    Seeded(Dice),
}

impl Coin {
    fn fraction(&mut self) -> f64 {
        match self {
            Self::Model100(rnd) => rnd.draw(1.0),
            Self::Seeded(dice) => dice.fraction(),
        }
    }
}

/// A step is one iteration, which plots both roots.
struct PocketJulia {
    screen: Machine,
    ink: u8,
    /// Pixels for each unit, across and down.
    unit: (f64, f64),
    c: Complex,
    z: Complex,
    bias: f64,
    coin: Coin,
    mouse: bool,
    quit: bool,
}

impl PocketJulia {
    fn new(options: Options, setup: &Setup) -> Self {
        let screen = setup.machine(Mode::Model100);
        let (width, height, aspect) = (screen.width() as f64, screen.height() as f64, screen.aspect().ratio());
        let down =
            if screen.mode() == Mode::Model100 { LCD_PIXELS_A_UNIT } else { (height / 3.0).min(width * aspect / 4.0) };
        let bias = options.root.map_or(options.bias, |root| if matches!(root, Root::Second) { 1.0 } else { 0.0 });
        let coin = setup.seed.map_or(Coin::Model100(Rnd::default()), |seed| Coin::Seeded(Dice::new(seed)));
        let (ink, unit, Options { c, mouse, .. }) = (screen.ink(), (down / aspect, down), options);
        let mut program = Self { screen, ink, unit, c, z: PRINTED_START, bias, coin, mouse, quit: false };
        program.mark_c();
        program
    }

    fn centre(&self) -> (f64, f64) {
        ((self.screen.width() / 2) as f64, (self.screen.height() / 2) as f64)
    }

    /// PSET cuts off fractions; the repaired listing skips points off the screen.
    fn plot(&mut self, z: Complex) {
        let (x, y) = (self.centre().0 + z.re * self.unit.0, self.centre().1 + z.im * self.unit.1);
        if x >= 0.0 && y >= 0.0 {
            self.screen.set_pixel(x as i32, y as i32, self.ink);
        }
    }

    /// With c on the mouse, each move starts a fresh picture with a circle round c.
    fn mark_c(&mut self) {
        const RADIUS: f64 = 0.08;
        if self.mouse {
            self.screen.clear();
            let dots = (8.0 * RADIUS * self.unit.0.max(self.unit.1)) as u32 + 8;
            (0..dots).for_each(|dot| {
                self.plot(self.c + polar(RADIUS, std::f64::consts::TAU * f64::from(dot) / f64::from(dots)))
            });
        }
    }

    fn wipe(&mut self) {
        self.screen.clear();
        self.z = Complex::new(self.coin.fraction(), self.coin.fraction());
    }
}

impl Program for PocketJulia {
    fn title(&self) -> String {
        format!("pocket Julia set, c = {:.3}", self.c)
    }

    fn screen(&self) -> &Machine {
        &self.screen
    }

    fn advance(&mut self, steps: u64, _host: &mut dyn Host) -> Result<Progress> {
        if self.quit {
            return Ok(Progress { steps: 0, state: State::Quit });
        }
        for _ in 0..steps {
            let root = inverse::root(self.z - self.c);
            self.z = if self.coin.fraction() < self.bias { -root } else { root };
            self.plot(root);
            self.plot(-root);
        }
        Ok(Progress::running(steps))
    }

    fn input(&mut self, event: &Event, _host: &mut dyn Host) -> Result<Handled> {
        match *event {
            Event::Key(Key::Char('x'), _) => self.c.re += NUDGE,
            Event::Key(Key::Char('X'), _) => self.c.re -= NUDGE,
            Event::Key(Key::Char('y'), _) => self.c.im += NUDGE,
            Event::Key(Key::Char('Y'), _) => self.c.im -= NUDGE,
            Event::Key(Key::Char('w' | 'W'), _) => self.wipe(),
            Event::Key(Key::Char('z' | 'Z'), _) => {
                self.c = PRINTED_C;
                self.wipe();
            }
            Event::Key(Key::Escape, _) => self.quit = true,
            Event::Pointer(at) if self.mouse => {
                self.c = Complex::new((at.x - self.centre().0) / self.unit.0, (at.y - self.centre().1) / self.unit.1);
            }
            _ => return Ok(Handled::No),
        }
        self.mark_c();
        Ok(Handled::Yes)
    }

    fn timing(&self) -> Timing {
        // A set's outline grows with the screen's height; the LCD's is well drawn after 1000 steps.
        let usual = (1000.0 * (self.unit.1 / LCD_PIXELS_A_UNIT).powi(2)).max(1000.0).round();
        let watch = if self.mouse { 30.0 * usual } else { usual / 5.0 };
        let (period, default_steps) = (Some(PERIOD_STEPS_A_SECOND), Some(usual as u64));
        Timing { watch: Some(watch), period, per_frame: (watch / 10.0) as u64, default_steps, total: None }
    }

    fn keys(&self) -> &[KeyHelp] {
        KEYS
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Sandbox;

    const USUAL: Options = Options { c: PRINTED_C, bias: 0.5, root: None, mouse: false };

    fn after(options: Options, keys: &str, steps: u64) -> PocketJulia {
        let mut program = PocketJulia::new(options, &Setup::default());
        Sandbox::default().run(&mut program, keys, Some(steps)).unwrap();
        program
    }

    fn lit(program: &PocketJulia) -> usize {
        program.picture().histogram()[1]
    }

    #[test]
    fn the_glut_keys_move_c() {
        for (keys, re, im) in
            [("x", -0.9, 0.0), ("X", -1.1, 0.0), ("y", -1.0, 0.1), ("Y", -1.0, -0.1), ("x y z", -1.0, 0.0)]
        {
            assert!((after(USUAL, keys, 5).c - Complex::new(re, im)).norm() < 1e-12, "{keys}");
        }
    }

    #[test]
    fn w_and_z_wipe_and_escape_ends() {
        assert!(lit(&after(USUAL, "wait:500 x", 501)) > 300);
        assert!(["wait:500 w", "wait:500 z", "wait:1 Escape"].iter().all(|keys| lit(&after(USUAL, keys, 501)) <= 2));
    }

    #[test]
    fn a_fixed_root_settles_and_a_biased_one_sees_less() {
        let golden = (1.0 + 5f64.sqrt()) / 2.0;
        assert!((after(Options { root: Some(Root::First), ..USUAL }, "", 100).z - golden).norm() < 1e-6);
        assert!(2 * lit(&after(Options { bias: 0.05, ..USUAL }, "", 500)) < lit(&after(USUAL, "", 500)));
    }

    #[test]
    fn the_mouse_moves_c_and_its_circle() {
        let program = after(Options { mouse: true, ..USUAL }, "mouse:140,42", 1);
        assert!((program.c - Complex::new(0.5125, 0.2625)).norm() < 1e-12);
        assert_eq!([(143, 42), (137, 42), (140, 42)].map(|(x, y)| program.screen.pixel(x, y).unwrap()), [1, 1, 0]);
    }
}
