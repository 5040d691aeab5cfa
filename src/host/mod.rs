//! The only place that knows real files, clocks, the terminal and the window.

pub mod files;
mod folder;
pub mod headless;
pub mod interrupt;
pub mod output;
mod pacer;
pub mod spool;
pub mod terminal;
#[cfg(feature = "window")]
mod window;

use std::path::Path;

use anyhow::Result;
pub use folder::Folder;

use crate::machine::monitor::Look;
use crate::runtime::{Pace, Program, Script};

/// Starts the program that shows a file dropped on the window.
pub type Opener = Box<dyn FnMut(&Path) -> Result<Box<dyn Program>>>;

/// A program, and how it is to be run.
pub struct Run {
    pub program: Box<dyn Program>,
    pub disk: Folder,
    /// `--keys`.
    pub script: Script,
    /// `--steps`.
    pub limit: Option<u64>,
    /// `--pace`.
    pub pace: Option<Pace>,
}

/// No window could be opened.
#[derive(Debug)]
pub struct NoWindow(&'static str);

impl std::fmt::Display for NoWindow {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            formatter,
            "cannot open a window: {}. Run a program with --headless, or with -o FILE to save its picture; \
             look at a file with view --terminal, or with convert -o FILE.png",
            self.0
        )
    }
}

impl std::error::Error for NoWindow {}

/// Runs a program in a window until the user closes it.
#[cfg(feature = "window")]
pub fn show(run: Run, look: Look, opener: Option<Opener>) -> Result<()> {
    window::show(run, look, opener)
}

#[cfg(not(feature = "window"))]
pub fn show(_run: Run, _look: Look, _opener: Option<Opener>) -> Result<()> {
    Err(NoWindow("this retrofrac was built without its window feature").into())
}
