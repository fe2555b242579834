//! What a written name stands for. For a name in code, the typed model has the answer.

use super::check::Check;
use super::pragmas;
use super::resources::Resource;
use super::scope::View;
use glslc_pipeline::app::Program;
use glslc_plan::Stage;
use glslc_semantics::{Role, Target, Type, builtins};
use glslc_syntax::container::long_stage;
use glslc_syntax::preprocess::pragma;
use glslc_syntax::preprocess::token::{Token, spell};
use glslc_syntax::source::Span;
use std::collections::HashMap;
use std::ops::Range;

/// Only a repeated value can stand further into a pragma.
const MAX_PRAGMA_WORDS: usize = 64;

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Code(View<'a>, Target),
    /// With the word that names it in its `#define`.
    Macro(usize),
    /// With the word that names it in its macro's list.
    MacroParameter(usize),
    Program(&'a Program),
    /// A name in a pragma.
    Resource(Resource),
}

/// By the place of a name: each stage that has read it, by its number, and what it means there.
pub type Targets = HashMap<Span, Vec<((usize, usize), Target)>>;

pub fn targets(check: &Check) -> Targets {
    let mut targets = Targets::new();
    for view in check.views() {
        let references = view
            .module
            .references
            .iter()
            .map(|own| (own.span, own.target));
        // The parameters of a prototype are in no scope, and so among no references.
        let unscoped = (view.module.variables())
            .filter(|(_, variable)| variable.role == Role::Local(Span::default()))
            .map(|(id, variable)| (variable.name.span, Target::Variable(id)));
        for (span, target) in references.chain(unscoped) {
            // A name that `##` or the compiler has made up has the place of another.
            let written = check.sources.text(span);
            let is_written = match target {
                _ if let Some(name) = view.name(target) => name.is(written),
                Target::BuiltInFunction(_) => builtins::function(written).is_some(),
                _ => written.starts_with("gl_"),
            };
            if is_written {
                targets.entry(span).or_default().push((view.number, target));
            }
        }
    }
    targets
}

impl Check {
    /// Several where stages, or a macro's calls, differ. The first is the one to show.
    pub fn meanings(&self, word: usize) -> Vec<Meaning<'_>> {
        let words = self.words();
        let token = &words.tokens[word];
        if let Some(read) = self.targets().get(&token.span) {
            return read
                .iter()
                .map(|&(number, target)| Meaning::Code(self.view(number), target))
                .collect();
        }
        let as_macro = || self.macro_definition(token).map(Meaning::Macro);
        let in_code = || as_macro().or_else(|| self.in_unread_code(word));
        let Some(line) = words.directive_of(word) else {
            return Vec::from_iter(in_code());
        };
        Vec::from_iter(match words.text(line.start) {
            _ if word == line.start => None,
            "pragma" => return self.in_pragma(word, line),
            "define" if word == line.start + 1 => Some(Meaning::Macro(word)),
            "define" => (self.macro_parameters(line.start + 1))
                .find(|&parameter| token.is(words.text(parameter)))
                .map(Meaning::MacroParameter)
                .or_else(in_code),
            "include" if word > line.start + 1 => None,
            _ => program_id(&token.text)
                .and_then(|id| self.program(id))
                .or_else(as_macro),
        })
    }

    fn program(&self, id: &str) -> Option<Meaning<'_>> {
        self.programs
            .iter()
            .find(|program| program.id == id)
            .map(Meaning::Program)
    }

    /// The words in the list after that name of a `#define`.
    pub fn macro_parameters(&self, name: usize) -> impl Iterator<Item = usize> {
        let words = self.words();
        let has_list =
            (words.tokens.get(name + 1)).is_some_and(|open| open.is("(") && !open.spaced);
        let end = words.directive_of(name).map_or(0, |line| line.end);
        let list = (name + 2..end).take_while(move |&word| has_list && words.text(word) != ")");
        list.filter(|&word| words.tokens[word].is_identifier())
    }

    /// The `#define` that a stage ends with, or else the nearest of that name on the stage's way.
    pub fn macro_definition(&self, name: &Token) -> Option<usize> {
        let words = self.words();
        let definitions = words.definitions.get(&name.text)?;
        let views = self.views_at(name.span);
        let is_on_the_way = |&&word: &&usize| {
            let there = self.views_at(words.span(word));
            views.is_empty()
                || there
                    .iter()
                    .any(|there| views.iter().any(|here| here.number == there.number))
        };
        let rank = |&&word: &&usize| {
            let own = &words.tokens[word];
            let is_later = own.span.file == name.span.file && own.span.start > name.span.start;
            let is_last = views.iter().any(|view| {
                view.code
                    .macros
                    .get(name)
                    .is_some_and(|last| last.name.span == own.span)
            });
            (!is_later, !own.is_library, is_last, word)
        };
        definitions
            .iter()
            .filter(is_on_the_way)
            .max_by_key(rank)
            .copied()
    }

    /// In a branch that no stage takes, a macro that is never called, or a half-typed statement.
    fn in_unread_code(&self, word: usize) -> Option<Meaning<'_>> {
        let words = self.words();
        let token = &words.tokens[word];
        let is_layout_key = matches!(words.before(word), "(" | ",")
            && words
                .opening(word)
                .is_some_and(|open| words.before(open) == "layout");
        if is_layout_key || token.is_library {
            return None;
        }
        self.views_at(token.span).into_iter().find_map(|view| {
            let target = if words.before(word) == "." {
                // A `gl_…` block that the stage has not named yet is only in the returned module.
                let is_known = |id| view.module.structs().any(|(own, _)| own == id);
                match self.type_before(view, word - 1)?.1 {
                    Type::Struct(id) if is_known(id) => {
                        Target::Field(id, view.module[id].field(&token.text)?)
                    }
                    _ => return None,
                }
            } else {
                let is_it = |local: &Target| {
                    view.name(*local)
                        .is_some_and(|name| name.text == token.text)
                };
                (view.locals(token.span).into_iter().find(is_it))
                    .or_else(|| view.global(&token.text))
                    .or_else(|| {
                        Some(Target::BuiltInFunction(
                            builtins::function(&token.text)?.name,
                        ))
                    })?
            };
            Some(Meaning::Code(view, target))
        })
    }

    fn in_pragma(&self, word: usize, line: Range<usize>) -> Vec<Meaning<'_>> {
        let words = self.words();
        let token = &words.tokens[word];
        let Some((keyword, program)) = pragma::keyword(words.text(line.start + 1)) else {
            return Vec::new();
        };
        if word == line.start + 1 {
            return Vec::from_iter(program.and_then(|id| self.program(&id)));
        } else if keyword == "PARAM" && word == line.start + 2 {
            return Vec::new();
        } else if keyword == "PARAM" && pragmas::takes_code(words.text(line.start + 2)) {
            let as_macro = self.macro_definition(token).map(Meaning::Macro);
            return Vec::from_iter(as_macro.or_else(|| self.in_unread_code(word)));
        } else if words.text(word + 1) == "=" {
            return Vec::new();
        }
        let given = spell(&words.tokens[line.start + 2..word.min(line.start + MAX_PRAGMA_WORDS)])
            .replace(',', " ");
        let given: Vec<_> = given.split_whitespace().collect();
        let slots = pragmas::slots(keyword, &given);
        let mut views = self.views_at(token.span);
        if let Some(id) = program {
            views = self.views().filter(|view| view.program.id == id).collect();
        }
        if let Some(definition) = self.macro_definition(token) {
            return vec![Meaning::Macro(definition)];
        } else if words.before(word) == "=" {
            return Vec::new();
        } else if slots.contains(&"program") {
            return Vec::from_iter(self.program(&token.text));
        } else if slots.contains(&"input") {
            let vertex = views
                .into_iter()
                .filter(|view| view.code.stage == Stage::Vertex);
            return vertex
                .filter_map(|view| Some(Meaning::Code(view, view.global(&token.text)?)))
                .collect();
        }
        let kinds: Vec<_> = slots
            .iter()
            .copied()
            .filter_map(Resource::of_slot)
            .collect();
        let declared = kinds.iter().find_map(|&kind| {
            let declaration = views.iter().copied().chain(self.views()).find_map(|view| {
                let (_, target) = view
                    .resources(kind)
                    .find(|(name, _)| name.text == token.text)?;
                Some(Meaning::Code(view, target))
            })?;
            Some(vec![declaration, Meaning::Resource(kind)])
        });
        // Where a name may also be a number, the compiler takes it for a constant last.
        let constant = || {
            let mut views = views.iter().filter(|_| slots.contains(&"x"));
            views.find_map(|&view| Some(vec![Meaning::Code(view, view.constant(&token.text)?)]))
        };
        (declared.or_else(constant))
            .unwrap_or_else(|| Vec::from_iter(kinds.first().copied().map(Meaning::Resource)))
    }

    /// The word that each pragma about a resource starts with, and that resource's kind.
    pub fn declaring_pragmas(&self) -> impl Iterator<Item = (usize, Resource)> {
        let words = self.words();
        let pragmas = (words.directives.iter())
            .filter(|line| line.len() > 2 && words.text(line.start) == "pragma");
        pragmas.filter_map(|line| {
            let (keyword, _) = pragma::keyword(words.text(line.start + 1))?;
            let resource = Resource::of_slot(pragmas::slots(keyword, &[]).first()?)?;
            words.tokens[line.start + 2]
                .is_identifier()
                .then_some((line.start + 2, resource))
        })
    }

    /// The place of the name in the declaration of what that word means.
    pub fn declaration(&self, word: usize, meaning: Meaning) -> Option<Span> {
        let words = self.words();
        Some(match meaning {
            Meaning::Code(view, target) => view.name(target)?.span,
            Meaning::Macro(name) | Meaning::MacroParameter(name) => words.span(name),
            Meaning::Program(program) => program.span,
            Meaning::Resource(resource) => {
                let is_it = |&(name, kind): &(usize, Resource)| {
                    kind == resource && words.text(name) == words.text(word)
                };
                words.span(self.declaring_pragmas().find(is_it)?.0)
            }
        })
    }
}

/// The id in `PROGRAM_<id>` or `PROGRAM_<id>_<STAGE>`.
pub fn program_id(name: &str) -> Option<&str> {
    long_stage(name)
        .map(|(id, _)| id)
        .or(name.strip_prefix("PROGRAM_"))
}
