//! `identify`: what drew a picture.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::Status;
use super::info::report;
use super::options::Hardware;
use super::source::Source;
use crate::compare::identify::{Finding, MAX_PIXELS, identify};
use crate::host::terminal::{say, say_json};

/// Say what drew a picture, and how to draw it again
#[derive(Args)]
#[command(after_help = "Examples:\n  retrofrac identify GASKET.PIC\n  retrofrac identify JULIA12.SCN --json")]
pub struct Arguments {
    /// A picture, or a disk image with --entry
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

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let source = Source::open(&self.file, self.entry.as_deref())?;
        let (still, label) = (source.still(&self.hardware.hints()?)?, &source.label);
        let picture = still.picture();
        ensure!(picture.pixels().len() <= MAX_PIXELS, "{label}: identify takes pictures of up to {MAX_PIXELS} pixels");
        match (identify(picture, still.mode()), self.json) {
            (Some(Finding { program, facts, command, .. }), true) => {
                let fields = [json!({ "program": program }), facts, json!({ "command": command })];
                say_json(&fields.into_iter().flat_map(report).collect()).map(|()| Status::Success)
            }
            (Some(Finding { summary, command, .. }), false) => {
                let quoted = |word: &String| if word.contains(' ') { format!("\"{word}\"") } else { word.clone() };
                let words: Vec<String> = command.iter().map(quoted).collect();
                say(format_args!("{label}: {}\n\nretrofrac {}", summary.join("\n  "), words.join(" ")))
                    .map(|()| Status::Success)
            }
            (None, true) => say_json(&json!({ "program": null })).map(|()| Status::No),
            (None, false) => {
                let tried = "a chaos game, a MAKEMOVI frame or an escape-time Julia set";
                say(format_args!("{label}: nothing fits; it is not clearly {tried}")).map(|()| Status::No)
            }
        }
    }
}
