//! The built-in fonts. The PC's are IBM's shapes, from two crates, with the few glyphs mended in which those differ
//! from the BIOS. The other machines' ROM fonts belong to their makers, so they get look-alikes.

use std::sync::LazyLock;

use ibm437::{IBM437_8X8_BOLD_DATA, IBM437_9X14_REGULAR_DATA, char_offset_impl};

use super::Font;
use crate::text::from_cp437;

/// What the PC shows for the codes below 32.
const CONTROL_GLYPHS: &str = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";

/// The glyphs that the BIOS draws otherwise than the crates do: rows from the top, in one number.
const BIOS_8X8: &[(u8, u128)] = &[(b'S', 0x78CC_E070_1CCC_7800)];
const BIOS_8X14: &[(u8, u128)] = &[
    (b'"', 0x0066_6666_2400_0000_0000_0000_0000),
    (b'+', 0x0000_0000_1818_7E18_1800_0000_0000),
    (b'M', 0x0000_C6EE_FEFE_D6C6_C6C6_C600_0000),
    (b'T', 0x0000_7E7E_5A18_1818_1818_3C00_0000),
    (b'V', 0x0000_C6C6_C6C6_C6C6_6C38_1000_0000),
    (b'W', 0x0000_C6C6_C6C6_D6D6_FE7C_6C00_0000),
    (b'X', 0x0000_C6C6_6C38_3838_6CC6_C600_0000),
    (b'Y', 0x0000_6666_6666_3C18_1818_3C00_0000),
    (b'Z', 0x0000_FEC6_8C18_3060_C2C6_FE00_0000),
    (b'b', 0x0000_E060_6078_6C66_6666_7C00_0000),
    (b'f', 0x0000_386C_6460_F060_6060_F000_0000),
    (b'm', 0x0000_0000_00EC_FED6_D6D6_C600_0000),
    (b'v', 0x0000_0000_0066_6666_663C_1800_0000),
    (b'w', 0x0000_0000_00C6_C6D6_D6FE_6C00_0000),
    (b'y', 0x0000_0000_00C6_C6C6_C67E_060C_F800),
];
const BIOS_8X16: &[(u8, u128)] = &[
    (b'`', 0x3030_1800_0000_0000_0000_0000_0000_0000),
    (b'f', 0x0000_386C_6460_F060_6060_60F0_0000_0000),
    (b'v', 0x0000_0000_0066_6666_6666_3C18_0000_0000),
    (b'|', 0x0000_1818_1818_0018_1818_1818_0000_0000),
    (b'~', 0x0000_76DC_0000_0000_0000_0000_0000_0000),
];

/// The ATASCII graphics, codes 0 to 31, by the PC glyph that resembles each; `.` marks those of `ATASCII_SHAPES`.
const ATASCII_GRAPHICS: &str = "♥├.┘┤┐/\\........♣┌─┼•▄.┬┴▌└§↑↓←→";
const ATASCII_SHAPES: &[(u8, u128)] = &[
    (2, 0x0303_0303_0303_0303),
    (8, 0x0103_070F_1F3F_7FFF),
    (9, 0x0000_0000_0F0F_0F0F),
    (10, 0x80C0_E0F0_F8FC_FEFF),
    (11, 0x0F0F_0F0F_0000_0000),
    (12, 0xF0F0_F0F0_0000_0000),
    (13, 0xFFFF_0000_0000_0000),
    (14, 0x0000_0000_0000_FFFF),
    (15, 0x0000_0000_F0F0_F0F0),
    (22, 0xC0C0_C0C0_C0C0_C0C0),
];

impl Font {
    /// The PC's font for a cell 8, 14 or 16 pixels high.
    pub(crate) fn ibm(height: usize) -> Self {
        static SMALL: LazyLock<Font> = LazyLock::new(|| mended(8, BIOS_8X8, |code, y| card_row(pc_glyph(code), y)));
        static MEDIUM: LazyLock<Font> = LazyLock::new(|| mended(14, BIOS_8X14, monochrome_row));
        static LARGE: LazyLock<Font> =
            LazyLock::new(|| mended(16, BIOS_8X16, |code, y| codepage437::raw::CP437_F16[16 * usize::from(code) + y]));
        match height {
            14 => MEDIUM.clone(),
            16 => LARGE.clone(),
            _ => SMALL.clone(),
        }
    }

    pub(super) fn atari() -> Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            mended(8, ATASCII_SHAPES, |code, y| {
                let glyph = match code & 0x7F {
                    code @ 0..32 => ATASCII_GRAPHICS.chars().nth(code.into()).unwrap_or(' '),
                    96 => '♦',
                    123 => '♠',
                    124 => '│',
                    125 => '∟',
                    126 => '◄',
                    127 => '►',
                    code => char::from(code),
                };
                card_row(glyph, y)
            })
        });
        FONT.clone()
    }

    /// Latin-1, as far as the PC has its letters.
    pub(super) fn acorn() -> Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            Font::from_fn(8, 8, |code, y| if char::from(code).is_control() { 0 } else { card_row(char::from(code), y) })
        });
        FONT.clone()
    }

    /// Five by seven in a cell of six by eight, from a sheet of 16 glyphs a band.
    pub(crate) fn lcd() -> Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            let sheet: Vec<&[u8]> = include_str!("../../roms/glyphs/lcd.txt").lines().map(str::as_bytes).collect();
            Font::from_fn(6, 8, |code, y| {
                let Some(number) = usize::from(code).checked_sub(32).filter(|&number| number < 96) else { return 0 };
                let dots = &sheet[number / 16 * 9 + y][number % 16 * 6..][..5];
                dots.iter().zip(0..).fold(0, |row, (&dot, x)| row | u8::from(dot == b'#') << (7 - x))
            })
        });
        FONT.clone()
    }
}

fn mended(height: usize, repairs: &[(u8, u128)], row: impl Fn(u8, usize) -> u8) -> Font {
    Font::from_fn(8, height, |code, y| match repairs.iter().find(|repair| repair.0 == code) {
        Some((_, rows)) => (rows >> (8 * (height - 1 - y))) as u8,
        None => row(code, y),
    })
}

fn pc_glyph(code: u8) -> char {
    match code {
        0..32 => CONTROL_GLYPHS.chars().nth(code.into()).unwrap_or(' '),
        127 => '⌂',
        _ => from_cp437(code),
    }
}

/// A row of the CGA's character ROM, which the crate keeps as a sheet 16 glyphs wide.
fn card_row(glyph: char, y: usize) -> u8 {
    let number = char_offset_impl(glyph);
    IBM437_8X8_BOLD_DATA[(number / 16 * 8 + y) * 16 + number % 16]
}

/// Eight of the nine columns of the monochrome card's glyph: those that the EGA kept.
fn monochrome_row(code: u8, y: usize) -> u8 {
    let number = char_offset_impl(pc_glyph(code));
    let keeps_left = !(32..127).contains(&code) || b"!'(*,.:;<=>I[]_j{|}".contains(&code);
    let first_bit = (number / 16 * 14 + y) * 144 + number % 16 * 9 + usize::from(!keeps_left);
    (first_bit..first_bit + 8).fold(0, |row, bit| row << 1 | IBM437_9X14_REGULAR_DATA[bit / 8] >> (7 - bit % 8) & 1)
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    use super::*;

    #[test]
    fn ascii_has_the_hashes_of_ibms_bios_fonts() {
        for (height, hash) in [
            (8, "776626813d9288cda916e9cdd9b84c036ff25886c855e1a8bbde50d03409a5cf"),
            (14, "c7be4b182240c3c4bf10a388284130f4e31b43dd93907113000981887aac4381"),
            (16, "075dccb6d73be33063094221bc41b14d20b3d4666ba7f07d9c6750329d331000"),
        ] {
            let font = Font::ibm(height);
            let rows: Vec<u8> = (32..127).flat_map(|code| font.glyph(code).to_vec()).collect();
            assert_eq!(format!("{:x}", Sha256::digest(rows)), hash, "8x{height}");
        }
    }

    #[test]
    fn every_ascii_glyph_is_its_own() {
        for font in [Font::atari(), Font::acorn(), Font::lcd()] {
            let shapes: std::collections::HashSet<&[u8]> = (32..127).map(|code| font.glyph(code)).collect();
            assert_eq!(shapes.len(), 95);
        }
    }
}
