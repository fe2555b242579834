//! The pipeline, from an app's file to its plan.

use crate::app::Program;
use crate::driver::{Driver, constant};
use crate::memo::Memo;
use crate::meshes::{self, Mesh};
use crate::options::Options;
use crate::passes::needs::Needs;
use crate::programs::ProgramReader;
use crate::resources::{self, Resources};
use crate::stage::repeats::SeenBlocks;
use crate::stage::usage::Usage;
use crate::{assemble, bake, lints, overlay, parallel, passes, shadertoy};
use glslc_assets::Assets;
use glslc_syntax::container::{self, Container};
use glslc_syntax::diagnostic::{Code, Diagnostic, Diagnostics};
use glslc_syntax::params::{self, Params};
use glslc_syntax::preprocess::Preprocessor;
use glslc_syntax::source::{self, SourceFile, Sources, Span};
use std::path::Path;

/// Compiles apps on one thread, and redoes only what has changed since the last time.
/// It needs a stack of `glslrun::STACK_BYTES`.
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
    pub meshes: Vec<Mesh>,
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
        let extensions = container.extensions.clone();
        let title = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut params = params::read(&container, title, &mut diagnostics);
        shadertoy::adapt(&mut container, &params);
        let jobs = parallel::expand(&mut container, &mut params.programs, &mut diagnostics);
        let meshes = meshes::load(
            &params.meshes,
            params.is_damaged,
            &self.assets,
            &mut sources,
            &mut diagnostics,
        );
        let mut strings = overlay::Strings::default();
        let mut read = |mut container, params: &mut Params, sources: &_, diagnostics: &mut _| {
            strings.expand(&mut container, diagnostics);
            let reader = ProgramReader {
                driver,
                usages: &self.usages,
                meshes: &meshes,
                keeps_debug: options.debug,
                sources,
                diagnostics,
                seen_blocks: SeenBlocks::default(),
            };
            reader.read(container, std::mem::take(&mut params.programs))
        };
        let mut programs = read(container, &mut params, &sources, &mut diagnostics);
        overlay::add_programs(
            &mut programs,
            &mut params,
            &mut sources,
            &mut diagnostics,
            read,
        );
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
        overlay::fill(&mut resources, &strings);
        parallel::fit(&jobs, &mut programs, &mut resources, &mut diagnostics);
        let mut passes = passes::resolve(
            &programs,
            &params.app,
            Needs::of_extensions(&extensions),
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
                for mesh in &meshes {
                    bake::fill(mesh, &programs, &passes.list, &mut resources);
                }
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
            meshes,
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
        let has_extension =
            |name: &str| (self.driver.as_ref()).is_some_and(|driver| driver.has_extension(name));
        container::read(
            &mut Preprocessor::new(
                sources,
                diagnostics,
                &crate::library::StandardLibrary,
                &options.defines,
                &options.include_dirs,
                &has_extension,
            ),
            root,
        )
    }
}
