//! `compare`: two files, or two folders file by file.

mod verdict;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};
use verdict::{Criterion, Verdict};

use super::Status;
use super::collection::{self, Member};
use super::options::Hardware;
use super::source::Source;
use crate::compare::report::{self, Section};
use crate::format::{Format, Hints, Still};
use crate::host::files;
use crate::host::output::Export;
use crate::host::terminal::{say, say_json};

/// Compare two files, or two folders file by file
#[derive(Args)]
#[command(after_help = "Files of one format are the same when their bytes are; others when their pixels are.
Exit status: 0 the same, 1 different, 2 trouble.

Examples:
  retrofrac compare JULIA12.SCN OLD/JULIA12.SCN --diff diff.png
  retrofrac compare GASKET.PIC ANTIC.ATR --entry GASKET.PIC --shape
  retrofrac compare movie archive --report report.html")]
pub struct Arguments {
    /// A file or a folder
    a: PathBuf,

    /// Another; against a folder, a disk image counts as one
    b: PathBuf,

    /// Go by the pixels alone, even for files of one format
    #[arg(long)]
    pixels: bool,

    /// Go by how near the points of two random-point pictures are to each other
    #[arg(long, conflicts_with = "pixels")]
    shape: bool,

    /// Draw A, B and their difference side by side
    #[arg(long, value_name = "OUT.png")]
    diff: Option<PathBuf>,

    /// Write a self-contained web page
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,

    /// A sprite, or a file on a disk, in whichever of the two holds such things
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    entry: Option<String>,

    /// Answer in JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    hardware: Hardware,
}

/// What is kept of each pair of two folders.
struct Row {
    name: String,
    same: bool,
    findings: Vec<String>,
    json: Value,
    section: Option<Section>,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let hints = self.hardware.hints()?;
        let same = if self.a.is_dir() || self.b.is_dir() { self.folders(&hints)? } else { self.files(&hints)? };
        Ok(if same { Status::Success } else { Status::No })
    }

    fn criterion(&self) -> Criterion {
        match (self.shape, self.pixels) {
            (true, _) => Criterion::Shape,
            (_, true) => Criterion::Pixels,
            _ => Criterion::Usual,
        }
    }

    fn write_report(&self, summary: &str, sections: &[Section]) -> Result<()> {
        let page = || report::page(&self.a.to_string_lossy(), &self.b.to_string_lossy(), summary, sections);
        self.report.as_ref().map_or(Ok(()), |path| files::write(path, page().as_bytes()))
    }

    fn files(&self, hints: &Hints) -> Result<bool> {
        let open = |path: &Path| -> Result<Source> {
            let mut source = Source::open(path, self.entry.as_deref())?;
            source.known_kind(hints.mode)?;
            source.entry.take_if(|_| crate::format::detect(&source.name, &source.bytes, None) != Some(Format::Sprite));
            Ok(source)
        };
        let (a, b) = (open(&self.a)?, open(&self.b)?);
        let name = format!("{} and {}", a.label, b.label);
        let verdict = Verdict::of(a, b, hints, self.criterion())?;
        if let Some(path) = &self.diff {
            let pair = verdict.pair.as_ref().context("--diff: only pictures can be drawn")?;
            Export::default().write(Still::of_picture(Format::Png, pair.side_by_side(), None), path, None)?;
        }
        let findings = verdict.findings();
        if self.report.is_some() {
            let summary = if verdict.same { "The files are the same." } else { "The files differ." };
            self.write_report(summary, &[Section::new(&name, verdict.same, &findings, verdict.pair.as_ref())?])?;
        }
        if self.json { say_json(&verdict.json()) } else { say(format_args!("{name}: {}", findings.join("\n  "))) }?;
        Ok(verdict.same)
    }

    fn folders(&self, hints: &Hints) -> Result<bool> {
        ensure!(self.diff.is_none(), "--diff draws one pair of files; for folders, use --report");
        let members = |path: &Path| match collection::members(path)? {
            Some(members) => Ok(members),
            None if path.exists() => {
                bail!("{}: a folder can be compared only with a folder or a disk image", path.display())
            }
            None => bail!("{}: there is no such folder", path.display()),
        };
        let pairs = paired(members(&self.a)?, members(&self.b)?);
        let rows = pairs.par_iter().map(|pair| self.row(pair, hints)).collect::<Result<Vec<Row>>>()?;
        let alone = pairs.iter().filter(|(a, b)| a.is_none() || b.is_none()).count();
        let same = rows.iter().filter(|row| row.same).count();
        let different = rows.len() - same - alone;
        let summary =
            format!("{} files: {same} the same, {different} different, {alone} in only one folder", rows.len());
        let lines =
            rows.iter().filter(|row| !row.same).map(|row| format!("{}: {}\n", row.name, row.findings.join("; ")));
        let (text, all_same) = (lines.collect::<String>() + &summary, same == rows.len());
        let (listed, sections): (Vec<Value>, Vec<_>) = rows.into_iter().map(|row| (row.json, row.section)).unzip();
        self.write_report(&summary, &sections.into_iter().flatten().collect::<Vec<Section>>())?;
        let answer = json!({ "same": all_same, "same_files": same, "different_files": different, "unpaired_files": alone, "files": listed });
        if self.json { say_json(&answer) } else { say(text) }.map(|()| all_same)
    }

    fn row(&self, pair: &(Option<Member>, Option<Member>), hints: &Hints) -> Result<Row> {
        let name = pair.0.as_ref().or(pair.1.as_ref()).map(Member::name).unwrap_or_default();
        let (mut json, mut pictures) = (json!({ "name": name, "same": false }), None);
        let findings = match pair {
            (Some(a), Some(b)) => {
                let (a, b) = (a.open(None)?, b.open(None)?);
                let same_bytes = a.bytes == b.bytes;
                // A damaged picture can still be the same file.
                let (verdict, damage) = match Verdict::of(a, b, hints, self.criterion()) {
                    Ok(verdict) => (verdict, None),
                    Err(error) => (Verdict::of_bytes(same_bytes), Some(format!("{error:#}"))),
                };
                json = verdict.json();
                json["name"] = name.clone().into();
                let findings = verdict.findings().into_iter().chain(damage).collect();
                pictures = verdict.pair;
                findings
            }
            (a, _) => {
                json["only_in"] = if a.is_some() { "a" } else { "b" }.into();
                vec![format!("only in {}", if a.is_some() { &self.a } else { &self.b }.display())]
            }
        };
        let same = json["same"] == true;
        let section =
            self.report.is_some().then(|| Section::new(&name, same, &findings, pictures.as_ref())).transpose()?;
        Ok(Row { name, same, findings, json, section })
    }
}

/// Files pair by name; those left over by name in any letter case, and then without the extension.
fn paired(a: Vec<Member>, b: Vec<Member>) -> Vec<(Option<Member>, Option<Member>)> {
    let keys: [fn(&Member) -> String; 3] = [
        Member::name,
        |member| member.name().to_uppercase(),
        |member| member.relative.with_extension("").to_string_lossy().to_uppercase(),
    ];
    let mut pairs: Vec<(Option<Member>, Option<Member>)> = a.into_iter().map(|member| (Some(member), None)).collect();
    let mut left: Vec<Option<Member>> = b.into_iter().map(Some).collect();
    for key in keys {
        let places: HashMap<String, usize> =
            left.iter().zip(0..).filter_map(|(member, at)| Some((key(member.as_ref()?), at))).collect();
        for (a, b) in pairs.iter_mut().filter(|(_, b)| b.is_none()) {
            *b = a.as_ref().and_then(|a| left[*places.get(&key(a))?].take());
        }
    }
    pairs.into_iter().chain(left.into_iter().flatten().map(|member| (None, Some(member)))).collect()
}
