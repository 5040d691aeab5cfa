//! Escape time under z → z² + c, in double precision.
//!
//! [`Rule::escape`] is the definition. [`Rule::escape_all`] gives the same answers with SIMD: it makes the same
//! operations in the same order and fuses none. Its two shortcuts are exact. An orbit that comes back to the very same
//! pair of doubles never escapes. And where c is small beside the circle, an orbit that has left cannot return, so
//! one test after a burst of steps tells whether the burst must be gone through again with care.

use std::cell::Cell;

use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::Complex;

/// Where an orbit starts, and its parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Start {
    pub z: Complex,
    pub c: Complex,
}

/// How an orbit ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Escape {
    /// The step that left the circle, from 1.
    pub count: u32,
    /// Where that step led.
    pub z: Complex,
}

/// When to stop iterating.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    /// An orbit that survives this many steps is inside.
    pub steps: u32,
    /// An orbit escapes when its squared modulus is no longer below this.
    pub bailout: f64,
}

/// One step of the map.
#[inline(always)]
pub fn step(z: Complex, c: Complex) -> Complex {
    Complex::new(z.re * z.re - z.im * z.im + c.re, 2.0 * z.re * z.im + c.im)
}

impl Rule {
    /// How one orbit ends; `None` if it is inside. The starting point is not tested.
    pub fn escape(self, Start { mut z, c }: Start) -> Option<Escape> {
        for count in 1..=self.steps {
            z = step(z, c);
            let inside = z.norm_sqr() < self.bailout;
            if !inside {
                return Some(Escape { count, z });
            }
        }
        None
    }

    /// [`Self::escape`] for many orbits, on one thread. A few thousand at a time stay in the cache.
    pub fn escape_all(self, starts: &[Start]) -> Vec<Option<Escape>> {
        self.escape_all_at(Level::new(), starts)
    }

    /// [`Self::escape_all`] with no lists to allocate: tells the place and end of each orbit that escapes, in any order.
    pub fn report_escapes(self, starts: impl ExactSizeIterator<Item = Start>, report: impl FnMut(usize, Escape)) {
        self.report_escapes_at(Level::new(), starts, report);
    }

    fn escape_all_at(self, level: Level, starts: &[Start]) -> Vec<Option<Escape>> {
        let mut escapes = vec![None; starts.len()];
        self.report_escapes_at(level, starts.iter().copied(), |place, end| escapes[place] = Some(end));
        escapes
    }

    fn report_escapes_at(
        self,
        level: Level,
        starts: impl ExactSizeIterator<Item = Start>,
        report: impl FnMut(usize, Escape),
    ) {
        let [mut running, mut doubtful] = ROOM.take().map(|orbits| orbits.emptied(starts.len()));
        // Most orbits of most pictures leave at once, so the first burst is a careful one.
        starts.enumerate().for_each(|(place, start)| doubtful.push(place, start));
        dispatch!(level, simd => kernel(simd, self, &mut running, &mut doubtful, report));
        ROOM.set([running, doubtful]);
    }
}

thread_local! {
    /// Kept from call to call, since fresh pages from the operating system cost as much as the arithmetic.
    static ROOM: Cell<[Orbits; 2]> = Cell::default();
}

/// Steps that the orbits make between two sortings.
const BURST: u32 = 16;
/// Vectors in flight together, enough to hide the latency of one orbit's chain of operations.
const VECTORS: usize = 4;
/// Spare room after the last orbit, for a whole group of the widest vectors.
const PADDING: usize = VECTORS * 8;

/// Orbits in columns, packed so that every lane does useful work.
#[derive(Default)]
struct Orbits {
    x: Vec<f64>,
    y: Vec<f64>,
    cx: Vec<f64>,
    cy: Vec<f64>,
    /// An earlier point of the orbit, to notice a cycle by.
    seen_x: Vec<f64>,
    seen_y: Vec<f64>,
    /// The orbit's place among the starts.
    place: Vec<usize>,
    len: usize,
}

impl Orbits {
    fn emptied(self, room: usize) -> Self {
        if room <= self.place.len() {
            return Self { len: 0, ..self };
        }
        let [x, y, cx, cy, seen_x, seen_y] = std::array::from_fn(|_| vec![0.0; room + PADDING]);
        Self { x, y, cx, cy, seen_x, seen_y, place: vec![0; room], len: 0 }
    }

    #[inline(always)]
    fn start(&self, index: usize) -> Start {
        Start { z: Complex::new(self.x[index], self.y[index]), c: Complex::new(self.cx[index], self.cy[index]) }
    }

    #[inline(always)]
    fn push(&mut self, place: usize, Start { z, c }: Start) {
        let index = self.len;
        (self.x[index], self.y[index], self.cx[index], self.cy[index]) = (z.re, z.im, c.re, c.im);
        (self.seen_x[index], self.seen_y[index], self.place[index]) = (z.re, z.im, place);
        self.len += 1;
    }

    /// Takes an orbit out, and moves the last one into its place.
    #[inline(always)]
    fn remove(&mut self, index: usize) {
        self.len -= 1;
        for column in [&mut self.x, &mut self.y, &mut self.cx, &mut self.cy, &mut self.seen_x, &mut self.seen_y] {
            column[index] = column[self.len];
        }
        self.place[index] = self.place[self.len];
    }

    fn remember(&mut self) {
        self.seen_x[..self.len].copy_from_slice(&self.x[..self.len]);
        self.seen_y[..self.len].copy_from_slice(&self.y[..self.len]);
    }
}

#[inline(always)]
fn kernel<S: Simd>(
    simd: S,
    rule: Rule,
    running: &mut Orbits,
    doubtful: &mut Orbits,
    mut report: impl FnMut(usize, Escape),
) {
    let mut done = 0;
    while done < rule.steps && running.len + doubtful.len > 0 {
        let burst = Rule { steps: BURST.min(rule.steps - done), ..rule };
        if (done / BURST).is_power_of_two() {
            running.remember();
        }
        sprint(simd, burst, running, doubtful);
        walk(simd, burst, doubtful, running, |place, Escape { count, z }| {
            report(place, Escape { count: done + count, z })
        });
        done += burst.steps;
    }
}

#[inline(always)]
fn load<S: Simd, const N: usize>(simd: S, column: &[f64], first: usize) -> [S::f64s; N] {
    let mut vectors = [S::f64s::splat(simd, 0.0); N];
    for (vector, lanes) in vectors.iter_mut().zip(column[first..][..N * S::f64s::LEN].chunks_exact(S::f64s::LEN)) {
        *vector = S::f64s::from_slice(simd, lanes);
    }
    vectors
}

/// The numbers of the bits that are set, from the highest down.
#[inline(always)]
pub fn set_bits(bits: impl Into<u128>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let highest = bits.checked_ilog2()?;
        bits ^= 1 << highest;
        Some(highest as usize)
    })
}

/// Makes a burst of steps without tests. Orbits that may have escaped in it go to `doubtful` as they were before it.
#[inline(always)]
fn sprint<S: Simd>(simd: S, burst: Rule, running: &mut Orbits, doubtful: &mut Orbits) {
    // Outside a circle of radius r, |z² + c| ≥ r² − |c|, which exceeds r by far more than rounding for c this small.
    let reach = 0.99 * burst.bailout - burst.bailout.sqrt();
    let small_c = if reach > 0.0 { reach * reach } else { 0.0 };
    let lanes = S::f64s::LEN;
    // From the end, so that the orbit moved into a gap has already made its steps.
    for group in (0..running.len.div_ceil(VECTORS * lanes)).rev() {
        let first = group * VECTORS * lanes;
        let [mut x, mut y]: [[_; VECTORS]; 2] = [load(simd, &running.x, first), load(simd, &running.y, first)];
        let [cx, cy]: [[_; VECTORS]; 2] = [load(simd, &running.cx, first), load(simd, &running.cy, first)];
        for _ in 0..burst.steps {
            for v in 0..VECTORS {
                (x[v], y[v]) = (x[v] * x[v] - y[v] * y[v] + cx[v], (x[v] + x[v]) * y[v] + cy[v]);
            }
        }
        let seen: [[_; VECTORS]; 2] = [load(simd, &running.seen_x, first), load(simd, &running.seen_y, first)];
        let (mut inside, mut repeated) = (0u64, 0u64);
        for v in 0..VECTORS {
            let within = (x[v] * x[v] + y[v] * y[v]).simd_lt(burst.bailout);
            inside |= (within & (cx[v] * cx[v] + cy[v] * cy[v]).simd_lt(small_c)).to_bitmask() << (v * lanes);
            repeated |= (x[v].simd_eq(seen[0][v]) & y[v].simd_eq(seen[1][v])).to_bitmask() << (v * lanes);
        }
        let used = (1 << (running.len - first).min(VECTORS * lanes)) - 1;
        for lane in set_bits(!inside & used) {
            doubtful.push(running.place[first + lane], running.start(first + lane));
        }
        for v in 0..VECTORS {
            x[v].store_slice(&mut running.x[first + v * lanes..][..lanes]);
            y[v].store_slice(&mut running.y[first + v * lanes..][..lanes]);
        }
        for lane in set_bits((!inside | repeated) & used) {
            running.remove(first + lane);
        }
    }
}

/// Makes a burst of steps, testing each, and empties `doubtful`: orbits are either reported or moved to `running`.
#[inline(always)]
fn walk<S: Simd>(
    simd: S,
    burst: Rule,
    doubtful: &mut Orbits,
    running: &mut Orbits,
    mut report: impl FnMut(usize, Escape),
) {
    let lanes = S::f64s::LEN;
    let (zero, one) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, 1.0));
    for first in (0..doubtful.len).step_by(VECTORS * lanes) {
        let [mut x, mut y]: [[_; VECTORS]; 2] = [load(simd, &doubtful.x, first), load(simd, &doubtful.y, first)];
        let [cx, cy]: [[_; VECTORS]; 2] = [load(simd, &doubtful.cx, first), load(simd, &doubtful.cy, first)];
        let mut inside = [zero.simd_eq(zero); VECTORS];
        let mut survived = [zero; VECTORS];
        for _ in 0..burst.steps {
            let mut any = !zero.simd_eq(zero);
            for v in 0..VECTORS {
                let next = (x[v] * x[v] - y[v] * y[v] + cx[v], (x[v] + x[v]) * y[v] + cy[v]);
                (x[v], y[v]) = (inside[v].select(next.0, x[v]), inside[v].select(next.1, y[v]));
                inside[v] &= (next.0 * next.0 + next.1 * next.1).simd_lt(burst.bailout);
                survived[v] += inside[v].select(one, zero);
                any |= inside[v];
            }
            if any.all_false() {
                break;
            }
        }
        for (offset, index) in (first..doubtful.len).take(VECTORS * lanes).enumerate() {
            let (v, lane) = (offset / lanes, offset % lanes);
            let (z, survived) = (Complex::new(x[v][lane], y[v][lane]), survived[v][lane] as u32);
            if survived == burst.steps {
                running.push(doubtful.place[index], Start { z, ..doubtful.start(index) });
            } else {
                report(doubtful.place[index], Escape { count: survived + 1, z });
            }
        }
    }
    doubtful.len = 0;
}

#[cfg(test)]
pub mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Every instruction set that this processor has.
    pub fn levels() -> Vec<Level> {
        let best = Level::new();
        let mut levels = vec![Level::baseline(), best];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        levels.extend([best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)].into_iter().flatten());
        levels.dedup_by_key(|level| std::mem::discriminant(level));
        levels
    }

    /// The same cases on every run.
    pub fn seeded(cases: u32) -> ProptestConfig {
        let rng_seed = proptest::test_runner::RngSeed::Fixed(1995);
        ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
    }

    fn assert_kernels_agree(rule: Rule, starts: &[Start]) {
        // Through Debug, so that NaN equals NaN and the sign of a zero counts.
        let plain: Vec<_> = starts.iter().map(|&start| format!("{:?}", rule.escape(start))).collect();
        for level in levels() {
            let fast: Vec<_> = rule.escape_all_at(level, starts).iter().map(|end| format!("{end:?}")).collect();
            assert_eq!(fast, plain, "{level:?}");
        }
    }

    #[test]
    fn counts_the_step_that_reaches_the_circle() {
        let from_zero = |re| Rule { steps: 10, bailout: 4.0 }.escape(Start { z: 0.0.into(), c: Complex::new(re, 0.0) });
        assert_eq!(from_zero(1.0), Some(Escape { count: 2, z: 2.0.into() }));
        assert_eq!(from_zero(0.5).map(|end| end.count), Some(5));
        assert_eq!(from_zero(-1.0), None);
    }

    #[test]
    fn kernels_agree_in_the_seahorse_valley_and_at_the_tip() {
        for (centre, size) in [(Complex::new(-0.7453, 0.1127), 1e-4), (Complex::new(-1.99, 0.0), 5e-4)] {
            let points =
                (0..2501).map(|n| centre + Complex::new(f64::from(n % 50 - 25), f64::from(n / 50 - 25)) * size);
            let starts: Vec<_> = points.map(|c| Start { z: c, c }).collect();
            assert_kernels_agree(Rule { steps: 999, bailout: 4.0 }, &starts);
        }
    }

    #[test]
    fn kernels_agree_on_overflow() {
        let odd = [0.0, -0.0, 1e200, -1e-200, f64::INFINITY, f64::NAN];
        let starts = odd.iter().flat_map(|&a| odd.map(|b| Start { z: Complex::new(a, b), c: Complex::new(b, 0.1) }));
        assert_kernels_agree(Rule { steps: 40, bailout: 4.0 }, &starts.collect::<Vec<_>>());
    }

    #[test]
    fn a_cycle_ends_the_work() {
        let start = Start { z: 0.0.into(), c: Complex::new(-0.12, 0.74) };
        assert_eq!(Rule { steps: u32::MAX, bailout: 4.0 }.escape_all(&[start; 100]), [None; 100]);
    }

    proptest! {
        #![proptest_config(seeded(100))]

        /// Small circles are the ones that an orbit can leave and come back to.
        #[test]
        fn kernels_agree_anywhere(
            steps in 0..200u32,
            bailout in prop::sample::select(vec![1.0, 2.0, 3.0, 4.0, 100.0]),
            points in prop::collection::vec((-1.0..1.0, -0.3..0.3, -2.1..0.5, -0.3..0.3), 0..150),
        ) {
            let start = |&(x, y, cx, cy)| Start { z: Complex::new(x, y), c: Complex::new(cx, cy) };
            assert_kernels_agree(Rule { steps, bailout }, &points.iter().map(start).collect::<Vec<_>>());
        }
    }
}
