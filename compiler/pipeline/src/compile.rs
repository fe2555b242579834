//! The pipeline, from an app's file to its plan.

use crate::app::{App, Program};
use crate::driver::Driver;
use crate::graph::resources::Resources;
use crate::graph::{self, Graph};
use crate::meshes::Mesh;
use crate::options::Options;
use crate::session::Session;
use crate::{analyse, gl, judge, lints, lower, optimise, read};
use glslc_assets::Assets;
use glslc_plan::TextureId;
use glslc_semantics::Trees;
use glslc_syntax::diagnostic::{Diagnostic, Diagnostics};
use glslc_syntax::source::Sources;
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

/// Compiles apps on one thread, and redoes only what has changed since the last time.
/// It needs a stack of `glslrun::STACK_BYTES`.
pub struct Compiler {
    /// Without one, a plan is portable, and only the model judges the code.
    driver: Option<Box<dyn Driver>>,
    assets: Assets,
    trees: Trees,
    /// The string literals of its last plan.
    texts: RefCell<Vec<String>>,
}

/// All that is known of an app, also when it has errors.
pub struct Compilation {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// As the author wrote them.
    pub programs: Vec<Program>,
    pub meshes: Vec<Rc<Mesh>>,
    pub resources: Resources,
    /// The depth textures that the compiler adds, which are cleared each frame.
    pub shared_depths: Vec<TextureId>,
    /// The plan file's bytes; `None` after an error.
    pub plan: Option<Vec<u8>>,
}

/// Each step takes the one before by reference, and returns a new value.
fn pipeline(path: &Path, session: &mut Session) -> (App, Graph, Option<gl::Emitted>) {
    let analysed = analyse::app(&read::app(path, session), session);
    let authored = lower::entry_points(&analysed, session);
    let lowered = lower::features(&authored, session);
    let judged = judge::app(&lowered, session);
    let graph = graph::build(&judged, session);
    if session.diagnostics.has_errors() {
        return (authored, graph, None);
    }
    (session.diagnostics).extend(lints::check(&graph, &session.options.loads));
    // Only a driver can find a fault from here on.
    if !session.wants_plan && session.driver.is_none() {
        return (authored, graph, None);
    }
    let gated = graph::gates::apply(&graph, session);
    let optimised = optimise::graph(&gated, session);
    let emitted = gl::emit(&optimised, &gated, session);
    (authored, graph, emitted)
}

impl Compiler {
    pub fn new(driver: Option<Box<dyn Driver>>) -> Self {
        Compiler {
            driver,
            assets: Assets::default(),
            trees: Trees::default(),
            texts: RefCell::default(),
        }
    }

    pub fn compile(&self, path: &Path, options: &Options, sources: Sources) -> Compilation {
        let compilation = self.run(path, options, sources, true);
        self.age();
        compilation
    }

    /// Makes no plan, and forgets nothing until `age` is called.
    pub fn check(&self, path: &Path, options: &Options, sources: Sources) -> Compilation {
        self.run(
            path,
            &Options {
                optimise: false,
                ..options.clone()
            },
            sources,
            false,
        )
    }

    /// Forgets the results that have not been used since the call before this one.
    pub fn age(&self) {
        self.trees.age();
        self.driver.iter().for_each(|driver| driver.age());
    }

    fn run(
        &self,
        path: &Path,
        options: &Options,
        sources: Sources,
        wants_plan: bool,
    ) -> Compilation {
        let driver = self.driver.as_deref();
        let limit = |name: &str, least: Vec<i32>| {
            driver
                .and_then(|driver| driver.constant(name, least.len()))
                .unwrap_or(least)
        };
        let diagnostics = Diagnostics::default();
        let mut session = Session {
            options,
            driver,
            assets: &self.assets,
            trees: &self.trees,
            wants_plan,
            limit: &limit,
            earlier_texts: &self.texts.borrow().clone(),
            sources,
            diagnostics,
        };
        let (app, graph, emitted) = pipeline(path, &mut session);
        let allowed = [&app.params.allowed[..], &options.allowed].concat();
        let diagnostics = session.diagnostics.finish(&allowed, options.deny_warnings);
        let is_sound = diagnostics.iter().all(|diagnostic| !diagnostic.is_error);
        let emitted = emitted.filter(|_| is_sound && wants_plan);
        if emitted.is_some() {
            self.texts.replace(graph.texts);
        }
        Compilation {
            plan: emitted.map(|emitted| emitted.encode(driver, options)),
            sources: session.sources,
            diagnostics,
            programs: app.programs,
            meshes: app.meshes,
            resources: graph.resources,
            shared_depths: graph.shared_depths,
        }
    }
}
