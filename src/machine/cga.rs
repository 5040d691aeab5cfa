//! The IBM Color/Graphics Adapter: 16 KB at B800:0000, and its mode and colour registers.
//!
//! Even rows of a graphics screen fill the first 8000 bytes and odd rows the 8000 from 8192; the 192 bytes after each
//! bank are real memory that is never shown. Left out: the 6845's own registers, the border, blinking and snow.

use super::{Font, Mode, Packing, Site, Video};
use crate::picture::{Aspect, Picture, Rgb};

pub(crate) const SEGMENT: u16 = 0xB800;
pub(crate) const ADDRESS: u32 = (SEGMENT as u32) << 4;
pub(crate) const MEMORY_BYTES: usize = 16_384;
/// From the start of the even rows to the start of the odd ones.
pub(crate) const BANK_BYTES: usize = 8192;
/// The part of a bank that is shown.
pub(crate) const SHOWN_BYTES: usize = 8000;
pub(crate) const ROW_BYTES: usize = 80;

pub(crate) const MODE_PORT: u16 = 0x3D8;
pub(crate) const COLOUR_PORT: u16 = 0x3D9;

// Bits of the mode register.
const EIGHTY_COLUMNS: u8 = 0x01;
const GRAPHICS: u8 = 0x02;
pub(crate) const BURST_OFF: u8 = 0x04;
const HIGH_RESOLUTION: u8 = 0x10;
const BLINK: u8 = 0x20;

// Bits of the colour register.
pub(crate) const BRIGHT: u8 = 0x10;
pub(crate) const PALETTE_ONE: u8 = 0x20;

pub(crate) const NOT_REDEFINED: [Option<Rgb>; 16] = [None; 16];

const TEXT_ROWS: usize = 25;
const GREY_ON_BLACK: u8 = 0x07;
const UPPER_HALF_BLOCK: u8 = 223;

/// The 16 colours of an RGBI monitor. The IBM monitor halves the green of colour 6, which makes it brown.
pub(crate) const RGBI: [Rgb; 16] = {
    let mut colours = [Rgb::BLACK; 16];
    let mut index = 0;
    while index < 16 {
        let (bits, lift) = (index as u8, if index >= 8 { 0x55 } else { 0 });
        colours[index] = Rgb((bits >> 2 & 1) * 0xAA + lift, (bits >> 1 & 1) * 0xAA + lift, (bits & 1) * 0xAA + lift);
        index += 1;
    }
    colours[6].1 = 0x55;
    colours
};

/// A mode of the card, by BASIC's SCREEN number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screen {
    /// SCREEN 0: 80x25 characters.
    Text,
    /// SCREEN 0 after WIDTH 40.
    Text40,
    /// SCREEN 1: 320x200 in 4 colours.
    One,
    /// SCREEN 2: 640x200 in 2 colours.
    Two,
}

impl Screen {
    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Text40)
    }
}

/// The card.
#[derive(Clone, Debug, PartialEq)]
pub struct Cga {
    memory: Box<[u8; MEMORY_BYTES]>,
    mode_register: u8,
    colour_register: u8,
    /// 25, or the 43 or 50 that an EGA or VGA allows.
    pub(crate) text_rows: usize,
    /// The text page that is written and the one that is shown.
    pub(crate) active_page: usize,
    pub(crate) visual_page: usize,
    /// Colours given to pixel values by PALETTE, which an EGA or VGA allows in the CGA's modes.
    pub(crate) redefined: [Option<Rgb>; 16],
    font: Font,
}

impl Cga {
    /// The card as the BIOS leaves it after a change of mode.
    pub(crate) fn new(screen: Screen) -> Self {
        let (mode_register, colour_register) = match screen {
            Screen::Text => (0x29, 0x30),
            Screen::Text40 => (0x28, 0x30),
            Screen::One => (0x2A, 0x30),
            Screen::Two => (0x1E, 0x3F),
        };
        let mut memory = Box::new([0; MEMORY_BYTES]);
        if screen.is_text() {
            memory.as_chunks_mut().0.fill([b' ', GREY_ON_BLACK]);
        }
        Self {
            memory,
            mode_register,
            colour_register,
            text_rows: TEXT_ROWS,
            active_page: 0,
            visual_page: 0,
            redefined: NOT_REDEFINED,
            font: Font::ibm(8),
        }
    }

    /// All 16 KB.
    pub fn memory(&self) -> &[u8] {
        &*self.memory
    }

    /// All 16 KB, to write to.
    pub fn memory_mut(&mut self) -> &mut [u8] {
        &mut *self.memory
    }

    /// The last byte written to port 3D8.
    pub fn mode_register(&self) -> u8 {
        self.mode_register
    }

    /// The last byte written to port 3D9.
    pub fn colour_register(&self) -> u8 {
        self.colour_register
    }

    /// The mode that the mode register selects.
    #[inline]
    pub(crate) fn screen(&self) -> Screen {
        match self.mode_register {
            bits if bits & GRAPHICS != 0 && bits & HIGH_RESOLUTION != 0 => Screen::Two,
            bits if bits & GRAPHICS != 0 => Screen::One,
            bits if bits & EIGHTY_COLUMNS != 0 => Screen::Text,
            _ => Screen::Text40,
        }
    }

    /// The offset of a row of a graphics screen.
    #[inline]
    pub(crate) fn row_offset(y: usize) -> usize {
        BANK_BYTES * (y & 1) + ROW_BYTES * (y >> 1)
    }

    /// From the start of one page to the next. A graphics screen has only one.
    pub(crate) fn page_bytes(&self) -> usize {
        if self.screen().is_text() { (2 * self.size().0 * self.text_rows).next_power_of_two() } else { MEMORY_BYTES }
    }

    /// The offset of a text cell's character on the active page; its attribute follows.
    pub(crate) fn cell_offset(&self, column: usize, row: usize) -> usize {
        self.offset_on_page(self.active_page, column, row)
    }

    fn offset_on_page(&self, page: usize, column: usize, row: usize) -> usize {
        page * self.page_bytes() % MEMORY_BYTES + 2 * (row * self.size().0 + column)
    }

    #[inline]
    fn packing(&self) -> Option<Packing> {
        match self.screen() {
            Screen::One => Some(Packing::high_first(2)),
            Screen::Two => Some(Packing::high_first(1)),
            Screen::Text | Screen::Text40 => None,
        }
    }

    /// A text cell's character, foreground and background.
    fn text_cell(&self, page: usize, column: usize, row: usize) -> (u8, u8, u8) {
        let offset = self.offset_on_page(page, column, row);
        let attribute = self.memory[offset + 1];
        let background_bits = if self.mode_register & BLINK != 0 { 7 } else { 15 };
        (self.memory[offset], attribute & 15, attribute >> 4 & background_bits)
    }

    fn text_picture(&self) -> Picture {
        let size = (self.size().0 * 8, self.text_rows * 8);
        Picture::from_fn(size, self.palette(), Aspect::filling_monitor(size.0, size.1), |x, y| {
            let (code, foreground, background) = self.text_cell(self.visual_page, x / 8, y / 8);
            if self.font.is_set(code, x % 8, y % 8) { foreground } else { background }
        })
    }
}

/// The four colours of SCREEN 1 for the values of the two registers.
pub(crate) fn four_colours(mode_register: u8, colour_register: u8) -> [Rgb; 4] {
    let [first, second, third] = match (mode_register & BURST_OFF, colour_register & PALETTE_ONE) {
        (0, 0) => [2, 4, 6],
        (0, _) => [3, 5, 7],
        _ => [3, 4, 7],
    };
    let lift = if colour_register & BRIGHT != 0 { 8 } else { 0 };
    [colour_register & 15, first + lift, second + lift, third + lift].map(|index| RGBI[usize::from(index)])
}

impl Video for Cga {
    fn mode(&self) -> Mode {
        Mode::Cga(self.screen())
    }

    #[inline]
    fn size(&self) -> (usize, usize) {
        match self.screen() {
            Screen::Text => (80, 2 * self.text_rows),
            Screen::Text40 => (40, 2 * self.text_rows),
            Screen::One => (320, 200),
            Screen::Two => (640, 200),
        }
    }

    fn colours(&self) -> usize {
        match self.screen() {
            Screen::Text | Screen::Text40 => 16,
            Screen::One => 4,
            Screen::Two => 2,
        }
    }

    fn aspect(&self) -> Aspect {
        let (width, height) = self.size();
        Aspect::filling_monitor(width, height)
    }

    fn peek(&self, address: u32) -> Option<u8> {
        self.memory.get(address.checked_sub(ADDRESS)? as usize).copied()
    }

    fn poke(&mut self, address: u32, byte: u8) {
        if let Some(place) = address.checked_sub(ADDRESS).and_then(|offset| self.memory.get_mut(offset as usize)) {
            *place = byte;
        }
    }

    fn out(&mut self, port: u16, byte: u8) {
        match port {
            MODE_PORT => self.mode_register = byte,
            COLOUR_PORT => self.colour_register = byte,
            _ => {}
        }
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> u8 {
        if let Some(packing) = self.packing() {
            return packing.get(&self.memory[Self::row_offset(y)..], x);
        }
        let (code, foreground, background) = self.text_cell(self.active_page, x, y / 2);
        if code == UPPER_HALF_BLOCK && y.is_multiple_of(2) { foreground } else { background }
    }

    #[inline]
    fn set_pixel(&mut self, x: usize, y: usize, colour: u8) {
        if let Some(packing) = self.packing() {
            return packing.set(&mut self.memory[Self::row_offset(y)..], x, colour);
        }
        // A text screen draws with half blocks, and needs the blink bit for its 16 background colours.
        self.mode_register &= !BLINK;
        let mut halves = [self.pixel(x, y & !1), self.pixel(x, y | 1)];
        halves[y % 2] = colour & 15;
        self.draw_char(x, y / 2, UPPER_HALF_BLOCK, halves[0], halves[1]);
    }

    fn set_row(&mut self, y: usize, colours: &[u8]) {
        match self.screen() {
            Screen::One => Packing::high_first(2).set_all(&mut self.memory[Self::row_offset(y)..], colours),
            _ => colours.iter().enumerate().for_each(|(x, &colour)| self.set_pixel(x, y, colour)),
        }
    }

    fn site(&self, x: usize, y: usize) -> Option<Site> {
        Some(match self.packing() {
            Some(packing) => packing.site(ADDRESS as usize + Self::row_offset(y), x),
            None => Site { address: ADDRESS + self.cell_offset(x / 8, y / 8) as u32, mask: 0xFF },
        })
    }

    fn clear(&mut self) {
        if self.screen().is_text() {
            let page = self.cell_offset(0, 0)..self.cell_offset(0, self.text_rows);
            self.memory[page].as_chunks_mut().0.fill([b' ', GREY_ON_BLACK]);
        } else {
            self.memory.chunks_mut(BANK_BYTES).for_each(|bank| bank[..SHOWN_BYTES].fill(0));
        }
    }

    fn palette(&self) -> Vec<Rgb> {
        let own = match self.screen() {
            Screen::Text | Screen::Text40 => RGBI.to_vec(),
            Screen::One => four_colours(self.mode_register, self.colour_register).to_vec(),
            Screen::Two => vec![Rgb::BLACK, RGBI[usize::from(self.colour_register & 15)]],
        };
        own.into_iter().zip(self.redefined).map(|(own, redefined)| redefined.unwrap_or(own)).collect()
    }

    fn set_palette(&mut self, colours: &[Rgb]) {
        if self.screen().is_text() {
            return;
        }
        let present = (self.mode_register, self.colour_register);
        let modes = [self.mode_register, self.mode_register ^ BURST_OFF];
        let others = modes.into_iter().flat_map(|mode| (0..64).map(move |colour| (mode, colour)));
        let best = std::iter::once(present).chain(others).min_by_key(|&registers| {
            (self.mode_register, self.colour_register) = registers;
            self.palette().iter().zip(colours).map(|(shown, &wanted)| shown.distance(wanted)).sum::<u32>()
        });
        (self.mode_register, self.colour_register) = best.unwrap_or(present);
    }

    fn picture(&self) -> Picture {
        if self.screen().is_text() { self.text_picture() } else { self.picture_of_pixels() }
    }

    fn font(&self) -> &Font {
        &self.font
    }

    fn set_font(&mut self, font: Font) {
        self.font = font;
    }

    fn cell(&self) -> (usize, usize) {
        if self.screen().is_text() { (1, 2) } else { self.font.cell() }
    }

    fn draw_char(&mut self, column: usize, row: usize, code: u8, ink: u8, paper: u8) {
        if self.screen().is_text() {
            let offset = self.cell_offset(column, row);
            self.memory[offset..offset + 2].copy_from_slice(&[code, paper << 4 | ink & 15]);
        } else {
            self.draw_glyph(column, row, code, ink, paper);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clearing_spares_the_gaps() {
        let mut cga = Cga::new(Screen::One);
        cga.memory_mut().fill(0xFF);
        cga.clear();
        let kept: Vec<usize> = (0..MEMORY_BYTES).filter(|&offset| cga.memory[offset] != 0).collect();
        assert_eq!(kept, (8000..8192).chain(16_192..16_384).collect::<Vec<_>>());
    }

    #[test]
    fn the_registers_choose_mode_and_palette() {
        let mut cga = Cga::new(Screen::One);
        assert_eq!(cga.palette(), [0x000000, 0x55FFFF, 0xFF55FF, 0xFFFFFF].map(Rgb::hex));
        cga.out(COLOUR_PORT, 0x01);
        assert_eq!(cga.palette(), [0x0000AA, 0x00AA00, 0xAA0000, 0xAA5500].map(Rgb::hex));
        cga.out(MODE_PORT, 0x1E);
        assert_eq!((cga.size(), cga.palette()), ((640, 200), vec![Rgb::BLACK, Rgb::hex(0x0000AA)]));
    }
}
