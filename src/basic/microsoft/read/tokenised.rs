//! GW-BASIC's tokenised and protected program files.
//!
//! A line is a link word, its number, its body and a zero; a link of zero ends the program. The body is listed as LIST
//! would, and floating-point constants are also kept from their bytes, since a listing shows too few digits.

use anyhow::{Context, Result, bail};

use super::{Line, keywords};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::number::Precision;

const CUT_SHORT: &str = "the tokenised program is cut short";

/// Undoes `SAVE "X",P`, by the method that Paul Kocher published.
pub fn unscramble(bytes: &[u8]) -> Vec<u8> {
    const FIRST_KEY: [u8; 13] = [0xA9, 0x84, 0x8D, 0xCD, 0x75, 0x83, 0x43, 0x63, 0x24, 0x83, 0x19, 0xF7, 0x9A];
    const SECOND_KEY: [u8; 11] = [0x1E, 0x1D, 0xC4, 0x77, 0x26, 0x97, 0xE0, 0x74, 0x59, 0x88, 0x7C];
    let plain = |(index, byte): (usize, &u8)| {
        let (p, q) = (index % FIRST_KEY.len(), index % SECOND_KEY.len());
        (byte.wrapping_sub(11 - q as u8) ^ FIRST_KEY[p] ^ SECOND_KEY[q]).wrapping_add(13 - p as u8)
    };
    bytes.iter().enumerate().map(plain).collect()
}

/// The lines in what follows the file's first byte.
pub fn lines(bytes: &[u8]) -> Result<Vec<Line>> {
    let mut reader = Reader { rest: bytes };
    let mut lines = Vec::new();
    while reader.word().with_context(|| format!("after {} lines", lines.len()))? != 0 {
        let number = reader.word()?;
        lines.push(reader.line(number).with_context(|| format!("line {number}"))?);
    }
    Ok(lines)
}

struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).context(CUT_SHORT)
    }

    fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    fn word(&mut self) -> Result<u16> {
        Ok(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    /// Passes over these bytes if they come next.
    fn skip(&mut self, bytes: &[u8]) -> bool {
        self.rest.strip_prefix(bytes).map(|rest| self.rest = rest).is_some()
    }

    /// Copies characters that are not decoded, up to the end of the line or one that `ends` them.
    fn copy(&mut self, text: &mut Vec<u8>, mut ends: impl FnMut(u8) -> bool) -> Result<()> {
        let length = self.rest.iter().position(|&byte| byte == 0 || ends(byte)).context(CUT_SHORT)?;
        text.extend(self.take(length)?);
        Ok(())
    }

    fn line(&mut self, number: u16) -> Result<Line> {
        let mut line = Line { bytes: format!("{number} ").into_bytes(), constants: Vec::new() };
        let mut after_keyword = false;
        loop {
            // ELSE and the apostrophe are stored behind bytes that LIST hides.
            let code = if self.skip(b":\xA1") {
                0xA1
            } else if self.skip(b":\x8F\xD9") {
                0xD9
            } else {
                self.byte()?
            };
            let (piece, is_keyword) = match code {
                0 => return Ok(line),
                b'\n' | b'\r' => (" ".to_owned(), false),
                b'\t' | b' '..=0x7F => (char::from(code).to_string(), false),
                0x80.. => (self.keyword(code)?.to_owned(), true),
                _ => (self.number(code, &mut line, after_keyword)?, false),
            };
            // Other BASICs stored keywords without the spaces that this one needs around them.
            let wordy = |byte: Option<&u8>| byte.is_some_and(|byte| byte.is_ascii_alphanumeric() || *byte == b'.');
            if (is_keyword || after_keyword) && wordy(line.bytes.last()) && wordy(piece.as_bytes().first()) {
                line.bytes.push(b' ');
            }
            line.bytes.extend(piece.bytes());
            after_keyword = is_keyword && !matches!(&*piece, "FN" | "USR");
            match &*piece {
                "\"" => {
                    self.copy(&mut line.bytes, |byte| byte == b'"')?;
                    line.bytes.extend(self.skip(b"\"").then_some(b'"'));
                }
                "REM" | "'" | "DATA" => {
                    line.bytes.extend((piece != "'" && wordy(self.rest.first())).then_some(b' '));
                    let mut quoted = false;
                    self.copy(&mut line.bytes, |byte| {
                        quoted ^= byte == b'"';
                        byte == b':' && !quoted && piece == "DATA"
                    })?;
                }
                "WHILE" => _ = self.skip(b"\xE9"),
                _ => {}
            }
        }
    }

    fn keyword(&mut self, first: u8) -> Result<&'static str> {
        let code = if first >= 0xFD { u16::from_be_bytes([first, self.byte()?]) } else { first.into() };
        keywords::of_token(code).with_context(|| {
            format!("{code:02X} is not one of GW-BASIC's tokens: another BASIC saved this, and must save it as text")
        })
    }

    /// A constant as it is listed.
    fn number(&mut self, code: u8, line: &mut Line, after_keyword: bool) -> Result<String> {
        let (precision, suffix) = match code {
            0x0B => return Ok(format!("&O{:o}", self.word()?)),
            0x0C => return Ok(format!("&H{:X}", self.word()?)),
            0x0E => return Ok(self.word()?.to_string()),
            0x0F => return Ok(self.byte()?.to_string()),
            0x11..=0x1B => return Ok((code - 0x11).to_string()),
            0x1C => return Ok((self.word()? as i16).to_string()),
            0x1D => (Precision::Single, "!"),
            0x1F => (Precision::Double, "#"),
            _ => bail!("{code:02X} is not one of GW-BASIC's codes for a number: the file is damaged"),
        };
        let format = Variant::Gw.format(precision);
        let value = format.read(self.take(format.size)?);
        if after_keyword && line.bytes.last().is_some_and(u8::is_ascii_alphanumeric) {
            line.bytes.push(b' ');
        }
        line.constants.push((line.bytes.len(), precision, value));
        let text = format.text(value);
        let speaks_for_itself = text.contains(['E', 'D']) || precision == Precision::Single && text.contains('.');
        Ok(text.trim_start().to_owned() + if speaks_for_itself { "" } else { suffix })
    }
}
