//! A declaration and its comment, as text.

use super::check::Check;
use super::scope::View;
use glslc_semantics::{Qualifiers, Target, print};
use glslc_syntax::preprocess::token::{Token, spell};
use glslc_syntax::source::Span;

const MAX_CHARACTERS: usize = 240;

/// On one line.
pub fn declaration(check: &Check, view: View, target: Target) -> String {
    let module = view.module;
    let typed = |qualifiers: &Qualifiers, ty, name: &Token| {
        format!(
            "{}{} {}",
            print::qualifiers(qualifiers),
            module.type_name(ty),
            name.text
        )
    };
    match target {
        Target::Variable(id) => {
            let own = &module[id];
            let head = typed(&own.qualifiers, &own.ty, &own.name);
            match &own.initialiser {
                Some(value) => format!("{head} = {}", excerpt(check, value.span)),
                None => head,
            }
        }
        Target::Field(id, field) => {
            let own = &module[id].fields[field as usize];
            typed(&own.qualifiers, &own.ty, &own.name)
        }
        Target::Struct(id) => match view.instance(id) {
            Some(block) => print::qualifiers(&block.qualifiers) + &module[id].name.text,
            None => format!("struct {}", module[id].name.text),
        },
        Target::Function(id) => module.signature(id),
        Target::BuiltInFunction(name) => name.into(),
    }
}

/// The `#define` or the `#pragma` that the word is in.
pub fn directive(check: &Check, word: usize) -> String {
    let words = check.words();
    let line = words.directive_of(word).unwrap_or_default();
    shortened(format!("#{}", spell(&words.tokens[line])))
}

/// That code, on one line.
pub fn excerpt(check: &Check, span: Span) -> String {
    let words = check.words();
    let (start, end) = (words.starting_from(span), words.starting_from(span.after()));
    shortened(spell(&words.tokens[start..end]))
}

fn shortened(text: String) -> String {
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{} …", &text[..end]),
        None => text,
    }
}

/// A member or a parameter on the line of its owner has no comment of its own.
pub fn comment_of(check: &Check, view: View, target: Target) -> String {
    let module = view.module;
    let Some(mut name) = view.name(target) else {
        return String::new();
    };
    let owner = match target {
        Target::Field(id, _) => Some(&module[id].name),
        Target::Variable(id) if module[id].is_local() => {
            let mut functions = module.functions().map(|(_, function)| function);
            functions
                .find(|function| function.parameters.contains(&id))
                .map(|function| &function.name)
        }
        Target::Variable(id) => {
            name = module
                .block_of(&module[id])
                .map_or(name, |block| &block.name);
            None
        }
        _ => None,
    };
    match owner {
        Some(owner) if check.sources.line(owner.span) == check.sources.line(name.span) => {
            String::new()
        }
        _ => comment(check, name.span),
    }
}

/// The `//` lines above that place, or else the comment that ends its line.
pub fn comment(check: &Check, place: Span) -> String {
    let file = check.sources.file(place.file);
    let line = file.line_of(place.start as usize);
    let text = |line| file.text[file.line_range(line)].trim();
    let above = (0..line)
        .rev()
        .map_while(|line| text(line).strip_prefix("//"));
    let mut lines: Vec<_> = above.collect();
    if lines.is_empty() {
        lines.extend(text(line).split_once("//").map(|(_, comment)| comment));
    }
    let lines = lines
        .iter()
        .rev()
        .map(|line| line.trim_start_matches('/').trim());
    lines.collect::<Vec<_>>().join("\n")
}

pub fn markdown(value: String) -> lsp_types::MarkupContent {
    lsp_types::MarkupContent {
        kind: lsp_types::MarkupKind::Markdown,
        value,
    }
}

pub fn documentation(text: String) -> Option<lsp_types::Documentation> {
    (!text.is_empty()).then(|| lsp_types::Documentation::MarkupContent(markdown(text)))
}
