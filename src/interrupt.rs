//! Ctrl-C as a request to stop, so that a run can report, end its tools and remove its files.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The exit status that shells give a process ended by Ctrl-C.
pub(crate) const EXIT_STATUS: u8 = 130;

/// `timeout` sends its signal twice at once, so a second one still leaves this long to clean up.
const GRACE: Duration = Duration::from_secs(1);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From here on, the first Ctrl-C only sets a flag. A second one ends the process.
pub(crate) fn catch() {
    // If no handler can be set, Ctrl-C ends the process as it would have anyway.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::thread::sleep(GRACE);
            std::process::exit(EXIT_STATUS.into());
        }
    });
}

pub(crate) fn happened() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
