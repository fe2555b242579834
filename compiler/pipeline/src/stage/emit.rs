//! Writes a stage out as GLSL for the driver.

use super::dialect::implied_extensions;
use super::item::{Item, LayoutEntry};
use glslc_syntax::preprocess::Extension;
use glslc_syntax::preprocess::token::{Token, TokenKind, spell};
use std::fmt::Write;

/// A whole shader, with each token's origin.
#[derive(Clone, Debug, Default)]
pub struct Shader {
    pub extensions: Vec<Extension>,
    pub pragmas: Vec<Vec<Token>>,
    pub tokens: Vec<Token>,
}

impl Shader {
    pub fn new(asked: &[Extension], pragmas: &[Vec<Token>], tokens: Vec<Token>) -> Self {
        let extensions = asked
            .iter()
            .cloned()
            .chain(implied_extensions(tokens.iter()))
            .collect();
        Shader {
            extensions,
            pragmas: pragmas.to_vec(),
            tokens,
        }
    }

    /// The `#version` line, then one line for each extension and each pragma.
    pub fn header(&self) -> String {
        let mut text = String::from("#version 450 core\n");
        for Extension { name, behavior, .. } in &self.extensions {
            let _ = writeln!(text, "#extension {name} : {behavior}");
        }
        self.pragmas.iter().fold(text, |text, pragma| {
            text + "#pragma " + &spell(pragma) + "\n"
        })
    }

    /// Laid out for people, and the same however the source was spaced.
    pub fn text(&self) -> String {
        let mut text = self.header();
        let (mut braces, mut parentheses) = (0usize, 0isize);
        for (index, token) in self.tokens.iter().enumerate() {
            braces = braces.saturating_sub(usize::from(token.is("}")));
            if text.ends_with('\n') {
                text.extend(std::iter::repeat_n("    ", braces.min(16)));
            } else if needs_space(&self.tokens[index - 1], token) {
                text.push(' ');
            }
            text.push_str(&token.text);
            braces += usize::from(token.is("{"));
            parentheses += isize::from(token.is("(")) - isize::from(token.is(")"));
            let next_ends = self
                .tokens
                .get(index + 1)
                .is_some_and(|next| next.is(";") || next.is(","));
            if parentheses == 0 && (token.is(";") || token.is("{") || token.is("}") && !next_ends) {
                text.push('\n');
            }
        }
        text
    }

    /// Every vendor's log names a line, which in this text names a token.
    pub fn one_token_a_line(&self) -> String {
        self.tokens
            .iter()
            .fold(self.header(), |text, token| text + &token.text + "\n")
    }
}

fn needs_space(left: &Token, right: &Token) -> bool {
    match (left.text.as_str(), right.text.as_str()) {
        ("(" | "[", _) | (_, ")" | "]" | "," | ";") => false,
        (".", _) => !right.is_identifier(),
        (_, ".") => left.kind == TokenKind::Number,
        (_, "(" | "[") => !(left.is_identifier() || left.is("]")),
        _ => true,
    }
}

/// Changes to an item's `layout(…)`.
#[derive(Clone, Debug, Default)]
pub struct Relayout {
    pub remove: &'static [&'static str],
    /// GLSL, such as `binding = 3`.
    pub add: Vec<String>,
}

pub fn write_item(item: &Item, relayout: &Relayout, out: &mut Vec<Token>) {
    let Some(first) = item.tokens.first() else {
        return;
    };
    let is_kept = |entry: &&LayoutEntry| {
        !relayout
            .remove
            .iter()
            .any(|name| entry.name.text.eq_ignore_ascii_case(name))
    };
    let added = relayout
        .add
        .iter()
        .map(|code| code.split(' ').map(|word| first.with_text(word)).collect());
    let kept = item.layout.iter().filter(is_kept).map(|entry| {
        let equals = entry.value.first().map(|_| entry.name.with_text("="));
        [entry.name.clone()]
            .into_iter()
            .chain(equals)
            .chain(entry.value.iter().cloned())
            .collect()
    });
    let entries: Vec<Vec<Token>> = kept.chain(added).collect();
    if entries.is_empty() && !item.layout.is_empty() && item.names().is_empty() {
        // Nothing is left of a default such as `layout(binding = 0) uniform atomic_uint;`.
        return;
    }
    if !entries.is_empty() {
        out.extend(["layout", "("].map(|text| first.with_text(text)));
        out.extend(entries.join(&first.with_text(",")));
        out.push(first.with_text(")"));
    }
    out.extend_from_slice(&item.tokens);
}
