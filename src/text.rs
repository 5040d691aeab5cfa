//! Text files as people save them, and text from files on its way to a terminal.

use anyhow::{Result, bail};
use oem_cp::code_table::{DECODING_TABLE_CP437, ENCODING_TABLE_CP437};

const DOS_END_OF_FILE: u8 = 0x1A;

/// Decodes UTF-8 (with or without its mark), UTF-16, Windows-1252 punctuation or code page 437. The text ends at a
/// Ctrl-Z, every line end becomes `\n`, and the quotes, dashes and spaces of a web page become their ASCII forms.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let text = match utf16_order(bytes) {
        Some(word) => decode_utf16(bytes, word)?,
        None => decode_bytes(bytes.split(|&byte| byte == DOS_END_OF_FILE).next().unwrap_or_default()),
    };
    let text = text.split(char::from(DOS_END_OF_FILE)).next().unwrap_or_default();
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    Ok(text.trim_end_matches('\0').chars().filter_map(plain).collect())
}

/// The text with nothing changed but its mark taken off, if it is UTF-8 or UTF-16.
pub fn decode_unicode(bytes: &[u8]) -> Option<String> {
    let text = match utf16_order(bytes) {
        Some(word) => decode_utf16(bytes, word).ok()?,
        None => str::from_utf8(bytes).ok()?.to_owned(),
    };
    Some(text.replace('\u{FEFF}', ""))
}

/// How to read a word, if this is UTF-16: by its mark, or by the zero halves of its ASCII characters.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn decode_utf16(bytes: &[u8], word: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    if !matches!(rest, [] | [DOS_END_OF_FILE]) {
        bail!("the UTF-16 text ends in the middle of a character: the file is cut short");
    }
    let characters = char::decode_utf16(pairs.iter().map(|&pair| word(pair)));
    Ok(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn decode_bytes(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let windows = has_windows_punctuation(bytes);
    let character = |byte: u8| match byte {
        0x91 | 0x92 if windows => '\'',
        0x93 | 0x94 if windows => '"',
        0x96 | 0x97 if windows => '-',
        0xA0.. if windows => char::from(byte),
        _ => from_cp437(byte),
    };
    bytes.iter().map(|&byte| character(byte)).collect()
}

/// Whether Windows saved a web page's punctuation. In code page 437 those bytes are letters, so they count only
/// where no letter could be: as a pair of quotes on a line without plain ones, or as a space after a line number.
fn has_windows_punctuation(bytes: &[u8]) -> bool {
    bytes.split(|&byte| byte == b'\n' || byte == b'\r').any(|line| {
        let opened = line.iter().position(|&byte| byte == 0x93);
        let quoted = opened.is_some_and(|at| {
            let in_a_word = at > 0 && line[at - 1].is_ascii_lowercase();
            !in_a_word && line[at..].contains(&0x94) && !line.contains(&b'"')
        });
        quoted || line.iter().find(|byte| !byte.is_ascii_digit()) == Some(&0xA0)
    })
}

fn plain(character: char) -> Option<char> {
    Some(match character {
        '\u{FEFF}' | '\u{200B}' | '\u{AD}' => return None,
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{A0}' | '\u{2002}'..='\u{200A}' | '\u{202F}' => ' ',
        '\u{201C}'..='\u{201F}' => '"',
        '\u{2018}'..='\u{201B}' => '\'',
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        other => other,
    })
}

/// The character of a code page 437 byte. Bytes below 32 stay control codes.
pub fn from_cp437(byte: u8) -> char {
    byte.checked_sub(128).map_or(char::from(byte), |high| DECODING_TABLE_CP437[usize::from(high)])
}

/// The code page 437 byte of a character, if it has one.
pub fn to_cp437(character: char) -> Option<u8> {
    if character.is_ascii() { Some(character as u8) } else { ENCODING_TABLE_CP437.get(&character).copied() }
}

/// A space for a control code, so that a marker under a quoted line keeps its column.
pub fn blank_control(character: char) -> char {
    if character.is_control() { ' ' } else { character }
}

/// Text that cannot command a terminal: control codes other than tab and line feed are spelled out.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if reorders || character.is_control() && !matches!(character, '\n' | '\t') {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "10 PRINT \"é\"\n20 END\n";

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |word: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(word).collect::<Vec<u8>>();
        for saved in [
            format!("\u{FEFF}{CLEAN}").into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            "10\u{A0}PRINT \u{201C}é\u{201D}\n20 END\n".into(),
            b"10 PRINT \"\x82\"\r\n20 END\r\n\x1Aleftovers\xFF".to_vec(),
            b"10\xA0PRINT \x93\xE9\x94\r\n20 END\r\n".to_vec(),
            utf16(u16::to_le_bytes, &format!("\u{FEFF}{CLEAN}")),
            utf16(u16::to_be_bytes, &format!("\u{FEFF}{CLEAN}")),
            utf16(u16::to_le_bytes, CLEAN),
        ] {
            assert_eq!(decode(&saved).unwrap(), CLEAN, "{saved:?}");
        }
    }

    #[test]
    fn accented_letters_are_not_taken_for_quotes() {
        assert_eq!(decode(b"REM h\x93tel sch\x94n").unwrap(), "REM hôtel schön");
    }

    #[test]
    fn control_codes_are_spelled_out() {
        assert_eq!(printable("a\x1B[2Jb\u{9B}\n"), "a\\u{1b}[2Jb\\u{9b}\n");
    }
}
