//! The window's own pixels: the picture, and the panels of text laid over it.

use crate::machine::Font;
use crate::picture::{Picture, Rgb, Viewport};
use crate::program::page::wrapped;
use crate::text::to_cp437;

const BLACK: [u8; 4] = [0, 0, 0, 255];
const TEXT: [u8; 4] = [255, 255, 170, 255];
const PADDING: usize = 6;

/// Where a panel goes.
#[derive(Clone, Copy)]
pub enum Anchor {
    Top,
    Middle,
    Bottom,
}

pub struct Canvas<'a> {
    pub pixels: &'a mut [[u8; 4]],
    pub size: (usize, usize),
}

impl Canvas<'_> {
    /// Fills the window with the picture at its true shape, and says where it lies.
    pub fn show(&mut self, picture: &Picture) -> Viewport {
        let place = Viewport::fit(picture, self.size);
        let colours: Vec<[u8; 4]> =
            picture.palette.iter().map(|&Rgb(red, green, blue)| [red, green, blue, 255]).collect();
        self.pixels.fill(BLACK);
        place.paint(picture, self.pixels, self.size.0, |index| colours[usize::from(index)]);
        place
    }

    /// Lines of text on a darkened ground, in the largest glyphs that let them fit.
    pub fn panel(&mut self, lines: &[String], anchor: Anchor) {
        let (width, height) = self.size;
        let zoom = 1 + height / 1200;
        let lines = wrapped(lines, width.saturating_sub(2 * PADDING) / (8 * zoom));
        let font = Font::ibm(if lines.len() * 16 * zoom + 2 * PADDING <= height { 16 } else { 8 });
        let (cell_width, cell_height) = (8 * zoom, font.cell().1 * zoom);
        let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let (across, down) = (longest * cell_width + 2 * PADDING, lines.len() * cell_height + 2 * PADDING);
        let (left, top) = match anchor {
            Anchor::Top => (0, 0),
            Anchor::Middle => (width.saturating_sub(across) / 2, height.saturating_sub(down) / 2),
            Anchor::Bottom => (0, height.saturating_sub(down)),
        };
        self.each(left, top, (across, down), |[red, green, blue, _]| [red / 8, green / 8, blue / 8 + 40, 255]);
        for (row, line) in lines.iter().enumerate() {
            for (column, character) in line.chars().enumerate() {
                for (x, y) in font.dots(to_cp437(character).unwrap_or(b'?')) {
                    let corner = (left + PADDING + column * cell_width, top + PADDING + row * cell_height);
                    self.each(corner.0 + x * zoom, corner.1 + y * zoom, (zoom, zoom), |_| TEXT);
                }
            }
        }
    }

    /// Changes each pixel of the part of a rectangle that is in the window.
    fn each(&mut self, left: usize, top: usize, (across, down): (usize, usize), change: impl Fn([u8; 4]) -> [u8; 4]) {
        for row in self.pixels.chunks_mut(self.size.0).skip(top).take(down) {
            row.iter_mut().skip(left).take(across).for_each(|pixel| *pixel = change(*pixel));
        }
    }
}
