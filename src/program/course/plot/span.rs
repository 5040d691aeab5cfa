//! The stretch of an axis that is shown, and the round numbers on it.

use std::str::FromStr;

use anyhow::{Error, Result, ensure};

use crate::program::values;

/// Neither end is further from 0, so that lengths can be squared.
const MAX_END: f64 = 1e100;
/// The shortest span, as a share of its distance from 0: a pixel is then still some doubles wide.
const MIN_LENGTH: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (low, high) = values::pair(text)?;
        ensure!(low < high, "the first number must be the smaller");
        ensure!(Self { low, high }.can_be_drawn(), "that is too long or too short to draw in double precision");
        Ok(Self { low, high })
    }
}

impl Span {
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// Around the finite ones of some values, with a margin.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.abs() < MAX_END / 2.0);
        let (low, high) = finite.fold((MAX_END, -MAX_END), |(low, high), value| (value.min(low), value.max(high)));
        let margin = (high - low) / 20.0;
        match Self::new(low - margin, high + margin) {
            _ if low > high => Self::new(-1.0, 1.0),
            span if span.can_be_drawn() => span,
            _ => Self::new(low - (low.abs() / 2.0).max(1.0), low + (low.abs() / 2.0).max(1.0)),
        }
    }

    pub fn can_be_drawn(self) -> bool {
        let furthest = self.low.abs().max(self.high.abs());
        furthest <= MAX_END && self.length() >= MIN_LENGTH * furthest.max(1.0 / MAX_END)
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The value a share of the way along.
    pub fn at(self, share: f64) -> f64 {
        self.low + self.length() * share
    }

    /// The inverse of [`Self::at`].
    pub fn share(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }

    /// `factor` times as long, with one value keeping its place.
    pub fn scaled(self, factor: f64, about: f64) -> Self {
        Self::new(about + (self.low - about) * factor, about + (self.high - about) * factor)
    }

    pub fn shifted(self, by: f64) -> Self {
        Self::new(self.low + by, self.high + by)
    }

    /// The multiples of 1, 2 or 5 times a power of ten, at least `1 / parts` of the span apart, with their labels.
    pub fn ticks(self, parts: f64) -> Vec<(f64, String)> {
        let least = self.length() / parts.max(1.0);
        let exponent = libm::log10(least).floor() as i32;
        let steps = [(1.0, exponent), (2.0, exponent), (5.0, exponent), (1.0, exponent + 1)];
        let size = |(digit, exponent): (f64, i32)| digit * libm::exp10(exponent.into());
        let step = steps.into_iter().find(|&step| size(step) >= least * 0.999).unwrap_or(steps[3]);
        let magnitude = libm::log10(self.low.abs().max(self.high.abs())).floor() as i32;
        let label = |value: f64| match magnitude {
            _ if value == 0.0 => "0".to_owned(),
            -4..=5 => format!("{value:.*}", (-step.1).max(0) as usize),
            _ => format!("{value:.*e}", (magnitude - step.1).max(0) as usize),
        };
        let counts = (self.low / size(step) - 1e-9).ceil() as i64..=(self.high / size(step) + 1e-9).floor() as i64;
        counts.map(|count| count as f64 * size(step)).map(|value| (value, label(value))).collect()
    }

    /// A value with as many digits as can be made out on a screen that shows this span.
    pub fn format(self, value: f64) -> String {
        let digits = libm::log10(value.abs() / self.length()).ceil() + 3.0;
        if digits < 1.0 { "0".into() } else { rounded(value, digits as usize) }
    }
}

/// A number with at most so many significant digits, and no zeros at its end.
pub fn rounded(value: f64, digits: usize) -> String {
    let value: f64 = format!("{value:.*e}", digits.clamp(1, 17) - 1).parse().unwrap_or(value);
    crate::fractint::scene::exact(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, parts: f64) -> Vec<String> {
        Span::new(low, high).ticks(parts).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_show_the_digits_that_differ() {
        assert_eq!(labels(-2.0, 2.0, 4.0), ["-2", "-1", "0", "1", "2"]);
        assert_eq!(labels(-0.3, 1.1, 4.0), ["0", "0.5", "1.0"]);
        assert_eq!(labels(-1.40117, -1.40113, 2.0), ["-1.40116", "-1.40114"]);
        assert_eq!(labels(0.0, 3e8, 3.0), ["0", "1e8", "2e8", "3e8"]);
    }

    #[test]
    fn any_values_give_a_span_that_can_be_drawn() {
        for values in [vec![], vec![f64::NAN], vec![3.0, 3.0], vec![0.0], vec![1e99], vec![-1e308, 1e308, 1.0]] {
            assert!(Span::around(values.clone()).can_be_drawn(), "{values:?}");
        }
    }
}
