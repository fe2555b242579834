//! The value of `--load` and `--dump`: a resource's name, and a file with its form.

use glslc_data::{Bytes, Form, MAX_FILE_BYTES};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Debug)]
pub struct DataFile {
    pub name: String,
    /// As it was given.
    given: String,
    /// `None` is standard input or output.
    path: Option<PathBuf>,
    /// The word before a colon, or else the path's ending; in lower case.
    pub(crate) ending: String,
    /// A pipe can be read only once, and both the compiler and the run need it.
    contents: Arc<OnceLock<Result<Bytes, String>>>,
}

impl DataFile {
    pub(crate) fn new(name: String, given: String) -> Self {
        let stated = given
            .split_once(':')
            .filter(|(word, _)| Form::named(word).is_some());
        let path = Path::new(stated.map_or(&*given, |(_, path)| path));
        let ending = match stated {
            Some((word, _)) => word.into(),
            None if path == "-" => "bin".into(),
            None => path.extension().unwrap_or_default().to_string_lossy(),
        };
        DataFile {
            name,
            path: (path != "-").then(|| path.into()),
            ending: ending.to_lowercase(),
            given,
            contents: Arc::default(),
        }
    }

    pub fn form(&self) -> Form {
        Form::named(&self.ending).unwrap_or(Form::Raw)
    }

    /// Where a dump goes.
    pub fn destination(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new("/dev/stdout"))
    }

    pub(crate) fn is_standard_stream(&self) -> bool {
        self.path.is_none()
    }

    /// `--load Points=stars.csv`, to start a message.
    pub fn flag(&self, flag: &str) -> String {
        format!("{flag} {}={}", self.name, self.given)
    }

    pub fn contents(&self) -> Result<Bytes, String> {
        let read = || match &self.path {
            None => glslc_text::read_at_most(io::stdin().lock(), MAX_FILE_BYTES),
            Some(path) if path.is_file() => glslc_text::read_file(path, MAX_FILE_BYTES),
            Some(path) => glslc_text::read_at_most(File::open(path)?.by_ref(), MAX_FILE_BYTES),
        };
        let unreadable = |error| format!("cannot read it: {}", glslc_text::describe(&error));
        (self
            .contents
            .get_or_init(|| read().map(Bytes::from).map_err(unreadable)))
        .clone()
    }
}
