//! `find`.

use anyhow::{Result, bail};
use clap::Args;

use super::Status;

/// Find points of the Mandelbrot set
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac find")]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        bail!("find is not written yet")
    }
}
