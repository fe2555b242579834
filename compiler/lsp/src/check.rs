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
    /// Its one program is the stage that a header is lent.
    pub is_lent: bool,
    /// Of an app whose faults leave it no program: its code in a lent stage.
    stand_in: Option<Box<Check>>,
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
    pub fn run(root: &Path, workspace: &Workspace, texts: HashMap<PathBuf, String>) -> Check {
        let documents = &workspace.documents;
        let compile = || {
            let alone = (workspace.compiler).check(
                root,
                &workspace.options,
                Sources::with_unsaved(texts.clone()),
            );
            let needs_stage = alone.programs.is_empty() && documents.open.contains_key(root);
            let lent = needs_stage
                .then(|| check_header(root, workspace, &texts))
                .flatten();
            match lent.map(|lent| Check {
                is_lent: true,
                ..Check::of(root, lent, documents)
            }) {
                Some(lent) if alone.diagnostics.is_empty() => lent,
                lent => Check {
                    stand_in: lent.map(Box::new),
                    ..Check::of(root, alone, documents)
                },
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

    /// The check that knows what its names mean.
    pub fn with_model(&self) -> &Check {
        self.stand_in.as_deref().unwrap_or(self)
    }

    pub fn words(&self) -> &Words {
        self.words.get_or_init(|| Words::new(self))
    }

    pub fn targets(&self) -> &Targets {
        self.targets.get_or_init(|| meaning::targets(self))
    }
}

/// Code is checked only as part of a stage, so a header is lent one: whichever suits it best.
fn check_header(
    header: &Path,
    workspace: &Workspace,
    texts: &HashMap<PathBuf, String>,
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
        let mut unsaved = texts.clone();
        unsaved.insert(lender.clone(), text);
        let mut lent =
            workspace
                .compiler
                .check(&lender, &workspace.options, Sources::with_unsaved(unsaved));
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
