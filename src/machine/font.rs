//! A set of glyphs, and reading one from a user's ROM dump.

use std::sync::Arc;

use super::atari::screen_code;
use crate::Error;

/// 256 glyphs in cells of one size, by character code. A row is a byte with its leftmost pixel in bit 7.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Font {
    width: usize,
    height: usize,
    rows: Arc<[u8]>,
}

/// Where ROMs keep their glyphs.
const CGA_ROM_THICK_FONT: usize = 0x1800;
const PC_BIOS_FONT: usize = 0x1A6E;
const ATARI_800_FONT: usize = 0x800;
const ATARI_XL_FONT: usize = 0x2000;
const MODEL_100_FONT: usize = 0x7711;
/// The VDU code that begins each ten-byte definition in an Acorn font file.
const DEFINE_CHARACTER: u8 = 23;

impl Font {
    /// A font whose row `y` of each code is `row(code, y)`.
    pub(super) fn from_fn(width: usize, height: usize, row: impl Fn(u8, usize) -> u8) -> Self {
        let rows = (0..=255).flat_map(|code| (0..height).map(move |y| (code, y))).map(|(code, y)| row(code, y));
        Self { width, height, rows: rows.collect() }
    }

    /// Reads a font dump or a whole ROM, recognised by its length. `docs/machines.md` lists the kinds.
    pub fn from_rom(rom: &[u8]) -> Result<Self, Error> {
        let blank = |offset: usize| rom[offset..offset + 8] == [0; 8];
        Ok(match rom.len() {
            480 => Self::from_lcd_columns(rom),
            768 | 1792 => Self::from_table(rom, b' ', 8),
            // The Atari's set begins with the space, and has `@` where the PC's has the space.
            1024 if blank(0) && !blank(32 * 8) => Self::from_atari_set(rom),
            1024 | 2048 => Self::from_table(rom, 0, 8),
            3584 => Self::from_table(rom, 0, 14),
            4096 => Self::from_table(rom, 0, 16),
            8192 if blank(0) && blank(CGA_ROM_THICK_FONT) => Self::from_table(&rom[CGA_ROM_THICK_FONT..], 0, 8),
            8192 if blank(PC_BIOS_FONT) => Self::from_table(&rom[PC_BIOS_FONT..][..1024], 0, 8),
            10_240 if blank(ATARI_800_FONT) => Self::from_atari_set(&rom[ATARI_800_FONT..]),
            16_384 if blank(ATARI_XL_FONT) => Self::from_atari_set(&rom[ATARI_XL_FONT..]),
            32_768 if rom[MODEL_100_FONT..][..5] == [0; 5] => Self::from_lcd_columns(&rom[MODEL_100_FONT..][..480]),
            10.. if rom.chunks(10).all(|entry| entry.len() == 10 && entry[0] == DEFINE_CHARACTER) => {
                let (definitions, usual) = (rom.as_chunks::<10>().0, Self::acorn());
                Self::from_fn(8, 8, |code, y| {
                    definitions
                        .iter()
                        .rfind(|entry| entry[1] == code)
                        .map_or(usual.glyph(code)[y], |entry| entry[2 + y])
                })
            }
            length => {
                return Err(Error::new(format!(
                    "these {length} bytes are no font or ROM that is known here; a font dump has 768, 1024, 1792 or \
                     2048 bytes for 8x8, 3584 for 8x14, 4096 for 8x16, or 480 for the Model 100"
                )));
            }
        })
    }

    /// Glyphs one after another from code `first`; the codes that it lacks are blank.
    fn from_table(table: &[u8], first: u8, height: usize) -> Self {
        Self::from_fn(8, height, |code, y| {
            code.checked_sub(first).and_then(|number| table.get(usize::from(number) * height + y)).map_or(0, |&row| row)
        })
    }

    fn from_atari_set(set: &[u8]) -> Self {
        Self::from_fn(8, 8, |code, y| set[8 * usize::from(screen_code(code & 0x7F)) + y])
    }

    /// Five columns a glyph from the space on, each with its top pixel in bit 0.
    fn from_lcd_columns(columns: &[u8]) -> Self {
        Self::from_fn(6, 8, |code, y| {
            let glyph = code.checked_sub(b' ').and_then(|number| columns.chunks(5).nth(number.into()));
            glyph.unwrap_or_default().iter().zip(0..).fold(0, |row, (column, x)| row | (column >> y & 1) << (7 - x))
        })
    }

    /// The width and height of a cell.
    pub fn cell(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    /// The rows of a glyph, from the top.
    pub(crate) fn glyph(&self, code: u8) -> &[u8] {
        &self.rows[usize::from(code) * self.height..][..self.height]
    }

    /// The places of a glyph's ink.
    pub(crate) fn dots(&self, code: u8) -> impl Iterator<Item = (usize, usize)> {
        let places = (0..self.height).flat_map(|y| (0..self.width).map(move |x| (x, y)));
        places.filter(move |&(x, y)| self.is_set(code, x, y))
    }

    #[inline]
    pub(crate) fn is_set(&self, code: u8, x: usize, y: usize) -> bool {
        self.glyph(code)[y] << x & 0x80 != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHAPE: [u8; 8] = [0x80, 0x40, 0x20, 0x10, 0x08, 0, 0, 0];

    #[test]
    fn each_kind_of_dump_gives_its_letter_a() {
        // The diagonal reads the same by rows as by the LCD's columns.
        let columns = [1, 2, 4, 8, 16];
        for (length, offset, glyph) in [
            (768, 33 * 8, &SHAPE[..]),
            (1024, 65 * 8, &SHAPE),
            (2048, 65 * 8, &SHAPE),
            (8192, CGA_ROM_THICK_FONT + 65 * 8, &SHAPE),
            (16_384, ATARI_XL_FONT + 33 * 8, &SHAPE),
            (480, 33 * 5, &columns),
            (32_768, MODEL_100_FONT + 33 * 5, &columns),
        ] {
            let mut rom = vec![0; length];
            rom[offset..][..glyph.len()].copy_from_slice(glyph);
            assert_eq!(Font::from_rom(&rom).unwrap().glyph(b'A'), SHAPE, "{length} bytes");
        }
        assert_eq!(Font::from_rom(&[&[DEFINE_CHARACTER, b'A'], &SHAPE[..]].concat()).unwrap().glyph(b'A'), SHAPE);
    }

    #[test]
    fn an_atari_set_is_told_from_a_pc_one() {
        let mut set = vec![0; 1024];
        set[32 * 8..][..8].copy_from_slice(&SHAPE);
        assert_eq!(Font::from_rom(&set).unwrap().glyph(b'@'), SHAPE);
    }

    #[test]
    fn other_files_are_refused() {
        assert!(Font::from_rom(b"").is_err() && Font::from_rom(&[1; 16_384]).is_err());
    }
}
