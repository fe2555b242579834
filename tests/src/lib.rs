//! Runs `glslc` and `glslrun` as a user would, on a real driver.
//!
//! A test starts from an [`App`]: source text in a temporary folder.
//!
//! ```text
//! let app = App::new(source).file("common.glsl", text).flags("-D FAST");
//! app.run("--frames 3").input("1 key KEY_W down").picture().assert_pixel(4, 4, [255, 0, 0]);
//! assert_eq!(app.run("").on(Driver::Zink).uints("State")[..2], [1, 2]);
//! app.glslc("check missing.glsl").fails(1).assert_says("missing.glsl");
//! ```
//!
//! Every helper panics with what the command printed when something goes wrong. Every command runs
//! with OpenGL debug output on, and an error from it fails the test whatever the exit status.

mod app;
mod case;
mod diagnostic;
mod editor;
mod picture;
mod process;
mod run;
mod tools;
mod wayland;
mod x11;

pub use app::App;
pub use case::Case;
pub use diagnostic::Diagnostic;
pub use editor::Editor;
pub use picture::{BACKGROUND, Picture};
pub use process::{Invocation, Output, Process, wait_for};
pub use run::{Capture, Run};
pub use tools::{Driver, binary, glsl_files, repository};
pub use wayland::Weston;
pub use x11::{Window, Xvfb};
