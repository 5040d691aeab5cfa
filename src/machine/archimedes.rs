//! The Acorn Archimedes: linear screen memory, and the VIDC's 16 palette registers of four bits a gun.
//!
//! The leftmost pixel is in the lowest bits. Screen memory ends at &2000000; programs asked the system for its start,
//! which depended on the configuration, and here it is exactly as long as the mode needs.
//! Left out: the border, and flashing (the first state is shown).

use super::{Font, Mode, Packing, Site, Video};
use crate::picture::{Aspect, Rgb};

const END_ADDRESS: usize = 0x200_0000;
const ROWS: usize = 256;

/// A MODE number: 0, 4, 8, 12, 13 or 15.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScreenMode(u8);

impl ScreenMode {
    /// `None` for a mode that is not emulated.
    pub const fn new(number: u8) -> Option<Self> {
        if matches!(number, 0 | 4 | 8 | 12 | 13 | 15) { Some(Self(number)) } else { None }
    }

    /// The number.
    pub const fn number(self) -> u8 {
        self.0
    }

    #[inline]
    fn width(self) -> usize {
        if matches!(self.0, 4 | 13) { 320 } else { 640 }
    }

    /// Mode 4 stores each of its one-bit pixels twice.
    #[inline]
    fn stored_bits(self) -> usize {
        match self.0 {
            0 => 1,
            4 | 8 => 2,
            12 => 4,
            _ => 8,
        }
    }

    fn colours(self) -> usize {
        if self.0 == 4 { 2 } else { 1 << self.stored_bits() }
    }

    #[inline]
    fn row_bytes(self) -> usize {
        self.width() * self.stored_bits() / 8
    }
}

/// A palette register as the system keeps it: the colour in each of the two flash states.
pub(crate) type Flash = [Rgb; 2];

/// The registers after MODE, for a mode of so many colours.
pub(crate) fn default_registers(colours: usize) -> Vec<Flash> {
    let primary = |bits: u8| Rgb((bits & 1) * 255, (bits >> 1 & 1) * 255, (bits >> 2 & 1) * 255);
    match colours {
        2 => [0, 7].map(|bits| [primary(bits); 2]).to_vec(),
        4 => [0, 1, 3, 7].map(|bits| [primary(bits); 2]).to_vec(),
        16 => (0..16).map(|bits| [primary(bits), primary(if bits < 8 { bits } else { !bits })]).collect(),
        _ => (0..16).map(|bits| [Rgb(17 * (bits & 7), 17 * (bits & 3), 17 * (bits & 3 | bits >> 1 & 4)); 2]).collect(),
    }
}

/// The colour of a byte in a 256-colour mode: the register of its low nibble, with bits 4 to 7 in place of R3, G2, G3, B3.
pub(crate) fn tinted(register: Rgb, byte: u8) -> Rgb {
    let [red, green, blue] = register.channels().map(|level| level >> 4);
    let nibbles = [red & 7 | byte >> 1 & 8, green & 3 | byte >> 3 & 12, blue & 7 | byte >> 4 & 8];
    Rgb::from_channels(nibbles.map(|nibble| nibble * 17))
}

/// The machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Archimedes {
    mode: ScreenMode,
    memory: Vec<u8>,
    pub(crate) registers: Vec<Flash>,
    font: Font,
}

impl Archimedes {
    pub(crate) fn new(mode: ScreenMode) -> Self {
        let memory = vec![0; mode.row_bytes() * ROWS];
        Self { mode, memory, registers: default_registers(mode.colours()), font: Font::acorn() }
    }

    /// The address of the top left pixel.
    pub fn screen_start(&self) -> u32 {
        (END_ADDRESS - self.memory.len()) as u32
    }

    /// The screen's bytes.
    pub fn memory(&self) -> &[u8] {
        &self.memory
    }

    /// The screen's bytes, to write to.
    pub fn memory_mut(&mut self) -> &mut [u8] {
        &mut self.memory
    }

    #[inline]
    fn packing(&self) -> Packing {
        Packing::low_first(self.mode.stored_bits())
    }
}

impl Video for Archimedes {
    fn mode(&self) -> Mode {
        Mode::Archimedes(self.mode)
    }

    #[inline]
    fn size(&self) -> (usize, usize) {
        (self.mode.width(), ROWS)
    }

    fn colours(&self) -> usize {
        self.mode.colours()
    }

    fn aspect(&self) -> Aspect {
        Aspect::new(320, self.mode.width() as u32)
    }

    fn peek(&self, address: u32) -> Option<u8> {
        self.memory.get(address.checked_sub(self.screen_start())? as usize).copied()
    }

    fn poke(&mut self, address: u32, byte: u8) {
        let offset = address.checked_sub(self.screen_start());
        if let Some(place) = offset.and_then(|offset| self.memory.get_mut(offset as usize)) {
            *place = byte;
        }
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> u8 {
        self.packing().get(&self.memory[y * self.mode.row_bytes()..], x) & (self.mode.colours() - 1) as u8
    }

    #[inline]
    fn set_pixel(&mut self, x: usize, y: usize, colour: u8) {
        let stored = if self.mode.0 == 4 { (colour & 1) * 3 } else { colour };
        self.packing().set(&mut self.memory[y * self.mode.row_bytes()..], x, stored);
    }

    fn site(&self, x: usize, y: usize) -> Option<Site> {
        Some(self.packing().site(self.screen_start() as usize + y * self.mode.row_bytes(), x))
    }

    fn clear(&mut self) {
        self.memory.fill(0);
    }

    fn palette(&self) -> Vec<Rgb> {
        match self.colours() {
            256 => (0..=255).map(|byte| tinted(self.registers[usize::from(byte & 15)][0], byte)).collect(),
            _ => self.registers.iter().map(|flash| flash[0]).collect(),
        }
    }

    fn set_palette(&mut self, colours: &[Rgb]) {
        // Sixteen registers cannot give 256 colours of one's choice, and the default set is the most even.
        if self.colours() < 256 {
            for (register, colour) in self.registers.iter_mut().zip(colours) {
                *register = [Rgb::from_channels(colour.channels().map(|level| (level >> 4) * 17)); 2];
            }
        }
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
    fn the_leftmost_pixel_is_lowest_and_mode_4_doubles_it() {
        for (number, byte) in [(0, 0b10), (4, 0b1100), (8, 0b0100), (12, 0x10)] {
            let mut machine = Archimedes::new(ScreenMode(number));
            machine.set_pixel(1, 0, 1);
            assert_eq!(machine.memory[0], byte, "mode {number}");
        }
    }

    #[test]
    fn a_byte_of_mode_13_is_b3_g3_g2_r3_b2_r2_and_the_tint() {
        let palette = Archimedes::new(ScreenMode(13)).palette();
        let expected = [0x111111, 0x222222, 0x440000, 0x000044, 0x880000, 0x004400, 0x008800, 0x000088];
        assert_eq!(std::array::from_fn(|bit| palette[1 << bit]), expected.map(Rgb::hex));
    }
}
