//! WINDOW: from a program's own coordinates to the pixels of the viewport (`qb07_window`).
//!
//! GW-BASIC's order of operations is a reconstruction: `gw04_numeric` shows only that its halves go away from zero.

use super::{Basic, Extended, MbfSingle};

/// The mapping of both axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub x: Axis,
    pub y: Axis,
}

/// The mapping of one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    basic: Basic,
    /// The coordinate of pixel 0.
    origin: f64,
    /// Pixels a unit; negative where the coordinate grows upwards.
    scale: f64,
}

impl Window {
    /// WINDOW with two corners in any order, over a viewport of `size` pixels. `downwards` is WINDOW SCREEN.
    /// `None` if it has no width or no height.
    pub fn new(basic: Basic, a: (f32, f32), b: (f32, f32), size: (usize, usize), downwards: bool) -> Option<Self> {
        let (top, bottom) = if downwards { (a.1.min(b.1), a.1.max(b.1)) } else { (a.1.max(b.1), a.1.min(b.1)) };
        let x = Axis::new(basic, a.0.min(b.0).into(), a.0.max(b.0).into(), size.0)?;
        Some(Self { x, y: Axis::new(basic, top.into(), bottom.into(), size.1)? })
    }
}

impl Axis {
    fn new(basic: Basic, origin: f64, end: f64, pixels: usize) -> Option<Self> {
        let last = pixels.saturating_sub(1) as f64;
        let scale = match basic {
            Basic::Quick => Extended::from(last).checked_div(Extended::from(end) - origin.into())?.nearest(),
            Basic::Gw => MbfSingle::from_f64(last)?.checked_div(mbf_difference(end, origin)?)?.to_f64(),
        };
        Some(Self { basic, origin, scale })
    }

    /// The pixel, counted from the viewport's corner. It may lie far outside.
    #[inline]
    pub fn pixel(&self, coordinate: f32) -> i32 {
        let coordinate = f64::from(coordinate);
        let product = (coordinate - self.origin) * self.scale;
        let nearest = self.basic.round(product);
        // Only next to a half do the last bits of the product matter.
        let margin = if self.basic == Basic::Quick { 1e-6 } else { 0.05 };
        (if (product - nearest).abs() < 0.5 - margin {
            nearest
        } else {
            self.basic.round(self.exact(coordinate).unwrap_or(product))
        }) as i32
    }

    /// The product in the dialect's own arithmetic; `None` if that overflows.
    #[cold]
    fn exact(&self, coordinate: f64) -> Option<f64> {
        Some(match self.basic {
            Basic::Quick => ((Extended::from(coordinate) - self.origin.into()) * self.scale.into()).to_odd(),
            Basic::Gw => {
                mbf_difference(coordinate, self.origin)?.checked_mul(MbfSingle::from_f64(self.scale)?)?.to_f64()
            }
        })
    }

    /// The coordinate of a pixel.
    pub fn coordinate(&self, pixel: f64) -> f32 {
        if self.scale == 0.0 { self.origin as f32 } else { (self.origin + pixel / self.scale) as f32 }
    }

    /// A length in pixels.
    pub fn length(&self, length: f32) -> f64 {
        f64::from(length) * self.scale.abs()
    }
}

fn mbf_difference(a: f64, b: f64) -> Option<MbfSingle> {
    MbfSingle::from_f64(a)?.checked_add(MbfSingle::from_f64(-b)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_centre_of_a_window_falls_as_in_quickbasic() {
        let centre = |w: f32| {
            let window = Window::new(Basic::Quick, (-w, -w), (w, w), (320, 200), false).unwrap();
            (window.x.pixel(0.0), window.y.pixel(0.0))
        };
        assert_eq!([2.0, 3.0, 5.0, 11.0].map(centre), [(160, 100), (159, 99), (159, 99), (160, 99)]);
        assert_eq!(Window::new(Basic::Quick, (1.0, 0.0), (1.0, 2.0), (320, 200), false), None);
    }
}
