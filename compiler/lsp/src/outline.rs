//! A file's programs, their stages, and the declarations in each.

use super::check::Check;
use super::scope::holds;
use super::{describe, position};
use glslc_grammar::Node;
use glslc_semantics::{Role, Target};
use glslc_syntax::container::{long_stage, short_stage};
use glslc_syntax::source::{FileId, Span};
use lsp_types::{DocumentSymbol, Location, SymbolInformation, SymbolKind, Url};
use std::collections::HashSet;

/// All that one macro's call declares has the same place, and would nest without end.
const MAX_DEPTH: usize = 16;

struct Entry {
    name: String,
    detail: String,
    kind: SymbolKind,
    whole: Span,
    selection: Span,
}

pub fn outline(check: &Check, file: FileId) -> Vec<DocumentSymbol> {
    let mut entries = declarations(check, file);
    entries.extend(directives(check, file));
    blocks(file, &check.sources.file(file).document.nodes, &mut entries);
    entries.sort_by_key(|entry| (entry.whole.start, std::cmp::Reverse(entry.whole.end)));
    nest(check, &mut entries.into_iter().peekable(), u32::MAX, 0)
}

fn blocks(file: FileId, nodes: &[Node], entries: &mut Vec<Entry>) {
    let conditionals = nodes.iter().filter_map(|node| match node {
        Node::Conditional(conditional) => Some(conditional),
        _ => None,
    });
    for branch in conditionals.flat_map(|conditional| &conditional.branches) {
        blocks(file, &branch.body, entries);
        let Some(name) = branch.directive.tested_name() else {
            continue;
        };
        let stage = short_stage(&name.text).or(long_stage(&name.text).map(|(_, stage)| stage));
        let (kind, detail) = match stage {
            Some(stage) => (SymbolKind::NAMESPACE, format!("{} stage", stage.name())),
            None if name.text.starts_with("PROGRAM_") => (SymbolKind::MODULE, "program".into()),
            None => continue,
        };
        let whole = Span {
            end: branch.end.max(name.range.end),
            ..Span::new(file, branch.directive.range)
        };
        entries.push(Entry {
            name: name.text.to_string(),
            detail,
            kind,
            whole,
            selection: Span::new(file, name.range),
        });
    }
}

/// Of all stages, each once.
fn declarations(check: &Check, file: FileId) -> Vec<Entry> {
    let (mut entries, mut seen) = (Vec::new(), HashSet::new());
    for view in check.views() {
        let mut add = |target, kind, whole: Option<Span>| {
            let name = view
                .name(target)
                .filter(|name| name.site().file == file && !name.is_library && !name.is(""));
            if let Some(name) = name.filter(|name| seen.insert((name.site(), &name.text))) {
                entries.push(Entry {
                    name: name.text.to_string(),
                    detail: describe::declaration(check, view, target),
                    kind,
                    whole: whole
                        .filter(|whole| holds(*whole, name.site()))
                        .unwrap_or(name.site())
                        .to(name.site()),
                    selection: name.site(),
                });
            }
        };
        for (id, _) in view
            .module
            .declared()
            .filter(|(_, own)| own.role == Role::Global)
        {
            add(Target::Variable(id), SymbolKind::VARIABLE, None);
        }
        for (id, function) in view.module.functions().filter(|(_, own)| own.is_defined()) {
            add(
                Target::Function(id),
                SymbolKind::FUNCTION,
                Some(function.span),
            );
        }
        for (id, own) in view.module.structs() {
            let whole = own
                .fields
                .last()
                .map(|last| own.name.site().to(last.name.site()));
            add(Target::Struct(id), SymbolKind::STRUCT, whole);
            for field in 0..own.fields.len() as u32 {
                add(Target::Field(id, field), SymbolKind::FIELD, None);
            }
        }
    }
    entries
}

/// The macros, and the resources that pragmas declare.
fn directives(check: &Check, file: FileId) -> impl Iterator<Item = Entry> {
    let words = check.words();
    let macros = words
        .definitions
        .values()
        .flatten()
        .map(|&word| (word, SymbolKind::CONSTANT));
    let resources = check
        .declaring_pragmas()
        .map(|(word, _)| (word, SymbolKind::VARIABLE));
    let own = macros
        .chain(resources)
        .filter(move |(word, _)| words.span(*word).file == file);
    own.map(|(word, kind)| Entry {
        name: words.text(word).into(),
        detail: describe::directive(check, word),
        kind,
        whole: words.span(word),
        selection: words.span(word),
    })
}

/// Takes the entries that lie before `end`.
#[expect(deprecated, reason = "the field must be given")]
fn nest(
    check: &Check,
    entries: &mut std::iter::Peekable<std::vec::IntoIter<Entry>>,
    end: u32,
    depth: usize,
) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    while let Some(entry) = entries.next_if(|entry| entry.whole.end <= end && depth < MAX_DEPTH) {
        symbols.push(DocumentSymbol {
            children: Some(nest(check, entries, entry.whole.end, depth + 1)),
            name: entry.name,
            detail: Some(entry.detail),
            kind: entry.kind,
            range: position::range(&check.sources, entry.whole),
            selection_range: position::range(&check.sources, entry.selection),
            tags: None,
            deprecated: None,
        });
    }
    symbols
}

/// For an editor that takes no tree.
#[expect(deprecated, reason = "the field must be given")]
pub fn flatten(
    symbols: Vec<DocumentSymbol>,
    container: Option<&str>,
    uri: &Url,
) -> Vec<SymbolInformation> {
    let mut flat = Vec::new();
    for symbol in symbols {
        flat.push(SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol.kind,
            location: Location::new(uri.clone(), symbol.range),
            container_name: container.map(String::from),
            tags: None,
            deprecated: None,
        });
        flat.extend(flatten(
            symbol.children.unwrap_or_default(),
            Some(&symbol.name),
            uri,
        ));
    }
    flat
}
