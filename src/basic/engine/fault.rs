//! Errors of a listing, and how they are shown.

use std::borrow::Cow;
use std::ops::Deref;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Word;
use crate::text::blank_control;

/// A stretch of one line of the listing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// Index into [`Source::lines`].
    pub line: usize,
    /// In characters, from 0.
    pub start: usize,
    pub end: usize,
}

/// What the engine can find wrong by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mishap {
    ReturnWithoutGosub,
    NextWithoutFor,
    Overflow,
}

/// An error, boxed so that a `Result` of a number travels in processor registers.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    /// The dialect's error number. Without one the program cannot trap it.
    pub number: Option<u8>,
    /// The cause, in plain words.
    pub cause: Cow<'static, str>,
    /// Where, if that is known more closely than the statement.
    pub span: Option<Span>,
    /// The result with which the dialect carries on, as GW-BASIC does after an overflow.
    pub substitute: Option<Word>,
}

impl Fault {
    /// An error of the period.
    #[cold]
    pub fn new(number: u8, cause: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details { number: Some(number), cause: cause.into(), span: None, substitute: None }))
    }

    /// One of our limits, or something unsupported: it ends the run whatever the program traps.
    #[cold]
    pub fn fatal(cause: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details { number: None, cause: cause.into(), span: None, substitute: None }))
    }

    /// Gives it a place, unless it has one.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub fn with_substitute(mut self, value: Word) -> Self {
        self.0.substitute = Some(value);
        self
    }
}

impl Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

/// A listing as error messages show it.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub name: String,
    pub lines: Vec<String>,
}

impl Source {
    /// The period's `message`, then the line with a marker under `span` and the `cause` beside it.
    pub fn report(&self, message: &str, span: Span, cause: &str) -> anyhow::Error {
        /// Characters shown on each side of the start of the span.
        const REACH: usize = 250;
        let skipped = span.start.saturating_sub(REACH);
        let line = self.lines.get(span.line).map_or("", String::as_str);
        let shown: String = line.chars().skip(skipped).take(2 * REACH).map(blank_control).collect();
        let offset = |column: usize| shown.char_indices().nth(column - skipped).map_or(shown.len(), |(at, _)| at);
        let cause: String = cause.chars().map(blank_control).collect();
        let marker = AnnotationKind::Primary.span(offset(span.start)..offset(span.end.max(span.start))).label(&cause);
        let snippet = Snippet::source(&shown).path(&self.name).line_start(span.line + 1).annotation(marker);
        let group = Group::with_title(Level::ERROR.no_name().primary_title(message)).element(snippet);
        anyhow::anyhow!(Renderer::plain().render(&[group]))
    }
}
