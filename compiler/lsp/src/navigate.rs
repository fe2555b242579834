//! Go to definition, and references.

use super::check::{Check, Cursor};
use super::meaning::Meaning;
use super::mentions;
use super::scope::holds;
use glslc_semantics::{Role, Target};
use glslc_syntax::source::Span;
use lsp_types::Location;

pub fn definition(cursor: Cursor) -> Option<Location> {
    let check = cursor.check;
    let mut includes = check.sources.includes.iter();
    let target = match includes.find(|(path, _)| holds(**path, cursor.place())) {
        Some((_, &file)) => Span {
            file,
            ..Span::default()
        },
        None => {
            let word = cursor.identifier()?;
            check.declaration(word, *check.meanings(word).first()?)?
        }
    };
    cursor.workspace.location(check, target)
}

/// In every app that has the file, but not within the library.
pub fn references(cursors: &[Cursor], with_declarations: bool) -> Vec<Location> {
    let mut found = Vec::new();
    for (cursor, asked) in cursors
        .iter()
        .filter_map(|cursor| Some((cursor, cursor.identifier()?)))
    {
        let (check, words) = (cursor.check, cursor.check.words());
        let mut mentions = mentions::of(check, asked);
        let mut spans = uses_of_block(
            check,
            mentions.iter().map(|&word| words.span(word)).collect(),
        );
        mentions.retain(|&word| with_declarations || !is_declaration(check, word));
        spans.extend(mentions.into_iter().map(|word| words.span(word)));
        spans.retain(|span| !check.sources.file(span.file).is_library);
        found.extend(
            spans
                .into_iter()
                .filter_map(|span| cursor.workspace.location(check, span)),
        );
    }
    found.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    found.dedup();
    found
}

/// A pragma only speaks of its resource.
fn is_declaration(check: &Check, word: usize) -> bool {
    check.meanings(word).into_iter().any(|meaning| {
        !matches!(meaning, Meaning::Resource(_))
            && check.declaration(word, meaning) == Some(check.words().span(word))
    })
}

/// Code reaches a block through its instance, or else through its members. `names` is sorted.
fn uses_of_block(check: &Check, names: Vec<Span>) -> Vec<Span> {
    let mut uses = Vec::new();
    for view in check.views() {
        for (id, variable) in view.module.declared() {
            let block = view.module.block_of(variable);
            if block.is_none_or(|block| names.binary_search(&block.name.span).is_err()) {
                continue;
            }
            let reaches = |target| match target {
                Target::Field(block, _) => {
                    variable.role == Role::NamelessBlock
                        && variable.ty == glslc_semantics::Type::Struct(block)
                }
                _ => target == Target::Variable(id),
            };
            let references = view.module.references.iter();
            let used = references.filter(|own| {
                reaches(own.target)
                    && view
                        .name(own.target)
                        .is_some_and(|name| name.span != own.span)
            });
            uses.extend(used.map(|own| own.span));
        }
    }
    uses
}
