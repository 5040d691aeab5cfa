//! Whether two pictures of random points show the same figure, by how far each one's points are from the other's.
//!
//! What counts as near depends on how thick the points are. If both come from one attractor, a point of A is about
//! as far from the nearest of B as a point of B is from its own nearest neighbour.

use crate::picture::Picture;

/// Distances are measured up to this many pixels.
const REACH: i32 = 48;
/// The most points that are measured; the rest are passed over evenly.
const SAMPLE: usize = 20_000;
/// A neighbouring pixel is always near.
const ALWAYS_NEAR: f64 = 1.5;
/// Near is as far as this share of a picture's points are from their own neighbours.
const OWN_SHARE: f64 = 0.95;
/// The share of each picture's points that must be near the other's.
const SAME_SHARE: f64 = 0.9;

/// How the points of one picture lie among those of another.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub points: usize,
    pub mean_distance: f64,
    pub near: f64,
    pub share_near: f64,
}

/// A's points among B's, and B's among A's.
#[derive(Clone, Copy, Debug)]
pub struct Likeness(pub [Approach; 2]);

impl Likeness {
    /// The pictures must have one size.
    pub fn of(a: &Picture, b: &Picture) -> Self {
        let (a, b) = (Points::of(a), Points::of(b));
        Self([a.approach(&b), b.approach(&a)])
    }

    pub fn is_same(&self) -> bool {
        self.0.iter().all(|approach| approach.share_near >= SAME_SHARE)
    }
}

/// The pixels that are not of the commonest value.
struct Points<'a> {
    picture: &'a Picture,
    background: u8,
    count: usize,
}

impl<'a> Points<'a> {
    fn of(picture: &'a Picture) -> Self {
        let counts = picture.histogram();
        let background = picture.background();
        Self { picture, background, count: picture.pixels.len() - counts[usize::from(background)] }
    }

    fn sample(&self) -> impl Iterator<Item = (i32, i32)> {
        let lit = self.picture.pixels.iter().enumerate().filter(|(_, value)| **value != self.background);
        let width = self.picture.width;
        lit.step_by(self.count.div_ceil(SAMPLE).max(1)).map(move |(at, _)| ((at % width) as i32, (at / width) as i32))
    }

    /// The distance to the nearest point, looking in square rings from `first_ring` outwards.
    fn distance(&self, (x, y): (i32, i32), first_ring: i32) -> f64 {
        let (width, height) = (self.picture.width as i32, self.picture.height as i32);
        let lit = |&(dx, dy): &(i32, i32)| {
            let inside = (0..width).contains(&(x + dx)) && (0..height).contains(&(y + dy));
            inside && self.picture.at((x + dx) as usize, (y + dy) as usize) != self.background
        };
        let (mut best, mut ring) = (REACH * REACH, first_ring);
        while ring * ring < best {
            let around =
                (-ring..=ring).flat_map(|along| [(along, -ring), (along, ring), (-ring, along), (ring, along)]);
            best = around.filter(lit).map(|(dx, dy)| dx * dx + dy * dy).fold(best, i32::min);
            ring += 1;
        }
        f64::from(best).sqrt()
    }

    fn approach(&self, other: &Self) -> Approach {
        let mut spacing: Vec<f64> = other.sample().map(|point| other.distance(point, 1)).collect();
        spacing.sort_by(f64::total_cmp);
        let own = spacing.get((spacing.len() as f64 * OWN_SHARE) as usize).copied().unwrap_or(0.0);
        let near = own.clamp(ALWAYS_NEAR, f64::from(REACH) / 4.0);
        let distances: Vec<f64> = self.sample().map(|point| other.distance(point, 0)).collect();
        let measured = distances.len().max(1) as f64;
        let far = distances.iter().filter(|&&distance| distance > near).count();
        Approach {
            points: self.count,
            mean_distance: distances.iter().sum::<f64>() / measured,
            near,
            share_near: 1.0 - far as f64 / measured,
        }
    }
}
