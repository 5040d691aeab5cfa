//! The sixteen GRAPHICS modes, and what opening one puts into memory.

use super::Atari;
use super::address::*;
use super::antic::{self, BLANK_LINES, JUMP_AND_WAIT, LOAD_SCAN, NORMAL_PLAYFIELD, SHOW_INVERSE};

/// A GRAPHICS number, 0 to 15.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Graphics(u8);

/// For each mode: its ANTIC mode, then how far below the end of RAM lie its screen, its display list with a text
/// window, and its display list without. The distances are those read in `01-memory-map`.
const LAYOUTS: [(u8, u16, u16, u16); 16] = [
    (2, 960, 992, 992),
    (6, 640, 674, 672),
    (7, 400, 424, 420),
    (8, 400, 434, 432),
    (9, 640, 694, 696),
    (10, 1120, 1174, 1176),
    (11, 2080, 2174, 2184),
    (13, 4000, 4190, 4200),
    (15, 7856, 8112, 8138),
    (15, 7856, 8138, 8138),
    (15, 7856, 8138, 8138),
    (15, 7856, 8138, 8138),
    (4, 1120, 1154, 1152),
    (5, 640, 664, 660),
    (12, 4000, 4270, 4296),
    (14, 7856, 8112, 8138),
];

const TEXT_WINDOW_BYTES: u16 = 160;
const START_UP_COLOURS: [u8; 5] = [40, 202, 148, 70, 0];

impl Graphics {
    /// `None` above 15.
    pub const fn new(number: u8) -> Option<Self> {
        if number < 16 { Some(Self(number)) } else { None }
    }

    #[inline]
    pub(crate) const fn from_low_bits(byte: u8) -> Self {
        Self(byte & 15)
    }

    /// The number.
    #[inline]
    pub const fn number(self) -> u8 {
        self.0
    }

    #[inline]
    pub(crate) fn antic_mode(self) -> u8 {
        LAYOUTS[usize::from(self.0)].0
    }

    #[inline]
    pub(crate) fn is_text(self) -> bool {
        self.antic_mode() < 8
    }

    /// GRAPHICS 9, 10 and 11 are GRAPHICS 8 with the GTIA taking four bits at a time.
    #[inline]
    pub(crate) fn is_gtia(self) -> bool {
        matches!(self.0, 9..=11)
    }

    /// Bits a pixel; a text cell has eight.
    #[inline]
    pub(crate) fn bits(self) -> usize {
        if self.is_gtia() { 4 } else { antic::line_shape(self.antic_mode()).bits }
    }

    #[inline]
    pub(crate) fn row_bytes(self) -> usize {
        antic::line_shape(self.antic_mode()).bytes
    }

    /// Pixels or cells, without a text window.
    #[inline]
    pub(crate) fn size(self) -> (usize, usize) {
        const SIZES: [(u16, u8); 16] = [
            (40, 24),
            (20, 24),
            (20, 12),
            (40, 24),
            (80, 48),
            (80, 48),
            (160, 96),
            (160, 96),
            (320, 192),
            (80, 192),
            (80, 192),
            (80, 192),
            (40, 24),
            (40, 12),
            (160, 192),
            (160, 192),
        ];
        let (width, height) = SIZES[usize::from(self.0)];
        (width.into(), height.into())
    }

    pub(crate) fn screen_bytes(self) -> usize {
        self.row_bytes() * self.size().1
    }
}

impl Atari {
    /// Where RAM ends for the screen. A RAMTOP that leaves no room, or lies in the cartridge, counts as the usual one.
    fn ram_top(&self) -> u16 {
        Some(u16::from(self.byte(RAMTOP)) << 8).filter(|top| (0x2000..=RAM_END).contains(top)).unwrap_or(RAM_END)
    }

    /// Where GRAPHICS puts the display list, which is the lowest part of a screen.
    pub(crate) fn list_address(&self, graphics: Graphics, text_window: bool) -> u16 {
        let (_, _, to_list_with_window, to_list) = LAYOUTS[usize::from(graphics.0)];
        self.ram_top() - if text_window { to_list_with_window } else { to_list }
    }

    /// Does to memory what GRAPHICS does: lays out the screen and its display list below RAMTOP and resets the colours.
    /// GRAPHICS 0 and 9 to 11 never have a text window.
    pub(crate) fn open_screen(&mut self, graphics: Graphics, text_window: bool, clear: bool) {
        let text_window = text_window && graphics.0 != 0 && !graphics.is_gtia();
        let (top, list) = (self.ram_top(), self.list_address(graphics, text_window));
        let to_screen = LAYOUTS[usize::from(graphics.0)].1;
        self.set_byte(RAMTOP, (top >> 8) as u8);
        if clear {
            self.memory[usize::from(list)..usize::from(top)].fill(0);
        }
        self.set_word(SAVMSC, top - to_screen);
        self.set_word(TXTMSC, top - TEXT_WINDOW_BYTES);
        self.set_word(SDLSTL, list);
        self.set_word(MEMTOP, list - 1);
        self.set_byte(DINDEX, graphics.0);
        self.set_byte(BOTSCR, if text_window { 4 } else { 24 });
        self.set_byte(SDMCTL, NORMAL_PLAYFIELD);
        self.set_byte(CHACT, SHOW_INVERSE);
        self.set_byte(CHBAS, (CHARACTER_SET >> 8) as u8);
        self.set_byte(GPRIOR, self.byte(GPRIOR) & 0x3F | if graphics.is_gtia() { (graphics.0 - 8) << 6 } else { 0 });
        self.memory[usize::from(COLOR0)..][..5].copy_from_slice(&START_UP_COLOURS);
        if graphics.0 == 11 {
            self.set_byte(COLOR4, 6);
        }
        let instructions = self.display_list(graphics, text_window);
        self.memory[usize::from(list)..][..instructions.len()].copy_from_slice(&instructions);
    }

    fn display_list(&self, graphics: Graphics, text_window: bool) -> Vec<u8> {
        let mut list = vec![BLANK_LINES; 3];
        let mut add_lines = |mode: u8, start: u16, count: usize| {
            for line in 0..count {
                let address = start + (line * antic::line_shape(mode).bytes) as u16;
                // ANTIC cannot count across a 4K boundary, so the address is given again there.
                if line == 0 || address.is_multiple_of(4096) {
                    list.push(mode | LOAD_SCAN);
                    list.extend(address.to_le_bytes());
                } else {
                    list.push(mode);
                }
            }
        };
        let rows = graphics.size().1;
        add_lines(graphics.antic_mode(), self.screen_start(), if text_window { rows * 5 / 6 } else { rows });
        if text_window {
            add_lines(2, self.word(TXTMSC), 4);
        }
        list.push(JUMP_AND_WAIT);
        list.extend(self.word(SDLSTL).to_le_bytes());
        list
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graphics_24_has_the_display_list_of_01_memory_map() {
        let atari = Atari::new(Graphics(8));
        let expected =
            [&[112, 112, 112, 79, 80, 129][..], &[15; 93], &[79, 0, 144], &[15; 97], &[65, 54, 128]].concat();
        assert_eq!((atari.screen_start(), atari.word(SDLSTL)), (33_104, 32_822));
        assert_eq!(atari.memory[32_822..][..202], expected);
    }
}
