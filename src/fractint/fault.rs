//! Errors that point at a place in a text.

use std::ops::Range;

use crate::text::blank_control;

/// The largest Fractint file.
const MAX_BYTES: usize = 64 << 20;
/// Characters shown on each side of the place, since a formula may be one very long line.
const CONTEXT: usize = 48;

/// What is wrong, and at which bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub message: String,
    pub span: Range<usize>,
}

impl Fault {
    pub fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { message: message.into(), span }
    }

    /// The same fault in a text of which the one it was found in starts at `offset`.
    pub fn shifted(self, offset: usize) -> Self {
        Self { span: self.span.start + offset..self.span.end + offset, ..self }
    }
}

/// A text, and what to call it in messages.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(name: &str, text: String) -> Self {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { name: name.to_owned(), text, line_starts }
    }

    /// A file, however it was saved.
    pub fn decode(name: &str, bytes: &[u8]) -> anyhow::Result<Self> {
        anyhow::ensure!(bytes.len() <= MAX_BYTES, "{name}: a Fractint file may have at most {} MiB", MAX_BYTES >> 20);
        let text = crate::text::decode(bytes).map_err(|error| error.context(name.to_owned()))?;
        Ok(Self::new(name, text))
    }

    /// The line that holds a byte, from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The name, line, column and cause; then the line itself, with the place marked.
    pub fn error(&self, Fault { message, span }: Fault) -> anyhow::Error {
        let line = self.line_of(span.start);
        let before = &self.text[self.line_starts[line - 1]..span.start];
        let column = before.chars().count() + 1;
        let before: String = before.chars().skip(column.saturating_sub(CONTEXT)).map(blank_control).collect();
        let after =
            self.text[span.start..].char_indices().take_while(|&(_, character)| character != '\n').take(CONTEXT);
        let marks = "^".repeat(after.clone().filter(|&(at, _)| at < span.len()).count().max(1));
        let after: String = after.map(|(_, character)| blank_control(character)).collect();
        let indent = before.chars().count();
        anyhow::anyhow!("{}:{line}:{column}: {message}\n  {before}{after}\n  {:indent$}{marks}", self.name, "")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_the_place_by_characters() {
        let source = Source::new("a.frm", "one\n\té = sinn(z)\nthree".into());
        let error = source.error(Fault::new("unknown", 10..14));
        assert_eq!(error.to_string(), "a.frm:2:6: unknown\n   é = sinn(z)\n       ^^^^");
    }
}
