//! Child processes that cannot hang a test or outlive it.

use crate::Driver;
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, fs, thread};
use tempfile::{NamedTempFile, TempDir};

/// Only a hang should reach this, even on a crowded machine.
const TIMEOUT: Duration = Duration::from_secs(60);
const GL_ERROR: &str = "OpenGL error:";
const DATA_HOME: &str = "XDG_DATA_HOME";

/// Polls until `probe` gives a value. On a timeout the test fails with the probe's last complaint.
#[track_caller]
pub fn wait_for<T>(mut probe: impl FnMut() -> Result<T, String>) -> T {
    let start = Instant::now();
    loop {
        match probe() {
            Ok(value) => return value,
            Err(complaint) if start.elapsed() > TIMEOUT => panic!("timed out: {complaint}"),
            Err(_) => {}
        }
        let pause = start.elapsed() / 10;
        thread::sleep(pause.clamp(Duration::from_millis(2), Duration::from_millis(100)));
    }
}

/// A command that has not started yet.
#[must_use]
pub struct Invocation(Command);

impl Invocation {
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        let mut command = Command::new(program);
        command.stdin(Stdio::null());
        Invocation(command)
    }

    /// One argument, which may hold spaces.
    pub fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.0.arg(argument);
        self
    }

    /// Arguments separated by white space.
    pub fn args(mut self, arguments: &str) -> Self {
        self.0.args(arguments.split_whitespace());
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.0.env(name, value);
        self
    }

    pub fn without_env(mut self, name: &str) -> Self {
        self.0.env_remove(name);
        self
    }

    pub fn folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.0.current_dir(folder);
        self
    }

    /// A pipe on standard input, with no more than a pipe holds.
    pub fn pipe(mut self, bytes: impl AsRef<[u8]>) -> Self {
        let (reader, mut writer) = std::io::pipe().unwrap();
        std::io::Write::write_all(&mut writer, bytes.as_ref()).unwrap();
        self.0.stdin(reader);
        self
    }

    /// Runs under the shell's `ulimit` with these flags. Too large a file is an error, not a signal.
    pub fn ulimit(self, flags: &str) -> Self {
        let script = format!("trap '' XFSZ; ulimit {flags} && exec \"$@\"");
        let mut shell = Invocation::new("sh").arg("-c").arg(script).arg("sh");
        shell.0.arg(self.0.get_program()).args(self.0.get_args());
        for (name, value) in self.0.get_envs() {
            match value {
                Some(value) => shell.0.env(name, value),
                None => shell.0.env_remove(name),
            };
        }
        shell.folder(self.0.get_current_dir().unwrap_or(Path::new(".")))
    }

    /// In a process group of its own, as a shell starts a job.
    pub fn own_group(mut self) -> Self {
        std::os::unix::process::CommandExt::process_group(&mut self.0, 0);
        self
    }

    /// As on a machine without OpenGL, unless it is given a display.
    pub fn without_driver(self) -> Self {
        self.env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent")
    }

    pub fn driver(self, driver: Driver) -> Self {
        self.env("GALLIUM_DRIVER", driver.name())
    }

    #[track_caller]
    pub fn spawn(mut self) -> Process {
        let words = [self.0.get_program()].into_iter().chain(self.0.get_args());
        let words: Vec<_> = words.map(OsStr::to_string_lossy).collect();
        let command = words.join(" ");
        // Files, unlike pipes, never fill up, and can be read while the child runs.
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        self.0.stdout(stdout.reopen().unwrap());
        self.0.stderr(stderr.reopen().unwrap());
        // No command, bundles included, sees the user's saves or those of another run.
        let data_home = TempDir::new().unwrap();
        if !self.0.get_envs().any(|(name, _)| name == DATA_HOME) {
            self.0.env(DATA_HOME, data_home.path());
        }
        match self.0.spawn() {
            Ok(child) => Process {
                child,
                command,
                stdout,
                stderr,
                _data_home: data_home,
            },
            Err(error) => panic!("cannot start `{command}`: {error}; scripts/test installs tools"),
        }
    }

    /// With pipes to talk through; standard error is the test's own.
    #[track_caller]
    pub(crate) fn spawn_piped(mut self) -> Child {
        self.0
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Runs to the end, with any status.
    #[track_caller]
    pub fn output(self) -> Output {
        self.spawn().wait()
    }

    #[track_caller]
    pub fn succeeds(self) -> Output {
        self.output().assert_status(0)
    }

    #[track_caller]
    pub fn fails(self, status: i32) -> Output {
        self.output().assert_status(status)
    }
}

/// A running command, killed when dropped.
pub struct Process {
    child: Child,
    command: String,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
    _data_home: TempDir,
}

impl Process {
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// What it has printed so far.
    pub fn so_far(&self) -> Output {
        let read = |file| String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned();
        Output {
            command: self.command.clone(),
            status: None,
            stdout: read(&self.stdout),
            stderr: read(&self.stderr),
        }
    }

    /// Sends a signal, named as `kill` names it.
    #[track_caller]
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.id());
        Invocation::new("sh").arg("-c").arg(kill).succeeds();
    }

    /// As Ctrl-C does, to a process from `own_group` and all that it started.
    #[track_caller]
    pub fn signal_group(&self, name: &str) {
        let kill = format!("kill -s {name} -- -{}", self.id());
        Invocation::new("sh").arg("-c").arg(kill).succeeds();
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    #[track_caller]
    pub fn assert_running(&mut self) {
        assert!(!self.has_ended(), "ended early: {}", self.so_far());
    }

    #[track_caller]
    pub fn wait(mut self) -> Output {
        let status = wait_for(|| match self.child.try_wait().unwrap() {
            Some(status) => Ok(status),
            None => Err(self.so_far().to_string()),
        });
        Output {
            status: status.code(),
            ..self.so_far()
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if !thread::panicking() {
            let output = self.so_far();
            let printed = |text| output.stdout.contains(text) || output.stderr.contains(text);
            assert!(!printed(GL_ERROR), "the driver objected: {output}");
            assert!(!printed("panicked at"), "it panicked: {output}");
        }
    }
}

#[derive(Clone, Debug)]
pub struct Output {
    command: String,
    /// `None` while it runs, and after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub fn assert_status(self, status: i32) -> Self {
        assert!(
            self.status == Some(status),
            "wanted status {status}: {self}"
        );
        self
    }

    /// Standard error holds `text`.
    #[track_caller]
    pub fn assert_says(&self, text: &str) -> &Self {
        assert!(self.stderr.contains(text), "no {text:?} on stderr: {self}");
        self
    }

    /// Standard output holds `text`.
    #[track_caller]
    pub fn assert_prints(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text), "no {text:?} on stdout: {self}");
        self
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "`{}`, status {:?}", self.command, self.status)?;
        write!(f, "--- stdout\n{}--- stderr\n{}", self.stdout, self.stderr)
    }
}
