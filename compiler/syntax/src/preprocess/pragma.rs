//! Cuts our pragmas into words, while the macros that they may name are at hand.

use super::expand::Expander;
use super::macros::Macros;
use super::token::{Token, TokenKind, span_of, spell};
use crate::diagnostic::{Code, Result};
use crate::source::Span;
use smol_str::SmolStr;

pub const KEYWORDS: [&str; 6] = ["PARAM", "BUFFER", "TEXTURE", "MESH", "UNIFORM", "ALLOW"];

/// Where a directive stands in the app with its includes written out: the offset of each
/// `#include` on the way, then its own.
pub type Position = Vec<u32>;

#[derive(Clone, Debug)]
pub struct Pragma {
    /// One of `KEYWORDS`.
    pub keyword: &'static str,
    /// The id in `PROGRAM_<id>_PARAM`.
    pub program: Option<SmolStr>,
    pub keyword_token: Token,
    pub words: Vec<Word>,
    pub span: Span,
    pub position: Position,
    /// Through how many `LIKE`s a program has it; 0 for its own.
    pub generation: usize,
}

/// A `value` or a `key=value`.
#[derive(Clone, Debug)]
pub struct Word {
    pub key: Option<Token>,
    /// The value as written.
    pub tokens: Vec<Token>,
    /// The value with its macros expanded, and each `x` of a size a token of its own.
    pub expanded: Vec<Token>,
    pub span: Span,
}

impl Word {
    /// The value as written, without quotes.
    pub fn text(&self) -> String {
        text_of(&self.tokens)
    }

    pub fn expanded_text(&self) -> String {
        text_of(&self.expanded)
    }
}

fn text_of(tokens: &[Token]) -> String {
    match tokens {
        [string] if string.kind == TokenKind::String => string.unquoted(),
        _ => spell(tokens),
    }
}

/// The keyword and the program that a pragma's first token names, if the pragma is ours.
pub fn keyword(name: &str) -> Option<(&'static str, Option<SmolStr>)> {
    let upper = name.to_ascii_uppercase();
    if let Some(keyword) = KEYWORDS.iter().find(|keyword| **keyword == upper) {
        return Some((keyword, None));
    }
    let id = upper.strip_prefix("PROGRAM_")?.strip_suffix("_PARAM")?;
    Some(("PARAM", Some(name["PROGRAM_".len()..][..id.len()].into())))
}

pub fn words(keyword: &str, mut tokens: &[Token], expander: &mut Expander) -> Result<Vec<Word>> {
    while let [rest @ .., last] = tokens
        && last.is(";")
    {
        tokens = rest;
    }
    let is_open_string =
        |token: &&Token| token.kind == TokenKind::Other && token.text.starts_with('"');
    if let Some(string) = tokens.iter().find(is_open_string) {
        return Err(string.fault(Code::BadPragma, "this string is never closed"));
    }
    let mut words = Vec::new();
    while let Some(first) = tokens.first() {
        if first.is(",") {
            tokens = &tokens[1..];
            continue;
        }
        // A condition is code, and so one word whatever its spacing.
        if keyword == "PARAM"
            && matches!(&words[..], [Word { key: None, tokens, .. }] if spell(tokens).eq_ignore_ascii_case("WHEN"))
        {
            words.push(Word {
                key: None,
                tokens: tokens.to_vec(),
                expanded: expander.expand(tokens.to_vec())?,
                span: span_of(tokens),
            });
            break;
        }
        let key = tokens
            .get(1)
            .is_some_and(|next| next.is("="))
            .then(|| first.clone());
        let key_span = span_of(&tokens[..tokens.len().min(2)]);
        let (value, rest) = match &key {
            Some(key) => take_value(&tokens[2..], Some(&key.text)),
            None => take_value(tokens, None),
        };
        tokens = rest;
        let is_size = key
            .as_ref()
            .is_some_and(|key| key.text.eq_ignore_ascii_case("size"));
        let parted = if is_size {
            value
                .iter()
                .flat_map(|token| part_size(token, expander.macros))
                .collect()
        } else {
            value.to_vec()
        };
        let mut expanded = expander.expand(parted)?;
        if is_size {
            expanded = expanded
                .iter()
                .flat_map(|token| part_size(token, expander.macros))
                .collect();
        }
        let span = if value.is_empty() {
            key_span
        } else {
            span_of(value)
        };
        words.push(Word {
            key,
            tokens: value.to_vec(),
            expanded,
            span,
        });
    }
    Ok(words)
}

/// A value ends at a space outside brackets, except that lists and sizes may be spaced out.
fn take_value<'a>(tokens: &'a [Token], key: Option<&str>) -> (&'a [Token], &'a [Token]) {
    let joins = |token: &Token| key.is_some() && matches!(token.text.as_str(), "," | "/" | "x");
    let starts_key = |index: usize| tokens.get(index + 1).is_some_and(|next| next.is("="));
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        let joined = index > 0 && (joins(token) || joins(&tokens[index - 1]));
        let separates = token.is(",") && (key.is_none() || starts_key(index + 1));
        let ends =
            separates || key.is_some() && starts_key(index) || index > 0 && token.spaced && !joined;
        if depth <= 0 && ends {
            return tokens.split_at(index);
        }
        depth += token.depth_change();
    }
    (tokens, &[])
}

/// Parts `WIDTHx64` into `WIDTH`, `x` and `64`, where each side is a number or a macro.
pub fn part_size(token: &Token, macros: &Macros) -> Vec<Token> {
    let is_side = |side: &str| {
        side.bytes().all(|byte| byte.is_ascii_digit())
            || macros.get(&token.with_text(side)).is_some()
    };
    let mut sides = token.text.split('x');
    if token.text.starts_with("0x") || is_side(&token.text) || !sides.clone().all(is_side) {
        return vec![token.clone()];
    }
    let first = sides.next().into_iter();
    first
        .chain(sides.flat_map(|side| ["x", side]))
        .filter(|text| !text.is_empty())
        .map(|text| token.with_text(text))
        .collect()
}
