//! The connection to the window system, on which every back end opens its windows.

use crate::Error;
use std::cell::{Cell, RefCell};
use std::time::Duration;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::window::WindowId;

thread_local! {
    static EVENTS: Cell<Option<&'static RefCell<EventLoop<()>>>> = const { Cell::new(None) };
}

/// winit allows one event loop in a process, and a hidden window may need it before a real one.
/// So one thread opens every window and context.
pub fn event_loop() -> Result<&'static RefCell<EventLoop<()>>, Error> {
    let events = match EVENTS.get() {
        Some(events) => events,
        None => Box::leak(Box::new(RefCell::new(connect()?))),
    };
    EVENTS.set(Some(events));
    Ok(events)
}

/// Answers the window system, and says whether this thread has a connection to it at all. Call it
/// now and then while no real window is open; one that is would lose its events.
///
/// Windows destroys a dropped window only then, and a program that broadcasts a message waits
/// for every window's answer, also for a hidden one's.
pub fn tend_hidden_windows() -> bool {
    struct Ignore;
    impl ApplicationHandler for Ignore {
        fn resumed(&mut self, _: &ActiveEventLoop) {}
        fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
    }
    let Some(events) = EVENTS.get() else {
        return false;
    };
    (events.borrow_mut()).pump_app_events(Some(Duration::ZERO), &mut Ignore);
    true
}

/// Ends every message about a window that cannot be opened.
pub const HEADLESS_ADVICE: &str = "; to run without one, pass `--headless --screenshot out.png`";

pub fn no_window(why: impl std::fmt::Display) -> Error {
    Error::Machine(format!("cannot open a window: {why}{HEADLESS_ADVICE}"))
}

#[cfg(all(unix, not(target_vendor = "apple")))]
fn connect() -> Result<EventLoop<()>, Error> {
    use winit::platform::x11::EventLoopBuilderExtX11;

    let variable = ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY"]
        .into_iter()
        .find_map(|name| {
            Some((
                name,
                std::env::var(name).ok().filter(|value| !value.is_empty())?,
            ))
        });
    let Some((name, value)) = variable else {
        return Err(no_window(
            "there is no display (DISPLAY and WAYLAND_DISPLAY are not set)",
        ));
    };
    let missing = |library, package| {
        no_window(format!(
            "{library} is missing (Debian and Ubuntu: `apt install {package}`)"
        ))
    };
    if name == "DISPLAY" && xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
        return Err(missing("libxkbcommon-x11", "libxkbcommon-x11-0"));
    }
    if xkbcommon_dl::xkbcommon_option().is_none() {
        return Err(missing("libxkbcommon", "libxkbcommon0"));
    }
    EventLoop::builder()
        .with_any_thread(true)
        .build()
        .map_err(|error| {
            let cause = cause(error);
            let advice = if cause.contains("librar") {
                "; Debian and Ubuntu: `apt install libx11-xcb1 libxcursor1 libxi6 libwayland-client0`"
            } else {
                ""
            };
            no_window(format!("cannot use the display {name}={value} ({cause}{advice})"))
        })
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
fn connect() -> Result<EventLoop<()>, Error> {
    let mut builder = EventLoop::builder();
    #[cfg(windows)]
    winit::platform::windows::EventLoopBuilderExtWindows::with_any_thread(&mut builder, true);
    builder.build().map_err(|error| no_window(cause(error)))
}

/// winit starts its messages with the place in its own source, which tells a user nothing.
pub fn cause(error: impl std::fmt::Display) -> String {
    let message = error.to_string();
    match message
        .strip_prefix("os error at ")
        .and_then(|rest| rest.split_once(": "))
    {
        Some((_, cause)) => cause.into(),
        None => message,
    }
}
