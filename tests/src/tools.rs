//! Where the commands are, and the environment that they run in.

use crate::Invocation;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

/// Mesa's two software drivers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// OpenGL 4.5; the default.
    Llvmpipe,
    /// OpenGL 4.6, on Vulkan.
    Zink,
}

impl Driver {
    pub const ALL: [Driver; 2] = [Driver::Llvmpipe, Driver::Zink];

    pub fn name(self) -> &'static str {
        match self {
            Driver::Llvmpipe => "llvmpipe",
            Driver::Zink => "zink",
        }
    }
}

/// The root of the checkout.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The `.glsl` files in a folder of the checkout, sorted. There must be some.
pub fn glsl_files(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(repository().join(folder))
        .unwrap_or_else(|error| panic!("cannot list {folder}: {error}"))
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "glsl"))
        .collect();
    assert!(!files.is_empty(), "{folder} holds no app");
    files.sort();
    files
}

/// The path of one of our commands, freshly built.
pub fn binary(name: &str) -> PathBuf {
    let folder = BINARIES.as_ref().unwrap_or_else(|log| panic!("{log}"));
    folder.join(name)
}

/// One of our commands, on llvmpipe, with no display.
pub(crate) fn command(name: &str) -> Invocation {
    let path = binary(name);
    Invocation::new(&path)
        .env("GLSLRUN_GL_DEBUG", "1")
        .env("LIBGL_ALWAYS_SOFTWARE", "1")
        .driver(Driver::Llvmpipe)
        // Mesa offers program binaries only while it has a cache to write to.
        .env("MESA_SHADER_CACHE_DIR", path.with_file_name("mesa-cache"))
        .without_env("MESA_SHADER_CACHE_DISABLE")
        .without_env("DISPLAY")
        .without_env("WAYLAND_DISPLAY")
        .without_env("WAYLAND_SOCKET")
        .without_env("WINIT_X11_SCALE_FACTOR")
}

/// Cargo builds a package's binaries only for that package's own tests, so these tests ask.
static BINARIES: LazyLock<Result<PathBuf, String>> = LazyLock::new(|| {
    let test_binary = env::current_exe().unwrap();
    let folder = test_binary.ancestors().nth(2).unwrap();
    let profile = match folder.file_name().unwrap().to_str().unwrap() {
        "debug" => "dev",
        other => other,
    };
    let output = Command::new(env!("CARGO"))
        .args(["build", "--workspace", "--bins", "--profile", profile])
        .arg("--target-dir")
        .arg(folder.parent().unwrap())
        .current_dir(repository())
        .output()
        .map_err(|error| format!("cannot start cargo: {error}"))?;
    if output.status.success() {
        Ok(folder.to_owned())
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into_owned())
    }
});
