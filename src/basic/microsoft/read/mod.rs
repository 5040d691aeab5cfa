//! From a file to tokens: text as people saved it, or GW-BASIC's tokenised and protected forms.

mod keywords;
mod lexer;
mod tokenised;

use anyhow::{Result, bail, ensure};

pub use lexer::{Kind, Suffix, Token, tokens};

use super::number::Precision;
use crate::basic::engine::Word;
use crate::text::{decode, from_cp437, to_cp437};

/// How a program was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Text,
    Tokenised,
    Protected,
    /// QuickBASIC's own binary form, which cannot be read here.
    FastLoad,
}

impl Form {
    pub fn of(bytes: &[u8]) -> Self {
        match bytes {
            // The marks of UTF-16 begin as the binary forms do, but go on with an ASCII character.
            [0xFF, 0xFE, 1..=127, 0, ..] | [0xFE, 0xFF, 0, 1..=127, ..] => Self::Text,
            [0xFF, ..] => Self::Tokenised,
            [0xFE, ..] => Self::Protected,
            [0xFC, ..] => Self::FastLoad,
            _ => Self::Text,
        }
    }
}

/// A program's lines.
#[derive(Clone, Debug, Default)]
pub struct Text {
    lines: Vec<Line>,
}

#[derive(Clone, Debug, Default)]
struct Line {
    /// In code page 437, with its number.
    bytes: Vec<u8>,
    /// By column, the numbers of a tokenised line that have more digits than the listing shows.
    constants: Vec<(usize, Precision, Word)>,
}

impl Text {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let lines = match Form::of(bytes) {
            Form::Text => text_lines(bytes)?,
            Form::Tokenised => tokenised::lines(&bytes[1..])?,
            Form::Protected => tokenised::lines(&tokenised::unscramble(&bytes[1..]))?,
            Form::FastLoad => bail!(
                "this is QuickBASIC's fast-load form, which only QuickBASIC can read: load it there, choose File, \
                 Save As, and pick the format \"Text - Readable by Other Programs\""
            ),
        };
        Ok(Self { lines })
    }

    /// The lines as LIST shows them.
    pub fn lines(&self) -> Vec<String> {
        self.lines.iter().map(|line| line.bytes.iter().copied().map(from_cp437).collect()).collect()
    }
}

fn text_lines(bytes: &[u8]) -> Result<Vec<Line>> {
    // Among CR LF line ends, GW-BASIC writes LF CR where one line goes on in the next row of the screen.
    let mut bytes = bytes.to_vec();
    if bytes.windows(2).find(|pair| pair.contains(&b'\n')).is_some_and(|pair| pair[0] != 0) && bytes.contains(&b'\r') {
        let continues = |at: usize| bytes[at - 1] != b'\r' && bytes[at..].starts_with(b"\n\r");
        let breaks: Vec<usize> = (1..bytes.len()).filter(|&at| continues(at)).collect();
        if breaks.len() < bytes.iter().filter(|&&byte| byte == b'\r').count() {
            breaks.into_iter().for_each(|at| bytes[at..at + 2].fill(b' '));
        }
    }
    let text = decode(&bytes)?;
    let strays = text.chars().filter(|&character| character == '\0').count();
    ensure!(strays <= text.len() / 256, "this is not a BASIC listing: it holds binary data");
    let line = |text: &str| Line {
        bytes: text.chars().map(|character| to_cp437(character).unwrap_or(b'?')).collect(),
        constants: Vec::new(),
    };
    Ok(text.lines().map(line).collect())
}
