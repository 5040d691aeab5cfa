//! Recognising a chaos game: each point a fixed share of the way from a random corner to the point before.
//!
//! Left out: games with rules on the next corner, with corners inside the polygon, or with a turn in each step.

mod captions;
mod field;
mod guesses;
mod model;
mod search;
mod verdict;

use serde_json::json;

use super::{Finding, command, percent, rounded};
use crate::fractal::Complex;
use crate::machine::Mode;
use crate::picture::Picture;
use crate::program::chaos::SIDES;
use model::{Model, Shape, bounds};
use verdict::Agreement;

const MIN_POINTS: usize = 40;
/// A larger picture is shrunk, which keeps it a picture of the same game.
const MAX_SIDE: usize = 800;

/// Which pixels are lit.
#[derive(Clone)]
struct Dots {
    width: usize,
    /// `None` under a caption.
    pixels: Vec<Option<bool>>,
}

impl Dots {
    /// Blocks of `shrink` pixels a side, lit if any of them is not the background.
    fn new(picture: &Picture, shrink: usize) -> Self {
        let (width, height) = picture.size();
        // The picture's rim shows the background even when the attractor covers most of it.
        let rim = (0..width)
            .flat_map(|x| [(x, 0), (x, height - 1)])
            .chain((0..height).flat_map(|y| [(0, y), (width - 1, y)]));
        let mut votes = picture.histogram().map(|count| count * (width + height));
        rim.for_each(|(x, y)| votes[usize::from(picture.at(x, y))] += width * height);
        let background =
            (0..picture.palette().len()).max_by_key(|&index| votes[index]).map(|index| picture.palette()[index]);
        let mut dots = Self {
            width: width.div_ceil(shrink),
            pixels: vec![Some(false); width.div_ceil(shrink) * height.div_ceil(shrink)],
        };
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            if Some(picture.colour_at(x, y)) != background {
                dots.pixels[y / shrink * dots.width + x / shrink] = Some(true);
            }
        }
        dots
    }

    fn index(&self, x: i32, y: i32) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok().filter(|&x| x < self.width)?, usize::try_from(y).ok()?);
        Some(y * self.width + x).filter(|&index| index < self.pixels.len())
    }

    /// `None` where nothing can be seen.
    fn at(&self, x: i32, y: i32) -> Option<bool> {
        self.pixels[self.index(x, y)?]
    }

    fn points(&self) -> impl Iterator<Item = Complex> + Clone {
        let lit = self.pixels.iter().enumerate().filter(|(_, pixel)| **pixel == Some(true));
        lit.map(|(index, _)| Complex::new((index % self.width) as f64, (index / self.width) as f64))
    }

    /// The points without those that have far fewer neighbours than most, which are strays.
    fn in_company(&self) -> Vec<Complex> {
        const CELLS: usize = 40;
        let (low, high) = bounds(self.points());
        let side = ((high - low).re.max((high - low).im) / CELLS as f64).max(1.0);
        let stride = CELLS + 3;
        let cell = |point: &Complex| {
            (((point - low).im / side) as usize + 1) * stride + ((point - low).re / side) as usize + 1
        };
        let mut counts = vec![0; stride * stride];
        self.points().for_each(|point| counts[cell(&point)] += 1);
        let company = |point: &Complex| -> u32 {
            (0..9).map(|near| counts[cell(point) + near / 3 * stride + near % 3 - stride - 1]).sum()
        };
        let mut all: Vec<u32> = self.points().map(|point| company(&point)).collect();
        let middle = all.len() / 2;
        let usual = *all.select_nth_unstable(middle).1;
        self.points().filter(|point| company(point) > (usual / 6).max((usual / 3).min(3))).collect()
    }

    /// The same with what looks like text hidden, if there is some and it is the lesser part.
    fn without_captions(&self) -> Option<Self> {
        let lit: Vec<bool> = self.pixels.iter().map(|&pixel| pixel == Some(true)).collect();
        let mut rest = self.clone();
        for patch in captions::find(&lit, self.width) {
            for (x, y) in patch.down.flat_map(|y| patch.across.clone().map(move |x| (x, y))) {
                self.index(x as i32, y as i32).into_iter().for_each(|index| rest.pixels[index] = None);
            }
        }
        (rest.pixels != self.pixels && rest.points().count() * 5 >= self.points().count()).then_some(rest)
    }

    fn explained(&self, true_stretch: f64) -> Option<(Model, Agreement)> {
        self.points().nth(MIN_POINTS)?;
        let model = search::best_model(self, true_stretch)?;
        verdict::judge(&model, self).map(|agreement| (model, agreement))
    }
}

pub fn recognise(picture: &Picture, screen: Mode) -> Option<Finding> {
    let shrink = picture.width().max(picture.height()).div_ceil(MAX_SIDE);
    let (dots, true_stretch) = (Dots::new(picture, shrink), 1.0 / picture.aspect().ratio());
    let without_captions = dots.without_captions().and_then(|dots| dots.explained(true_stretch));
    let (model, agreement) = without_captions.or_else(|| dots.explained(true_stretch))?;
    Some(finding(&model, agreement, shrink as f64, screen))
}

fn finding(model: &Model, agreement: Agreement, shrink: f64, screen: Mode) -> Finding {
    let pixel = |point: Complex| [point.re, point.im].map(|place| rounded((place + 0.5) * shrink - 0.5, 1));
    let pair = |[x, y]: [f64; 2]| format!("{x},{y}");
    let vertices: Vec<[f64; 2]> = model.corners().iter().map(|corner| pixel(corner.at)).collect();
    let listed = vertices.iter().map(|&vertex| pair(vertex)).collect::<Vec<_>>().join(" ");
    let (sides, scale) = (rounded(model.sides(), 3), rounded(model.scale, 3));
    let points = rounded(agreement.points, 1 - libm::log10(agreement.points) as i32) as u64;
    let mut facts = json!({ "sides": sides, "scale": scale, "vertices": vertices });
    let mut options = vec![("-m", screen.to_string()), ("--scale", scale.to_string())];
    match model.shape {
        Shape::Regular(polygon) if SIDES.contains(&sides) && (!polygon.fair || sides.fract() == 0.0) => {
            let polygon = polygon.in_standard_pose();
            let (centre, radius) = (pixel(polygon.centre), rounded(polygon.radius * shrink, 1));
            let (rotation, stretch) = (rounded(polygon.rotation.to_degrees(), 1), rounded(polygon.stretch, 3));
            options.extend([("--sides", sides.to_string()), ("--centre", pair(centre))]);
            facts["centre"] = json!(centre);
            for (option, value) in [("--radius", radius), ("--rotation", rotation), ("--stretch", stretch)] {
                options.push((option, value.to_string()));
                facts[option.trim_start_matches('-')] = json!(value);
            }
        }
        _ => options.push(("--vertices", listed.clone())),
    }
    options.push(("--steps", points.to_string()));
    facts["on_attractor"] = json!(rounded(agreement.on_attractor, 4));
    facts["coverage"] = json!(rounded(agreement.coverage, 4));
    facts["points"] = json!(points);
    facts["saturated"] = json!(agreement.saturated);
    let summary = vec![
        format!("a chaos game with {sides} sides and a scale of {scale}"),
        format!("vertices: {listed}"),
        format!(
            "{} of the points lie on its attractor, and they cover {} of it",
            percent(agreement.on_attractor),
            percent(agreement.coverage)
        ),
        format!("{} {points} points were plotted", if agreement.saturated { "at least" } else { "about" }),
    ];
    Finding { program: "chaos", facts, summary, command: command("chaos", &options) }
}
