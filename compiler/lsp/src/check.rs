//! One app, or one header that no app includes, as it was last compiled.

use super::documents::{Documents, Stamp, is_library_copy};
use super::meaning::{self, Targets};
use super::words::Words;
use super::workspace::Workspace;
use glslc_pipeline::app::Program;
use glslc_pipeline::compile::Compilation;
use glslc_pipeline::graph::resources::{buffers::Buffer, textures::Texture};
use glslc_pipeline::meshes::Mesh;
use glslc_plan::Stage;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::stage_macro;
use glslc_syntax::source::{FileId, Sources, Span, canonical};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Code is checked only as part of a stage, so a header is lent the one that suits it best.
const LENT_STAGES: [Stage; 3] = [Stage::Fragment, Stage::Compute, Stage::Vertex];

#[derive(Default)]
pub struct Check {
    pub root: PathBuf,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub programs: Vec<Program>,
    pub buffers: Vec<Buffer>,
    pub textures: Vec<Texture>,
    pub meshes: Vec<Rc<Mesh>>,
    /// The compiler panicked, so that nothing is known.
    pub has_crashed: bool,
    /// A fault has hidden some resource.
    pub is_incomplete: bool,
    /// It has no program, so its code is read in a stage that it is lent.
    pub is_lent: bool,
    /// By canonical path.
    files: HashMap<PathBuf, FileId>,
    stamps: Vec<(PathBuf, Stamp)>,
    /// These wait for the first request, so that diagnostics do not wait for them.
    words: OnceCell<Words>,
    targets: OnceCell<Targets>,
}

/// The place that a request is about.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub workspace: &'a Workspace,
    pub check: &'a Check,
    pub file: FileId,
    pub offset: u32,
}

impl Cursor<'_> {
    pub fn place(self) -> Span {
        Span {
            file: self.file,
            start: self.offset,
            end: self.offset,
        }
    }

    /// The name that it is in or just after.
    pub fn identifier(self) -> Option<usize> {
        let words = self.check.words();
        (words.touching(self.file, self.offset)).find(|&word| words.tokens[word].is_identifier())
    }
}

impl Check {
    /// `texts` are read in place of the disk's.
    pub fn run(root: &Path, workspace: &Workspace, mut texts: HashMap<PathBuf, String>) -> Check {
        let documents = &workspace.documents;
        texts.extend(LENT_STAGES.map(|stage| lender(root, stage)));
        let check =
            |path: &Path, sources| workspace.compiler.check(path, &workspace.options, sources);
        let compile = || {
            let alone = check(root, Sources::with_unsaved(texts));
            if !alone.programs.is_empty() || !documents.open.contains_key(root) {
                return Check::of(root, alone, documents);
            }
            // With the same sources, a place means the same to both compilations.
            let [first, others @ ..] = LENT_STAGES;
            let lend = |stage| {
                let (path, _) = lender(root, stage);
                let mut lent = check(&path, alone.sources.clone());
                let lender = lent.sources.load(&path).ok();
                let all = std::mem::take(&mut lent.diagnostics).into_iter();
                let own = all.filter(|own| !depends_on_app(own) && Some(own.span.file) != lender);
                // What the lender would have to include, the header includes itself.
                lent.diagnostics
                    .extend(own.map(|own| match own.fix.clone() {
                        Some((place, text)) if Some(place.file) == lender => {
                            own.fix(Span::default(), &text)
                        }
                        _ => own,
                    }));
                lent
            };
            let mut best = lend(first);
            for stage in others {
                if !best.diagnostics.is_empty() {
                    best = std::cmp::min_by_key(best, lend(stage), |lent| lent.diagnostics.len());
                }
            }
            // A header is meant to have no program, unless its `mainImage` is misspelt.
            let is_expected =
                |own: &Diagnostic| own.code == Code::CodeWithoutProgram && own.fix.is_none();
            if !alone.diagnostics.iter().all(is_expected) {
                best.diagnostics = alone.diagnostics;
            }
            Check {
                is_lent: true,
                ..Check::of(root, best, documents)
            }
        };
        catch_unwind(AssertUnwindSafe(compile)).unwrap_or_else(|_| Check {
            root: root.into(),
            has_crashed: true,
            stamps: vec![(root.into(), documents.stamp(root))],
            ..Check::default()
        })
    }

    fn of(root: &Path, compiled: Compilation, documents: &Documents) -> Check {
        let sources = compiled.sources;
        let files =
            (sources.files()).filter_map(|(id, file)| Some((canonical(file.path.as_ref()?), id)));
        let paths = sources.dependencies.iter().map(|path| canonical(path));
        Check {
            root: root.into(),
            files: files.collect(),
            stamps: paths
                .map(|path| (path.clone(), documents.stamp(&path)))
                .collect(),
            sources,
            diagnostics: if is_library_copy(root) {
                Vec::new()
            } else {
                compiled.diagnostics
            },
            programs: compiled.programs,
            buffers: compiled.resources.buffers.list,
            textures: compiled.resources.textures.list,
            meshes: compiled.meshes,
            is_incomplete: compiled.resources.is_incomplete,
            ..Check::default()
        }
    }

    /// A syntax error hides a stage's resources; what was known before it stands in.
    pub fn inherit(&mut self, previous: &mut Check) {
        if self.is_incomplete {
            previous
                .buffers
                .retain(|old| self.buffers.iter().all(|own| own.name != old.name));
            previous.textures.retain(|old| {
                self.textures
                    .iter()
                    .all(|own| own.plan.name != old.plan.name)
            });
            self.buffers.append(&mut previous.buffers);
            self.textures.append(&mut previous.textures);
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

    pub fn path(&self, file: FileId) -> Option<PathBuf> {
        self.sources.file(file).path.as_deref().map(canonical)
    }

    pub fn words(&self) -> &Words {
        self.words.get_or_init(|| Words::new(self))
    }

    pub fn targets(&self) -> &Targets {
        self.targets.get_or_init(|| meaning::targets(self))
    }
}

/// The path and the text of an app that is only that stage, with the header in it.
fn lender(header: &Path, stage: Stage) -> (PathBuf, String) {
    let name = header
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .replace('"', "\\\"");
    let size = match stage {
        Stage::Compute => "layout(local_size_x = 1) in;",
        _ => "",
    };
    let block = stage_macro(stage);
    let text = format!(
        "#ifdef PROGRAM_header\n#ifdef {block}\n{size}\n#include \"{name}\"\nvoid main() {{}}\n#endif\n#endif\n"
    );
    (header.with_added_extension(block), text)
}

/// An app may yet declare the names and size the resources that a header lacks.
fn depends_on_app(fault: &Diagnostic) -> bool {
    match fault.code {
        Code::UnknownName => fault.fix.is_none(),
        Code::TextureWithoutSize
        | Code::UnwrittenInput
        | Code::BadVertexInput
        | Code::LinkFailed => true,
        code => code.is_warning(),
    }
}
