//! Explains a name that the driver does not know, and finds the one that was meant.

use super::explain::Explainer;
use super::foreign;
use super::log::Message;
use super::mismatch::components;
use crate::stage::item::{Item, Variable};
use crate::stage::outline::QUALIFIERS;
use crate::stage::{builtins, types};
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::preprocess::token::{Token, closing, span_of, spell};

const MAX_OVERLOADS_SHOWN: usize = 6;

impl Explainer<'_> {
    /// The type in the declaration that starts at `at`, or whose initialiser does.
    pub(super) fn declared_type(&self, at: usize) -> Option<usize> {
        let (tokens, mut depth) = (&self.shader.tokens, 0);
        let before = tokens.get(..at)?.iter().rposition(|token| {
            depth += token.depth_change();
            depth > 0 || token.is(";") || token.is("}")
        });
        let start = before.map_or(0, |before| before + 1);
        let ty = (start..tokens.len())
            .find(|&index| !QUALIFIERS.contains(&tokens[index].text.as_str()))?;
        let is_about_it = at <= ty || tokens[at - 1].is("=");
        (is_about_it && !tokens.get(ty + 1)?.is("(") && self.is_declaration(ty + 1)).then_some(ty)
    }

    /// The nearest declaration above the name at `at`, in scope or not.
    fn last_declaration(&self, at: usize) -> Option<usize> {
        let tokens = &self.shader.tokens;
        (0..at).rev().find(|&earlier| {
            tokens[earlier].text == tokens[at].text && self.is_declaration(earlier)
        })
    }

    /// Unless a `}` has ended its scope.
    pub(super) fn declaration_of(&self, at: usize) -> Option<&Token> {
        let (tokens, mut depth) = (&self.shader.tokens, 0);
        let declared = self.last_declaration(at)?;
        let is_in_scope = tokens[declared..at].iter().all(|token| {
            depth += isize::from(token.is("{")) - isize::from(token.is("}"));
            depth >= 0
        });
        is_in_scope.then(|| &tokens[declared])
    }

    pub(super) fn is_declaration(&self, at: usize) -> bool {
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

    pub(super) fn unknown_name(&self, at: usize) -> Diagnostic {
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
            return fault
                .help(format!(
                    "a {} stage does not have it; code outside all blocks is part of every stage",
                    self.code.stage.name()
                ))
                .help(doc);
        }
        if let Some(declared) = self
            .last_declaration(at)
            .filter(|&declared| !tokens[declared].is_library)
        {
            let note = if is_called(at) {
                "this variable has that name"
            } else {
                "declared here, but its scope has ended"
            };
            return fault.related(tokens[declared].site(), note);
        }
        let foreign = foreign::replacement(&name.text).map(String::from);
        if let Some(ours) = foreign.or(foreign::type_name(&name.text)) {
            return fault.did_you_mean(&ours);
        }
        if let Some(advice) = foreign::advice(&name.text) {
            return fault.help(advice);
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

    pub(super) fn unknown_member(&self, at: usize) -> Diagnostic {
        let tokens = &self.shader.tokens;
        let (name, owner) = (&tokens[at], &tokens[at.saturating_sub(2)]);
        let ty = self
            .prober
            .type_of(self.operand_before(at.saturating_sub(1)))
            .unwrap_or_default();
        let of_owner = self
            .instances()
            .find(|(instance, _)| instance.text == owner.text)
            .map(|(_, members)| members)
            .or(self.structure(&ty).map(Item::members));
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
        match (of_owner, types::value_type(&ty)) {
            (Some(_), _) => fault.suggest_or_list(&name.text, "members", &names),
            (_, Some(value)) if value.columns > 1 => fault.help(format!(
                "it is a `{ty}`, whose columns are indexed, as in `m[0].x`"
            )),
            (_, Some(value)) => {
                let count = value.components();
                let [xyzw, rgba, stpq] = ["xyzw", "rgba", "stpq"].map(|letters| &letters[..count]);
                fault.help(format!("its type `{ty}` has {}; a swizzle takes up to four letters, all from `{xyzw}`, `{rgba}` or `{stpq}`", components(count)))
            }
            _ if ty.ends_with(']') && name.is("length") => fault.did_you_mean("length()"),
            _ if ty.ends_with(']') => {
                fault.help(format!("it is the array `{ty}`; pick an element first"))
            }
            _ => fault.suggest(&name.text, names),
        }
    }

    /// The chain of names, calls and indices that ends at the `.` at `dot`.
    fn operand_before(&self, dot: usize) -> std::ops::Range<usize> {
        let mut depth = 0;
        let outside = self.shader.tokens[..dot].iter().rposition(|token| {
            let is_enclosed = depth > 0;
            depth -= token.depth_change();
            let is_name =
                token.is_identifier() && !builtins::KEYWORDS.contains(&token.text.as_str());
            !(is_enclosed || is_name || matches!(token.text.as_str(), "." | ")" | "]"))
        });
        outside.map_or(0, |index| index + 1)..dot
    }

    pub(super) fn no_overload(&self, at: usize, message: &Message) -> Diagnostic {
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
            .argument_types()
            .map_or("these arguments".into(), |types| format!("`({types})`"));
        let mut fault = Code::NoOverload.at(span_of(call), format!("no `{name}` takes {given}"));
        let signatures = own
            .iter()
            .map(|(_, item)| spell(item.signature()))
            .chain(built_in.iter().map(|signature| signature.to_string()));
        let mut signatures: Vec<_> = signatures.collect();
        let hidden = signatures.len().saturating_sub(MAX_OVERLOADS_SHOWN);
        signatures.truncate(MAX_OVERLOADS_SHOWN);
        signatures.extend((hidden > 0).then(|| format!("and {hidden} more")));
        fault = fault.help(format!(
            "it can be called as\n  {}",
            signatures.join("\n  ")
        ));
        if signatures
            .iter()
            .any(|signature| signature.contains("Type"))
        {
            fault = fault.help("`genType` is `float` or any `vec`, the same throughout a call");
        }
        if given.contains("double") {
            fault = fault.help("convert a `double`, such as the time, with `float(…)`");
        }
        match &own[..] {
            [(only, item)] if !item.is_library() => fault.related(only.name.site(), "defined here"),
            _ => fault,
        }
    }
}
