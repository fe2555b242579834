//! What the flags say about one compilation.

use glslc_data::{Bytes, Form};
use glslc_syntax::diagnostic::Code;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Options {
    pub defines: Vec<String>,
    pub include_dirs: Vec<PathBuf>,
    pub allowed: Vec<Code>,
    pub deny_warnings: bool,
    pub optimise: bool,
    pub portable: bool,
    /// Keep `printf` and `assert`, and check indices.
    pub debug: bool,
    /// The files that the run will load, which the plan must have room for.
    pub loads: Vec<Load>,
}

#[derive(Clone, Debug)]
pub struct Load {
    pub name: String,
    /// As it was given, to start a message.
    pub flag: String,
    pub form: Form,
    pub contents: Bytes,
}
