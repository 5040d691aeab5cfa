//! Draws the types mandel, julia and formula into video memory, in pieces and on all threads.

use std::ops::Range;

use rayon::prelude::*;

use super::colouring::Colouring;
use super::formula::{Compiled, Interpreter, Pixel};
use super::scene::{Scene, Subject};
use super::settings::Type;
use super::symmetry::Mirror;
use crate::fractal::Complex;
use crate::fractal::escape::{self, Escape, Rule, Start};
use crate::fractal::view::Grid;
use crate::machine::Machine;

/// The most pixels for one thread at a time: enough to keep the lanes full, few enough to stay in the cache.
const TASK_PIXELS: usize = 4096;
/// The fewest and the most in one piece of the picture.
const PIECE_PIXELS: Range<usize> = 32..1 << 21;
/// How many times slower a formula is when it must be run one pixel at a time.
const IN_ORDER_SLOWDOWN: u64 = 8;

/// z² + c as the types mandel and julia start it.
#[derive(Clone, Copy, Debug)]
pub struct Quadratic {
    is_julia: bool,
    p1: Complex,
    pub rule: Rule,
}

impl Quadratic {
    pub fn of(scene: &Scene) -> Self {
        let rule = Rule { steps: scene.settings.colouring.max_iterations - 1, bailout: scene.settings.bailout };
        Self { is_julia: scene.settings.kind == Type::Julia, p1: scene.settings.parameters()[0], rule }
    }

    /// Both types are one step along before they start to count (cases `mandel_perturbed`, `julia_default`).
    #[inline]
    pub fn start(&self, point: Complex) -> Start {
        match self.is_julia {
            true => Start { z: escape::step(point, self.p1), c: self.p1 },
            false => Start { z: point + self.p1, c: point },
        }
    }
}

enum Engine {
    Quadratic(Quadratic),
    Batched(Compiled),
    InOrder(Interpreter),
}

/// An escape-time picture being drawn, by rows from the top.
pub struct EscapeTime {
    engine: Engine,
    canvas: Canvas,
    /// The most work that one pixel can take, in steps of z² + c.
    pixel_work: u64,
    /// Pixels done.
    done: usize,
}

/// What all threads share. Pixels are numbered in drawing order.
struct Canvas {
    grid: Grid,
    mirror: Mirror,
    colouring: Colouring,
    colours: u32,
}

impl EscapeTime {
    pub fn new(scene: &Scene, screen: &Machine) -> Self {
        let (grid, colouring) = (scene.grid(screen), scene.settings.colouring);
        let (engine, weight) = match &scene.subject {
            Subject::Formula(entry) => {
                let bound = scene.bind(&entry.formula, &grid);
                let weight = bound.weight();
                match Compiled::new(&bound, colouring.outside.reads_z()) {
                    Some(compiled) => (Engine::Batched(compiled), weight),
                    None => (Engine::InOrder(Interpreter::new(bound)), weight * IN_ORDER_SLOWDOWN),
                }
            }
            _ => (Engine::Quadratic(Quadratic::of(scene)), 1),
        };
        let canvas =
            Canvas { grid, mirror: Mirror::new(scene.symmetry(), &grid), colouring, colours: screen.colours() as u32 };
        Self { engine, canvas, pixel_work: weight * u64::from(colouring.max_iterations), done: 0 }
    }

    /// Draws as many pixels as `work` is sure to cover, and says whether the picture is complete.
    pub fn advance(&mut self, screen: &mut Machine, work: u64) -> bool {
        let canvas = &self.canvas;
        let total = canvas.grid.width * canvas.grid.height;
        let count = (work / self.pixel_work).clamp(PIECE_PIXELS.start as u64, PIECE_PIXELS.end as u64) as usize;
        let piece = self.done..total.min(self.done + count);
        let mut indexes = vec![canvas.colouring.index(None, canvas.colours); piece.len()];
        match &mut self.engine {
            Engine::Quadratic(quadratic) => {
                canvas.compute_on_threads(piece.start, &mut indexes, |pixels, mut paint| {
                    let starts = pixels.iter().map(|pixel| quadratic.start(pixel.point));
                    quadratic.rule.report_escapes(starts, |place, end| paint.escaped(&pixels[place], end));
                })
            }
            Engine::Batched(compiled) => canvas.compute_on_threads(piece.start, &mut indexes, |pixels, mut paint| {
                compiled.report_escapes(pixels, &mut |place, end| paint.escaped(&pixels[place], end));
            }),
            Engine::InOrder(interpreter) => {
                let mut paint = Paint { canvas, first: piece.start, indexes: &mut indexes };
                for pixel in canvas.originals(piece.clone()) {
                    interpreter.escape(pixel).into_iter().for_each(|end| paint.escaped(&pixel, end));
                }
            }
        }
        canvas.store(piece.start, &mut indexes, screen);
        self.done = piece.end;
        self.done == total
    }
}

/// The colours of a run of pixels. Each has that of the inside until it is known to escape.
struct Paint<'a> {
    canvas: &'a Canvas,
    first: usize,
    indexes: &'a mut [u8],
}

impl Paint<'_> {
    #[inline(always)]
    fn escaped(&mut self, pixel: &Pixel, end: Escape) {
        let Canvas { grid, colouring, colours, .. } = self.canvas;
        self.indexes[pixel.row as usize * grid.width + pixel.column as usize - self.first] =
            colouring.index(Some(end), *colours);
    }
}

impl Canvas {
    /// Each row that some pixels touch, with their columns in it.
    fn rows(&self, pixels: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let width = self.grid.width;
        (pixels.start / width..pixels.end.div_ceil(width))
            .map(move |row| (row, pixels.start.saturating_sub(row * width)..width.min(pixels.end - row * width)))
    }

    /// Those of some pixels that are not copies.
    fn originals(&self, pixels: Range<usize>) -> impl Iterator<Item = Pixel> {
        self.rows(pixels).flat_map(move |(row, Range { start, end })| {
            let (copies, row) = (self.mirror.of_row(row).columns, row as u32);
            let columns = (start..end.min(copies.start)).chain(start.max(copies.end)..end).map(|column| column as u32);
            columns.map(move |column| Pixel { point: self.grid.point(column.into(), row.into()), column, row })
        })
    }

    /// Shares out the pixels from `first` on, whose colours `indexes` holds.
    fn compute_on_threads(&self, first: usize, indexes: &mut [u8], compute: impl Fn(&[Pixel], Paint) + Sync) {
        let size = indexes.len().div_ceil(rayon::current_num_threads()).clamp(1, TASK_PIXELS);
        indexes.par_chunks_mut(size).with_max_len(1).enumerate().for_each(|(number, indexes)| {
            let (first, mut pixels) = (first + number * size, Vec::with_capacity(size));
            self.originals(first..first + indexes.len()).for_each(|pixel| pixels.push(pixel));
            compute(&pixels, Paint { canvas: self, first, indexes });
        });
    }

    /// Fills in the copies, and puts all the pixels on the screen.
    fn store(&self, first: usize, indexes: &mut [u8], screen: &mut Machine) {
        let width = self.grid.width;
        for (row, columns) in self.rows(first..first + indexes.len()) {
            let place = |column: usize| row * width + column - first;
            let copies = self.mirror.of_row(row);
            for column in copies.columns.start.max(columns.start)..copies.columns.end.min(columns.end) {
                let original = copies.column(column);
                indexes[place(column)] = match (copies.row * width + original).checked_sub(first) {
                    Some(in_piece) => indexes[in_piece],
                    None => screen.pixel(original as i32, copies.row as i32).unwrap_or_default(),
                };
            }
            if columns.start == 0 {
                screen.set_row(row, &indexes[place(0)..place(columns.end)]);
            } else {
                columns.for_each(|column| screen.set_pixel(column as i32, row as i32, indexes[place(column)]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fractint::library::Changes;
    use crate::fractint::library::tests::library;

    fn drawn(words: &str, work: u64) -> Machine {
        let par = format!("p {{ maxiter=30 {words} }}\nfrm:m {{ z = pixel: z = z*z + (0.2,0.6)*z + 0.3, |z| < 4 }}");
        let scene = library(&par, &[]).open(None, &Changes::default()).unwrap();
        let mut screen = Machine::new("svga:61x40".parse().unwrap());
        let mut picture = EscapeTime::new(&scene, &screen);
        while !picture.advance(&mut screen, work) {}
        screen
    }

    #[test]
    fn the_size_of_the_pieces_changes_nothing() {
        for symmetry in ["none", "xaxis", "yaxis", "xyaxis", "origin"] {
            for corners in ["-2/1/-1.5/0.7", "-1/2/-0.4/1.5", "-2/2/-1/1"] {
                let words = format!("type=formula formulaname=m symmetry={symmetry} corners={corners}");
                assert!(drawn(&words, 1) == drawn(&words, u64::MAX), "{words}");
            }
        }
    }

    #[test]
    fn both_axes_mirror_a_quarter() {
        let screen = drawn("type=formula formulaname=m symmetry=xyaxis", u64::MAX);
        let plain = drawn("type=formula formulaname=m", u64::MAX);
        for (x, y) in (0..61).flat_map(|x| (0..40).map(move |y| (x, y))) {
            assert_eq!(screen.pixel(x, y), plain.pixel(x.min(60 - x), y.min(39 - y)), "{x}, {y}");
        }
    }
}
