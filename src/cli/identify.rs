//! `identify`.

use anyhow::{Result, bail};
use clap::Args;

use super::Status;

/// Say what drew a picture
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac identify")]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        bail!("identify is not written yet")
    }
}
