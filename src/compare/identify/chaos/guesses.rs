//! First guesses: regular polygons by the points' moments, and any polygon by their hull.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::field::{Field, GRAIN, density};
use super::model::{Model, Moments, Regular, Shape, hull, turn};
use crate::compare::identify::simplex::minimise;
use crate::fractal::Complex;

pub const MAX_SIDES: usize = 12;
/// Fractions are looked for up to here, as far as the program of 1989 went.
const MAX_FRACTIONAL_SIDES: usize = 10;
/// Polygons that are not regular.
const MAX_CORNERS: usize = 8;
const SCALES: [f64; 12] = [0.1, 0.16, 0.22, 0.27, 0.32, 0.37, 0.42, 0.47, 0.52, 0.57, 0.62, 0.68];
/// Rotations that are tried in a full turn.
const ROTATIONS: usize = 72;
/// Points that each trial looks at.
const SAMPLE: usize = 160;
/// Cells along the side of the map of a unit polygon, which reaches this far from its centre.
const MAP_CELLS: usize = 40;
const MAP_REACH: f64 = 1.15;

/// Each unit polygon of a count of sides that looks different: turned, and mirrored if one corner is lighter.
fn poses(unit: Regular, rotations: usize) -> Vec<(Regular, Moments)> {
    let whole = unit.sides.fract() == 0.0;
    let (count, arc) = if whole { (2 * rotations / unit.sides as usize, TAU / unit.sides) } else { (rotations, TAU) };
    let mirrors = if whole || unit.fair { &[1.0][..] } else { &[1.0, -1.0] };
    let turned = (0..count).flat_map(|step| {
        mirrors.iter().map(move |&stretch| Regular { rotation: arc * step as f64 / count as f64, stretch, ..unit })
    });
    turned.map(|pose| (pose, Moments::of(pose.corners().into_iter()))).collect()
}

/// For each count of sides, in tenths, the scale and pose that best explain the points. The best come first.
pub fn regular(points: &[Complex]) -> Vec<Model> {
    let moments = Moments::of_points(points);
    let sample: Vec<Complex> = points.iter().step_by(points.len().div_ceil(SAMPLE)).copied().collect();
    let tenths = (21..=10 * MAX_SIDES).filter(|tenths| tenths % 10 == 0 || *tenths < 10 * MAX_FRACTIONAL_SIDES);
    // Once every pixel is lit, the lighter corner shows as much as the others.
    let units = tenths.flat_map(|tenths| {
        [false, true]
            .into_iter()
            .take(if tenths % 10 == 0 { 1 } else { 2 })
            .map(move |fair| Regular::unit(tenths as f64 / 10.0, fair))
    });
    let best_of = |unit: Regular| {
        let poses = poses(unit, ROTATIONS);
        let trials = SCALES.into_iter().flat_map(|scale| {
            let (map, wanted, sample) = (log_map(unit, scale), moments.of_corners(scale), &sample);
            poses.iter().map(move |&(pose, own)| {
                let placed = pose.placed(own, wanted);
                (mean_log_density(&map, &placed, sample), placed, scale)
            })
        });
        trials.max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let mut best: Vec<_> = units.collect::<Vec<_>>().into_par_iter().filter_map(best_of).collect();
    best.sort_by(|a, b| b.0.total_cmp(&a.0));
    best.into_iter().map(|(_, regular, scale)| Model { shape: Shape::Regular(regular), scale }).collect()
}

/// The logarithm of a unit attractor's density, smoothed, with a floor for strays and near misses.
fn log_map(unit: Regular, scale: f64) -> Vec<f32> {
    let (model, cell) = (Model { shape: Shape::Regular(unit), scale }, 2.0 * MAP_REACH / MAP_CELLS as f64);
    let sharp = density(&model, -Complex::new(MAP_REACH, MAP_REACH), (cell, GRAIN), (MAP_CELLS, MAP_CELLS));
    let smoothed = |map: Vec<f32>, stride: usize| -> Vec<f32> {
        let beside = |index: usize| map.get(index).copied().unwrap_or(0.0);
        (0..map.len())
            .map(|index| 0.6 * map[index] + 0.2 * (beside(index.wrapping_sub(stride)) + beside(index + stride)))
            .collect()
    };
    let floor = 0.05 / (MAP_CELLS * MAP_CELLS) as f32;
    smoothed(smoothed(sharp, 1), MAP_CELLS).into_iter().map(|share| libm::logf(share + floor)).collect()
}

fn mean_log_density(map: &[f32], polygon: &Regular, sample: &[Complex]) -> f64 {
    let cells = MAP_CELLS as f64 / (2.0 * MAP_REACH);
    let (unturn, width) = (crate::fractal::polar(cells, -polygon.rotation), polygon.radius * polygon.stretch);
    let (across, down) = (unturn / width, unturn * Complex::I / polygon.radius);
    let origin =
        Complex::new(1.0, 1.0) * (MAP_CELLS as f64 / 2.0) - across * polygon.centre.re - down * polygon.centre.im;
    let index = |place: f64| (place as i32).clamp(0, MAP_CELLS as i32 - 1) as usize;
    let look_up = |point: &Complex| {
        let place = origin + across * point.re + down * point.im;
        map[index(place.im) * MAP_CELLS + index(place.re)]
    };
    f64::from(sample.iter().map(look_up).sum::<f32>()) / sample.len() as f64 - libm::log((width * polygon.radius).abs())
}

/// The points' hull cut down to each count of corners, with the scale that suits it. Two corners are a line.
pub fn polygons(points: &[Complex], field: &Field) -> Vec<Model> {
    let (mut corners, mut models) = (hull(points), Vec::new());
    while corners.len() >= 2 {
        if corners.len() <= MAX_CORNERS {
            let fits = SCALES.map(|scale| field.fit(&Model { shape: Shape::Polygon(corners.clone()), scale }, 0));
            models.extend(
                fits.into_iter().max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood)).map(|fit| fit.model),
            );
        }
        let count = corners.len();
        let loss = |&index: &usize| {
            let [before, corner, after] = [count - 1, 0, 1].map(|offset| corners[(index + offset) % count]);
            // The three corners of a triangle lose the same area; the one opposite the longest side goes.
            if count == 3 { -(after - before).norm_sqr() } else { turn(before, corner, after) }
        };
        corners.remove((0..count).min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(0));
    }
    models
}

/// The regular polygons, whole or in part, whose corners come nearest to a model's.
pub fn regular_like(model: &Model) -> Vec<Model> {
    const STEPS: usize = 40;
    let corners: Vec<Complex> = model.corners().iter().map(|corner| corner.at).collect();
    let (count, wanted) = (corners.len(), Moments::of_points(&corners));
    if count < 3 {
        return Vec::new();
    }
    let misfit = |polygon: &Regular| -> f64 {
        let nearest = |at: Complex| corners.iter().map(|corner| (corner - at).norm_sqr()).fold(f64::INFINITY, f64::min);
        polygon.corners().iter().map(|corner| nearest(corner.at)).sum()
    };
    let best_pose = |step: usize| {
        let poses = poses(Regular::unit(count as f64 - step as f64 / STEPS as f64, true), 2 * ROTATIONS).into_iter();
        let placed = poses.map(|(pose, own)| pose.placed(own, wanted)).map(|polygon| (misfit(&polygon), polygon));
        placed.min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let found: Vec<_> = (0..STEPS - 1).filter_map(best_pose).collect();
    let is_dip =
        |&step: &usize| found[step - 1..found.len().min(step + 2)].iter().all(|other| other.0 >= found[step].0);
    let mut dips: Vec<_> = (1..found.len()).filter(is_dip).map(|step| found[step]).collect();
    dips.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A triangle is part of several polygons; more corners settle the matter.
    dips.truncate(if count == 3 { 6 } else { 1 });
    let polished = |&(_, rough): &(f64, Regular)| {
        let pose = |[fewer, turn]: [f64; 2]| {
            let sides = (rough.sides - fewer).clamp(count as f64 - 0.97, count as f64);
            let unit =
                Regular { rotation: rough.rotation + turn, free_sides: rough.free_sides, ..Regular::unit(sides, true) };
            unit.placed(Moments::of(unit.corners().into_iter()), wanted)
        };
        pose(
            minimise(|change| misfit(&pose(change)), [0.0; 2], [if rough.free_sides { 0.02 } else { 0.0 }, 0.03], 40).1,
        )
    };
    let polygons = found.first().into_iter().chain(&dips).map(polished).flat_map(weightings);
    polygons.map(|polygon| Model { shape: Shape::Regular(polygon), ..*model }).collect()
}

/// Whole polygons of about as many sides in the same place, which are hard to tell apart when there are many.
pub fn neighbours(model: &Model) -> Vec<Model> {
    let Shape::Regular(polygon) = model.shape else { return Vec::new() };
    let counts = (6..=MAX_SIDES)
        .map(|count| count as f64)
        .filter(|count| polygon.sides > 6.0 && (count - polygon.sides).abs() <= 2.0);
    let poses = counts.flat_map(|sides| {
        (0..3).map(move |step| Regular {
            sides,
            rotation: polygon.rotation + TAU / sides * f64::from(step) / 3.0,
            free_sides: false,
            ..polygon
        })
    });
    poses.map(|pose| Model { shape: Shape::Regular(pose), ..*model }).collect()
}

/// The same corners with the lighter one at either end of the chain.
pub fn weightings(polygon: Regular) -> Vec<Regular> {
    let forwards = Regular { fair: false, ..polygon };
    let rotation = -polygon.rotation - TAU * (polygon.sides.ceil() - 1.0) / polygon.sides;
    let backwards = Regular { rotation, stretch: -polygon.stretch, ..forwards };
    if polygon.sides.fract() == 0.0 { vec![forwards] } else { vec![forwards, backwards] }
}
