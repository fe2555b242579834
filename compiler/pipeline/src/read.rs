//! Reads an app's files: its blocks, its pragmas, and the meshes that they name.

use crate::constants;
use crate::library::StandardLibrary;
use crate::meshes::{self, Mesh};
use crate::session::Session;
use glslc_semantics::Surroundings;
use glslc_syntax::container::{self, Container};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::params::{self, Params};
use glslc_syntax::preprocess::Preprocessor;
use glslc_syntax::source::{self, FileId, SourceFile, Span};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

pub struct Source {
    pub root: FileId,
    pub container: Container,
    pub params: Params,
    pub meshes: Vec<Rc<Mesh>>,
    pub constants: Vec<constants::Use>,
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
    file(
        root,
        &title,
        &options.defines,
        &options.include_dirs,
        session,
    )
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
        limit,
        trees,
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
    let mut finder = constants::Finder::new(
        &container,
        Surroundings {
            sources,
            limit: *limit,
            trees,
        },
    );
    let params = params::read(
        &container,
        title.into(),
        &mut |program, name| finder.find(program, name),
        diagnostics,
    );
    let constants = finder.uses;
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
        constants,
        meshes: meshes.into_iter().map(Rc::new).collect(),
    }
}
