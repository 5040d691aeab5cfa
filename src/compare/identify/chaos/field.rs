//! The dump's points counted in square cells, and fitting a model to those counts by maximum likelihood.
//!
//! Of N points, a pixel with the share μ of the attractor is lit with probability 1 − exp(−Nμ − ε), where ε stands for
//! stray pixels. Coarse cells blur the attractor, so that a rough guess can find its way; fine ones make it exact.

use super::Dots;
use super::model::Model;
use crate::fractal::Complex;

/// How far apart the masses of a model's cloud usually are, and how wide each is spread, in cells.
pub const GRAIN: f64 = 0.9;
/// The knobs' first trial turn, in grains.
const PROBE: f64 = 0.4;
/// A step that gains less log-likelihood than this ends the fitting.
const SETTLED: f64 = 0.3;
/// The least share of the points that is allowed to be strays, which keeps a few from ruling the fit.
const FEWEST_STRAYS: f64 = 0.003;
/// No pixel is surer to be lit than one where so many points are expected: an old program may have rounded otherwise.
const SURE: f32 = 6.0;

pub struct Field {
    /// The corner of the first cell, and the side of each, in pixels.
    origin: Complex,
    pub cell: usize,
    grain: f64,
    columns: usize,
    /// For each cell: its pixels that can be seen, and those that are lit.
    seen: Vec<f32>,
    lit: Vec<f32>,
    seen_in_all: f64,
    lit_in_all: f64,
}

/// A model, and how well it explains a field.
#[derive(Clone, Debug)]
pub struct Fit {
    pub model: Model,
    /// Points plotted, and strays for each pixel.
    points: f64,
    strays: f64,
    pub log_likelihood: f64,
    /// The standard error of each knob, in its pixels.
    pub errors: Vec<f64>,
}

/// Spreads a cloud over a grid of cells of side `cell`.
pub fn density(model: &Model, origin: Complex, (cell, grain): (f64, f64), (columns, rows): (usize, usize)) -> Vec<f32> {
    let (mut grid, inverse) = (vec![0.0; columns * rows], 1.0 / cell);
    let (first_corner, spread) = (origin + Complex::new(grain, grain) * cell / 2.0, (1.0 / grain) as f32);
    model.cloud(grain * cell).for_each(|mass| {
        let corner = (mass.at - first_corner) * inverse;
        let (x, y) = (corner.re as f32, corner.im as f32);
        let (column, row) = (x as i32, y as i32);
        if x >= 0.0 && y >= 0.0 && column < columns as i32 - 1 && row < rows as i32 - 1 {
            let past = |place: f32, index: i32| ((place - index as f32 - 1.0) * spread + 1.0).max(0.0);
            let (right, below, weight) = (past(x, column), past(y, row), mass.weight as f32);
            let cells = &mut grid[row as usize * columns + column as usize..][..columns + 2];
            for (start, weight) in [(0, weight * (1.0 - below)), (columns, weight * below)] {
                cells[start] += weight * (1.0 - right);
                cells[start + 1] += weight * right;
            }
        }
    });
    grid
}

/// The chance that a pixel is lit when `rate` points are expected in it.
fn chance(rate: f32) -> f32 {
    if rate < 0.1 { rate * (1.0 - rate / 2.0) } else { 1.0 - libm::expf(-rate) }
}

impl Field {
    /// The cells over a box of the picture, and a margin.
    pub fn new(dots: &Dots, (low, high): (Complex, Complex), cell: usize, grain: f64) -> Self {
        let margin = ((high - low).re.max((high - low).im) * 0.08) as i32 + 2 * cell as i32;
        let (left, top) = (low.re as i32 - margin, low.im as i32 - margin);
        let count = |first: i32, last: f64| (last as i32 + margin - first) as usize / cell + 1;
        let (columns, rows) = (count(left, high.re), count(top, high.im));
        let (mut seen, mut lit) = (vec![0.0; columns * rows], vec![0.0; columns * rows]);
        for (down, across) in (0..rows * cell).flat_map(|down| (0..columns * cell).map(move |across| (down, across))) {
            if let Some(is_lit) = dots.at(left + across as i32, top + down as i32) {
                seen[down / cell * columns + across / cell] += 1.0;
                lit[down / cell * columns + across / cell] += f32::from(is_lit);
            }
        }
        let [seen_in_all, lit_in_all] = [&seen, &lit].map(|counts| counts.iter().copied().map(f64::from).sum());
        let origin = Complex::new(f64::from(left) - 0.5, f64::from(top) - 0.5);
        Self { origin, cell, grain, columns, seen, lit, seen_in_all, lit_in_all }
    }

    /// A model's likelihood if so many points were plotted. The cells that it leaves empty tell the rate of strays.
    fn rated(&self, model: Model, points: f64) -> Trial {
        let (cell, size) = (self.cell as f64, (self.columns, self.seen.len() / self.columns));
        let grid = density(&model, self.origin, (cell, self.grain), size);
        let for_each_pixel = 1.0 / (cell * cell) as f32;
        let occupied = grid.into_iter().enumerate().filter(|&(_, share)| share > 0.0);
        let shares: Vec<(usize, f32)> = occupied.map(|(cell, share)| (cell, share * for_each_pixel)).collect();
        let (lit_outside, seen_outside) =
            shares.iter().fold((self.lit_in_all, self.seen_in_all), |(lit, seen), &(cell, _)| {
                (lit - f64::from(self.lit[cell]), seen - f64::from(self.seen[cell]))
            });
        let strays = lit_outside.max(FEWEST_STRAYS * self.lit_in_all) / seen_outside.max(0.2 * self.seen_in_all);
        let term = |lit: f32, seen: f32, rate: f32| {
            let on = if lit > 0.0 && rate < SURE { lit * libm::logf(chance(rate)) } else { 0.0 };
            f64::from(on - (seen - lit) * rate.min(SURE))
        };
        let inside = shares
            .iter()
            .map(|&(cell, share)| term(self.lit[cell], self.seen[cell], points as f32 * share + strays as f32));
        let log_likelihood = inside.sum::<f64>() + term(lit_outside as f32, seen_outside as f32, strays as f32);
        Trial { fit: Fit { model, points, strays, log_likelihood, errors: Vec::new() }, shares }
    }

    /// The log-likelihood that a fit loses if it has another model.
    pub fn loss(&self, fit: &Fit, other: Model) -> f64 {
        fit.log_likelihood - self.rated(other, fit.points).height()
    }

    /// With the likeliest count of points among doublings of the lit pixels.
    fn first_trial(&self, model: &Model) -> Trial {
        let mut trial = self.rated(model.clone(), self.lit_in_all);
        while let more = self.rated(model.clone(), 2.0 * trial.fit.points)
            && more.height() > trial.height() + SETTLED
        {
            trial = more;
        }
        trial
    }

    /// A fit moved by `length` times a step of each knob and, last, of the logarithm of the points.
    fn moved(&self, from: &Fit, step: &[f64], length: f64) -> Trial {
        let step: Vec<f64> = step.iter().map(|part| part * length).collect();
        let (growth, turns) = step.split_last().expect("the count of points is fitted");
        self.rated(from.model.turned(turns), from.points * libm::exp(growth.clamp(-1.0, 1.0)))
    }

    /// Fisher's scoring, for at most `rounds` rounds. The likelihood is rough where the attractor is thin, so its slope
    /// is taken between probes on either side, and a probe that does better than the step is taken instead.
    pub fn fit(&self, model: &Model, rounds: usize) -> Fit {
        let mut best = self.first_trial(model);
        let first_probe = PROBE * self.grain * self.cell as f64;
        let (size, mut probe, mut errors) = (model.knobs() + 1, first_probe, Vec::new());
        for _ in 0..rounds {
            let reach = |knob: usize| if knob + 1 < size { probe } else { 0.1 };
            let along = |knob: usize| (0..size).map(|other| f64::from(other == knob)).collect::<Vec<_>>();
            let probes: Vec<[Trial; 2]> = (0..size)
                .map(|knob| [1.0, -1.0].map(|side| self.moved(&best.fit, &along(knob), side * reach(knob))))
                .collect();
            let score: Vec<f64> = probes
                .iter()
                .enumerate()
                .map(|(knob, [up, down])| (up.height() - down.height()) / (2.0 * reach(knob)))
                .collect();
            let covariance = inverse(self.information(&best, &probes[..size - 1], probe));
            errors = (0..size).map(|knob| covariance[knob][knob].sqrt()).collect();
            let step: Vec<f64> =
                covariance.iter().map(|row| row.iter().zip(&score).map(|(entry, slope)| entry * slope).sum()).collect();
            let before = best.height();
            let stepped = self.line_search(&best, &step);
            best = probes.into_iter().flatten().fold(best.or_better(stepped), Trial::or_better);
            if best.height() - before < SETTLED {
                // Only a likelihood much sharper than the probe is worth a closer look.
                if probe < first_probe || errors[0] > probe / 4.0 {
                    break;
                }
                probe /= 3.0;
            }
        }
        Fit { errors, ..best.fit }
    }

    /// Goes along a step as far as that helps, by doubling or else by shrinking it.
    fn line_search(&self, from: &Trial, step: &[f64]) -> Trial {
        let reach = 2.0 * self.cell as f64 / step.iter().fold(1e-9, |longest: f64, part| longest.max(part.abs()));
        let mut length = reach.min(1.0);
        let mut best = self.moved(&from.fit, step, length);
        let factor = if best.height() > from.height() { 2.0 } else { 0.4 };
        for _ in 0..4 {
            length *= factor;
            match (length <= reach).then(|| self.moved(&from.fit, step, length)) {
                Some(other) if other.height() > best.height() => best = other,
                _ => break,
            }
        }
        best
    }

    /// Fisher's information about each knob and, last, the logarithm of the points.
    fn information(&self, at: &Trial, probes: &[[Trial; 2]], probe: f64) -> Vec<Vec<f64>> {
        let (Fit { points, strays, .. }, size) = (at.fit.clone(), probes.len() + 1);
        let (mut information, mut slopes) = (vec![vec![0.0; size]; size], vec![0.0; size]);
        let mut cursors: Vec<_> =
            probes.iter().map(|pair| pair.each_ref().map(|trial| trial.shares.iter().peekable())).collect();
        for &(cell, share) in &at.shares {
            for (slope, pair) in slopes.iter_mut().zip(&mut cursors) {
                let [up, down] = pair.each_mut().map(|cursor| {
                    while cursor.next_if(|(other, _)| *other < cell).is_some() {}
                    cursor.next_if(|(other, _)| *other == cell).map_or(0.0, |&(_, share)| share)
                });
                *slope = f64::from(up - down) / (2.0 * probe);
            }
            slopes[size - 1] = share.into();
            let chance = f64::from(chance(points as f32 * share + strays as f32));
            // The floor keeps the attractor's rim from stiffening the fit.
            let variance = (chance * (1.0 - chance)).max(0.2 * self.lit_in_all / self.seen_in_all);
            let stiffness = (points * (1.0 - chance)).powi(2) * f64::from(self.seen[cell]) / variance;
            for (row, slope) in information.iter_mut().zip(&slopes) {
                row.iter_mut().zip(&slopes).for_each(|(entry, other)| *entry += stiffness * slope * other);
            }
        }
        information
    }
}

struct Trial {
    fit: Fit,
    /// The cells that its attractor touches, in order, each with the share of it in one pixel.
    shares: Vec<(usize, f32)>,
}

impl Trial {
    fn height(&self) -> f64 {
        self.fit.log_likelihood
    }

    fn or_better(self, other: Self) -> Self {
        if other.height() > self.height() { other } else { self }
    }
}

/// Gauss and Jordan's method, for a matrix that a little damping makes positive definite.
fn inverse(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let size = matrix.len();
    (0..size).for_each(|index| matrix[index][index] = matrix[index][index] * 1.0001 + 1e-3);
    for pivot in 0..size {
        let divisor = std::mem::replace(&mut matrix[pivot][pivot], 1.0);
        matrix[pivot].iter_mut().for_each(|entry| *entry /= divisor);
        let pivot_row = matrix[pivot].clone();
        for (_, row) in matrix.iter_mut().enumerate().filter(|&(index, _)| index != pivot) {
            let factor = std::mem::take(&mut row[pivot]);
            row.iter_mut().zip(&pivot_row).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    matrix
}
