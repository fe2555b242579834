//! `glslc`: compiles a single GLSL file into a plan for `glslrun`.
//!
//! `compile.rs` has the pipeline. Each step is a module, and imports point toward earlier steps.
#![cfg_attr(not(all(feature = "live", feature = "lsp")), allow(unused))]

mod app;
mod assemble;
mod assets;
mod bake;
mod cli;
mod compile;
mod container;
mod debug;
mod diagnostic;
mod driver;
mod encoding;
mod import;
mod inspect;
mod library;
mod lints;
#[cfg(feature = "live")]
mod live;
#[cfg(feature = "lsp")]
mod lsp;
mod memo;
mod meshes;
mod optimise;
mod options;
mod overlay;
mod parallel;
mod params;
mod passes;
mod preprocess;
mod programs;
mod resources;
mod schedule;
mod shadertoy;
mod source;
mod stage;

glslrun::ask_for_fast_gpu!();

fn main() -> std::process::ExitCode {
    cli::main()
}
