//! The files of an app, and places in them.

use glslc_grammar::{Document, Range};
use glslc_text::read_at_most;
use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::hash::{Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use glslc_text::{describe, read_file};

pub const MAX_SOURCE_BYTES: u64 = 2 << 20;
/// Of the app and all that it includes.
const MAX_APP_SOURCE_BYTES: usize = 4 << 20;
const MAX_FILES: usize = 2000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// A range of bytes in a file's decoded text. The default is the start of the app's own file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range) -> Self {
        Span {
            file,
            start: range.start,
            end: range.end,
        }
    }

    /// Through `other` too, where that follows in the same file.
    pub fn to(self, other: Span) -> Span {
        let follows = other.file == self.file && other.end > self.end;
        Span {
            end: if follows { other.end } else { self.end },
            ..self
        }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span {
            start: self.end,
            ..self
        }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// An edit above a value moves its place, and does not make it another value.
impl<T: Hash> Hash for Spanned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

#[derive(Debug)]
pub struct SourceFile {
    /// As messages show it.
    pub name: String,
    /// As it was opened; `None` for text that is not on disk.
    pub path: Option<PathBuf>,
    /// UTF-8 with `\n` line ends, however it was saved.
    pub text: String,
    pub document: Document,
    pub is_library: bool,
    line_starts: Vec<usize>,
}

impl SourceFile {
    pub fn new(name: String, path: Option<PathBuf>, text: String, is_library: bool) -> Arc<Self> {
        let line_starts = codespan_reporting::files::line_starts(&text).collect();
        let document = glslc_grammar::parse(&text);
        Arc::new(SourceFile {
            name,
            path,
            text,
            document,
            is_library,
            line_starts,
        })
    }

    /// Counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// With its line end.
    pub fn line_range(&self, line: usize) -> std::ops::Range<usize> {
        let start_of = |line| {
            self.line_starts
                .get(line)
                .copied()
                .unwrap_or(self.text.len())
        };
        start_of(line)..start_of(line + 1)
    }

    /// Line and column from 1, the column in characters.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let line = self.line_of(offset as usize);
        (
            line + 1,
            self.text[self.line_starts[line]..offset as usize]
                .chars()
                .count()
                + 1,
        )
    }
}

/// Every file that one compilation has read. The app's own comes first.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
    by_path: HashMap<PathBuf, FileId>,
    /// An editor's text, by canonical path, which is read in place of the disk's.
    unsaved: HashMap<PathBuf, String>,
    /// Every path that was tried, found or not, so that a watcher can follow them.
    pub dependencies: Vec<PathBuf>,
    /// The file that each `#include` has led to, by the place of its path.
    pub includes: BTreeMap<Span, FileId>,
}

impl Sources {
    pub fn with_unsaved(unsaved: HashMap<PathBuf, String>) -> Self {
        Sources {
            unsaved,
            ..Sources::default()
        }
    }

    pub fn file(&self, id: FileId) -> &Arc<SourceFile> {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> impl Iterator<Item = (FileId, &Arc<SourceFile>)> {
        (0..).map(FileId).zip(&self.files)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }

    pub fn line(&self, span: Span) -> usize {
        self.file(span.file).line_of(span.start as usize) + 1
    }

    /// Adding the same file again gives the same id.
    pub fn add(&mut self, file: &Arc<SourceFile>) -> FileId {
        let known = self.files().find(|(_, known)| Arc::ptr_eq(known, file));
        known.map(|(id, _)| id).unwrap_or_else(|| {
            self.files.push(file.clone());
            FileId(self.files.len() as u32 - 1)
        })
    }

    /// Reads a file once, however its path is spelt.
    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        if let Some(&id) = self.by_path.get(path) {
            return Ok(id);
        }
        self.depend_on(path);
        let canonical = canonical(path);
        let id = match self.by_path.get(&canonical) {
            Some(&id) => id,
            None => {
                let bytes = match self.unsaved.get(&canonical) {
                    Some(text) => read_at_most(text.as_bytes(), MAX_SOURCE_BYTES)?,
                    None => read_at_most(File::open(path)?, MAX_SOURCE_BYTES)?,
                };
                self.check_room_for(bytes.len())?;
                let text = crate::encoding::decode(&bytes);
                refuse_binary(&text)?;
                self.add(&SourceFile::new(
                    path.display().to_string(),
                    Some(path.into()),
                    text,
                    false,
                ))
            }
        };
        self.by_path.extend([(path.into(), id), (canonical, id)]);
        Ok(id)
    }

    fn check_room_for(&self, bytes: usize) -> io::Result<()> {
        let own = self.files.iter().filter(|file| file.path.is_some());
        let limit = if own.clone().count() >= MAX_FILES {
            format!("{MAX_FILES} files")
        } else if own.map(|file| file.text.len()).sum::<usize>() + bytes > MAX_APP_SOURCE_BYTES {
            format!("{} MiB of source", MAX_APP_SOURCE_BYTES >> 20)
        } else {
            return Ok(());
        };
        let message = format!("with it the app passes the limit of {limit}");
        Err(io::Error::new(io::ErrorKind::FileTooLarge, message))
    }

    /// The path that `name` means when it is written in `file`.
    pub fn beside(&self, file: FileId, name: &str) -> PathBuf {
        let folder = self.file(file).path.as_deref().and_then(Path::parent);
        folder
            .unwrap_or(Path::new(""))
            .join(name.replace('\\', "/"))
    }

    pub fn depend_on(&mut self, path: &Path) {
        if !self
            .dependencies
            .iter()
            .any(|known| known.as_os_str() == path)
        {
            self.dependencies.push(path.into());
        }
    }
}

/// A stray control character is named in its place, but several at the start are another kind of file.
fn refuse_binary(text: &str) -> io::Result<()> {
    let controls = text
        .chars()
        .take(64)
        .filter(|c| c.is_control() && !c.is_whitespace());
    match controls.count() {
        _ if text.starts_with("GLSLPLAN") => {
            Err(io::Error::other("it is a plan; play it with glslrun"))
        }
        0..4 => Ok(()),
        _ => Err(io::Error::other("it is not a text file")),
    }
}

/// One spelling for each file, also for one that an editor has not saved yet.
pub fn canonical(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = path.ancestors().find_map(|known| {
        // Without the `\\?\` that Windows puts in front, which would show in messages.
        let mut whole = dunce::canonicalize(known).ok()?;
        whole.extend(path.strip_prefix(known).ok()?);
        Some(whole)
    });
    resolved.unwrap_or(path)
}
