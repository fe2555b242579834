//! Ctrl-C as a request to stop after this frame, for runs that have something to finish.

use crate::Error;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// One Ctrl-C may arrive twice: from the terminal, and passed on by whatever started us.
const ECHO: Duration = Duration::from_secs(1);
/// As shells report an end by SIGINT.
const INTERRUPTED: i32 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C only sets `is_requested`. A second one ends the process, which may be stuck.
pub fn catch() -> Result<(), Error> {
    let mut first = None;
    let caught = ctrlc::set_handler(move || {
        REQUESTED.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(INTERRUPTED);
        }
    });
    match caught {
        Ok(()) | Err(ctrlc::Error::MultipleHandlers) => Ok(()),
        Err(error) => Err(Error::Machine(format!("cannot catch Ctrl-C: {error}"))),
    }
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
