//! ATASCII, the Atari's character code, and its likeness in Unicode. Bit 7 is inverse video.

pub const ESCAPE: u8 = 27;
pub const UP: u8 = 28;
pub const DOWN: u8 = 29;
pub const LEFT: u8 = 30;
pub const RIGHT: u8 = 31;
pub const CLEAR: u8 = 125;
pub const BACKSPACE: u8 = 126;
pub const TAB: u8 = 127;
pub const INVERSE: u8 = 128;
pub const END_OF_LINE: u8 = 155;
pub const DELETE_LINE: u8 = 156;
pub const INSERT_LINE: u8 = 157;
pub const CLEAR_TAB: u8 = 158;
pub const SET_TAB: u8 = 159;
pub const DELETE_CHARACTER: u8 = 254;
pub const INSERT_CHARACTER: u8 = 255;

/// Codes 0 to 31.
const GRAPHICS: [char; 32] = [
    '♥', '├', '▕', '┘', '┤', '┐', '╱', '╲', '◢', '▗', '◣', '▝', '▘', '▔', '▂', '▖', '♣', '┌', '─', '┼', '●', '▄', '▎',
    '┬', '┴', '▌', '└', '␛', '↑', '↓', '←', '→',
];
/// Codes with no printable twin are kept in Unicode's private area, where Atari fonts for today's computers have them.
const PRIVATE_AREA: u32 = 0xE000;

/// A printable character that [`from_char`] turns back into the code. Inverse characters are Latin-1's where it can.
pub fn to_char(code: u8) -> char {
    match code {
        0..32 => GRAPHICS[usize::from(code)],
        127..=0xA0 | 0xAD => char::from_u32(PRIVATE_AREA + u32::from(code)).expect("the private area is valid"),
        _ => char::from(code),
    }
}

pub fn from_char(character: char) -> Option<u8> {
    let graphic = GRAPHICS.iter().position(|&graphic| graphic == character).map(|code| code as u8);
    graphic.or_else(|| match character {
        '♦' => Some(96),
        '♠' => Some(123),
        '│' => Some(124),
        '↰' => Some(CLEAR),
        '◀' => Some(BACKSPACE),
        '▶' => Some(TAB),
        _ => u8::try_from(u32::from(character).checked_sub(PRIVATE_AREA).unwrap_or(character.into())).ok(),
    })
}

pub fn to_text(codes: &[u8]) -> String {
    codes.iter().map(|&code| to_char(code)).collect()
}

/// The character that a byte of screen memory shows.
pub fn from_screen_code(code: u8) -> u8 {
    match code & !INVERSE {
        0..64 => code + 32,
        64..96 => code - 64,
        _ => code,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_comes_back_and_none_is_a_control_character() {
        for code in 0..=255 {
            assert_eq!(from_char(to_char(code)), Some(code));
            assert_eq!(from_screen_code(crate::machine::atari::screen_code(code)), code);
            assert!(!to_char(code).is_control());
        }
    }
}
