//! Telling a file's format: by content, then by name, then by length.

use super::{Format, atari, bsave, film, koala, lcd, png, raw, sprite};
use crate::machine::Mode;

/// `mode` is `-m`, which makes a file that is nothing else a raw dump if it has that machine's length.
pub fn detect(name: &str, bytes: &[u8], mode: Option<Mode>) -> Option<Format> {
    by_signature(bytes).or_else(|| by_name(name, bytes, mode)).or_else(|| by_length(bytes, mode))
}

/// Whether the bytes themselves say that they are a picture or a film.
pub fn has_signature(bytes: &[u8]) -> bool {
    by_signature(bytes).is_some()
}

fn by_signature(bytes: &[u8]) -> Option<Format> {
    if bytes.starts_with(png::SIGNATURE) {
        Some(if png::is_animated(bytes) { Format::Apng } else { Format::Png })
    } else if bytes.starts_with(b"GIF87a") || bytes.starts_with(b"GIF89a") {
        Some(Format::Gif)
    } else if bytes.starts_with(koala::SIGNATURE) {
        Some(Format::Koala)
    } else if sprite::is_sprite_file(bytes) {
        Some(Format::Sprite)
    } else if bsave::is_bsave(bytes) {
        Some(Format::Bsave)
    } else {
        film::flic_kind(bytes)
    }
}

/// Formats with no signature have only their name. The others are named so that the error says what is wrong.
fn by_name(name: &str, bytes: &[u8], mode: Option<Mode>) -> Option<Format> {
    match Format::named(name)? {
        Format::Epson => None,
        // Many programs used these names for many things. A short .PIC is more likely cut off than another machine's.
        format @ (Format::Raw | Format::Bsave | Format::Sprite) => by_length(bytes, mode).or(Some(format)),
        Format::MicroPainter
            if bytes.len() >= 2 * atari::SCREEN_BYTES || mode.is_some_and(|mode| !is_micro_painters(mode)) =>
        {
            by_length(bytes, mode).or(Some(Format::MicroPainter))
        }
        format => Some(format),
    }
}

fn is_micro_painters(mode: Mode) -> bool {
    Format::own(mode) == Format::MicroPainter
}

fn by_length(bytes: &[u8], mode: Option<Mode>) -> Option<Format> {
    if reads_as_text(bytes) {
        return None;
    }
    match (bytes.len(), mode) {
        (length, Some(mode)) if mode != Mode::Model100 && raw::fits(mode, length) => Some(Format::Raw),
        (7680 | 7683..=7685, _) => Some(Format::MicroPainter),
        (7682, _) => Some(Format::Gr8),
        (3844, _) => Some(Format::Gr7),
        (lcd::BYTES, _) => Some(Format::Lcd),
        (length, _) => raw::usual_mode(length).map(|_| Format::Raw),
    }
}

/// Whether a file is lines of text, which may have a screen's length by chance.
pub fn reads_as_text(bytes: &[u8]) -> bool {
    let count = |test: fn(&u8) -> bool| bytes.iter().filter(|byte| test(byte)).count();
    let line_ends = count(|byte| matches!(byte, b'\n' | b'\r' | 0x9B));
    let ordinary = count(|byte| matches!(byte, b' '..=b'~' | b'\t'));
    // In UTF-16 every other byte is zero.
    let marked = bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]);
    let characters =
        if marked && count(|&byte| byte == 0) * 5 > bytes.len() * 2 { bytes.len() / 2 } else { bytes.len() };
    line_ends * 400 > characters && (line_ends + ordinary) * 100 >= characters * 95
}
