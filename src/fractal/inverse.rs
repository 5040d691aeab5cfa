//! Inverse iteration: z → ±√(z − c) is drawn towards the Julia set.

use std::sync::LazyLock;

use super::Complex;

/// A square root by Kauffman's formulas, as in Francis's JULIA: the one whose imaginary part is not negative.
#[inline]
pub fn root(z: Complex) -> Complex {
    let radius = (z.re * z.re + z.im * z.im).sqrt();
    // Near the real axis the radius can come out a little below the real part.
    let (re, im) = (((radius + z.re).abs() / 2.0).sqrt(), ((radius - z.re).abs() / 2.0).sqrt());
    Complex::new(if z.im < 0.0 { -re } else { re }, im)
}

/// No point of the Julia set lies further from 0.
pub fn reach(c: Complex) -> f64 {
    0.5 + (0.25 + c.norm_sqr().sqrt()).sqrt()
}

/// Modified inverse iteration: walks the whole tree of preimages from a point of the set, and goes on from those
/// that `visit` accepts. It must in the end refuse all, as a count of hits for each pixel does.
pub fn walk_preimages(c: Complex, mut visit: impl FnMut(Complex) -> bool) {
    let offset = root(Complex::new(0.25, 0.0) - c);
    // Of the two fixed points, the one further from 0 repels.
    let mut stack = vec![if offset.re < 0.0 { -offset } else { offset } + 0.5];
    while let Some(z) = stack.pop() {
        if visit(z) {
            let preimage = root(z - c);
            stack.extend([preimage, -preimage]);
        }
    }
}

/// The bits after the point in !JuliaAnim's numbers.
pub const FRACTION_BITS: u32 = 13;
const ONE: usize = 1 << FRACTION_BITS;

/// For each sine of an angle, the cosine and sine of half that angle. The index reaches `ONE` itself.
static HALF_ANGLES: LazyLock<Vec<(i32, i32)>> = LazyLock::new(|| {
    let entry = |index: usize| {
        let (sin, cos) = libm::sincos(libm::asin(index as f64 / ONE as f64) / 2.0);
        ((ONE as f64 * cos).round() as i32, (ONE as f64 * sin).round() as i32)
    };
    (0..=ONE).map(entry).collect()
});

/// A complex number in !JuliaAnim's 32-bit fixed point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fixed {
    pub re: i32,
    pub im: i32,
}

impl From<Complex> for Fixed {
    fn from(z: Complex) -> Self {
        Self { re: (z.re * ONE as f64).round() as i32, im: (z.im * ONE as f64).round() as i32 }
    }
}

impl std::ops::Neg for Fixed {
    type Output = Self;

    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl Fixed {
    /// √(self − c) as the ARM code found it: one division, two square roots and the table.
    /// The squared distance needs all 32 bits unsigned, which is why each part of c is limited to 3.5.
    #[inline]
    pub fn preimage(self, c: Self) -> Self {
        let (x, y) = (self.re - c.re, self.im - c.im);
        let radius = floor_root(x.unsigned_abs().pow(2) + y.unsigned_abs().pow(2));
        let Some(sine) = (y.unsigned_abs() << FRACTION_BITS).checked_div(radius) else { return Self::default() };
        let (cos, sin) = HALF_ANGLES[sine as usize];
        let (along, across) = if x < 0 { (sin, cos) } else { (cos, sin) };
        let length = floor_root(radius << FRACTION_BITS) as i32;
        let im = (length * across) >> FRACTION_BITS;
        Self { re: (length * along) >> FRACTION_BITS, im: if y < 0 { -im } else { im } }
    }
}

/// A double holds the root of any 32-bit number closely enough for its floor to be exact.
#[inline]
fn floor_root(square: u32) -> u32 {
    f64::from(square).sqrt() as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Dice;

    #[test]
    fn the_fixed_point_root_gives_the_values_of_an_independent_model() {
        for (z, expected) in [
            ((8192, 0), (8192, 0)),
            ((-8192, 0), (0, 8192)),
            ((0, -8192), (5793, -5793)),
            ((100, 8192), (5793, 5793)),
            ((-12_000, -5000), (2022, -10_118)),
            ((3, 4), (180, 90)),
            ((45_000, 45_000), (21_095, 8737)),
            ((0, 0), (0, 0)),
        ] {
            let root = Fixed { re: z.0, im: z.1 }.preimage(Fixed::default());
            assert_eq!((root.re, root.im), expected);
        }
    }

    #[test]
    fn fixed_point_stays_within_a_pixel_of_double_precision() {
        for c in [(-0.08, 0.66), (0.0, 1.0), (-0.12, 0.74), (-3.5, 3.5)].map(|(re, im)| Complex::new(re, im)) {
            let (mut dice, mut exact) = (Dice::new(1), root(Complex::new(0.25, 0.0) - c) + 0.5);
            let (mut fixed, mut errors) = (Fixed::from(exact), Vec::new());
            for _ in 0..20_000 {
                fixed = fixed.preimage(c.into());
                fixed = if dice.below(2) == 0 { fixed } else { -fixed };
                let rough = Complex::new(fixed.re.into(), fixed.im.into()) / ONE as f64;
                exact = root(exact - c);
                exact = if (exact - rough).norm() < (exact + rough).norm() { exact } else { -exact };
                errors.push((160.0 * (exact.re - rough.re)).hypot(80.0 * (exact.im - rough.im)));
            }
            assert!(errors.iter().filter(|&&error| error > 1.0).count() < 200, "{c}");
            assert!(errors.iter().all(|&error| error < 8.0), "{c}");
        }
    }
}
