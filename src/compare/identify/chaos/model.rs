//! A guess at a chaos game, the ways it can be adjusted, and where it puts its points.

use std::f64::consts::TAU;

use crate::fractal::Complex;
use crate::fractal::chaos::{Place, Polygon};

/// Beyond this the copies of the attractor overlap so much that only a smudge is left.
const MAX_SCALE: f64 = 0.75;
const MIN_SCALE: f64 = 0.04;

/// The polygon of `chaos`, in pixels.
#[derive(Clone, Copy, Debug)]
pub struct Regular {
    pub sides: f64,
    pub centre: Complex,
    pub radius: f64,
    /// Clockwise from the top, in radians.
    pub rotation: f64,
    /// Negative if the corners go anticlockwise.
    pub stretch: f64,
    /// Whether a last, partial side's corner is picked as often as the others, rather than by its fraction.
    pub fair: bool,
    /// Which of its numbers are still to be fitted.
    pub free_sides: bool,
    pub free_stretch: bool,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Regular(Regular),
    /// Any corners, picked equally often.
    Polygon(Vec<Complex>),
}

#[derive(Clone, Debug)]
pub struct Model {
    pub shape: Shape,
    pub scale: f64,
}

/// A point with a share of the attractor's measure.
#[derive(Clone, Copy, Debug)]
pub struct Mass {
    pub at: Complex,
    pub weight: f64,
}

/// One set of masses, repeated at several places.
pub struct Cloud {
    copy: Vec<Mass>,
    places: Vec<Mass>,
}

impl Cloud {
    pub fn len(&self) -> usize {
        self.copy.len() * self.places.len()
    }

    /// In an order that keeps each mass far from the last, so that adding them to a grid waits on no store.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(Mass)) {
        for mass in &self.copy {
            self.places
                .iter()
                .for_each(|place| visit(Mass { at: place.at + mass.at, weight: place.weight * mass.weight }));
        }
    }
}

/// The mean of some masses, and their spread across and down.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub mean: Complex,
    pub spread: Complex,
}

impl Moments {
    pub fn of(masses: impl Iterator<Item = Mass> + Clone) -> Self {
        let total: f64 = masses.clone().map(|mass| mass.weight).sum();
        let mean = masses.clone().map(|mass| mass.at * mass.weight).sum::<Complex>() / total;
        let squares =
            masses.map(|Mass { at, weight }| Complex::new((at - mean).re.powi(2), (at - mean).im.powi(2)) * weight);
        let variance = squares.sum::<Complex>() / total;
        Self { mean, spread: Complex::new(variance.re.sqrt(), variance.im.sqrt()) }
    }

    pub fn of_points(points: &[Complex]) -> Self {
        Self::of(points.iter().map(|&at| Mass { at, weight: 1.0 }))
    }

    /// The moments of the corners, if these are an attractor's.
    pub fn of_corners(self, scale: f64) -> Self {
        Self { spread: self.spread * reach(scale), ..self }
    }
}

/// How many times further the corners spread than the points.
fn reach(scale: f64) -> f64 {
    ((1.0 + scale) / (1.0 - scale)).sqrt()
}

impl Regular {
    /// Of radius 1 about the origin.
    pub fn unit(sides: f64, fair: bool) -> Self {
        let (centre, free_sides) = (Complex::ZERO, sides.fract() != 0.0);
        Self { sides, centre, radius: 1.0, rotation: 0.0, stretch: 1.0, fair, free_sides, free_stretch: true }
    }

    pub fn corners(&self) -> Vec<Mass> {
        let Self { sides, centre, radius, stretch, fair, .. } = *self;
        let polygon =
            Polygon { sides, centre: (centre.re, centre.im), radius, stretch, rotation: self.rotation.to_degrees() };
        let corner = |((x, y), index): (Place, u8)| {
            let weight = if fair { 1.0 / sides.ceil() } else { (sides - f64::from(index)).min(1.0) / sides };
            Mass { at: Complex::new(x, y), weight }
        };
        polygon.vertices().into_iter().zip(0..).map(corner).collect()
    }

    /// The same game with the smallest rotation, and unmirrored if it is whole.
    pub fn in_standard_pose(self) -> Self {
        let whole = self.sides.fract() == 0.0;
        let (mirror, period) = if whole { (self.stretch.signum(), TAU / self.sides) } else { (1.0, TAU) };
        Self { rotation: libm::remainder(self.rotation * mirror, period), stretch: self.stretch * mirror, ..self }
    }

    /// A unit polygon whose corners have the moments `own`, moved and sized so that they have the `wanted` ones.
    pub fn placed(self, own: Moments, wanted: Moments) -> Self {
        let (width, radius) = (wanted.spread.re / own.spread.re, wanted.spread.im / own.spread.im);
        let centre = wanted.mean - Complex::new(own.mean.re * width, own.mean.im * radius);
        Self { centre, radius, stretch: self.stretch * width / radius, ..self }
    }
}

impl Model {
    pub fn corners(&self) -> Vec<Mass> {
        match &self.shape {
            Shape::Regular(regular) => regular.corners(),
            Shape::Polygon(corners) => {
                corners.iter().map(|&at| Mass { at, weight: 1.0 / corners.len() as f64 }).collect()
            }
        }
    }

    pub fn sides(&self) -> f64 {
        match &self.shape {
            Shape::Regular(regular) => regular.sides,
            Shape::Polygon(corners) => corners.len() as f64,
        }
    }

    /// The greatest distance between two corners.
    pub fn diameter(&self) -> f64 {
        let corners = self.corners();
        corners.iter().flat_map(|a| corners.iter().map(|b| (a.at - b.at).norm_sqr())).fold(0.0, f64::max).sqrt()
    }

    /// The area of all the copies over that of the polygon.
    pub fn overlap(&self) -> f64 {
        self.sides() * self.scale * self.scale
    }

    /// With another scale, and its corners moved so that the points spread as far as before.
    pub fn rescaled(&self, scale: f64) -> Self {
        let (growth, mean) = (reach(scale) / reach(self.scale), Moments::of(self.corners().into_iter()).mean);
        let grown = |point: Complex| mean + (point - mean) * growth;
        let shape = match &self.shape {
            Shape::Regular(old) => {
                Shape::Regular(Regular { centre: grown(old.centre), radius: old.radius * growth, ..*old })
            }
            Shape::Polygon(corners) => Shape::Polygon(corners.iter().copied().map(grown).collect()),
        };
        Self { shape, scale }
    }

    /// How many of its numbers are fitted. The scale is the first.
    pub fn knobs(&self) -> usize {
        1 + match &self.shape {
            Shape::Regular(regular) => 4 + usize::from(regular.free_sides) + usize::from(regular.free_stretch),
            Shape::Polygon(corners) => 2 * corners.len(),
        }
    }

    /// With each knob turned by as much as moves the points about so many pixels.
    pub fn turned(&self, pixels: &[f64]) -> Self {
        let scale = (self.scale + pixels[0] * 2.0 / self.diameter().max(1.0)).clamp(MIN_SCALE, MAX_SCALE);
        let shape = match &self.shape {
            Shape::Polygon(corners) => {
                let moves = pixels[1..].as_chunks().0.iter().map(|&[x, y]| Complex::new(x, y));
                Shape::Polygon(corners.iter().zip(moves).map(|(corner, by)| corner + by).collect())
            }
            Shape::Regular(old) => {
                let reach = old.radius * old.stretch.abs().max(1.0);
                let mut new = Regular {
                    centre: old.centre + Complex::new(pixels[1], pixels[2]),
                    radius: (old.radius + pixels[3] * old.radius / reach).max(1.0),
                    rotation: old.rotation + pixels[4] / reach,
                    ..*old
                };
                if old.free_stretch {
                    new.stretch += pixels[5] / old.radius;
                }
                if old.free_sides {
                    // The count of corners stays.
                    let (more, count) = (pixels[pixels.len() - 1] * old.sides / (TAU * reach), old.sides.ceil());
                    new.sides = (old.sides - more).clamp(count - 0.97, count);
                }
                Shape::Regular(new)
            }
        };
        Self { shape, scale }
    }

    /// The attractor as masses about `spacing` apart: a shrunken copy of a coarser cloud at each corner.
    pub fn cloud(&self, spacing: f64) -> Cloud {
        self.cloud_on(&self.corners(), self.diameter(), spacing)
    }

    fn cloud_on(&self, corners: &[Mass], diameter: f64, spacing: f64) -> Cloud {
        let mut copy = self.merged(corners, diameter, spacing / self.scale);
        copy.iter_mut().for_each(|mass| mass.at *= self.scale);
        Cloud {
            copy,
            places: corners.iter().map(|corner| Mass { at: corner.at * (1.0 - self.scale), ..*corner }).collect(),
        }
    }

    /// A cloud with the masses of each square of `spacing` joined at their centre, which keeps it small.
    fn merged(&self, corners: &[Mass], diameter: f64, spacing: f64) -> Vec<Mass> {
        if spacing >= diameter {
            return vec![Mass { at: Moments::of(corners.iter().copied()).mean, weight: 1.0 }];
        }
        let cloud = self.cloud_on(corners, diameter, spacing);
        let (low, high) = bounds(corners.iter().map(|corner| corner.at));
        let (columns, rows) = (((high - low).re / spacing) as usize + 2, ((high - low).im / spacing) as usize + 2);
        if cloud.len() * 3 < columns * rows {
            let mut masses = Vec::with_capacity(cloud.len());
            cloud.for_each(|mass| masses.push(mass));
            return masses;
        }
        let (mut squares, inverse) = (vec![Mass { at: Complex::ZERO, weight: 0.0 }; columns * rows], 1.0 / spacing);
        cloud.for_each(|Mass { at, weight }| {
            let place = (at - low) * inverse;
            let square = &mut squares[place.im as u32 as usize * columns + place.re as u32 as usize];
            *square = Mass { at: square.at + at * weight, weight: square.weight + weight };
        });
        squares
            .into_iter()
            .filter(|square| square.weight > 0.0)
            .map(|sum| Mass { at: sum.at / sum.weight, ..sum })
            .collect()
    }
}

/// The corners of the smallest upright box round some points.
pub fn bounds(points: impl Iterator<Item = Complex>) -> (Complex, Complex) {
    let far = Complex::new(f64::INFINITY, f64::INFINITY);
    points.fold((far, -far), |(low, high), at| {
        (Complex::new(low.re.min(at.re), low.im.min(at.im)), Complex::new(high.re.max(at.re), high.im.max(at.im)))
    })
}

/// Twice the area of a triangle, with the sign of its turning.
pub fn turn(a: Complex, b: Complex, c: Complex) -> f64 {
    ((b - a).conj() * (c - a)).im
}

/// The convex hull, by Andrew's monotone chain. Every [`turn`] along it is positive.
pub fn hull(points: &[Complex]) -> Vec<Complex> {
    let mut sorted = points.to_vec();
    sorted.sort_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    let half = |points: &mut dyn Iterator<Item = &Complex>| {
        let mut chain: Vec<Complex> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if turn(a, b, point) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut sorted.iter()), half(&mut sorted.iter().rev())].concat()
}
