//! `bifurcation`: the Feigenbaum diagram. Above each c are the points at which its orbit ends up.

use std::ops::Range;

use anyhow::{Result, ensure};
use clap::{Args, value_parser};

use super::map::Family;
use super::{Lesson, pointed};
use crate::fractal::Complex;
use crate::fractal::fate::Fate;
use crate::program::course::plot::{Axes, Frame, Plot, Span};
use crate::program::values;
use crate::runtime::{Handled, Key, KeyHelp};

/// The diagram is drawn in so many strips from the left, one a step.
const STRIPS: u64 = 64;
/// The most steps that a column takes by itself to settle, and again to fill a narrow view.
const AUTOMATIC_STEPS: u32 = 30_000;
/// A typed function is about this much slower than one that is built in, and gets that many fewer.
const TYPED_SLOWDOWN: u32 = 15;
const MAX_STEPS: i64 = 1_000_000;

#[derive(Clone, Debug, Args)]
pub struct Bifurcation {
    /// quadratic (x*x+c), logistic (c*x*(1-x)), or a function of x and c in the formula language
    #[arg(long, default_value = "quadratic", allow_hyphen_values = true)]
    function: Family,
    /// The first point of each orbit [default: 0 for x*x+c, else 0.5]
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = values::number)]
    start: Option<f64>,
    /// Steps that are not drawn [default: 1000, and more as the view narrows]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(0..=MAX_STEPS))]
    settle: Option<u32>,
    /// Steps that are drawn [default: enough to shade a column]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MAX_STEPS))]
    iterations: Option<u32>,
}

impl Bifurcation {
    fn start(&self) -> f64 {
        self.start.unwrap_or(self.function.start())
    }

    /// The orbit after some steps, for as long as it is finite.
    pub(super) fn orbit(&self, c: f64, settle: u32) -> impl Iterator<Item = f64> {
        let orbit = std::iter::successors(Some(self.start()), move |&x| Some(self.function.real(x, c)));
        orbit.take_while(|x| x.is_finite()).skip(settle as usize)
    }
}

impl Lesson for Bifurcation {
    const KEYS: &[KeyHelp] =
        &[("drag", "zoom into a box"), ("pointer", "the period at that c"), ("M", "x*x+c or the logistic map")];
    const HINT: &str = "drag zoom  Home whole  M other map";
    const PACE: f64 = 64.0;
    const ONLY_ADDS: bool = true;

    fn axes(&self, x: Option<Span>) -> Axes {
        let (own, y) = match self.function {
            Family::Quadratic => (Span::new(-2.0, 0.25), self.function.span()),
            Family::Logistic => (Span::new(2.5, 4.0), self.function.span()),
            Family::Typed(_) => {
                let x = x.unwrap_or(Span::new(0.0, 4.0));
                let samples = (0..=50).flat_map(|column| self.orbit(x.at(f64::from(column) / 50.0), 200).take(50));
                (x, Span::around(samples.filter(|sample| sample.abs() < 1e6)))
            }
        };
        Axes { x: x.unwrap_or(own), y, names: ["c", "x"], equal_scales: false }
    }

    fn length(&self) -> u64 {
        STRIPS
    }

    fn draw(&self, plot: &mut Plot, steps: Range<u64>) {
        let Frame { area, axes } = plot.frame;
        let (width, height) = area.size();
        let most = AUTOMATIC_STEPS / if matches!(self.function, Family::Typed(_)) { TYPED_SLOWDOWN } else { 1 };
        // An orbit settles more slowly the nearer c is to a branching, and a narrow view shows such c apart.
        let settle = self.settle.unwrap_or(((1000.0 / axes.x.length().sqrt()) as u32).clamp(1000, most));
        let enough = if plot.pens.has_greys() { height } else { height / 2 };
        let (tries, wanted) = match self.iterations {
            Some(given) => (given, usize::MAX),
            // The narrower the view, the fewer of an orbit's points fall into it.
            None => (most.min((4.0 * enough as f64 / axes.y.length().min(1.0)) as u32), enough),
        };
        let column_of = |step: u64| area.left + (step * width as u64 / STRIPS) as i32;
        for column in column_of(steps.start)..column_of(steps.end) {
            let c = plot.frame.point((column.into(), 0.0)).re.min(axes.x.high);
            let visible = self.orbit(c, settle).take(tries as usize).filter(|&x| axes.y.contains(x));
            visible.take(wanted).for_each(|x| plot.hit(Complex::new(c, x)));
        }
    }

    fn values(&self, frame: &Frame, _steps: u64, pointer: Option<Complex>) -> Vec<String> {
        let mut values = vec![format!("f(x)={}", self.function)];
        let Span { low, high } = frame.axes.x;
        values.extend(match pointer {
            Some(point @ Complex { re: c, .. }) => {
                let fate = Fate::of(self.start().into(), self.function.radius(c.into()), |x| {
                    self.function.real(x.re, c).into()
                });
                vec![pointed(frame, point), fate.to_string()]
            }
            None => vec![format!("c from {} to {}", frame.axes.x.format(low), frame.axes.x.format(high))],
        });
        values
    }

    fn key(&mut self, key: Key, _unit: f64) -> Handled {
        if key != Key::Char('M') {
            return Handled::No;
        }
        self.function = self.function.other();
        Handled::Yes
    }

    fn check(&self) -> Result<Option<String>> {
        if let Family::Typed(function) = &self.function {
            ensure!(function.has_parameter(), "{function} does not depend on c, which the diagram varies");
        }
        Ok(self.function.warning())
    }
}
