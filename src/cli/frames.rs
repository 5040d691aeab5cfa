//! The pictures in one file, one at a time: a film's frames, a file's sprites, or the only one.

use std::fs::File;
use std::io::{BufReader, Cursor};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};

use super::source::{Kind, Source};
use crate::format::{self, Format, Hints, Still, film, sprite_names};
use crate::host::files;

/// A picture, and what its file says about showing it.
pub struct Shot {
    pub still: Still,
    /// A sprite's name.
    pub name: Option<String>,
    /// How long a film's frame stays.
    pub delay: Option<Duration>,
}

pub type Shots = Box<dyn Iterator<Item = Result<Shot>>>;

/// Streams a film from its file, so that its length costs no memory. `None` for anything else.
pub fn of_film_file(path: &Path, hints: &Hints) -> Result<Option<Shots>> {
    let start = if path.is_file() { files::read_start(path, files::START_BYTES)? } else { Vec::new() };
    let Some(format) = format::detect("", &start, None).filter(|format| format.is_film()) else { return Ok(None) };
    let file = BufReader::new(File::open(path).map_err(|error| files::failure(path, "read", &error))?);
    of_film(format, file, path.display().to_string(), hints).map(Some)
}

fn of_film(
    format: Format,
    bytes: impl std::io::BufRead + std::io::Seek + 'static,
    label: String,
    hints: &Hints,
) -> Result<Shots> {
    let mode = hints.mode;
    Ok(Box::new(film::frames(format, bytes).with_context(|| label.clone())?.map(move |frame| {
        let frame = frame.with_context(|| label.clone())?;
        Ok(Shot { still: Still::of_picture(format, frame.picture, mode), name: None, delay: Some(frame.delay) })
    })))
}

/// Every picture of a file; with `--entry`, only that sprite.
pub fn of(source: Source, hints: &Hints) -> Result<Shots> {
    match source.known_kind(hints.mode)? {
        Kind::Picture(format) if format.is_film() && source.entry.is_none() => {
            of_film(format, Cursor::new(source.bytes), source.label, hints)
        }
        Kind::Picture(Format::Sprite) if source.entry.is_none() => {
            let (names, hints) =
                (sprite_names(&source.bytes).with_context(|| source.label.clone())?, source.hints(hints));
            let several = names.len() > 1;
            Ok(Box::new(names.into_iter().map(move |name| {
                let still = Still::read(&source.bytes, &Hints { entry: Some(name.clone()), ..hints.clone() });
                Ok(Shot {
                    still: still.with_context(|| source.label.clone())?,
                    name: several.then_some(name),
                    delay: None,
                })
            })))
        }
        _ => Ok(Box::new(std::iter::once(source.still(hints).map(|still| Shot { still, name: None, delay: None })))),
    }
}
