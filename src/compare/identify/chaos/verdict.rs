//! Whether a fitted game really explains the dump, judged on whole pixels by playing it.

use super::Dots;
use super::model::{Model, hull, turn};
use crate::fractal::Complex;
use crate::fractal::chaos::{Game, Place};
use crate::runtime::Dice;

/// Points played to map the attractor, for each lit pixel of the dump and at least.
const PLAYED_FOR_EACH: usize = 30;
const FEWEST_PLAYED: usize = 1_000_000;
/// The rest may be strays, if they are spread evenly.
const MIN_ON_ATTRACTOR: f64 = 0.6;
/// How far the counts in blocks may differ from the model's beyond chance, as a share of their squares.
const MAX_MISFIT: f64 = 0.04;
/// The log-likelihood that the attractor must gain over an even spray of its outline, in all and for each point.
const MIN_GAIN: f64 = 40.0;
const MIN_GAIN_EACH: f64 = 0.03;
/// The pixels between the copies within a copy: with fewer there are only blobs at the corners.
const MIN_DETAIL: f64 = 5.0;
/// Copies that overlap more make a smudge, and one that is lit this far is a solid shape at a lesser overlap.
pub const MAX_OVERLAP: f64 = 2.6;
const SOLID: (f64, f64) = (0.7, 1.9);
/// With more of the attractor lit, further points would hardly show.
const SATURATED: f64 = 0.97;

/// What the dump and the attractor have in common.
#[derive(Clone, Copy, Debug)]
pub struct Agreement {
    /// The share of the dump's points within a pixel of the attractor.
    pub on_attractor: f64,
    /// The share of the attractor's pixels that are lit.
    pub coverage: f64,
    /// How many points light that many pixels.
    pub points: f64,
    /// Whether it may have been any number more.
    pub saturated: bool,
}

/// The share of a game's points that fall in each pixel.
fn play(model: &Model, dots: &Dots, count: usize) -> Vec<f64> {
    let (corners, mut dice, mut shares) = (model.corners(), Dice::new(1989), vec![0.0; dots.pixels.len()]);
    let vertices: Vec<Place> = corners.iter().map(|corner| (corner.at.re, corner.at.im)).collect();
    let mut game = Game { point: vertices[0], vertices, sides: 1.0 / corners[0].weight, scale: model.scale };
    for _ in 0..count {
        game.step(dice.fraction());
        if let Some(index) = dots.index((game.point.0 + 0.5).floor() as i32, (game.point.1 + 0.5).floor() as i32) {
            shares[index] += 1.0 / count as f64;
        }
    }
    shares
}

fn chance(points: f64, share: f64) -> f64 {
    -libm::expm1(-points * share)
}

/// A pixel that can be seen.
struct Pixel {
    x: usize,
    y: usize,
    lit: bool,
    share: f64,
    near_attractor: bool,
}

pub fn judge(model: &Model, dots: &Dots) -> Option<Agreement> {
    let lit = dots.pixels.iter().filter(|&&pixel| pixel == Some(true)).count();
    let shares = play(model, dots, FEWEST_PLAYED.max(PLAYED_FOR_EACH * lit));
    let pixel = |(index, state): (usize, &Option<bool>)| {
        let (x, y) = (index % dots.width, index / dots.width);
        let mut around = (0..9).filter_map(|step| dots.index(x as i32 + step % 3 - 1, y as i32 + step / 3 - 1));
        Some(Pixel {
            x,
            y,
            lit: (*state)?,
            share: shares[index],
            near_attractor: around.any(|index| shares[index] > 0.0),
        })
    };
    let pixels: Vec<Pixel> = dots.pixels.iter().enumerate().filter_map(pixel).collect();
    let count = |wanted: &dyn Fn(&Pixel) -> bool| pixels.iter().filter(|pixel| wanted(pixel)).count() as f64;
    let on = count(&|pixel| pixel.lit && pixel.near_attractor);
    let strays = (lit as f64 - on) / count(&|pixel| !pixel.near_attractor).max(1.0);
    let attractor: Vec<f64> = pixels.iter().map(|pixel| pixel.share).filter(|&share| share > 0.0).collect();
    let area = attractor.len() as f64;
    let covered = (on - strays * count(&|pixel| pixel.near_attractor)) / (1.0 - strays);
    let agreement = Agreement {
        on_attractor: on / lit as f64,
        coverage: count(&|pixel| pixel.lit && pixel.share > 0.0) / area,
        points: points_to_light(&attractor, covered.min(SATURATED * area)),
        saturated: covered >= SATURATED * area,
    };
    let expected: Vec<f64> =
        pixels.iter().map(|pixel| 1.0 - (1.0 - strays) * (1.0 - chance(agreement.points, pixel.share))).collect();
    let diameter = model.diameter();
    let fits = [48.0, 16.0, 6.0]
        .into_iter()
        .all(|blocks| misfit(&pixels, &expected, (diameter / blocks).max(3.0) as usize) <= MAX_MISFIT);
    let detailed = model.scale * (1.0 - model.scale) * diameter >= MIN_DETAIL;
    let telling = gain_over_spray(model, &pixels, &expected) >= MIN_GAIN.max(MIN_GAIN_EACH * on);
    let distinct = model.overlap() <= if agreement.coverage > SOLID.0 { SOLID.1 } else { MAX_OVERLAP };
    (agreement.on_attractor >= MIN_ON_ATTRACTOR && distinct && fits && detailed && telling).then_some(agreement)
}

/// The count of points that is expected to light so many of an attractor's pixels, by Newton's method from below.
fn points_to_light(attractor: &[f64], lit: f64) -> f64 {
    (0..12).fold(lit, |points, _| {
        let (expected, slope) = attractor.iter().fold((0.0, 0.0), |(expected, slope), &share| {
            let chance = chance(points, share);
            (expected + chance, slope + share * (1.0 - chance))
        });
        points + (lit - expected) / slope
    })
}

/// The squared differences between lit and expected pixels in blocks, less what chance may give, over the squared counts.
fn misfit(pixels: &[Pixel], expected: &[f64], block: usize) -> f64 {
    let columns = pixels.iter().map(|pixel| pixel.x / block + 1).max().unwrap_or(1);
    let mut sums = vec![[0.0; 3]; columns * pixels.last().map_or(1, |pixel| pixel.y / block + 1)];
    for (pixel, chance) in pixels.iter().zip(expected) {
        let [lit, mean, variance] = &mut sums[pixel.y / block * columns + pixel.x / block];
        (*lit, *mean, *variance) = (*lit + f64::from(pixel.lit), *mean + chance, *variance + chance * (1.0 - chance));
    }
    let total = |term: &dyn Fn(&[f64; 3]) -> f64| sums.iter().map(term).sum::<f64>();
    let by_chance = total(&|[_, _, variance]| *variance)
        + 3.0 * total(&|[_, _, variance]| 2.0 * variance * variance + variance).sqrt();
    (total(&|[lit, mean, _]| (lit - mean).powi(2)) - by_chance) / total(&|[_, mean, _]| mean * mean)
}

/// A solid shape or even noise is a chaos game too, with a large enough scale, and is not to be called one.
fn gain_over_spray(model: &Model, pixels: &[Pixel], expected: &[f64]) -> f64 {
    let outline = hull(&model.corners().iter().map(|corner| corner.at).collect::<Vec<_>>());
    // The rim is left out, since a polygon that is a little too large would gain there. A line is all rim.
    let rim = if outline.len() < 3 { -0.5 } else { 1.0 + 0.025 * model.diameter() };
    let inside = |pixel: &Pixel| {
        let at = Complex::new(pixel.x as f64, pixel.y as f64);
        let mut edges = outline.iter().zip(outline.iter().cycle().skip(1));
        edges.all(|(&from, &to)| turn(from, to, at) >= rim * (to - from).norm_sqr().sqrt())
    };
    let within: Vec<(bool, f64)> = pixels
        .iter()
        .zip(expected)
        .filter(|(pixel, _)| inside(pixel))
        .map(|(pixel, &chance)| (pixel.lit, chance))
        .collect();
    let even = within.iter().filter(|(lit, _)| *lit).count() as f64 / within.len() as f64;
    let log_chance =
        |lit: bool, chance: f64| libm::log(if lit { chance.max(0.05 * even) } else { (1.0 - chance).max(0.01) });
    within.iter().map(|&(lit, chance)| log_chance(lit, chance) - log_chance(lit, even)).sum()
}
