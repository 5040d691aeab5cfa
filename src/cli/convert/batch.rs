//! Converting a collection: in parallel, past bad files, with a summary and contact sheets.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::{Inputs, Treatment};
use crate::cli::collection::{self, Member};
use crate::cli::source::{Kind, Source};
use crate::cli::{Status, frames};
use crate::format::sheet::{PICTURES_A_SHEET, Thumbnail, sheet};
use crate::format::{Format, Still};
use crate::host::output::{Export, with_suffix};
use crate::host::terminal::{self, Meter};
use crate::host::{files, interrupt};

/// Files in hand at once, which bounds the memory.
const BATCH_FILES: usize = 256;

/// A file, and the path of its output without the extension.
struct Job {
    member: Member,
    stem: PathBuf,
    /// The user named it, so it is an error if it is no picture.
    named: bool,
}

#[derive(Default)]
struct Tally {
    converted: usize,
    skipped: usize,
    failures: Vec<String>,
    thumbnails: Vec<Thumbnail>,
}

struct Batch<'a> {
    treatment: &'a Treatment,
    export: Export,
    folder: Option<&'a Path>,
    makes_sheet: bool,
}

/// Converts into `folder`, and makes a contact sheet in `sheet_path`.
pub fn convert(
    inputs: Inputs,
    folder: Option<&Path>,
    sheet_path: Option<&Path>,
    treatment: &Treatment,
) -> Result<Status> {
    interrupt::listen();
    let jobs = jobs(inputs, folder);
    let export = Export { format: Some(treatment.export.format.unwrap_or(Format::Png)), ..treatment.export.clone() };
    let batch = Batch { treatment, export, folder, makes_sheet: sheet_path.is_some() };
    let mut sheets = sheet_path.map(|path| Sheets { path, waiting: Vec::new(), written: 0 });
    let (mut meter, mut done, mut converted, mut skipped, mut failed) = (Meter::new("files"), 0, 0, 0, 0);
    for jobs_in_hand in jobs.chunks(BATCH_FILES).take_while(|_| !interrupt::asked()) {
        for tally in jobs_in_hand.par_iter().map(|job| batch.run(job)).collect::<Vec<Tally>>() {
            tally.failures.iter().for_each(|failure| meter.note(failure));
            (converted, skipped, failed) =
                (converted + tally.converted, skipped + tally.skipped, failed + tally.failures.len());
            sheets.as_mut().map_or(Ok(()), |sheets| sheets.add(tally.thumbnails))?;
        }
        done += jobs_in_hand.len();
        meter.set(done as u64, Some(jobs.len() as u64));
    }
    meter.withdraw();
    sheets.as_mut().map_or(Ok(()), Sheets::flush)?;
    let stopped = if done < jobs.len() { format!(", {} not reached", jobs.len() - done) } else { String::new() };
    terminal::say(format_args!("{converted} converted, {failed} failed, {skipped} skipped as not pictures{stopped}"))?;
    ensure!(converted + failed > 0, "no pictures were found");
    Ok(if failed > 0 || done < jobs.len() { Status::Trouble } else { Status::Success })
}

/// An output is named after its input without the extension, unless two would then have one name.
fn jobs(inputs: Inputs, folder: Option<&Path>) -> Vec<Job> {
    let (several, mut jobs) = (inputs.len() > 1, Vec::new());
    // An output folder inside the input is not input.
    let own = |path: &Path| path.canonicalize().ok();
    for (path, inside) in inputs {
        let Some(members) = inside else {
            jobs.push(Job { member: Member::of_file(path), stem: Member::of_file(path).relative, named: true });
            continue;
        };
        let outputs = folder
            .and_then(own)
            .zip(own(path))
            .and_then(|(folder, root)| Some(folder.strip_prefix(root).ok()?.to_owned()));
        let is_output = |member: &Member| {
            outputs.as_ref().is_some_and(|outputs| outputs != Path::new("") && member.relative.starts_with(outputs))
        };
        let prefix = if several { PathBuf::from(path.file_name().unwrap_or_default()) } else { PathBuf::new() };
        jobs.extend(members.into_iter().filter(|member| !is_output(member)).map(|member| Job {
            stem: prefix.join(&member.relative),
            member,
            named: false,
        }));
    }
    shorten(&mut jobs);
    jobs
}

fn shorten(jobs: &mut [Job]) {
    let key = |path: &Path| path.to_string_lossy().to_uppercase();
    let mut uses = HashMap::new();
    for job in jobs.iter() {
        *uses.entry(key(&job.stem.with_extension(""))).or_insert(0) += 1;
    }
    let mut taken = HashSet::new();
    for job in jobs {
        let short = job.stem.with_extension("");
        let stem = if uses[&key(&short)] == 1 { short } else { job.stem.clone() };
        let choices = std::iter::once(stem.clone()).chain((2..).map(|number| appended(&stem, &format!("~{number}"))));
        job.stem = choices.into_iter().find(|choice| taken.insert(key(choice))).expect("the choices are endless");
    }
}

fn appended(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Batch<'_> {
    fn run(&self, job: &Job) -> Tally {
        let mut tally = Tally::default();
        self.take(job, &mut tally);
        tally
    }

    fn take(&self, job: &Job, tally: &mut Tally) {
        let converted =
            job.member.open(self.treatment.entry.as_deref()).and_then(|source| self.convert(job, source, tally));
        tally.failures.extend(converted.err().map(|error| format!("{error:#}")));
    }

    fn convert(&self, job: &Job, source: Source, tally: &mut Tally) -> Result<()> {
        let hints = &self.treatment.hints;
        let format = match source.kind(hints.mode)? {
            Some(Kind::Picture(format)) => Some(format),
            // A disk in a folder becomes a folder. A disk on a disk is passed over.
            Some(Kind::Disk(image)) if source.label == source.path.display().to_string() => {
                let members = collection::on_disk(&source.path, image).into_iter();
                let mut inner: Vec<Job> =
                    members.map(|member| Job { stem: job.stem.join(&member.relative), member, named: false }).collect();
                shorten(&mut inner);
                inner.iter().for_each(|job| self.take(job, tally));
                return Ok(());
            }
            _ if job.named => None,
            _ => {
                tally.skipped += 1;
                return Ok(());
            }
        };
        let (path, label) = (source.path.clone(), source.label.clone());
        // A film is represented by its first frame, and a file of sprites gives them all.
        let count = if format.is_some_and(Format::is_film) { 1 } else { usize::MAX };
        for (shot, number) in frames::of(source, hints)?.take(count).zip(1..) {
            let written = shot.and_then(|shot| {
                let suffix = shot
                    .name
                    .as_ref()
                    .map(|name| format!("-{number}-{}", name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")));
                let stem = appended(&job.stem, &suffix.unwrap_or_default());
                self.write(
                    self.treatment.apply(shot.still),
                    &stem,
                    (&path, &label),
                    &shot.name.unwrap_or_else(|| job.member.name()),
                    tally,
                )
            });
            tally.failures.extend(written.err().map(|error| format!("{error:#}")));
        }
        Ok(())
    }

    fn write(
        &self,
        still: Still,
        stem: &Path,
        (from, label): (&Path, &str),
        name: &str,
        tally: &mut Tally,
    ) -> Result<()> {
        if self.makes_sheet {
            tally.thumbnails.push(Thumbnail::new(&self.export.look.apply(still.picture().clone(), still.mode()), name));
        }
        if let (Some(folder), Some(format)) = (self.folder, self.export.format) {
            let path = appended(&folder.join(stem), &format!(".{}", format.entry().extensions[0]));
            let same_file = path.exists() && path.canonicalize().ok() == from.canonicalize().ok();
            ensure!(!same_file, "{label}: its output would replace it; choose another folder for -o");
            path.parent().map_or(Ok(()), files::make_folder)?;
            self.export.write(still, &path, None)?;
        }
        tally.converted += 1;
        Ok(())
    }
}

/// SHEET, then SHEET-2, SHEET-3 and so on.
struct Sheets<'a> {
    path: &'a Path,
    waiting: Vec<Thumbnail>,
    written: usize,
}

impl Sheets<'_> {
    fn add(&mut self, thumbnails: Vec<Thumbnail>) -> Result<()> {
        for thumbnail in thumbnails {
            self.waiting.push(thumbnail);
            if self.waiting.len() == PICTURES_A_SHEET {
                self.flush()?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.written += 1;
        let path = if self.written == 1 {
            self.path.to_owned()
        } else {
            with_suffix(self.path, &format!("-{}", self.written))
        };
        let picture = sheet(&std::mem::take(&mut self.waiting));
        Export::default().write(Still::of_picture(Format::Png, picture, None), &path, None).map(drop)
    }
}
