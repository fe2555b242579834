//! The pipeline, from an app's file to its plan.

use crate::app::Program;
use crate::assets::Assets;
use crate::container::{self, Container, StageBlock};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::driver::{Driver, check, constant, elsewhere, link};
use crate::memo::Memo;
use crate::meshes::{self, Mesh};
use crate::params::{self, Params};
use crate::preprocess::Preprocessor;
use crate::resources::{self, Resources, mesh_data};
use crate::source::{self, SourceFile, Sources, Span};
use crate::stage::repeats::SeenBlocks;
use crate::stage::usage::Usage;
use crate::stage::{Health, StageCode};
use crate::{assemble, lints, passes, shadertoy};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// The limits on nesting keep every recursive parser, the driver's too, well within this.
pub const STACK_BYTES: usize = 256 << 20;
/// Dispatches and draws in one frame, which are all written out.
const MAX_RUNS: u64 = 200_000;

#[derive(Clone, Debug)]
pub struct Options {
    pub defines: Vec<String>,
    pub include_dirs: Vec<PathBuf>,
    pub allowed: Vec<Code>,
    pub deny_warnings: bool,
    pub optimise: bool,
    pub portable: bool,
}

/// Compiles apps on one thread, and redoes only what has changed since the last time.
pub struct Compiler {
    /// Without one there is no plan, and no check of types.
    driver: Option<Driver>,
    usages: Memo<Usage>,
    assets: Assets,
}

/// All that is known of an app, also when it has errors.
pub struct Compilation {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub programs: Vec<Program>,
    pub resources: Resources,
    /// The plan file's bytes; `None` after an error.
    pub plan: Option<Vec<u8>>,
}

impl Compiler {
    pub fn new(driver: Option<Driver>) -> Self {
        Compiler {
            driver,
            usages: Memo::default(),
            assets: Assets::default(),
        }
    }

    pub fn compile(&self, path: &Path, options: &Options, sources: Sources) -> Compilation {
        let compilation = self.run(path, options, sources, true);
        self.age();
        compilation
    }

    /// Makes no plan, and forgets nothing until `age` is called.
    pub fn check(&self, path: &Path, options: &Options, sources: Sources) -> Compilation {
        self.run(path, options, sources, false)
    }

    /// Forgets the results that have not been used since the call before this one.
    pub fn age(&self) {
        self.usages.age();
        self.driver.iter().for_each(Driver::age);
    }

    fn run(
        &self,
        path: &Path,
        options: &Options,
        mut sources: Sources,
        wants_plan: bool,
    ) -> Compilation {
        let driver = self.driver.as_ref();
        let mut diagnostics = Diagnostics::default();
        let mut container = self.read_container(path, options, &mut sources, &mut diagnostics);
        let title = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut params = params::read(&container, title, &mut diagnostics);
        shadertoy::adapt(&mut container, &params);
        let meshes = meshes::load(
            &params.meshes,
            params.is_damaged,
            &self.assets,
            &mut sources,
            &mut diagnostics,
        );
        let mut programs =
            self.read_programs(container, &mut params, &meshes, &sources, &mut diagnostics);
        shadertoy::fill_empty_channels(&programs, &mut params);
        let mut resources = resources::collect(
            &programs,
            &params,
            &meshes,
            &self.assets,
            driver,
            &mut sources,
            &mut diagnostics,
        );
        let mut passes = passes::resolve(
            &programs,
            &params.app,
            &mut resources,
            driver,
            &mut diagnostics,
        );
        if let Some(passes) = &passes {
            lints::check(&programs, &passes.list, &resources, &mut diagnostics);
        } else if driver.is_some() && !diagnostics.has_errors() {
            diagnostics.push(constant::unresolved(&programs, driver));
        }
        let diagnostics = diagnostics.finish(
            &[&params.allowed[..], &options.allowed].concat(),
            options.deny_warnings,
        );
        let is_sound = diagnostics.iter().all(|diagnostic| !diagnostic.is_error);
        let plan = passes
            .as_mut()
            .zip(driver)
            .filter(|_| is_sound && wants_plan)
            .map(|(passes, driver)| {
                assemble::assemble(
                    &mut programs,
                    &params.app,
                    &mut resources,
                    passes,
                    driver,
                    options,
                )
            });

        Compilation {
            sources,
            diagnostics,
            programs,
            resources,
            plan,
        }
    }

    fn read_container(
        &self,
        path: &Path,
        options: &Options,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Container {
        let root = sources.load(path).unwrap_or_else(|error| {
            let message = format!(
                "cannot read `{}`: {}",
                path.display(),
                source::describe(&error)
            );
            diagnostics.push(Code::UnreadableFile.at(Span::default(), message));
            sources.add(&SourceFile::new(
                path.display().to_string(),
                None,
                String::new(),
                false,
            ))
        });
        let none = HashSet::new();
        let extensions = self
            .driver
            .as_ref()
            .map_or(&none, |driver| &driver.extensions);
        container::read(
            &mut Preprocessor::new(
                sources,
                diagnostics,
                &options.defines,
                &options.include_dirs,
                extensions,
            ),
            root,
        )
    }

    fn read_programs(
        &self,
        container: Container,
        params: &mut Params,
        meshes: &[Mesh],
        sources: &Sources,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Program> {
        let mut programs = Vec::new();
        let mut runs = 0;
        let mut seen_blocks = SeenBlocks::default();
        for (mut block, params) in container
            .programs
            .into_iter()
            .zip(std::mem::take(&mut params.programs))
        {
            let span = block.opener.span;
            runs += params
                .repeat
                .as_ref()
                .map_or(1, |repeat| u64::from(repeat.value));
            if let Some(repeat) = params.repeat.as_ref().filter(|_| runs > MAX_RUNS) {
                diagnostics.push(Code::LimitExceeded.at(
                    repeat.span,
                    format!("a frame passes the limit of {MAX_RUNS} dispatches and draws"),
                ));
                runs = 0;
            }
            let mesh = diagnostics.keep(meshes::of_program(meshes, &params));
            let stages: Vec<_> = block
                .stages
                .iter_mut()
                .map(|stage| {
                    self.read_stage(stage, span, mesh, &mut seen_blocks, sources, diagnostics)
                })
                .collect();
            let beside = link::faults_beside_errors(&stages, sources, diagnostics);
            diagnostics.extend(beside);
            let mut program = Program {
                id: block.id,
                span,
                params,
                stages,
            };
            program.params.is_damaged |= mesh.is_none()
                || diagnostics
                    .keep(mesh_data::expand_parameter(&mut program))
                    .is_none();
            programs.push(program);
        }
        diagnostics.amend(|fault| elsewhere::point_to_declaration(fault, &programs, sources));
        programs
    }

    /// `mesh` is `None` if the program names one that does not exist.
    fn read_stage(
        &self,
        block: &mut StageBlock,
        program: Span,
        mesh: Option<Option<&Mesh>>,
        seen_blocks: &mut SeenBlocks,
        sources: &Sources,
        diagnostics: &mut Diagnostics,
    ) -> StageCode {
        let placeholders = meshes::fill_in(&mut block.walk.code, mesh.flatten(), block.stage);
        let mut code = StageCode::read(block, program, seen_blocks, diagnostics);
        diagnostics.extend(
            code.pragmas
                .iter()
                .filter_map(|words| params::lacking_keyword(words.first()?)),
        );
        check::check(&mut code, self.driver.as_ref(), sources, diagnostics);
        if code.health != Health::Unreadable {
            code.usage = Usage::analyse(&code, &self.usages);
        }
        if matches!(mesh, Some(None)) {
            diagnostics.extend(meshes::use_without_mesh(&code, &placeholders));
        }
        code
    }
}
