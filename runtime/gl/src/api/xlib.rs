//! Prepares Xlib for a window that a driver draws to.

/// Xlib and xkbcommon would each parse the locale's dead-key sequences, a large part of the
/// time to the first frame. Only an app that reads text needs them. Call this before the first window.
#[cfg(all(unix, not(target_vendor = "apple")))]
pub fn skip_compose_tables() {
    use std::io::Write;
    use std::os::fd::IntoRawFd;

    // The environment may be changed only while no other thread can be reading it.
    let is_alone = std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1);
    // xkbcommon complains of an empty file. It reads this one again for each new keyboard.
    if is_alone
        && let Ok(mut table) = tempfile::tempfile()
        && table.write_all(b"\n").is_ok()
    {
        let path = format!("/proc/self/fd/{}", table.into_raw_fd());
        unsafe { std::env::set_var("XCOMPOSEFILE", path) };
    }
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
pub fn skip_compose_tables() {}

/// Another client may destroy our window while the driver draws to it. Unless we take the errors
/// that follow, winit panics on them before it tells us of the destruction.
#[cfg(all(unix, not(target_vendor = "apple")))]
pub fn tolerate_destroyed_windows() {
    static HOOKED: std::sync::Once = std::sync::Once::new();
    HOOKED.call_once(|| {
        winit::platform::x11::register_xlib_error_hook(Box::new(is_about_destroyed_window))
    });
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
pub fn tolerate_destroyed_windows() {}

#[cfg(all(unix, not(target_vendor = "apple")))]
fn is_about_destroyed_window(
    _display: *mut std::ffi::c_void,
    event: *mut std::ffi::c_void,
) -> bool {
    use std::ffi::{c_int, c_ulong, c_void};
    const BAD_WINDOW: u8 = 3;
    const BAD_DRAWABLE: u8 = 9;

    /// The start of Xlib's `XErrorEvent`.
    #[repr(C)]
    struct ErrorEvent {
        kind: c_int,
        display: *mut c_void,
        resource: c_ulong,
        serial: c_ulong,
        code: u8,
    }
    matches!(
        unsafe { (*event.cast::<ErrorEvent>()).code },
        BAD_WINDOW | BAD_DRAWABLE
    )
}
