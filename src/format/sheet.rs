//! A contact sheet: small copies of many pictures, each with its name.

use crate::machine::Font;
use crate::picture::{Aspect, Photo, Picture, Rgb, Viewport};
use crate::text::to_cp437;

/// The most pictures on one sheet.
pub const PICTURES_A_SHEET: usize = 100;

const THUMBNAIL: (usize, usize) = (200, 150);
const MARGIN: usize = 8;
const LABEL_HEIGHT: usize = 12;
const PAPER: Rgb = Rgb::hex(0x303030);

/// One picture's place on a sheet, with its label.
pub struct Thumbnail(Photo);

fn paper(width: usize, height: usize) -> Photo {
    Photo { width, height, colours: vec![PAPER; width * height], aspect: Aspect::SQUARE }
}

impl Thumbnail {
    /// A long name loses its beginning.
    pub fn new(picture: &Picture, name: &str) -> Self {
        let (place, font) = (Viewport::fit(picture, THUMBNAIL), Font::ibm(8));
        let mut cell = paper(THUMBNAIL.0, THUMBNAIL.1 + LABEL_HEIGHT);
        cell.paste(&Photo::from(picture).averaged((place.width, place.height)), place.left, place.top);
        let hidden = name.chars().count().saturating_sub(THUMBNAIL.0 / 8);
        for (column, character) in name.chars().skip(hidden).enumerate() {
            let code = to_cp437(character).unwrap_or(b'?');
            for (x, y) in font.dots(code) {
                cell.colours[(THUMBNAIL.1 + LABEL_HEIGHT - 8 + y) * THUMBNAIL.0 + column * 8 + x] = Rgb::WHITE;
            }
        }
        Self(cell)
    }
}

/// There must be at least one thumbnail.
pub fn sheet(thumbnails: &[Thumbnail]) -> Picture {
    let columns = (thumbnails.len() - 1).isqrt() + 1;
    let (across, down) = (THUMBNAIL.0 + MARGIN, THUMBNAIL.1 + LABEL_HEIGHT + MARGIN);
    let mut sheet = paper(MARGIN + columns * across, MARGIN + thumbnails.len().div_ceil(columns) * down);
    for (number, thumbnail) in thumbnails.iter().enumerate() {
        sheet.paste(&thumbnail.0, MARGIN + number % columns * across, MARGIN + number / columns * down);
    }
    sheet.indexed()
}
