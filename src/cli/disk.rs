//! `disk`.

use anyhow::{Result, bail};
use clap::Args;

use super::Status;

/// Work with disk images
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac disk")]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        bail!("disk is not written yet")
    }
}
