//! The original engine, made to stop after so many frames by a preloaded library.

use crate::measure::measure;
use crate::workbench::Workbench;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Original {
    executable: PathBuf,
    replay: PathBuf,
}

impl Original {
    /// `None` unless the user has named its executable.
    pub fn find(workbench: &Workbench) -> Option<Self> {
        let executable = workbench.arguments.original.clone()?;
        let source = workbench.write("replay.c", include_str!("replay.c"));
        let replay = workbench.new_path("replay.so");
        let mut compiler = Command::new("cc");
        compiler.args(["-O2", "-shared", "-fPIC", "-o"]);
        compiler.arg(&replay).arg(source).arg("-ldl");
        measure(compiler);
        Some(Original { executable, replay })
    }

    pub fn play(&self, workbench: &Workbench, app: &Path, frames: u32) -> Command {
        let mut command = workbench.windowed(&self.executable);
        command
            .arg(app)
            .env("LD_PRELOAD", &self.replay)
            .env("REPLAY_FRAMES", frames.to_string())
            // It asks for 4.6, and llvmpipe admits to 4.5.
            .env("MESA_GL_VERSION_OVERRIDE", "4.6")
            .env("MESA_GLSL_VERSION_OVERRIDE", "460");
        command
    }
}
