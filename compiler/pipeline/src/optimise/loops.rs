//! Finds a `for` loop that plainly counts from one constant to another.

use super::integers::is_integer;
use crate::stage::types::is_type;
use glslc_syntax::preprocess::token::{Token, closing, split};
use std::ops::Range;

/// More than enough to fill every draw command.
const MAX_ITERATIONS: usize = 128;

pub struct CountedLoop<'a> {
    /// Where its `for` stands.
    pub start: usize,
    /// Without its braces.
    pub body: Range<usize>,
    pub counter: &'a Token,
    pub values: Range<u32>,
}

impl<'a> CountedLoop<'a> {
    /// The innermost one around the token at `at`. `reader` is a function with no `out` parameter.
    pub fn around(
        tokens: &'a [Token],
        at: usize,
        reader: &str,
        constant: impl Fn(&[Token]) -> Option<u32>,
    ) -> Option<Self> {
        let mut starts = (0..at).rev().filter(|&start| tokens[start].is("for"));
        starts.find_map(|start| {
            let close = closing(tokens, start + 1)?;
            let body = match tokens.get(close + 1)? {
                open if open.is("{") => close + 2..closing(tokens, close + 1)?,
                _ if close + 1 == at => at..at + split(&tokens[at..], ";").next()?.len(),
                _ => return None,
            };
            let (counter, values) = header(tokens.get(start + 2..close)?, &constant)?;
            let is_kept =
                |at: usize| tokens[at].text != counter.text || is_read(tokens, at, reader);
            (body.contains(&at) && values.len() <= MAX_ITERATIONS && body.clone().all(is_kept))
                .then_some(CountedLoop {
                    start,
                    body,
                    counter,
                    values,
                })
        })
    }
}

/// `int i = A; i < B; i++`, also with `uint`, `<=` and `++i`.
fn header(
    tokens: &[Token],
    constant: impl Fn(&[Token]) -> Option<u32>,
) -> Option<(&Token, Range<u32>)> {
    let parts: Vec<_> = split(tokens, ";").collect();
    let [
        [ty, counter, equals, first @ ..],
        [tested, compare, limit @ ..],
        [one, other],
    ] = parts[..]
    else {
        return None;
    };
    let is_counter = |token: &Token| token.text == counter.text;
    let steps = is_counter(one) && other.is("++") || one.is("++") && is_counter(other);
    let end = match compare.text.as_str() {
        "<" => constant(limit)?,
        "<=" => constant(limit)? + 1,
        _ => return None,
    };
    (is_integer(ty) && equals.is("=") && is_counter(tested) && steps)
        .then_some((counter, constant(first)?..end))
}

/// Whether the name at `at` is surely neither changed nor declared there.
fn is_read(tokens: &[Token], at: usize, reader: &str) -> bool {
    const OPERATORS: [&str; 16] = [
        "+", "-", "*", "/", "%", "<", ">", "<=", ">=", "==", "!=", "<<", ">>", "&", "|", "^",
    ];
    let is_operator = |token: &Token| OPERATORS.contains(&token.text.as_str());
    let (before, after) = (&tokens[..at], &tokens[at + 1..]);
    let changes = |token: &Token| {
        matches!(token.text.as_str(), "++" | "--" | ".")
            || token.text.ends_with('=') && !is_operator(token)
    };
    let previous = before.iter().rfind(|token| !token.is("("));
    if previous.is_some_and(|token| token.is("++") || token.is("--"))
        || after
            .iter()
            .find(|token| !token.is(")"))
            .is_none_or(changes)
    {
        return false;
    }
    let mut depth = 0;
    let open = before.iter().rposition(|token| {
        depth += token.depth_change();
        depth > 0
    });
    let is_plain_argument = matches!(
        open.map(|open| &before[..=open]),
        Some([.., callee, open]) if open.is("(") && (callee.is(reader) || is_type(&callee.text))
    );
    is_plain_argument
        || before.last().is_some_and(is_operator)
        || after
            .first()
            .is_some_and(|next| is_operator(next) || next.is("]"))
}
