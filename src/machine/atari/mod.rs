//! The Atari 400, 800, XL and XE: 64 KB in which the screen, its display list and the colour registers have their
//! real addresses, as on a 48K machine with BASIC.
//!
//! The picture follows the display list in memory and the system's shadow registers. Drawing follows the mode number
//! in DINDEX and the address in SAVMSC, as the system's does.

pub(crate) mod address;
mod antic;
mod colour;
mod graphics;

pub use colour::Tv;
pub use graphics::Graphics;

use super::{Font, Mode, Packing, Site, Video};
use crate::picture::{Aspect, Picture, Rgb, nearest};
use address::{CHARACTER_SET, CHBAS, COLOR0, COLOR4, DINDEX, PCOLR0, RAM_END, SAVMSC};

const INVERSE: u8 = 0x80;

/// The machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Atari {
    pub(crate) memory: Box<[u8; 0x10000]>,
    tv: Tv,
    font: Font,
}

impl Atari {
    /// After `GRAPHICS n+16`.
    pub(crate) fn new(graphics: Graphics) -> Self {
        let memory = vec![0; 0x10000].into_boxed_slice().try_into().expect("the length is right");
        let mut atari = Self { memory, tv: Tv::default(), font: Font::atari() };
        atari.set_font(Font::atari());
        atari.open_screen(graphics, false, true);
        atari
    }

    /// The whole address space.
    pub fn memory(&self) -> &[u8] {
        &*self.memory
    }

    /// Chooses the television standard, which changes the colours and the shape of the pixels.
    pub fn set_tv(&mut self, tv: Tv) {
        self.tv = tv;
    }

    pub(crate) fn tv(&self) -> Tv {
        self.tv
    }

    /// The address of the top left pixel: `PEEK(88) + 256 * PEEK(89)`.
    #[inline]
    pub fn screen_start(&self) -> u16 {
        self.word(SAVMSC)
    }

    #[inline]
    pub(crate) fn byte(&self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    /// Stores a byte anywhere, even where the machine has ROM.
    #[inline]
    pub(crate) fn set_byte(&mut self, address: u16, byte: u8) {
        self.memory[usize::from(address)] = byte;
    }

    #[inline]
    pub(crate) fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self.byte(address), self.byte(address.wrapping_add(1))])
    }

    pub(crate) fn set_word(&mut self, address: u16, word: u16) {
        let [low, high] = word.to_le_bytes();
        self.set_byte(address, low);
        self.set_byte(address.wrapping_add(1), high);
    }

    /// The mode that the system draws in.
    #[inline]
    pub(crate) fn graphics(&self) -> Graphics {
        Graphics::from_low_bits(self.byte(DINDEX))
    }

    /// The address of the byte that holds a pixel, its packing, and the pixel's place in it.
    #[inline]
    fn place(&self, x: usize, y: usize) -> (u16, Packing, usize) {
        let graphics = self.graphics();
        let bit = x * graphics.bits();
        let address = self.screen_start().wrapping_add((y * graphics.row_bytes() + bit / 8) as u16);
        (address, Packing::high_first(graphics.bits()), (bit % 8) >> graphics.bits().ilog2())
    }

    /// What PLOT stored: a pixel's bits, or a text cell's screen code.
    #[inline]
    pub(crate) fn stored(&self, x: usize, y: usize) -> u8 {
        let (address, packing, x) = self.place(x, y);
        packing.get(&self.memory[usize::from(address)..], x)
    }

    #[inline]
    pub(crate) fn store(&mut self, x: usize, y: usize, value: u8) {
        let (address, packing, x) = self.place(x, y);
        packing.set(&mut self.memory[usize::from(address)..], x, value);
    }

    /// The screen code that stands for a lit pixel in a text mode: a solid cell where the mode has one.
    fn lit_cell(&self) -> u8 {
        if self.graphics().number() == 0 { INVERSE } else { screen_code(b'#') }
    }
}

/// The code that screen memory holds for an ATASCII character.
pub(crate) fn screen_code(atascii: u8) -> u8 {
    match atascii & !INVERSE {
        0..32 => atascii + 64,
        32..96 => atascii - 32,
        _ => atascii,
    }
}

impl Video for Atari {
    fn mode(&self) -> Mode {
        Mode::Atari(self.graphics())
    }

    #[inline]
    fn size(&self) -> (usize, usize) {
        self.graphics().size()
    }

    fn colours(&self) -> usize {
        if self.graphics().is_text() { 2 } else { 1 << self.graphics().bits() }
    }

    fn aspect(&self) -> Aspect {
        let (width, height) = self.size();
        self.tv.aspect(320 / width, 192 / height)
    }

    fn peek(&self, address: u32) -> Option<u8> {
        self.memory.get(address as usize).copied()
    }

    fn poke(&mut self, address: u32, byte: u8) {
        if address < u32::from(RAM_END) {
            self.memory[address as usize] = byte;
        }
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> u8 {
        if self.graphics().is_text() { u8::from(self.stored(x, y) != 0) } else { self.stored(x, y) }
    }

    #[inline]
    fn set_pixel(&mut self, x: usize, y: usize, colour: u8) {
        self.store(x, y, if self.graphics().is_text() { (colour & 1) * self.lit_cell() } else { colour });
    }

    fn site(&self, x: usize, y: usize) -> Option<Site> {
        antic::site(self, x, y)
    }

    fn clear(&mut self) {
        let start = self.screen_start();
        (0..self.graphics().screen_bytes() as u16).for_each(|offset| self.set_byte(start.wrapping_add(offset), 0));
    }

    fn palette(&self) -> Vec<Rgb> {
        antic::colour_codes(self, self.graphics()).iter().map(|&code| self.tv.colour(code)).collect()
    }

    fn set_palette(&mut self, colours: &[Rgb]) {
        let shown: Vec<Rgb> = (0..128).map(|code| self.tv.colour(code << 1)).collect();
        let code = |colour: &Rgb| nearest(&shown, *colour) << 1;
        let registers: Vec<u16> = match self.graphics().number() {
            0 | 8 => vec![COLOR0 + 2, COLOR0 + 1],
            10 => (PCOLR0..=COLOR4).collect(),
            9 => {
                // The sixteen luminances share one hue: that of the middle colour.
                return colours.get(colours.len() / 2).map_or((), |middle| self.set_byte(COLOR4, code(middle) & 0xF0));
            }
            11 => return,
            _ => vec![COLOR4, COLOR0, COLOR0 + 1, COLOR0 + 2],
        };
        registers.into_iter().zip(colours).for_each(|(register, colour)| self.set_byte(register, code(colour)));
    }

    fn picture(&self) -> Picture {
        antic::picture(self)
    }

    fn font(&self) -> &Font {
        &self.font
    }

    fn set_font(&mut self, font: Font) {
        for atascii in 0..128 {
            let start = usize::from(CHARACTER_SET) + 8 * usize::from(screen_code(atascii));
            self.memory[start..start + 8].copy_from_slice(font.glyph(atascii));
        }
        self.set_byte(CHBAS, (CHARACTER_SET >> 8) as u8);
        self.font = font;
    }

    fn cell(&self) -> (usize, usize) {
        if self.graphics().is_text() { (1, 1) } else { self.font.cell() }
    }

    fn draw_char(&mut self, column: usize, row: usize, code: u8, ink: u8, paper: u8) {
        match self.graphics().number() {
            // These modes have capitals only.
            1 | 2 => self.store(column, row, screen_code(code.to_ascii_uppercase())),
            0 | 12 | 13 => self.store(column, row, screen_code(code) ^ if ink == 0 { INVERSE } else { 0 }),
            _ => self.draw_glyph(column, row, code, ink, paper),
        }
    }
}
