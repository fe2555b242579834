//! Go to definition, and references.

use super::check::Cursor;
use super::index::Kind;
use glslc_syntax::source::Span;
use lsp_types::Location;

pub fn definition(cursor: Cursor) -> Option<Location> {
    let index = cursor.check.index();
    let is_here =
        |span: Span| span.file == cursor.file && (span.start..=span.end).contains(&cursor.offset);
    let target = match index.includes.iter().find(|include| is_here(include.span)) {
        Some(include) => Span {
            file: include.file,
            start: 0,
            end: 0,
        },
        None => {
            let symbol = index.resolve(index.identifier_at(cursor.file, cursor.offset)?)?;
            index.span(index.symbols[symbol].word)
        }
    };
    cursor.workspace.location(cursor.check, target)
}

/// In every app that has the file, but not within the library.
pub fn references(cursors: &[Cursor], with_declarations: bool) -> Vec<Location> {
    let mut found: Vec<_> = cursors
        .iter()
        .flat_map(|cursor| {
            let spans = mentions(*cursor, with_declarations).into_iter().flatten();
            spans.filter_map(|span| cursor.workspace.location(cursor.check, span))
        })
        .collect();
    found.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    found.dedup();
    found
}

fn mentions(cursor: Cursor, with_declarations: bool) -> Option<Vec<Span>> {
    let index = cursor.check.index();
    let asked = index.identifier_at(cursor.file, cursor.offset)?;
    // GLSL's own names have no symbol, and match by their spelling.
    let target = index.resolve(asked);
    let is_alias = |word: usize| {
        target.is_some_and(|target| {
            let symbol = &index.symbols[target];
            match symbol.kind {
                Kind::Program => index.text(word).starts_with(symbol.name.as_str()),
                // Code reaches a block through its instance, or else through its members.
                Kind::Block(_) => true,
                _ => false,
            }
        })
    };
    let refers = |word: usize| match (index.resolve(word), target) {
        (Some(own), Some(target))
            if index.symbols[own].word != word
                || with_declarations
                || index.symbols[own].kind == Kind::Declared =>
        {
            let block = index
                .block_reached_by(own)
                .filter(|_| index.symbols[own].word != word);
            let is_target = |symbol: usize| {
                index.symbols[symbol].name == index.symbols[target].name
                    && index.is_same(symbol, target)
            };
            is_target(own) || block.is_some_and(is_target)
        }
        (own, target) => own.is_none() && target.is_none(),
    };
    let words = (0..index.words.len()).filter(|&word| {
        let token = &index.words[word].token;
        token.is_identifier()
            && !token.is_library
            && (token.is(index.text(asked)) || is_alias(word))
            && refers(word)
    });
    Some(words.map(|word| index.span(word)).collect())
}
