//! Which declaration a name means where it stands.

use super::Checker;
use crate::words::{self, Word};
use crate::{Fault, FunctionId, Module, NameKind, Storage, Symbol, Target, UnknownName};
use glslc_syntax::diagnostic::{Code, nearest};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Locals {
    /// Each name's meanings with the depth of their scopes, the innermost last.
    by_name: FxHashMap<SmolStr, Vec<(usize, Symbol)>>,
    /// The text of each open scope, and the names that it declares.
    scopes: Vec<(Span, Vec<SmolStr>)>,
    /// Of the function's scopes that have been closed.
    ended: FxHashMap<SmolStr, Symbol>,
}

impl Locals {
    pub fn open(&mut self, span: Span) {
        self.scopes.push((span, Vec::new()));
    }

    pub fn close(&mut self) {
        for name in self.scopes.pop().unwrap_or_default().1 {
            if let Some((_, symbol)) = self.by_name.get_mut(&name).and_then(Vec::pop) {
                self.ended.insert(name, symbol);
            }
        }
        if self.scopes.is_empty() {
            *self = Locals::default();
        }
    }

    pub fn insert(&mut self, name: SmolStr, symbol: Symbol) {
        let depth = self.scopes.len();
        self.by_name
            .entry(name.clone())
            .or_default()
            .push((depth, symbol));
        self.scopes
            .last_mut()
            .into_iter()
            .for_each(|(_, names)| names.push(name.clone()));
    }

    fn get(&self, name: &str) -> Option<&(usize, Symbol)> {
        self.by_name.get(name)?.last()
    }

    /// The text that a local declared at `name` can be named in; `None` outside functions.
    pub fn reach(&self, name: &Token) -> Option<Span> {
        let (scope, _) = self.scopes.last()?;
        Some(name.site().after().to(*scope))
    }
}

impl Module {
    /// The name in the symbol's declaration.
    pub fn name_of(&self, symbol: &Symbol) -> &Token {
        match symbol {
            Symbol::Variable(id) => &self[*id].name,
            Symbol::Member(id, field) => match self.block_of(&self[*id]) {
                Some(block) => &block.fields[*field as usize].name,
                None => &self[*id].name,
            },
            Symbol::Struct(id) => &self[*id].name,
            Symbol::Functions(overloads) => &self[overloads[0]].name,
            Symbol::SubroutineType(id) => &self[*id].name,
        }
    }
}

impl Checker<'_> {
    /// The library sees none of the app's globals, except from a macro that the app has called.
    pub(super) fn lookup(&self, name: &Token) -> Option<Symbol> {
        let globals = &self.module.globals;
        let (app, library) = (
            || globals.app.get(&name.text),
            || globals.library.get(&name.text),
        );
        let global = || match name.is_library {
            true => library()
                .or_else(|| app().filter(|_| name.call.is_some() && !is_built_in(&name.text))),
            false => app().or_else(library),
        };
        self.locals
            .get(&name.text)
            .map(|(_, symbol)| symbol)
            .or_else(global)
            .cloned()
    }

    /// The functions that a call of that name may mean. The app's replace only those of the
    /// library that take the same types.
    pub(super) fn overloads(&self, name: &Token) -> Vec<FunctionId> {
        let Some(Symbol::Functions(mut overloads)) = self.lookup(name) else {
            return Vec::new();
        };
        if let Some(Symbol::Functions(library)) = self.module.globals.library.get(&name.text) {
            let is_kept = |&&id: &&FunctionId| {
                !overloads
                    .iter()
                    .any(|&own| self.takes_the_same(own, &self.module[id].parameters))
            };
            let kept: Vec<_> = library.iter().filter(is_kept).collect();
            overloads.extend(kept);
        }
        overloads
    }

    /// What the name already means in the scope that a declaration here would go into.
    pub(super) fn rival(&self, name: &Token) -> Option<Symbol> {
        let globals = &self.module.globals;
        match self.locals.scopes.len() {
            0 if name.is_library => globals.library.get(&name.text).cloned(),
            0 => globals.app.get(&name.text).cloned(),
            depth => (self.locals.get(&name.text))
                .filter(|(own, _)| *own == depth)
                .map(|(_, symbol)| symbol.clone()),
        }
    }

    pub(super) fn declare(&mut self, name: &Token, symbol: Symbol, target: Target) {
        self.refer(name, target);
        self.check_name(name);
        self.check_beside_blocks(name);
        if let Some(rival) = self.rival(name) {
            self.redeclared(name, self.module.name_of(&rival).site());
        }
        self.bind(name, symbol);
    }

    /// A block's name can mean nothing else outside functions.
    pub(super) fn check_beside_blocks(&mut self, name: &Token) {
        let blocks = &self.module.globals.blocks;
        let block =
            |(word, _): (&'static str, _)| blocks.get(&(name.text.clone(), word, name.is_library));
        if let Some(&id) = Storage::WORDS
            .into_iter()
            .find_map(block)
            .filter(|_| self.locals.scopes.is_empty())
        {
            self.redeclared(name, self.module[id].name.site());
        }
    }

    pub(super) fn bind(&mut self, name: &Token, symbol: Symbol) {
        if !self.locals.scopes.is_empty() {
            return self.locals.insert(name.text.clone(), symbol);
        }
        let globals = Rc::make_mut(&mut self.module.globals);
        let table = if name.is_library {
            &mut globals.library
        } else {
            &mut globals.app
        };
        table.insert(name.text.clone(), symbol);
    }

    pub(super) fn redeclared(&mut self, name: &Token, first: Span) {
        let fault = name.fault(
            Code::Redeclared,
            format!("`{}` is declared twice", name.text),
        );
        self.refuse(fault.related(first, "first declared here"));
    }

    pub(super) fn check_name(&mut self, name: &Token) {
        let text = name.text.as_str();
        let is_reserved = |word: Word| !self.module.dialect.frees(text, word);
        if words::classify(text).is_some_and(is_reserved) {
            let message = format!("`{text}` is a reserved word in GLSL, and cannot be a name");
            self.refuse(name.fault(Code::Syntax, message));
        } else if text.starts_with("gl_") {
            let message =
                format!("`{text}` cannot be declared: names that start with `gl_` are GLSL's own");
            self.doubt(name.fault(Code::RejectedByDriver, message));
        }
    }

    pub(super) fn unknown(&mut self, name: &Token, kind: NameKind) {
        let text = &name.text;
        if text.is_empty()
            || self.module.lost_names.contains(text)
            || !self.excused.insert(text.clone())
        {
            return;
        }
        let fault = match kind {
            NameKind::Variable => name
                .fault(
                    Code::UnknownName,
                    format!("there is no variable `{text}` here"),
                )
                .label("not declared"),
            NameKind::Function => name
                .fault(
                    Code::UnknownName,
                    format!("there is no function `{text}` here"),
                )
                .label("not declared"),
            NameKind::Type => {
                name.fault(Code::UnknownName, format!("there is no type `{text}` here"))
            }
        };
        let in_scope = self.locals.scopes.iter().flat_map(|(_, names)| names);
        let is_worth_it = self.faults.len() < super::MAX_FAULTS;
        let similar = in_scope
            .take_while(|_| is_worth_it)
            .filter(|local| nearest(text, [local.as_str()]).is_some());
        let unknown = UnknownName {
            name: text.clone(),
            kind,
            similar_locals: similar.cloned().collect(),
            ended: self
                .locals
                .ended
                .get(text)
                .map(|symbol| self.module.name_of(symbol).site()),
        };
        self.note(Fault {
            unknown: Some(unknown),
            ..Fault::doubtful(fault)
        });
    }
}

fn is_built_in(name: &str) -> bool {
    crate::builtins::function(name).is_some() || crate::Type::built_in(name).is_some()
}
