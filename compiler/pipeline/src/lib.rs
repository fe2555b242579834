//! From an app to its plan. `compile.rs` has the whole pipeline. Internal to `glslc`.
#![doc(hidden)]

mod analyse;
pub mod app;
pub mod compile;
pub mod constants;
pub mod driver;
mod gl;
pub mod graph;
mod judge;
pub mod library;
mod lints;
mod lower;
pub mod meshes;
mod optimise;
pub mod options;
mod read;
mod session;
