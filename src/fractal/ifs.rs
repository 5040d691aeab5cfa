//! Iterated function systems of affine maps, in the plane or in space.

use super::Complex;

/// A point of space. In the plane the third number stays 0.
pub type Point = [f64; 3];

/// The share that a map which flattens the plane is given before the shares are scaled to sum to 1.
const LEAST_SHARE: f64 = 0.01;

/// An affine map, and the probability with which the random algorithm picks it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Map {
    /// By rows.
    pub matrix: [[f64; 3]; 3],
    pub offset: Point,
    pub probability: f64,
}

impl Map {
    /// (x, y) → (ax + by + e, cx + dy + f), with probability p.
    pub fn plane([a, b, c, d, e, f, p]: [f64; 7]) -> Self {
        Self { matrix: [[a, b, 0.0], [c, d, 0.0], [0.0; 3]], offset: [e, f, 0.0], probability: p }
    }

    /// The map of the plane that takes one triangle to another, corner by corner; `None` if the first is flat.
    pub fn between(from: [Complex; 3], to: [Complex; 3]) -> Option<Self> {
        let (u, v, image_u, image_v) = (from[1] - from[0], from[2] - from[0], to[1] - to[0], to[2] - to[0]);
        let area = u.re * v.im - u.im * v.re;
        let (of_x, of_y) = ((image_u * v.im - image_v * u.im) / area, (image_v * u.re - image_u * v.re) / area);
        let offset = to[0] - of_x * from[0].re - of_y * from[0].im;
        (area.abs() > 1e-6 * u.norm() * v.norm())
            .then(|| Self::plane([of_x.re, of_y.re, of_x.im, of_y.im, offset.re, offset.im, 0.0]))
    }

    #[inline]
    pub fn apply(&self, point: Point) -> Point {
        let turned = self.linear(point);
        std::array::from_fn(|axis| turned[axis] + self.offset[axis])
    }

    pub fn apply_in_plane(&self, point: Complex) -> Complex {
        let [x, y, _] = self.apply([point.re, point.im, 0.0]);
        Complex::new(x, y)
    }

    #[inline]
    fn linear(&self, [x, y, z]: Point) -> Point {
        self.matrix.map(|[a, b, c]| a * x + b * y + c * z)
    }

    /// The most by which it stretches any distance: below 1 for a contraction.
    pub fn stretch(&self) -> f64 {
        // Squaring MᵀM over and over leaves only its largest eigenvalue, which the trace then measures.
        let product = |a: [Point; 3], b: [Point; 3]| -> [Point; 3] {
            std::array::from_fn(|i| std::array::from_fn(|j| (0..3).map(|k| a[k][i] * b[k][j]).sum()))
        };
        let (mut power, mut logarithm, mut weight) = (self.matrix, 0.0, 0.5);
        for _ in 0..48 {
            power = product(power, power);
            let trace = power[0][0] + power[1][1] + power[2][2];
            if !trace.is_normal() {
                return if trace < 1.0 { 0.0 } else { f64::INFINITY };
            }
            power = power.map(|row| row.map(|term| term / trace));
            logarithm += weight * libm::log(trace);
            weight /= 2.0;
        }
        libm::exp(logarithm)
    }

    /// Rounding must not let a pure turn pass for a contraction.
    pub fn contracts(&self) -> bool {
        self.stretch() < 1.0 - 1e-9
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct System {
    /// Never empty.
    pub maps: Vec<Map>,
    pub in_space: bool,
}

impl System {
    /// The map for a random fraction: the first whose running sum of probabilities reaches it, or else the last.
    #[inline]
    pub fn choose(&self, fraction: f64) -> usize {
        let mut sum = 0.0;
        // Counted and not searched for, since a processor cannot predict a random exit from a loop.
        let falls_short = |map: &&Map| {
            sum += map.probability;
            sum < fraction
        };
        self.maps[..self.maps.len() - 1].iter().filter(falls_short).count()
    }

    /// Makes each probability proportional to the area or volume of the map's image, which spreads points evenly.
    pub fn weigh_by_determinants(&mut self) {
        for map in &mut self.maps {
            let [[a, b, c], [d, e, f], [g, h, i]] = map.matrix;
            let volume = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
            map.probability = if self.in_space { volume } else { a * e - b * d }.abs();
        }
        self.normalise();
        self.maps.iter_mut().for_each(|map| map.probability = map.probability.max(LEAST_SHARE));
        self.normalise();
    }

    /// Scales the probabilities to sum to 1.
    pub fn normalise(&mut self) {
        let (sum, count) = (self.maps.iter().map(|map| map.probability).sum::<f64>(), self.maps.len() as f64);
        for map in &mut self.maps {
            map.probability = if sum.is_normal() { map.probability / sum } else { 1.0 / count };
        }
    }

    /// Whether two orbits under the same random choices draw together, as they may even if some map stretches.
    pub fn contracts_on_average(&self, mut fraction: impl FnMut() -> f64) -> bool {
        const STEPS: usize = 4096;
        let (mut gap, mut growth) = ([0.48, 0.6, 0.64], 0.0);
        for _ in 0..STEPS {
            gap = self.maps[self.choose(fraction())].linear(gap);
            let length = gap.iter().map(|part| part * part).sum::<f64>().sqrt();
            if length == 0.0 {
                return true;
            }
            gap = gap.map(|part| part / length);
            growth += libm::log(length);
        }
        growth < -1.0
    }

    /// The random algorithm from the origin: each point, with the number of the map that made it.
    pub fn orbit(&self, mut fraction: impl FnMut() -> f64) -> impl Iterator<Item = (usize, Point)> {
        let mut point = [0.0; 3];
        std::iter::repeat_with(move || {
            let chosen = self.choose(fraction());
            point = self.maps[chosen].apply(point);
            (chosen, point)
        })
    }

    /// Points spread over the attractor, whatever the probabilities.
    pub fn sample(&self, fraction: impl FnMut() -> f64) -> Vec<Point> {
        let mut even = self.clone();
        if self.maps.iter().all(Map::contracts) {
            even.weigh_by_determinants();
        }
        even.orbit(fraction).skip(1000).take(20_000).map(|(_, point)| point).collect()
    }

    /// The system a share `t` of the way to another. A map that only one has grows out of the other's last map.
    pub fn towards(&self, to: &Self, t: f64) -> Self {
        let map = |system: &Self, index: usize| {
            let spare = Map { probability: 0.0, ..system.maps[system.maps.len() - 1] };
            system.maps.get(index).copied().unwrap_or(spare)
        };
        let mix = |a: f64, b: f64| a + (b - a) * t;
        let mix_all = |a: Point, b: Point| std::array::from_fn(|axis| mix(a[axis], b[axis]));
        let between = |a: Map, b: Map| Map {
            matrix: std::array::from_fn(|row| mix_all(a.matrix[row], b.matrix[row])),
            offset: mix_all(a.offset, b.offset),
            probability: mix(a.probability, b.probability),
        };
        let maps = (0..self.maps.len().max(to.maps.len())).map(|index| between(map(self, index), map(to, index)));
        Self { maps: maps.collect(), in_space: self.in_space }
    }
}

/// The lowest and highest corners of the box around some points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> (Point, Point) {
    points.into_iter().fold(([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]), |(low, high), point| {
        (
            std::array::from_fn(|axis| low[axis].min(point[axis])),
            std::array::from_fn(|axis| high[axis].max(point[axis])),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn system(maps: &[[f64; 7]]) -> System {
        System { maps: maps.iter().copied().map(Map::plane).collect(), in_space: false }
    }

    /// The golden rotation, which is spread evenly enough to stand in for dice.
    fn fractions() -> impl FnMut() -> f64 {
        let mut fraction = 0.0f64;
        move || {
            fraction = (fraction + 0.618_033_988_749_895).fract();
            fraction
        }
    }

    #[test]
    fn the_stretch_of_a_shear_is_the_golden_ratio() {
        let stretch = |a, b, c, d| Map::plane([a, b, c, d, 5.0, 5.0, 1.0]).stretch();
        assert!((stretch(1.0, 1.0, 0.0, 1.0) - 1.618_033_988_749_895).abs() < 1e-12);
        assert!((stretch(0.3, -0.4, 0.4, 0.3) - 0.5).abs() < 1e-12);
        assert_eq!(stretch(0.0, 0.0, 0.0, 0.0), 0.0);
    }

    #[test]
    fn the_last_map_takes_the_remainder() {
        let system = system(&[[0.5, 0.0, 0.0, 0.5, 0.0, 0.0, 0.25]; 3]);
        assert_eq!([0.0, 0.25, 0.3, 0.99].map(|fraction| system.choose(fraction)), [0, 0, 1, 2]);
    }

    #[test]
    fn a_flat_map_keeps_a_small_probability() {
        let scaling = |x, y| [x, 0.0, 0.0, y, 0.0, 0.0, 0.0];
        let mut system = system(&[scaling(0.6, 0.5), scaling(-0.2, 0.5), scaling(0.0, 0.5)]);
        system.weigh_by_determinants();
        for (map, share) in system.maps.iter().zip([0.75, 0.25, 0.01]) {
            assert!((map.probability - share / 1.01).abs() < 1e-12);
        }
    }

    #[test]
    fn a_stretching_map_can_be_outweighed() {
        let with = |scale| system(&[[scale, 0.0, 0.0, scale, 1.0, 0.0, 0.5], [0.5, 0.0, 0.0, 0.5, 0.0, 0.0, 0.5]]);
        assert!(with(1.5).contracts_on_average(fractions()));
        assert!(!with(2.5).contracts_on_average(fractions()));
        assert!(!system(&[[0.6, -0.8, 0.8, 0.6, 0.0, 0.0, 1.0]]).contracts_on_average(fractions()));
    }

    #[test]
    fn a_map_between_triangles_takes_corner_to_corner() {
        let from = [(1.0, 1.0), (3.0, 1.5), (2.0, 4.0)].map(|(x, y)| Complex::new(x, y));
        let to = [(0.0, 2.0), (-1.0, 0.5), (0.7, 0.1)].map(|(x, y)| Complex::new(x, y));
        let map = Map::between(from, to).unwrap();
        assert!(from.iter().zip(to).all(|(&corner, image)| (map.apply_in_plane(corner) - image).norm() < 1e-12));
        assert_eq!(Map::between([from[0], from[1], from[1]], to), None);
    }
}
