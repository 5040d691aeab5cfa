//! The ways from one picture to the next: zooming, panning, turning, flipping, and jumping to a centre.

use anyhow::{Context, Result, bail, ensure};

use crate::fractal::Complex;
use crate::fractal::periodic::Centre;
use crate::fractal::ray::Plane;
use crate::fractal::view::{CentreMag, Grid, View};
use crate::fractint::scene::{Scene, Subject};
use crate::fractint::settings::{MAX_ITERATIONS, Type};
use crate::machine::Machine;
use crate::program::course::plot::Place;

/// Zooming stops a little past the end of double precision.
const MAGNIFICATIONS: std::ops::RangeInclusive<f64> = 1e-12..=1e17;
const MAX_PERIOD: u32 = 10_000;

fn with_view(scene: &Scene, change: impl FnOnce(CentreMag) -> CentreMag) -> Scene {
    let mut moved = scene.clone();
    moved.settings.view = Some(View::CentreMag(change(scene.settings.view().centre_mag())));
    moved
}

/// Magnified by `factor` about a point that keeps its place.
pub fn zoomed(scene: &Scene, factor: f64, about: Complex) -> Scene {
    with_view(scene, |view| {
        let limited = (view.magnification * factor).clamp(*MAGNIFICATIONS.start(), *MAGNIFICATIONS.end());
        view.zoomed(limited / view.magnification, about)
    })
}

pub fn panned(scene: &Scene, by: Complex) -> Scene {
    with_view(scene, |view| CentreMag { centre: view.centre + by, ..view })
}

pub fn turned(scene: &Scene, degrees: f64) -> Scene {
    with_view(scene, |view| CentreMag { rotation: (view.rotation + degrees) % 360.0, ..view })
}

/// With all of the box between two places filling the screen.
pub fn boxed(scene: &Scene, grid: &Grid, a: Place, b: Place) -> Scene {
    let factor = (grid.width as f64 / (a.0 - b.0).abs()).min(grid.height as f64 / (a.1 - b.1).abs());
    let middle = grid.point((a.0 + b.0) / 2.0, (a.1 + b.1) / 2.0);
    zoomed(&with_view(scene, |view| CentreMag { centre: middle, ..view }), factor, middle)
}

/// With the iteration limit multiplied.
pub fn deepened(scene: &Scene, factor: f64) -> Scene {
    let mut deeper = scene.clone();
    let limit = &mut deeper.settings.colouring.max_iterations;
    *limit = ((f64::from(*limit) * factor) as u32).clamp(2, MAX_ITERATIONS);
    deeper
}

/// The plane of z² + c that a scene shows, if it shows one.
pub fn plane(scene: &Scene) -> Option<Plane> {
    let p1 = scene.settings.parameters()[0];
    match scene.settings.kind {
        Type::Mandel if p1 == Complex::ZERO => Some(Plane::Mandelbrot),
        Type::Julia => Some(Plane::Julia(p1)),
        _ => None,
    }
}

pub fn is_julia(scene: &Scene) -> bool {
    scene.settings.kind == Type::Julia || scene.settings.kind == Type::Formula && !scene.settings.is_mandelbrot
}

/// From a parameter plane to the whole Julia set of a point, or from a Julia set to the whole parameter plane.
pub fn flipped(scene: &Scene, point: Complex) -> Result<Scene> {
    let (mut other, to_julia) = (scene.clone(), !is_julia(scene));
    match &scene.subject {
        Subject::Quadratic => other.settings.kind = if to_julia { Type::Julia } else { Type::Mandel },
        Subject::Formula(entry) if entry.formula.reads_ismand() => other.settings.is_mandelbrot = !to_julia,
        Subject::Formula(entry) => bail!("{} does not read ismand, so it has no Julia sets to flip to", entry.name),
        Subject::Ifs { .. } => bail!("an IFS has no Julia sets"),
    }
    other.settings.set_p1(if to_julia { point } else { Complex::ZERO });
    other.settings.view = None;
    // A promise made for one plane does not hold in the other.
    other.settings.symmetry = other.settings.symmetry.map(|_| Default::default());
    Ok(other)
}

/// The view of the cardioid or bud whose centre is nearest to a point, and that centre.
pub fn at_nearest_centre(scene: &Scene, grid: &Grid, point: Complex) -> Result<(Scene, Centre)> {
    ensure!(plane(scene) == Some(Plane::Mandelbrot), "centres are found only in the Mandelbrot set of type mandel");
    let limit = scene.settings.colouring.max_iterations.min(MAX_PERIOD);
    let centre = Centre::nearest(point, limit as usize, grid.spacing() / 2.0)
        .context("Newton's method finds no centre from here")?;
    let magnification = centre.magnification().min(*MAGNIFICATIONS.end());
    let mut there = with_view(scene, |view| CentreMag { centre: centre.c, magnification, ..view });
    let limit = &mut there.settings.colouring.max_iterations;
    *limit = centre.iterations().max(*limit);
    Ok((there, centre))
}

/// Moves what is on the screen to where a new view will have it, as a sketch that the new picture then covers.
pub fn sketch(screen: &mut Machine, from: &Grid, to: &Grid) {
    let old = screen.clone();
    for row in 0..to.height {
        let colour = |column: usize| {
            let (x, y) = from.place(to.point(column as f64, row as f64));
            old.pixel((x + 0.5).floor() as i32, (y + 0.5).floor() as i32).unwrap_or_default()
        };
        screen.set_row(row, &(0..to.width).map(colour).collect::<Vec<_>>());
    }
}
