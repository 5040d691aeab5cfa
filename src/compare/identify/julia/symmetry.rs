//! Finding the centre about which the edges of a picture are the same when turned half round.

use crate::fractal::Complex;

/// Cells along each side of the square that is searched.
const CELLS: usize = 96;
/// Edges that vote.
const VOTERS: usize = 128;
/// How often a true twin is not found, being too fine for the cells.
const MISSES: f32 = 0.3;

/// A place where two colours meet.
#[derive(Clone, Copy)]
pub struct Edge {
    pub at: Complex,
    /// A bit for each of the two.
    pub colours: u32,
}

/// The likeliest centres, the best first, each with the logarithm of its odds. Only the square within `reach` of
/// `middle` is looked at, and a twin that would not be `visible` is not missed.
pub fn centres(
    edges: &[Edge],
    middle: Complex,
    reach: f64,
    visible: impl Fn(Complex) -> bool,
    count: usize,
) -> Vec<(f32, Complex)> {
    let (cell, corner) = (2.0 * reach / CELLS as f64, middle - Complex::new(reach, reach));
    let mut met = vec![0u32; CELLS * CELLS];
    let mut around = met.clone();
    for edge in edges {
        let place = (edge.at - corner) / cell;
        if [place.re, place.im].iter().all(|place| (1.0..CELLS as f64 - 1.0).contains(place)) {
            met[place.im as usize * CELLS + place.re as usize] = edge.colours;
            let first = (place.im - 0.5) as usize * CELLS + (place.re - 0.5) as usize;
            [0, 1, CELLS, CELLS + 1].into_iter().for_each(|offset| around[first + offset] |= edge.colours);
        }
    }
    let at = |index: usize| corner + Complex::new((index % CELLS) as f64 + 0.5, (index / CELLS) as f64 + 0.5) * cell;
    let miss: Vec<f32> =
        (0..met.len()).map(|index| if visible(at(index)) { libm::logf(MISSES) } else { 0.0 }).collect();
    // Where many colours crowd together, which two meet is chance.
    let mut voters: Vec<usize> = (0..met.len()).filter(|&index| met[index] != 0).collect();
    if voters.iter().filter(|&&index| around[index].count_ones() <= 3).count() >= VOTERS {
        voters.retain(|&index| around[index].count_ones() <= 3);
    }

    // A centre is the mean of a cell and its twin, so its index is their sum.
    let mut odds = vec![0.0f32; 4 * CELLS * CELLS];
    for &voter in voters.iter().step_by(voters.len().div_ceil(VOTERS).max(1)) {
        let is_twin = |colours: u32| colours & met[voter] == met[voter];
        let by_chance =
            (around.iter().filter(|&&colours| is_twin(colours)).count() as f32 / around.len() as f32).sqrt();
        let hit = libm::logf((1.0 - MISSES) / by_chance + MISSES);
        for (row, (around, miss)) in around.chunks(CELLS).zip(miss.chunks(CELLS)).enumerate() {
            let sums = &mut odds[(row + voter / CELLS) * 2 * CELLS + voter % CELLS..];
            for (sum, (&colours, &miss)) in sums.iter_mut().zip(around.iter().zip(miss)) {
                *sum += if is_twin(colours) { hit } else { miss };
            }
        }
    }
    let mut peaks: Vec<(f32, Complex)> = Vec::new();
    let centre = |index: usize| {
        corner + Complex::new((index % (2 * CELLS)) as f64 + 1.0, (index / (2 * CELLS)) as f64 + 1.0) * cell / 2.0
    };
    for _ in 0..count {
        let hopeful =
            odds.iter().enumerate().filter(|&(_, &odds)| odds > 0.0).map(|(index, &odds)| (odds, centre(index)));
        let apart = hopeful.filter(|(_, at)| peaks.iter().all(|(_, peak)| (at - peak).norm_sqr() > 4.0 * cell * cell));
        peaks.extend(apart.max_by(|a, b| a.0.total_cmp(&b.0)));
    }
    peaks
}
