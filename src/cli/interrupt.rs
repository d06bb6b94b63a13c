//! Ctrl-C. The first asks the work to end with what there is, and a second ends the process at once.

use std::sync::atomic::{AtomicBool, Ordering};

/// As a shell reports a process that Ctrl-C ended.
pub const STATUS: u8 = 130;

static HAS_COME: AtomicBool = AtomicBool::new(false);

pub fn catch() {
    // Without the handler Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(|| {
        if HAS_COME.swap(true, Ordering::Relaxed) {
            std::process::exit(STATUS.into());
        }
    });
}

pub fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}
