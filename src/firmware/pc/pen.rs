//! Coordinates: VIEW, WINDOW, STEP and the last point (`qb01_pset`, `qb07_window`).

use super::{Basic, Point, Rectangle, Refusal, Window};

/// A point as a statement gives it.
#[derive(Clone, Copy, Debug)]
pub struct Coordinates {
    /// Relative to the last point.
    pub step: bool,
    pub x: f32,
    pub y: f32,
}

/// The corners of a WINDOW.
type Corners = [(f32, f32); 2];

/// Where drawing is, and how coordinates become pixels.
#[derive(Clone, Copy, Debug)]
pub struct Pen {
    basic: Basic,
    viewport: Rectangle,
    /// The pixel that a program calls (0, 0): the viewport's corner, except after VIEW SCREEN.
    origin: Point,
    /// The corners and direction that WINDOW was given, kept for the next VIEW, and its mapping.
    window: Option<(Corners, bool, Window)>,
    last: Point,
    /// The last point as the program gave it, if it did so under WINDOW.
    last_given: Option<(f32, f32)>,
}

impl Pen {
    pub fn new(basic: Basic, screen: Rectangle) -> Self {
        let mut pen = Self { basic, viewport: screen, origin: (0, 0), window: None, last: (0, 0), last_given: None };
        pen.centre();
        pen
    }

    pub fn viewport(&self) -> Rectangle {
        self.viewport
    }

    /// The last point, as a pixel of the screen.
    pub fn last(&self) -> Point {
        self.last
    }

    pub fn jump(&mut self, pixel: Point) {
        (self.last, self.last_given) = (pixel, None);
    }

    pub fn centre(&mut self) {
        let (width, height) = self.viewport.size();
        self.jump((self.viewport.left + width as i32 / 2, self.viewport.top + height as i32 / 2));
    }

    /// VIEW, or VIEW SCREEN if not `relative`.
    pub fn set_view(&mut self, viewport: Rectangle, relative: bool) -> Result<(), Refusal> {
        (self.viewport, self.origin) = (viewport, if relative { (viewport.left, viewport.top) } else { (0, 0) });
        let (corners, downwards) = self.window.map(|(corners, downwards, _)| (corners, downwards)).unzip();
        self.set_window(corners, downwards == Some(true))
    }

    /// WINDOW, or WINDOW SCREEN if `downwards`.
    pub fn set_window(&mut self, corners: Option<Corners>, downwards: bool) -> Result<(), Refusal> {
        let window = |[a, b]: Corners| {
            let mapping = Window::new(self.basic, a, b, self.viewport.size(), downwards);
            Ok(([a, b], downwards, mapping.ok_or(Refusal::Illegal("the window has no width or no height"))?))
        };
        self.window = corners.map(window).transpose()?;
        self.centre();
        Ok(())
    }

    /// The pixel of the screen that a point stands for, which becomes the last point.
    #[inline]
    pub fn go(&mut self, Coordinates { step, mut x, mut y }: Coordinates) -> Result<Point, Refusal> {
        let (base, offset) = if let Some((.., window)) = &self.window {
            if step {
                let last = self.last_logical();
                (x, y) = (last.0 + x, last.1 + y);
            }
            self.last_given = Some((x, y));
            ((self.viewport.left, self.viewport.top), (window.x.pixel(x), window.y.pixel(y)))
        } else {
            let whole = |coordinate: f32| self.basic.round(coordinate.into()) as i32;
            (if step { self.last } else { self.origin }, (whole(x), whole(y)))
        };
        self.last = moved(base, offset)?;
        Ok(self.last)
    }

    /// The pixel of the screen for one counted as a program without WINDOW would.
    pub fn on_screen(&self, physical: Point) -> Result<Point, Refusal> {
        moved(self.origin, physical)
    }

    /// A radius in pixels.
    pub fn radius(&self, radius: f32) -> Result<i32, Refusal> {
        let pixels = self.window.map_or(radius.into(), |(.., window)| window.x.length(radius));
        Ok(moved((0, 0), (self.basic.round(pixels.abs()) as i32, 0))?.0)
    }

    /// POINT(0) and POINT(1).
    pub fn last_physical(&self) -> Point {
        (self.last.0 - self.origin.0, self.last.1 - self.origin.1)
    }

    /// POINT(2) and POINT(3).
    pub fn last_logical(&self) -> (f32, f32) {
        let (x, y) = self.last_physical();
        self.last_given.unwrap_or_else(|| self.logical((x as f32, y as f32)))
    }

    /// PMAP 0 and 1.
    pub fn physical(&self, (x, y): (f32, f32)) -> Point {
        let Some((.., window)) = self.window else {
            return (self.basic.round(x.into()) as i32, self.basic.round(y.into()) as i32);
        };
        let corner = self.corner();
        (window.x.pixel(x).saturating_add(corner.0), window.y.pixel(y).saturating_add(corner.1))
    }

    /// PMAP 2 and 3.
    pub fn logical(&self, (x, y): (f32, f32)) -> (f32, f32) {
        let Some((.., window)) = self.window else { return (x, y) };
        let from = |pixel: f32, corner: i32| f64::from(pixel) - f64::from(corner);
        (window.x.coordinate(from(x, self.corner().0)), window.y.coordinate(from(y, self.corner().1)))
    }

    /// The viewport's corner as a program counts it.
    fn corner(&self) -> Point {
        (self.viewport.left - self.origin.0, self.viewport.top - self.origin.1)
    }
}

/// A point moved, as long as it stays within 16 bits.
#[inline]
pub(super) fn moved(point: Point, by: Point) -> Result<Point, Refusal> {
    let sum = |a: i32, b: i32| i16::try_from(a.saturating_add(b)).map(i32::from).map_err(|_| Refusal::Overflow);
    Ok((sum(point.0, by.0)?, sum(point.1, by.1)?))
}
