//! An IFS as FDesign showed it: a reference triangle, and its image under each map.

use anyhow::{Result, ensure};

use crate::fractal::Complex;
use crate::fractal::ifs::{Map, System, bounds};
use crate::runtime::Dice;

/// More triangles than this could not be told apart on a screen. It is also the most that Fractint reads.
const MAX_MAPS: usize = 63;
/// Probabilities that are this near to the determinants' are taken to have come from them.
const ROUNDING: f64 = 0.015;

pub type Triangle = [Complex; 3];

/// One of a design's triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The image under the map of this number, from 0.
    Image(usize),
    Reference,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    reference: Triangle,
    pub system: System,
    /// Otherwise the probabilities follow the determinants.
    pub by_hand: bool,
}

pub fn centroid(triangle: Triangle) -> Complex {
    triangle.into_iter().sum::<Complex>() / 3.0
}

/// To six decimals, so that a saved file is tidy and still exactly what was drawn.
fn tidy(number: f64) -> f64 {
    (number * 1e6).round() / 1e6
}

impl Design {
    /// Sierpinski's triangle.
    pub fn gasket() -> Self {
        let reference = [Complex::ZERO, Complex::ONE, Complex::new(0.5, 0.866)];
        let maps = reference.map(|corner| Map::plane([0.5, 0.0, 0.0, 0.5, corner.re / 2.0, corner.im / 2.0, 0.0]));
        let mut design = Self { reference, system: System { maps: maps.to_vec(), in_space: false }, by_hand: false };
        design.weigh();
        design
    }

    /// A system from a file, exactly as it is, with a reference triangle that spans its attractor.
    pub fn of(system: System) -> Result<Self> {
        ensure!(!system.in_space, "it is 3D, and only systems of the plane can be designed here");
        ensure!(system.maps.len() <= MAX_MAPS, "it has more than {MAX_MAPS} maps");
        let mut design = Self { system, ..Self::gasket() };
        if let Some((low, high)) = design.attractor_box() {
            let (middle, size) = ((low + high) / 2.0, high - low);
            let least = size.re.max(size.im) / 4.0;
            let half = Complex::new(size.re.max(least), size.im.max(least)) / 2.0;
            if least > 1e-4 {
                design.reference = [middle - half, middle + half.conj(), middle + Complex::new(0.0, half.im)];
            }
        }
        let mut weighed = design.system.clone();
        weighed.weigh_by_determinants();
        design.by_hand =
            design.system.maps.iter().zip(&weighed.maps).any(|(a, b)| (a.probability - b.probability).abs() > ROUNDING);
        Ok(design)
    }

    /// The lower left and upper right corners of the attractor; `None` if there is none.
    pub fn attractor_box(&self) -> Option<(Complex, Complex)> {
        let mut dice = Dice::new(0);
        let (low, high) = self
            .system
            .contracts_on_average(|| dice.fraction())
            .then(|| bounds(self.system.sample(|| dice.fraction())))?;
        Some((Complex::new(low[0], low[1]), Complex::new(high[0], high[1])))
            .filter(|(low, high)| (high - low).is_finite())
    }

    /// The images in order, and then the reference.
    pub fn shapes(&self) -> impl Iterator<Item = Shape> + Clone + use<> {
        (0..self.system.maps.len()).map(Shape::Image).chain([Shape::Reference])
    }

    pub fn triangle(&self, shape: Shape) -> Triangle {
        match shape {
            Shape::Image(number) => self.reference.map(|corner| self.system.maps[number].apply_in_plane(corner)),
            Shape::Reference => self.reference,
        }
    }

    /// Moves one triangle and leaves the others where they are. The reference cannot be made flat.
    pub fn place(&mut self, shape: Shape, triangle: Triangle) {
        let reference = if shape == Shape::Reference { triangle } else { self.reference };
        for number in
            (0..self.system.maps.len()).filter(|&number| shape == Shape::Reference || shape == Shape::Image(number))
        {
            let image = if shape == Shape::Reference { self.triangle(Shape::Image(number)) } else { triangle };
            let Some(map) = Map::between(reference, image) else { return };
            let old = &mut self.system.maps[number];
            (old.matrix, old.offset) = (map.matrix.map(|row| row.map(tidy)), map.offset.map(tidy));
        }
        self.reference = reference;
        self.weigh();
    }

    /// Adds a small image in the middle of the reference.
    pub fn add(&mut self) -> Result<Shape> {
        let count = self.system.maps.len();
        ensure!(count < MAX_MAPS, "a design has at most {MAX_MAPS} maps");
        self.system.maps.push(Map { probability: 1.0 / count as f64, ..Map::default() });
        let middle = centroid(self.reference);
        self.place(Shape::Image(count), self.reference.map(|corner| middle + (corner - middle) * 0.3));
        self.rescale();
        Ok(Shape::Image(count))
    }

    pub fn remove(&mut self, number: usize) -> Result<()> {
        ensure!(self.system.maps.len() > 1, "the last map cannot be deleted");
        self.system.maps.remove(number);
        self.rescale();
        self.weigh();
        Ok(())
    }

    /// Changes one probability by hand. The others share the rest in their present proportions.
    pub fn shift_probability(&mut self, number: usize, by: f64) {
        let maps = &mut self.system.maps;
        let others: f64 = maps.iter().map(|map| map.probability).sum::<f64>() - maps[number].probability;
        let wanted = (maps[number].probability + by).clamp(0.01, 0.99);
        maps[number].probability = others * wanted / (1.0 - wanted);
        self.by_hand = true;
        self.rescale();
    }

    /// Sets them all by hand, in proportion to some weights.
    pub fn set_probabilities(&mut self, weights: &[f64]) -> Result<()> {
        let count = self.system.maps.len();
        ensure!(weights.len() == count, "there are {count} maps, and {} probabilities", weights.len());
        self.system.maps.iter_mut().zip(weights).for_each(|(map, &weight)| map.probability = weight);
        self.by_hand = true;
        self.rescale();
        Ok(())
    }

    pub fn follow_determinants(&mut self) {
        self.by_hand = false;
        self.weigh();
    }

    fn weigh(&mut self) {
        if !self.by_hand {
            self.system.weigh_by_determinants();
            self.rescale();
        }
    }

    fn rescale(&mut self) {
        self.system.normalise();
        self.system.maps.iter_mut().for_each(|map| map.probability = tidy(map.probability));
    }

    /// The triangle at a point, and which corner if one is within `reach`. Where several are, `preferred` wins.
    pub fn pick(&self, point: Complex, reach: f64, preferred: Shape) -> Option<(Shape, Option<usize>)> {
        let mut shapes = [preferred].into_iter().chain(self.shapes());
        let at_corner = shapes.clone().find_map(|shape| {
            let distances = self.triangle(shape).map(|corner| (corner - point).norm());
            let nearest = (0..3).min_by(|&a, &b| distances[a].total_cmp(&distances[b]))?;
            (distances[nearest] <= reach).then_some((shape, Some(nearest)))
        });
        let holds = |shape: &Shape| {
            let corners = self.triangle(*shape);
            let sides =
                [0, 1, 2].map(|side| ((corners[(side + 1) % 3] - corners[side]).conj() * (point - corners[side])).im);
            *shape != Shape::Reference && (sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0))
        };
        at_corner.or_else(|| shapes.find(holds).map(|shape| (shape, None)))
    }
}
