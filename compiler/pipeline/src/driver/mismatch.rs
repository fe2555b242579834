//! Says plainly which types clash, at the very expression.

use super::explain::Explainer;
use super::log::Message;
use crate::stage::types;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::number::precedence;
use glslc_syntax::preprocess::token::{Token, closing, span_of, spell};
use std::ops::Range;

/// Above this, `precedence` has no logical operator.
const LOGICAL: usize = 3;

impl Explainer<'_> {
    /// `None` where the driver's own sentence has to do. The message's expression starts at `at`.
    pub(super) fn mismatch(&self, message: &Message, at: usize) -> Option<Diagnostic> {
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| message.text.contains(phrase));
        let expression = self.expression_from(at);
        if let Some((given, wanted)) = message.assigned_types() {
            self.wrong_value(at, given, wanted)
        } else if self.shader.tokens[at].is("return") && says(&["return"]) {
            self.wrong_return(at + 1..expression.end)
        } else if says(&["must be scalar boolean"]) {
            self.wrong_condition(expression, says(&["LHS", "RHS", "?:"]))
        } else if says(&["too few components", "too many parameters"]) {
            self.wrong_components(at)
        } else if says(&["operator", "operands", "size mismatch"]) && !says(&["?:"]) {
            self.wrong_operands(expression, says(&["relational", "==", "!="]))
        } else {
            None
        }
    }

    /// The indices in `range` that are outside all of its brackets.
    fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        range.filter(move |&index| {
            depth += self.shader.tokens[index].depth_change();
            depth == 0
        })
    }

    fn clash(&self, range: Range<usize>, message: String) -> Diagnostic {
        Code::TypeMismatch.at(span_of(&self.shader.tokens[range]), message)
    }

    /// The `=` of the assignment or the initialiser that the driver blames at `at`.
    fn assignment_sign(&self, at: usize, given: &str) -> Option<usize> {
        let tokens = &self.shader.tokens;
        let ty = self.declared_type(at);
        if ty.is_some_and(|ty| ty < at) {
            return Some(at - 1);
        }
        let end = ty
            .map_or(self.expression_from(at), |_| self.statement_around(at))
            .end;
        let is_assignment =
            |token: &Token| token.text.ends_with('=') && precedence(&token.text).is_none();
        let signs: Vec<_> = self
            .outermost(at..end)
            .filter(|&index| is_assignment(&tokens[index]) && index + 1 < end)
            .collect();
        // A whole list of local declarations is blamed at its start.
        let has_given = |sign: &&usize| {
            self.prober
                .type_of(self.expression_from(**sign + 1))
                .is_some_and(|ty| ty == given)
        };
        let mut in_list = signs.iter().filter(|_| ty.is_some() && signs.len() > 1);
        in_list.find(has_given).or(signs.first()).copied()
    }

    /// Mesa names an integer value by the float that it has already converted it to.
    pub(super) fn assigned_type(&self, at: usize, given: &str) -> String {
        let sign = self
            .assignment_sign(at, given)
            .filter(|&sign| self.shader.tokens[sign].is("="));
        let probed = sign.and_then(|sign| self.prober.type_of(self.expression_from(sign + 1)));
        probed.unwrap_or_else(|| given.into())
    }

    fn wrong_value(&self, at: usize, given: &str, wanted: &str) -> Option<Diagnostic> {
        let tokens = &self.shader.tokens;
        let (sign, given) = (
            self.assignment_sign(at, given)?,
            &self.assigned_type(at, given),
        );
        let declared_type = self.declared_type(at);
        let target = match declared_type {
            Some(ty) => {
                let names = self
                    .outermost(ty..sign)
                    .filter(|&index| tokens[index].is_identifier());
                std::slice::from_ref(&tokens[names.last()?])
            }
            None => &tokens[at..sign],
        };
        let message = format!(
            "this value has type `{given}`, but `{}` has type `{wanted}`",
            spell(target)
        );
        let mut fault = self
            .clash(self.expression_from(sign + 1), message)
            .label(format!("expected `{wanted}`"));
        let declaration = match target {
            _ if declared_type.is_some() => declared_type.map(|ty| &tokens[ty]),
            [_] => self.declaration_of(at),
            _ => None,
        };
        if let Some(place) = declaration.filter(|place| !place.is_library) {
            fault = fault.related(place.site(), format!("declared as `{wanted}` here"));
        }
        Some(
            conversion(given, wanted)
                .into_iter()
                .fold(fault, Diagnostic::help),
        )
    }

    fn wrong_return(&self, value: Range<usize>) -> Option<Diagnostic> {
        let tokens = &self.shader.tokens;
        let keyword = &tokens[value.start - 1];
        let is_keyword = |token: &Token| token.span == keyword.span && token.call == keyword.call;
        let item = self
            .code
            .items
            .iter()
            .find(|item| item.tokens.iter().any(is_keyword))?;
        let name = &item.function()?.name;
        let head = item
            .tokens
            .iter()
            .position(|token| token.span == name.span)?;
        let (wanted, place) = (spell(&item.tokens[..head]), span_of(&item.tokens[..head]));
        let given = self.prober.type_of(value.clone())?;
        let message = format!(
            "this value has type `{given}`, but `{}` returns `{wanted}`",
            name.text
        );
        let fault = self.clash(value, message).related(place, "the return type");
        Some(
            conversion(&given, &wanted)
                .into_iter()
                .fold(fault, Diagnostic::help),
        )
    }

    fn wrong_condition(&self, mut condition: Range<usize>, is_operand: bool) -> Option<Diagnostic> {
        let tokens = &self.shader.tokens;
        let ends_operand = |token: &Token| matches!(token.text.as_str(), "&&" | "||" | "^^" | "?");
        let end = self
            .outermost(condition.clone())
            .find(|&index| is_operand && ends_operand(&tokens[index]));
        condition.end = end.unwrap_or(condition.end);
        let given = self.prober.type_of(condition.clone())?;
        let fault = self.clash(
            condition.clone(),
            format!("a condition must have type `bool`, but this has type `{given}`"),
        );
        Some(
            match self
                .outermost(condition)
                .find(|&index| tokens[index].is("="))
            {
                Some(sign) => fault
                    .help("`=` assigns; did you mean `==`?")
                    .fix(tokens[sign].site(), "=="),
                None if given.starts_with("bvec") => {
                    fault.help("reduce it with `any(…)` or `all(…)`")
                }
                None => fault.help("compare it, as in `… != 0`"),
            },
        )
    }

    fn wrong_components(&self, at: usize) -> Option<Diagnostic> {
        let tokens = &self.shader.tokens;
        let wanted = types::value_type(&tokens[at].text)?;
        let close = closing(tokens, at + 1)?;
        let given = self
            .prober
            .types(at..close + 1, tokens.get(at + 2..close)?)?;
        let count: usize = given
            .iter()
            .map(|ty| Some(types::value_type(ty)?.components()))
            .sum::<Option<_>>()?;
        let message = format!(
            "type `{wanted}` has {}, but `({})` gives {count}",
            components(wanted.components()),
            given.join(", ")
        );
        Some(self.clash(at..close + 1, message))
    }

    /// The driver gives only the left operand's start, which several operators may share. Past the
    /// faulty one, the left operand has no type.
    fn wrong_operands(&self, expression: Range<usize>, compares: bool) -> Option<Diagnostic> {
        let tokens = &self.shader.tokens;
        let rank = |index: usize| {
            let (before, text) = (&tokens[index - 1], tokens[index].text.as_str());
            let follows_value = before.depth_change() < 0
                || before
                    .text
                    .ends_with(|c: char| c.is_alphanumeric() || "_.".contains(c))
                || before.is("++")
                || before.is("--");
            let rank = precedence(text)
                .or((text.ends_with('=') || text == "?" || text == ":").then_some(0));
            Some((index, rank.filter(|_| follows_value)?))
        };
        let operators: Vec<_> = self
            .outermost(expression.clone())
            .filter(|&index| index > expression.start)
            .filter_map(rank)
            .collect();
        let (mut loosest, mut faulty) = (usize::MAX, None);
        for (order, &(sign, rank)) in operators.iter().enumerate() {
            let text = tokens[sign].text.as_str();
            if rank > loosest {
                continue;
            } else if (1..=LOGICAL).contains(&rank) || matches!(text, "=" | "?" | ":") {
                break;
            }
            loosest = rank;
            if compares != matches!(text, "==" | "!=" | "<" | ">" | "<=" | ">=") {
                continue;
            }
            let next = operators[order + 1..]
                .iter()
                .find(|(_, next)| rank > 0 && *next <= rank);
            let whole = expression.start..next.map_or(expression.end, |(index, _)| *index);
            let mut pair = tokens[whole.clone()].to_vec();
            pair[sign - whole.start] = tokens[sign].with_text(",");
            match self.prober.types(whole.clone(), &pair) {
                Some(types) => faulty = Some((whole, sign, types)),
                // Without the budget to go on, an earlier operator would be blamed wrongly.
                None if self.prober.is_spent() => return None,
                None => break,
            }
        }
        let (whole, sign, types) = faulty?;
        let ([left, right], text) = (&types[..], tokens[sign].text.as_str()) else {
            return None;
        };
        let fault = self.clash(
            whole,
            format!("`{text}` does not take the types `{left}` and `{right}`"),
        );
        let has_vector = left.contains("vec") || right.contains("vec");
        Some(match text {
            "%" | "%=" => fault.help("`%` is for integers; floats have `mod(a, b)`"),
            "^" => fault.help("`^` is the exclusive or of integers; a power is `pow(a, b)`"),
            "<" | ">" | "<=" | ">=" if has_vector => {
                fault.help("vectors are compared with `lessThan`, `greaterThan` and the like")
            }
            _ if has_vector => fault
                .help("make their sizes agree, with a swizzle such as `.xy` or with a constructor"),
            _ => fault,
        })
    }
}

pub(super) fn components(count: usize) -> String {
    format!("{count} component{}", if count == 1 { "" } else { "s" })
}

fn conversion(given: &str, wanted: &str) -> Option<String> {
    let (given, wanted) = (types::value_type(given)?, types::value_type(wanted)?);
    let missing = wanted.components().saturating_sub(given.components());
    Some(
        if missing == 0 || given.components() == 1 || given.columns > 1 {
            format!("convert it with `{wanted}(…)`")
        } else {
            format!(
                "supply the missing components, as in `{wanted}(…{})`",
                ", 1".repeat(missing)
            )
        },
    )
}
