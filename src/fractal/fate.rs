//! What becomes of one orbit in the long run.

use std::fmt;

use super::Complex;
use super::periodic::divisors;

/// Steps that an orbit is given to settle or escape.
const PATIENCE: usize = 30_000;
const MAX_PERIOD: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// At this step, the start being step 0.
    Escapes(usize),
    /// To a cycle of this period.
    Settles(usize),
    /// Chaotic, or converging too slowly to tell.
    Wanders,
}

impl Fate {
    /// The fate of `start` under a map. An orbit has escaped once it is further than `radius` from 0, or undefined.
    pub fn of(start: Complex, radius: f64, map: impl Fn(Complex) -> Complex) -> Self {
        let mut tail = Vec::with_capacity(MAX_PERIOD + 1);
        let mut z = start;
        for step in 0..=PATIENCE + MAX_PERIOD {
            if z.is_nan() || z.norm_sqr() > radius * radius {
                return Self::Escapes(step);
            } else if step >= PATIENCE {
                tail.push(z);
            }
            z = map(z);
        }
        let returns = |period: usize, within: f64| (tail[period] - tail[0]).norm() < within;
        // An orbit that spirals slowly in on a short cycle first seems to close after a multiple of its period.
        let closed = (1..=MAX_PERIOD).find(|&period| returns(period, 1e-11));
        closed
            .and_then(|closed| divisors(closed).find(|&period| returns(period, 1e-7)))
            .map_or(Self::Wanders, Self::Settles)
    }
}

impl fmt::Display for Fate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Escapes(step) => write!(formatter, "escapes at step {step}"),
            Self::Settles(period) => write!(formatter, "settles to period {period}"),
            Self::Wanders => write!(formatter, "bounded, no cycle found"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_critical_orbit_of_well_known_parameters() {
        for (re, im, fate) in [
            (0.2, 0.0, Fate::Settles(1)),
            (-0.749, 0.0, Fate::Settles(1)),
            (-1.0, 0.0, Fate::Settles(2)),
            (-0.12, 0.74, Fate::Settles(3)),
            (-1.38, 0.0, Fate::Settles(8)),
            (0.0, 1.0, Fate::Settles(2)),
            (-2.0, 0.0, Fate::Settles(1)),
            (1.0, 0.0, Fate::Escapes(3)),
            (-1.9, 0.0, Fate::Wanders),
        ] {
            assert_eq!(Fate::of(Complex::ZERO, 2.0, |z| z * z + Complex::new(re, im)), fate, "{re}, {im}");
        }
    }
}
