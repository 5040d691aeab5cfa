//! Ctrl-C. The first asks the work to stop, so that what has been done is still written; a second ends the process.

use std::sync::atomic::{AtomicBool, Ordering};

static ASKED: AtomicBool = AtomicBool::new(false);

pub fn listen() {
    // If there is a handler already it is this one; with none, Ctrl-C still ends the process, and writes are atomic.
    let _ = ctrlc::set_handler(|| {
        if ASKED.swap(true, Ordering::Relaxed) {
            std::process::exit(2);
        }
    });
}

pub fn asked() -> bool {
    ASKED.load(Ordering::Relaxed)
}
