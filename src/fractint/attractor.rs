//! Draws the attractor of an IFS into video memory: by Fractint's random algorithm, or by the deterministic one.
//!
//! A 3D system is turned and seen from infinitely far; `perspective=` and `xyshift=` are left out.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::drawing::Stage;
use super::scene::{Algorithm, Scene, Subject};
use crate::fractal::Complex;
use crate::fractal::ifs::{Map, Point, System, bounds};
use crate::fractal::view::{CentreMag, Grid, View};
use crate::machine::Machine;
use crate::runtime::Dice;

const POINTS_PER_ITERATION: u64 = 1024;
/// The first points of a 3D system are not drawn, and give the centre of its picture.
const CENTRING_POINTS: usize = 100;
/// One point's work, in steps of z² + c.
const POINT_WORK: u64 = 64;
const MAX_GENERATIONS: u32 = 60;
/// The most points that the maps are applied to in one generation, counted once for each map.
const MAX_GENERATION_WORK: usize = 1 << 22;

/// Refuses a system without an attractor, and gives a warning for one that has it only thanks to the dice.
pub fn check(system: &System) -> Result<Option<String>> {
    let Some((number, map)) = (1..).zip(&system.maps).find(|(_, map)| !map.contracts()) else { return Ok(None) };
    let culprit = format!("map {number} does not contract: it multiplies some distances by {:.3}", map.stretch());
    let mut dice = Dice::new(0);
    if !system.contracts_on_average(|| dice.fraction()) {
        bail!("there is no attractor, since {culprit}, and the other maps do not make up for it");
    }
    Ok(Some(format!("{culprit}; the system does so on average")))
}

/// A view that holds the whole attractor; `None` if the scene has none.
pub fn fitting_view(scene: &Scene) -> Option<View> {
    let Subject::Ifs { system, .. } = &scene.subject else { return None };
    let mut walk = Walk::new(scene, system);
    let (low, high) = bounds(system.sample(|| walk.dice.fraction()).into_iter().map(|point| walk.camera.apply(point)));
    Some(View::CentreMag(CentreMag::around(Complex::new(low[0], low[1]), Complex::new(high[0], high[1]))))
}

/// The point of the random algorithm, and how it is seen.
struct Walk {
    dice: Dice,
    point: Point,
    camera: Map,
}

impl Walk {
    fn new(scene: &Scene, system: &System) -> Self {
        let camera = Map::plane([1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
        let mut walk = Self { dice: Dice::new(scene.settings.seed.unwrap_or_default()), point: [0.0; 3], camera };
        if system.in_space {
            let camera = Map { matrix: turning(scene.settings.rotation), ..camera };
            let (low, high) = bounds((0..CENTRING_POINTS).map(|_| camera.apply(walk.step(system).1)));
            walk.camera = Map { offset: std::array::from_fn(|axis| -(low[axis] + high[axis]) / 2.0), ..camera };
        }
        walk
    }

    #[inline]
    fn step(&mut self, system: &System) -> (usize, Point) {
        let chosen = system.choose(self.dice.fraction());
        self.point = system.maps[chosen].apply(self.point);
        (chosen, self.point)
    }
}

/// The matrix that turns a point about x, then y, then z, by angles in degrees.
fn turning(angles: [f64; 3]) -> [[f64; 3]; 3] {
    let turned = |mut point: Point| {
        for (angle, (a, b)) in angles.into_iter().zip([(1, 2), (2, 0), (0, 1)]) {
            let (sin, cos) = libm::sincos(angle.to_radians());
            (point[a], point[b]) = (point[a] * cos + point[b] * sin, point[b] * cos - point[a] * sin);
        }
        point
    };
    let columns = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(turned);
    std::array::from_fn(|row| columns.map(|column| column[row]))
}

/// An attractor being drawn.
pub struct Attractor {
    system: System,
    grid: Grid,
    by_map: bool,
    walk: Walk,
    method: Method,
    begun: bool,
}

enum Method {
    Random { points_left: u64 },
    Deterministic(Generations),
}

impl Attractor {
    pub fn new(scene: &Scene, system: &System, algorithm: Algorithm, screen: &Machine) -> Self {
        let (grid, mut walk) = (scene.grid(screen), Walk::new(scene, system));
        let points = u64::from(scene.settings.colouring.max_iterations) * POINTS_PER_ITERATION + 1;
        let method = match algorithm {
            Algorithm::Random => {
                Method::Random { points_left: points - if system.in_space { CENTRING_POINTS as u64 } else { 0 } }
            }
            Algorithm::Deterministic => Method::Deterministic(Generations::new(system, grid.spacing(), &mut walk.dice)),
        };
        let by_map = scene.settings.parameters()[0].re.trunc() != 0.0;
        Self { system: system.clone(), grid, by_map, walk, method, begun: false }
    }

    pub fn advance(&mut self, screen: &mut Machine, work: u64) -> Stage {
        let is_first = !std::mem::replace(&mut self.begun, true);
        if is_first || matches!(self.method, Method::Deterministic(_)) {
            screen.clear();
        }
        let (camera, grid, by_map, last) = (self.walk.camera, self.grid, self.by_map, screen.colours() - 1);
        let mut plot = |(map, point): (usize, Point)| {
            let [x, y, _] = camera.apply(point);
            let (column, row) = grid.place(Complex::new(x, y));
            if column >= 0.0
                && row >= 0.0
                && let Some(hits) = screen.pixel(column as i32, row as i32)
            {
                let colour = if by_map { map % last + 1 } else { last.min(usize::from(hits) + 1) };
                screen.set_pixel(column as i32, row as i32, colour as u8);
            }
        };
        match &mut self.method {
            Method::Random { points_left } => {
                let points = (work / POINT_WORK).clamp(1, *points_left);
                (0..points).for_each(|_| plot(self.walk.step(&self.system)));
                *points_left -= points;
                if *points_left == 0 { Stage::Complete } else { Stage::Working }
            }
            Method::Deterministic(generations) => {
                if !is_first {
                    generations.next(&self.system);
                }
                generations.points.iter().copied().for_each(plot);
                if generations.left == 0 { Stage::Complete } else { Stage::Generation }
            }
        }
    }
}

/// The sets K, G(K), G(G(K)) ... of the deterministic algorithm, where K is the edges of the attractor's box.
struct Generations {
    /// Each with the number of the map that made it.
    points: Vec<(usize, Point)>,
    /// Of the points that fall into one cell of this size, only the first is kept.
    cell: f64,
    left: u32,
}

impl Generations {
    fn new(system: &System, pixel: f64, dice: &mut Dice) -> Self {
        let (low, high) = bounds(system.sample(|| dice.fraction()));
        let extent = (0..3).map(|axis| high[axis] - low[axis]).fold(pixel, f64::max);
        let cell = (pixel / 2.0).max(extent / if system.in_space { 256.0 } else { 1024.0 });
        let steps = (extent / cell).ceil().min(1024.0) as usize;
        let mut points = Vec::new();
        for (along, corner) in (0..3).flat_map(|along| (0..8).map(move |corner| (along, corner))) {
            points.extend((0..=steps).map(|step| {
                let share = |axis: usize| {
                    if axis == along { step as f64 / steps as f64 } else { f64::from(corner >> axis & 1) }
                };
                (0, std::array::from_fn(|axis| low[axis] + (high[axis] - low[axis]) * share(axis)))
            }));
        }
        // Each generation is nearer to the attractor by the largest stretch. Stop within a pixel's radius of it.
        let stretch = system.maps.iter().map(Map::stretch).fold(0.0, f64::max);
        let left = (1..MAX_GENERATIONS).find(|&count| extent * libm::pow(stretch, count.into()) < cell);
        Self { points, cell, left: left.unwrap_or(MAX_GENERATIONS) }
    }

    fn next(&mut self, system: &System) {
        let mut taken = HashSet::new();
        let stride = (self.points.len() * system.maps.len()).div_ceil(MAX_GENERATION_WORK).max(1);
        let points = self.points.iter().step_by(stride);
        let images = system
            .maps
            .iter()
            .enumerate()
            .flat_map(|(number, map)| points.clone().map(move |old| (number, map.apply(old.1))));
        self.points =
            images.filter(|(_, point)| taken.insert(point.map(|part| (part / self.cell).floor() as i32))).collect();
        self.left -= 1;
    }
}
