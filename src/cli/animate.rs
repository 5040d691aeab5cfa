//! `animate`: a film between entries of a Fractint file.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use super::run::Running;
use super::source::Source;
use super::{Status, fractint};
use crate::format::Format;
use crate::fractint::animation::Animation;
use crate::fractint::library::Changes;
use crate::host::{files, output, terminal};
use crate::limits::FRAMES;
use crate::machine::Mode;

/// Make a film from one Fractint entry to another
#[derive(Args)]
#[command(after_help = "Examples:
  retrofrac animate julia.par --from start --to end --frames 100 -m svga:640x480 -o film.flc
  retrofrac animate tour.par --from whole --via valley --to spiral --frames 300 --only 40..60 -o f%03d.png
  retrofrac animate shapes.ifs --from fern --to tree --frames 30 -m cga -o F%d.SCN")]
pub struct Arguments {
    /// A .par or .ifs file
    file: PathBuf,

    /// The entry of the first frame [default: every entry of the file in turn]
    #[arg(long, value_name = "ENTRY", requires = "to", allow_hyphen_values = true)]
    from: Option<String>,

    /// An entry to pass through (repeatable)
    #[arg(long, value_name = "ENTRY", requires = "from", allow_hyphen_values = true)]
    via: Vec<String>,

    /// The entry of the last frame; if repeated, each in turn
    #[arg(long, value_name = "ENTRY", requires = "from", allow_hyphen_values = true)]
    to: Vec<String>,

    /// Frames in the whole film, both ends included
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u32).range(2..=FRAMES as i64))]
    frames: u32,

    /// Draw only these frames, counted from 1 with both ends included; numbered files keep their numbers
    #[arg(long, value_name = "FIRST..LAST", value_parser = part)]
    only: Option<(Option<usize>, Option<usize>)>,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    running: Running,
}

/// `40..60`, `40..`, `..60` or `40`.
fn part(text: &str) -> Result<(Option<usize>, Option<usize>)> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let end =
        |text: &str| (!text.is_empty()).then(|| text.parse().context("give frame numbers, as in 40..60")).transpose();
    Ok((end(first)?, end(last.trim_start_matches('='))?))
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let (setup, wanted) = (self.running.setup()?, self.wanted()?);
        let source = Source::open(&self.file, None)?;
        let mut library = fractint::library(&source)?;
        let file = library.file();
        let entries = match &self.from {
            Some(from) => [from]
                .into_iter()
                .chain(&self.via)
                .chain(&self.to)
                .map(|name| library.entry(name))
                .collect::<Result<_>>()?,
            None => file.entries.iter().filter(|entry| entry.kind == file.kind).cloned().collect::<Vec<_>>(),
        };
        let changes = Changes { seed: setup.seed, ..self.changes };
        let stops = entries.iter().map(|entry| library.scene_of(entry, &changes)).collect::<Result<Vec<_>>>()?;
        let screen = setup.machine(Mode::Vga);
        for stop in &stops {
            stop.warnings.iter().for_each(terminal::note);
            if stop.grid(&screen).out_of_precision() {
                terminal::note(format_args!("{}: double precision runs out before this magnification", stop.name));
            }
        }
        let first = *wanted.start();
        let film = Animation::new(stops, self.frames as usize, wanted, screen, setup.windowed).context(source.label)?;
        self.running.drive(Box::new(film), None, first)
    }

    fn wanted(&self) -> Result<RangeInclusive<usize>> {
        let (frames, (first, last)) = (self.frames as usize, self.only.unwrap_or_default());
        let (first, last) = (first.unwrap_or(1), last.unwrap_or(frames));
        ensure!(1 <= first && first <= last && last <= frames, "--only {first}..{last}: the frames are 1..{frames}");
        if let Some(path) =
            self.running.output.as_deref().filter(|path| first < last && output::numbered(path, 1).is_none())
        {
            let holds_one = Format::named(&files::file_name(path)).is_some_and(|format| !format.is_film());
            ensure!(
                !holds_one,
                "{}: it would hold only one frame; name a film, or number the files with %d",
                path.display()
            );
        }
        Ok(first..=last)
    }
}
