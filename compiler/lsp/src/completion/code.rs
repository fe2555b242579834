//! Names and members in GLSL.

use super::{item, plain};
use crate::check::{Check, Cursor};
use crate::describe;
use crate::index::{Kind, Type, Viewpoint};
use glslc_pipeline::stage::{builtins, outline::QUALIFIERS, types::type_names};
use lsp_types::{CompletionItem, CompletionItemKind as Icon};
use std::cmp::Reverse;

/// The cursor stands at the start of the name being typed.
pub fn complete(cursor: Cursor) -> Vec<CompletionItem> {
    let index = cursor.check.index();
    let word = index.word_after(cursor.file, cursor.offset);
    let before = word.checked_sub(1).map(|word| &index.words[word].token);
    match before {
        Some(dot) if dot.is(".") => {
            let ty = word
                .checked_sub(2)
                .and_then(|word| index.type_ending_at(word));
            return ty.map_or(Vec::new(), |ty| members(cursor.check, &ty));
        }
        // The `.` that was typed is part of a number.
        Some(number) if number.text.ends_with('.') && number.span.end == cursor.offset => {
            return Vec::new();
        }
        _ => {}
    }
    let mut items = visible(cursor, |_| true);
    let mut functions: Vec<_> = builtins::FUNCTIONS.iter().collect();
    functions.sort_by_key(|(name, _)| **name);
    items.extend(functions.iter().map(|(name, function)| {
        item(
            name,
            Icon::FUNCTION,
            &function.signatures.join("; "),
            function.doc,
        )
    }));
    items.extend(
        builtins::variables()
            .map(|(name, declaration, doc)| item(name, Icon::VARIABLE, declaration, doc)),
    );
    items.extend(plain(type_names(), Icon::CLASS));
    items.extend(plain(
        builtins::KEYWORDS.iter().chain(&QUALIFIERS),
        Icon::KEYWORD,
    ));
    items
}

/// Locals first, the innermost on top; then the app's names; then the library's.
pub fn visible(cursor: Cursor, is_wanted: fn(Kind) -> bool) -> Vec<CompletionItem> {
    let index = cursor.check.index();
    let place = index.place_at(cursor.file, cursor.offset);
    let from = Viewpoint {
        file: cursor.file,
        word: index.word_after(cursor.file, cursor.offset),
        place: &place,
    };
    let mut symbols: Vec<_> = (0..index.symbols.len())
        .filter(|&symbol| is_wanted(index.symbols[symbol].kind) && index.is_visible(symbol, from))
        .filter(|&symbol| {
            let span = index.span(index.symbols[symbol].word);
            span.file != cursor.file || span.start < cursor.offset
        })
        .collect();
    symbols.sort_by_key(|&symbol| {
        let symbol = &index.symbols[symbol];
        (
            index.words[symbol.word].token.is_library,
            symbol.kind != Kind::Local,
            Reverse(symbol.word),
        )
    });
    symbols
        .into_iter()
        .map(|symbol| of_symbol(cursor.check, symbol))
        .collect()
}

pub fn of_symbol(check: &Check, symbol: usize) -> CompletionItem {
    let symbol = &check.index().symbols[symbol];
    let icon = match symbol.kind {
        Kind::Program => Icon::MODULE,
        Kind::Macro => Icon::CONSTANT,
        Kind::Function { .. } => Icon::FUNCTION,
        Kind::Struct | Kind::Block(_) => Icon::STRUCT,
        Kind::Member(_) => Icon::FIELD,
        Kind::Global(_) | Kind::Local | Kind::Declared => Icon::VARIABLE,
    };
    item(
        &symbol.name,
        icon,
        &describe::declaration(check, symbol),
        &describe::comment(check, symbol),
    )
}

fn members(check: &Check, ty: &Type) -> Vec<CompletionItem> {
    let index = check.index();
    match (index.owner_of(ty), ty.value()) {
        (Some(owner), _) => index
            .members(owner)
            .map(|member| of_symbol(check, member))
            .collect(),
        (_, Some(value)) if value.columns == 1 => plain(swizzles(value.rows.into()), Icon::FIELD),
        _ if ty.dimensions > 0 || ty.value().is_some() => vec![item(
            "length",
            Icon::METHOD,
            "int length()",
            "The number of elements.",
        )],
        _ if ty.name == "block" => plain(
            [
                "gl_Position",
                "gl_PointSize",
                "gl_ClipDistance",
                "gl_CullDistance",
            ],
            Icon::FIELD,
        ),
        _ => Vec::new(),
    }
}

/// Each selection that keeps the components' order; all 340 of a `vec4` would bury them.
fn swizzles(rows: usize) -> Vec<String> {
    let mut all = Vec::new();
    for letters in ["xyzw", "rgba", "stpq"] {
        let chosen = |mask: u32| {
            letters
                .char_indices()
                .filter(|(at, _)| mask >> at & 1 == 1)
                .map(|(_, letter)| letter)
                .collect()
        };
        let mut set: Vec<String> = (1..1 << rows).map(chosen).collect();
        set.sort_by_key(String::len);
        all.extend(set);
    }
    all
}
