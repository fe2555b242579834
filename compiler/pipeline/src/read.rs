//! Reads an app's files: its blocks, its pragmas, and the meshes that they name.

use crate::library::StandardLibrary;
use crate::meshes::{self, Mesh};
use crate::session::Session;
use glslc_syntax::container::{self, Container};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::params::{self, Params};
use glslc_syntax::preprocess::Preprocessor;
use glslc_syntax::source::{self, FileId, SourceFile, Span};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// Dispatches and draws in one frame, which are all written out.
const MAX_RUNS: u64 = 200_000;

pub struct Source {
    pub root: FileId,
    pub container: Container,
    pub params: Params,
    pub meshes: Vec<Rc<Mesh>>,
}

pub fn app(path: &Path, session: &mut Session) -> Source {
    let root = session.sources.load(path).unwrap_or_else(|error| {
        let message = format!(
            "cannot read `{}`: {}",
            path.display(),
            source::describe(&error)
        );
        (session.diagnostics).push(Code::UnreadableFile.at(Span::default(), message));
        let empty = SourceFile::new(path.display().to_string(), None, String::new(), false);
        session.sources.add(&empty)
    });
    let (title, options) = (
        path.file_stem().unwrap_or_default().to_string_lossy(),
        session.options,
    );
    let source = file(
        root,
        &title,
        &options.defines,
        &options.include_dirs,
        session,
    );
    let mut runs = 0;
    for repeat in source.params.programs.iter().map(|own| &own.repeat) {
        runs += repeat.as_ref().map_or(1, |repeat| u64::from(repeat.value));
        if let Some(repeat) = repeat.as_ref().filter(|_| runs > MAX_RUNS) {
            let message = format!("a frame passes the limit of {MAX_RUNS} dispatches and draws");
            (session.diagnostics).push(Code::LimitExceeded.at(repeat.span, message));
            break;
        }
    }
    source
}

/// Programs that come with the compiler, read so that no macro or pragma of the app's meets them.
pub fn library_programs(
    source: &Arc<SourceFile>,
    defines: &[String],
    session: &mut Session,
) -> Source {
    let root = session.sources.add(source);
    file(root, "", defines, &[], session)
}

fn file(
    root: FileId,
    title: &str,
    defines: &[String],
    include_dirs: &[PathBuf],
    session: &mut Session,
) -> Source {
    let Session {
        driver,
        sources,
        diagnostics,
        ..
    } = session;
    let has_extension = |name: &str| driver.is_some_and(|driver| driver.has_extension(name));
    let mut preprocessor = Preprocessor::new(
        sources,
        diagnostics,
        &StandardLibrary,
        defines,
        include_dirs,
        &has_extension,
    );
    let container = container::read(&mut preprocessor, root);
    let params = params::read(&container, title.into(), diagnostics);
    let meshes = meshes::load(
        &params.meshes,
        params.is_damaged,
        session.assets,
        sources,
        diagnostics,
    );
    Source {
        root,
        container,
        params,
        meshes: meshes.into_iter().map(Rc::new).collect(),
    }
}
