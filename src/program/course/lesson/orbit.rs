//! `orbit`: the orbit of a complex point, and what becomes of it.

use std::ops::Range;

use anyhow::Result;
use clap::{Args, ValueEnum, value_parser};

use super::cobweb::{MAX_ITERATIONS, change_length};
use super::map::Family;
use super::{Lesson, direction, nudged, shown, snapped};
use crate::fractal::Complex;
use crate::fractal::escape::{Rule, Start};
use crate::fractal::fate::Fate;
use crate::program::course::plot::{Axes, Frame, Plot, Span};
use crate::program::values;
use crate::runtime::{Handled, Key, KeyHelp};

const BACKDROP: Rule = Rule { steps: 200, bailout: 4.0 };

#[derive(Clone, Debug, Args)]
pub struct Orbit {
    /// quadratic (z*z+c), logistic (c*z*(1-z)), or a function of z and c in the formula language
    #[arg(long, default_value = "quadratic", allow_hyphen_values = true)]
    function: Family,
    /// The parameter
    #[arg(long, value_name = "RE,IM", default_value = "-0.5,0.55", allow_hyphen_values = true, value_parser = values::complex)]
    c: Complex,
    /// The first point of the orbit [default: 0 for z*z+c, else 0.5]
    #[arg(long, value_name = "RE,IM", allow_hyphen_values = true, value_parser = values::complex)]
    start: Option<Complex>,
    /// Steps of the orbit to draw
    #[arg(long, value_name = "N", default_value_t = 25, value_parser = value_parser!(u32).range(1..=i64::from(MAX_ITERATIONS)))]
    iterations: u32,
    /// The set to show behind an orbit of z*z+c
    #[arg(long, value_enum, default_value_t = Backdrop::Mandelbrot)]
    backdrop: Backdrop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Backdrop {
    /// Where c must lie for the orbit of 0 to be bounded
    Mandelbrot,
    /// Where the start must lie for its orbit to be bounded
    Julia,
    None,
}

fn written(z: Complex) -> String {
    format!("{}{}{}i", shown(z.re), if z.im < 0.0 { '-' } else { '+' }, shown(z.im.abs()))
}

impl Orbit {
    fn start(&self) -> Complex {
        self.start.unwrap_or(self.function.start().into())
    }

    fn points(&self, steps: u64) -> impl Iterator<Item = Complex> {
        std::iter::successors(Some(self.start()), |&z| Some(self.function.complex(z, self.c))).take(steps as usize + 1)
    }

    /// A faint set: in a dark colour, or as a scatter of dots on a screen that has none.
    fn draw_backdrop(&self, plot: &mut Plot) {
        let (frame, faint) = (plot.frame, plot.pens.faint);
        let spacing = if plot.pens.has_greys() { 1 } else { 2 };
        let columns = (frame.area.left..=frame.area.right).step_by(spacing);
        for y in (frame.area.top..=frame.area.bottom).step_by(spacing) {
            let start = |point| match self.backdrop {
                Backdrop::Julia => Start { z: point, c: self.c },
                _ => Start { z: Complex::ZERO, c: point },
            };
            let starts: Vec<Start> = columns.clone().map(|x| start(frame.point((x.into(), y.into())))).collect();
            for (x, _) in columns.clone().zip(BACKDROP.escape_all(&starts)).filter(|(_, end)| end.is_none()) {
                plot.screen.set_pixel(x, y, if spacing == 1 { faint.colour } else { plot.pens.colour(1) });
            }
        }
    }
}

impl Lesson for Orbit {
    const KEYS: &[KeyHelp] = &[
        ("arrows", "move c"),
        ("click, drag", "move c or the start, whichever is nearer"),
        (", .", "fewer or more steps"),
        ("B", "the Mandelbrot set, the Julia set or nothing behind"),
    ];
    const HINT: &str = "drag c or z0  arrows c  B backdrop";
    const PACE: f64 = 8.0;

    fn axes(&self, _x: Option<Span>) -> Axes {
        Axes { x: Span::new(-2.1, 1.7), y: Span::new(-1.3, 1.3), names: ["Re", "Im"], equal_scales: true }
    }

    fn length(&self) -> u64 {
        self.iterations.into()
    }

    fn draw(&self, plot: &mut Plot, steps: Range<u64>) {
        let pens = plot.pens.clone();
        if self.backdrop != Backdrop::None && matches!(self.function, Family::Quadratic) {
            self.draw_backdrop(plot);
        }
        plot.origin();
        plot.path(pens.series(0), self.points(steps.end));
        self.points(steps.end).for_each(|point| plot.mark(point, pens.colour(0), ""));
        plot.mark(self.start(), pens.plain.colour, "z0");
        plot.mark(self.c, pens.plain.colour, "c");
    }

    fn values(&self, _frame: &Frame, steps: u64, _pointer: Option<Complex>) -> Vec<String> {
        let fate = Fate::of(self.start(), self.function.radius(self.c), |z| self.function.complex(z, self.c));
        let mut values =
            vec![format!("c={}", written(self.c)), fate.to_string(), format!("z0={}", written(self.start()))];
        values.push(match &self.function {
            Family::Typed(function) => format!("f={function}"),
            family => format!("f(z)={}", family.to_string().replace('x', "z")),
        });
        let last = self.points(steps).last().filter(|last| steps > 0 && last.is_finite());
        values.extend(last.map(|last| format!("z{steps}={}", written(last))));
        values
    }

    fn key(&mut self, key: Key, unit: f64) -> Handled {
        if let Some(sign) = direction(key, Key::Left, Key::Right) {
            self.c.re = nudged(self.c.re, f64::from(sign) * unit / 100.0);
        } else if let Some(sign) = direction(key, Key::Down, Key::Up) {
            self.c.im = nudged(self.c.im, f64::from(sign) * unit / 100.0);
        } else if key == Key::Char('B') {
            let all = Backdrop::value_variants();
            self.backdrop = all[(self.backdrop as usize + 1) % all.len()];
        } else if !change_length(&mut self.iterations, key) {
            return Handled::No;
        }
        Handled::Yes
    }

    fn drag(&mut self, frame: &Frame, from: Complex, to: Complex) -> Handled {
        if (from - self.c).norm() <= (from - self.start()).norm() {
            self.c = snapped(frame, to);
        } else {
            self.start = Some(snapped(frame, to));
        }
        Handled::Yes
    }

    fn check(&self) -> Result<Option<String>> {
        Ok(self.function.warning())
    }
}
