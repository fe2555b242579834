//! The texts that the editor has open, and the URI of every file.

use super::position;
use glslc_syntax::source::{SourceFile, canonical};
use lsp_types::{DidChangeTextDocumentParams, DidCloseTextDocumentParams, TextDocumentItem, Url};
use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

pub struct Document {
    /// As the editor spells it.
    pub uri: Url,
    pub version: i32,
    pub text: String,
    /// Counts the edits to all documents; unlike a version, it never repeats.
    pub revision: u64,
}

/// Differs whenever a file's contents may.
#[derive(PartialEq)]
pub enum Stamp {
    Open(u64),
    OnDisk(Option<SystemTime>, u64),
    Missing,
}

#[derive(Default)]
pub struct Documents {
    /// By canonical path.
    pub open: BTreeMap<PathBuf, Document>,
    revision: u64,
}

impl Documents {
    pub fn open(&mut self, item: TextDocumentItem) {
        self.revision += 1;
        let document = Document {
            uri: item.uri,
            version: item.version,
            text: item.text,
            revision: self.revision,
        };
        self.open.insert(path_of(&document.uri), document);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = &params.text_document.uri;
        let Some(document) = self.open.values_mut().find(|document| document.uri == *uri) else {
            return;
        };
        self.revision += 1;
        document.revision = self.revision;
        document.version = params.text_document.version;
        for change in params.content_changes {
            let text = &mut document.text;
            let [start, end] = change.range.map_or([0, text.len()], |range| {
                [range.start, range.end].map(|end| position::offset(text, end))
            });
            text.replace_range(start.min(end)..end.max(start), &change.text);
        }
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) {
        self.open
            .retain(|_, document| document.uri != params.text_document.uri);
    }

    /// The texts for the compiler.
    pub fn unsaved(&self) -> HashMap<PathBuf, String> {
        // The compiler would drop a byte-order mark, which has a column in the editor.
        let text = |document: &Document| match document.text.strip_prefix('\u{FEFF}') {
            Some(rest) => format!(" {rest}"),
            None => document.text.clone(),
        };
        self.open
            .iter()
            .map(|(path, document)| (path.clone(), text(document)))
            .collect()
    }

    pub fn stamp(&self, path: &Path) -> Stamp {
        match self.open.get(path) {
            Some(document) => Stamp::Open(document.revision),
            None => path.metadata().map_or(Stamp::Missing, |file| {
                Stamp::OnDisk(file.modified().ok(), file.len())
            }),
        }
    }

    /// A file of the library is written to the user's cache, so that any editor can open it.
    pub fn uri_of(&self, file: &SourceFile) -> Option<Url> {
        let path = match &file.path {
            Some(path) => canonical(path),
            None if file.is_library => library_copy(file)?,
            None => return None,
        };
        match self.open.get(&path) {
            Some(document) => Some(document.uri.clone()),
            None => Url::from_file_path(path).ok(),
        }
    }
}

/// A buffer that has no file stands in the server's own folder.
pub fn path_of(uri: &Url) -> PathBuf {
    let path = uri.to_file_path().ok().filter(|_| uri.scheme() == "file");
    canonical(&path.unwrap_or_else(|| uri.as_str().replace(['/', ':'], "-").into()))
}

fn library_folder() -> Option<PathBuf> {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"]
        .into_iter()
        .filter_map(env::var_os);
    let cache = named.map(PathBuf::from).find(|folder| folder.is_absolute());
    Some(canonical(
        &cache
            .or_else(|| Some(env::home_dir()?.join(".cache")))?
            .join("glslc/library"),
    ))
}

pub fn is_library_copy(path: &Path) -> bool {
    library_folder().is_some_and(|folder| path.starts_with(folder))
}

fn library_copy(file: &SourceFile) -> Option<PathBuf> {
    let mut hasher = DefaultHasher::new();
    file.text.hash(&mut hasher);
    let name = format!(
        "{:016x}/{}.glsl",
        hasher.finish(),
        file.name.trim_matches(['<', '>'])
    );
    let path = library_folder()?.join(name);
    if fs::read_to_string(&path).ok().as_ref() != Some(&file.text) {
        fs::create_dir_all(path.parent()?).ok()?;
        glslrun::write_whole(&path, file.text.as_bytes()).ok()?;
    }
    Some(path)
}
