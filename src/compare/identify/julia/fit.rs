//! A guess at c and at the view, and how much of a picture's colouring its escape times explain.
//!
//! No colouring is assumed: a guess is good if the escape time tells the colour, whatever the rule.

use crate::compare::identify::simplex::minimise;
use crate::fractal::Complex;
use crate::fractal::escape::{Escape, Rule, Start};
use crate::picture::Picture;

/// What each pair of an escape time and a colour costs to name, in the units of the entropy.
const PAIR_COST: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub struct Guess {
    pub c: Complex,
    /// The column and row of 0.
    pub origin: Complex,
    /// The height of a pixel in the plane, and its width as a multiple of that.
    pub spacing: f64,
    pub stretch: f64,
    /// The square of the radius at which an orbit has escaped.
    pub bailout: f64,
}

/// Which numbers of a guess may change, besides c.
#[derive(Clone, Copy)]
pub struct Freedom {
    pub origin: bool,
    pub stretch: bool,
    pub spacing: bool,
}

impl Guess {
    pub fn point(&self, pixel: Complex) -> Complex {
        Complex::new((pixel.re - self.origin.re) * self.stretch, self.origin.im - pixel.im) * self.spacing
    }
}

/// Some pixels of a picture, and the steps for which their orbits are followed.
pub struct Sample {
    pub pixels: Vec<Complex>,
    colours: Vec<u8>,
    steps: u32,
    /// Longer escape times than this are told apart only roughly, which widens the valley round a good guess.
    exact_times: usize,
    /// n ln n for each count of pixels.
    weights: Vec<f64>,
}

impl Sample {
    pub fn new(picture: &Picture, pixels: impl Iterator<Item = (usize, usize)>, steps: u32) -> Self {
        let (pixels, colours): (Vec<_>, Vec<_>) =
            pixels.map(|(x, y)| (Complex::new(x as f64, y as f64), picture.at(x, y))).unzip();
        let weights = (0..=pixels.len()).map(|count| count as f64 * libm::log(count.max(1) as f64)).collect();
        Self { pixels, colours, steps, exact_times: usize::MAX, weights }
    }

    pub fn blurred(self) -> Self {
        Self { exact_times: 8, ..self }
    }

    /// Each pixel's escape time: 0 if it starts outside the circle, and one more than the steps if it stays inside.
    pub fn times(&self, guess: &Guess) -> Vec<usize> {
        let starts: Vec<Start> = self.pixels.iter().map(|&pixel| Start { z: guess.point(pixel), c: guess.c }).collect();
        let ends = Rule { steps: self.steps, bailout: guess.bailout }.escape_all(&starts);
        let time = |(start, end): (&Start, Option<Escape>)| match end {
            Some(end) if end.count == 1 && start.z.norm_sqr() >= guess.bailout => 0,
            _ => end.map_or(self.steps + 1, |end| end.count) as usize,
        };
        starts.iter().zip(ends).map(time).collect()
    }

    /// How many pixels of each colour have each time.
    pub fn table(&self, times: &[usize]) -> Vec<Vec<(u8, usize)>> {
        let mut table = vec![Vec::<(u8, usize)>::new(); self.steps as usize + 2];
        for (&time, &colour) in times.iter().zip(&self.colours) {
            match table[time].iter_mut().find(|(known, _)| *known == colour) {
                Some((_, count)) => *count += 1,
                None => table[time].push((colour, 1)),
            }
        }
        table
    }

    /// The length of a description of the colours, given the times.
    fn entropy(&self, times: &[usize]) -> f64 {
        let row_entropy = |row: &Vec<(u8, usize)>| {
            let total: usize = row.iter().map(|(_, count)| count).sum();
            self.weights[total] + row.iter().map(|&(_, count)| PAIR_COST - self.weights[count]).sum::<f64>()
        };
        self.table(times).iter().map(row_entropy).sum()
    }

    pub fn cost(&self, guess: &Guess) -> f64 {
        let rough = |time: usize| {
            time.checked_sub(self.exact_times).map_or(time, |more| self.exact_times + (more + 1).ilog2() as usize)
        };
        self.entropy(&self.times(guess).into_iter().map(rough).collect::<Vec<_>>())
    }

    /// The cost of knowing nothing.
    pub fn worst_cost(&self) -> f64 {
        self.entropy(&vec![0; self.pixels.len()])
    }

    /// The best guess near one, starting with changes that move the picture by about `share` of its `radius` in pixels.
    pub fn refine(&self, from: Guess, freedom: Freedom, (share, radius): (f64, f64), rounds: usize) -> (f64, Guess) {
        // A change of size takes c along, which keeps the set's own centre of symmetry where it was found.
        let guess = |[re, im, size, stretch, x, y]: [f64; 6]| Guess {
            c: (from.c + Complex::new(re, im)) * (1.0 + size).powi(2),
            spacing: from.spacing * (1.0 + size),
            stretch: from.stretch * (1.0 + stretch),
            origin: from.origin + Complex::new(x, y),
            ..from
        };
        let step = |free: bool, size: f64| if free { size } else { 0.0 };
        let shift = step(freedom.origin, share * radius / 2.0);
        let steps = [share, share, step(freedom.spacing, share), step(freedom.stretch, share), shift, shift];
        let (cost, best) = minimise(|change| self.cost(&guess(change)), [0.0; 6], steps, rounds);
        (cost, guess(best))
    }
}
