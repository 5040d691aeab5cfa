//! What each machine implements, and the bit packing that most of them share.

use super::{Font, Mode};
use crate::picture::{Aspect, Picture, Rgb};

/// The verbs of [`super::Machine`], which documents them. Coordinates here are on the screen.
pub trait Video {
    fn mode(&self) -> Mode;
    fn size(&self) -> (usize, usize);
    fn colours(&self) -> usize;
    fn aspect(&self) -> Aspect;
    fn peek(&self, address: u32) -> Option<u8>;
    fn poke(&mut self, address: u32, byte: u8);
    fn pixel(&self, x: usize, y: usize) -> u8;
    fn set_pixel(&mut self, x: usize, y: usize, colour: u8);
    fn site(&self, x: usize, y: usize) -> Option<Site>;
    fn clear(&mut self);
    fn palette(&self) -> Vec<Rgb>;
    fn set_palette(&mut self, colours: &[Rgb]);
    fn font(&self) -> &Font;
    fn set_font(&mut self, font: Font);

    fn out(&mut self, _port: u16, _byte: u8) {}

    fn inp(&mut self, _port: u16) -> Option<u8> {
        None
    }

    #[inline]
    fn on_screen(&self, x: i32, y: i32) -> Option<(usize, usize)> {
        let (width, height) = self.size();
        Some((usize::try_from(x).ok()?, usize::try_from(y).ok()?)).filter(|&(x, y)| x < width && y < height)
    }

    fn set_row(&mut self, y: usize, colours: &[u8]) {
        colours.iter().enumerate().for_each(|(x, &colour)| self.set_pixel(x, y, colour));
    }

    fn picture(&self) -> Picture {
        self.picture_of_pixels()
    }

    fn picture_of_pixels(&self) -> Picture {
        Picture::from_fn(self.size(), self.palette(), self.aspect(), |x, y| self.pixel(x, y))
    }

    fn cell(&self) -> (usize, usize) {
        self.font().cell()
    }

    fn draw_char(&mut self, column: usize, row: usize, code: u8, ink: u8, paper: u8) {
        self.draw_glyph(column, row, code, ink, paper);
    }

    /// Text in a graphics mode: the glyph in ink and the rest of its cell in paper.
    fn draw_glyph(&mut self, column: usize, row: usize, code: u8, ink: u8, paper: u8) {
        let font = self.font().clone();
        let (width, height) = font.cell();
        for y in 0..height {
            for x in 0..width {
                let colour = if font.is_set(code, x, y) { ink } else { paper };
                self.set_pixel(column * width + x, row * height + y, colour);
            }
        }
    }
}

/// Where a pixel is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub address: u32,
    /// The pixel's bits in that byte.
    pub mask: u8,
}

/// How pixels of 1, 2, 4 or 8 bits lie in a row of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    bits: usize,
    leftmost_lowest: bool,
}

impl Packing {
    /// The leftmost pixel in the highest bits: IBM, Atari and PNG.
    pub const fn high_first(bits: usize) -> Self {
        Self { bits, leftmost_lowest: false }
    }

    /// The leftmost pixel in the lowest bits: Acorn.
    pub const fn low_first(bits: usize) -> Self {
        Self { bits, leftmost_lowest: true }
    }

    /// The byte of the row that holds pixel `x`, the pixel's lowest bit, and its bits.
    #[inline]
    fn place(self, x: usize) -> (usize, usize, u8) {
        let bit = x * self.bits;
        let shift = if self.leftmost_lowest { bit % 8 } else { 8 - self.bits - bit % 8 };
        (bit / 8, shift, (u8::MAX >> (8 - self.bits)) << shift)
    }

    #[inline]
    pub fn get(self, row: &[u8], x: usize) -> u8 {
        let (byte, shift, mask) = self.place(x);
        (row[byte] & mask) >> shift
    }

    #[inline]
    pub fn set(self, row: &mut [u8], x: usize, value: u8) {
        let (byte, shift, mask) = self.place(x);
        row[byte] = row[byte] & !mask | value << shift & mask;
    }

    /// Sets pixels from the left end of a row, whole bytes at a time.
    #[inline]
    pub fn set_all(self, row: &mut [u8], values: &[u8]) {
        let packed = values.len() - values.len() % (8 / self.bits);
        if self == Self::high_first(2) {
            // The CGA's packing, in a form that the compiler makes SIMD of.
            for (byte, &four) in row.iter_mut().zip(values.as_chunks().0) {
                let spread = u32::from_be_bytes(four) & 0x0303_0303;
                *byte = (spread | spread >> 6 | spread >> 12 | spread >> 18) as u8;
            }
        } else {
            for (byte, group) in row.iter_mut().zip(values.chunks_exact(8 / self.bits)) {
                group.iter().enumerate().for_each(|(x, &value)| self.set(std::slice::from_mut(byte), x, value));
            }
        }
        (packed..values.len()).for_each(|x| self.set(row, x, values[x]));
    }

    /// The site of pixel `x` of the row that starts at an address.
    pub fn site(self, row_address: usize, x: usize) -> Site {
        let (byte, _, mask) = self.place(x);
        Site { address: (row_address + byte) as u32, mask }
    }
}
