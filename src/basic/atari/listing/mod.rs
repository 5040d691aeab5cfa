//! A program as Atari BASIC keeps it: a table of names and numbered lines of tokens.
//!
//! Text and LIST files are tokenised as the original did it on entry; SAVE files are that form already.

mod lister;
mod saved;
#[cfg(test)]
mod tests;
mod token;
mod tokeniser;
mod typed;

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};

pub use saved::{VALUE_BYTES, is_saved};
pub use token::{Keyword, Symbol, Syntax, Token};
pub use typed::is_list_file;

use crate::firmware::atari::atascii;

/// The number of a line that was typed without one. Programs have the numbers below it.
pub const DIRECT_LINE: u16 = 32768;
/// A variable's token has seven bits for its number.
pub const MAX_VARIABLES: usize = 128;

/// The three sorts of variable, by the type byte of the table of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    Number = 0,
    Array = 0x40,
    Text = 0x80,
}

impl Kind {
    /// What names of this kind end in.
    fn suffix(self) -> &'static str {
        match self {
            Self::Number => "",
            Self::Array => "(",
            Self::Text => "$",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// With its suffix.
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub keyword: Keyword,
    /// With the colon or end of line that closes it. An IF that goes on to a statement ends at its THEN.
    pub body: Vec<Token>,
}

/// Where a typed line stops being Atari BASIC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// Counted from the first character after the line's number and spaces.
    pub column: usize,
    pub cause: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub statements: Vec<Statement>,
    /// Why the line is a [`Keyword::Error`], if it was typed here.
    pub mistake: Option<Mistake>,
    /// Its place in the text file that it came from, from 0.
    pub row: Option<usize>,
}

impl Line {
    /// A line opens with its number and length, and a statement with its end and keyword.
    pub const HEADER_BYTES: usize = 3;
    pub const STATEMENT_HEADER_BYTES: usize = 2;
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    pub variables: Vec<Variable>,
    pub lines: BTreeMap<u16, Line>,
}

impl Listing {
    /// Reads a program in any of its three forms.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if is_saved(bytes) {
            return Self::from_saved(bytes);
        }
        let mut listing = Self::default();
        for (row, text) in listing.enter(bytes)? {
            // What a typist does before and after typing a program in.
            let harmless = [Keyword::Rem, Keyword::New, Keyword::Run, Keyword::List, Keyword::Save];
            let line = tokeniser::tokenise(&text, &mut Vec::new());
            if !line.statements.iter().all(|statement| harmless.contains(&statement.keyword)) {
                let start = atascii::to_text(&text[..text.len().min(40)]);
                bail!("row {} has no line number: {start}\nIf it continues the row before, join the two.", row + 1);
            }
        }
        ensure!(!listing.lines.is_empty(), "there is no numbered line in it");
        Ok(listing)
    }

    /// ENTER: merges the numbered lines of a text, and makes the others the direct line, as far as they are valid.
    pub fn merge(&mut self, bytes: &[u8]) -> Result<()> {
        self.lines.retain(|&number, _| number < DIRECT_LINE);
        for (number, (_, text)) in (DIRECT_LINE..=u16::MAX).zip(self.enter(bytes)?) {
            self.lines.insert(number, tokeniser::tokenise(&text, &mut self.variables));
        }
        self.lines.values_mut().for_each(|line| line.row = None);
        Ok(())
    }

    /// Takes in the numbered lines of a text as if they were typed, and gives back the others with their rows.
    fn enter(&mut self, bytes: &[u8]) -> Result<Vec<(usize, Vec<u8>)>> {
        let mut unnumbered = Vec::new();
        for (row, text) in typed::rows(bytes).into_iter().enumerate() {
            match typed::split_number(&text) {
                (None, []) => {}
                (None, rest) => unnumbered.push((row, rest.to_vec())),
                (Some(number), rest) => {
                    let number = u16::try_from(number).ok().filter(|&number| number < DIRECT_LINE);
                    let Some(number) = number else {
                        bail!("row {}: a line number must be below {DIRECT_LINE}", row + 1)
                    };
                    if rest.is_empty() {
                        self.lines.remove(&number);
                    } else {
                        self.lines
                            .insert(number, Line { row: Some(row), ..tokeniser::tokenise(rest, &mut self.variables) });
                    }
                }
            }
        }
        Ok(unnumbered)
    }

    /// A text that may be of another dialect, and how many of its rows have no line number.
    pub fn sample(bytes: &[u8]) -> Result<(Self, usize)> {
        let mut listing = Self::default();
        let unnumbered = listing.enter(bytes)?.len();
        Ok((listing, unnumbered))
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.lines.values().flat_map(|line| &line.statements)
    }
}
