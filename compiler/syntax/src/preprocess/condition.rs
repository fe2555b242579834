//! Chooses a conditional's branch, and notes the ones that may open a program or a stage.

use super::macros::{Macro, macro_name};
use super::number::{self, Number};
use super::pragma::Position;
use super::token::{Token, TokenKind};
use super::{Likeness, Origin, Walker};
use crate::diagnostic::{Code, Result};
use crate::library;
use crate::source::Span;
use glslc_grammar::{Branch, Conditional, Directive, Node};
use glslc_plan::Stage;
use smol_str::SmolStr;
use std::sync::Arc;

pub fn stage_macro(stage: Stage) -> &'static str {
    match stage {
        Stage::Vertex => "VERTEX_SHADER",
        Stage::TessControl => "TESS_CONTROL_SHADER",
        Stage::TessEvaluation => "TESS_EVALUATION_SHADER",
        Stage::Geometry => "GEOMETRY_SHADER",
        Stage::Fragment => "FRAGMENT_SHADER",
        Stage::Compute => "COMPUTE_SHADER",
    }
}

/// A conditional that tests one name, and so may open a program or a stage.
#[derive(Clone, Debug)]
pub struct Opener {
    pub name: SmolStr,
    pub span: Span,

    pub position: Position,
    pub in_program: bool,
    pub is_taken: bool,
    /// Whether a `main`, a call of `<parallel>` or a stage's block stands directly in it.
    pub holds_stage: bool,
}

impl Walker<'_, '_> {
    pub(super) fn conditional(&mut self, conditional: &Conditional, origin: Origin) {
        for branch in &conditional.branches {
            let directive = &branch.directive;
            self.visit(directive, origin);
            if self.shared.gave_up {
                return;
            }
            let is_taken = self.holds(directive, origin).unwrap_or_else(|fault| {
                self.fail(fault);
                false
            });
            if self.view.program.is_none() {
                let names = directive
                    .arguments
                    .iter()
                    .filter(|token| token.text.starts_with("PROGRAM_"));
                self.seen
                    .program_names
                    .extend(names.map(|name| Token::read(name, origin.file, origin.is_library)));
            }
            let tested = directive.tested_name();
            let is_block = tested.is_some_and(|name| name.text.starts_with("PROGRAM_"));
            self.seen.is_damaged |= conditional.runs_to_end && !is_block;
            // A stage finds no new block, and one program has no use for the others'.
            let is_news = self.view.stage.is_none()
                && (self.view.program.is_none()
                    || self.in_program
                    || self.names_program(directive)
                    || tested.is_some_and(|name| self.is_own_stage(&name.text)));
            if let Some(name) = tested
                && is_news
            {
                self.note_opener(name, branch, origin, is_taken);
            }
            if is_taken {
                self.enter(origin.file, directive.range.end + 1, branch.end);
                let outer = (self.in_program, self.in_muted);
                self.in_program |= self.names_program(directive);
                self.in_muted |= self.names_only_muted(directive);
                self.nodes(&branch.body, origin);
                (self.in_program, self.in_muted) = outer;
                return;
            }
        }
    }

    fn note_opener(
        &mut self,
        name: &glslc_grammar::Token,
        branch: &Branch,
        origin: Origin,
        is_taken: bool,
    ) {
        let span = Span::new(origin.file, name.range);

        let is_stage = |node: &Node| match node {
            Node::Code(tokens) => tokens.iter().any(|token| library::is_entry(&token.text)),
            Node::Conditional(inner) => inner.branches[0]
                .directive
                .tested_name()
                .is_some_and(|name| name.text.ends_with("_SHADER")),
            Node::Directive(_) => false,
        };
        self.seen.openers.push(Opener {
            name: name.text.clone(),
            span,

            position: self.position(span),
            in_program: self.in_program,
            is_taken,
            holds_stage: branch.body.iter().any(is_stage),
        });
    }

    /// What follows `PROGRAM_<id>` in `name`, for the view's program and each that it is like.
    /// With it comes whether that program is muted.
    fn after_program<'n>(&self, name: &'n str) -> impl Iterator<Item = (&'n str, bool)> {
        let Likeness { models, muted } = self.likeness;
        let ids = self
            .view
            .program
            .into_iter()
            .chain(models.iter().map(SmolStr::as_str));
        ids.filter_map(move |id| {
            let rest = name.strip_prefix("PROGRAM_")?.strip_prefix(id)?;
            Some((rest, muted.iter().any(|own| own == id)))
        })
    }

    fn is_own_stage(&self, name: &str) -> bool {
        self.after_program(name)
            .any(|(rest, _)| rest.starts_with('_'))
    }

    /// For each of those programs that it names, whether that is muted.
    fn named_programs(&self, directive: &Directive) -> impl Iterator<Item = bool> {
        let names = directive
            .arguments
            .iter()
            .flat_map(|token| self.after_program(&token.text));
        names.filter_map(|(rest, is_muted)| rest.is_empty().then_some(is_muted))
    }

    fn names_program(&self, directive: &Directive) -> bool {
        self.named_programs(directive).next().is_some()
    }

    fn names_only_muted(&self, directive: &Directive) -> bool {
        !self.likeness.muted.is_empty() && self.named_programs(directive).min() == Some(true)
    }

    /// Program, stage and extension names can be tested, but are left alone in code.
    fn is_flag(&self, token: &Token) -> bool {
        let name = token.text.as_str();
        let is_stage = |name| {
            self.view
                .stage
                .is_some_and(|stage| stage_macro(stage) == name)
        };
        if name.starts_with("GL_") {
            return matches!(name, "GL_core_profile" | "GL_FRAGMENT_PRECISION_HIGH")
                || self.finds_extension(token);
        }
        is_stage(name) && !self.in_muted
            || self.after_program(name).any(|(rest, is_muted)| {
                rest.is_empty() || !is_muted && rest.strip_prefix('_').is_some_and(is_stage)
            })
    }

    /// The code that such a test lets in counts on the extension, so the plan will need it.
    fn finds_extension(&self, name: &Token) -> bool {
        let is_found = (self.shared.has_extension)(&name.text);
        if is_found {
            let mut found = self.shared.found_extensions.borrow_mut();
            found.entry(name.text.clone()).or_insert(name.site());
        }
        is_found
    }

    fn is_defined(&self, name: &Token) -> bool {
        // Shadertoy's `#ifndef KEY_LEFT` guards a code that differs from ours.
        let is_hidden = |definition: &Macro| {
            let file = self.shared.sources.file(definition.name.span.file);
            self.seen.is_shadertoy
                && !name.is_library
                && Arc::ptr_eq(file, self.shared.library.prelude())
        };
        self.is_flag(name)
            || self
                .seen
                .macros
                .get(name)
                .is_some_and(|definition| !is_hidden(definition))
            || matches!(name.text.as_str(), "__LINE__" | "__FILE__" | "__VERSION__")
    }

    fn holds(&mut self, directive: &Directive, origin: Origin) -> Result<bool> {
        let span = Span::new(origin.file, directive.range);
        let tokens = origin.read(&directive.arguments);
        match directive.name() {
            "else" if tokens.first().is_some_and(|first| first.is("if")) => {
                let words = span.to(tokens[0].span);
                Err(Code::BadDirective
                    .at(words, "`#else` takes no condition")
                    .help("write `#elif`"))
            }
            "else" => Ok(true),
            "ifdef" | "ifndef" => match tokens.get(1) {
                Some(extra) if !extra.is(";") => Err(extra
                    .fault(
                        Code::BadCondition,
                        format!(
                            "`#{}` tests one name, but `{}` follows it",
                            directive.name(),
                            extra.text
                        ),
                    )
                    .help("to test several, write `#if defined(A) || defined(B)`")),
                _ => Ok(
                    self.is_defined(macro_name(&tokens, span)?) == (directive.name() == "ifdef")
                ),
            },
            _ if tokens.is_empty() => {
                Err(Code::BadCondition
                    .at(span, format!("`#{}` needs a condition", directive.name())))
            }
            _ => self.evaluate(&tokens, span),
        }
    }

    fn evaluate(&mut self, tokens: &[Token], directive: Span) -> Result<bool> {
        let tokens = self.answer_defined(tokens)?;
        let tokens = self.expander().expand(tokens)?;
        // A macro may have supplied another `defined`.
        let tokens = self.answer_defined(&tokens)?;
        let is_float = |token: &&Token| {
            token.kind == TokenKind::Number
                && matches!(Number::parse(&token.text), Some(Number::Float(_)))
        };
        if let Some(float) = tokens.iter().find(is_float) {
            return Err(Code::BadCondition.at(
                float.site(),
                format!("a condition takes integers only, not `{}`", float.text),
            ));
        }
        match number::evaluate(&tokens, &mut |name| {
            Some(Number::Integer(self.is_flag(name).into()))
        }) {
            Ok(value) => Ok(value != Number::Integer(0)),
            Err(_) if tokens.is_empty() => {
                Err(Code::BadCondition.at(directive, "this condition expands to nothing"))
            }
            Err((span, problem)) => Err(Code::BadCondition.at(
                span,
                format!("this condition cannot be evaluated: {problem}"),
            )),
        }
    }

    fn answer_defined(&self, mut tokens: &[Token]) -> Result<Vec<Token>> {
        let mut answered = Vec::new();
        while let Some(token) = tokens.split_off_first() {
            if !token.is("defined") {
                answered.push(token.clone());
                continue;
            }
            let name;
            (name, tokens) = match tokens {
                [open, name, close, rest @ ..] if open.is("(") && close.is(")") => (name, rest),
                [name, rest @ ..] if name.is_identifier() => (name, rest),
                _ => {
                    return Err(token
                        .fault(Code::BadCondition, "`defined` needs one name")
                        .help("write `defined(NAME)`"));
                }
            };
            answered.push(token.with_text(if self.is_defined(name) { "1" } else { "0" }));
        }
        Ok(answered)
    }
}
