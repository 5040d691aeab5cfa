//! `run`, and the launcher.

use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, bail};
use clap::{ArgMatches, Args, Command, FromArgMatches, Subcommand};

use super::options::{Hardware, Viewing, Writing};
use super::source::{Kind, Source};
use super::{Status, fractint, listing, view};
use crate::host::output::Recorder;
use crate::host::{self, Folder, Opener, Run, headless, terminal};
use crate::machine::monitor::Look;
use crate::program::{self, Entry, Launcher, values};
use crate::runtime::{Files, MemoryDisk, Pace, Program, Script, Setup};

/// The seed without `--seed` and without a window.
const FIXED_SEED: u64 = 1;

/// Run a built-in program, a BASIC listing or a Fractint file
#[derive(Args)]
#[command(
    subcommand_negates_reqs = true,
    disable_help_subcommand = true,
    subcommand_value_name = "PROGRAM",
    subcommand_help_heading = "Built-in programs (each has its own --help)",
    override_usage = "retrofrac run PROGRAM [OPTIONS]",
    after_help = "Examples:
  retrofrac run julia-anim
  retrofrac run gasket -m cga -o GASKET.SCN
  retrofrac run MAKEMOVI.BAS --dir movie
  retrofrac run ANTIC.ATR --entry CHAOS.BAS"
)]
pub struct Arguments {
    #[command(subcommand)]
    built_in: Option<BuiltIn>,

    /// A built-in program, or a file: a listing, a disk image, or a .par, .frm, .ifs or .key
    #[arg(required = true, value_name = "PROGRAM")]
    file: Option<PathBuf>,

    /// The file on a disk, or the entry of a Fractint file
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    entry: Option<String>,

    #[command(flatten, next_help_heading = "Listings")]
    listing: listing::Options,

    #[command(flatten, next_help_heading = "Fractint files")]
    fractint: fractint::Options,

    #[command(flatten)]
    running: Running,
}

/// A program of the table, and its own options.
struct BuiltIn(&'static Entry, ArgMatches);

impl FromArgMatches for BuiltIn {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let chosen = matches.subcommand().and_then(|(name, own)| Some(Self(program::named(name)?, own.clone())));
        chosen.ok_or_else(|| clap::Error::new(clap::error::ErrorKind::MissingSubcommand))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|chosen| *self = chosen)
    }
}

impl Subcommand for BuiltIn {
    fn augment_subcommands(command: Command) -> Command {
        command.subcommands(program::table().map(Entry::command))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        program::named(name).is_some()
    }
}

/// The options of any run.
#[derive(Args, Default)]
#[command(next_help_heading = "Running")]
pub struct Running {
    /// Save the last screen, or the whole run if OUT is a film or has %d; opens no window
    #[arg(short, long, global = true, value_name = "OUT")]
    pub output: Option<PathBuf>,

    /// Open no window
    #[arg(long, global = true)]
    headless: bool,

    /// The program's disk, made if missing [default: .]
    #[arg(long, global = true, value_name = "DIR")]
    dir: Option<PathBuf>,

    /// Stop after so many points, iterations, frames or statements
    #[arg(long, global = true, value_name = "N")]
    steps: Option<u64>,

    /// The seed of the random numbers [default: fixed without a window]
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,

    /// Press these keys, one a step: "F3 Shift+Left type:NAME Enter wait:500 click:160,100"
    #[arg(long, global = true, value_name = "KEYS", allow_hyphen_values = true, value_parser = script)]
    keys: Option<Script>,

    /// watch, period (the original machine's speed), full, or steps a second [default: watch in a window, else full]
    #[arg(long, global = true, value_name = "PACE", value_parser = pace)]
    pace: Option<Pace>,

    /// Enlarge a PNG or film N times, and correct its aspect
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    enlarge: Option<u8>,

    #[command(flatten)]
    pub hardware: Hardware,

    #[command(flatten)]
    viewing: Viewing,

    #[command(flatten)]
    writing: Writing,

    #[arg(skip)]
    opener: Option<Opener>,
}

fn script(words: &str) -> Result<Script, String> {
    words.parse().map_err(|error| format!("{error:#}"))
}

fn pace(text: &str) -> Result<Pace> {
    Ok(match text.to_ascii_lowercase().as_str() {
        "watch" => Pace::Watch,
        "period" => Pace::Period,
        "full" => Pace::Full,
        number => Pace::Steps(
            values::number_in(0.001..=1e12)(number)
                .context("choose watch, period, full, or a number of steps a second")?,
        ),
    })
}

impl Running {
    /// What to start a program with.
    pub fn setup(&self) -> Result<Setup> {
        let windowed = !self.headless && self.output.is_none();
        let now = || SystemTime::now().duration_since(UNIX_EPOCH).map_or(FIXED_SEED, |time| time.as_nanos() as u64);
        Ok(Setup {
            mode: self.hardware.machine,
            font: self.hardware.font()?,
            seed: self.seed,
            default_seed: if windowed { now() } else { FIXED_SEED },
            windowed,
            pace: self.pace.unwrap_or_default(),
            tv: self.hardware.tv(),
            files: Files(host::files::read),
        })
    }

    pub fn look(&self) -> Result<Look> {
        self.viewing.look(self.hardware.tv())
    }

    pub fn frames_a_second(&self) -> Option<f64> {
        self.writing.fps
    }

    /// Lets the window take dropped files.
    pub fn taking_drops(self, opener: Opener) -> Self {
        Self { opener: Some(opener), ..self }
    }

    /// Runs a program in a window, or without one to `-o`, where numbered files count from `first_number`.
    /// `image` has the files of the disk image that it came from.
    pub fn drive(self, program: Box<dyn Program>, image: Option<MemoryDisk>, first_number: usize) -> Result<Status> {
        let look = self.look()?;
        if let Some(font) = self.hardware.font()?.filter(|font| font.cell() != program.screen().font().cell()) {
            let ((width, height), mode) = (font.cell(), program.screen().mode());
            terminal::note(format_args!(
                "--font: its {width}x{height} glyphs do not fit {mode}, and are not used there."
            ));
        }
        self.dir.as_deref().map_or(Ok(()), host::files::make_folder)?;
        let disk = Folder::new(self.dir.as_deref().unwrap_or(Path::new("."))).behind(image.unwrap_or_default());
        let timing = program.timing();
        let run = Run { program, disk, script: self.keys.unwrap_or_default(), limit: self.steps, pace: self.pace };
        match self.output {
            None if self.headless => headless::run(run, None)?,
            None => host::show(run, look, self.opener)?,
            Some(path) => {
                let mut recorder = Recorder::new(&path, self.writing.export(look, self.enlarge), None)?;
                let watched = timing.watch.map(|rate| (rate / timing.per_frame as f64).clamp(1.0, 50.0));
                recorder.export.frames_a_second = recorder.export.frames_a_second.or(watched);
                recorder.number = first_number;
                headless::run(run, Some(recorder))?;
            }
        }
        Ok(Status::Success)
    }
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let setup = self.running.setup()?;
        let (program, image) = match (&self.built_in, &self.file) {
            (Some(BuiltIn(entry, options)), None) => (entry.start(options, &setup)?, None),
            (None, Some(path)) => {
                let source = open(path, self.entry.as_deref())?;
                (self.start(&source, &setup)?, source.disk)
            }
            _ => bail!("run takes one program"),
        };
        self.running.drive(program, image, 1)
    }

    fn start(&self, source: &Source, setup: &Setup) -> Result<Box<dyn Program>> {
        let label = &source.label;
        match source.kind(None)? {
            Some(Kind::Fractint) => fractint::start(source, &self.fractint, setup),
            Some(Kind::Disk(image)) => {
                let names: Vec<&str> = image.files.iter().map(|file| file.name.as_str()).collect();
                bail!("{label}: it is a disk image; --entry picks the program to run from: {}", names.join(" "))
            }
            Some(Kind::Picture(format)) if crate::format::has_signature(&source.bytes) => {
                bail!("{label}: it is a {}, not a program; `view` shows it", format.entry().title)
            }
            _ => listing::start(source, &self.listing, setup),
        }
    }
}

fn open(path: &Path, entry: Option<&str>) -> Result<Source> {
    if !path.exists() && path.extension().is_none() {
        let names: Vec<&str> = program::table().map(|entry| entry.name).collect();
        bail!("{}: there is no such file or built-in program; the programs are {}", path.display(), names.join(" "));
    }
    Source::open(path, entry)
}

/// What `retrofrac` alone does.
pub fn launcher() -> Result<Status> {
    let program = Box::new(Launcher::new(Running::default().setup()?));
    let run = Run { program, disk: Folder::new(Path::new(".")), script: Script::default(), limit: None, pace: None };
    host::show(run, Default::default(), Some(view::opener(view::Slides::default())))?;
    Ok(Status::Success)
}
