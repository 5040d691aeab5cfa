//! External rays of rational angles, for the Mandelbrot set and for connected Julia sets of z² + c.
//!
//! Far out a ray is a straight line. Further in it is followed by Newton's method: the point at a depth is the one
//! whose orbit, after that many steps, is far out at the angle doubled that many times.

use std::f64::consts::TAU;
use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};

use super::periodic::{Centre, Misiurewicz, divisors};
use super::{Complex, polar};

/// The distance from which a ray counts as straight.
const FAR: f64 = 65536.0;
/// Points to each depth.
const SHARPNESS: u32 = 6;
const MAX_DEPTH: usize = 3000;
/// A ray that moves less than this from point to point has come as near as doubles can tell.
const STANDSTILL: f64 = 1e-14;

/// A share of a whole turn, in lowest terms and less than 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub numerator: u64,
    pub denominator: u64,
}

impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let whole = |text: &str| text.trim().parse::<i64>().ok();
        let (above, below) = whole(above).zip(whole(below)).context("give a fraction of whole numbers, such as 1/7")?;
        ensure!(below > 0, "the denominator must be above 0");
        let (above, below) = (above.rem_euclid(below) as u64, below as u64);
        let (mut common, mut rest) = (below, above);
        while rest > 0 {
            (common, rest) = (rest, common % rest);
        }
        Ok(Self { numerator: above / common, denominator: below / common })
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.numerator, self.denominator)
    }
}

impl Fraction {
    /// The doublings before it starts to repeat.
    fn preperiod(self) -> usize {
        self.denominator.trailing_zeros() as usize
    }

    /// The doublings after which it repeats; `None` if they are more than a ray is ever followed for.
    fn period(self) -> Option<usize> {
        let odd = self.denominator >> self.preperiod();
        let powers = std::iter::successors(Some(2 % odd), |power| Some(power * 2 % odd));
        powers.take(MAX_DEPTH).position(|power| power == 1 % odd).map(|place| place + 1)
    }
}

/// The plane that a ray lies in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plane {
    Mandelbrot,
    Julia(Complex),
}

/// Where a ray of the Mandelbrot set ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Landing {
    /// An odd denominator: at the root of the cardioid or bud that has this centre.
    Root(Complex, Centre),
    /// An even one.
    Preperiodic(Misiurewicz),
    /// At something too small to be made out in double precision.
    Unresolved(Complex),
}

impl Landing {
    pub fn c(self) -> Complex {
        match self {
            Self::Root(c, _) | Self::Preperiodic(Misiurewicz { c, .. }) | Self::Unresolved(c) => c,
        }
    }
}

/// A ray, from outside inwards.
#[derive(Clone, Debug)]
pub struct Ray {
    pub points: Vec<Complex>,
    /// Whether it came to a standstill before the depth asked for.
    arrived: bool,
}

impl Ray {
    pub fn trace(angle: Fraction, plane: Plane, depth: usize) -> Self {
        let direction = |numerator: u64| TAU * numerator as f64 / angle.denominator as f64;
        let mut point = polar(FAR, direction(angle.numerator));
        let (mut points, mut numerator) = (vec![point], angle.numerator);
        for steps in 0..depth {
            for part in 1..=SHARPNESS {
                let target =
                    polar(libm::pow(FAR, libm::exp2(-f64::from(part) / f64::from(SHARPNESS))), direction(numerator));
                let Some(next) = preimage(target, steps, plane, point) else { return Self { points, arrived: false } };
                points.push(next);
                if (next - std::mem::replace(&mut point, next)).norm() < STANDSTILL {
                    return Self { points, arrived: true };
                }
            }
            numerator = numerator * 2 % angle.denominator;
        }
        Self { points, arrived: false }
    }

    /// The end of the Mandelbrot set's ray of an angle. A ray of odd denominator nears its end too slowly to be
    /// followed there, so the ray only shows which root it is, and that is then solved for.
    pub fn landing(angle: Fraction) -> Option<Landing> {
        let (preperiod, period) = (angle.preperiod(), angle.period());
        let depth = period.map_or(MAX_DEPTH, |period| MAX_DEPTH.min(300 + 24 * (preperiod + period)));
        let Self { points, arrived } = Self::trace(angle, Plane::Mandelbrot, depth);
        let (halfway, end) = (points[points.len() / 2], points[points.len() - 1]);
        let solved = period.and_then(|period| match preperiod {
            0 => Centre::find(period, end).and_then(|centre| Some(Landing::Root(centre.root()?, centre))),
            // Several rays may share one point, whose period then divides theirs.
            _ => divisors(period)
                .filter_map(|period| Misiurewicz::find(preperiod + 1, period, end))
                .min_by(|a, b| (a.c - end).norm().total_cmp(&(b.c - end).norm()))
                .map(Landing::Preperiodic),
        });
        // What is left of a ray is about as long as its last half, or much shorter.
        let reach = if arrived { 1e3 * STANDSTILL } else { 2.0 * (halfway - end).norm() };
        solved.filter(|landing| (landing.c() - end).norm() < reach).or(arrived.then_some(Landing::Unresolved(end)))
    }
}

/// The point near `guess` whose orbit is at `target` after so many steps.
fn preimage(target: Complex, steps: usize, plane: Plane, mut guess: Complex) -> Option<Complex> {
    for _ in 0..32 {
        let (c, c_slope) = if let Plane::Julia(c) = plane { (c, 0.0) } else { (guess, 1.0) };
        let (z, slope) = (0..steps).fold((guess, Complex::ONE), |(z, slope), _| (z * z + c, 2.0 * z * slope + c_slope));
        let step = (z - target) / slope;
        guess -= step;
        if (z - target).norm() < 1e-6 * target.norm() || step.norm() < STANDSTILL / 10.0 {
            return Some(guess);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn landing(angle: &str) -> Landing {
        Ray::landing(angle.parse().unwrap()).unwrap_or_else(|| panic!("{angle} does not land"))
    }

    #[test]
    fn rays_land_where_they_are_known_to() {
        for (angles, re, im) in [
            ("0 1", 0.25, 0.0),
            ("1/3 2/3 2/6 -1/3", -0.75, 0.0),
            ("1/7 2/7", -0.125, 0.649519052838329),
            ("3/7 4/7", -1.75, 0.0),
            ("1/15 2/15", 0.25, 0.5),
            ("2/5 3/5", -1.25, 0.0),
            ("9/31 10/31", -0.4817627457812106, 0.531656755220025),
            ("1/2", -2.0, 0.0),
            ("1/6", 0.0, 1.0),
            ("1/4", -0.2281554936539618, 1.115142508039937),
            ("5/12", -1.543689012692076, 0.0),
            ("9/56 11/56 15/56", -0.1010963638456222, 0.9562865108091415),
        ] {
            for angle in angles.split(' ') {
                assert!((landing(angle).c() - Complex::new(re, im)).norm() < 1e-13, "{angle}: {:?}", landing(angle));
            }
        }
    }

    /// Douady and Hubbard: every root but the main cusp is the end of exactly two rays.
    #[test]
    fn the_rays_of_period_six_land_in_pairs() {
        let ends: Vec<Complex> = (1..63).map(|numerator| landing(&format!("{numerator}/63")).c()).collect();
        for end in &ends {
            assert_eq!(ends.iter().filter(|other| (*other - end).norm() < 1e-11).count(), 2, "{end}");
        }
    }

    #[test]
    fn the_rabbits_rays_of_period_three_meet_at_its_fixed_point() {
        let c = Complex::new(-0.1225611668766536, 0.7448617666197442);
        for angle in ["1/7", "2/7", "4/7"] {
            let end = *Ray::trace(angle.parse().unwrap(), Plane::Julia(c), 200).points.last().unwrap();
            assert!((end * end + c - end).norm() < 1e-6, "{angle}: {end}");
        }
    }
}
