//! `animate`.

use anyhow::{Result, bail};
use clap::Args;

use super::Status;

/// Make a film from one Fractint entry to another
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac animate")]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        bail!("animate is not written yet")
    }
}
