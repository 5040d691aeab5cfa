//! The layout that .frm, .par and .ifs files share: `name (annotation) [options] { body }`, with anything between.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::fault::{Fault, Source};

const MAX_ENTRIES: usize = 250_000;

/// What an entry holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Par,
    Frm,
    Ifs,
}

impl Kind {
    /// By a file's extension, in either case.
    pub fn of_name(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        [Self::Par, Self::Frm, Self::Ifs].into_iter().find(|kind| kind.extension().eq_ignore_ascii_case(extension))
    }

    /// The extension of its files, and its prefix inside a file of another kind.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Par => "par",
            Self::Frm => "frm",
            Self::Ifs => "ifs",
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Par => "parameter set",
            Self::Frm => "formula",
            Self::Ifs => "IFS",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Without a `frm:` or `ifs:` prefix.
    pub name: String,
    pub kind: Kind,
    /// What stands in parentheses after the name, in lower case and without blanks.
    pub annotation: String,
    /// From the name to the closing brace.
    pub whole: Range<usize>,
    /// Between the braces; `None` if the closing one is missing.
    body: Option<Range<usize>>,
}

/// A file and the entries in it.
#[derive(Debug)]
pub struct EntryFile {
    pub source: Source,
    pub kind: Kind,
    pub entries: Vec<Entry>,
    /// The place of the entry that each name means, by the name in lower case.
    index: HashMap<(Kind, String), usize>,
}

impl EntryFile {
    pub fn new(source: Source, kind: Kind) -> Self {
        let (entries, mut index) = (scan(&source.text, kind), HashMap::new());
        for (place, entry) in entries.iter().enumerate() {
            let chosen = index.entry((entry.kind, entry.name.to_lowercase())).or_insert(place);
            if entries[*chosen].body.is_none() {
                *chosen = place;
            }
        }
        Self { source, kind, entries, index }
    }

    pub fn decode(name: &str, bytes: &[u8], kind: Kind) -> Result<Self> {
        let source = Source::decode(name, bytes)?;
        ensure!(
            source.text.matches('{').count() <= MAX_ENTRIES,
            "{name}: a file may have at most {MAX_ENTRIES} entries"
        );
        Ok(Self::new(source, kind))
    }

    /// The first of that name in either case (case `probe_lexical`); one that is never closed only if there is no other.
    pub fn find(&self, kind: Kind, name: &str) -> Option<&Entry> {
        self.index.get(&(kind, name.to_lowercase())).map(|&place| &self.entries[place])
    }

    /// Reads an entry's body, and places any fault in the file.
    pub fn parse<T>(&self, entry: &Entry, parse: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T> {
        let parsed = match &entry.body {
            Some(body) => parse(&self.source.text[body.clone()]).map_err(|fault| fault.shifted(body.start)),
            None => Err(Fault::new("the closing } is missing", entry.whole.clone())),
        };
        parsed.map_err(|Fault { message, span }| {
            self.source.error(Fault::new(format!("in {}: {message}", entry.name), span))
        })
    }
}

/// The lines of a text without their comments, each with its offset.
pub fn uncommented(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split('\n').scan(0, |offset, line| {
        let start = std::mem::replace(offset, *offset + line.len() + 1);
        Some((start, line.split(';').next().unwrap_or_default()))
    })
}

/// Braces do not nest: a second `{` gives up the open entry, so that one missing `}` does not spoil the rest.
fn scan(text: &str, kind: Kind) -> Vec<Entry> {
    let mut entries = Vec::new();
    // The heading of the open entry, up to its brace.
    let mut open: Option<Range<usize>> = None;
    let mut list = |heading: Range<usize>, end: Option<usize>| entries.extend(entry(text, heading, end, kind));
    for (line_start, line) in uncommented(text) {
        let mut heading_start = line_start;
        for (at, brace) in line.match_indices(['{', '}']).map(|(at, brace)| (line_start + at, brace)) {
            match (brace, open.take()) {
                ("}", heading) => {
                    heading.into_iter().for_each(|heading| list(heading, Some(at)));
                    heading_start = at + 1;
                }
                (_, Some(heading)) if heading.start >= line_start => {
                    list(heading, None);
                    break;
                }
                (_, abandoned) => {
                    abandoned.into_iter().for_each(|heading| list(heading, None));
                    open = Some(heading_start..at);
                }
            }
        }
    }
    open.into_iter().for_each(|heading| list(heading, None));
    entries
}

/// `None` for a divider, a comment, or an L-system carried by a .par.
fn entry(text: &str, heading: Range<usize>, end: Option<usize>, kind: Kind) -> Option<Entry> {
    let words = text[heading.clone()].trim_start();
    let (name, rest) =
        words.split_at(words.find(|c: char| c.is_whitespace() || "([".contains(c)).unwrap_or(words.len()));
    let (kind, name) = match name.split_once(':') {
        Some((prefix, name)) if prefix.eq_ignore_ascii_case("frm") => (Kind::Frm, name),
        Some((prefix, name)) if prefix.eq_ignore_ascii_case("ifs") => (Kind::Ifs, name),
        Some((prefix, _)) if prefix.eq_ignore_ascii_case("lsys") => return None,
        _ => (kind, name),
    };
    let annotation = rest.split_once('(').and_then(|(_, inside)| inside.split(')').next()).unwrap_or_default();
    (!name.is_empty() && !name.eq_ignore_ascii_case("comment")).then(|| Entry {
        name: name.to_owned(),
        kind,
        annotation: annotation.split_whitespace().collect::<String>().to_ascii_lowercase(),
        whole: heading.end - words.len()..end.unwrap_or(heading.end) + 1,
        body: end.map(|end| heading.end + 1..end),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bodies(text: &str) -> Vec<(String, Option<&str>)> {
        scan(text, Kind::Frm).into_iter().map(|entry| (entry.name, entry.body.map(|body| &text[body]))).collect()
    }

    #[test]
    fn skips_loose_text_comments_and_dividers() {
        let text = "loose }\ncomment { x }\n{--- divider ---}\n; a { b }\n 3-d!(XAxis)[float=y]{ 1 ; }\n} two {2}";
        assert_eq!(bodies(text), [("3-d!".into(), Some(" 1 ; }\n")), ("two".into(), Some("2"))]);
        assert_eq!(scan(text, Kind::Frm)[0].annotation, "xaxis");
    }

    #[test]
    fn a_missing_brace_spoils_only_its_own_entry() {
        let found = bodies("a { 1\nb {2}\nc { d { 3 }\ne {4}\nf {");
        let expected = [("a", None), ("b", Some("2")), ("c", None), ("e", Some("4")), ("f", None)];
        assert_eq!(found, expected.map(|(name, body)| (name.to_owned(), body)));
    }

    #[test]
    fn the_first_whole_entry_of_a_name_wins() {
        let file = EntryFile::new(Source::new("a.par", "frm:M { 0\nm {1}\nFRM:m {2}\nfrm:M {3}".into()), Kind::Par);
        assert_eq!(file.parse(file.find(Kind::Frm, "M").unwrap(), |body| Ok(body.to_owned())).unwrap(), "2");
    }
}
