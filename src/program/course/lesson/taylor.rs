//! `taylor`: the partial sums of a Taylor series closing in on their function, a degree a step.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use super::graph::range_of;
use super::{Lesson, direction, nudged, shown, snapped};
use crate::fractal::Complex;
use crate::fractint::formula::Expression;
use crate::program::course::plot::{Axes, Frame, Plot, Span, rounded};
use crate::program::values;
use crate::runtime::{Handled, Key, KeyHelp};

/// 1/170! is the last reciprocal of a factorial that a double holds.
const MAX_DEGREE: u32 = 150;

#[derive(Clone, Debug, Args)]
pub struct Taylor {
    /// A function of x in the formula language
    #[arg(long, default_value = "sin(x)", allow_hyphen_values = true)]
    function: Expression,
    /// The point about which to expand it
    #[arg(long, value_name = "X", default_value_t = 0.0, allow_hyphen_values = true, value_parser = values::number)]
    about: f64,
    /// The degree of the last partial sum
    #[arg(long, value_name = "N", default_value_t = 19, value_parser = value_parser!(u32).range(0..=i64::from(MAX_DEGREE)))]
    degree: u32,
}

impl Taylor {
    fn coefficients(&self, count: u64) -> Result<Vec<f64>> {
        let found = self.function.taylor(self.about, 0.0, count as usize);
        found.with_context(|| format!("{} has no Taylor series about {}", self.function, self.about))
    }

    fn sum(&self, coefficients: &[f64], x: f64) -> f64 {
        coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * (x - self.about) + coefficient)
    }
}

impl Lesson for Taylor {
    const KEYS: &[KeyHelp] =
        &[("Up, Down", "a higher or lower degree"), ("Left, Right, click, drag", "move the point of expansion")];
    const HINT: &str = "Up/Down degree  click centre  Space replay";
    const PACE: f64 = 3.0;

    /// With room above and below, in which to see the sums leave the function.
    fn axes(&self, x: Option<Span>) -> Axes {
        let x = x.unwrap_or(Span::new(-10.0, 10.0));
        let y = Span::around(range_of(|x| self.function.real(x, 0.0), x));
        Axes { x, y: y.scaled(2.0, y.at(0.5)), names: ["x", "y"], equal_scales: false }
    }

    fn length(&self) -> u64 {
        u64::from(self.degree) + 1
    }

    fn draw(&self, plot: &mut Plot, steps: Range<u64>) {
        let (pens, coefficients) = (plot.pens.clone(), self.coefficients(steps.end).unwrap_or_default());
        plot.origin();
        // The earlier sums stay as a trail, where there is a dark colour to leave them in.
        if pens.has_greys() {
            (1..coefficients.len()).for_each(|terms| plot.curve(pens.faint, |x| self.sum(&coefficients[..terms], x)));
        }
        plot.curve(pens.series(1), |x| self.function.real(x, 0.0));
        if let Some(&value) = coefficients.first() {
            plot.curve(pens.series(0), |x| self.sum(&coefficients, x));
            plot.mark(Complex::new(self.about, value), pens.plain.colour, "");
        }
    }

    fn values(&self, frame: &Frame, steps: u64, pointer: Option<Complex>) -> Vec<String> {
        let coefficients = self.coefficients(steps).unwrap_or_default();
        let mut values = vec![format!("y={}", self.function), format!("about {}", shown(self.about))];
        if let Some(&last) = coefficients.last() {
            values.extend([format!("degree {}", steps - 1), format!("a{}={}", steps - 1, rounded(last, 4))]);
            let error = |x: f64| (x, self.sum(&coefficients, x) - self.function.real(x, 0.0));
            let error = pointer.map(|point| error(snapped(frame, point).re)).filter(|(_, error)| error.is_finite());
            values.extend(error.map(|(x, error)| format!("error at {}: {}", shown(x), rounded(error, 3))));
        }
        values
    }

    fn key(&mut self, key: Key, unit: f64) -> Handled {
        if let Some(sign) = direction(key, Key::Down, Key::Up) {
            self.degree = self.degree.saturating_add_signed(sign).min(MAX_DEGREE);
        } else if let Some(sign) = direction(key, Key::Left, Key::Right) {
            self.about = nudged(self.about, f64::from(sign) * unit / 10.0);
        } else {
            return Handled::No;
        }
        Handled::Yes
    }

    fn drag(&mut self, frame: &Frame, _from: Complex, to: Complex) -> Handled {
        self.about = snapped(frame, to).re;
        Handled::Yes
    }

    fn check(&self) -> Result<Option<String>> {
        ensure!(!self.function.has_parameter(), "c has no value here: write a number in its place");
        self.coefficients(self.length())?;
        Ok(self.function.warning().map(String::from))
    }
}
