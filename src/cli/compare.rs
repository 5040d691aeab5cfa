//! `compare`.

use anyhow::{Result, bail};
use clap::Args;

use super::Status;

/// Compare
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac compare")]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        bail!("compare is not written yet")
    }
}
