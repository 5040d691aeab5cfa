//! `view`.

use anyhow::{Result, bail};
use clap::Args;

use super::Status;

/// View
#[derive(Args)]
#[command(after_help = "Example:\n  retrofrac view")]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        bail!("view is not written yet")
    }
}

pub fn opener(_: Vec<std::path::PathBuf>, _: crate::format::Hints) -> crate::host::Opener<'static> {
    Box::new(|_| bail!("view is not written yet"))
}
