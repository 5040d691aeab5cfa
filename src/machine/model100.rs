//! The LCD of the TRS-80 Model 100: 240x64 pixels held in ten HD44102 drivers, outside the processor's memory.
//!
//! A driver has 4 pages of 50 bytes, and a byte is a strip of 8 pixels with bit 0 on top. For peek and poke the
//! address is driver * 256 + page * 64 + column, whose low byte is what the processor sends to the driver.
//! Left out: the drivers' scrolling.

use super::{Font, Mode, Site, Video};
use crate::picture::{Aspect, Rgb};

pub(crate) const WIDTH: usize = 240;
pub(crate) const HEIGHT: usize = 64;
const DRIVER_COLUMNS: usize = 50;

/// Clear and dark. The colours are an impression of the display, not a measurement.
const COLOURS: [Rgb; 2] = [Rgb::hex(0xB4C0A8), Rgb::hex(0x20283C)];

/// The display.
#[derive(Clone, Debug, PartialEq)]
pub struct Lcd {
    drivers: Box<[[[u8; DRIVER_COLUMNS]; 4]; 10]>,
    font: Font,
}

impl Lcd {
    pub(crate) fn new() -> Self {
        Self { drivers: Box::new([[[0; DRIVER_COLUMNS]; 4]; 10]), font: Font::lcd() }
    }
}

/// The driver, page and column of a pixel.
fn place(x: usize, y: usize) -> (usize, usize, usize) {
    (x / DRIVER_COLUMNS + 5 * (y / 32), y / 8 % 4, x % DRIVER_COLUMNS)
}

fn split(address: u32) -> (usize, usize, usize) {
    (address as usize >> 8, address as usize >> 6 & 3, address as usize & 63)
}

impl Video for Lcd {
    fn mode(&self) -> Mode {
        Mode::Model100
    }

    fn size(&self) -> (usize, usize) {
        (WIDTH, HEIGHT)
    }

    fn colours(&self) -> usize {
        2
    }

    fn aspect(&self) -> Aspect {
        Aspect::SQUARE
    }

    fn peek(&self, address: u32) -> Option<u8> {
        let (driver, page, column) = split(address);
        self.drivers.get(driver)?[page].get(column).copied()
    }

    fn poke(&mut self, address: u32, byte: u8) {
        let (driver, page, column) = split(address);
        if let Some(strip) = self.drivers.get_mut(driver).and_then(|pages| pages[page].get_mut(column)) {
            *strip = byte;
        }
    }

    fn pixel(&self, x: usize, y: usize) -> u8 {
        let (driver, page, column) = place(x, y);
        self.drivers[driver][page][column] >> (y % 8) & 1
    }

    fn set_pixel(&mut self, x: usize, y: usize, colour: u8) {
        let (driver, page, column) = place(x, y);
        let strip = &mut self.drivers[driver][page][column];
        *strip = *strip & !(1 << (y % 8)) | (colour & 1) << (y % 8);
    }

    fn site(&self, x: usize, y: usize) -> Option<Site> {
        let (driver, page, column) = place(x, y);
        Some(Site { address: (driver << 8 | page << 6 | column) as u32, mask: 1 << (y % 8) })
    }

    fn clear(&mut self) {
        self.drivers.as_flattened_mut().as_flattened_mut().fill(0);
    }

    fn palette(&self) -> Vec<Rgb> {
        COLOURS.to_vec()
    }

    fn set_palette(&mut self, _colours: &[Rgb]) {}

    fn font(&self) -> &Font {
        &self.font
    }

    fn set_font(&mut self, font: Font) {
        self.font = font;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_pixel_is_in_the_last_driver() {
        let mut lcd = Lcd::new();
        lcd.set_pixel(239, 63, 1);
        assert_eq!(lcd.peek(9 * 256 + 3 * 64 + 39), Some(0x80));
    }
}
