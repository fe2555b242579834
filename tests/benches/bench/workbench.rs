//! What the benchmarks share: one display, one scratch folder and one warm shader cache.

use crate::Arguments;
use crate::measure::measure;
use glslc_tests::{Xvfb, binary, repository};
use std::cell::{Cell, OnceCell};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};
use tempfile::TempDir;

pub struct Workbench {
    pub arguments: Arguments,
    own_display: OnceCell<Xvfb>,
    folder: TempDir,
    paths_made: Cell<u32>,
}

impl Workbench {
    pub fn new(arguments: Arguments) -> Self {
        Workbench {
            arguments,
            own_display: OnceCell::new(),
            folder: TempDir::new().unwrap(),
            paths_made: Cell::new(0),
        }
    }

    pub fn describe(&self) {
        let plan = self.build(&self.app("triangle"), "");
        let file = glslc_plan::PlanFile::decode(fs::read(plan).unwrap()).unwrap();
        let cpus = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let cpu = cpus.lines().find(|line| line.starts_with("model name"));
        let cpu = cpu.and_then(|line| line.split(": ").nth(1));
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let runtime_bytes = fs::metadata(binary("glslrun")).unwrap().len();
        println!("processor: {}, {cores} cores", cpu.unwrap_or("unknown"));
        let driver = file.plan().gl.driver.as_deref();
        println!("driver: {}", driver.unwrap_or("unknown"));
        println!("glslrun: {:.2} MB", runtime_bytes as f64 / 1e6);
        println!("load average: {}", load_average());
        println!("Medians. A ratio is ours over theirs in one round, with its quartiles.");
    }

    /// An example, unless a flag has put another file in its place.
    pub fn app(&self, name: &str) -> PathBuf {
        let substitute = match name {
            "triangle" => self.arguments.triangle.clone(),
            "camera" => self.arguments.camera.clone(),
            "pong" => self.arguments.pong.clone(),
            _ => None,
        };
        substitute.unwrap_or_else(|| repository().join(format!("examples/{name}.glsl")))
    }

    /// A path in the scratch folder that nothing has used.
    pub fn new_path(&self, name: &str) -> PathBuf {
        let number = self.paths_made.replace(self.paths_made.get() + 1);
        self.folder.path().join(format!("{number}-{name}"))
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.new_path(name);
        fs::write(&path, text).unwrap();
        path
    }

    /// On the machine's own driver, with the warm cache, and never waiting for the display.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .env_remove("GLSLRUN_GL_DEBUG")
            .env_remove("MESA_SHADER_CACHE_DISABLE")
            .env("XDG_DATA_HOME", self.new_path("saves"))
            .env("vblank_mode", "0")
            .env("__GL_SYNC_TO_VBLANK", "0");
        use_cache(&mut command, &self.folder.path().join("cache"));
        command
    }

    /// On X11, which every peer can use.
    pub fn windowed(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command(program);
        command
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("WAYLAND_SOCKET");
        if env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
            let display = self.own_display.get_or_init(|| Xvfb::with_size(1920, 1200));
            command.env("DISPLAY", display.name());
        }
        command
    }

    /// The same command with an empty shader cache.
    pub fn cold(&self, mut command: Command) -> Command {
        use_cache(&mut command, &self.new_path("cache"));
        command
    }

    pub fn build_command(&self, app: &Path, plan: &Path) -> Command {
        let mut command = self.command(binary("glslc"));
        command.arg("build").arg(app).arg("-o").arg(plan);
        command
    }

    pub fn build(&self, app: &Path, flags: &str) -> PathBuf {
        let plan = self.new_path("app.plan");
        let mut command = self.build_command(app, &plan);
        command.args(flags.split_whitespace());
        measure(command);
        plan
    }
}

fn use_cache(command: &mut Command, folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    command
        .env("MESA_SHADER_CACHE_DIR", folder)
        .env("__GL_SHADER_DISK_CACHE_PATH", folder);
}

pub fn load_average() -> String {
    let loads = fs::read_to_string("/proc/loadavg").unwrap_or_default();
    loads.split(' ').next().unwrap_or_default().into()
}
