//! Runs a [`Compiled`] formula on many pixels at once, with SIMD.
//!
//! Each instruction goes down a whole column, so the cost of deciding what to do is shared by all its pixels. When a
//! pixel ends, the next one takes over its lane, so that no lane idles while a slow neighbour finishes.

use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::Pixel;
use super::columns::{Compiled, Register, Stage};
use super::graph::Computation;
use super::operation::{Function, Operator, Outcome, is_true};
use crate::fractal::Complex;
use crate::fractal::escape::{Escape, set_bits};

/// Pixels in flight. The columns of a short formula then fit in the first-level cache.
const LANES: usize = 128;
/// Lanes done in one round of an instruction's loop; a multiple of every vector's length.
const BLOCK: usize = 16;

/// A bit for each lane.
type LaneSet = u128;

/// Whether [`Bank::compute`] has a SIMD form of a function. The others are computed lane by lane, and only where needed.
pub fn is_vectorised(function: Function) -> bool {
    use Function::*;
    matches!(
        function,
        Negate | Modulus | Sqr | Real | Imag | Conj | Flip | Abs | Cabs | Floor | Ceil | Trunc | Round | Ident
    )
}

impl Compiled {
    /// Tells the place and end of each pixel that is not inside, in any order. The last z is 0 unless it was asked for
    /// when compiling.
    pub fn report_escapes(&self, pixels: &[Pixel], report: &mut dyn FnMut(usize, Escape)) {
        self.report_escapes_at(Level::new(), pixels, report);
    }

    pub(super) fn report_escapes_at(&self, level: Level, pixels: &[Pixel], report: &mut dyn FnMut(usize, Escape)) {
        let mut run = Run {
            compiled: self,
            level,
            pixels,
            init: Bank::new(&self.init),
            next: 0,
            pass: Bank::new(&self.pass),
            place: [0; LANES],
            joined: [0; LANES],
            now: 0,
        };
        if self.passes > 0 {
            run.finish(report);
        }
    }
}

/// One value for each lane.
#[repr(align(64))]
struct Column {
    re: [f64; LANES],
    im: [f64; LANES],
}

impl Column {
    fn filled(value: Complex) -> Box<Self> {
        Box::new(Self { re: [value.re; LANES], im: [value.im; LANES] })
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, value: Complex) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, first: usize) -> (S::f64s, S::f64s) {
        let lanes = first..first + S::f64s::LEN;
        (S::f64s::from_slice(simd, &self.re[lanes.clone()]), S::f64s::from_slice(simd, &self.im[lanes]))
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, first: usize, (re, im): (S::f64s, S::f64s)) {
        re.store_slice(&mut self.re[first..first + S::f64s::LEN]);
        im.store_slice(&mut self.im[first..first + S::f64s::LEN]);
    }
}

/// The columns of one stage.
struct Bank {
    #[expect(clippy::vec_box, reason = "columns change places by pointer")]
    columns: Vec<Box<Column>>,
    /// Takes each result, and then changes places with the result's column, which may also be an operand.
    spare: Box<Column>,
    /// The lanes in use, from 0.
    len: usize,
    /// The lanes that have divided by zero.
    stopped: LaneSet,
}

impl Bank {
    fn new(stage: &Stage) -> Self {
        let mut columns: Vec<_> = (0..stage.columns).map(|_| Column::filled(Complex::ZERO)).collect();
        for &(register, value) in &stage.constants {
            columns[register] = Column::filled(value);
        }
        Self { columns, spare: Column::filled(Complex::ZERO), len: 0, stopped: 0 }
    }

    /// Runs a stage, and gives the lanes in which the column `test` is then false.
    fn run(&mut self, level: Level, stage: &Stage, test: Option<Register>) -> LaneSet {
        dispatch!(level, simd => self.run_with(simd, stage, test))
    }

    #[inline(always)]
    fn run_with<S: Simd>(&mut self, simd: S, stage: &Stage, test: Option<Register>) -> LaneSet {
        for &(result, computation) in &stage.instructions {
            self.compute(simd, computation);
            std::mem::swap(&mut self.spare, &mut self.columns[result]);
        }
        let mut false_lanes = 0;
        if let Some(test) = test {
            for block in self.columns[test].re.as_chunks::<BLOCK>().0.iter().rev() {
                let mut bits = 0;
                for (vector, lanes) in block.chunks_exact(S::f64s::LEN).enumerate() {
                    bits |= S::f64s::from_slice(simd, lanes).simd_eq(0.0).to_bitmask() << (vector * S::f64s::LEN);
                }
                false_lanes = false_lanes << BLOCK | LaneSet::from(bits);
            }
        }
        false_lanes
    }

    /// Fills the spare column. Each SIMD form repeats the operations of [`super::operation`] in their order.
    #[inline(always)]
    fn compute<S: Simd>(&mut self, simd: S, computation: Computation<Register>) {
        let computation = computation.map(|register| &*self.columns[register]);
        let (result, stopped, len) = (&mut *self.spare, &mut self.stopped, self.len.min(LANES));
        let (zero, one) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, 1.0));
        // A macro and not a closure, which would be compiled without the instruction set unless it was inlined.
        macro_rules! vectors {
            ($first:ident: $($parts:pat = $column:expr),+ => $value:expr) => {
                for block in 0..len.div_ceil(BLOCK).min(LANES / BLOCK) {
                    for vector in 0..BLOCK / S::f64s::LEN {
                        let $first = block * BLOCK + vector * S::f64s::LEN;
                        $(let $parts = $column.load(simd, $first);)+
                        result.store::<S>($first, $value);
                    }
                }
            };
            ($($parts:pat = $column:expr),+ => $value:expr) => { vectors!(first: $($parts = $column),+ => $value) };
        }
        macro_rules! compare {
            ($operator:expr, $($parts:pat = $column:expr),+ => $a:expr, $b:expr) => {
                match $operator {
                    Operator::Less => vectors!($($parts = $column),+ => ($a.simd_lt($b).select(one, zero), zero)),
                    Operator::LessOrEqual => vectors!($($parts = $column),+ => ($a.simd_le($b).select(one, zero), zero)),
                    Operator::Greater => vectors!($($parts = $column),+ => ($a.simd_gt($b).select(one, zero), zero)),
                    Operator::GreaterOrEqual => vectors!($($parts = $column),+ => ($a.simd_ge($b).select(one, zero), zero)),
                    Operator::Equal => vectors!($($parts = $column),+ => ($a.simd_eq($b).select(one, zero), zero)),
                    _ => vectors!($($parts = $column),+ => ($a.simd_eq($b).select(zero, one), zero)),
                }
            };
        }
        match computation {
            Computation::Call { function, of, when } => match function {
                Function::Negate => vectors!((x, y) = of => (-x, -y)),
                Function::Modulus => vectors!((x, y) = of => (x * x + y * y, zero)),

                Function::Real => vectors!((x, _) = of => (x, zero)),
                Function::Imag => vectors!((_, y) = of => (y, zero)),
                Function::Conj => vectors!((x, y) = of => (x, -y)),
                Function::Flip => vectors!((x, y) = of => (y, x)),
                Function::Abs => vectors!((x, y) = of => (x.abs(), y.abs())),
                Function::Cabs => vectors!((x, y) = of => ((x * x + y * y).sqrt(), zero)),
                Function::Floor => vectors!((x, y) = of => (x.floor(), y.floor())),
                Function::Ceil => vectors!((x, y) = of => (x.ceil(), y.ceil())),
                Function::Trunc => vectors!((x, y) = of => (x.trunc(), y.trunc())),
                Function::Round => vectors!((x, y) = of => ((x + 0.5).floor(), (y + 0.5).floor())),
                Function::Ident => vectors!(value = of => value),
                _ => lane_by_lane(result, stopped, len, when, |lane| function.apply(of.get(lane))),
            },
            Computation::Operate { operator, left, right, when } => match operator {
                Operator::Add => vectors!((a, b) = left, (c, d) = right => (a + c, b + d)),
                Operator::Subtract => vectors!((a, b) = left, (c, d) = right => (a - c, b - d)),
                Operator::Multiply => vectors!((a, b) = left, (c, d) = right => (a * c - b * d, a * d + b * c)),
                Operator::Divide => vectors!(first: (a, b) = left, (c, d) = right => {
                    let modulus = c * c + d * d;
                    let (by_zero, c, d) = (modulus.simd_eq(zero), c / modulus, -d / modulus);
                    let stops = match when {
                        Some(when) => by_zero & !when.load(simd, first).0.simd_eq(zero),
                        None => by_zero,
                    };
                    if stops.any_true() {
                        *stopped |= LaneSet::from(stops.to_bitmask()) << first;
                    }
                    (by_zero.select(a, a * c - b * d), by_zero.select(b, a * d + b * c))
                }),
                Operator::And => {
                    vectors!((a, _) = left, (c, _) = right => ((a.simd_eq(zero) | c.simd_eq(zero)).select(zero, one), zero));
                }
                Operator::Or => {
                    vectors!((a, _) = left, (c, _) = right => ((a.simd_eq(zero) & c.simd_eq(zero)).select(zero, one), zero));
                }
                Operator::Power | Operator::Scramble => {
                    lane_by_lane(result, stopped, len, when, |lane| operator.apply(left.get(lane), right.get(lane)));
                }
                _ => compare!(operator, (a, _) = left, (c, _) = right => a, c),
            },
            Computation::Select { condition, then, otherwise } => {
                vectors!((truth, _) = condition, (a, b) = then, (c, d) = otherwise => {
                    let is_false = truth.simd_eq(zero);
                    (is_false.select(c, a), is_false.select(d, b))
                });
            }
            Computation::MultiplyThenAdd { left, right, plus } if std::ptr::eq(left, right) => {
                vectors!((a, b) = left, (e, f) = plus => (a * a - b * b + e, a * b + b * a + f));
            }
            Computation::MultiplyThenAdd { left, right, plus } => {
                vectors!((a, b) = left, (c, d) = right, (e, f) = plus => (a * c - b * d + e, a * d + b * c + f));
            }
            Computation::CompareModulus { operator, of, bound } => {
                compare!(operator, (x, y) = of, (limit, _) = bound => (x * x + y * y), limit);
            }
        }
    }
}

#[inline(never)]
fn lane_by_lane(
    result: &mut Column,
    stopped: &mut LaneSet,
    len: usize,
    when: Option<&Column>,
    outcome: impl Fn(usize) -> Outcome,
) {
    for lane in (0..len).filter(|&lane| when.is_none_or(|when| is_true(when.get(lane)))) {
        let outcome = outcome(lane);
        *stopped |= LaneSet::from(outcome.is_err()) << lane;
        result.set(lane, outcome.unwrap_or_else(|stand_in| stand_in));
    }
}

/// The work on one list of pixels.
struct Run<'a> {
    compiled: &'a Compiled,
    level: Level,
    pixels: &'a [Pixel],
    /// Holds the pixels that are next in line, in the lanes that their places give.
    init: Bank,
    /// The first pixel that has not joined the loop.
    next: usize,
    pass: Bank,
    /// Each lane's place among the pixels.
    place: [usize; LANES],
    /// The passes that had been made when each lane's pixel joined.
    joined: [u64; LANES],
    /// The passes made.
    now: u64,
}

impl Run<'_> {
    fn finish(&mut self, report: &mut dyn FnMut(usize, Escape)) {
        let (compiled, passes) = (self.compiled, u64::from(self.compiled.passes));
        while self.pass.len < LANES && self.admit(self.pass.len) {
            self.pass.len += 1;
        }
        // No pixel runs out of passes before this one.
        let mut deadline = passes;
        while self.pass.len > 0 {
            let ended = self.pass.run(self.level, &compiled.pass, Some(compiled.last));
            let len = self.pass.len;
            let mut leaving = (ended | std::mem::take(&mut self.pass.stopped)) & LaneSet::MAX >> (LANES - len);
            self.now += 1;
            for lane in set_bits(leaving) {
                let z = compiled.z.map_or(Complex::ZERO, |z| self.pass.columns[z].get(lane));
                report(self.place[lane], Escape { count: (self.now - self.joined[lane]) as u32, z });
            }
            for &(new, old) in &compiled.swaps {
                self.pass.columns.swap(new, old);
            }
            if self.now == deadline {
                deadline += passes;
                for (lane, &joined) in self.joined[..len].iter().enumerate() {
                    if joined + passes == self.now {
                        leaving |= 1 << lane;
                    } else {
                        deadline = deadline.min(joined + passes);
                    }
                }
            }
            for lane in set_bits(leaving) {
                if !self.admit(lane) {
                    self.close_up(lane);
                }
            }
        }
    }

    /// Gives a lane to the next pixel, if there is one.
    #[inline]
    fn admit(&mut self, lane: usize) -> bool {
        if self.next == self.pixels.len() {
            return false;
        }
        let waiting = self.next % LANES;
        if waiting == 0 {
            self.prepare();
        }
        for &(from, to) in &self.compiled.handed_over {
            self.pass.columns[to].set(lane, self.init.columns[from].get(waiting));
        }
        self.pass.stopped |= (self.init.stopped >> waiting & 1) << lane;
        (self.place[lane], self.joined[lane]) = (self.next, self.now);
        self.next += 1;
        true
    }

    /// Runs the formula's start for the next pixels in line.
    fn prepare(&mut self) {
        let pixels = &self.pixels[self.next..self.pixels.len().min(self.next + LANES)];
        for &(which, register) in &self.compiled.of_pixel {
            for (lane, pixel) in pixels.iter().enumerate() {
                self.init.columns[register].set(lane, pixel.values()[which]);
            }
        }
        (self.init.len, self.init.stopped) = (pixels.len(), 0);
        self.init.run(self.level, &self.compiled.init, None);
    }

    /// Moves the pixel of the last lane into one that has fallen empty.
    fn close_up(&mut self, lane: usize) {
        self.pass.len -= 1;
        let last = self.pass.len;
        for &(_, register) in &self.compiled.handed_over {
            let column = &mut self.pass.columns[register];
            column.set(lane, column.get(last));
        }
        self.pass.stopped |= (self.pass.stopped >> last & 1) << lane;
        (self.place[lane], self.joined[lane]) = (self.place[last], self.joined[last]);
    }
}
