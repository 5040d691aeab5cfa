//! Special parameters of z² + c, found by Newton's method in double precision.
//!
//! The critical orbit is z₀ = 0, z₁ = c, ... Periods and preperiods are exact, and are counted from z₀.

use std::f64::consts::{PI, TAU};

use super::{Complex, polar};

const NEWTON_STEPS: usize = 200;
/// Newton's method has arrived when its step is this short.
const ARRIVED: f64 = 1e-14;
/// Rounds of further starting points, each on a circle this many times smaller than the last.
const RINGS: usize = 12;
const RING_RATIO: f64 = 3.0;
const STARTS_PER_RING: usize = 6;

/// The centre of a cardioid or bud: the critical orbit is a cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Centre {
    pub c: Complex,
    pub period: usize,
}

impl Centre {
    /// The nearest of a period that Newton's method finds from `near` and from around it.
    pub fn find(period: usize, near: Complex) -> Option<Self> {
        nearest_root(near, |c| Self::factors(period, c)).map(|c| Self { c, period })
    }

    /// The one that Newton's method finds from `guess` itself.
    pub fn polish(period: usize, guess: Complex) -> Option<Self> {
        newton(guess, &|c| Self::factors(period, c)).map(|c| Self { c, period })
    }

    /// The nearest of any period up to a limit, with a preference for those of at least the size `visible`.
    pub fn nearest(near: Complex, max_period: usize, visible: f64) -> Option<Self> {
        // An orbit comes nearer to 0 than ever before at the periods of the centres around its parameter.
        let (mut z, mut least, mut periods) = (Complex::ZERO, f64::INFINITY, Vec::new());
        for period in 1..=max_period {
            z = z * z + near;
            if z.norm_sqr() < least {
                least = z.norm_sqr();
                periods.push(period);
            }
        }
        let found = periods.into_iter().take(64).filter_map(|period| Self::polish(period, near));
        found.min_by(|a, b| {
            let rank = |centre: &Self| (centre.size() < visible, (centre.c - near).norm());
            rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal)
        })
    }

    /// An estimate of its copy of the Mandelbrot set, the whole set being 1.
    pub fn size(&self) -> f64 {
        let (mut z, mut product, mut sum) = (Complex::ZERO, Complex::ONE, Complex::ONE);
        for _ in 1..self.period {
            z = z * z + self.c;
            product *= 2.0 * z;
            sum += product.inv();
        }
        1.0 / (sum * product * product).norm()
    }

    /// The magnification at which its copy of the set fills a screen.
    pub fn magnification(&self) -> f64 {
        0.5 / self.size()
    }

    /// An iteration limit that shows that copy well.
    pub fn iterations(&self) -> u32 {
        100 * self.period.max(2) as u32
    }

    /// Where its cardioid has its cusp, or where its bud is attached: the cycle's multiplier is 1 there.
    pub fn root(&self) -> Option<Complex> {
        let mut near_root = Cycle { z: Complex::ZERO, c: self.c };
        for multiplier in [0.2, 0.4, 0.6, 0.75, 0.85, 0.92, 0.96, 0.98, 0.99, 0.995] {
            near_root = near_root.with_multiplier(self.period, multiplier.into())?;
        }
        // At a bud's root its cycle collapses into a shorter one, and only that one can be solved for.
        let reach = 0.05 * (near_root.c - self.c).norm();
        divisors(self.period).find_map(|period| {
            let (cycle, multiplier) = near_root.settled(period)?;
            let turns = (self.period / period) as f64;
            let root_of_unity = polar(1.0, (multiplier.arg() / TAU * turns).round() / turns * TAU);
            cycle.with_multiplier(period, root_of_unity).map(|root| root.c).filter(|c| (c - near_root.c).norm() < reach)
        })
    }

    fn factors(period: usize, c: Complex) -> Option<Vec<Factor>> {
        let orbit = critical_orbit(c, period)?;
        Some(divisors(period).rev().map(|d| Factor::new(moebius(period / d), orbit[d])).collect())
    }
}

/// A preperiodic parameter: the critical orbit falls onto a repelling cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Misiurewicz {
    pub c: Complex,
    /// At least 2.
    pub preperiod: usize,
    pub period: usize,
}

impl Misiurewicz {
    /// The nearest that Newton's method finds from `near` and from around it.
    pub fn find(preperiod: usize, period: usize, near: Complex) -> Option<Self> {
        // z(k+p) = z(k) for the first time exactly when the points one step earlier are each other's negatives.
        let factors = |c| {
            let orbit = critical_orbit(c, preperiod + period - 1)?;
            let sum = |(z, slope): Sloped, (w, rise): Sloped| (z + w, slope + rise);
            let opposite =
                |d: usize| Factor::new(moebius(period / d), sum(orbit[preperiod - 1], orbit[preperiod - 1 + d]));
            let mut factors: Vec<Factor> = divisors(period).rev().map(opposite).collect();
            // Both may also be 0, at the centres of this period.
            if (preperiod - 1).is_multiple_of(period) {
                factors.extend(divisors(period).map(|d| Factor::new(-moebius(period / d), orbit[d])));
            }
            Some(factors)
        };
        nearest_root(near, factors).map(|c| Self { c, preperiod, period })
    }

    /// The cycle's multiplier: the factor by which, in Lei's theorem, the picture around c repeats.
    pub fn multiplier(&self) -> Complex {
        let orbit = std::iter::successors(Some(Complex::ZERO), |z| Some(z * z + self.c));
        orbit.skip(self.preperiod).take(self.period).map(|z| 2.0 * z).product()
    }
}

/// The bud of the main cardioid whose cycle turns by p/q of a circle at each step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bud {
    pub attachment: Complex,
    /// An estimate.
    pub radius: f64,
    /// `None` where Newton's method does not find it.
    pub centre: Option<Centre>,
}

impl Bud {
    /// For p/q in lowest terms, between 0 and 1.
    pub fn new(p: usize, q: usize) -> Self {
        let turn = p as f64 / q as f64;
        let w = polar(1.0, TAU * turn);
        let (attachment, radius) = (w / 2.0 - w * w / 4.0, libm::sin(PI * turn) / (q * q) as f64);
        let outwards = (w - w * w) / (w - w * w).norm();
        let guess = attachment + outwards * radius;
        Self {
            attachment,
            radius,
            centre: Centre::polish(q, guess).filter(|centre| (centre.c - guess).norm() < radius),
        }
    }
}

/// The cascade of period doublings along the real axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Feigenbaum {
    /// Of the periods 1, 2, 4 ...
    pub centres: Vec<Centre>,
}

impl Feigenbaum {
    /// Beyond this period rounding takes more from the ratio than convergence adds.
    const LAST_PERIOD: usize = 4096;

    pub fn find() -> Option<Self> {
        let mut cascade =
            Self { centres: vec![Centre { c: Complex::ZERO, period: 1 }, Centre::polish(2, (-1.1).into())?] };
        while let [.., before, last] = cascade.centres[..]
            && last.period < Self::LAST_PERIOD
        {
            let ratio = cascade.ratios().last().unwrap_or(3.0);
            cascade.centres.push(Centre::polish(2 * last.period, last.c + (last.c - before.c) / ratio)?);
        }
        Some(cascade)
    }

    /// Each gap between centres over the next, from the third centre on. They tend to Feigenbaum's δ.
    pub fn ratios(&self) -> impl Iterator<Item = f64> {
        self.centres.windows(3).map(|three| ((three[1].c - three[0].c) / (three[2].c - three[1].c)).re)
    }

    /// The limit of the centres and δ, taking the last ratio to hold from there on.
    pub fn limit(&self) -> Option<(f64, f64)> {
        let ([before, last], delta) = (self.centres.last_chunk()?, self.ratios().last()?);
        Some((last.c.re + (last.c.re - before.c.re) / (delta - 1.0), delta))
    }
}

/// A point of a cycle, and the parameter.
#[derive(Clone, Copy, Debug)]
struct Cycle {
    z: Complex,
    c: Complex,
}

impl Cycle {
    /// Moves z onto a cycle of a period, and gives that cycle's multiplier.
    fn settled(mut self, period: usize) -> Option<(Self, Complex)> {
        for _ in 0..NEWTON_STEPS {
            let (z, multiplier) =
                (0..period).fold((self.z, Complex::ONE), |(z, slope), _| (z * z + self.c, 2.0 * z * slope));
            let step = (z - self.z) / (multiplier - 1.0);
            self.z -= step;
            if step.norm() < 1e-10 {
                return Some((self, multiplier));
            }
        }
        None
    }

    /// Moves z and c together until the cycle has a multiplier.
    fn with_multiplier(mut self, period: usize, wanted: Complex) -> Option<Self> {
        for _ in 0..NEWTON_STEPS {
            let [mut z, mut dz, mut dc, mut dzz, mut dzc] =
                [self.z, Complex::ONE, Complex::ZERO, Complex::ZERO, Complex::ZERO];
            for _ in 0..period {
                (dzz, dzc) = (2.0 * (z * dzz + dz * dz), 2.0 * (z * dzc + dz * dc));
                (z, dz, dc) = (z * z + self.c, 2.0 * z * dz, 2.0 * z * dc + 1.0);
            }
            let (miss, excess, determinant) = (z - self.z, dz - wanted, (dz - 1.0) * dzc - dc * dzz);
            let step_z = (miss * dzc - excess * dc) / determinant;
            let step_c = (excess * (dz - 1.0) - miss * dzz) / determinant;
            (self.z, self.c) = (self.z - step_z, self.c - step_c);
            if step_c.norm() < ARRIVED && step_z.norm() < 1e-9 {
                return Some(self);
            }
        }
        None
    }
}

/// A value and its derivative by c.
type Sloped = (Complex, Complex);

/// z₀ to z(`last`); `None` if it overflows.
fn critical_orbit(c: Complex, last: usize) -> Option<Vec<Sloped>> {
    let next = |&(z, slope): &Sloped| (z.norm_sqr() < 1e70).then(|| (z * z + c, 2.0 * z * slope + 1.0));
    Some(std::iter::successors(Some(Sloped::default()), next).take(last + 1).collect())
        .filter(|orbit: &Vec<_>| orbit.len() > last)
}

/// One factor of the polynomial whose roots are wanted. The first has them all; the others divide out those that
/// belong to a shorter period.
struct Factor {
    exponent: f64,
    /// Its value over its derivative: about how far its nearest root is.
    offset: Complex,
    is_small: bool,
}

impl Factor {
    fn new(exponent: f64, (value, slope): Sloped) -> Self {
        Self { exponent, offset: value / slope, is_small: value.norm_sqr() < 1.0 }
    }
}

fn newton(mut c: Complex, factors: &impl Fn(Complex) -> Option<Vec<Factor>>) -> Option<Complex> {
    for _ in 0..NEWTON_STEPS {
        let factors = factors(c)?;
        let (main, others) = factors.split_first()?;
        if main.is_small && main.offset.norm() < ARRIVED {
            let is_exact = others.iter().all(|other| !other.is_small || other.offset.norm() >= 4.0 * ARRIVED);
            return is_exact.then_some(c - main.offset);
        }
        c -= factors.iter().map(|factor| factor.exponent / factor.offset).sum::<Complex>().inv();
    }
    None
}

/// Newton's method need not go to the nearest root, nor leave the real axis, so it is also tried from circles around.
fn nearest_root(near: Complex, factors: impl Fn(Complex) -> Option<Vec<Factor>>) -> Option<Complex> {
    let mut best = newton(near, &factors);
    let mut radius = best.map_or(1.0, |root| (root - near).norm());
    for ring in 0..RINGS {
        for spoke in 0..STARTS_PER_RING {
            let start = near + polar(radius, ring as f64 + TAU * spoke as f64 / STARTS_PER_RING as f64);
            let is_nearer =
                |root: &Complex| best.is_none_or(|best| (root - near).norm() < (best - near).norm() - ARRIVED);
            best = newton(start, &factors).filter(is_nearer).or(best);
        }
        radius /= RING_RATIO;
    }
    best
}

pub fn divisors(number: usize) -> impl DoubleEndedIterator<Item = usize> {
    (1..=number).filter(move |&divisor| number.is_multiple_of(divisor))
}

/// 0 if a square divides the number; else 1 or -1 as it has an even or odd count of prime factors.
fn moebius(mut number: usize) -> f64 {
    let mut sign = 1.0;
    for prime in 2.. {
        if number == 1 {
            break;
        } else if number.is_multiple_of(prime * prime) {
            return 0.0;
        } else if number.is_multiple_of(prime) {
            (number, sign) = (number / prime, -sign);
        }
    }
    sign
}

/// The expected values were computed independently, with 50 digits.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_at(found: Complex, re: f64, im: f64, tolerance: f64) {
        assert!((found - Complex::new(re, im)).norm() < tolerance, "{found} is not {re}, {im}");
    }

    #[test]
    fn centres_and_their_sizes() {
        for (period, re, im, size) in [
            (1, 0.0, 0.0, 1.0),
            (2, -1.0, 0.0, 0.5),
            (3, -1.754877666246693, 0.0, 0.0190355),
            (3, -0.1225611668766536, 0.7448617666197442, 0.188914),
            (4, -1.940799806529485, 0.0, 0.000991628),
            (4, -0.1565201668337551, 1.032247108922832, 0.00848286),
        ] {
            let centre = Centre::find(period, Complex::new(re + 0.04, im - 0.03)).unwrap();
            assert_at(centre.c, re, im, 1e-15);
            assert!((centre.size() / size - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn a_shorter_period_is_never_the_answer() {
        assert_at(Centre::find(4, (-1.0).into()).unwrap().c, -1.310702641336833, 0.0, 1e-15);
        assert_at(Centre::find(4, Complex::new(0.0, 0.001)).unwrap().c, 0.2822713907669139, 0.5300606175785253, 1e-15);
        assert_at(Misiurewicz::find(3, 1, (-2.0).into()).unwrap().c, -1.543689012692076, 0.0, 1e-15);
        assert_at(Misiurewicz::find(2, 1, Complex::ZERO).unwrap().c, -2.0, 0.0, 1e-15);
    }

    #[test]
    fn far_from_the_set_a_long_period_is_not_found() {
        assert_eq!(Centre::find(500, Complex::new(5.0, 5.0)), None);
    }

    #[test]
    fn the_nearest_centre_has_any_period() {
        let nearest = |re, im| Centre::nearest(Complex::new(re, im), 1000, 0.001).unwrap().period;
        assert_eq!([nearest(0.1, 0.1), nearest(-0.9, 0.1), nearest(-1.76, 0.02), nearest(-0.1, 0.8)], [1, 2, 3, 3]);
    }

    #[test]
    fn preperiodic_points_and_their_multipliers() {
        for (preperiod, period, re, im, multiplier) in [
            (2, 2, 0.0, 1.0, (4.0, 4.0)),
            (3, 1, -0.2281554936539618, 1.115142508039937, (2.83928675521, -1.21258145841)),
            (3, 2, -1.839286755214161, 0.0, (-3.35714702086, 0.0)),
            (3, 2, 0.4196433776070806, 0.6062907292071994, (5.67857351043, 2.42516291683)),
            (4, 1, -0.1010963638456222, 0.9562865108091415, (-0.655172357399, 1.1555129066)),
        ] {
            let point = Misiurewicz::find(preperiod, period, Complex::new(re + 0.02, im - 0.03)).unwrap();
            assert_at(point.c, re, im, 1e-15);
            assert_at(point.multiplier(), multiplier.0, multiplier.1, 1e-10);
        }
    }

    #[test]
    fn a_bud_is_attached_at_the_root_of_its_centre() {
        let bud = Bud::new(3, 7);
        assert_at(bud.attachment, -0.6063568844158929, 0.4123997401757865, 1e-15);
        assert_at(bud.centre.unwrap().c, -0.6224362950412936, 0.4248784364756292, 1e-15);
        assert!((bud.radius - 0.0198965).abs() < 1e-7);
        for (p, q) in [(1, 2), (1, 3), (2, 5), (1, 12), (13, 30), (1, 100)] {
            let bud = Bud::new(p, q);
            assert_at(bud.centre.unwrap().root().unwrap(), bud.attachment.re, bud.attachment.im, 1e-13);
        }
    }

    #[test]
    fn the_largest_copy_has_its_cusp_at_minus_seven_quarters() {
        assert_at(Centre::find(3, (-1.7).into()).unwrap().root().unwrap(), -1.75, 0.0, 1e-14);
    }

    #[test]
    fn feigenbaums_point_and_ratio() {
        let (point, delta) = Feigenbaum::find().unwrap().limit().unwrap();
        assert!((point + 1.40115518909205).abs() < 1e-13, "{point}");
        assert!((delta - 4.669201609).abs() < 2e-6, "{delta}");
    }
}
