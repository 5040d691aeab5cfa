//! Indexed pictures: what a machine's memory looks like.

mod colour;
mod photo;
pub(crate) mod quantise;
mod scale;

pub use colour::Rgb;
pub(crate) use colour::nearest;
pub(crate) use photo::Photo;
pub use scale::Aspect;
pub(crate) use scale::Viewport;

/// A picture of at most 256 colours, one byte a pixel, in rows from the top left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Vec<u8>,
    /// Has an entry for every value in `pixels`.
    pub(crate) palette: Vec<Rgb>,
    pub(crate) aspect: Aspect,
}

impl Picture {
    /// A picture of colour 0.
    pub(crate) fn blank(width: usize, height: usize, palette: Vec<Rgb>, aspect: Aspect) -> Self {
        Self { width, height, pixels: vec![0; width * height], palette, aspect }
    }

    /// A picture with the colour index `pixel(x, y)` at each place.
    pub(crate) fn from_fn(
        (width, height): (usize, usize),
        palette: Vec<Rgb>,
        aspect: Aspect,
        mut pixel: impl FnMut(usize, usize) -> u8,
    ) -> Self {
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            pixels.extend((0..width).map(|x| pixel(x, y)));
        }
        Self { width, height, pixels, palette, aspect }
    }

    /// Pixels across.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Pixels down.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The colour indexes, row after row from the top left.
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// The colour of each index.
    pub fn palette(&self) -> &[Rgb] {
        &self.palette
    }

    /// The shape of one pixel on the machine's own display.
    pub fn aspect(&self) -> Aspect {
        self.aspect
    }

    pub(crate) fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    pub(crate) fn at(&self, x: usize, y: usize) -> u8 {
        self.pixels[y * self.width + x]
    }

    pub(crate) fn colour_at(&self, x: usize, y: usize) -> Rgb {
        self.palette[usize::from(self.at(x, y))]
    }

    pub(crate) fn rows(&self) -> std::slice::ChunksExact<'_, u8> {
        self.pixels.chunks_exact(self.width)
    }

    /// Sets a pixel, unless it lies outside.
    pub(crate) fn plot(&mut self, x: i32, y: i32, index: u8) {
        if (0..self.width as i32).contains(&x) && (0..self.height as i32).contains(&y) {
            self.pixels[y as usize * self.width + x as usize] = index;
        }
    }

    /// An index for a colour: its own, a new one while there is room, or else the nearest.
    pub(crate) fn index_for(&mut self, colour: Rgb) -> u8 {
        if !self.palette.contains(&colour) && self.palette.len() < 256 {
            self.palette.push(colour);
        }
        nearest(&self.palette, colour)
    }

    /// The commonest index.
    pub(crate) fn background(&self) -> u8 {
        let counts = self.histogram();
        (0..=255).rev().max_by_key(|&index| counts[usize::from(index)]).unwrap_or(0)
    }

    /// How many different indexes its pixels have.
    pub(crate) fn indexes_used(&self) -> usize {
        self.histogram().iter().filter(|&&count| count > 0).count()
    }

    /// How many pixels have each index.
    pub(crate) fn histogram(&self) -> [usize; 256] {
        let mut counts = [0; 256];
        self.pixels.iter().for_each(|&index| counts[usize::from(index)] += 1);
        counts
    }
}
