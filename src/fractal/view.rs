//! The part of the plane that a screen shows, in Fractint's two notations, and the place of each pixel in it.
//!
//! A screen counts as 4:3 whatever its size in pixels, and the corners are the centres of the corner pixels.

use super::{Complex, polar};

/// A screen's height over its width.
const SCREEN_ASPECT: f64 = 0.75;

/// A view, kept in the notation that it was given in so that it can be written back exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Corners(Corners),
    CentreMag(CentreMag),
}

/// `corners=`: three corners of a parallelogram.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corners {
    pub top_left: Complex,
    pub bottom_right: Complex,
    pub bottom_left: Complex,
}

/// `center-mag=`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CentreMag {
    pub centre: Complex,
    /// 1 shows a height of 2.
    pub magnification: f64,
    /// Further magnification across; negative mirrors.
    pub x_magnification: f64,
    /// The picture's turn anticlockwise, in degrees.
    pub rotation: f64,
    /// In degrees.
    pub skew: f64,
}

impl Corners {
    /// A rectangle with its sides along the axes.
    pub const fn upright(left: f64, right: f64, bottom: f64, top: f64) -> Self {
        Self {
            top_left: Complex::new(left, top),
            bottom_right: Complex::new(right, bottom),
            bottom_left: Complex::new(left, bottom),
        }
    }

    pub fn is_upright(&self) -> bool {
        self.bottom_left == Complex::new(self.top_left.re, self.bottom_right.im)
    }
}

impl CentreMag {
    /// Without stretch, rotation or skew.
    pub const fn plain(centre: Complex, magnification: f64) -> Self {
        Self { centre, magnification, x_magnification: 1.0, rotation: 0.0, skew: 0.0 }
    }

    /// The plain view that holds a rectangle, with a margin.
    pub fn around(low: Complex, high: Complex) -> Self {
        let size = high - low;
        let height = size.im.max(size.re * SCREEN_ASPECT) * 1.08;
        Self::plain((low + high) / 2.0, if height > 1e-12 { 2.0 / height } else { 1.0 })
    }

    /// Magnified by `factor` about a point that keeps its place on the screen.
    pub fn zoomed(self, factor: f64, about: Complex) -> Self {
        let centre = about + (self.centre - about) / factor;
        Self { centre, magnification: self.magnification * factor, ..self }
    }

    /// The view a share `t` of the way to another. The magnification grows geometrically, and the centre moves with it
    /// so that the one point which has the same place in both views has it in all between.
    pub fn towards(self, to: Self, t: f64) -> Self {
        let linear = |from: f64, to: f64| from + (to - from) * t;
        let geometric = |from: f64, to: f64| from * libm::pow(to / from, t);
        let mirrored = self.x_magnification * to.x_magnification < 0.0;
        let between = Self {
            centre: self.centre,
            magnification: geometric(self.magnification, to.magnification),
            x_magnification: match mirrored {
                true => 1.0 / linear(1.0 / self.x_magnification, 1.0 / to.x_magnification),
                false => geometric(self.x_magnification, to.x_magnification),
            },
            rotation: linear(self.rotation, to.rotation),
            skew: linear(self.skew, to.skew),
        };
        // Past half a turn the steady point lies so far out that the view would swing wide.
        let turning = if (to.rotation - self.rotation).abs() <= 180.0 { 1.0 } else { 0.0 };
        let scale = |view: Self| polar(1.0 / view.magnification, -turning * view.rotation.to_radians());
        // Measured from the deeper end, where every digit of the centre counts.
        let (deep, wide, t) = if to.magnification > self.magnification { (to, self, 1.0 - t) } else { (self, to, t) };
        let whole = scale(wide) / scale(deep).norm() - scale(deep) / scale(deep).norm();
        let part = (scale(between) - scale(deep)) / scale(deep).norm();
        let share = if whole.norm() > 1e-9 { part / whole } else { t.into() };
        Self { centre: deep.centre + (wide.centre - deep.centre) * share, ..between }
    }
}

impl View {
    pub fn corners(self) -> Corners {
        match self {
            Self::Corners(corners) => corners,
            Self::CentreMag(CentreMag { centre, magnification, x_magnification, rotation, skew }) => {
                let h = 1.0 / magnification;
                let (w, k) = (h / (SCREEN_ASPECT * x_magnification), h * libm::tan(skew.to_radians()));
                let (sin, cos) = libm::sincos(rotation.to_radians());
                let corner = |u: f64, v: f64| centre + Complex::new(u * cos + v * sin, v * cos - u * sin);
                Corners { top_left: corner(k - w, h), bottom_right: corner(w - k, -h), bottom_left: corner(-w - k, -h) }
            }
        }
    }

    pub fn centre_mag(self) -> CentreMag {
        match self {
            Self::CentreMag(view) => view,
            Self::Corners(Corners { top_left, bottom_right, bottom_left }) => {
                let (bottom, side) = (bottom_right - bottom_left, top_left - bottom_left);
                let mirror = if (side * bottom.conj()).im < 0.0 { -1.0 } else { 1.0 };
                let width = mirror * libm::hypot(bottom.re, bottom.im);
                let across = bottom / width;
                let side = side * across.conj();
                CentreMag {
                    centre: (top_left + bottom_right) / 2.0,
                    magnification: 2.0 / side.im,
                    x_magnification: side.im / (SCREEN_ASPECT * width),
                    rotation: 0.0 - libm::atan2(across.im, across.re).to_degrees(),
                    skew: libm::atan(side.re / side.im).to_degrees(),
                }
            }
        }
    }
}

/// A view laid over a screen's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
    pub corners: Corners,
    across: Complex,
    down: Complex,
}

impl Grid {
    pub fn new(view: View, width: usize, height: usize) -> Self {
        let corners = view.corners();
        let across = (corners.bottom_right - corners.bottom_left) / (width.max(2) - 1) as f64;
        let down = (corners.bottom_left - corners.top_left) / (height.max(2) - 1) as f64;
        Self { width, height, corners, across, down }
    }

    /// The point at a column and row, summed in Fractint's order: at a deep zoom the last bit shows.
    #[inline]
    pub fn point(&self, column: f64, row: f64) -> Complex {
        let origin = self.corners.top_left;
        Complex::new(
            origin.re + column * self.across.re + row * self.down.re,
            origin.im + row * self.down.im + column * self.across.im,
        )
    }

    /// How far apart two points are that lie so many columns and rows apart.
    pub fn offset(&self, columns: f64, rows: f64) -> Complex {
        self.across * columns + self.down * rows
    }

    /// The column and row of a point: the inverse of [`Self::point`].
    #[inline]
    pub fn place(&self, point: Complex) -> (f64, f64) {
        let cross = |a: Complex, b: Complex| a.re * b.im - a.im * b.re;
        let (offset, area) = (point - self.corners.top_left, cross(self.across, self.down));
        (cross(offset, self.down) / area, cross(self.across, offset) / area)
    }

    /// The shorter of the distances from a pixel to its neighbours.
    pub fn spacing(&self) -> f64 {
        self.across.norm().min(self.down.norm())
    }

    /// Whether doubles are too coarse to tell neighbouring pixels apart.
    pub fn out_of_precision(&self) -> bool {
        let corner = self.corners.top_left;
        self.spacing() < 2.0 * f64::EPSILON * corner.re.abs().max(corner.im.abs()).max(0.25)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(a: Complex, b: Complex) {
        assert!((a - b).norm() < 1e-9, "{a} is not {b}");
    }

    #[test]
    fn the_two_notations_convert_both_ways() {
        for x_magnification in [1.2, -0.7] {
            let plain = CentreMag::plain(Complex::new(-0.1, 0.85), 4.0);
            let view = CentreMag { x_magnification, rotation: 30.0, skew: 10.0, ..plain };
            let back = View::Corners(View::CentreMag(view).corners()).centre_mag();
            assert_close(back.centre, view.centre);
            assert_close(Complex::new(back.magnification, back.x_magnification), Complex::new(4.0, x_magnification));
            assert_close(Complex::new(back.rotation, back.skew), Complex::new(30.0, 10.0));
        }
    }

    #[test]
    fn corners_are_the_centres_of_the_corner_pixels() {
        let grid = Grid::new(View::Corners(Corners::upright(-2.0, 2.0, -1.5, 1.5)), 320, 200);
        assert_close(grid.point(319.0, 199.0), Complex::new(2.0, -1.5));
        let (column, row) = grid.place(grid.point(17.0, 150.0));
        assert_close(Complex::new(column, row), Complex::new(17.0, 150.0));
    }

    #[test]
    fn a_zoom_is_geometric_and_keeps_one_point_steady() {
        let from = CentreMag::plain(Complex::new(-0.5, 0.0), 1.0);
        let to = CentreMag { rotation: 40.0, ..CentreMag::plain(Complex::new(0.3, 0.2), 100.0) };
        assert!((from.towards(to, 0.5).magnification - 10.0).abs() < 1e-12);
        let ratio = polar(0.01, -40f64.to_radians());
        let steady = (to.centre - from.centre * ratio) / (1.0 - ratio);
        let place = |t| Grid::new(View::CentreMag(from.towards(to, t)), 320, 200).place(steady);
        for t in [0.2, 0.7, 1.0] {
            assert_close(Complex::new(place(t).0, place(t).1), Complex::new(place(0.0).0, place(0.0).1));
        }
    }

    #[test]
    fn a_pan_is_linear() {
        let at = |re| CentreMag::plain(Complex::new(re, 0.0), 2.0);
        assert_eq!(at(0.0).towards(at(1.0), 0.25), at(0.25));
    }

    #[test]
    fn precision_runs_out_near_ten_to_the_thirteenth() {
        let at = |zoom| Grid::new(View::CentreMag(CentreMag::plain(Complex::new(-0.75, 0.1), zoom)), 640, 480);
        assert!(!at(1e12).out_of_precision());
        assert!(at(1e14).out_of_precision());
    }
}
