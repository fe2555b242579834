//! Turns the driver's errors into diagnostics at the offending token or expression.

use super::log::{Message, Topic};
use super::probe::Prober;
use crate::stage::emit::Shader;
use crate::stage::{StageCode, builtins, types};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::{Token, span_of};
use std::collections::HashSet;
use std::ops::Range;

/// More than anyone reads of one stage.
const MAX_FAULTS: usize = 200;
const LAYOUT_WORDS: &str = "location binding offset align component index std140 std430 row_major column_major \
    local_size_x local_size_y local_size_z max_vertices vertices invocations points lines triangles quads isolines \
    line_strip triangle_strip equal_spacing early_fragment_tests origin_upper_left rgba8 rgba16f rgba32f r32f r32i r32ui";

pub struct Explainer<'a> {
    pub code: &'a StageCode,
    /// What the driver was given, one token a line.
    pub shader: &'a Shader,
    pub prober: Prober<'a>,
}

impl Explainer<'_> {
    pub fn explain(&self, messages: &[Message]) -> Vec<Diagnostic> {
        let header_lines = self.shader.header().lines().count();
        let tokens = &self.shader.tokens;
        let (mut faults, mut unplaced) = (Vec::new(), Vec::new());
        let (mut blamed_statements, mut unknown_names) = (HashSet::new(), HashSet::new());
        for message in self.without_echoes(messages) {
            if faults.len() == MAX_FAULTS {
                break;
            }
            let index = message
                .line
                .and_then(|line| line.checked_sub(header_lines + 1));
            let Some(index) = index
                .filter(|_| !tokens.is_empty())
                .map(|index| index.min(tokens.len() - 1))
            else {
                match message
                    .line
                    .and_then(|line| self.shader.extensions.get(line.checked_sub(2)?))
                {
                    Some(extension) => faults.push(Code::RejectedByDriver.at(
                        extension.span,
                        format!(
                            "this driver has no `{}` for a {} stage",
                            extension.name,
                            self.code.stage.name()
                        ),
                    )),
                    None => match self.recursive_function(message) {
                        Some(fault) => faults.push(fault),
                        None => unplaced.push(message.sentence()),
                    },
                }
                continue;
            };
            let statement = self.statement_around(index);
            let named = self.named_token(message, index, statement.clone());
            // The driver goes on about a statement once a part of it has no type.
            let is_first = blamed_statements.insert(statement.start) && !has_error_type(message);
            let is_news = match (message.topic(), named) {
                (Topic::UnknownName, Some(name)) => unknown_names.insert(&tokens[name].text),
                (Topic::UnknownMember, Some(name)) if !message.text.contains("non-") => {
                    unknown_names.insert(&tokens[name].text)
                }
                _ => is_first,
            };
            if is_news {
                let fault = self.fault(message, index, named);
                let token = &tokens[index];
                let is_in_macro = token.call == Some(fault.span) && !token.is_library;
                faults.push(if is_in_macro {
                    fault.related(token.span, "the macro's code")
                } else {
                    fault
                });
            }
        }
        // Mesa ends with a summary that has no place, and repeats what it has said with one.
        if !unplaced.is_empty()
            && (faults.is_empty() || messages.iter().any(|message| message.line.is_none()))
        {
            faults.push(Code::RejectedByDriver.at(
                self.code.span,
                format!("the driver refuses this stage: {}", unplaced.join("\n")),
            ));
        }
        faults
    }

    /// A variable whose initialiser does not fit may have the wrong type, and then so has each use.
    /// Only the errors that remain once it has its initialiser's type are faults of their own.
    fn without_echoes<'m>(&self, messages: &'m [Message]) -> Vec<&'m Message> {
        let header_lines = self.shader.header().lines().count();
        let (mut kept, mut retyped) = (Vec::new(), Vec::new());
        let mut remaining: Option<HashSet<_>> = None;
        for (order, message) in messages.iter().enumerate() {
            if remaining
                .as_ref()
                .is_some_and(|lines| !lines.contains(&message.line))
            {
                continue;
            }
            kept.push(message);
            if order + 1 < messages.len()
                && let Some((given, _)) = message
                    .assigned_types()
                    .filter(|(given, _)| types::is_type(given))
                && let Some(at) = message
                    .line
                    .and_then(|line| line.checked_sub(header_lines + 1))
                && let Some(ty) = self.declared_type(at)
            {
                retyped.push((ty, self.assigned_type(at, given)));
                let errors = self.prober.errors_after(|tokens| {
                    for (ty, given) in &retyped {
                        tokens[*ty] = tokens[*ty].with_text(given);
                    }
                });
                remaining = errors
                    .map(|errors| errors.iter().map(|error| error.line).collect())
                    .or(remaining);
            }
        }
        kept
    }

    /// Mesa gives this fault no line.
    fn recursive_function(&self, message: &Message) -> Option<Diagnostic> {
        let (head, _) = message
            .text
            .split_once('(')
            .filter(|_| message.text.contains("recursion"))?;
        let (_, item) = self.code.declaring(head.rsplit(' ').next()?).last()?;
        let name = &item.function()?.name;
        let message = format!(
            "`{}` calls itself, directly or not, and GLSL has no recursion",
            name.text
        );
        Some(
            name.fault(Code::RejectedByDriver, message)
                .help("rewrite it as a loop"),
        )
    }

    /// Adds what the driver's sentence leaves out. `named` is the token that it is about.
    fn with_advice(
        &self,
        fault: Diagnostic,
        message: &Message,
        named: Option<usize>,
    ) -> Diagnostic {
        let says = |phrase| message.text.contains(phrase);
        match named {
            Some(at) if says("read-only") => {
                let fault = fault.help("constants, uniforms and inputs cannot change; copy it to a variable, or keep state in a `buffer` block");
                match self.declaration_of(at).filter(|name| !name.is_library) {
                    Some(name) => fault.related(name.site(), "declared here"),
                    None => fault,
                }
            }
            Some(at) if says("layout identifier") => fault.suggest(&self.shader.tokens[at].text, LAYOUT_WORDS.split(' ')),
            _ if says("qualified with 'flat'") => fault.help("integers cannot be interpolated: write `flat in` here and `flat out` in the stage before"),
            _ if says("array size must be a constant") => fault.help("use a `const` or a `#define`"),
            _ => fault,
        }
    }

    pub(super) fn statement_around(&self, index: usize) -> Range<usize> {
        let tokens = &self.shader.tokens;
        let ends = |token: &Token| matches!(token.text.as_str(), ";" | "{" | "}");
        let start = tokens[..index]
            .iter()
            .rposition(ends)
            .map_or(0, |end| end + 1);
        start
            ..tokens[index..]
                .iter()
                .position(ends)
                .map_or(tokens.len(), |length| index + length + 1)
    }

    /// The token that the message names: the first from its line on, or else the last before.
    fn named_token(
        &self,
        message: &Message,
        index: usize,
        statement: Range<usize>,
    ) -> Option<usize> {
        let tokens = &self.shader.tokens;
        let last_word = message
            .text
            .rsplit(' ')
            .next()
            .filter(|_| message.topic() == Topic::UnknownName);
        let wants_member = message.topic() == Topic::UnknownMember;
        message.quoted_names().chain(last_word).find_map(|name| {
            let mut order = (index..statement.end).chain((statement.start..index).rev());
            order.find(|&at| {
                tokens[at].is(name)
                    && tokens[at].is_identifier()
                    && (at > 0 && tokens[at - 1].is(".")) == wants_member
            })
        })
    }

    fn fault(&self, message: &Message, index: usize, named: Option<usize>) -> Diagnostic {
        let tokens = &self.shader.tokens;
        let callee = named.filter(|_| message.topic() == Topic::NoOverload);
        let in_printf =
            callee.and_then(|at| super::printf::argument_mismatch(&tokens[at], &message.text));
        if let Some(fault) = in_printf.or_else(|| self.mismatch(message, index)) {
            return fault;
        }
        match (message.topic(), named) {
            (Topic::UnknownName, Some(at)) => self.unknown_name(at),
            (Topic::UnknownMember, Some(at)) => self.unknown_member(at),
            (Topic::NoOverload, Some(at)) => self.no_overload(at, message),
            (Topic::Redeclared, Some(at)) => {
                let fault = tokens[at].fault(
                    Code::Redeclared,
                    format!("`{}` is declared twice", tokens[at].text),
                );
                let earlier = (0..at).rev().find(|&earlier| {
                    tokens[earlier].text == tokens[at].text && self.is_declaration(earlier)
                });
                earlier.into_iter().fold(fault, |fault, earlier| {
                    fault.related(tokens[earlier].site(), "first declared here")
                })
            }
            (topic, named) => {
                let code = if message.names_a_limit() {
                    Code::DriverLimit
                } else if topic == Topic::TypeMismatch {
                    Code::TypeMismatch
                } else {
                    Code::RejectedByDriver
                };
                let named = named.filter(|&at| {
                    topic == Topic::Other && !builtins::KEYWORDS.contains(&tokens[at].text.as_str())
                });
                let span = named.map_or_else(
                    || span_of(&tokens[self.expression_from(index)]),
                    |at| tokens[at].site(),
                );
                self.with_advice(code.at(span, message.sentence()), message, named)
            }
        }
    }

    /// Never empty.
    pub(super) fn expression_from(&self, index: usize) -> Range<usize> {
        let rest = &self.shader.tokens[index..self.statement_around(index).end];
        let mut depth = 0;
        let length = rest.iter().position(|token| {
            depth += token.depth_change();
            depth < 0 || token.is("{") || depth == 0 && (token.is(";") || token.is(","))
        });
        index..index + length.unwrap_or(rest.len()).max(1)
    }
}

/// Mesa gives a faulty expression the type `error`, and then complains about that too.
fn has_error_type(message: &Message) -> bool {
    message
        .text
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .any(|word| word == "error" || word == "_error")
        && message.topic() != Topic::Other
        && !message.text.contains("`error'")
}
