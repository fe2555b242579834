//! Runs a plan. Only the `glslrun` command is public; this library is shared with `glslc`.
#![doc(hidden)]

mod app;
mod arguments;
mod backends;
pub mod bundle;
mod capture;
mod clock;
mod data_file;
mod debug;
mod error;
mod fast_gpu;
mod files;
mod hook;
mod input;
mod interrupt;
mod load;
mod options;
mod record;
mod run;
mod save;
mod settings;
mod stack;
mod start;
mod stats;
mod window;

pub use app::App;
pub use arguments::{GpuFlags, parse_arguments};
pub use data_file::DataFile;
pub use error::{report, stderr_has_color};
pub use files::{create_folder_of, read_plan, write_executable, write_whole};
pub use glslrun_backend::Error;
pub use hook::{Hook, Turn};
pub use interrupt::is_requested as was_interrupted;
pub use options::Options;
pub use run::{FrameLoop, run, run_with};
pub use stack::{STACK_BYTES, on_large_stack};
pub use start::Start;
