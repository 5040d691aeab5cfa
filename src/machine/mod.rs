//! The machines: video memory and registers, laid out as on the hardware.
//!
//! [`Machine`] offers the same few verbs for all of them. Match on it to reach the registers of one.
//!
//! ```
//! use retrofrac::machine::Machine;
//!
//! let mut cga = Machine::new("cga".parse()?);
//! cga.set_pixel(1, 1, 2);
//! // Odd rows live in the second bank, with the leftmost pixel in the top bits.
//! assert_eq!(cga.peek(0xB8000 + 0x2000), Some(0b00_10_00_00));
//! cga.poke(0xB8000, 0xFF);
//! assert_eq!(cga.picture().pixels()[..5], [3, 3, 3, 3, 0]);
//! # Ok::<(), retrofrac::Error>(())
//! ```

pub mod archimedes;
pub mod atari;
pub mod cga;
mod dac;
pub mod ega;
mod font;
mod glyphs;
#[cfg(feature = "window")]
mod inspect;
mod mode;
pub mod model100;
pub(crate) mod monitor;
mod text;
pub mod vga;
mod video;

pub use font::Font;
pub(crate) use mode::MODES;
pub use mode::Mode;
pub(crate) use video::{Packing, Site, Video};

use crate::picture::{Aspect, Picture, Rgb, nearest};

/// One machine's video memory and registers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Machine {
    /// The IBM Color/Graphics Adapter.
    Cga(cga::Cga),
    /// The bit-plane modes of the EGA and VGA.
    Ega(ega::Ega),
    /// VGA mode 13h, or a larger screen of its kind.
    Vga(vga::Vga),
    /// An Atari 400, 800, XL or XE.
    Atari(atari::Atari),
    /// An Acorn Archimedes.
    Archimedes(archimedes::Archimedes),
    /// The LCD of a TRS-80 Model 100.
    Model100(model100::Lcd),
}

/// Runs one expression on whichever machine this is, without a call through a pointer.
macro_rules! on_each {
    ($machine:expr, $video:ident => $body:expr) => {
        match $machine {
            Machine::Cga($video) => $body,
            Machine::Ega($video) => $body,
            Machine::Vga($video) => $body,
            Machine::Atari($video) => $body,
            Machine::Archimedes($video) => $body,
            Machine::Model100($video) => $body,
        }
    };
}

impl Machine {
    /// A machine that has just been put into a mode: a cleared screen and the start-up colours.
    pub fn new(mode: Mode) -> Self {
        match mode {
            Mode::Cga(screen) => Self::Cga(cga::Cga::new(screen)),
            Mode::Ega(screen) => Self::Ega(ega::Ega::new(screen)),
            Mode::Vga => Self::Vga(vga::Vga::mode_13h()),
            Mode::Svga(resolution) => Self::Vga(vga::Vga::super_vga(resolution)),
            Mode::Atari(graphics) => Self::Atari(atari::Atari::new(graphics)),
            Mode::Archimedes(mode) => Self::Archimedes(archimedes::Archimedes::new(mode)),
            Mode::Model100 => Self::Model100(model100::Lcd::new()),
        }
    }

    /// A Super VGA screen just large enough for a picture that belongs to no machine.
    pub(crate) fn showing(picture: &Picture) -> Self {
        let mut machine = Self::new(Mode::Svga(vga::Resolution { width: picture.width, height: picture.height }));
        machine.set_palette(&picture.palette);
        picture.rows().enumerate().for_each(|(y, row)| machine.set_row(y, row));
        machine
    }

    /// The mode that it is in now.
    pub fn mode(&self) -> Mode {
        on_each!(self, video => video.mode())
    }

    /// Pixels across. A CGA text screen has one to a cell across and two down; an Atari's has one to a cell.
    pub fn width(&self) -> usize {
        self.size().0
    }

    /// Pixels down.
    pub fn height(&self) -> usize {
        self.size().1
    }

    #[inline]
    pub(crate) fn size(&self) -> (usize, usize) {
        on_each!(self, video => video.size())
    }

    /// How many values a pixel can have.
    pub fn colours(&self) -> usize {
        on_each!(self, video => video.colours())
    }

    /// The shape of a pixel on the machine's own display.
    pub fn aspect(&self) -> Aspect {
        on_each!(self, video => video.aspect())
    }

    /// The byte at an address, or `None` where there is no video memory. A PC address is segment * 16 + offset.
    pub fn peek(&self, address: u32) -> Option<u8> {
        on_each!(self, video => video.peek(address))
    }

    /// Stores a byte. As on the hardware, nothing happens where there is no memory.
    pub fn poke(&mut self, address: u32, byte: u8) {
        on_each!(self, video => video.poke(address, byte))
    }

    /// Writes to an I/O port of a PC's display adapter. Other ports and machines ignore it.
    pub fn out(&mut self, port: u16, byte: u8) {
        on_each!(self, video => video.out(port, byte))
    }

    /// Reads an I/O port of a PC's display adapter, if it is one that gives a register back.
    pub fn inp(&mut self, port: u16) -> Option<u8> {
        on_each!(self, video => video.inp(port))
    }

    /// The value of a pixel, counted from the top left; `None` off the screen.
    #[inline]
    pub fn pixel(&self, x: i32, y: i32) -> Option<u8> {
        on_each!(self, video => video.on_screen(x, y).map(|(x, y)| video.pixel(x, y)))
    }

    /// Sets a pixel to the low bits of `colour`. Points off the screen are dropped.
    #[inline]
    pub fn set_pixel(&mut self, x: i32, y: i32, colour: u8) {
        on_each!(self, video => if let Some((x, y)) = video.on_screen(x, y) {
            video.set_pixel(x, y, colour);
        })
    }

    /// Sets row `y` from its left end, a pixel for each value.
    pub(crate) fn set_row(&mut self, y: usize, colours: &[u8]) {
        let (width, height) = self.size();
        if y < height {
            on_each!(self, video => video.set_row(y, &colours[..colours.len().min(width)]))
        }
    }

    /// Fills the part of a rectangle that is on the screen.
    pub(crate) fn fill(&mut self, across: std::ops::Range<i32>, down: std::ops::Range<i32>, colour: u8) {
        let (width, height) = self.size();
        let clip = |range: std::ops::Range<i32>, end: usize| {
            range.start.clamp(0, end as i32) as usize..range.end.clamp(0, end as i32) as usize
        };
        on_each!(self, video => for y in clip(down, height) {
            clip(across.clone(), width).for_each(|x| video.set_pixel(x, y, colour));
        })
    }

    /// Clears what is shown. Memory that is never shown keeps its bytes.
    pub fn clear(&mut self) {
        on_each!(self, video => video.clear())
    }

    /// The colour of each pixel value.
    pub fn palette(&self) -> Vec<Rgb> {
        on_each!(self, video => video.palette())
    }

    /// Sets the colour registers as near to these colours, from value 0 on, as the hardware can come.
    pub fn set_palette(&mut self, colours: &[Rgb]) {
        let count = colours.len().min(self.colours());
        on_each!(self, video => video.set_palette(&colours[..count]))
    }

    /// The pixel value that stands out most from value 0.
    pub fn ink(&self) -> u8 {
        let palette = self.palette();
        let contrast = |index: &usize| std::cmp::Reverse(palette[*index].distance(palette[0]));
        (1..palette.len()).min_by_key(contrast).unwrap_or(1) as u8
    }

    /// The pixel value nearest to a colour, among those that can be told from value 0.
    pub(crate) fn ink_like(&self, colour: Rgb) -> u8 {
        let mut palette = self.palette();
        let (paper, ink) = (palette[0], self.ink());
        let stand_in = palette[usize::from(ink)];
        palette.iter_mut().filter(|entry| **entry == paper).for_each(|entry| *entry = stand_in);
        let index = nearest(&palette, colour);
        if palette[usize::from(index)] == stand_in { ink } else { index }
    }

    /// What the display shows.
    pub fn picture(&self) -> Picture {
        on_each!(self, video => video.picture())
    }

    /// Where a pixel of [`Self::picture`] is stored, if in one plain place.
    pub(crate) fn site(&self, x: usize, y: usize) -> Option<Site> {
        on_each!(self, video => video.site(x, y))
    }

    /// The glyphs in use.
    pub(crate) fn font(&self) -> &Font {
        on_each!(self, video => video.font())
    }

    /// Uses other glyphs, if their cell has the size of this mode's. Says whether it has.
    pub fn set_font(&mut self, font: Font) -> bool {
        let fits = font.cell() == self.font().cell();
        if fits {
            on_each!(self, video => video.set_font(font));
        }
        fits
    }

    /// Chooses the television standard of an Atari. Other machines have only one.
    pub(crate) fn set_tv(&mut self, tv: atari::Tv) {
        if let Self::Atari(atari) = self {
            atari.set_tv(tv);
        }
    }

    /// The size of a text cell in pixels.
    pub(crate) fn cell(&self) -> (usize, usize) {
        on_each!(self, video => video.cell())
    }

    /// Replaces a text cell, counted from (0, 0), with a character of the machine's own code.
    pub(crate) fn draw_char(&mut self, column: usize, row: usize, code: u8, ink: u8, paper: u8) {
        let (columns, rows) = self.text_size();
        if column < columns && row < rows {
            on_each!(self, video => video.draw_char(column, row, code, ink, paper))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn machines() -> impl Iterator<Item = Machine> {
        MODES.iter().map(|entry| Machine::new(entry.mode))
    }

    #[test]
    fn every_mode_keeps_its_pixels_and_drops_those_off_the_screen() {
        for mut machine in machines() {
            let (right, bottom) = (machine.width() as i32 - 1, machine.height() as i32 - 1);
            let last = (machine.colours() - 1) as u8;
            let blank = machine.clone();
            for (x, y) in [(-1, 0), (0, -1), (right + 1, 0), (0, bottom + 1)] {
                machine.set_pixel(x, y, last);
                assert_eq!(machine.pixel(x, y), None);
            }
            assert!(machine == blank, "{}", machine.mode());
            machine.set_pixel(right, bottom, last);
            assert_eq!((machine.pixel(right, bottom), machine.pixel(right - 1, bottom)), (Some(last), Some(0)));
            assert_ne!(machine.picture(), blank.picture(), "{}", machine.mode());
            machine.clear();
            assert_eq!(machine.picture(), blank.picture(), "{}", machine.mode());
        }
    }

    #[test]
    fn whole_rows_equal_single_pixels() {
        for mut fast in machines() {
            let mut plain = fast.clone();
            for (y, length) in [(1, fast.width()), (2, 13)] {
                let row: Vec<u8> = (0..length).map(|x| (x * x / 3) as u8).collect();
                fast.set_row(y, &row);
                row.iter().zip(0..).for_each(|(&colour, x)| plain.set_pixel(x, y as i32, colour));
            }
            assert!(fast == plain, "{}", fast.mode());
        }
    }

    #[test]
    fn a_site_names_the_bits_that_a_pixel_sets() {
        for mut machine in machines().filter(|machine| !machine.mode().is_text()) {
            machine.set_pixel(13, 9, 255);
            let site = machine.site(13, 9).unwrap();
            assert_eq!(machine.peek(site.address), Some(site.mask), "{}", machine.mode());
        }
    }

    #[test]
    fn setting_the_present_palette_changes_no_colour() {
        for mut machine in machines() {
            let palette = machine.palette();
            machine.set_palette(&palette);
            assert_eq!(machine.palette(), palette, "{}", machine.mode());
        }
    }
}
