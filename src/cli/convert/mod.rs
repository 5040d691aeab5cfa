//! `convert`: one file to another, many to a film, a film to many, or a whole collection.

mod batch;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::collection::{self, Member};
use super::options::{Hardware, Viewing, Writing};
use super::source::{Kind, Source};
use super::{Status, frames, listing};
use crate::format::{Format, Hints, Still};
use crate::host::output::{Export, Recorder, numbered};
use crate::host::terminal::{self, Meter};
use crate::host::{files, interrupt};
use crate::machine::Mode;

/// Convert pictures and films, list a BASIC program, or convert a whole folder or disk
#[derive(Args)]
#[command(after_help = "Examples:
  retrofrac convert GASKET.PIC -o gasket.png --scale 2
  retrofrac convert edited.png -o EDITED.SCN
  retrofrac convert JULIA*.SCN -o film.flc --bounce
  retrofrac convert film.fli -o frame%d.png
  retrofrac convert photo.png --to atari:15 -o PHOTO.PIC
  retrofrac convert archive -o pngs --sheet sheet.png
  retrofrac convert CHAOS.BAS -o chaos.txt")]
pub struct Arguments {
    /// Pictures, a film, four plane files, a listing, or folders and disk images
    #[arg(value_name = "IN", required_unless_present = "sheet")]
    inputs: Vec<PathBuf>,

    /// A picture, a film, a name with %d for numbered pictures, or a folder
    #[arg(short, long, value_name = "OUT", required_unless_present = "sheet")]
    output: Option<PathBuf>,

    /// Redraw for another machine: scale, pick its best colours, and dither
    #[arg(long, value_name = "M")]
    to: Option<Mode>,

    /// A sprite, or a file on a disk
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    entry: Option<String>,

    /// Show the pixels under a sprite's mask
    #[arg(long)]
    no_mask: bool,

    /// Enlarge a PNG or film N times, and correct its aspect
    #[arg(long, alias = "enlarge", value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    scale: Option<u8>,

    /// Make a labelled contact sheet, in SHEET or else in OUT
    #[arg(long, value_name = "SHEET")]
    sheet: Option<Option<PathBuf>>,

    #[command(flatten)]
    hardware: Hardware,

    #[command(flatten)]
    viewing: Viewing,

    #[command(flatten)]
    writing: Writing,
}

/// What is done to every picture.
struct Treatment {
    hints: Hints,
    entry: Option<String>,
    to: Option<Mode>,
    no_mask: bool,
    export: Export,
}

impl Treatment {
    fn apply(&self, mut still: Still) -> Still {
        if self.no_mask {
            still.drop_mask();
        }
        // A screen that is already of that machine has nothing to gain, and its unseen bytes to lose.
        match self.to.filter(|&mode| still.mode() != Some(mode)) {
            Some(mode) => still.redrawn(self.hints.machine(mode)),
            None => still,
        }
    }
}

impl Arguments {
    pub fn execute(mut self) -> Result<Status> {
        let export = self.writing.export(self.viewing.look(self.hardware.tv())?, self.scale);
        let treatment =
            Treatment { hints: self.hardware.hints()?, entry: self.entry, to: self.to, no_mask: self.no_mask, export };
        if self.inputs.is_empty() {
            // In `--sheet FOLDER -o OUT` the folder was taken for the sheet's name.
            self.inputs.push(self.sheet.as_mut().and_then(Option::take).context("name the pictures to convert")?);
        }
        self.inputs.sort_by(|first, second| files::by_numbers(&first.to_string_lossy(), &second.to_string_lossy()));
        let (mut members, mut from_collection) = (Vec::new(), false);
        for input in &self.inputs {
            let inside = if treatment.entry.is_some() && !input.is_dir() { None } else { collection::members(input)? };
            from_collection |= inside.is_some();
            members.push((input.as_path(), inside));
        }
        let is_folder = |path: &Path| path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        let many = from_collection || members.len() > 1;
        let names_a_file = |path: &Path| {
            let unnamed_film = treatment.export.format.is_some_and(Format::is_film) && path.extension().is_some();
            !is_folder(path)
                && (!many
                    || unnamed_film
                    || Format::named(&files::file_name(path)).is_some()
                    || numbered(path, 1).is_some())
        };
        match (self.output, self.sheet) {
            (Some(output), None) if names_a_file(&output) => {
                to_file(members, &output, &treatment).map(|()| Status::Success)
            }
            (Some(output), Some(None)) if names_a_file(&output) => {
                batch::convert(members, None, Some(&output), &treatment)
            }
            (Some(folder), Some(None)) => {
                batch::convert(members, Some(&folder), Some(&folder.join("sheet.png")), &treatment)
            }
            (None, Some(None)) => bail!("--sheet needs a name, or -o"),
            (folder, sheet) => batch::convert(members, folder.as_deref(), sheet.flatten().as_deref(), &treatment),
        }
    }
}

/// Each input, and its files if it is a folder or a disk image.
type Inputs<'a> = Vec<(&'a Path, Option<Vec<Member>>)>;

/// Everything goes to one name: a picture, a film, or a pattern with `%d`.
fn to_file(inputs: Inputs, output: &Path, treatment: &Treatment) -> Result<()> {
    let (hints, entry) = (&treatment.hints, treatment.entry.as_deref());
    let paths: Vec<&Path> = inputs.iter().map(|(path, _)| *path).collect();
    let mut members = Vec::new();
    for (path, inside) in inputs {
        members.extend(inside.map_or_else(
            || Ok(vec![Member::of_file(path)]),
            |inside| collection::pictures(path, inside, hints.mode),
        )?);
    }
    let streamed = if let ([path], None) = (&paths[..], entry) { frames::of_film_file(path, hints)? } else { None };
    let first = streamed.is_none().then(|| members[0].open(entry)).transpose()?;
    if let (Some(source), [_]) = (&first, &members[..])
        && matches!(source.kind(hints.mode)?, Some(Kind::Listing))
    {
        return list(source, output);
    }
    let mut recorder =
        Recorder::new(output, treatment.export.clone(), first.as_ref().map(|source| source.name.as_str()))?;
    if recorder.takes_many() {
        let of_members = members.iter().map(|member| frames::of(member.open(entry)?, hints));
        return match streamed {
            Some(shots) => record(std::iter::once(Ok(shots)), None, recorder, treatment),
            None => record(of_members, Some(members.len() as u64).filter(|&count| count > 1), recorder, treatment),
        };
    }
    let still = match (streamed, first, members.len()) {
        (Some(shots), ..) => first_frame(shots, paths[0])?,
        (_, Some(source), 1) => source.still(hints)?,
        (_, _, 4) => planes(&members, hints)?,
        (_, _, count) => bail!(
            "{}: {count} pictures do not go into one; name a film (.gif, .flc), a folder, or numbered files (f%d.png), \
             or pick one with --entry",
            output.display()
        ),
    };
    recorder.push(treatment.apply(still))?;
    recorder.finish()
}

fn list(source: &Source, output: &Path) -> Result<()> {
    ensure!(
        Format::named(&files::file_name(output)).is_none(),
        "{}: it is a listing, not a picture; `run` draws with it, and -o NAME.txt lists it",
        source.label
    );
    files::write(output, listing::text(source)?.as_bytes())
}

fn first_frame(mut shots: frames::Shots, path: &Path) -> Result<Still> {
    let first = shots.next().with_context(|| format!("{}: it has no frames", path.display()))??;
    if shots.next().transpose()?.is_some() {
        terminal::note(format_args!("{}: only the first frame is taken; %d in OUT takes them all.", path.display()));
    }
    Ok(first.still)
}

fn planes(members: &[Member], hints: &Hints) -> Result<Still> {
    let sources = members.iter().map(|member| member.open(None)).collect::<Result<Vec<Source>>>()?;
    Still::of_planes(std::array::from_fn(|plane| &sources[plane].bytes[..]), hints).with_context(|| {
        format!("{} to {}: four files make one picture only if they are its planes", sources[0].label, sources[3].label)
    })
}

fn record(
    files: impl Iterator<Item = Result<frames::Shots>>,
    total: Option<u64>,
    mut recorder: Recorder,
    treatment: &Treatment,
) -> Result<()> {
    interrupt::listen();
    let (mut meter, mut done) = (Meter::new("pictures"), 0);
    'all: for shots in files {
        for shot in shots? {
            let shot = shot?;
            let own_rate =
                shot.delay.filter(|delay| !delay.is_zero()).map(|delay| (1.0 / delay.as_secs_f64()).clamp(0.1, 600.0));
            recorder.export.frames_a_second = recorder.export.frames_a_second.or(own_rate);
            recorder.push(treatment.apply(shot.still))?;
            done += 1;
            meter.set(done, total);
            if interrupt::asked() {
                meter.note(format_args!("Stopped after {done} pictures."));
                break 'all;
            }
        }
    }
    recorder.finish()
}
