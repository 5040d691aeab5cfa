//! The orbit test of Osler's MAKEMOVI, in QuickBASIC's arithmetic.
//!
//! QuickBASIC works an expression out in higher precision and rounds to SINGLE only when it stores the result.
//! Rounding after every operation instead gets `movie_zoom` wrong.

use fearless_simd::{Level, Simd, dispatch, prelude::*};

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

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn every_level_gives_the_scalar_counts(
            xs in prop::collection::vec(-2.2f32..2.2, 0..200), y in -1.2f32..1.2, c in (-2f32..0.5, -1f32..1.0),
        ) {
            let plain: Vec<u8> = xs.iter().map(|&x| escape_count((x, y), c)).collect();
            for level in levels() {
                let mut fast = vec![99; xs.len()];
                escape_counts_at(level, &xs, y, c, &mut fast);
                prop_assert_eq!(&fast, &plain);
            }
        }
    }
}
