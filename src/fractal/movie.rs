//! The orbit test of Osler's MAKEMOVI, in QuickBASIC's arithmetic.
//!
//! QuickBASIC works an expression out in higher precision and rounds to SINGLE only when it stores the result.
//! Rounding after every operation instead gets `movie_zoom` wrong.

use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::Complex;
use super::escape::set_bits;
use super::inverse::reach;

/// The listing's limit.
pub const ITERATIONS: u8 = 25;

/// A complex number of two SINGLEs.
pub type Singles = (f32, f32);

/// The iteration, from 1, at which the orbit of `z` passes 2; 0 if it does not. This is the definition.
pub fn escape_count(z: Singles, c: Singles) -> u8 {
    let single = |value: f64| f64::from(value as f32);
    let (mut u, mut v, cx, cy) = (f64::from(z.0), f64::from(z.1), f64::from(c.0), f64::from(c.1));
    (1..=ITERATIONS)
        .find(|_| {
            (u, v) = (single(u * u - v * v + cx), single(2.0 * u * v + cy));
            single(u * u + v * v) > 4.0
        })
        .unwrap_or(0)
}

/// [`escape_count`] for each x along one y, with SIMD.
pub fn escape_counts(xs: &[f32], y: f32, c: Singles, counts: &mut [u8]) {
    escape_counts_at(Level::new(), xs, y, c, counts);
}

fn escape_counts_at(level: Level, xs: &[f32], y: f32, c: Singles, counts: &mut [u8]) {
    dispatch!(level, simd => kernel(simd, xs, y, c, counts));
}

/// The largest number that rounds to the SINGLE 4: half way to the next, since a tie goes to the even one.
const ROUNDS_TO_FOUR: f64 = 4.0 + 2.0 * f32::EPSILON as f64;

#[inline(always)]
fn kernel<S: Simd>(simd: S, xs: &[f32], y: f32, c: Singles, counts: &mut [u8]) {
    /// Vectors of SINGLEs in flight together; each is two of doubles.
    const VECTORS: usize = 2;
    let lanes = S::f32s::LEN;
    let (cx, cy) = (f64::from(c.0), f64::from(c.1));
    let (zero, one) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, 1.0));
    let whole = xs.len() - xs.len() % (VECTORS * lanes);
    for (xs, counts) in xs[..whole].chunks_exact(VECTORS * lanes).zip(counts.chunks_exact_mut(VECTORS * lanes)) {
        let mut u = [[zero; 2]; VECTORS];
        for (u, xs) in u.iter_mut().zip(xs.chunks_exact(lanes)) {
            *u = S::f32s::from_slice(simd, xs).widen().into();
        }
        let mut v = [[S::f64s::splat(simd, y.into()); 2]; VECTORS];
        let mut inside = [[zero.simd_eq(zero); 2]; VECTORS];
        let mut survived = [[zero; 2]; VECTORS];
        for _ in 0..ITERATIONS {
            let mut any = !zero.simd_eq(zero);
            for n in 0..VECTORS {
                let ([u0, u1], [v0, v1]) = (u[n], v[n]);
                u[n] = (u0 * u0 - v0 * v0 + cx).narrow(u1 * u1 - v1 * v1 + cx).widen().into();
                v[n] = ((u0 + u0) * v0 + cy).narrow((u1 + u1) * v1 + cy).widen().into();
                for half in 0..2 {
                    let (u, v) = (u[n][half], v[n][half]);
                    inside[n][half] &= !(u * u + v * v).simd_gt(ROUNDS_TO_FOUR);
                    survived[n][half] += inside[n][half].select(one, zero);
                    any |= inside[n][half];
                }
            }
            if any.all_false() {
                break;
            }
        }
        for (counts, [low, high]) in counts.chunks_exact_mut(lanes).zip(survived) {
            let survived: S::u32s = low.narrow(high).to_int();
            for (count, &survived) in counts.iter_mut().zip(survived.as_slice()) {
                *count = if survived == u32::from(ITERATIONS) { 0 } else { survived as u8 + 1 };
            }
        }
    }
    counts[whole..].iter_mut().zip(&xs[whole..]).for_each(|(count, &x)| *count = escape_count((x, y), c));
}

/// Whether [`escape_count`] is above 0, for each x along one y. It is quicker than counting.
pub fn escapes(xs: &[f32], y: f32, c: Singles, escaped: &mut [bool]) {
    escapes_at(Level::new(), xs, y, c, escaped);
}

fn escapes_at(level: Level, xs: &[f32], y: f32, c: Singles, escaped: &mut [bool]) {
    if c.0 * c.0 + c.1 * c.1 < 16.0 {
        dispatch!(level, simd => rough_kernel(simd, xs, y, c, escaped));
    } else {
        escaped.iter_mut().zip(xs).for_each(|(escaped, &x)| *escaped = escape_count((x, y), c) > 0);
    }
}

/// Follows the orbits in plain SINGLE arithmetic, which has twice the lanes and no conversions, with a bound on how far
/// each has drifted from QuickBASIC's. The few whose fate that leaves open are settled by the definition.
#[inline(always)]
fn rough_kernel<S: Simd>(simd: S, xs: &[f32], y: f32, c: Singles, escaped: &mut [bool]) {
    const VECTORS: usize = 2;
    /// More than the rounding of one step, in both arithmetics together, while z and c are within 4 of 0.
    /// An orbit further out has either escaped for certain or is past deciding here.
    const DRIFT_A_STEP: f32 = 1e-5;
    /// The circle of escape, widened both ways by far more than the rounding of the tests themselves.
    const SURELY_IN: f32 = 1.999;
    const SURELY_OUT: f32 = 2.001;
    let lanes = S::f32s::LEN;
    let zero = S::f32s::splat(simd, 0.0);
    // An orbit that starts a little beyond the Julia set's reach at least doubles that lead at each step.
    let beyond_reach = (reach(Complex::new(c.0.into(), c.1.into())) + 0.01).powi(2) as f32 - y * y;
    let whole = xs.len() - xs.len() % (VECTORS * lanes);
    for (xs, escaped) in xs[..whole].chunks_exact(VECTORS * lanes).zip(escaped.chunks_exact_mut(VECTORS * lanes)) {
        let mut u = [S::f32s::from_slice(simd, &xs[..lanes]), S::f32s::from_slice(simd, &xs[lanes..])];
        let mut out = [(u[0] * u[0]).simd_gt(beyond_reach), (u[1] * u[1]).simd_gt(beyond_reach)];
        escaped.fill(true);
        if (out[0] & out[1]).all_true() {
            continue;
        }
        let mut v = [S::f32s::splat(simd, y); VECTORS];
        let mut drift = [S::f32s::splat(simd, DRIFT_A_STEP); VECTORS];
        let mut inside = [zero.simd_eq(zero); VECTORS];
        for _ in 0..ITERATIONS {
            for n in 0..VECTORS {
                (u[n], v[n]) = (u[n] * u[n] - v[n] * v[n] + c.0, (u[n] + u[n]) * v[n] + c.1);
                let radius = (u[n] * u[n] + v[n] * v[n]).sqrt();
                let furthest = radius + drift[n];
                out[n] |= (radius - drift[n]).simd_gt(SURELY_OUT);
                inside[n] &= furthest.simd_lt(SURELY_IN);
                // |z² − w²| = |z + w| |z − w|.
                drift[n] = (radius + furthest) * drift[n] + DRIFT_A_STEP;
            }
            if (out[0] & out[1]).all_true() {
                break;
            }
        }
        let out = out[0].to_bitmask() | out[1].to_bitmask() << lanes;
        let inside = inside[0].to_bitmask() | inside[1].to_bitmask() << lanes;
        for lane in set_bits(!out & ((1 << (VECTORS * lanes)) - 1)) {
            escaped[lane] = inside >> lane & 1 == 0 && escape_count((xs[lane], y), c) > 0;
        }
    }
    escaped[whole..].iter_mut().zip(&xs[whole..]).for_each(|(escaped, &x)| *escaped = escape_count((x, y), c) > 0);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fractal::escape::tests::{levels, seeded};

    #[test]
    fn the_bound_is_where_a_single_passes_four() {
        assert_eq!(ROUNDS_TO_FOUR as f32, 4.0);
        assert!(ROUNDS_TO_FOUR.next_up() as f32 > 4.0);
    }

    fn assert_kernels_agree(xs: &[f32], y: f32, c: Singles) {
        let plain: Vec<u8> = xs.iter().map(|&x| escape_count((x, y), c)).collect();
        for level in levels() {
            let (mut counts, mut escaped) = (vec![99; xs.len()], vec![false; xs.len()]);
            escape_counts_at(level, xs, y, c, &mut counts);
            escapes_at(level, xs, y, c, &mut escaped);
            assert_eq!(counts, plain, "{level:?}");
            assert!(escaped.into_iter().eq(plain.iter().map(|&count| count > 0)), "{level:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn every_level_gives_the_scalar_answers(
            xs in prop::collection::vec(-2.2f32..2.2, 0..200), y in -1.2f32..1.2, c in (-2f32..0.5, -1f32..1.0),
            scale in prop::sample::select(vec![1f32, 1.0, 1.0, 3.0, 1e8]),
        ) {
            assert_kernels_agree(&xs.iter().map(|x| x * scale).collect::<Vec<f32>>(), y, c);
            assert_kernels_agree(&xs, y, (c.0 * scale, c.1));
        }

        /// Neighbouring SINGLEs across the edge of the set are where the last bit decides.
        #[test]
        fn and_so_on_the_very_edge(y in -0.2f32..0.2, c in (-1.0f32..0.2, -0.1f32..0.1)) {
            let (mut inside, mut outside) = (0f32, 3f32);
            for _ in 0..40 {
                let middle = inside.midpoint(outside);
                *if escape_count((middle, y), c) == 0 { &mut inside } else { &mut outside } = middle;
            }
            let xs: Vec<f32> = (0..128).map(|step| f32::from_bits((inside.to_bits() + step).saturating_sub(64))).collect();
            assert_kernels_agree(&xs, y, c);
        }
    }
}
