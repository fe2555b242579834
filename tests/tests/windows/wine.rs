//! The Windows commands, under Wine, on a display of their own.

use glslc_tests::{App, Driver, Invocation, Xvfb};
use std::path::{Path, PathBuf};

pub struct Wine {
    pub screen: Xvfb,
}

impl Wine {
    pub fn start() -> Wine {
        Wine {
            screen: Xvfb::with_size(1400, 1000),
        }
    }

    /// A program of any kind, in the app's folder, with all that Wine needs to start from it.
    pub fn host(&self, app: &App, program: &str) -> Invocation {
        (self.screen.attach(Invocation::new(program)))
            .folder(app.folder())
            .env("LC_ALL", "C.UTF-8")
            .env("GLSLRUN_GL_DEBUG", "1")
            .env("LIBGL_ALWAYS_SOFTWARE", "1")
            .driver(Driver::Llvmpipe)
            .without_env("WAYLAND_DISPLAY")
    }

    pub fn run(&self, app: &App, program: impl AsRef<Path>, arguments: &str) -> Invocation {
        self.host(app, "wine").arg(program.as_ref()).args(arguments)
    }

    pub fn glslc(&self, app: &App, arguments: &str) -> Invocation {
        self.run(app, executable("glslc"), arguments)
    }

    pub fn glslrun(&self, app: &App, arguments: &str) -> Invocation {
        self.run(app, executable("glslrun"), arguments)
    }
}

impl Drop for Wine {
    /// The prefix's own processes would outlive their display, and fail the next test.
    fn drop(&mut self) {
        for flag in ["--kill", "--wait"] {
            Invocation::new("wineserver").arg(flag).output();
        }
    }
}

pub fn executable(name: &str) -> PathBuf {
    let folder = std::env::var_os("GLSLC_WINDOWS_FOLDER").expect("run `scripts/windows test`");
    Path::new(&folder).join(name).with_extension("exe")
}

/// Wine shows the root folder as drive Z.
pub fn windows_path(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}
