//! A private Wayland compositor.

use crate::{Invocation, Process, wait_for};
use std::fs;
use tempfile::TempDir;

const SOCKET: &str = "wayland-test";

/// Headless weston. It has no input devices.
pub struct Weston {
    _compositor: Process,
    folder: TempDir,
}

impl Weston {
    pub fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let mut compositor = Invocation::new("weston")
            .args("--backend=headless-backend.so --no-config --idle-time=0")
            .arg(format!("--socket={SOCKET}"))
            .env("XDG_RUNTIME_DIR", folder.path())
            .spawn();
        wait_for(|| {
            compositor.assert_running();
            fs::metadata(folder.path().join(SOCKET)).map_err(|_| compositor.so_far().to_string())
        });
        Weston {
            _compositor: compositor,
            folder,
        }
    }

    /// Points a command at this compositor.
    pub fn attach(&self, command: Invocation) -> Invocation {
        let command = command.env("XDG_RUNTIME_DIR", self.folder.path());
        command.env("WAYLAND_DISPLAY", SOCKET)
    }
}
