//! A listing's text, however it was saved, as rows of ATASCII.
//!
//! A file that is not Unicode is taken byte for byte, because machine code is kept in strings.

use crate::firmware::atari::atascii::{self, END_OF_LINE};
use crate::text::decode_unicode;

const NO_BREAK_SPACE: u8 = 0xA0;
const WINDOWS_CURLY_QUOTES: [u8; 2] = [0x93, 0x94];

/// Whether this is what LIST writes: numbered lines that end in 155.
pub fn is_list_file(bytes: &[u8]) -> bool {
    let lines_after =
        |ends: &[u8]| bytes.windows(2).filter(|pair| ends.contains(&pair[0]) && pair[1].is_ascii_digit()).count();
    let numbered = bytes.iter().find(|&&byte| byte != END_OF_LINE && byte != b' ').is_some_and(u8::is_ascii_digit);
    let ended = bytes.iter().rfind(|byte| !b"\0\x1A\r\n".contains(byte)) == Some(&END_OF_LINE);
    numbered
        && decode_unicode(bytes).is_none()
        && lines_after(&[END_OF_LINE]) + usize::from(ended) > lines_after(b"\r\n")
}

pub fn rows(bytes: &[u8]) -> Vec<Vec<u8>> {
    if is_list_file(bytes) {
        let rows = bytes.split(|&byte| byte == END_OF_LINE);
        let padding = |row: &&[u8]| !row.is_empty() && row.iter().all(|byte| b"\0\x1A\r\n".contains(byte));
        return rows.filter(|row| !padding(row)).map(<[u8]>::to_vec).collect();
    }
    let rows: Vec<Vec<u8>> = match decode_unicode(bytes) {
        Some(text) => {
            // Among other inverse characters a no-break space is an inverse space, the 6502's LDY.
            let has_inverse =
                text.contains(|character| ('\u{80}'..='\u{FF}').contains(&character) && character != '\u{A0}');
            let code = |character| match character {
                '\u{A0}' if !has_inverse => b' ',
                other => atascii::from_char(other).unwrap_or_else(|| plain(other)),
            };
            let text = text.trim_end_matches(['\x1A', '\0']).replace('\u{200B}', "").replace("\r\n", "\n");
            text.split(['\n', '\r', '\u{2028}']).map(|row| row.chars().map(code).collect()).collect()
        }
        None => byte_rows(bytes),
    };
    // The screen editor dropped the spaces at the end of a typed line.
    rows.iter().map(|row| row.trim_ascii_end().to_vec()).collect()
}

/// The ASCII character that a word processor replaced.
fn plain(character: char) -> u8 {
    match character {
        '“' | '”' | '„' | '″' => b'"',
        '‘' | '’' => b'\'',
        '‐'..='―' | '−' => b'-',
        space if space.is_whitespace() => b' ',
        _ => b'?',
    }
}

/// In an eight-bit file with LF line ends, a CR within quotes is a character.
fn byte_rows(bytes: &[u8]) -> Vec<Vec<u8>> {
    let (has_line_feeds, curled) = (bytes.contains(&b'\n'), !bytes.contains(&b'"'));
    let length = bytes.iter().rposition(|byte| !b"\0\x1A".contains(byte)).map_or(0, |last| last + 1);
    let (mut rows, mut row, mut quoted) = (Vec::new(), Vec::new(), false);
    for (index, &byte) in bytes[..length].iter().enumerate() {
        let byte = match byte {
            _ if curled && WINDOWS_CURLY_QUOTES.contains(&byte) => b'"',
            NO_BREAK_SPACE if curled => b' ',
            other => other,
        };
        match byte {
            b'\r' if bytes.get(index + 1) == Some(&b'\n') => {}
            b'\n' | b'\r' if byte == b'\n' || !(quoted && has_line_feeds) => {
                rows.push(std::mem::take(&mut row));
                quoted = false;
            }
            _ => {
                quoted ^= byte == b'"';
                row.push(byte);
            }
        }
    }
    rows.push(row);
    rows
}

pub fn is_blank(code: u8) -> bool {
    matches!(code, b' ' | b'\t' | NO_BREAK_SPACE)
}

pub fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&code| is_blank(code)).count()..]
}

/// A row's line number, and its statements.
pub fn split_number(row: &[u8]) -> (Option<u32>, &[u8]) {
    let row = skip_blanks(row);
    let (digits, rest) = row.split_at(row.iter().take_while(|code| code.is_ascii_digit()).count());
    let number = digits
        .iter()
        .map(|digit| u32::from(digit - b'0'))
        .reduce(|sum, digit| sum.saturating_mul(10).saturating_add(digit));
    (number, skip_blanks(rest))
}
