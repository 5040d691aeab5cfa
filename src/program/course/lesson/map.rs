//! The families of maps that the lessons iterate.

use std::fmt;
use std::str::FromStr;

use anyhow::{Error, Result};
use clap::Args;

use super::{direction, nudged, shown};
use crate::fractal::Complex;
use crate::fractal::fate::Fate;
use crate::fractint::formula::Expression;
use crate::program::course::plot::Span;
use crate::program::values;
use crate::runtime::Key;

/// An orbit of a map without a known bound has escaped when it is this far out.
const FAR: f64 = 1e12;

#[derive(Clone, Debug)]
pub enum Family {
    /// x² + c.
    Quadratic,
    /// cx(1 − x).
    Logistic,
    Typed(Box<Expression>),
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.to_ascii_lowercase().as_str() {
            "quadratic" => Self::Quadratic,
            "logistic" => Self::Logistic,
            _ => Self::Typed(Box::new(text.parse()?)),
        })
    }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Quadratic => formatter.write_str("x*x+c"),
            Self::Logistic => formatter.write_str("c*x*(1-x)"),
            Self::Typed(function) => function.fmt(formatter),
        }
    }
}

impl Family {
    #[inline]
    pub fn real(&self, x: f64, c: f64) -> f64 {
        match self {
            Self::Quadratic => x * x + c,
            Self::Logistic => c * x * (1.0 - x),
            Self::Typed(function) => function.real(x, c),
        }
    }

    pub fn complex(&self, z: Complex, c: Complex) -> Complex {
        match self {
            Self::Quadratic => z * z + c,
            Self::Logistic => c * z * (1.0 - z),
            Self::Typed(function) => function.complex(z, c).unwrap_or(f64::NAN.into()),
        }
    }

    /// Where an orbit starts unless the user says: the critical point, where that is known.
    pub fn start(&self) -> f64 {
        if matches!(self, Self::Quadratic) { 0.0 } else { 0.5 }
    }

    /// Where the bounded orbits lie.
    pub fn span(&self) -> Span {
        if matches!(self, Self::Logistic) { Span::new(0.0, 1.0) } else { Span::new(-2.0, 2.0) }
    }

    /// An orbit further than this from 0 never comes back.
    pub fn radius(&self, c: Complex) -> f64 {
        if matches!(self, Self::Quadratic) { c.norm().max(2.0) } else { FAR }
    }

    /// The other of the two that are built in.
    pub fn other(&self) -> Self {
        if matches!(self, Self::Quadratic) { Self::Logistic } else { Self::Quadratic }
    }

    pub fn warning(&self) -> Option<String> {
        if let Self::Typed(function) = self { function.warning().map(String::from) } else { None }
    }
}

/// One real map of a family.
#[derive(Clone, Debug, Args)]
pub struct RealMap {
    /// quadratic (x*x+c), logistic (c*x*(1-x)), or a function of x and c in the formula language
    #[arg(long, default_value = "quadratic", allow_hyphen_values = true)]
    pub function: Family,
    /// The parameter [default: -1.3, or 3.5 for the logistic map]
    #[arg(long, allow_hyphen_values = true, value_parser = values::number)]
    c: Option<f64>,
}

impl RealMap {
    pub fn c(&self) -> f64 {
        self.c.unwrap_or(if matches!(self.function, Family::Logistic) { 3.5 } else { -1.3 })
    }

    /// The map applied so many times.
    pub fn iterate(&self, times: u32, x: f64) -> f64 {
        (0..times).fold(x, |x, _| self.function.real(x, self.c()))
    }

    /// What becomes of a point under the map applied so many times at each step.
    pub fn fate(&self, times: u32, start: f64) -> Fate {
        Fate::of(start.into(), self.function.radius(self.c().into()), |x| self.iterate(times, x.re).into())
    }

    /// Left and Right change c, and M changes the family. Says whether the key was one of those.
    pub fn key(&mut self, key: Key, unit: f64) -> bool {
        match direction(key, Key::Left, Key::Right) {
            Some(sign) => self.c = Some(nudged(self.c(), f64::from(sign) * unit / 100.0)),
            None if key == Key::Char('M') => *self = Self { function: self.function.other(), c: None },
            None => return false,
        }
        true
    }

    pub fn values(&self) -> [String; 2] {
        [format!("f(x)={}", self.function), format!("c={}", shown(self.c()))]
    }
}
