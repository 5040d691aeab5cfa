//! From a picture's two centres of symmetry to c and the view.

use rayon::prelude::*;

use super::fit::{Freedom, Guess, Sample};
use super::symmetry::{Edge, centres};
use super::{middle, own_stretch};
use crate::compare::identify::rounded;
use crate::fractal::Complex;
use crate::picture::Picture;
use crate::runtime::Dice;

/// Squares of the escape radius that programs used. Only the bands outside the set tell them apart.
pub const BAILOUTS: [f64; 3] = [4.0, 16.0, 100.0];
/// Fewer edges could be fitted by chance.
const MIN_EDGES: usize = 120;
const MAX_EDGES: usize = 30_000;
/// The share of the doubt about the colours of pixels at edges that a guess may leave: at first, and in the end.
const HOPELESS: f64 = 0.93;
const MAX_DOUBT: f64 = 0.45;
/// Rounding a number may cost this share of the doubt.
const ROUNDING_COST: f64 = 0.004;
const FREE: Freedom = Freedom { origin: true, stretch: true, spacing: true };

struct Search<'a> {
    picture: &'a Picture,
    edges: Vec<Edge>,
    origin: Complex,
}

pub fn best_guess(picture: &Picture) -> Option<Guess> {
    let edges = edges(picture);
    edges.get(MIN_EDGES)?;
    let origin = origin(picture, &edges)?;
    let search = Search { picture, edges, origin };
    let radius = search.reach(1.0);
    let (rough, fine) = (search.sample(600, radius / 2.0, 40).blurred(), search.sample(1500, radius / 12.0, 100));
    let mut guesses: Vec<(f64, Guess)> =
        search.sized(&rough).into_par_iter().map(|guess| rough.refine(guess, FREE, (0.02, radius), 60)).collect();
    guesses.sort_by(|a, b| a.0.total_cmp(&b.0));
    guesses.retain(|(cost, _)| *cost < HOPELESS * rough.worst_cost());
    let refined = guesses.par_iter().take(4).map(|&(_, guess)| {
        [0.01, 0.003].into_iter().fold((0.0, guess), |(_, guess), share| fine.refine(guess, FREE, (share, radius), 90))
    });
    let (_, guess) =
        refined.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(cost, _)| *cost < HOPELESS * fine.worst_cost())?;
    let exact = search.sample(4000, 0.0, 300);
    let (cost, guess) = search.simplified(&exact, guess, radius);
    (cost <= MAX_DOUBT * exact.worst_cost()).then_some(guess)
}

/// Places between two pixels of different colours.
fn edges(picture: &Picture) -> Vec<Edge> {
    let (width, height) = picture.size();
    let pairs = (1..height).flat_map(|y| (1..width).flat_map(move |x| [((x - 1, y), (x, y)), ((x, y - 1), (x, y))]));
    let differing = pairs.filter(|&(a, b)| picture.at(a.0, a.1) != picture.at(b.0, b.1));
    let edges: Vec<Edge> = differing
        .map(|(a, b)| Edge {
            at: Complex::new((a.0 + b.0) as f64, (a.1 + b.1) as f64) / 2.0,
            colours: 1 << (picture.at(a.0, a.1) % 31) | 1 << (picture.at(b.0, b.1) % 31),
        })
        .collect();
    edges.iter().step_by(edges.len().div_ceil(MAX_EDGES) | 1).copied().collect()
}

fn colour_near(picture: &Picture, at: Complex) -> Option<u8> {
    let (x, y) = (at.re + 0.5, at.im + 0.5);
    let inside = (0.0..picture.width() as f64).contains(&x) && (0.0..picture.height() as f64).contains(&y);
    inside.then(|| picture.at(x as usize, y as usize))
}

/// The picture's centre of symmetry, to half a pixel.
fn origin(picture: &Picture, edges: &[Edge]) -> Option<Complex> {
    let (middle, visible) = (middle(picture), |at| colour_near(picture, at).is_some());
    let reach = middle.re.max(middle.im) * 1.05;
    let near = centres(edges, middle, reach, visible, 2).into_iter().map(|(_, centre)| centre).chain([middle]);
    let steps = (reach / 24.0) as i32 + 2;
    let offsets =
        (-steps..=steps).flat_map(|down| (-steps..=steps).map(move |across| Complex::new(across.into(), down.into())));
    let halves = near.flat_map(|near| {
        offsets.clone().map(move |offset| Complex::new((2.0 * near.re).round(), (2.0 * near.im).round()) + offset)
    });
    let sides =
        |edge: &Edge| [edge.at.re.floor(), edge.at.re.ceil()].into_iter().zip([edge.at.im.floor(), edge.at.im.ceil()]);
    let pixels: Vec<Complex> =
        edges.iter().step_by(edges.len().div_ceil(300)).flat_map(sides).map(|(x, y)| Complex::new(x, y)).collect();
    let agreement = |twice: &Complex| -> i32 {
        let twins = pixels
            .iter()
            .filter_map(|&pixel| Some((colour_near(picture, pixel)?, colour_near(picture, twice - pixel)?)));
        twins.map(|(own, twin)| if own == twin { 2 } else { -1 }).sum()
    };
    let mut rated: Vec<(i32, Complex)> = halves.map(|twice| (agreement(&twice), twice / 2.0)).collect();
    rated.sort_by_key(|&(agreement, _)| agreement);
    // Most of these centres are wrong, so the median is what chance gives.
    let (by_chance, &(best, origin)) = (rated[rated.len() / 2].0, rated.last()?);
    (best - by_chance > pixels.len() as i32 / 4).then_some(origin)
}

impl Search<'_> {
    /// A pixel as a point about the origin, with a pixel's height as the unit.
    fn centred(&self, pixel: Complex, stretch: f64) -> Complex {
        Complex::new((pixel.re - self.origin.re) * stretch, self.origin.im - pixel.im)
    }

    /// The radius within which nearly all edges lie.
    fn reach(&self, stretch: f64) -> f64 {
        let mut squares: Vec<f64> = self.edges.iter().map(|edge| self.centred(edge.at, stretch).norm_sqr()).collect();
        let place = squares.len() * 95 / 100;
        squares.select_nth_unstable_by(place, f64::total_cmp).1.sqrt() * 1.05
    }

    /// Pixels at edges, and ever fewer further off, as far as `blur`.
    fn sample(&self, count: usize, blur: f64, steps: u32) -> Sample {
        let (mut dice, (width, height)) = (Dice::new(1918), self.picture.size());
        let near = |_| {
            let (at, blur) = (self.edges[dice.below(self.edges.len())].at, blur * dice.fraction().powi(2));
            let mut moved = |place: f64, side: usize| {
                ((place + 0.5 + (dice.fraction() - 0.5) * (2.0 * blur + 0.5)) as usize).min(side - 1)
            };
            (moved(at.re, width), moved(at.im, height))
        };
        let mut pixels: Vec<_> = (0..count).map(near).collect();
        pixels.sort_unstable();
        pixels.dedup();
        Sample::new(self.picture, pixels.into_iter(), steps)
    }

    /// The shapes of pixel that programs gave their views: that of `julia`, square, and those of a square window.
    fn natural_stretches(&self) -> [f64; 4] {
        let (width, height) = (self.picture.width() as f64, self.picture.height() as f64);
        [own_stretch(self.picture), 1.0, height / width, (height - 1.0) / (width - 1.0)]
    }

    /// The best guesses from the centres of the squared picture, each at its best size.
    fn sized(&self, sample: &Sample) -> Vec<Guess> {
        let natural = self.natural_stretches();
        let stretches = natural[..3]
            .iter()
            .map(|&stretch| (stretch, 1.5))
            .chain((-12..=12).map(|step| (natural[0] * 1.06f64.powi(step), 1.0)));
        let peaks = stretches.collect::<Vec<_>>().into_par_iter().flat_map_iter(|(stretch, favour)| {
            let squared: Vec<Edge> =
                self.edges.iter().map(|edge| Edge { at: self.centred(edge.at, stretch).powi(2), ..*edge }).collect();
            let visible = |square: Complex| {
                let length = square.norm_sqr().sqrt();
                let root = Complex::new(
                    ((length + square.re) / 2.0).sqrt() / stretch,
                    ((length - square.re) / 2.0).sqrt().copysign(-square.im),
                );
                [root, -root].into_iter().any(|root| colour_near(self.picture, self.origin + root).is_some())
            };
            let reach = self.reach(stretch);
            centres(&squared, Complex::ZERO, reach * reach, visible, 2)
                .into_iter()
                .map(move |(odds, centre)| (odds * favour, centre, stretch, reach))
        });
        let mut peaks: Vec<_> = peaks.collect();
        peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
        peaks.truncate(8);
        let best_size = |&(_, centre, stretch, reach): &(f32, Complex, f64, f64)| {
            let spacings = (0..90).map(|step| 0.6 * 1.025f64.powi(step) / reach);
            let guess = |spacing: f64, bailout| Guess {
                c: -centre * spacing * spacing,
                origin: self.origin,
                spacing,
                stretch,
                bailout,
            };
            let guesses = spacings
                .flat_map(|spacing| BAILOUTS.map(|bailout| guess(spacing, bailout)))
                .filter(|guess| guess.c.norm_sqr() < 5.0);
            guesses.map(|guess| (sample.cost(&guess), guess)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, guess)| guess)
        };
        peaks.par_iter().filter_map(best_size).collect()
    }

    /// Polishes a guess, and takes each round number that fits as well: those were most likely the ones typed.
    fn simplified(&self, sample: &Sample, guess: Guess, radius: f64) -> (f64, Guess) {
        let polish = |guess, freedom| sample.refine(guess, freedom, (0.001, radius), 50);
        let slack = ROUNDING_COST * sample.worst_cost();
        let mut best = polish(guess, FREE);
        let mut freedom = FREE;
        let adopt = |best: &mut (f64, Guess), simpler: &mut dyn Iterator<Item = (f64, Guess)>| {
            let found = simpler.take(8).find(|(cost, _)| *cost <= best.0 + slack);
            found.map(|found| *best = found).is_some()
        };

        let from = best.1;
        adopt(
            &mut best,
            &mut BAILOUTS
                .into_iter()
                .filter(|&bailout| bailout < from.bailout)
                .map(|bailout| polish(Guess { bailout, ..from }, freedom)),
        );
        let from = best.1;
        let origins = [middle(self.picture), self.origin]
            .into_iter()
            .filter(|origin| (origin - from.origin).norm_sqr() < 0.05)
            .take(1);
        freedom.origin = !adopt(
            &mut best,
            &mut origins.map(|origin| polish(Guess { origin, ..from }, Freedom { origin: false, ..freedom })),
        );
        let from = best.1;
        let stretches =
            self.natural_stretches().into_iter().filter(|stretch| (stretch / from.stretch - 1.0).abs() < 0.004);
        freedom.stretch = !adopt(
            &mut best,
            &mut stretches.map(|stretch| polish(Guess { stretch, ..from }, Freedom { stretch: false, ..freedom })),
        );

        // A round height of the view, as from corners, or a round magnification.
        let (from, rows) = (best.1, self.picture.height() as f64);
        let heights = |decimals| [rows - 1.0, rows].map(|rows| rounded(from.spacing * rows, decimals) / rows);
        let zoom = |decimals| 2.0 / rounded(2.0 / (from.spacing * (rows - 1.0)), decimals) / (rows - 1.0);
        let spacings = (1..=2).flat_map(|decimals| heights(decimals).into_iter().chain([zoom(decimals)]));
        let spacings = spacings.filter(|spacing| (spacing / from.spacing - 1.0).abs() < 0.002);
        freedom.spacing = false;
        adopt(&mut best, &mut spacings.map(|spacing| polish(Guess { spacing, ..from }, freedom)));
        let from = best.1;
        let shorter = (0..=5).map(|decimals| Guess {
            c: Complex::new(rounded(from.c.re, decimals), rounded(from.c.im, decimals)),
            ..from
        });
        adopt(&mut best, &mut shorter.map(|guess| (sample.cost(&guess), guess)));
        best
    }
}
