//! Runs a plan. Only the `glslrun` command is public; this library is shared with `glslc`.
#![doc(hidden)]

mod app;
mod arguments;
pub mod bundle;
mod capture;
mod clock;
mod debug;
mod error;
mod fast_gpu;
mod files;
pub mod gl;
mod hook;
mod input;
mod interrupt;
mod options;
mod record;
mod run;
mod settings;
mod stack;
mod stats;
mod window;

pub use app::{App, Carried, Opening};
pub use arguments::{GpuFlags, parse_arguments};
pub use error::{Error, report, stderr_has_color};
pub use files::{create_folder_of, read_plan, write_executable, write_whole};
pub use hook::{Hook, Turn};
pub use interrupt::is_requested as was_interrupted;
pub use options::Options;
pub use run::{FrameLoop, run, run_with};
pub use stack::{STACK_BYTES, on_large_stack};
