//! A symbol's declaration and its comment, as text.

use super::check::Check;
use super::index::{Kind, Symbol};
use glslc_pipeline::stage::item::Storage;
use glslc_syntax::preprocess::token::spell;

const MAX_WORDS: usize = 80;

/// On one line.
pub fn declaration(check: &Check, symbol: &Symbol) -> String {
    let index = check.index();
    let mut words = symbol.declaration.clone();
    let is_constant =
        index.text(words.start) == "const" && symbol.kind == Kind::Global(Storage::Private);
    if is_constant && index.text(words.end) == "=" {
        words.end = (words.end..)
            .find(|&word| matches!(index.text(word), ";" | ""))
            .unwrap_or(words.end);
    }
    // What lies between the type and the name is a body, or the names declared before this one.
    let skipped = match &symbol.ty {
        Some(ty) if ty.owner.is_some() || index.text(symbol.word - 1) == "," => {
            ty.word + 1..symbol.word
        }
        _ => 0..0,
    };
    let shown = words
        .filter(|word| !skipped.contains(word))
        .take(MAX_WORDS)
        .map(|word| {
            let mut token = index.words[word].token.clone();
            token.spaced |= word == skipped.end;
            token
        });
    let tokens: Vec<_> = shown.collect();
    let mark = if index.words[symbol.declaration.start].directive == Some(symbol.declaration.start)
    {
        "#"
    } else {
        ""
    };
    let more = if tokens.len() == MAX_WORDS {
        " …"
    } else {
        ""
    };
    format!("{mark}{}{more}", spell(&tokens))
}

/// The `//` lines above the declaration, or else the comment that ends its line.
pub fn comment(check: &Check, symbol: &Symbol) -> String {
    let index = check.index();
    let start = index.span(symbol.declaration.start);
    let file = check.sources.file(start.file);
    let line = file.line_of(start.start as usize);
    let shares_line = |other: &Symbol| check.sources.line(index.span(other.word)) == line + 1;
    let is_inside_another = match symbol.kind {
        Kind::Member(owner) => shares_line(&index.symbols[owner]),
        Kind::Local => matches!(
            index.text(symbol.declaration.start.wrapping_sub(1)),
            "(" | ","
        ),
        _ => false,
    };
    if is_inside_another {
        return String::new();
    }
    let text = |line| file.text[file.line_range(line)].trim();
    let mut lines: Vec<_> = (0..line)
        .rev()
        .map_while(|line| text(line).strip_prefix("//"))
        .collect();
    if lines.is_empty() {
        lines.extend(text(line).split_once("//").map(|(_, comment)| comment));
    }
    let lines: Vec<_> = lines
        .iter()
        .rev()
        .map(|line| line.trim_start_matches('/').trim())
        .collect();
    lines.join("\n")
}
