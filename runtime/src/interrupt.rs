//! Ctrl-C and `kill` as a request to stop after this frame, for runs that have something to finish.

use crate::Error;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// One Ctrl-C may arrive twice: from the terminal, and passed on by whatever started us.
const ECHO: Duration = Duration::from_secs(1);
/// As shells report an end by SIGINT.
const INTERRUPTED: i32 = 130;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on they only set `is_requested`. A second Ctrl-C ends the process, which may be stuck.
pub fn catch() -> Result<(), Error> {
    static IS_CAUGHT: AtomicBool = AtomicBool::new(false);
    if IS_CAUGHT.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    // `ctrlc` would take this signal only together with a hangup, and so undo `nohup`.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGTERM, Arc::clone(&REQUESTED))
        .map_err(|error| Error::Machine(format!("cannot catch SIGTERM: {error}")))?;
    #[cfg(unix)]
    if ends_at_hangup() {
        let _ = signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::clone(&REQUESTED));
    }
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

/// Whether a closed terminal would end the process, as it does without `nohup`. Only Linux tells.
#[cfg(unix)]
fn ends_at_hangup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    ignored.is_some_and(|mask| u64::from_str_radix(mask.trim(), 16).is_ok_and(|mask| mask & 1 == 0))
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
