//! Ctrl-C. The first asks the work to stop, so that what has been done is still written; a later one ends the process.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// One signal can arrive twice, as when `timeout` sends it to the process and to its group.
const ECHO: Duration = Duration::from_secs(1);

static ASKED_AT: OnceLock<Instant> = OnceLock::new();

pub fn listen() {
    // If there is a handler already it is this one; with none, Ctrl-C still ends the process, and writes are atomic.
    let _ = ctrlc::set_handler(|| {
        if ASKED_AT.get_or_init(Instant::now).elapsed() > ECHO {
            std::process::exit(2);
        }
    });
}

pub fn asked() -> bool {
    ASKED_AT.get().is_some()
}
