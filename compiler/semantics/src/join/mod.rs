//! Joins compute stages of one invocation into a stage that runs them in turn.
//!
//! A resource is declared once, so a later stage reads an earlier one's writes in program order.
//! Equal structs, constants and functions are shared too. Whatever a stage can change is its own.

mod alike;
mod import;
mod names;

use crate::{
    Body, Dialect, Expr, Flags, Function, FunctionId, Item, Module, Qualifiers, Statement, Storage,
    Subroutine, Symbol, Type, Usage, VariableId,
};
use glslc_plan::Stage;
use glslc_syntax::preprocess::token::{Token, spell};
use import::Importer;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

#[derive(Clone)]
pub struct Joined {
    /// Its names may clash until `finish`.
    module: Module,
    /// The name of the first stage's `main`.
    origin: Token,
    /// The statements of the new `main`.
    turns: Vec<Statement>,
    /// Blocks and uniforms, by name and by whether that is the library's.
    resources: FxHashMap<names::Key, VariableId>,
    /// The private globals that nothing changes.
    constants: Vec<VariableId>,
    /// The resources that have been written, each with whether a barrier has followed.
    written: BTreeMap<VariableId, bool>,
}

/// What each of a stage's globals has become.
pub type Globals = FxHashMap<VariableId, VariableId>;

impl Joined {
    /// `None` unless the stage can be joined with others.
    pub fn new(first: &Module, usage: &Usage) -> Option<(Joined, Globals)> {
        let dialect = Dialect {
            pragmas: first.dialect.pragmas.clone(),
            ..Dialect::default()
        };
        let mut module = Module::empty(Stage::Compute, dialect);
        module.items.push(Item::Layout(Qualifiers::local_size(1)));
        let empty = Joined {
            module,
            origin: first[first.main()?].name.clone(),
            turns: Vec::new(),
            resources: FxHashMap::default(),
            constants: Vec::new(),
            written: BTreeMap::new(),
        };
        empty.then(first, usage)
    }

    /// `None` if the stage cannot be joined, or gives a resource's name to something else.
    pub fn then(&self, stage: &Module, usage: &Usage) -> Option<(Joined, Globals)> {
        let mut joined = is_plain(stage, usage).then(|| self.clone())?;
        joined.module.dialect = Rc::new(both(&self.module.dialect, &stage.dialect)?);
        let (turn, globals) = Importer::new(&mut joined, stage, usage).stage()?;
        let used = globals.iter().filter(|(old, _)| usage.touches(**old));
        joined.wait_for(used.map(|(_, new)| *new).collect())?;
        joined.turns.extend(turn);
        for (&old, &new) in &globals {
            if usage.access(old).writes && is_resource(stage[old].storage()) {
                joined.written.insert(new, false);
            }
        }
        Some((joined, globals))
    }

    /// An image may be cached unless it is `coherent`. A buffer needs no barrier, but without one
    /// a driver rearranges the arithmetic of two stages together, and rounds otherwise.
    fn wait_for(&mut self, used: BTreeSet<VariableId>) -> Option<()> {
        let mut barriers = BTreeSet::new();
        for id in used {
            let Some(&has_barrier) = self.written.get(&id) else {
                continue;
            };
            if let Type::Texture(_) = self.module[id].ty.innermost() {
                self.module[id].qualifiers.flags |= Flags::COHERENT;
            }
            barriers.extend((!has_barrier).then(|| barrier(&self.module[id].ty)));
        }
        for (&id, has_barrier) in &mut self.written {
            *has_barrier |= barriers.contains(barrier(&self.module[id].ty));
        }
        for name in barriers {
            let call = Expr::built_in(name, Vec::new(), self.origin.site())?;
            self.turns.push(call.into_statement());
        }
        Some(())
    }

    pub fn finish(self) -> Module {
        let mut module = self.module;
        qualify_image_parameters(&mut module);
        names::make_distinct(&mut module, self.resources.into_keys());
        let main = Function::new(self.origin, Type::Void, Vec::new(), Body::Read(self.turns));
        let main = module.add_function(main);
        let globals = Rc::make_mut(&mut module.globals);
        (globals.app).insert("main".into(), Symbol::Functions(vec![main]));
        module
    }
}

fn is_resource(storage: Storage) -> bool {
    matches!(storage, Storage::Uniform | Storage::Buffer)
}

fn barrier(resource: &Type) -> &'static str {
    match resource.innermost() {
        Type::Texture(_) => "memoryBarrierImage",
        Type::AtomicCounter => "memoryBarrierAtomicCounter",
        _ => "memoryBarrierBuffer",
    }
}

/// Whether it is one invocation, and all of it can be renamed.
fn is_plain(stage: &Module, usage: &Usage) -> bool {
    let is_plain = |&id: &FunctionId| {
        let own = &stage[id];
        own.is_defined() && own.verbatim.is_none() && own.subroutine == Subroutine::No
    };
    stage.stage == Stage::Compute
        && stage.local_size() == Some([1; 3])
        && usage.all.foreign_names.is_empty()
        && usage.functions().iter().all(is_plain)
        && !(stage.items.iter()).any(|item| matches!(item, Item::Qualify(..)))
}

/// `None` if one stage's directives could change what the other's code does.
fn both(joined: &Dialect, next: &Dialect) -> Option<Dialect> {
    let pragmas = |own: &Dialect| Vec::from_iter(own.pragmas.iter().map(|own| spell(own)));
    let mut both = Some(joined.clone()).filter(|_| pragmas(joined) == pragmas(next))?;
    for own in &next.extensions {
        if own.name == "all" || own.behavior == "disable" {
            return None;
        }
        match (both.extensions.iter_mut()).find(|known| known.name == own.name) {
            Some(known) if own.behavior == "require" => *known = own.clone(),
            Some(_) => {}
            None => both.extensions.push(own.clone()),
        }
    }
    Some(both)
}

/// A parameter must have the qualifiers of the image that is passed, which may have gained some.
fn qualify_image_parameters(module: &mut Module) {
    let is_image = |ty: &Type| matches!(ty.innermost(), Type::Texture(own) if own.is_image);
    let (parameters, globals): (Vec<_>, Vec<_>) = (module.variables())
        .filter(|(_, own)| is_image(&own.ty))
        .map(|(id, _)| id)
        .partition(|&id| module[id].is_local());
    let flags = (globals.iter()).fold(Flags::empty(), |all, &id| all | module[id].qualifiers.flags);
    for id in parameters {
        module[id].qualifiers.flags |= flags & (Flags::COHERENT | Flags::VOLATILE);
    }
}
