//! A file's programs, their stages, and the declarations in each.

use super::check::Check;
use super::index::{Kind, block_name};
use super::{describe, position};
use glslc_grammar::Node;
use glslc_syntax::source::{FileId, Span};
use lsp_types::{DocumentSymbol, Location, SymbolInformation, SymbolKind, Url};

struct Entry {
    name: String,
    detail: String,
    kind: SymbolKind,
    whole: Span,
    selection: Span,
}

pub fn outline(check: &Check, file: FileId) -> Vec<DocumentSymbol> {
    let mut entries = declarations(check, file);
    blocks(file, &check.sources.file(file).document.nodes, &mut entries);
    entries.sort_by_key(|entry| (entry.whole.start, std::cmp::Reverse(entry.whole.end)));
    nest(check, &mut entries.into_iter().peekable(), u32::MAX)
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
        let (kind, detail) = match block_name(&name.text) {
            (_, Some(stage)) => (SymbolKind::NAMESPACE, format!("{} stage", stage.name())),
            (Some(_), None) => (SymbolKind::MODULE, "program".into()),
            (None, None) => continue,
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

fn declarations(check: &Check, file: FileId) -> Vec<Entry> {
    let index = check.index();
    let own = index
        .symbols
        .iter()
        .filter(|symbol| index.span(symbol.word).file == file && !symbol.name.is_empty());
    let entries = own.filter_map(|symbol| {
        let kind = match symbol.kind {
            Kind::Function { has_body: true, .. } => SymbolKind::FUNCTION,
            Kind::Struct | Kind::Block(_) => SymbolKind::STRUCT,
            Kind::Member(_) => SymbolKind::FIELD,
            Kind::Global(_) | Kind::Declared => SymbolKind::VARIABLE,
            Kind::Macro => SymbolKind::CONSTANT,
            _ => return None,
        };
        let selection = index.span(symbol.word);
        // A body that is never closed ends before the word that its scope ends at.
        let last = symbol.scope.end
            - usize::from(symbol.scope.end > symbol.word && index.text(symbol.scope.end) != "}");
        let first = if last > symbol.word {
            symbol.declaration.start
        } else {
            symbol.word
        };
        let whole = index.span(first).to(selection).to(index.span(last));
        Some(Entry {
            name: symbol.name.to_string(),
            detail: describe::declaration(check, symbol),
            kind,
            whole,
            selection,
        })
    });
    entries.collect()
}

/// Takes the entries that lie before `end`.
#[expect(deprecated, reason = "the field must be given")]
fn nest(
    check: &Check,
    entries: &mut std::iter::Peekable<std::vec::IntoIter<Entry>>,
    end: u32,
) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    while let Some(entry) = entries.next_if(|entry| entry.whole.end <= end) {
        symbols.push(DocumentSymbol {
            children: Some(nest(check, entries, entry.whole.end)),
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
