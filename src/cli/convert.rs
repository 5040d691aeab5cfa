//! `convert`.

use anyhow::{Result, bail};
use clap::Args;

use super::Status;

/// Convert
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac convert")]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        bail!("convert is not written yet")
    }
}
