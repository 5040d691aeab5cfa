//! The command's side of fractint files. Errors name the file by `source.label`.

use anyhow::{Result, bail};
use clap::Args;

use super::info::Report;
use super::source::Source;
use crate::runtime::{Program, Setup};

/// Options of `run FILE`.
#[derive(Args)]
#[group(id = "fractint")]
pub struct Options {}

/// Whether a file is of this kind, by its content or its name. Raw dumps are tried after this.
pub fn recognises(_source: &Source) -> bool {
    false
}

pub fn start(_source: &Source, _options: &Options, _setup: &Setup) -> Result<Box<dyn Program>> {
    bail!("not written yet")
}

/// For `info`.
pub fn describe(_source: &Source) -> Result<Report> {
    bail!("not written yet")
}

/// The settings that Fractint left in a GIF, for `info`.
pub fn gif_settings(_gif: &[u8]) -> Option<Report> {
    None
}

/// The colours of a `.map` file, for `--palette`.
pub fn read_map(_bytes: &[u8]) -> Result<Vec<crate::picture::Rgb>> {
    bail!("not written yet")
}
