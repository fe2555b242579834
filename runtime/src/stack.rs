//! A stack that is deep enough for any shader, whatever the system gave the process.

use crate::Error;

/// The limits on nesting keep every recursive parser, the driver's too, well within this.
pub const STACK_BYTES: usize = 256 << 20;

/// Runs a whole command. A driver compiles on its caller's stack, at a draw as well as at a link,
/// and contexts and the event loop stay with the thread that made them.
///
/// It is the same thread: a second one would get a slower heap from glibc, would rule out
/// `skip_compose_tables`, and could not reach the display on macOS.
#[cfg(not(windows))]
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    // `grow` panics if there is no room.
    let mut room = Vec::<u8>::new();
    (room.try_reserve_exact(STACK_BYTES + (1 << 20))).map_err(no_stack)?;
    drop(std::hint::black_box(room));
    Ok(stacker::grow(STACK_BYTES, work))
}

/// Runs a whole command. A new thread's stack is only reserved, where a fiber's would be committed.
#[cfg(windows)]
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let outcome = thread.spawn_scoped(scope, work).map_err(no_stack)?.join();
        Ok(outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn no_stack(why: impl std::fmt::Display) -> Error {
    Error::Machine(format!(
        "cannot reserve {} MiB of address space for the stack ({why}); raise the limit on memory",
        STACK_BYTES >> 20
    ))
}
