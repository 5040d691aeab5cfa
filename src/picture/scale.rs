//! Pixel shape, and enlarging by nearest neighbour.

use super::Picture;

/// The shape of a pixel: `width` wide to `height` high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Aspect {
    pub(crate) width: u32,
    pub(crate) height: u32,
}

impl Aspect {
    pub(crate) const SQUARE: Self = Self { width: 1, height: 1 };

    /// In lowest terms. Files give 0 for "unknown" and nonsense by accident; both are taken as square.
    pub(crate) fn new(width: u32, height: u32) -> Self {
        if width == 0 || height == 0 || width / height > 16 || height / width > 16 {
            return Self::SQUARE;
        }
        let (mut divisor, mut rest) = (width, height);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self { width: width / divisor, height: height / divisor }
    }

    /// The pixels of a screen that fills a 4:3 monitor.
    pub(crate) fn filling_monitor(width: usize, height: usize) -> Self {
        Self::new(4 * height as u32, 3 * width as u32)
    }

    /// Width divided by height.
    pub fn ratio(self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }
}

impl Picture {
    /// The size, in square pixels, at which the shorter side of each pixel is `factor` long.
    pub(crate) fn corrected_size(&self, factor: usize) -> (usize, usize) {
        let ratio = self.aspect.ratio();
        let stretch = |length: usize, by: f64| ((length * factor) as f64 * by.max(1.0)).round() as usize;
        (stretch(self.width, ratio), stretch(self.height, 1.0 / ratio))
    }

    /// The picture at another size, with square pixels.
    pub(crate) fn resized(&self, (width, height): (usize, usize)) -> Self {
        let columns = samples(self.width, width);
        let rows = samples(self.height, height);
        Self::from_fn((width, height), self.palette.clone(), Aspect::SQUARE, |x, y| self.at(columns[x], rows[y]))
    }
}

/// For each of `to` places, the one of `from` that lies under its centre.
fn samples(from: usize, to: usize) -> Vec<usize> {
    (0..to).map(|place| (2 * place + 1) * from / (2 * to)).collect()
}

/// Where a picture lies in a larger area: as large as fits at its true shape, in the middle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Viewport {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

impl Viewport {
    pub fn fit(picture: &Picture, (room_across, room_down): (usize, usize)) -> Self {
        let shape = picture.width as f64 * picture.aspect.ratio() / picture.height as f64;
        let width = ((room_down as f64 * shape).round() as usize).clamp(1, room_across);
        let height = ((room_across as f64 / shape).round() as usize).clamp(1, room_down);
        Self { left: (room_across - width) / 2, top: (room_down - height) / 2, width, height }
    }

    /// Draws the picture into an area that is `stride` wide, with `colour` giving the value for each index.
    pub fn paint<T: Copy>(self, picture: &Picture, area: &mut [T], stride: usize, colour: impl Fn(u8) -> T) {
        let columns = samples(picture.width, self.width);
        let rows = samples(picture.height, self.height);
        for (y, &row) in rows.iter().enumerate() {
            let start = (self.top + y) * stride + self.left;
            if y > 0 && rows[y - 1] == row {
                area.copy_within(start - stride..start - stride + self.width, start);
            } else {
                let source = &picture.pixels[row * picture.width..][..picture.width];
                area[start..].iter_mut().zip(&columns).for_each(|(place, &x)| *place = colour(source[x]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Rgb;

    fn stripes(aspect: Aspect) -> Picture {
        Picture::from_fn((320, 200), vec![Rgb::BLACK; 256], aspect, |x, y| (x + y) as u8)
    }

    #[test]
    fn a_cga_picture_fills_a_four_by_three_area_and_is_boxed_in_a_wide_one() {
        let picture = stripes(Aspect::filling_monitor(320, 200));
        assert_eq!(picture.corrected_size(2), (640, 480));
        assert_eq!(Viewport::fit(&picture, (1000, 750)), Viewport { left: 0, top: 0, width: 1000, height: 750 });
        assert_eq!(Viewport::fit(&picture, (1920, 1080)), Viewport { left: 240, top: 0, width: 1440, height: 1080 });
    }

    #[test]
    fn enlarging_loses_no_pixel_at_odd_sizes() {
        let picture = stripes(Aspect::SQUARE);
        for size in [(961, 601), (320, 240), (1001, 751)] {
            assert_eq!(picture.resized(size).resized((320, 200)), picture);
        }
    }

    #[test]
    fn painting_equals_resizing() {
        let picture = stripes(Aspect::SQUARE);
        let mut area = vec![0; 961 * 601];
        Viewport { left: 0, top: 0, width: 961, height: 601 }.paint(&picture, &mut area, 961, |index| index);
        assert_eq!(area, picture.resized((961, 601)).pixels);
    }
}
