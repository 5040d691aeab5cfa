//! From lines to tokens.

use std::collections::BTreeMap;

use super::{Line, Text, keywords};
use crate::basic::engine::{Fault, LineNumber, Span, Word};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::{Numeral, Precision};

const SYMBOLS: [&str; 17] = ["(", ")", ",", ";", ":", "+", "-", "*", "/", "\\", "^", "<", "=", ">", "#", "@", "."];

/// The type character at the end of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suffix {
    Number(Precision),
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    LineNumber(LineNumber),
    /// A keyword or a symbol.
    Word(&'static str),
    /// In capitals.
    Name(String, Option<Suffix>),
    Number(Precision, Word),
    Text(Vec<u8>),
    /// What follows DATA, as it stands.
    Data(Vec<u8>),
    /// A QuickBASIC remark that begins with `$`, in capitals. It follows a colon, as a statement of its own.
    Metacommand(String),
    Bad(Fault),
    EndOfLine,
}

impl Kind {
    pub fn name(&self) -> Option<&str> {
        if let Self::Name(name, _) = self { Some(name) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    /// Whether it is a keyword that GW-BASIC would take for a variable.
    pub fn is_quickbasics_own(&self) -> bool {
        matches!(self.kind, Kind::Word(word) if keywords::ADDED.split(' ').any(|added| added == word))
    }
}

/// The tokens of all lines. An interpreter of numbered lines sorts them, and keeps the last of two with one number.
pub fn tokens(text: &Text, variant: Variant) -> Vec<Token> {
    let mut lines = BTreeMap::new();
    let (mut number, mut continued) = (0, false);
    for (index, line) in text.lines.iter().enumerate() {
        let tokens = Lexer { line, index, variant, continued, at: 0, tokens: Vec::new() }.run();
        continued = tokens.last().is_none_or(|token| token.kind != Kind::EndOfLine);
        let key = match tokens.first().map(|token| &token.kind) {
            Some(&Kind::LineNumber(own)) if variant.is_line_numbered() => {
                number = own;
                (number, 0)
            }
            _ => (number, index + 1),
        };
        lines.insert(key, tokens);
    }
    let mut tokens: Vec<Token> = lines.into_values().flatten().collect();
    let span = tokens.last().map(|token| token.span).unwrap_or_default();
    tokens.push(Token { kind: Kind::EndOfLine, span });
    tokens
}

struct Lexer<'a> {
    line: &'a Line,
    index: usize,
    variant: Variant,
    /// Whether the line before ended in an underscore.
    continued: bool,
    at: usize,
    tokens: Vec<Token>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.line.bytes[self.at..]
    }

    fn take_while(&mut self, mut wanted: impl FnMut(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| wanted(byte)).count();
        self.at += length;
        &rest[..length]
    }

    fn push(&mut self, kind: Kind, start: usize) {
        self.tokens.push(Token { kind, span: Span { line: self.index, start, end: self.at } });
    }

    fn run(mut self) -> Vec<Token> {
        loop {
            self.take_while(|byte| byte <= b' ');
            let start = self.at;
            let kind = match self.rest() {
                [] => {
                    self.push(Kind::EndOfLine, start);
                    return self.tokens;
                }
                // In QuickBASIC an underscore at the end joins the next line to this one.
                [b'_', rest @ ..] if self.variant == Variant::Quick && rest.trim_ascii().is_empty() => {
                    return self.tokens;
                }
                [b'0'..=b'9', ..] if self.tokens.is_empty() && !self.continued => self.line_number(),
                [b'.', next, ..] if next.is_ascii_alphabetic() && self.variant == Variant::Quick => self.symbol(),
                [b'0'..=b'9' | b'.' | b'&', ..] => self.number(),
                [b'"', ..] => self.text(),
                [b'\'', ..] => {
                    self.at += 1;
                    self.remark();
                    continue;
                }
                [letter, ..] if letter.is_ascii_alphabetic() => self.word(),
                _ => self.symbol(),
            };
            match kind {
                Kind::Word("REM") => self.remark(),
                Kind::Word("DATA") => {
                    let mut quoted = false;
                    let items = self.take_while(|byte| {
                        quoted ^= byte == b'"';
                        quoted || byte != b':'
                    });
                    self.push(Kind::Data(items.to_vec()), start);
                }
                kind => self.push(kind, start),
            }
        }
    }

    fn line_number(&mut self) -> Kind {
        match String::from_utf8_lossy(self.take_while(|byte| byte.is_ascii_digit())).parse() {
            Ok(number) => Kind::LineNumber(number),
            Err(_) => Kind::Bad(Error::Syntax.because("this line number is too large")),
        }
    }

    fn number(&mut self) -> Kind {
        let start = self.at;
        let (numeral, length) = Numeral::scan(self.rest());
        self.at += length;
        if let Ok(index) = self.line.constants.binary_search_by_key(&start, |constant| constant.0) {
            let (_, precision, value) = self.line.constants[index];
            return Kind::Number(precision, value);
        }
        let precision = numeral.precision(self.variant);
        match self.variant.number(&numeral, precision) {
            Ok(value) => Kind::Number(precision, value),
            Err(fault) => fault.substitute.map_or(Kind::Bad(fault), |largest| Kind::Number(precision, largest)),
        }
    }

    /// A string may run to the end of the line without its closing quote.
    fn text(&mut self) -> Kind {
        self.at += 1;
        let text = self.take_while(|byte| byte != b'"').to_vec();
        self.at += usize::from(!self.rest().is_empty());
        Kind::Text(text)
    }

    fn remark(&mut self) {
        let start = self.at;
        let remark = self.take_while(|_| true).trim_ascii();
        if self.variant == Variant::Quick && remark.starts_with(b"$") {
            self.push(Kind::Word(":"), start);
            self.push(Kind::Metacommand(String::from_utf8_lossy(remark).to_ascii_uppercase()), start);
        } else if self.tokens.last().is_some_and(|token| token.kind == Kind::Word("THEN"))
            && self.line.bytes[start - 1] != b'\''
        {
            // THEN REM is a whole IF, not the start of a block.
            self.push(Kind::Word(":"), start);
        }
    }

    fn symbol(&mut self) -> Kind {
        let byte = self.rest()[0];
        self.at += 1;
        match SYMBOLS.iter().find(|symbol| symbol.as_bytes() == [byte]) {
            Some(symbol) => Kind::Word(symbol),
            None if byte == b'?' => Kind::Word("PRINT"),
            None if byte == b'[' && self.variant == Variant::Gw => Kind::Word("("),
            None if byte == b']' && self.variant == Variant::Gw => Kind::Word(")"),
            None => Kind::Bad(Error::Syntax.because("this character has no meaning here")),
        }
    }

    fn keyword(&self, word: &[u8]) -> Option<&'static str> {
        keywords::find(self.variant, &String::from_utf8_lossy(word).to_ascii_uppercase())
    }

    fn word(&mut self) -> Kind {
        let (start, rest) = (self.at, self.rest());
        if self.variant == Variant::Model100 {
            return self.crunched_word();
        }
        let name = self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
        let has_dollar = self.rest().starts_with(b"$");
        if let Some(keyword) = self.keyword(&rest[..name.len() + usize::from(has_dollar)]) {
            self.at += usize::from(has_dollar);
            return Kind::Word(keyword);
        }
        let begins = |keyword: &[u8]| name.get(..3).is_some_and(|head| head.eq_ignore_ascii_case(keyword));
        if begins(b"REM") && self.is_remark(name) {
            self.at = start + 3;
            return Kind::Word("REM");
        }
        if begins(b"USR") && matches!(name[3..], [b'0'..=b'9']) && self.variant == Variant::Gw {
            return Kind::Word("USR");
        }
        if name.eq_ignore_ascii_case(b"GO") {
            self.take_while(|byte| byte == b' ');
            let second = self.take_while(|byte| byte.is_ascii_alphabetic());
            match self.keyword(&[name, second].concat()) {
                Some(keyword) => return Kind::Word(keyword),
                None => self.at = start + name.len(),
            }
        }
        self.name(name)
    }

    /// Whether a word that begins with REM, just taken, is not a variable: `REM$DYNAMIC`, `REM...`, `REMARKS:`.
    fn is_remark(&self, word: &[u8]) -> bool {
        let starts_statement =
            self.tokens.last().is_none_or(|token| matches!(token.kind, Kind::LineNumber(_) | Kind::Word(":")));
        let is_assigned =
            self.rest().iter().find(|byte| !b" $%!#".contains(byte)).is_some_and(|byte| b"=(".contains(byte));
        matches!(word[3..], [] | [b'.', ..]) || self.variant == Variant::Gw && starts_statement && !is_assigned
    }

    /// The Model 100 finds keywords anywhere, and tells names apart by two characters.
    fn crunched_word(&mut self) -> Kind {
        const LONGEST_KEYWORD: usize = 8;
        let keyword = |text: &[u8]| (2..=LONGEST_KEYWORD).rev().find_map(|length| self.keyword(text.get(..length)?));
        let rest = self.rest();
        if let Some(keyword) = keyword(rest) {
            self.at += keyword.len();
            return Kind::Word(keyword);
        }
        let ends = |&at: &usize| !rest[at].is_ascii_alphanumeric() || keyword(&rest[at..]).is_some();
        let length = (1..rest.len()).find(ends).unwrap_or(rest.len());
        self.at += length;
        self.name(&rest[..length.min(2)])
    }

    fn name(&mut self, name: &[u8]) -> Kind {
        let suffix = match self.rest().first() {
            Some(b'$') => Some(Suffix::Text),
            Some(b'&') if self.variant != Variant::Quick => None,
            byte => byte.and_then(|&byte| Precision::of_suffix(byte)).map(Suffix::Number),
        };
        self.at += usize::from(suffix.is_some());
        Kind::Name(String::from_utf8_lossy(name).to_ascii_uppercase(), suffix)
    }
}
