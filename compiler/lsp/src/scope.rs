//! The stages that compile a place, and what code there can name in each.

use super::check::Check;
use glslc_pipeline::app::{Program, StageCode};
use glslc_semantics::{Module, Role, Surroundings, Symbol, Target, Type};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use std::cmp::Reverse;

/// The app as one stage sees it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub program: &'a Program,
    pub code: &'a StageCode,
    pub module: &'a Module,
    /// Of the program, and of the stage within it.
    pub number: (usize, usize),
}

pub fn holds(outer: Span, place: Span) -> bool {
    outer.file == place.file && (outer.start..=outer.end).contains(&place.start)
}

impl Check {
    pub fn view(&self, number: (usize, usize)) -> View<'_> {
        let program = &self.programs[number.0];
        let code = &program.stages[number.1];
        View {
            program,
            code,
            module: &code.module,
            number,
        }
    }

    pub fn views(&self) -> impl Iterator<Item = View<'_>> {
        let programs = self.programs.iter().enumerate();
        let numbers = programs
            .flat_map(|(at, program)| (0..program.stages.len()).map(move |stage| (at, stage)));
        numbers
            .map(|number| self.view(number))
            .filter(|view| !view.code.is_supplied)
    }

    /// The stages that compile that place; where none does, those that come nearest to it.
    pub fn views_at(&self, place: Span) -> Vec<View<'_>> {
        let depth = |view: &View| {
            let around = view.code.entered.iter().filter(|text| holds(**text, place));
            around.map(|text| text.start).max()
        };
        let deepest = self.views().map(|view| depth(&view)).max();
        let mut views: Vec<_> = self
            .views()
            .filter(|view| Some(depth(view)) == deepest)
            .collect();
        // A program of the library's reads the app only as far as its `#include`.
        let is_library = |view: &View| self.sources.file(view.code.span.file).is_library;
        if !views.iter().all(is_library) {
            views.retain(|view| !is_library(view));
        }
        views
    }

    /// The type of what stands before that `.`, with the module that knows its structs.
    pub fn type_before(&self, view: View, dot: usize) -> Option<(Module, Type)> {
        let mut code: Vec<Token> = Vec::new();
        for token in self.words().operand(dot)? {
            // In a call of `<parallel>`, `[]` stands for each element.
            if token.is("]") && code.last().is_some_and(|last| last.is("[")) {
                code.push(token.with_text("0"));
            }
            code.push(token.clone());
        }
        let code = view.code.macros.expand(code, &self.sources).ok()?;
        let locals = view.locals(self.words().span(dot)).into_iter().rev();
        let locals: Vec<_> = (locals.filter_map(|local| match local {
            Target::Variable(id) => Some(id),
            _ => None,
        }))
        .collect();
        let around = Surroundings {
            trees: &Default::default(),
            sources: &self.sources,
            limit: &|_, least| least,
        };
        let (module, expr, _) = view.module.expression(&code, &locals, around);
        Some((module, expr?.ty))
    }
}

impl<'a> View<'a> {
    /// The innermost first.
    pub fn locals(self, place: Span) -> Vec<Target> {
        let variables = self
            .module
            .variables()
            .filter_map(|(id, variable)| match variable.role {
                Role::Local(scope) => Some((scope, Target::Variable(id))),
                _ => None,
            });
        let structs =
            (self.module.structs()).filter_map(|(id, own)| Some((own.scope?, Target::Struct(id))));
        let is_named = |target| {
            self.name(target)
                .is_some_and(|name| !name.is("") && !name.is_library)
        };
        let mut locals: Vec<_> = variables
            .chain(structs)
            .filter(|&(scope, target)| holds(scope, place) && is_named(target))
            .collect();
        locals.sort_by_key(|(scope, _)| Reverse(scope.start));
        locals.into_iter().map(|(_, target)| target).collect()
    }

    /// Of a function, its first overload.
    pub fn global(self, name: &str) -> Option<Target> {
        Some(match self.module.global(name)? {
            Symbol::Variable(id) => Target::Variable(*id),
            Symbol::Member(id, field) => match self.module[*id].ty {
                Type::Struct(block) => Target::Field(block, *field),
                _ => return None,
            },
            Symbol::Struct(id) => Target::Struct(*id),
            Symbol::Functions(overloads) => Target::Function(*overloads.first()?),
            Symbol::SubroutineType(id) => Target::Function(*id),
        })
    }

    /// One of the app's that a pragma can take its number from.
    pub fn constant(self, name: &str) -> Option<Target> {
        glslc_pipeline::constants::value(self.module, name)?;
        self.global(name)
            .filter(|&own| self.name(own).is_some_and(|name| !name.is_library))
    }

    /// The name in its declaration; `None` for GLSL's own.
    pub fn name(self, target: Target) -> Option<&'a Token> {
        let module = self.module;
        match target {
            Target::Variable(id) => (module[id].role != Role::BuiltIn).then_some(&module[id].name),
            Target::Field(id, field) => {
                (!module[id].is_built_in).then(|| &module[id].fields[field as usize].name)
            }
            Target::Struct(id) => (!module[id].is_built_in).then_some(&module[id].name),
            Target::Function(id) => Some(&module[id].name),
            Target::BuiltInFunction(_) => None,
        }
    }
}
