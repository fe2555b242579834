//! Telling the user of an error.

use crate::Error;
use glslc_text::nearest;
use std::io::{IsTerminal, Write};

pub fn stderr_has_color() -> bool {
    std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && terminal_has_color()
}

#[cfg(not(windows))]
fn terminal_has_color() -> bool {
    std::env::var_os("TERM").is_some_and(|term| term != "dumb")
}

/// A console sets no `TERM`, and shows escape codes as text until this call switches them on.
#[cfg(windows)]
fn terminal_has_color() -> bool {
    std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        && console::Term::stderr().features().colors_supported()
}

pub fn report(error: &impl std::fmt::Display) {
    let label = if stderr_has_color() {
        "\x1b[1;31merror\x1b[0m"
    } else {
        "error"
    };
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(std::io::stderr(), "{label}: {error}");
}

pub(crate) fn warn(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "warning: {message}");
}

pub(crate) fn no_such_resource(plan: &glslc_plan::Plan, name: &str) -> String {
    let buffers = plan.buffers.iter().map(|buffer| buffer.name.as_str());
    let textures = plan.textures.iter().map(|texture| texture.name.as_str());
    let names: Vec<_> = buffers
        .chain(textures)
        .filter(|name| !name.contains(' '))
        .collect();
    format!(
        "the app has no block or texture `{name}`; {}",
        suggest(name, &names)
    )
}

/// The outcome of two steps that do not depend on each other. Neither's error goes unsaid.
pub(crate) fn both(first: Result<(), Error>, second: Result<(), Error>) -> Result<(), Error> {
    if let (Err(earlier), Err(_)) = (&first, &second) {
        report(earlier);
    }
    second.and(first)
}

/// The end of a message about an unknown name: the nearest one, or else what there is.
pub(crate) fn suggest(name: &str, known: &[&str]) -> String {
    const LISTED: usize = 12;
    match nearest(name, known.iter().copied()) {
        Some(other) => format!("did you mean `{other}`?"),
        None if known.is_empty() => "it has none".into(),
        None if known.len() > LISTED => format!("it has {}, …", known[..LISTED].join(", ")),
        None => format!("it has {}", known.join(", ")),
    }
}
