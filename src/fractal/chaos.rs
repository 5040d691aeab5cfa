//! The chaos game: move a point towards a vertex chosen at random, again and again.

/// A place in pixels, with y downwards.
pub type Place = (f64, f64);

/// A regular polygon, or a part of one. The first vertex is at the top and the rest follow clockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polygon {
    /// With a fraction, the vertices stop short of going round: 2.5 gives three corners of a pentagon.
    pub sides: f64,
    pub centre: Place,
    /// Up and down; across it is `stretch` times as much.
    pub radius: f64,
    pub stretch: f64,
    /// Degrees clockwise.
    pub rotation: f64,
}

impl Polygon {
    pub fn vertices(&self) -> Vec<Place> {
        let vertex = |number: u32| {
            let (sin, cos) = libm::sincos((self.rotation + 360.0 * f64::from(number) / self.sides).to_radians());
            (self.centre.0 + self.stretch * self.radius * sin, self.centre.1 - self.radius * cos)
        };
        (0..self.sides.ceil() as u32).map(vertex).collect()
    }
}

/// A game in progress.
#[derive(Clone, Debug, PartialEq)]
pub struct Game {
    pub vertices: Vec<Place>,
    /// A vertex is `INT(RND * sides)`, so with a fraction the last is chosen less often.
    pub sides: f64,
    /// The share of its distance from the vertex that the point keeps.
    pub scale: f64,
    pub point: Place,
}

impl Game {
    /// Moves the point for a random number from 0 up to 1, and says towards which vertex.
    #[inline]
    pub fn step(&mut self, random: f64) -> usize {
        let number = ((random * self.sides) as usize).min(self.vertices.len() - 1);
        let (x, y) = self.vertices[number];
        self.point = (x + (self.point.0 - x) * self.scale, y + (self.point.1 - y) * self.scale);
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pentagon_has_the_vertices_that_15_pentagon_printed() {
        let polygon = Polygon { sides: 5.0, centre: (160.0, 96.0), radius: 95.0, stretch: 1.0, rotation: 0.0 };
        let printed =
            [(160.0, 1.0), (250.3504, 66.6434), (215.8396, 172.8566), (104.1604, 172.8566), (69.6496, 66.6434)];
        assert_eq!(polygon.vertices().len(), 5);
        for (vertex, (x, y)) in polygon.vertices().into_iter().zip(printed) {
            assert!((vertex.0 - x).abs() < 1e-4 && (vertex.1 - y).abs() < 1e-4, "{vertex:?}");
        }
    }
}
