//! Runs a plan. Only the `glslrun` command is public; this library is shared with `glslc`.
#![doc(hidden)]

mod app;
mod capture;
mod clock;
mod debug;
mod error;
mod files;
pub mod gl;
mod input;
mod options;
mod run;
mod settings;
mod stats;
mod text;
mod window;

pub use error::{Error, report};
pub use files::{read_plan, write_whole};
pub use options::Options;
pub use run::run;
pub use text::{decode_text, decode_text_with};
