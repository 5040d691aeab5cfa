//! `info`: what a file is.

use std::io::Cursor;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Map, Value, json};

use super::options::Hardware;
use super::source::{Kind, Source};
use super::{Status, fractint, listing};
use crate::format::disk::Image;
use crate::format::{Format, Hints, Still, film, sprite_names};
use crate::host::terminal::{say, say_json};

/// Say what a file is
#[derive(Args)]
#[command(after_help = "Examples:\n  retrofrac info GASKET.PIC\n  retrofrac info ANTIC.ATR --entry CHAOS.BAS --json")]
pub struct Arguments {
    /// A picture, film, disk image, listing or Fractint file
    file: PathBuf,

    /// A sprite, or a file on a disk
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    entry: Option<String>,

    /// Answer in JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    hardware: Hardware,
}

/// Facts about a file, in the order to show them. It has `format`, and `entries` for a file of entries: objects with
/// a `name`, and an `error` if they cannot be used.
pub type Report = Map<String, Value>;

/// A report of the fields of a JSON object, without those that are null or empty.
pub fn report(fields: Value) -> Report {
    let Value::Object(fields) = fields else { return Report::new() };
    let keep = |(name, value): &(String, Value)| name == "entries" || !(value.is_null() || *value == json!([]));
    fields.into_iter().filter(keep).collect()
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let (source, hints) = (Source::open(&self.file, self.entry.as_deref())?, self.hardware.hints()?);
        let report = match source.known_kind(hints.mode)? {
            Kind::Picture(Format::Sprite) if source.entry.is_none() => sprites(&source, &hints)?,
            Kind::Picture(format) if format.is_film() => film(&source, format).with_context(|| source.label.clone())?,
            Kind::Picture(_) => picture(&source.quiet_still(&hints)?),
            Kind::Disk(image) => disk(&image),
            Kind::Fractint => fractint::describe(&source)?,
            Kind::Listing => listing::describe(&source)?,
        };
        if self.json { say_json(&report.into()) } else { say(as_text(&source.label, &report)) }
            .map(|()| Status::Success)
    }
}

fn picture(still: &Still) -> Report {
    report(json!({
        "format": still.format().to_string(),
        "title": still.format().entry().title,
        "width": still.picture().width(),
        "height": still.picture().height(),
        "colours": still.picture().palette().len(),
        "machine": still.mode().map(|mode| mode.to_string()),
        "guess": still.guess().map(|why| format!("the file does not say its mode, so that is a guess: {why}")),
        "facts": still.facts(),
        "warnings": still.warnings(),
    }))
}

fn sprites(source: &Source, hints: &Hints) -> Result<Report> {
    let names = sprite_names(&source.bytes).with_context(|| source.label.clone())?;
    let read = |name: &String| Still::read(&source.bytes, &Hints { entry: Some(name.clone()), ..source.hints(hints) });
    let entries = names.iter().map(|name| match read(name) {
        Ok(still) => {
            let (width, height) = still.picture().size();
            json!({ "name": name, "width": width, "height": height, "facts": still.facts() })
        }
        Err(error) => json!({ "name": name, "error": format!("{error:#}") }),
    });
    let first = names.first().and_then(|name| read(name).ok());
    let mut whole =
        first.map_or_else(|| report(json!({ "format": Format::Sprite.to_string() })), |still| picture(&still));
    whole.insert("entries".to_owned(), entries.collect());
    Ok(whole)
}

fn film(source: &Source, format: Format) -> Result<Report> {
    let (mut count, mut seconds, mut size) = (0, 0.0, (0, 0));
    for frame in film::frames(format, Cursor::new(&source.bytes))? {
        let frame = frame?;
        (count, seconds, size) = (count + 1, seconds + frame.delay.as_secs_f64(), frame.picture.size());
    }
    anyhow::ensure!(count > 0, "it has no frames");
    Ok(report(json!({
        "format": format.to_string(),
        "title": format.entry().title,
        "width": size.0,
        "height": size.1,
        "frames": count,
        "fps": (count > 1 && seconds > 0.0).then(|| (f64::from(count) / seconds * 100.0).round() / 100.0),
        "fractint": (format == Format::Gif).then(|| fractint::gif_settings(&source.bytes)),
    })))
}

pub fn disk(image: &Image) -> Report {
    let entries = image.files.iter().map(|file| {
        Value::from(report(json!({ "name": file.name, "bytes": file.size, "error": file.content.as_ref().err() })))
    });
    report(json!({
        "format": image.kind.format(),
        "title": image.kind.to_string(),
        "free_bytes": image.free_bytes,
        "entries": entries.collect::<Value>(),
    }))
}

/// A value on one line. An entry's name comes first and needs no label.
fn inline(value: &Value) -> String {
    let field = |(name, value): (&String, &Value)| match name.as_str() {
        "name" => format!("{:<13}", inline(value)),
        "facts" => inline(value),
        _ => format!("{name} {}", inline(value)),
    };
    match value {
        Value::String(text) => text.replace('\n', " "),
        Value::Array(items) => items.iter().map(inline).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => fields.iter().map(field).collect::<Vec<_>>().join("  ").trim_end().to_owned(),
        other => other.to_string(),
    }
}

fn as_text(label: &str, report: &Report) -> String {
    let mut lines = vec![label.to_owned()];
    for (name, value) in report {
        let rows: Vec<String> = match value {
            Value::Array(items) if !items.iter().any(Value::is_number) => items.iter().map(inline).collect(),
            Value::Object(fields) => fields.iter().map(|(name, value)| format!("{name} {}", inline(value))).collect(),
            other => vec![inline(other)],
        };
        let labels = std::iter::once(name.replace('_', " ")).chain(std::iter::repeat(String::new()));
        lines.extend(labels.zip(rows).map(|(label, row)| format!("  {label:<11}{row}")));
    }
    lines.join("\n")
}
