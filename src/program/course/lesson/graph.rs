//! `graph`: typed functions, with the vertical axis scaled to fit them.

use std::ops::Range;

use anyhow::{Result, ensure};
use clap::Args;

use super::{Lesson, direction, nudged, shown};
use crate::fractal::Complex;
use crate::fractint::formula::Expression;
use crate::program::course::plot::{Axes, Frame, Plot, Span};
use crate::program::values;
use crate::runtime::{Handled, Key, KeyHelp};

/// The curves are drawn from the left in so many steps.
const STRIPS: u64 = 32;
const SAMPLES: u32 = 1000;
const MAX_FUNCTIONS: usize = 16;

#[derive(Clone, Debug, Args)]
pub struct Graph {
    /// A function of x, and of c if wanted, in the formula language (repeatable)
    #[arg(long, default_value = "sin(c*x)/x", allow_hyphen_values = true)]
    function: Vec<Expression>,
    /// The value of c
    #[arg(long, default_value_t = 2.0, allow_hyphen_values = true, value_parser = values::number)]
    c: f64,
}

/// The span of a function's values. What is reached only beside a pole is left out: there, but not at a mere peak,
/// the highest or lowest sample is far outdone by looking more closely.
pub fn range_of(function: impl Fn(f64) -> f64, x: Span) -> [f64; 2] {
    let step = x.length() / f64::from(SAMPLES);
    let samples = (0..SAMPLES).map(|sample| x.low + step * (f64::from(sample) + 0.5)).map(|at| (at, function(at)));
    let mut samples: Vec<(f64, f64)> = samples.filter(|(_, value)| value.is_finite()).collect();
    samples.sort_by(|a, b| a.1.total_cmp(&b.1));
    let Some(last) = samples.len().checked_sub(1) else { return [f64::NAN; 2] };
    let end = |extreme: usize, tail: usize| {
        let ((at, value), middle) = (samples[extreme], samples[last / 2].1);
        let closer = (-50..=50).map(|offset| at + step * f64::from(offset) / 101.0);
        let is_pole = closer.map(&function).any(|near| (near - middle).abs() > 4.0 * (value - middle).abs());
        if is_pole { samples[tail].1 } else { value }
    };
    [end(0, last / 25), end(last, last - last / 25)]
}

impl Lesson for Graph {
    const KEYS: &[KeyHelp] =
        &[("Left, Right", "change c"), ("drag", "zoom into a box"), ("pointer", "the value at that x")];
    const HINT: &str = "Left/Right c  drag zoom  A fit";
    const PACE: f64 = 32.0;

    fn axes(&self, x: Option<Span>) -> Axes {
        let x = x.unwrap_or(Span::new(-10.0, 10.0));
        let y = Span::around(self.function.iter().flat_map(|function| range_of(|x| function.real(x, self.c), x)));
        Axes { x, y, names: ["x", "y"], equal_scales: false }
    }

    fn length(&self) -> u64 {
        STRIPS
    }

    fn draw(&self, plot: &mut Plot, steps: Range<u64>) {
        let (pens, reached) = (plot.pens.clone(), plot.frame.axes.x.at(steps.end as f64 / STRIPS as f64));
        plot.origin();
        for (number, function) in self.function.iter().enumerate() {
            plot.curve(pens.series(number), |x| if x <= reached { function.real(x, self.c) } else { f64::NAN });
        }
        if self.function.len() > 1 {
            let names = self.function.iter().map(Expression::to_string);
            plot.legend(names.zip((0..).map(|number| pens.series(number))).collect());
        }
    }

    fn values(&self, frame: &Frame, _steps: u64, pointer: Option<Complex>) -> Vec<String> {
        let mut values: Vec<String> = self.function.iter().map(|function| format!("y={function}")).collect();
        values.extend(self.function.iter().any(Expression::has_parameter).then(|| format!("c={}", shown(self.c))));
        if let Some(x) = pointer.map(|point| super::snapped(frame, point).re) {
            let heights: Vec<String> = self.function.iter().map(|function| shown(function.real(x, self.c))).collect();
            values.push(format!("at x={}: {}", frame.axes.x.format(x), heights.join(", ").replace("NaN", "none")));
        }
        values
    }

    fn key(&mut self, key: Key, unit: f64) -> Handled {
        let Some(sign) = direction(key, Key::Left, Key::Right) else { return Handled::No };
        self.c = nudged(self.c, f64::from(sign) * unit / 10.0);
        Handled::Yes
    }

    fn check(&self) -> Result<Option<String>> {
        ensure!(self.function.len() <= MAX_FUNCTIONS, "at most {MAX_FUNCTIONS} functions can be drawn at once");
        Ok(self.function.iter().find_map(Expression::warning).map(String::from))
    }
}
