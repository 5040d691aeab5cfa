//! `lorenz`: a solution of Lorenz's equations, seen from the side, and a twin that starts a hair away.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::{Lesson, direction, nudged, shown};
use crate::fractal::Complex;
use crate::fractal::ifs::Point;
use crate::program::course::plot::{Axes, Frame, Plot, Span, rounded};
use crate::program::values;
use crate::runtime::{Handled, Key, KeyHelp};

/// Of the Runge-Kutta method.
const TIME_STEP: f64 = 0.005;
const TIME_STEPS_PER_STEP: usize = 40;
const MAX_TIME: f64 = 1000.0;
const USUAL_TWIN: f64 = 1e-4;

#[derive(Clone, Debug, Args)]
pub struct Lorenz {
    /// In x' = sigma (y - x)
    #[arg(long, default_value_t = 10.0, value_parser = values::number_in(0.0..=100.0))]
    sigma: f64,
    /// In y' = x (rho - z) - y
    #[arg(long, default_value_t = 28.0, value_parser = values::number_in(0.0..=400.0))]
    rho: f64,
    /// In z' = x y - beta z [default: 8/3]
    #[arg(long, default_value_t = 8.0 / 3.0, hide_default_value = true, value_parser = values::number_in(0.0..=100.0))]
    beta: f64,
    /// The point at time 0
    #[arg(long, value_name = "X,Y,Z", default_value = "1,1,1", allow_hyphen_values = true, value_parser = point)]
    start: Point,
    /// How long to follow it
    #[arg(long, default_value_t = 40.0, value_parser = values::number_in(0.2..=MAX_TIME))]
    time: f64,
    /// Degrees to turn about the z axis: 0 shows x across, and 90 shows y
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, allow_hyphen_values = true, value_parser = values::number)]
    turn: f64,
    /// Also follow a start that is this much further along x
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = values::number)]
    twin: Option<f64>,
}

fn point(text: &str) -> Result<Point> {
    let numbers: Vec<f64> = text.split(',').map(values::number).collect::<Result<_>>()?;
    numbers.try_into().ok().context("give three numbers with commas between")
}

impl Lorenz {
    fn velocity(&self, [x, y, z]: Point) -> Point {
        [self.sigma * (y - x), x * (self.rho - z) - y, x * y - self.beta * z]
    }

    /// The solution at every time step of so many steps, from a start moved along x.
    pub(super) fn solution(&self, moved: f64, steps: u64) -> impl Iterator<Item = Point> {
        let ahead =
            |from: Point, velocity: Point, time: f64| std::array::from_fn(|axis| from[axis] + velocity[axis] * time);
        let next = move |&now: &Point| {
            let first = self.velocity(now);
            let second = self.velocity(ahead(now, first, TIME_STEP / 2.0));
            let third = self.velocity(ahead(now, second, TIME_STEP / 2.0));
            let fourth = self.velocity(ahead(now, third, TIME_STEP));
            let sum = std::array::from_fn(|axis| first[axis] + 2.0 * (second[axis] + third[axis]) + fourth[axis]);
            Some(ahead(now, sum, TIME_STEP / 6.0))
        };
        let start = ahead(self.start, [moved, 0.0, 0.0], 1.0);
        std::iter::successors(Some(start), next).take(steps as usize * TIME_STEPS_PER_STEP + 1)
    }

    fn last(&self, moved: f64, steps: u64) -> Point {
        self.solution(moved, steps).last().unwrap_or(self.start)
    }
}

impl Lesson for Lorenz {
    const KEYS: &[KeyHelp] = &[
        ("Left, Right, drag", "turn about the z axis"),
        ("Up, Down", "change rho"),
        (", .", "a shorter or longer time"),
        ("T", "a twin that starts a hair away"),
    ];
    const HINT: &str = "drag turn  Up/Down rho  T twin";
    const PACE: f64 = 25.0;

    /// Wide enough for every turn, so that the picture keeps its size while it turns.
    fn axes(&self, _x: Option<Span>) -> Axes {
        let solution = || self.solution(0.0, self.length());
        let reach = solution().map(|[x, y, _]| (x * x + y * y).sqrt()).fold(0.0, f64::max);
        let across = [(0.0, "x"), (90.0, "y"), (180.0, "-x"), (270.0, "-y")];
        let name =
            across.into_iter().find(|(turn, _)| *turn == self.turn.rem_euclid(360.0)).map_or("x,y", |(_, name)| name);
        let y = Span::around(solution().map(|[_, _, z]| z));
        Axes { x: Span::around([-reach, reach]), y, names: [name, "z"], equal_scales: false }
    }

    fn length(&self) -> u64 {
        (self.time / TIME_STEP / TIME_STEPS_PER_STEP as f64).round() as u64
    }

    fn draw(&self, plot: &mut Plot, steps: Range<u64>) {
        let (sin, cos) = libm::sincos(self.turn.to_radians());
        let seen = |[x, y, z]: Point| Complex::new(x * cos + y * sin, z);
        let starts = [0.0].into_iter().chain(self.twin);
        for (number, moved) in starts.clone().enumerate() {
            plot.path(plot.pens.series(number), self.solution(moved, steps.end).map(seen));
        }
        starts.for_each(|moved| plot.mark(seen(self.last(moved, steps.end)), plot.pens.plain.colour, ""));
    }

    fn values(&self, _frame: &Frame, steps: u64, _pointer: Option<Complex>) -> Vec<String> {
        let (last, time) = (self.last(0.0, steps), (steps as usize * TIME_STEPS_PER_STEP) as f64 * TIME_STEP);
        let named = [("sigma", self.sigma), ("rho", self.rho), ("beta", self.beta), ("t", time)];
        let mut values = named.map(|(name, value)| format!("{name}={}", rounded(value, 4))).to_vec();
        values.extend(self.twin.map(|moved| {
            let squares = self.last(moved, steps).into_iter().zip(last).map(|(a, b)| (a - b) * (a - b));
            format!("apart by {}", rounded(squares.sum::<f64>().sqrt(), 3))
        }));
        values.extend((self.turn != 0.0).then(|| format!("turn={}", shown(self.turn))));
        values.push(format!("({})", last.map(|part| rounded(part, 3)).join(", ")));
        values
    }

    fn key(&mut self, key: Key, unit: f64) -> Handled {
        if let Some(sign) = direction(key, Key::Left, Key::Right) {
            self.turn = nudged(self.turn, f64::from(sign) * unit * 5.0).rem_euclid(360.0);
        } else if let Some(sign) = direction(key, Key::Down, Key::Up) {
            self.rho = nudged(self.rho, f64::from(sign) * unit).max(0.0);
        } else if let Some(sign) = direction(key, Key::Char(','), Key::Char('.')) {
            self.time = (self.time + f64::from(sign) * 5.0).clamp(5.0, MAX_TIME);
        } else if key == Key::Char('T') {
            self.twin = self.twin.xor(Some(USUAL_TWIN));
        } else {
            return Handled::No;
        }
        Handled::Yes
    }

    fn drag(&mut self, frame: &Frame, from: Complex, to: Complex) -> Handled {
        self.turn =
            nudged(self.turn, ((to.re - from.re) / frame.axes.x.length() * 3600.0).round() / 10.0).rem_euclid(360.0);
        Handled::Yes
    }

    fn check(&self) -> Result<Option<String>> {
        let is_finite = self.last(0.0, self.length()).iter().all(|part| part.is_finite());
        ensure!(is_finite, "with these values the solution changes too fast for time steps of {TIME_STEP}");
        Ok(None)
    }
}
