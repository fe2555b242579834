//! A file's programs, their stages, and the declarations in each.

use super::check::Check;
use super::scope::holds;
use super::{describe, position};
use glslc_grammar::Node;
use glslc_semantics::{Role, Target};
use glslc_syntax::container::{long_stage, short_stage};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::{FileId, Span};
use lsp_types::{DocumentSymbol, Location, Position, SymbolInformation, SymbolKind, Url};
use std::cmp::Reverse;
use std::collections::HashSet;

/// All that one macro's call declares has the same place, and would nest without end.
const MAX_DEPTH: usize = 16;

pub fn outline(check: &Check, file: FileId) -> Vec<DocumentSymbol> {
    let mut symbols = declarations(check, file);
    symbols.extend(directives(check, file));
    blocks(
        check,
        file,
        &check.sources.file(file).document.nodes,
        &mut symbols,
    );
    symbols.sort_by_key(|symbol| (symbol.range.start, Reverse(symbol.range.end)));
    let end = Position::new(u32::MAX, 0);
    nest(&mut symbols.into_iter().peekable(), end, 0)
}

/// `whole` is stretched to hold the name, as the protocol demands.
#[expect(deprecated, reason = "the field must be given")]
fn symbol(
    check: &Check,
    name: &Token,
    whole: Span,
    kind: SymbolKind,
    detail: String,
) -> DocumentSymbol {
    let place = name.site();
    let whole = if holds(whole, place) { whole } else { place };
    DocumentSymbol {
        name: name.text.to_string(),
        detail: Some(detail),
        kind,
        range: position::range(&check.sources, whole.to(place)),
        selection_range: position::range(&check.sources, place),
        children: None,
        tags: None,
        deprecated: None,
    }
}

fn blocks(check: &Check, file: FileId, nodes: &[Node], symbols: &mut Vec<DocumentSymbol>) {
    let conditionals = nodes.iter().filter_map(|node| match node {
        Node::Conditional(conditional) => Some(conditional),
        _ => None,
    });
    for branch in conditionals.flat_map(|conditional| &conditional.branches) {
        blocks(check, file, &branch.body, symbols);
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
        symbols.push(symbol(
            check,
            &Token::read(name, file, false),
            whole,
            kind,
            detail,
        ));
    }
}

/// Of all stages, each once.
fn declarations(check: &Check, file: FileId) -> Vec<DocumentSymbol> {
    let (mut symbols, mut seen) = (Vec::new(), HashSet::new());
    let is_here = |name: &Token| name.site().file == file && !name.is_library && !name.is("");
    for view in check.views() {
        let mut add = |target, kind, whole| {
            if let Some(name) = view.name(target)
                && is_here(name)
                && seen.insert((name.site(), &name.text))
            {
                let detail = describe::declaration(check, view, target);
                symbols.push(symbol(check, name, whole, kind, detail));
            }
        };
        let module = view.module;
        for (id, own) in module
            .declared()
            .filter(|(_, own)| own.role == Role::Global)
        {
            add(Target::Variable(id), SymbolKind::VARIABLE, own.name.site());
        }
        for (id, own) in module.functions().filter(|(_, own)| own.is_defined()) {
            add(Target::Function(id), SymbolKind::FUNCTION, own.span);
        }
        for (id, own) in module.structs() {
            let mut whole = own.name.site();
            for (number, field) in (0..).zip(&own.fields) {
                add(
                    Target::Field(id, number),
                    SymbolKind::FIELD,
                    field.name.site(),
                );
                whole = whole.to(field.name.site());
            }
            add(Target::Struct(id), SymbolKind::STRUCT, whole);
        }
    }
    symbols
}

/// The macros, and the resources that pragmas declare.
fn directives(check: &Check, file: FileId) -> impl Iterator<Item = DocumentSymbol> {
    let words = check.words();
    let macros = words.definitions.values().flatten();
    let resources = check.declaring_pragmas();
    let all = (macros.map(|&word| (word, SymbolKind::CONSTANT)))
        .chain(resources.map(|(word, _)| (word, SymbolKind::VARIABLE)));
    all.filter(move |(word, _)| words.span(*word).file == file)
        .map(|(word, kind)| {
            let (name, detail) = (&words.tokens[word], describe::directive(check, word));
            symbol(check, name, name.span, kind, detail)
        })
}

/// Takes the symbols that lie before `end`.
fn nest(
    sorted: &mut std::iter::Peekable<std::vec::IntoIter<DocumentSymbol>>,
    end: Position,
    depth: usize,
) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    while let Some(mut symbol) = sorted.next_if(|own| own.range.end <= end && depth < MAX_DEPTH) {
        symbol.children = Some(nest(sorted, symbol.range.end, depth + 1));
        symbols.push(symbol);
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
