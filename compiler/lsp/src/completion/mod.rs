//! What can be typed at the cursor.

mod code;
mod directive;
mod pragma;

use super::check::Cursor;
use super::meaning::program_id;
use super::{describe, position};
use glslc_grammar::Node;
use glslc_syntax::source::Span;
use lsp_types::{self as lsp, CompletionItem, CompletionItemKind};
use std::collections::HashSet;

pub const TRIGGERS: [&str; 8] = [".", "#", "=", "\"", "<", "/", "\\", " "];

/// The editor filters the list by what has been typed.
pub fn complete(cursor: Cursor, trigger: Option<&str>) -> Vec<CompletionItem> {
    let sources = &cursor.check.sources;
    let file = sources.file(cursor.file);
    let offset = cursor.offset as usize;
    let line = &file.text[file.line_range(file.line_of(offset)).start..offset];
    let mut stem = line.trim_end_matches(is_name_character);
    let is_number = line[stem.len()..].starts_with(|c: char| c.is_ascii_digit());
    let start = cursor.offset - (line.len() - stem.len()) as u32;
    let in_code = |is_condition| match trigger {
        // The other triggers are operators here.
        Some(trigger) if trigger != "." => Vec::new(),
        _ => code::complete(
            Cursor {
                offset: start,
                ..cursor
            },
            is_condition,
        ),
    };
    let mut items = match stem.trim_start().strip_prefix('#').map(str::trim_start) {
        _ if is_in_comment(cursor) => Vec::new(),
        Some(rest) if rest.starts_with("include") => {
            stem = line.trim_end_matches(|c| !matches!(c, '"' | '<' | '/' | '\\'));
            directive::includes(cursor, stem)
        }
        _ if is_number => Vec::new(),
        Some("") => directive::names(),
        Some(rest) if let Some(words) = rest.strip_prefix("pragma") => {
            match pragma::is_in_condition(words) {
                true => in_code(true),
                false => pragma::complete(cursor, words),
            }
        }
        Some(rest) if !rest.starts_with("define") => directive::macros(cursor, rest),
        _ => in_code(false),
    };
    let start = cursor.offset - (line.len() - stem.len()) as u32;
    let range = position::range(
        sources,
        Span {
            file: cursor.file,
            start,
            end: cursor.offset,
        },
    );
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.label.clone()));
    for (rank, item) in items.iter_mut().enumerate() {
        let text = item
            .insert_text
            .take()
            .unwrap_or_else(|| item.label.clone());
        item.text_edit = Some(lsp::TextEdit::new(range, text).into());
        item.sort_text = Some(format!("{rank:05}"));
    }
    items
}

/// The ids of the program blocks that the cursor is in, whether or not they have a stage yet.
fn programs_around(cursor: Cursor<'_>) -> Vec<&str> {
    let (mut ids, mut nodes) = (
        Vec::new(),
        &cursor.check.sources.file(cursor.file).document.nodes,
    );
    while let Some(branch) = nodes.iter().find_map(|node| match node {
        Node::Conditional(own) => (own.branches.iter())
            .find(|branch| (branch.directive.range.end + 1..=branch.end).contains(&cursor.offset)),
        _ => None,
    }) {
        ids.extend(
            branch
                .directive
                .arguments
                .iter()
                .filter_map(|name| program_id(&name.text)),
        );
        nodes = &branch.body;
    }
    ids
}

fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn is_in_comment(cursor: Cursor) -> bool {
    let words = cursor.check.words();
    let before = words
        .starting_from(cursor.place())
        .checked_sub(1)
        .map(|word| words.span(word));
    let start = before
        .filter(|span| span.file == cursor.file)
        .map_or(0, |span| span.end);
    let text = &cursor.check.sources.file(cursor.file).text;
    let mut gap = text
        .get(start as usize..cursor.offset as usize)
        .unwrap_or_default();
    while let Some((_, comment)) = gap.split_once('/') {
        let rest = match comment.strip_prefix('*') {
            Some(block) => block.split_once("*/"),
            None => comment.split_once('\n'),
        };
        match rest {
            Some((_, rest)) => gap = rest,
            None => return true,
        }
    }
    false
}

fn item(label: &str, kind: CompletionItemKind, detail: &str, doc: &str) -> CompletionItem {
    CompletionItem {
        label: label.into(),
        kind: Some(kind),
        detail: (!detail.is_empty()).then(|| detail.into()),
        documentation: describe::documentation(doc.into()),
        ..CompletionItem::default()
    }
}

fn plain(
    labels: impl IntoIterator<Item = impl AsRef<str>>,
    kind: CompletionItemKind,
) -> Vec<CompletionItem> {
    labels
        .into_iter()
        .map(|label| item(label.as_ref(), kind, "", ""))
        .collect()
}
