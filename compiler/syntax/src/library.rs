//! What reading an app needs to know of the GLSL that comes with the compiler.

use crate::source::SourceFile;
use std::sync::Arc;

/// The program that `GLSLC_CAMERA` asks for.
pub const CAMERA_PROGRAM: &str = "glslc_camera";
pub const DRAW_COMMAND_COUNT: u32 = 100;
/// The module that also turns on WebGL's rules.
pub const SHADERTOY: &str = "shadertoy";
/// Shadertoy's keyboard texture, and the program that fills it.
pub const KEYBOARD_TEXTURE: &str = "iKeyboard";
/// What the calls of `<parallel>` start with.
const PARALLEL_PREFIX: &str = "PARALLEL_";

pub trait Library {
    /// What every stage starts with.
    fn prelude(&self) -> &Arc<SourceFile>;
    /// The vertex stage of a program that has only a fragment stage.
    fn fullscreen_stage(&self) -> &Arc<SourceFile>;
    /// The program that fills `KEYBOARD_TEXTURE`.
    fn keyboard_program(&self) -> &Arc<SourceFile>;
    /// What `#include <name>` takes.
    fn module(&self, name: &str) -> Option<&Arc<SourceFile>>;
    fn module_names(&self) -> Vec<&str>;
}

/// Whether a name looks like a call of `<parallel>`, also a misspelt one.
pub fn is_parallel_name(name: &str) -> bool {
    (name.get(..PARALLEL_PREFIX.len()))
        .is_some_and(|start| start.eq_ignore_ascii_case(PARALLEL_PREFIX))
}

/// Whether a name marks code that is meant to run as a stage.
pub fn is_entry(name: &str) -> bool {
    name == "main" || name.starts_with(PARALLEL_PREFIX)
}

pub fn is_shadertoy(file: &SourceFile) -> bool {
    file.is_library && file.name.trim_matches(['<', '>']) == SHADERTOY
}
