//! The GLSL that is embedded in the compiler. Each file is parsed once a process, when first used.

use glslc_syntax::library::Library;
use glslc_syntax::source::SourceFile;
use std::sync::{Arc, LazyLock, OnceLock};

pub use glslc_syntax::library::{DRAW_COMMAND_COUNT, KEYBOARD_TEXTURE, SHADERTOY};

pub const ENGINE_BUFFER: &str = "EngineBuffer";
/// The blocks of `<input>`.
pub const INPUT_BUFFER: &str = "GlslcInput";
pub const QUIT_BUFFER: &str = "GlslcQuit";
pub const WORK_GROUP_BUFFER: &str = "WorkGroupBuffer";
pub const DRAW_COMMAND_BUFFER: &str = "DrawCommandBuffer";
pub const LOG_BUFFER: &str = "GlslcDebugLog";
pub const CAMERA_BUFFER: &str = "GlslcCamera";
/// The member of a `String` that says where its text lies in this build's table.
pub const STRING_PLACE: &str = "glslc_first";
/// The uniforms that tell a program's runs apart.
pub const RUN_COUNTERS: [&str; 3] = ["engineIteration", "engineLevel", "engineLayer"];
pub const FULLSCREEN_MAIN: &str = include_str!("fullscreen.glsl");
/// What `#include <name>` takes.
const MODULES: &[(&str, &str)] = &[
    ("debug", include_str!("debug.glsl")),
    ("draw", include_str!("draw.glsl")),
    ("input", include_str!("input.glsl")),
    ("mesh", include_str!("mesh.glsl")),
    ("random", include_str!("random.glsl")),
    ("noise", include_str!("noise.glsl")),
    ("sdf", include_str!("sdf.glsl")),
    ("color", include_str!("color.glsl")),
    ("camera", include_str!("camera.glsl")),
    ("lighting", include_str!("lighting.glsl")),
    ("shapes", include_str!("shapes.glsl")),
    ("parallel", include_str!("parallel.glsl")),
    (SHADERTOY, include_str!("shadertoy.glsl")),
    ("text", include_str!("text.glsl")),
    ("ui", include_str!("ui.glsl")),
];

pub static PRELUDE: LazyLock<Arc<SourceFile>> = LazyLock::new(|| {
    let keys = glslc_plan::key_codes().map(|(name, code)| format!("#define KEY_{name} {code}\n"));
    parse(
        "built-ins",
        keys.collect::<String>() + include_str!("prelude.glsl"),
    )
});

static FULLSCREEN: LazyLock<Arc<SourceFile>> =
    LazyLock::new(|| parse("full-screen stage", FULLSCREEN_MAIN.into()));

static KEYBOARD: LazyLock<Arc<SourceFile>> =
    LazyLock::new(|| parse("keyboard program", include_str!("keyboard.glsl").into()));

pub static OVERLAY: LazyLock<Arc<SourceFile>> =
    LazyLock::new(|| parse("overlay programs", include_str!("overlay.glsl").into()));

/// What the compiler makes the programs of `<parallel>` from.
pub mod parallel_source {
    pub const COMMON: &str = include_str!("parallel/common.glsl");
    pub const REDUCE: &str = include_str!("parallel/reduce.glsl");
    pub const SCAN: &str = include_str!("parallel/scan.glsl");
    pub const PREFIX_SUM: &str = include_str!("parallel/prefix_sum.glsl");
    pub const COMPACT: &str = include_str!("parallel/compact.glsl");
    pub const SORT_ORDER: &str = include_str!("parallel/sort_order.glsl");
    pub const SORT_KEYS: &str = include_str!("parallel/sort_keys.glsl");
    pub const SORT_ITEMS: &str = include_str!("parallel/sort_items.glsl");
    pub const MERGE_SORT: &str = include_str!("parallel/merge_sort.glsl");
    pub const RADIX_SORT: &str = include_str!("parallel/radix_sort.glsl");
}

pub static UI_MOUSE: LazyLock<Arc<SourceFile>> =
    LazyLock::new(|| parse("UI program", include_str!("ui_mouse.glsl").into()));

pub fn module_names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name)
}

pub fn module(name: &str) -> Option<&'static Arc<SourceFile>> {
    static PARSED: [OnceLock<Arc<SourceFile>>; MODULES.len()] =
        [const { OnceLock::new() }; MODULES.len()];
    let (&(name, text), parsed) = MODULES
        .iter()
        .zip(&PARSED)
        .find(|((known, _), _)| *known == name)?;
    Some(parsed.get_or_init(|| parse(name, text.into())))
}

pub struct StandardLibrary;

impl Library for StandardLibrary {
    fn prelude(&self) -> &Arc<SourceFile> {
        &PRELUDE
    }

    fn fullscreen_stage(&self) -> &Arc<SourceFile> {
        &FULLSCREEN
    }

    fn keyboard_program(&self) -> &Arc<SourceFile> {
        &KEYBOARD
    }

    fn module(&self, name: &str) -> Option<&Arc<SourceFile>> {
        module(name)
    }

    fn module_names(&self) -> Vec<&str> {
        module_names().collect()
    }
}

fn parse(name: &str, text: String) -> Arc<SourceFile> {
    // A checkout on Windows may have given the embedded files CRLF line ends.
    SourceFile::new(format!("<{name}>"), None, text.replace('\r', ""), true)
}
