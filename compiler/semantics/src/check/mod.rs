//! Turns glsl-lang's trees into the typed one, and notes each fault on the way.

mod blocks;
mod calls;
mod constructors;
mod expressions;
mod first_values;
pub(crate) mod foreign;
mod functions;
mod gl_variables;
mod openings;
mod operators;
mod qualifiers;
mod scope;
mod statements;
mod types;
mod uses;
mod variables;

pub(crate) use gl_variables::is_per_vertex_member;
pub use openings::StageText;
pub(crate) use qualifiers::is_known_layout;

use crate::parse::{self, Repaired, Repairer, Trees, Vocabulary, literal, range_of, strays};
use crate::{
    Body, Dialect, Expr, Fault, FunctionId, Module, Reference, Stages, StructId, Symbol, Target,
    Type, VariableId, Verbatim,
};
use glsl_lang::ast::{self, Node, NodeContent};
use glslc_plan::Stage;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::{Token, span_of};
use glslc_syntax::source::{Sources, Span};
use rustc_hash::FxHashSet;
use scope::Locals;
use smol_str::SmolStr;
use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

/// The tokens that one stage may parse again in search of repairs.
const REPAIR_BUDGET: usize = 2_000_000;
/// More than anyone reads of one function.
const MAX_FAULTS: usize = 200;

/// What a stage's code does not say itself.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// Only for the lines and the indentation around a fault.
    pub sources: &'a Sources,
    /// The components of a `gl_Max…` constant, given those that every driver reaches.
    pub limit: &'a dyn Fn(&str, Vec<i32>) -> Vec<i32>,
    pub trees: &'a Trees,
}

impl Module {
    pub fn read(stage: Stage, dialect: Dialect, code: &[Token], around: Surroundings) -> Module {
        let mut checker = Checker::new(Module::empty(stage, dialect), around);
        checker.code(code);
        checker.finish()
    }

    /// The stage with more code at its end, whose functions a rewrite can then call.
    pub fn extended(&self, code: &[Token], around: Surroundings) -> Module {
        let mut checker = Checker::new(self.clone(), around);
        checker.code(code);
        let added = checker.module.functions().skip(self.functions().count());
        checker.wanted.extend(added.map(|(id, _)| id));
        checker.finish()
    }

    /// Reads an expression that sees the stage's globals and those locals. With it come the stage
    /// that it belongs to, and its faults.
    pub fn expression(
        &self,
        code: &[Token],
        locals: &[VariableId],
        around: Surroundings,
    ) -> (Module, Option<Expr>, Vec<Fault>) {
        let mut checker = Checker::new(self.clone(), around);
        let expr = checker.lone_expression(code, locals);
        let faults = std::mem::take(&mut checker.faults);
        (checker.finish(), expr, faults)
    }
}

#[derive(Clone)]
struct Checker<'a> {
    module: Module,
    around: Surroundings<'a>,
    /// Of the declaration that is being read.
    tokens: Rc<[Token]>,
    locals: Locals,
    function: Option<FunctionId>,
    /// Where that function states its result's type.
    result_span: Span,
    /// Those of the function or the declaration that is being read.
    faults: Vec<Fault>,
    /// The stages that have all that this function has used so far.
    stages: Stages,
    /// The unknown names that need no other error in this declaration.
    excused: FxHashSet<SmolStr>,
    /// Variables whose initialiser has another type. Either may be the wrong one.
    distrusted: FxHashSet<VariableId>,
    /// The last declared type that a value did not fit, with the type of that value.
    wrong_type: Option<(Span, Type)>,
    /// The structs that pass a limit, or hold one that does.
    oversized: FxHashSet<StructId>,
    /// The `gl_…` variables that have been declared again.
    redeclared: FxHashSet<VariableId>,
    /// Where the code is a guess, so that faults on the same line prove nothing.
    guesses: Vec<Span>,
    /// The library's functions that are called.
    wanted: Vec<FunctionId>,
    loops: u32,
    switches: u32,
    repair_budget: Cell<usize>,
}

impl<'a> Checker<'a> {
    fn new(module: Module, around: Surroundings<'a>) -> Self {
        Checker {
            module,
            around,
            tokens: Rc::new([]),
            locals: Locals::default(),
            function: None,
            result_span: Span::default(),
            faults: Vec::new(),
            stages: Stages::ALL,
            excused: FxHashSet::default(),
            distrusted: FxHashSet::default(),
            wrong_type: None,
            oversized: FxHashSet::default(),
            redeclared: FxHashSet::default(),
            guesses: Vec::new(),
            wanted: Vec::new(),
            loops: 0,
            switches: 0,
            repair_budget: Cell::new(REPAIR_BUDGET),
        }
    }

    fn finish(mut self) -> Module {
        self.wanted.extend(self.module.main());
        while let Some(id) = self.wanted.pop() {
            if let Body::Unread(tokens) = self.module[id].body.clone() {
                self.module[id].body = Body::Missing;
                self.item(&tokens);
            }
        }
        self.module
    }

    fn code(&mut self, code: &[Token]) {
        let screened = self.screened(code);
        self.screened_code(screened);
    }

    fn screened_code(&mut self, code: Option<Cow<[Token]>>) {
        match code {
            Some(code) => _ = self.items(&code, usize::MAX),
            None => self.module.is_incomplete = true,
        }
    }

    /// Reads the declarations that end within the first `most` tokens, and says how many they have.
    fn items(&mut self, code: &[Token], most: usize) -> usize {
        let mut rest = code;
        while !rest.is_empty() {
            let (length, body) = parse::first_item(rest);
            if code.len() - rest.len() + length > most {
                break;
            }
            let item;
            (item, rest) = rest.split_at(length);
            let is_library =
                |body: &usize| [0, *body, length - 1].iter().all(|&at| item[at].is_library);
            if !body
                .filter(is_library)
                .is_some_and(|body| self.postpone(item, body))
            {
                self.item(item);
            }
        }
        code.len() - rest.len()
    }

    /// The code without stray characters; `None` if it cannot be parsed safely, or is no GLSL at all.
    fn screened<'c>(&mut self, code: &'c [Token]) -> Option<Cow<'c, [Token]>> {
        let mut code = Cow::Borrowed(code);
        if code
            .iter()
            .any(|token| literal::split_swizzle(token).is_some())
        {
            let split = |token: &Token| {
                literal::split_swizzle(token).map_or(vec![token.clone()], Vec::from)
            };
            code = code.iter().flat_map(split).collect();
        }
        if code.iter().any(strays::is_stray) {
            self.module
                .faults
                .extend(strays::faults(&code).into_iter().map(Fault::certain));
            self.guesses = strays::mend(code.to_mut())?;
        }
        let limit = parse::check_limits(&code).err();
        let is_within = limit.is_none();
        self.module.faults.extend(limit.map(Fault::certain));
        is_within.then_some(code)
    }

    fn with_vocabulary<T>(&self, work: impl FnOnce(Vocabulary) -> T) -> T {
        work(Vocabulary {
            dialect: &self.module.dialect,
            is_struct: &|name| matches!(self.module.global(name), Some(Symbol::Struct(_))),
            is_declared: &|name| self.module.global(name).is_some(),
        })
    }

    /// Declares a function of the library, and keeps its body for when it is called.
    fn postpone(&mut self, item: &[Token], body: usize) -> bool {
        self.tokens = (item[..body].iter().cloned())
            .chain([item[body].with_text(";")])
            .collect();
        let parsed =
            self.with_vocabulary(|vocabulary| self.around.trees.parse(&self.tokens, vocabulary));
        let Ok([declaration]) = parsed.as_deref() else {
            return false;
        };
        let ast::ExternalDeclarationData::Declaration(declaration) = &**declaration else {
            return false;
        };
        let ast::DeclarationData::FunctionPrototype(prototype) = &**declaration else {
            return false;
        };
        let id = self.prototype(prototype, true);
        self.module[id].body = Body::Unread(item.into());
        self.module[id].span = span_of(&[item[0].clone(), item[item.len() - 1].clone()]);
        self.module.faults.append(&mut self.faults);
        true
    }

    fn item(&mut self, item: &[Token]) {
        if let Some((block, written)) = first_values::take_out(item) {
            self.item(&block);
            return self.first_values(&written);
        }
        self.excused.clear();
        let repaired =
            self.with_vocabulary(
                |vocabulary| match self.around.trees.parse(item, vocabulary) {
                    Ok(declarations) => Repaired {
                        tokens: item.to_vec(),
                        declarations,
                        ..Repaired::default()
                    },
                    Err(at) => Repairer {
                        vocabulary,
                        sources: self.around.sources,
                        budget: &self.repair_budget,
                    }
                    .repair(item, at),
                },
            );
        let Repaired {
            tokens,
            declarations,
            faults,
            guesses,
            lost,
            is_within_body,
        } = repaired;
        self.tokens = tokens.into();
        let faults: Vec<_> = faults
            .into_iter()
            .filter(|fault| !self.is_guessed(fault))
            .collect();
        self.guesses.extend(guesses);
        self.excused.extend(lost.iter().cloned());
        let mut defined = None;
        for declaration in declarations.iter() {
            match &**declaration {
                ast::ExternalDeclarationData::FunctionDefinition(own) => {
                    defined = Some(self.definition(own))
                }
                ast::ExternalDeclarationData::Declaration(own) => drop(self.declaration(own)),
                ast::ExternalDeclarationData::Preprocessor(_) => {}
            }
            self.module.faults.append(&mut self.faults);
        }
        match defined
            .zip(parse::first_item(item).1)
            .filter(|_| is_within_body)
        {
            Some((id, body)) => {
                // The repairs may have caused the other faults, and a driver may need none of them.
                let verbatim = self.verbatim(&item[body..]);
                let function = &mut self.module[id];
                function.verbatim = Some(Rc::new(verbatim));
                function
                    .faults
                    .extend(faults.into_iter().map(Fault::doubtful));
                function
                    .faults
                    .iter_mut()
                    .for_each(|fault| fault.is_certain = false);
            }
            None => {
                self.module.is_incomplete |= !faults.is_empty() || !lost.is_empty();
                self.module.lost_names.extend(lost);
                self.module
                    .faults
                    .extend(faults.into_iter().map(Fault::certain));
            }
        }
    }

    fn verbatim(&mut self, tokens: &[Token]) -> Verbatim {
        let mut mentions = Vec::new();
        for name in tokens.iter().filter(|token| token.is_identifier()) {
            mentions.extend(match self.lookup(name) {
                Some(Symbol::Functions(_)) => Some(Symbol::Functions(self.overloads(name))),
                None => self.gl_variable(name).map(|(id, ..)| Symbol::Variable(id)),
                other => other,
            });
            if let Some(Symbol::Functions(overloads)) = mentions.last() {
                self.wanted.extend(overloads);
            }
        }
        Verbatim {
            tokens: tokens.to_vec(),
            mentions,
        }
    }

    fn lone_expression(&mut self, code: &[Token], locals: &[VariableId]) -> Option<Expr> {
        let first = code.first()?;
        parse::check_limits(code).ok()?;
        self.tokens = [
            &first.with_code("void f() { return"),
            code,
            &first.with_code("; }"),
        ]
        .concat()
        .into();
        let parsed = self
            .with_vocabulary(|vocabulary| parse::parse(&self.tokens, vocabulary))
            .ok()?;
        let [declaration] = &parsed[..] else {
            return None;
        };
        let ast::ExternalDeclarationData::FunctionDefinition(function) = &**declaration else {
            return None;
        };
        let [statement] = &function.statement.statement_list[..] else {
            return None;
        };
        let ast::StatementData::Jump(jump) = &**statement else {
            return None;
        };
        let ast::JumpStatementData::Return(Some(value)) = &**jump else {
            return None;
        };
        self.locals.open(span_of(code));
        for &id in locals {
            self.locals
                .insert(self.module[id].name.text.clone(), Symbol::Variable(id));
        }
        let expr = self.expr(value);
        self.locals.close();
        Some(expr)
    }

    fn token<T: NodeContent>(&self, node: &Node<T>) -> Token {
        self.tokens[range_of(node).start].clone()
    }

    fn span<T: NodeContent>(&self, node: &Node<T>) -> Span {
        match &self.tokens[range_of(node)] {
            [] => Span::default(),
            [only] => only.site(),
            [first, .., last] => join(first.site(), last.site()),
        }
    }

    /// The text of a short expression, for a message.
    fn quote(&self, span: Span) -> Option<&str> {
        Some(self.around.sources.text(span)).filter(|text| text.len() <= 40 && !text.contains('\n'))
    }

    fn is_guessed(&self, fault: &Diagnostic) -> bool {
        let line = |span: Span| (span.file, self.around.sources.line(span));
        self.guesses
            .iter()
            .rev()
            .take(MAX_FAULTS)
            .any(|&guess| line(guess) == line(fault.span))
    }

    fn note(&mut self, fault: Fault) {
        if self.faults.len() < MAX_FAULTS && !self.is_guessed(&fault.diagnostic) {
            self.faults.push(fault);
        }
    }

    /// A fault that the printed code keeps, so that a driver may overrule it.
    fn doubt(&mut self, fault: Diagnostic) {
        self.note(Fault::doubtful(fault));
    }

    /// A fault that printing would hide.
    fn refuse(&mut self, fault: Diagnostic) {
        self.note(Fault::certain(fault));
    }

    /// Notes that something is there only in those stages.
    fn require(&mut self, stages: Stages, what: &Token) {
        self.stages = self.stages.and(stages);
        if !stages.has(self.module.stage) {
            let message = format!(
                "`{}` needs a {} stage, but this is a {} stage",
                what.text,
                stages.names(),
                self.module.stage.name()
            );
            let code = if what.is("discard") {
                Code::RejectedByDriver
            } else {
                Code::UnknownName
            };
            self.note(Fault {
                depends_on_stage: true,
                ..Fault::doubtful(what.fault(code, message))
            });
        }
    }

    fn refer(&mut self, name: &Token, target: Target) {
        Rc::make_mut(&mut self.module.references).push(Reference {
            span: name.span,
            target,
        });
    }
}

/// From one place to another, in whichever order they stand.
fn join(first: Span, last: Span) -> Span {
    if last.file == first.file && last.start < first.start {
        last.to(first)
    } else {
        first.to(last)
    }
}
