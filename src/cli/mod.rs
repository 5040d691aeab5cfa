//! The command: arguments in, messages out. Each subcommand has a module with its `Arguments`.

mod animate;
mod collection;
mod compare;
mod convert;
mod disk;
mod find;
mod fractint;
mod frames;
mod identify;
mod info;
mod list;
mod listing;
mod manual;
mod options;
mod run;
mod source;
mod view;

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};

use crate::host::{NoWindow, terminal};

/// The most threads that `--threads` takes.
const MOST_THREADS: i64 = 1024;

/// Period fractal programs on the video memory of period computers
#[derive(Parser)]
#[command(name = "retrofrac", version, max_term_width = 110, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    /// Threads to draw with; the bytes are the same with any number [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 900,
          value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
}

const EXAMPLES: &str = "\
With no arguments, a launcher opens in a window.

Examples:
  retrofrac run julia-movie --headless --dir movie
  retrofrac view movie/JULIA
  retrofrac run chaos --sides 5 --scale 0.4 -o PENTAGON.PIC
  retrofrac compare PENTAGON.PIC OLD.PIC --diff diff.png

Exit status: 0 success, 1 a difference or no match, 2 trouble.";

#[derive(Subcommand)]
enum Command {
    Run(Box<run::Arguments>),
    View(Box<view::Arguments>),
    Convert(convert::Arguments),
    Compare(compare::Arguments),
    Info(info::Arguments),
    Identify(identify::Arguments),
    Animate(Box<animate::Arguments>),
    Disk(disk::Arguments),
    Find(find::Arguments),
    List(list::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// How a subcommand ended, short of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// A difference, or no match.
    No = 1,
    /// It went on past trouble that it has already reported.
    Trouble = 2,
}

/// Runs the command on the process's arguments. It is not part of the library's API.
pub fn main() -> ExitCode {
    let status = execute(Cli::parse()).unwrap_or_else(|error| {
        terminal::note(format_args!("retrofrac: {error:#}"));
        Status::Trouble
    });
    ExitCode::from(status as u8)
}

fn execute(cli: Cli) -> Result<Status> {
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().with_context(|| format!("cannot start {threads} threads"))?;
    }
    match cli.command {
        Some(Command::Run(arguments)) => arguments.execute(),
        Some(Command::View(arguments)) => arguments.execute(),
        Some(Command::Convert(arguments)) => arguments.execute(),
        Some(Command::Compare(arguments)) => arguments.execute(),
        Some(Command::Info(arguments)) => arguments.execute(),
        Some(Command::Identify(arguments)) => arguments.execute(),
        Some(Command::Animate(arguments)) => arguments.execute(),
        Some(Command::Disk(arguments)) => arguments.execute(),
        Some(Command::Find(arguments)) => arguments.execute(),
        Some(Command::List(arguments)) => arguments.execute(),
        Some(Command::Completions(arguments)) => arguments.execute(),
        Some(Command::Man(arguments)) => arguments.execute(),
        None => match run::launcher() {
            Err(error) if error.is::<NoWindow>() => {
                terminal::say(Cli::command().render_help()).map(|()| Status::Success)
            }
            launched => launched,
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn every_help_has_an_example() {
        fn check(command: &clap::Command) {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(help.contains("Example") && help.contains("retrofrac "), "{}", command.get_name());
            command.get_subcommands().for_each(check);
        }
        check(&Cli::command());
    }
}
