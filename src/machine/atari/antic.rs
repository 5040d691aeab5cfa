//! ANTIC and GTIA: from the display list in memory to a picture.
//!
//! A list of one graphics mode gives a picture of that mode's own pixels and values. Any other list (text, a text
//! window, one that a program poked) gives 320 dots across and a row for each scan line.
//! Left out: players and missiles, display list interrupts, scrolling, and the narrow and wide playfields.

use super::address::{CHACT, CHBAS, COLOR0, COLOR4, GPRIOR, PCOLR0, SDLSTL};
use super::{Atari, Graphics};
use crate::machine::{Packing, Site};
use crate::picture::Picture;

/// Eight blank scan lines.
pub const BLANK_LINES: u8 = 0x70;
/// Added to a mode: the address of its bytes follows.
pub const LOAD_SCAN: u8 = 0x40;
pub const JUMP_AND_WAIT: u8 = 0x41;
/// In SDMCTL: follow the display list, with 320 dots to a line.
pub const NORMAL_PLAYFIELD: u8 = 0x22;
/// The bits of CHACT: what bit 7 of a character does, and whether all characters are upside down.
const BLANK_INVERSE: u8 = 1;
pub const SHOW_INVERSE: u8 = 2;
const REFLECT: u8 = 4;

const DOTS: usize = 320;
/// ANTIC stops here, whatever the list says.
const SCAN_LINES: usize = 240;

/// What one instruction of the list shows.
#[derive(Clone, Copy)]
pub struct LineShape {
    pub bytes: usize,
    /// Bits a pixel; 8 for a character.
    pub bits: usize,
    scan_lines: usize,
}

#[inline]
pub fn line_shape(mode: u8) -> LineShape {
    let (bytes, bits, scan_lines) = match mode {
        2 | 4 => (40, 8, 8),
        3 => (40, 8, 10),
        5 => (40, 8, 16),
        6 => (20, 8, 8),
        7 => (20, 8, 16),
        8 => (10, 2, 8),
        9 => (10, 1, 4),
        10 => (20, 2, 4),
        11 => (20, 1, 2),
        12 => (20, 1, 1),
        13 => (40, 2, 2),
        14 => (40, 2, 1),
        _ => (40, 1, 1),
    };
    LineShape { bytes, bits, scan_lines }
}

/// One scan line.
#[derive(Clone, Copy)]
struct ScanLine {
    /// The ANTIC mode; 0 for a blank line.
    mode: u8,
    address: u16,
    /// Which of its instruction's scan lines this is.
    row: usize,
}

impl ScanLine {
    /// The address of one of its bytes. The counter wraps within 4K.
    fn address_of(self, byte: usize) -> u16 {
        self.address & 0xF000 | self.address.wrapping_add(byte as u16) & 0x0FFF
    }
}

/// Follows the display list. Blank lines above and below the picture are dropped.
fn scan_lines(atari: &Atari) -> Vec<ScanLine> {
    let mut lines = Vec::new();
    let (mut next, mut scan) = (atari.word(SDLSTL), 0);
    while lines.len() < SCAN_LINES {
        let instruction = atari.byte(next);
        next = next.wrapping_add(1);
        let blank = ScanLine { mode: 0, address: 0, row: 0 };
        match instruction & 15 {
            0 => lines.extend(std::iter::repeat_n(blank, usize::from(instruction >> 4 & 7) + 1)),
            1 if instruction & LOAD_SCAN != 0 => break,
            1 => {
                next = atari.word(next);
                lines.push(blank);
            }
            mode => {
                if instruction & LOAD_SCAN != 0 {
                    scan = atari.word(next);
                    next = next.wrapping_add(2);
                }
                let (first, shape) = (ScanLine { mode, address: scan, row: 0 }, line_shape(mode));
                lines.extend((0..shape.scan_lines).map(|row| ScanLine { row, ..first }));
                scan = first.address_of(shape.bytes);
            }
        }
    }
    lines.truncate(SCAN_LINES.min(lines.iter().rposition(|line| line.mode != 0).map_or(0, |last| last + 1)));
    lines.into_iter().skip_while(|line| line.mode == 0).collect()
}

/// The GRAPHICS mode that the GTIA makes of high-resolution lines, if it is told to.
fn gtia_mode(atari: &Atari) -> Option<Graphics> {
    Some(atari.byte(GPRIOR) >> 6).filter(|&bits| bits != 0).map(|bits| Graphics::from_low_bits(8 + bits))
}

/// The one graphics mode that all the lines have, if they do.
fn only_mode(atari: &Atari, lines: &[ScanLine]) -> Option<Graphics> {
    let mode = lines.first()?.mode;
    if mode < 8 || lines.iter().any(|line| line.mode != mode) {
        return None;
    }
    let plain = (0..16).map(Graphics::from_low_bits).find(|graphics| graphics.antic_mode() == mode);
    gtia_mode(atari).filter(|_| mode == 15).or(plain)
}

/// The colour code that each pixel value of a mode shows.
pub fn colour_codes(atari: &Atari, graphics: Graphics) -> Vec<u8> {
    // The GTIA ignores the lowest bit of a register.
    let register = |address: u16| atari.byte(address) & 0xFE;
    let background = register(COLOR4);
    match graphics.number() {
        0 | 8 => vec![register(COLOR0 + 2), register(COLOR0 + 2) & 0xF0 | register(COLOR0 + 1) & 0x0F],
        9 => (0..16).map(|value| background | value).collect(),
        10 => (0..16).map(|value| register(PCOLR0 + if value < 12 { value.min(8) } else { value - 8 })).collect(),
        11 => (0..16).map(|value| if value == 0 { background & 0xF0 } else { value << 4 | background }).collect(),
        _ if graphics.bits() == 2 => vec![background, register(COLOR0), register(COLOR0 + 1), register(COLOR0 + 2)],
        _ => vec![background, register(COLOR0)],
    }
}

pub fn picture(atari: &Atari) -> Picture {
    let lines = scan_lines(atari);
    let Some(graphics) = only_mode(atari, &lines) else {
        return mixed_picture(atari, &lines);
    };
    let (width, tall) = (graphics.size().0, line_shape(graphics.antic_mode()).scan_lines);
    let palette = colour_codes(atari, graphics).iter().map(|&code| atari.tv().colour(code)).collect();
    let (bits, aspect) = (graphics.bits(), atari.tv().aspect(DOTS / width, tall));
    Picture::from_fn((width, lines.len().div_ceil(tall)), palette, aspect, |x, y| {
        let byte = atari.byte(lines[y * tall].address_of(x * bits / 8));
        Packing::high_first(bits).get(&[byte], x % (8 / bits))
    })
}

/// Indexes of a mixed picture. High-resolution paper and ink come first, so that GRAPHICS 8 has the same values with
/// its text window as without. A GTIA mode's sixteen colours come last.
const HIGH_RESOLUTION_INK: u8 = 1;
const BACKGROUND: u8 = 2;
const PLAYFIELD: [u8; 4] = [3, 4, 0, 5];
const FIRST_GTIA: u8 = 6;

fn mixed_picture(atari: &Atari, lines: &[ScanLine]) -> Picture {
    let mut codes = colour_codes(atari, Graphics::from_low_bits(8));
    codes.extend([COLOR4, COLOR0, COLOR0 + 1, COLOR0 + 3].map(|address| atari.byte(address) & 0xFE));
    let gtia = gtia_mode(atari);
    codes.extend(gtia.iter().flat_map(|&graphics| colour_codes(atari, graphics)));
    if gtia.is_none() && !lines.is_empty() && lines.iter().all(|line| matches!(line.mode, 2 | 3 | 15)) {
        codes.truncate(2);
    }
    let palette = codes.iter().map(|&code| atari.tv().colour(code)).collect();
    let height = if lines.is_empty() { 192 } else { lines.len() };
    Picture::from_fn((DOTS, height), palette, atari.tv().aspect(1, 1), |x, y| {
        lines.get(y).filter(|line| line.mode != 0).map_or(BACKGROUND, |&line| dot(atari, line, x, gtia.is_some()))
    })
}

fn dot(atari: &Atari, line: ScanLine, x: usize, gtia: bool) -> u8 {
    let shape = line_shape(line.mode);
    let dots_a_byte = DOTS / shape.bytes;
    let code = atari.byte(line.address_of(x / dots_a_byte));
    let glyph_row = |character: u8, row: usize| {
        let set = u16::from(atari.byte(CHBAS) & if shape.bytes == 40 { 0xFC } else { 0xFE }) << 8;
        let flip = if atari.byte(CHACT) & REFLECT != 0 { 7 } else { 0 };
        if row < 8 { atari.byte(set + 8 * u16::from(character) + (row ^ flip) as u16) } else { 0 }
    };
    let inverse = |effect: u8| if code >= 0x80 && atari.byte(CHACT) & effect != 0 { 0xFF } else { 0 };
    let row = if shape.scan_lines == 16 { line.row / 2 } else { line.row };
    let pattern = match line.mode {
        2 | 3 => glyph_row(code & 0x7F, row) & !inverse(BLANK_INVERSE) ^ inverse(SHOW_INVERSE),
        4 | 5 => glyph_row(code & 0x7F, row),
        6 | 7 => glyph_row(code & 0x3F, row),
        _ => code,
    };
    let value = |bits: usize| Packing::high_first(bits).get(&[pattern], x % dots_a_byte * (8 / bits) / dots_a_byte);
    let playfield = |value: u8| value.checked_sub(1).map_or(BACKGROUND, |number| PLAYFIELD[usize::from(number)]);
    match line.mode {
        2 | 3 | 15 if gtia => FIRST_GTIA + value(4),
        2 | 3 | 15 => value(1) * HIGH_RESOLUTION_INK,
        4 | 5 => playfield(value(2) + u8::from(value(2) == 3 && code >= 0x80)),
        6 | 7 => playfield(value(1) * (1 + (code >> 6))),
        _ => playfield(value(shape.bits)),
    }
}

pub fn site(atari: &Atari, x: usize, y: usize) -> Option<Site> {
    let lines = scan_lines(atari);
    let (dot, scan_line, bits) = match only_mode(atari, &lines) {
        Some(graphics) => {
            (x * DOTS / graphics.size().0, y * line_shape(graphics.antic_mode()).scan_lines, Some(graphics.bits()))
        }
        None => (x, y, None),
    };
    let line = *lines.get(scan_line).filter(|line| line.mode != 0)?;
    let shape = line_shape(line.mode);
    let (bits, bit) = (bits.unwrap_or(shape.bits), dot * 8 * shape.bytes / DOTS);
    Some(Packing::high_first(bits).site(line.address_of(bit / 8).into(), bit % 8 / bits))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::Video;
    use crate::machine::atari::address::TXTMSC;

    #[test]
    fn the_text_window_shows_under_the_graphics() {
        let mut atari = Atari::new(Graphics::from_low_bits(0));
        atari.open_screen(Graphics::from_low_bits(8), true, true);
        atari.set_pixel(5, 170, 1);
        atari.set_byte(atari.word(TXTMSC), 0x80);
        let picture = atari.picture();
        assert_eq!(picture.size(), (320, 192));
        assert_eq!((picture.at(7, 167), picture.at(8, 167), picture.at(5, 170)), (1, 0, 0));
    }

    #[test]
    fn a_list_that_jumps_to_itself_ends() {
        let mut atari = Atari::new(Graphics::from_low_bits(8));
        let list = atari.word(SDLSTL);
        atari.set_byte(list, 1);
        atari.set_word(list + 1, list);
        assert!(atari.picture().pixels().iter().all(|&index| index == BACKGROUND));
    }

    #[test]
    fn graphics_8_ink_has_the_hue_of_the_paper() {
        let graphics = Graphics::from_low_bits(8);
        assert_eq!(colour_codes(&Atari::new(graphics), graphics), [0x94, 0x9A]);
    }
}
