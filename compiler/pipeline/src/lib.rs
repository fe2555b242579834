//! From an app to its plan. Internal to `glslc`.
#![doc(hidden)]

pub mod app;
mod assemble;
mod bake;
pub mod compile;
pub mod debug;
pub mod driver;
pub mod library;
mod lints;
mod memo;
mod meshes;
mod optimise;
pub mod options;
mod overlay;
mod parallel;
mod passes;
mod programs;
pub mod resources;
mod schedule;
mod shadertoy;
pub mod stage;
