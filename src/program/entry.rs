//! A row of the table of programs.

use anyhow::Result;
use clap::{ArgMatches, Args, Command};

use crate::machine::Mode;
use crate::runtime::{Program, Setup};

/// A program's options, from which it starts.
pub trait Start: Args {
    /// `name` is the entry's, for options that serve several entries.
    fn start(self, name: &str, setup: &Setup) -> Result<Box<dyn Program>>;
}

type Starter = fn(&ArgMatches, &str, &Setup) -> Result<Box<dyn Program>>;

/// What `run`, `list`, `--help` and the launcher know of a program.
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    /// One line, of at most 70 characters.
    pub summary: &'static str,
    /// The machine that it runs on without `-m`.
    pub machine: Mode,
    /// Arguments to show after `retrofrac run NAME` in its help.
    pub example: &'static str,
    options: fn(Command) -> Command,
    starter: Starter,
}

impl Entry {
    pub const fn new<Options: Start>(
        name: &'static str,
        machine: Mode,
        summary: &'static str,
        example: &'static str,
    ) -> Self {
        let starter: Starter = |matches, name, setup| Options::from_arg_matches(matches)?.start(name, setup);
        Self { name, summary, machine, example, options: Options::augment_args, starter }
    }

    /// The subcommand of `run`, with the program's own options.
    pub fn command(&self) -> Command {
        let example = format!("Example:\n  retrofrac run {} {}", self.name, self.example);
        (self.options)(Command::new(self.name)).about(self.summary).long_about(None).after_help(example)
    }

    pub fn start(&self, matches: &ArgMatches, setup: &Setup) -> Result<Box<dyn Program>> {
        (self.starter)(matches, self.name, setup)
    }

    /// Starts it with its options given as words.
    pub fn start_with(&self, words: &[&str], setup: &Setup) -> Result<Box<dyn Program>> {
        self.start(&self.command().no_binary_name(true).try_get_matches_from(words)?, setup)
    }
}
