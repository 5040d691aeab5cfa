//! The bit-plane modes of the EGA and VGA, on a VGA with 256 KB: SCREEN 7, 8, 9, 11 and 12.
//!
//! Four planes lie one behind another at A000:0000, and bit p of a pixel's value is in plane p. A value picks a
//! palette register, which picks a DAC entry. Left out: the latches and the write modes other than 0.

use super::cga::RGBI;
use super::dac::Dac;
use super::vga::ADDRESS;
use super::{Font, Mode, Packing, Site, Video};
use crate::picture::{Aspect, Picture, Rgb, nearest};

pub(crate) const PLANE_BYTES: usize = 65_536;
const BITS: Packing = Packing::high_first(1);

const SEQUENCER_INDEX_PORT: u16 = 0x3C4;
const SEQUENCER_DATA_PORT: u16 = 0x3C5;
const GRAPHICS_INDEX_PORT: u16 = 0x3CE;
const GRAPHICS_DATA_PORT: u16 = 0x3CF;
const MAP_MASK: u8 = 2;
const READ_MAP: u8 = 4;

/// A mode, by BASIC's SCREEN number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screen {
    /// 320x200 in 16 colours.
    Seven,
    /// 640x200 in 16 colours.
    Eight,
    /// 640x350 in 16 colours of 64.
    Nine,
    /// 640x480 in 2 colours.
    Eleven,
    /// 640x480 in 16 colours.
    Twelve,
}

impl Screen {
    #[inline]
    pub(crate) fn size(self) -> (usize, usize) {
        match self {
            Self::Seven => (320, 200),
            Self::Eight => (640, 200),
            Self::Nine => (640, 350),
            Self::Eleven | Self::Twelve => (640, 480),
        }
    }

    #[inline]
    pub(crate) fn planes(self) -> usize {
        if self == Self::Eleven { 1 } else { 4 }
    }

    /// The bytes of a plane that one page shows.
    #[inline]
    pub(crate) fn shown_bytes(self) -> usize {
        let (width, height) = self.size();
        width / 8 * height
    }

    /// From the start of one page to the next.
    #[inline]
    pub(crate) fn page_bytes(self) -> usize {
        self.shown_bytes().next_power_of_two()
    }
}

/// One of the EGA's 64 colours: bits 0 to 2 are two thirds of blue, green and red, and bits 3 to 5 one third.
pub(crate) fn colour_of_64(bits: u8) -> Rgb {
    let level = |bit: u8| (bits >> bit & 1) * 0xAA + (bits >> (bit + 3) & 1) * 0x55;
    Rgb(level(2), level(1), level(0))
}

/// The card.
#[derive(Clone, Debug, PartialEq)]
pub struct Ega {
    screen: Screen,
    pub(crate) planes: [Vec<u8>; 4],
    /// The page that is drawn on and the page that is shown; each below `PLANE_BYTES / page_bytes`.
    pub(crate) active_page: usize,
    pub(crate) visual_page: usize,
    /// The DAC entry of each pixel value.
    pub(crate) palette_registers: [u8; 16],
    pub(crate) dac: Dac,
    /// The planes that a write goes to, and the one that a read comes from.
    pub(crate) map_mask: u8,
    read_map: u8,
    sequencer_index: u8,
    graphics_index: u8,
    pub(crate) font: Font,
}

impl Ega {
    pub(crate) fn new(screen: Screen) -> Self {
        let (palette_registers, dac) = Self::start_up_colours(screen);
        let cell_height = match screen {
            Screen::Seven | Screen::Eight => 8,
            Screen::Nine => 14,
            Screen::Eleven | Screen::Twelve => 16,
        };
        Self {
            screen,
            planes: std::array::from_fn(|_| vec![0; PLANE_BYTES]),
            active_page: 0,
            visual_page: 0,
            palette_registers,
            dac,
            map_mask: 15,
            read_map: 0,
            sequencer_index: 0,
            graphics_index: 0,
            font: Font::ibm(cell_height),
        }
    }

    /// The palette registers and DAC that show the 16 usual colours.
    pub(crate) fn start_up_colours(screen: Screen) -> ([u8; 16], Dac) {
        let registers = |entry: fn(u8) -> u8| std::array::from_fn(|value| entry(value as u8));
        match screen {
            Screen::Seven | Screen::Eight => (
                registers(|value| value & 7 | (value & 8) << 1),
                Dac::with((0..64).map(|entry| RGBI[entry & 7 | (entry & 16) >> 1])),
            ),
            Screen::Nine => {
                ([0, 1, 2, 3, 4, 5, 20, 7, 56, 57, 58, 59, 60, 61, 62, 63], Dac::with((0..64).map(colour_of_64)))
            }
            Screen::Eleven => (registers(|value| value.min(1) * 15), Dac::with(RGBI)),
            Screen::Twelve => (registers(|value| value), Dac::with(RGBI)),
        }
    }

    pub(crate) fn screen(&self) -> Screen {
        self.screen
    }

    /// All 64 KB of plane 0, 1, 2 or 3.
    pub fn plane(&self, number: usize) -> Option<&[u8]> {
        self.planes.get(number).map(Vec::as_slice)
    }

    #[inline]
    fn row_offset(&self, page: usize, y: usize) -> usize {
        page * self.screen.page_bytes() + y * (self.screen.size().0 / 8)
    }

    #[inline]
    fn pixel_of_page(&self, page: usize, x: usize, y: usize) -> u8 {
        let row = self.row_offset(page, y);
        let planes = self.planes[..self.screen.planes()].iter().rev();
        planes.fold(0, |value, plane| value << 1 | BITS.get(&plane[row..], x))
    }
}

impl Video for Ega {
    fn mode(&self) -> Mode {
        Mode::Ega(self.screen)
    }

    #[inline]
    fn size(&self) -> (usize, usize) {
        self.screen.size()
    }

    fn colours(&self) -> usize {
        1 << self.screen.planes()
    }

    fn aspect(&self) -> Aspect {
        let (width, height) = self.size();
        Aspect::filling_monitor(width, height)
    }

    fn peek(&self, address: u32) -> Option<u8> {
        self.planes[usize::from(self.read_map)].get(address.checked_sub(ADDRESS)? as usize).copied()
    }

    fn poke(&mut self, address: u32, byte: u8) {
        let Some(offset) = address.checked_sub(ADDRESS).filter(|&offset| (offset as usize) < PLANE_BYTES) else {
            return;
        };
        for (number, plane) in self.planes.iter_mut().enumerate() {
            if self.map_mask >> number & 1 != 0 {
                plane[offset as usize] = byte;
            }
        }
    }

    fn out(&mut self, port: u16, byte: u8) {
        match port {
            SEQUENCER_INDEX_PORT => self.sequencer_index = byte,
            SEQUENCER_DATA_PORT if self.sequencer_index == MAP_MASK => self.map_mask = byte & 15,
            GRAPHICS_INDEX_PORT => self.graphics_index = byte,
            GRAPHICS_DATA_PORT if self.graphics_index == READ_MAP => self.read_map = byte & 3,
            _ => self.dac.out(port, byte),
        }
    }

    fn inp(&mut self, port: u16) -> Option<u8> {
        match port {
            SEQUENCER_DATA_PORT if self.sequencer_index == MAP_MASK => Some(self.map_mask),
            GRAPHICS_DATA_PORT if self.graphics_index == READ_MAP => Some(self.read_map),
            _ => self.dac.inp(port),
        }
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> u8 {
        self.pixel_of_page(self.active_page, x, y)
    }

    #[inline]
    fn set_pixel(&mut self, x: usize, y: usize, colour: u8) {
        let row = self.row_offset(self.active_page, y);
        for (number, plane) in self.planes[..self.screen.planes()].iter_mut().enumerate() {
            BITS.set(&mut plane[row..], x, colour >> number);
        }
    }

    fn site(&self, x: usize, y: usize) -> Option<Site> {
        Some(BITS.site(ADDRESS as usize + self.row_offset(self.visual_page, y), x))
    }

    fn clear(&mut self) {
        let (start, length) = (self.row_offset(self.active_page, 0), self.screen.shown_bytes());
        self.planes.iter_mut().for_each(|plane| plane[start..start + length].fill(0));
    }

    fn palette(&self) -> Vec<Rgb> {
        self.palette_registers[..self.colours()].iter().map(|&entry| self.dac.entries[usize::from(entry)]).collect()
    }

    fn set_palette(&mut self, colours: &[Rgb]) {
        for (register, &colour) in self.palette_registers.iter_mut().zip(colours) {
            match self.screen {
                Screen::Eleven | Screen::Twelve => self.dac.set(usize::from(*register), colour),
                _ => *register = nearest(&self.dac.entries[..64], colour),
            }
        }
    }

    fn picture(&self) -> Picture {
        Picture::from_fn(self.size(), self.palette(), self.aspect(), |x, y| self.pixel_of_page(self.visual_page, x, y))
    }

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
    fn a_poke_goes_to_the_planes_of_the_map_mask() {
        let mut ega = Ega::new(Screen::Nine);
        ega.out(SEQUENCER_INDEX_PORT, MAP_MASK);
        ega.out(SEQUENCER_DATA_PORT, 0b0101);
        ega.poke(ADDRESS + 80, 0x80);
        assert_eq!((ega.pixel(0, 1), ega.pixel(1, 1)), (5, 0));
    }

    #[test]
    fn every_sixteen_colour_mode_starts_with_the_rgbi_colours() {
        for screen in [Screen::Seven, Screen::Eight, Screen::Nine, Screen::Twelve] {
            assert_eq!(Ega::new(screen).palette(), RGBI);
        }
    }
}
