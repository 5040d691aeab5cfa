//! `cobweb`: an orbit of a real map, drawn as a path between the map's graph and the diagonal.

use std::ops::Range;

use anyhow::Result;
use clap::{Args, value_parser};

use super::map::RealMap;
use super::{Lesson, direction, shown, snapped};
use crate::fractal::Complex;
use crate::program::course::plot::{Axes, Frame, Pen, Plot, Span};
use crate::program::values;
use crate::runtime::{Handled, Key, KeyHelp};

pub const MAX_ITERATE: u32 = 64;
pub const MAX_ITERATIONS: u32 = 10_000;

#[derive(Clone, Debug, Args)]
pub struct Cobweb {
    #[command(flatten)]
    map: RealMap,
    /// Use the map applied N times in place of the map
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=i64::from(MAX_ITERATE)))]
    iterate: u32,
    /// The first point of the orbit [default: 0 for x*x+c, else 0.5]
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = values::number)]
    start: Option<f64>,
    /// Steps of the orbit
    #[arg(long, value_name = "N", default_value_t = 25, value_parser = value_parser!(u32).range(1..=i64::from(MAX_ITERATIONS)))]
    iterations: u32,
}

impl Cobweb {
    fn start(&self) -> f64 {
        self.start.unwrap_or(self.map.function.start())
    }

    /// From the start on the x axis: up or down to the curve, across to the diagonal, and so on.
    pub(super) fn corners(&self, steps: u64) -> Vec<Complex> {
        let mut corners = vec![self.start().into()];
        let mut x = self.start();
        for _ in 0..steps {
            let y = self.map.iterate(self.iterate, x);
            corners.extend([Complex::new(x, y), Complex::new(y, y)]);
            x = y;
        }
        corners
    }
}

/// Comma and full stop take away and add a fifth of some steps. Says whether the key was one of those.
pub fn change_length(steps: &mut u32, key: Key) -> bool {
    let change = |sign: i32| steps.saturating_add_signed(sign * (*steps as i32 / 5).max(1)).clamp(1, MAX_ITERATIONS);
    direction(key, Key::Char(','), Key::Char('.')).map(change).map(|changed| *steps = changed).is_some()
}

impl Lesson for Cobweb {
    const KEYS: &[KeyHelp] = &[
        ("Left, Right", "change c"),
        ("Up, Down", "a higher or lower iterate"),
        ("click, drag", "move the start"),
        (", .", "fewer or more steps"),
        ("M", "x*x+c or the logistic map"),
    ];
    const HINT: &str = "Left/Right c  Up/Down iterate  click start";
    const PACE: f64 = 8.0;

    fn axes(&self, x: Option<Span>) -> Axes {
        let x = x.unwrap_or(self.map.function.span());
        Axes { x, y: x, names: ["x", "y"], equal_scales: false }
    }

    fn length(&self) -> u64 {
        self.iterations.into()
    }

    fn draw(&self, plot: &mut Plot, steps: Range<u64>) {
        let (pens, corners) = (plot.pens.clone(), self.corners(steps.end));
        plot.origin();
        plot.curve(pens.frame, |x| x);
        plot.curve(Pen::solid(pens.colour(1)), |x| self.map.iterate(self.iterate, x));
        plot.mark(corners[0], pens.colour(0), "");
        plot.path(Pen::solid(pens.colour(0)), corners);
    }

    fn values(&self, _frame: &Frame, steps: u64, _pointer: Option<Complex>) -> Vec<String> {
        let last = self.corners(steps)[2 * steps as usize].re;
        let mut values = self.map.values().to_vec();
        values.extend((self.iterate > 1).then(|| format!("y=f^{}(x)", self.iterate)));
        values.push(format!("x0={}", shown(self.start())));
        values.extend((steps > 0 && last.is_finite()).then(|| format!("x{steps}={}", shown(last))));
        values.push(self.map.fate(self.iterate, self.start()).to_string());
        values
    }

    fn key(&mut self, key: Key, unit: f64) -> Handled {
        if let Some(sign) = direction(key, Key::Down, Key::Up) {
            self.iterate = self.iterate.saturating_add_signed(sign).clamp(1, MAX_ITERATE);
        } else if !self.map.key(key, unit) && !change_length(&mut self.iterations, key) {
            return Handled::No;
        }
        Handled::Yes
    }

    fn drag(&mut self, frame: &Frame, _from: Complex, to: Complex) -> Handled {
        self.start = Some(snapped(frame, to).re);
        Handled::Yes
    }

    fn check(&self) -> Result<Option<String>> {
        Ok(self.map.function.warning())
    }
}
