//! The fixture that every test starts from.

use crate::{Diagnostic, Invocation, Run, repository, tools};
use glslc_plan::PlanFile;
use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// An app in a temporary folder of its own, where the commands run. It builds to `app.plan`.
pub struct App {
    folder: TempDir,
    source: PathBuf,
    flags: String,
    built: Cell<bool>,
}

impl App {
    /// Saves the text as `app.glsl`.
    pub fn new(source: impl AsRef<[u8]>) -> Self {
        App::at("app.glsl").file("app.glsl", source)
    }

    /// An app that stays where it is, beside its includes and assets.
    pub fn at(source: impl Into<PathBuf>) -> Self {
        App {
            folder: TempDir::new().unwrap(),
            source: source.into(),
            flags: String::new(),
            built: Cell::new(false),
        }
    }

    /// `examples/<name>.glsl`.
    pub fn example(name: &str) -> Self {
        App::at(repository().join(format!("examples/{name}.glsl")))
    }

    /// Adds a file beside the app.
    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    /// Flags for `glslc build` and `glslc check`.
    pub fn flags(mut self, flags: &str) -> Self {
        self.flags = flags.to_owned();
        self.built.set(false);
        self
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        match fs::read(self.path(name)) {
            Ok(bytes) => bytes,
            Err(error) => panic!("cannot read {name}: {error}"),
        }
    }

    /// The names in the folder, sorted.
    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.folder())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `glslc` with exactly these arguments.
    pub fn glslc(&self, arguments: &str) -> Invocation {
        let command = tools::command("glslc");
        command.folder(self.folder()).args(arguments)
    }

    /// `glslrun` with exactly these arguments.
    pub fn glslrun(&self, arguments: &str) -> Invocation {
        let command = tools::command("glslrun");
        command.folder(self.folder()).args(arguments)
    }

    /// `glslc <subcommand>` on the app, with its flags.
    pub fn compile(&self, subcommand: &str) -> Invocation {
        self.glslc(subcommand).arg(&self.source).args(&self.flags)
    }

    /// Makes `app.plan` on llvmpipe, once.
    #[track_caller]
    pub fn build(&self) -> &Self {
        if !self.built.replace(true) {
            self.compile("build").args("-o app.plan").succeeds();
        }
        self
    }

    #[track_caller]
    pub fn plan(&self) -> PlanFile {
        PlanFile::decode(self.build().read("app.plan")).unwrap()
    }

    /// A headless run of the plan with these flags, which starts when a result is asked for.
    #[track_caller]
    pub fn run(&self, flags: &str) -> Run<'_> {
        Run::new(self.build(), flags)
    }

    /// All that `glslc check` reports. Its status must agree with them.
    #[track_caller]
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.reported(self.compile("check"))
    }

    /// The same, from the model alone.
    #[track_caller]
    pub fn diagnostics_without_driver(&self) -> Vec<Diagnostic> {
        self.reported(self.compile("check").without_driver())
    }

    #[track_caller]
    fn reported(&self, check: Invocation) -> Vec<Diagnostic> {
        let output = check.args("--message-format json").output();
        let all: Vec<_> = output.stdout.lines().map(Diagnostic::parse).collect();
        let denied = self.flags.contains("--deny-warnings") && !all.is_empty();
        output.assert_status(i32::from(denied || all.iter().any(Diagnostic::is_error)));
        all
    }

    /// The one error that the app must have.
    #[track_caller]
    pub fn error(&self) -> Diagnostic {
        let mut errors = self.diagnostics();
        errors.retain(Diagnostic::is_error);
        assert!(errors.len() == 1, "wanted one error: {errors:#?}");
        errors.remove(0)
    }
}
