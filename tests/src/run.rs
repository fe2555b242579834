//! A headless run, and what it leaves behind.

use crate::{App, Driver, Invocation, Output, Picture};
use serde_json::Value;
use std::fs;
use tempfile::TempDir;

/// `glslrun app.plan --headless`. Each method that returns a result runs it once.
#[must_use]
pub struct Run<'a> {
    app: &'a App,
    command: Invocation,
}

impl<'a> Run<'a> {
    pub(crate) fn new(app: &'a App, flags: &str) -> Self {
        let command = app.glslrun("app.plan --headless").args(flags);
        Run { app, command }
    }

    pub fn on(mut self, driver: Driver) -> Self {
        self.command = self.command.driver(driver);
        self
    }

    pub fn env(mut self, name: &str, value: &str) -> Self {
        self.command = self.command.env(name, value);
        self
    }

    /// The text of the `--input` script.
    pub fn input(mut self, script: &str) -> Self {
        self.app.write("input.txt", script);
        self.command = self.command.args("--input input.txt");
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Output {
        self.command.succeeds()
    }

    #[track_caller]
    pub fn fails(self, status: i32) -> Output {
        self.command.fails(status)
    }

    /// The screenshot and several dumps from one run, each named as `State.json` or `trail.bin`.
    #[track_caller]
    pub fn capture(self, dumps: &[&str]) -> Capture {
        let folder = TempDir::new().unwrap();
        let screenshot = folder.path().join(Capture::SCREENSHOT);
        let mut command = self.command.arg("--screenshot").arg(screenshot);
        for file in dumps {
            let (name, _) = file.rsplit_once('.').expect("a dump has an extension");
            let dump = format!("{name}={}", folder.path().join(file).display());
            command = command.arg("--dump").arg(dump);
        }
        let output = command.succeeds();
        Capture { folder, output }
    }

    #[track_caller]
    pub fn picture(self) -> Picture {
        self.capture(&[]).picture()
    }

    /// A buffer's or a texture's raw bytes.
    #[track_caller]
    pub fn bytes(self, name: &str) -> Vec<u8> {
        self.capture(&[&format!("{name}.bin")]).bytes(name)
    }

    #[track_caller]
    pub fn uints(self, name: &str) -> Vec<u32> {
        words(&self.bytes(name), u32::from_le_bytes)
    }

    #[track_caller]
    pub fn ints(self, name: &str) -> Vec<i32> {
        words(&self.bytes(name), i32::from_le_bytes)
    }

    #[track_caller]
    pub fn floats(self, name: &str) -> Vec<f32> {
        words(&self.bytes(name), f32::from_le_bytes)
    }

    /// A buffer by member.
    #[track_caller]
    pub fn json(self, name: &str) -> Value {
        self.capture(&[&format!("{name}.json")]).json(name)
    }

    /// A texture dumped as a PNG.
    #[track_caller]
    pub fn texture(self, name: &str) -> Picture {
        self.capture(&[&format!("{name}.png")]).texture(name)
    }
}

/// The files of one run.
pub struct Capture {
    folder: TempDir,
    pub output: Output,
}

impl Capture {
    /// No resource can have this name.
    const SCREENSHOT: &str = "last-frame.png";

    fn read(&self, file: &str) -> Vec<u8> {
        fs::read(self.folder.path().join(file))
            .unwrap_or_else(|error| panic!("no {file}: {error}: {}", self.output))
    }

    pub fn picture(&self) -> Picture {
        Picture::decode(&self.read(Self::SCREENSHOT))
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        self.read(&format!("{name}.bin"))
    }

    pub fn uints(&self, name: &str) -> Vec<u32> {
        words(&self.bytes(name), u32::from_le_bytes)
    }

    pub fn ints(&self, name: &str) -> Vec<i32> {
        words(&self.bytes(name), i32::from_le_bytes)
    }

    pub fn floats(&self, name: &str) -> Vec<f32> {
        words(&self.bytes(name), f32::from_le_bytes)
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(&format!("{name}.json"))).unwrap()
    }

    pub fn texture(&self, name: &str) -> Picture {
        Picture::decode(&self.read(&format!("{name}.png")))
    }
}

fn words<T>(bytes: &[u8], read: fn([u8; 4]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().copied().map(read).collect()
}
