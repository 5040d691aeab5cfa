//! Looking at tokens and taking them.

use super::{Compiler, Parsed};
use crate::basic::engine::{Fault, Span};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::read::{Kind, Suffix, Token};

impl<'a> Compiler<'a> {
    /// The last token, an end of line, stands for everything after it.
    fn token(&self, index: usize) -> &'a Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &'a Kind {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> &'a Kind {
        &self.token(self.at + ahead).kind
    }

    /// Where the next token is.
    pub(super) fn here(&self) -> Span {
        self.token(self.at).span
    }

    /// From a place to the last token taken, as far as that is on one line.
    pub(super) fn since(&self, start: Span) -> Span {
        let last = self.token(self.at.saturating_sub(1)).span;
        if last.line == start.line { Span { end: last.end.max(start.end), ..start } } else { start }
    }

    /// Whether a keyword, a symbol or an unreserved word such as BF comes next.
    pub fn is_next(&self, word: &str) -> bool {
        match self.peek() {
            Kind::Word(keyword) => *keyword == word,
            // In `AS#1` the number sign is no suffix.
            Kind::Name(name, suffix) => name == word && (suffix.is_none() || word == "AS"),
            _ => false,
        }
    }

    pub fn accept(&mut self, word: &str) -> bool {
        let found = self.is_next(word);
        self.at += usize::from(found);
        found
    }

    /// Takes one of several words, and gives what goes with it.
    pub fn choose<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(word, _)| self.accept(word)).map(|&(_, meaning)| meaning)
    }

    pub fn expect(&mut self, word: &str) -> Parsed {
        if self.accept(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// A syntax error at the next token.
    pub fn expected(&self, what: &str) -> Fault {
        match self.peek() {
            Kind::Bad(fault) => fault.clone(),
            _ => Error::Syntax.because(format!("expected {what}")),
        }
        .at(self.here())
    }

    pub fn at_end(&self) -> bool {
        matches!(self.peek(), Kind::EndOfLine | Kind::Word(":" | "ELSE"))
    }

    pub fn skip_statement(&mut self) {
        while !self.at_end() {
            self.at += 1;
        }
    }

    pub(super) fn name(&mut self) -> Parsed<(&'a str, Option<Suffix>)> {
        let Kind::Name(name, suffix) = self.peek() else { return Err(self.expected("a name")) };
        self.at += 1;
        Ok((name, *suffix))
    }

    /// A string in quotes, if one comes next.
    pub fn quoted(&mut self) -> Option<&'a [u8]> {
        let Kind::Text(text) = self.peek() else { return None };
        self.at += 1;
        Some(text)
    }

    /// One or more of something, with commas between.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect("(")?;
        let value = inside(self)?;
        self.expect(")")?;
        Ok(value)
    }

    /// The `()` that marks a whole array.
    pub(super) fn accept_empty_brackets(&mut self) -> bool {
        let found = self.is_next("(") && *self.peek_at(1) == Kind::Word(")");
        self.at += 2 * usize::from(found);
        found
    }
}
