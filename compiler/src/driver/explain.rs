//! Turns the driver's errors into diagnostics at the offending token or expression.

use super::log::{Message, Topic};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::preprocess::token::{Token, closing, span_of, spell};
use crate::stage::emit::Shader;
use crate::stage::item::{Item, Variable};
use crate::stage::{StageCode, builtins, types};
use std::collections::HashSet;
use std::ops::Range;

const MAX_OVERLOADS_SHOWN: usize = 6;

pub struct Explainer<'a> {
    pub code: &'a StageCode,
    /// What the driver was given, one token a line.
    pub shader: &'a Shader,
}

impl Explainer<'_> {
    pub fn explain(&self, messages: &[Message]) -> Vec<Diagnostic> {
        let header_lines = self.shader.header().lines().count();
        let tokens = &self.shader.tokens;
        let (mut faults, mut unplaced) = (Vec::new(), Vec::new());
        let (mut blamed_statements, mut unknown_names) = (HashSet::new(), HashSet::new());
        for message in messages {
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
                    None => unplaced.push(message.sentence()),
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
                faults.push(self.fault(message, index, named, statement));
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

    fn statement_around(&self, index: usize) -> Range<usize> {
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

    fn fault(
        &self,
        message: &Message,
        index: usize,
        named: Option<usize>,
        statement: Range<usize>,
    ) -> Diagnostic {
        let tokens = &self.shader.tokens;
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
                    || span_of(self.expression_from(index, statement)),
                    |at| tokens[at].site(),
                );
                conversion(&message.text)
                    .into_iter()
                    .fold(code.at(span, message.sentence()), Diagnostic::help)
            }
        }
    }

    fn expression_from(&self, index: usize, statement: Range<usize>) -> &[Token] {
        let rest = &self.shader.tokens[index..statement.end];
        let mut depth = 0;
        let length = rest.iter().position(|token| {
            depth += token.depth_change();
            depth < 0 || token.is("{") || depth == 0 && (token.is(";") || token.is(","))
        });
        &rest[..length.unwrap_or(rest.len()).max(1)]
    }

    fn is_declaration(&self, at: usize) -> bool {
        let is_type = |token: &Token| {
            types::is_type(&token.text)
                || token.is("struct")
                || self.structure(&token.text).is_some()
        };
        at > 0 && is_type(&self.shader.tokens[at - 1])
    }

    fn structure(&self, name: &str) -> Option<&Item> {
        self.code
            .declaring(name)
            .map(|(_, item)| item)
            .find(|item| {
                item.structure()
                    .is_some_and(|own| own.name.as_ref().is_some_and(|own| own.is(name)))
            })
    }

    fn unknown_name(&self, at: usize) -> Diagnostic {
        let tokens = &self.shader.tokens;
        let name = &tokens[at];
        let is_called = |at: usize| tokens.get(at + 1).is_some_and(|next| next.is("("));
        let what = if is_called(at) {
            "function"
        } else {
            "variable"
        };
        let fault = name
            .fault(
                Code::UnknownName,
                format!("there is no {what} `{}` here", name.text),
            )
            .label("not declared");
        if let Some((_, item)) = self.code.declaring(&name.text).next()
            && !item.is_library()
        {
            let later = item
                .names()
                .into_iter()
                .find(|own| own.text == name.text)
                .map_or(name.span, Token::site);
            return fault
                .related(later, "declared later, here")
                .help("GLSL needs a declaration above its first use");
        }
        if let Some(fault) = self.as_block_part(name, &fault) {
            return fault;
        }
        if let Some((_, _, doc)) = builtins::variables().find(|(known, ..)| name.is(known)) {
            return fault.help(format!("this is a {} stage. {doc}", self.code.stage.name()));
        }
        let type_names = types::type_names();
        let earlier = tokens[..at]
            .windows(2)
            .filter(|pair| pair[1].is_identifier() && !pair[1].is_library && !pair[0].is("."))
            .map(|pair| &pair[1]);
        let own = earlier
            .chain(self.code.items.iter().flat_map(Item::names))
            .chain(self.code.macros.all().map(|definition| &definition.name));
        let built_in = builtins::FUNCTIONS
            .keys()
            .copied()
            .chain(builtins::variables().map(|(name, ..)| name))
            .chain(type_names.iter().map(String::as_str));
        let members: Vec<_> = self
            .instances()
            .flat_map(|(instance, members)| {
                members
                    .iter()
                    .map(move |member| (instance, &member.name.text))
            })
            .collect();
        let candidates = own
            .map(|token| token.text.as_str())
            .chain(built_in)
            .chain(["true", "false"])
            .chain(members.iter().map(|(_, member)| member.as_str()));
        let is_callable =
            |name: &str| {
                builtins::FUNCTIONS.contains_key(name)
                    || types::is_type(name)
                    || self
                        .code
                        .declaring(name)
                        .any(|(_, item)| item.function().is_some() || item.structure().is_some())
                    || self.code.macros.all().any(|definition| {
                        definition.name.is(name) && definition.parameters.is_some()
                    })
            };
        let is_variable = |name: &str| {
            (1..at).any(|earlier| {
                tokens[earlier].is(name) && self.is_declaration(earlier) && !is_called(earlier)
            })
        };
        let near: Vec<_> = candidates
            .filter(|candidate| nearest(&name.text, [*candidate]).is_some())
            .collect();
        let fitting = near.into_iter().filter(|candidate| {
            is_callable(candidate) == is_called(at) || !is_called(at) && is_variable(candidate)
        });
        let Some(meant) = nearest(&name.text, fitting) else {
            return fault;
        };
        let is_plain = (1..at).any(|earlier| {
            tokens[earlier].is(meant)
                && self.is_declaration(earlier)
                && !self.is_member(&tokens[earlier])
        });
        match members.iter().find(|(_, member)| *member == meant) {
            Some((instance, _)) if !is_plain => {
                fault.did_you_mean(&format!("{}.{meant}", instance.text))
            }
            _ => fault.did_you_mean(meant),
        }
    }

    fn is_member(&self, token: &Token) -> bool {
        self.instances()
            .flat_map(|(_, members)| members)
            .any(|member| member.name.span == token.span)
    }

    fn instances(&self) -> impl Iterator<Item = (&Token, &[Variable])> {
        self.code
            .items
            .iter()
            .filter_map(Item::block)
            .filter_map(|block| Some((block.instance.as_ref()?, &block.members[..])))
    }

    /// For a block's name, or its member's, where the instance name belongs.
    fn as_block_part(&self, name: &Token, fault: &Diagnostic) -> Option<Diagnostic> {
        self.code
            .items
            .iter()
            .rev()
            .filter_map(Item::block)
            .find_map(|block| match &block.instance {
                Some(instance) if block.name.text == name.text => {
                    Some(fault.clone().did_you_mean(&instance.text))
                }
                None if block.name.text == name.text => Some(
                    fault
                        .clone()
                        .help("this block has no instance name, so its members are written alone"),
                ),
                Some(instance)
                    if block
                        .members
                        .iter()
                        .any(|member| member.name.text == name.text)
                        && (!instance.is_library || name.text.len() > 1) =>
                {
                    Some(
                        fault
                            .clone()
                            .did_you_mean(&format!("{}.{}", instance.text, name.text)),
                    )
                }
                _ => None,
            })
    }

    fn unknown_member(&self, at: usize) -> Diagnostic {
        let tokens = &self.shader.tokens;
        let (name, owner) = (&tokens[at], &tokens[at.saturating_sub(2)]);
        let of_owner = self
            .instances()
            .find(|(instance, _)| instance.text == owner.text)
            .map(|(_, members)| members);
        let members: Vec<_> = of_owner.map_or_else(
            || self.code.items.iter().flat_map(Item::members).collect(),
            |members| members.iter().collect(),
        );
        let names: Vec<_> = members
            .iter()
            .map(|member| member.name.text.as_str())
            .collect();
        let whole = if owner.is_identifier() {
            format!("`{}`", owner.text)
        } else {
            "this value".into()
        };
        let fault = name.fault(
            Code::UnknownMember,
            format!("{whole} has no member `{}`", name.text),
        );
        match of_owner {
            Some(_) => fault.suggest_or_list(&name.text, "members", &names),
            None if name.text.chars().all(|c| "xyzwrgbastpq".contains(c)) && nearest(&name.text, names.iter().copied()).is_none() => {
                fault.help("a swizzle takes up to four of a vector's own components, all from `xyzw`, `rgba` or `stpq`")
            }
            None => fault.suggest(&name.text, names),
        }
    }

    fn no_overload(&self, at: usize, message: &Message) -> Diagnostic {
        let tokens = &self.shader.tokens;
        let name = tokens[at].text.as_str();
        let own = self
            .code
            .declaring(name)
            .filter_map(|(_, item)| Some((item.function()?, item)));
        let own: Vec<_> = own
            .filter(|(function, _)| function.body.is_some())
            .collect();
        let built_in = builtins::FUNCTIONS
            .get(name)
            .map_or(&[][..], |function| &function.signatures);
        if own.is_empty() && built_in.is_empty() {
            return self.unknown_name(at);
        }
        let call = closing(tokens, at + 1).map_or(&tokens[at..=at], |close| &tokens[at..=close]);
        let given = message
            .text
            .split_once('(')
            .and_then(|(_, rest)| rest.split_once(')'));
        let given = given.map_or("these arguments".into(), |(types, _)| {
            format!("`({types})`")
        });
        let mut fault = Code::NoOverload.at(span_of(call), format!("no `{name}` takes {given}"));
        let signatures = own
            .iter()
            .map(|(_, item)| spell(item.signature()))
            .chain(built_in.iter().map(|signature| signature.to_string()));
        let signatures: Vec<_> = signatures.take(MAX_OVERLOADS_SHOWN).collect();
        fault = fault.help(format!("there is\n  {}", signatures.join("\n  ")));
        if signatures
            .iter()
            .any(|signature| signature.contains("Type"))
        {
            fault = fault.help("`genType` is `float` or any `vec`, the same throughout a call");
        }
        match &own[..] {
            [(only, item)] if !item.is_library() => fault.related(only.name.site(), "defined here"),
            _ => fault,
        }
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

/// From Mesa's `… of type A cannot be assigned to variable of type B`.
fn conversion(text: &str) -> Option<String> {
    let (from, to) = text
        .split_once("of type ")?
        .1
        .split_once(" cannot be assigned to variable of type ")?;
    let (from_type, to_type) = (types::value_type(from)?, types::value_type(to.trim())?);
    Some(
        if from_type.components() >= to_type.components() || from_type.components() == 1 {
            format!("convert it with `{to_type}(…)`")
        } else {
            format!(
                "supply the missing components, as in `{to_type}(…{})`",
                ", 1".repeat(to_type.components() - from_type.components())
            )
        },
    )
}
