//! CIRCLE: circles, ellipses and arcs (`qb03_circle`).

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

use super::{Point, SOLID, Surface};

/// The shape to draw.
#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub centre: Point,
    /// In pixels, along the longer axis.
    pub radius: i32,
    /// Height over width, in pixels.
    pub aspect: f64,
    /// The ends of an arc, in radians up to a full turn. A negative one is joined to the centre.
    pub start: Option<f64>,
    pub end: Option<f64>,
}

impl Circle {
    /// The points (u, v) of one octant, with u from 0 up to about v. The walk is in half pixels.
    fn octant(&self) -> Vec<(i32, i32)> {
        let mut points = Vec::new();
        let (mut a, mut b, mut error) = (0, 2 * self.radius, 0);
        loop {
            if a % 2 == 0 {
                points.push((a / 2, (b + 1) / 2));
                if a >= b {
                    return points;
                }
            }
            error += 2 * a + 1;
            if error >= 0 {
                error -= 2 * b - 1;
                b -= 1;
            }
            a += 1;
        }
    }

    /// The pixel that a point of the walk gives in an octant, counted anticlockwise from the right.
    fn pixel(&self, octant: i32, (u, v): (i32, i32)) -> Point {
        let shrunk = |size: i32, by: f64| (size * (256.0 * by + 0.5) as i32 + 128) / 256;
        let (x, y) = if matches!(octant, 0 | 3 | 4 | 7) { (v, u) } else { (u, v) };
        let (x, y) = if self.aspect > 1.0 { (shrunk(x, 1.0 / self.aspect), y) } else { (x, shrunk(y, self.aspect)) };
        (self.centre.0 + if (2..6).contains(&octant) { -x } else { x }, self.centre.1 + if octant < 4 { -y } else { y })
    }

    /// How far round the circle a point lies, in points.
    fn position(&self, octant: i32, u: i32) -> i32 {
        let points = (f64::from(self.radius) * FRAC_1_SQRT_2).round() as i32;
        if octant % 2 == 0 { octant * points + u } else { (octant + 1) * points - u }
    }

    /// The octant and the u of an angle.
    fn place(&self, angle: f64) -> (i32, i32) {
        let octant = ((angle.abs() / FRAC_PI_4) as i32).min(7);
        let from_axis = angle.abs() - f64::from(octant + octant % 2) * FRAC_PI_4;
        (octant, (f64::from(self.radius) * libm::sin(from_axis.abs())).round() as i32)
    }
}

impl Surface<'_> {
    pub fn circle(&mut self, circle: &Circle, colour: u8) {
        let points = circle.octant();
        let position = |angle| {
            let (octant, u) = circle.place(angle);
            circle.position(octant, u)
        };
        let (start, end) = (circle.start.map_or(i32::MIN, position), circle.end.map_or(i32::MAX, position));
        for octant in 0..8 {
            for &point in &points {
                let at = circle.position(octant, point.0);
                if if start <= end { start <= at && at <= end } else { start <= at || at <= end } {
                    self.plot(circle.pixel(octant, point), colour);
                }
            }
        }
        for angle in [circle.start, circle.end].into_iter().flatten().filter(|&angle| angle < 0.0) {
            let (octant, u) = circle.place(angle);
            let point = points[(u as usize).min(points.len() - 1)];
            self.line(circle.pixel(octant, point), circle.centre, colour, SOLID);
        }
    }
}
