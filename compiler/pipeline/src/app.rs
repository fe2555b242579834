//! An app between analysis and the graph: programs with typed code, and what they declare.

use crate::graph::resources::buffers::Buffer;
use crate::graph::resources::textures::Texture;
use crate::meshes::Mesh;
use glslc_plan::{Site, Stage};
use glslc_semantics::{Expr, Module, Storage, Type, Usage, Variable, VariableId, print};
use glslc_syntax::params::Params;
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::preprocess::Macros;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::{FileId, Span};
use smol_str::SmolStr;
use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

/// A copy shares the code of its stages.
#[derive(Clone)]
pub struct App {
    /// Without those of the programs, which have their own.
    pub params: Params,
    pub programs: Vec<Program>,
    pub meshes: Vec<Rc<Mesh>>,
    /// The driver's extensions that a condition has found.
    pub extensions: BTreeMap<SmolStr, Span>,
    pub supplied: Supplied,
    /// What its stages may write to the debug log.
    pub sites: Vec<Site>,
    /// Its table of string literals.
    pub texts: Vec<String>,
    pub root: FileId,
    /// Its code, with the place where that starts, if it has no program to run it.
    pub loose_code: Option<(Span, Rc<Module>)>,
}

/// What lowering adds to the resources that the code and the pragmas declare.
#[derive(Clone, Default)]
pub struct Supplied {
    pub buffers: Vec<Buffer>,
    /// Each is made only if some program samples it.
    pub textures: Vec<Texture>,
    /// The first bytes of declared buffers and textures, by name.
    pub contents: BTreeMap<String, Contents>,
}

/// A resource's first bytes. Only a plan needs them, so an editor's check never works them out.
#[derive(Clone)]
pub struct Contents(Rc<LazyCell<Vec<u8>, Maker>>);

type Maker = Box<dyn FnOnce() -> Vec<u8>>;

impl Contents {
    pub fn later(make: impl FnOnce() -> Vec<u8> + 'static) -> Contents {
        Contents(Rc::new(LazyCell::new(Box::new(make))))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

impl From<Vec<u8>> for Contents {
    fn from(bytes: Vec<u8>) -> Contents {
        Contents::later(|| bytes)
    }
}

#[derive(Clone)]
pub struct Program {
    pub id: SmolStr,
    /// The name in its `#ifdef`.
    pub span: Span,
    pub params: ProgramParams,
    /// In pipeline order; never empty.
    pub stages: Vec<StageCode>,
}

#[derive(Clone)]
pub struct StageCode {
    pub stage: Stage,
    /// The name in its `#ifdef`, or in its program's.
    pub span: Span,
    pub module: Rc<Module>,
    pub usage: Rc<Usage>,
    /// As they stand at its end.
    pub macros: Rc<Macros>,
    /// The text of each file that it has read, and of each branch that it has taken.
    pub entered: Rc<BTreeSet<Span>>,
    /// It is the vertex stage that a full-screen program is given.
    pub is_supplied: bool,
    /// The calls of `<parallel>` that stand in place of its `main`, until they are lowered.
    pub parallel_calls: Vec<Vec<Token>>,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// The model follows all of it, and has found no fault so far.
    Understood,
    /// The model does not, but the driver accepts it. It is not optimised.
    DriverOnly,
    Faulty,
    /// A faulty directive or call has left out or let in some code, so most faults prove nothing.
    Incomplete,
}

impl App {
    /// The app with each stage that `rewrite` gives new code.
    pub fn with_stages(
        &self,
        mut rewrite: impl FnMut(usize, &Program, &StageCode) -> Option<Module>,
    ) -> App {
        let mut app = self.clone();
        for (index, (new, old)) in app.programs.iter_mut().zip(&self.programs).enumerate() {
            for code in &mut new.stages {
                if let Some(module) = rewrite(index, old, code) {
                    *code = code.with(module);
                }
            }
        }
        app
    }

    pub fn stages(&self) -> impl Iterator<Item = &StageCode> {
        self.programs.iter().flat_map(|program| &program.stages)
    }
}

impl Program {
    pub fn stage(&self, stage: Stage) -> Option<&StageCode> {
        self.stages.iter().find(|code| code.stage == stage)
    }

    /// The one whose positions are drawn.
    pub fn last_vertex_stage(&self) -> Option<&StageCode> {
        self.stages
            .iter()
            .rfind(|code| !matches!(code.stage, Stage::Fragment | Stage::Compute))
    }

    pub fn is_compute(&self) -> bool {
        self.stage(Stage::Compute).is_some()
    }

    /// Whether its vertex stage is the one that the compiler supplies.
    pub fn is_fullscreen(&self) -> bool {
        self.stage(Stage::Vertex)
            .is_some_and(|code| code.is_supplied)
    }

    pub fn is_valid(&self) -> bool {
        self.stages.iter().all(StageCode::is_valid)
    }

    pub fn is_understood(&self) -> bool {
        self.stages
            .iter()
            .all(|code| code.verdict == Verdict::Understood)
    }

    pub fn writes_buffer(&self, name: &str) -> bool {
        self.stages.iter().any(|code| {
            let mut written = code.kept().filter(|(id, _)| code.usage.access(*id).writes);
            written.any(|(_, own)| code.buffer_name(own).is_some_and(|own| own.is(name)))
        })
    }

    /// Changes when its parameters do, or the code that its stages reach. Its final GLSL also
    /// changes with the blocks that it reads, and with its neighbours.
    pub fn recipe(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.params.hash(&mut hasher);
        for code in &self.stages {
            (code.stage, print::own_code(&code.module, &code.usage)).hash(&mut hasher);
        }
        hasher.finish()
    }
}

impl StageCode {
    /// The same stage, with other code.
    pub fn with(&self, module: Module) -> StageCode {
        StageCode {
            stage: module.stage,
            usage: Rc::new(Usage::of(&module)),
            module: Rc::new(module),
            ..self.clone()
        }
    }

    pub fn is_valid(&self) -> bool {
        matches!(self.verdict, Verdict::Understood | Verdict::DriverOnly)
    }

    /// Whether no error has hidden any of its declarations.
    pub fn is_whole(&self) -> bool {
        self.verdict != Verdict::Incomplete && !self.module.is_incomplete
    }

    /// The globals that its printed code has.
    pub fn kept(&self) -> impl Iterator<Item = (VariableId, &Variable)> {
        self.module
            .declared()
            .filter(|(id, _)| self.usage.keeps(*id))
    }

    /// The name of the buffer that a global stands for: a block's, or an atomic counter's own.
    pub fn buffer_name<'a>(&'a self, variable: &'a Variable) -> Option<&'a Token> {
        match variable.storage() {
            Storage::Uniform if *variable.ty.innermost() == Type::AtomicCounter => {
                Some(&variable.name)
            }
            Storage::Uniform | Storage::Buffer => Some(&self.module.block_of(variable)?.name),
            _ => None,
        }
    }

    /// Visits every expression of the functions that it reaches.
    pub fn walk_expressions<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        let functions = self.usage.functions().iter().map(|&id| &self.module[id]);
        (functions.flat_map(|function| function.statements()))
            .for_each(|own| own.walk_expressions(visit));
    }

    /// The same, and those of the initialisers of the globals that it keeps.
    pub fn walk_with_initialisers<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.walk_expressions(visit);
        (self.kept().filter_map(|(_, own)| own.initialiser.as_ref()))
            .for_each(|own| own.walk(visit));
    }

    /// Whether it writes a buffer, an image or a counter.
    pub fn writes_memory(&self) -> bool {
        let is_memory =
            |variable: &Variable| matches!(variable.storage(), Storage::Buffer | Storage::Uniform);
        self.kept()
            .any(|(id, variable)| is_memory(variable) && self.usage.access(id).writes)
    }
}
