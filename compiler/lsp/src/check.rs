//! One app, or one header that no app includes, as it was last compiled.

use super::documents::{Documents, Stamp, is_library_copy};
use super::facts::Facts;
use super::index::Index;
use super::workspace::Workspace;
use glslc_pipeline::app::Program;
use glslc_pipeline::compile::{Compilation, Compiler};
use glslc_pipeline::options::Options;
use glslc_plan::Stage;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::stage_macro;
use glslc_syntax::source::{FileId, Sources, canonical};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

pub struct Check {
    pub root: PathBuf,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub facts: Facts,
    /// The compiler panicked, so that nothing is known.
    pub has_crashed: bool,
    programs: Vec<Program>,
    /// By canonical path.
    files: HashMap<PathBuf, FileId>,
    stamps: Vec<(PathBuf, Stamp)>,
    index: OnceCell<Index>,
}

/// The place that a request is about.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub workspace: &'a Workspace,
    pub check: &'a Check,
    pub file: FileId,
    pub offset: u32,
}

impl Check {
    pub fn run(
        root: &Path,
        compiler: &Compiler,
        options: &Options,
        documents: &Documents,
    ) -> Check {
        let compile = || {
            let alone = compiler.check(root, options, Sources::with_unsaved(documents.unsaved()));
            match is_header(&alone) && documents.open.contains_key(root) {
                true => check_header(root, compiler, options, documents).unwrap_or(alone),
                false => alone,
            }
        };
        let compilation = catch_unwind(AssertUnwindSafe(compile)).ok();
        let has_crashed = compilation.is_none();
        let facts = compilation.as_ref().map(Facts::of).unwrap_or_default();
        let (sources, mut diagnostics, programs) = compilation
            .map(|all| (all.sources, all.diagnostics, all.programs))
            .unwrap_or_default();
        if is_library_copy(root) {
            diagnostics.clear();
        }
        let files = sources
            .files()
            .filter_map(|(id, file)| Some((canonical(file.path.as_ref()?), id)));
        let paths = sources
            .dependencies
            .iter()
            .map(|path| canonical(path))
            .chain([root.into()]);
        Check {
            root: root.into(),
            files: files.collect(),
            stamps: paths
                .map(|path| (path.clone(), documents.stamp(&path)))
                .collect(),
            sources,
            diagnostics,
            facts,
            has_crashed,
            programs,
            index: OnceCell::new(),
        }
    }

    pub fn is_fresh(&self, documents: &Documents) -> bool {
        self.stamps
            .iter()
            .all(|(path, stamp)| documents.stamp(path) == *stamp)
    }

    /// By canonical path.
    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.files.get(path).copied()
    }

    /// Built on the first request, so that diagnostics do not wait for it.
    pub fn index(&self) -> &Index {
        self.index
            .get_or_init(|| Index::new(&self.sources, &self.programs, &self.facts))
    }
}

fn is_header(alone: &Compilation) -> bool {
    alone.programs.is_empty() && alone.diagnostics.is_empty()
}

/// Code is checked only as part of a stage, so a header is lent one: whichever suits it best.
fn check_header(
    header: &Path,
    compiler: &Compiler,
    options: &Options,
    documents: &Documents,
) -> Option<Compilation> {
    let name = header.file_name()?.to_str()?.replace('"', "\\\"");
    let lender = header.with_added_extension("as a stage");
    let mut best: Option<Compilation> = None;
    for stage in [Stage::Fragment, Stage::Compute, Stage::Vertex] {
        let size = if stage == Stage::Compute {
            "layout(local_size_x = 1) in;"
        } else {
            ""
        };
        let text = format!(
            "#ifdef PROGRAM_header\n#ifdef {}\n{size}\n#include \"{name}\"\nvoid main() {{}}\n#endif\n#endif\n",
            stage_macro(stage)
        );
        let mut unsaved = documents.unsaved();
        unsaved.insert(lender.clone(), text);
        let mut lent = compiler.check(&lender, options, Sources::with_unsaved(unsaved));
        lent.diagnostics.retain(is_fault_of_header);
        if best
            .as_ref()
            .is_none_or(|best| lent.diagnostics.len() < best.diagnostics.len())
        {
            best = Some(lent);
        }
        if best.as_ref()?.diagnostics.is_empty() {
            break;
        }
    }
    best
}

/// An app may yet declare the names and size the resources that a header lacks.
fn is_fault_of_header(fault: &Diagnostic) -> bool {
    let depends_on_app = match fault.code {
        Code::UnknownName => fault.fix.is_none(),
        Code::TextureWithoutSize
        | Code::UnwrittenInput
        | Code::BadVertexInput
        | Code::LinkFailed => true,
        code => code.is_warning(),
    };
    // The lender is the first file.
    !depends_on_app && fault.span.file != FileId::default()
}
