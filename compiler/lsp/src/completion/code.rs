//! Names and members in GLSL.

use super::{item, plain};
use crate::check::{Check, Cursor};
use crate::describe;
use crate::scope::View;
use glslc_semantics::{Target, Type, builtins, words};
use glslc_syntax::preprocess::token::Token;
use lsp_types::{CompletionItem, CompletionItemKind as Icon};
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

/// The cursor stands at the start of the name being typed. A `WHEN` sees all of any one stage.
pub fn complete(cursor: Cursor, is_condition: bool) -> Vec<CompletionItem> {
    let (check, written) = (cursor.check, cursor.check.words());
    let views = check.views_at(cursor.place());
    let before = written.starting_from(cursor.place()).wrapping_sub(1);
    match written.tokens.get(before) {
        Some(dot) if dot.is(".") => {
            return views
                .iter()
                .find_map(|&view| members(check, view, before))
                .unwrap_or_default();
        }
        // The `.` that was typed is part of a number.
        Some(number) if number.text.ends_with('.') && number.span.end == cursor.offset => {
            return Vec::new();
        }
        _ => {}
    }
    let definition = written.directive_of(before).filter(|line| {
        written.text(line.start) == "define"
            && check.sources.line(written.span(before)) == check.sources.line(cursor.place())
    });
    let parameters = definition
        .into_iter()
        .flat_map(|line| check.macro_parameters(line.start + 1));
    let mut items = plain(parameters.map(|word| written.text(word)), Icon::VARIABLE);
    match is_condition {
        true => items.extend(globals(check, &views, View::global)),
        false => items.extend(names(cursor, &views)),
    }
    items.extend(macros(cursor, true));
    let mut functions: Vec<_> = builtins::functions().collect();
    functions.sort_by_key(|function| function.name);
    items.extend(functions.iter().map(|function| {
        let shown: Vec<_> = function.shown().collect();
        item(
            function.name,
            Icon::FUNCTION,
            &shown.join("; "),
            function.doc,
        )
    }));
    items.extend(
        builtins::variables().map(|own| item(own.name, Icon::VARIABLE, own.declaration, own.doc)),
    );
    items.extend(plain(
        builtins::limits().map(|(name, _)| name),
        Icon::CONSTANT,
    ));
    items.extend(plain(
        BTreeSet::from_iter(Type::built_in_names()),
        Icon::CLASS,
    ));
    items.extend(plain(
        words::KEYWORDS.into_iter().chain(words::qualifiers()),
        Icon::KEYWORD,
    ));
    items
}

fn is_above(name: &Token, cursor: Cursor) -> bool {
    name.site().file != cursor.file || name.site().start < cursor.offset
}

/// Locals first, the innermost on top; then the app's names; then the library's.
fn names(cursor: Cursor, views: &[View]) -> Vec<CompletionItem> {
    let Some(&view) = views.first() else {
        return Vec::new();
    };
    // Shared code can use only what all of its stages have.
    let shared = (view.module.global_names()).filter(|(name, _)| {
        views
            .iter()
            .all(|other| other.module.global(name).is_some())
    });
    let mut globals: Vec<_> = shared.filter_map(|(name, _)| view.global(name)).collect();
    // A function goes by its definition, which may lie below its prototype.
    let references = view
        .module
        .references
        .iter()
        .filter(|own| own.span.file == cursor.file && own.span.start < cursor.offset);
    let named_above: HashSet<_> = references.map(|own| own.target).collect();
    globals.retain(|&own| {
        view.name(own).is_some_and(|name| is_above(name, cursor)) || named_above.contains(&own)
    });
    globals.sort_by_key(|&own| {
        view.name(own)
            .map(|name| (name.is_library, Reverse(name.span)))
    });
    let all = view.locals(cursor.place()).into_iter().chain(globals);
    all.filter_map(|target| of_target(cursor.check, view, target))
        .collect()
}

/// Those that `find` knows, wherever they are declared; the app's first.
pub fn globals<'a>(
    check: &Check,
    views: &[View<'a>],
    find: fn(View<'a>, &str) -> Option<Target>,
) -> Vec<CompletionItem> {
    let (mut all, mut seen) = (Vec::new(), HashSet::new());
    for &view in views {
        for (name, _) in view.module.global_names() {
            let target = find(view, name).filter(|_| seen.insert(name));
            all.extend(target.and_then(|target| Some((view.name(target)?, view, target))));
        }
    }
    all.sort_by_key(|(name, ..)| (name.is_library, name.span));
    let item = |(_, view, target)| of_target(check, view, target);
    all.into_iter().filter_map(item).collect()
}

/// The app's first.
pub fn macros(cursor: Cursor, with_library: bool) -> Vec<CompletionItem> {
    let (check, words) = (cursor.check, cursor.check.words());
    let views = check.views_at(cursor.place());
    let all = views.iter().take(1).flat_map(|view| view.code.macros.all());
    let mut names: Vec<_> = all.map(|own| &own.name).collect();
    names.retain(|name| {
        let is_shared = views
            .iter()
            .all(|view| view.code.macros.get(name).is_some());
        is_shared && is_above(name, cursor) && (with_library || !name.is_library)
    });
    names.sort_by_key(|name| (name.is_library, name.span));
    let item = |name: &Token| of_directive(check, words.starting_from(name.span), Icon::CONSTANT);
    names.into_iter().map(item).collect()
}

pub fn of_directive(check: &Check, name: usize, icon: Icon) -> CompletionItem {
    let doc = describe::comment(check, check.words().span(name));
    item(
        check.words().text(name),
        icon,
        &describe::directive(check, name),
        &doc,
    )
}

pub fn of_target(check: &Check, view: View, target: Target) -> Option<CompletionItem> {
    let icon = match target {
        Target::Function(_) | Target::BuiltInFunction(_) => Icon::FUNCTION,
        Target::Struct(_) => Icon::STRUCT,
        Target::Field(..) => Icon::FIELD,
        Target::Variable(_) => Icon::VARIABLE,
    };
    let (detail, doc) = (
        describe::declaration(check, view, target),
        describe::comment_of(check, view, target),
    );
    Some(item(&view.name(target)?.text, icon, &detail, &doc))
}

fn members(check: &Check, view: View, dot: usize) -> Option<Vec<CompletionItem>> {
    let (module, ty) = check.type_before(view, dot)?;
    let view = View {
        module: &module,
        ..view
    };
    Some(match ty {
        Type::Struct(id) if module[id].is_built_in => plain(
            module[id].fields.iter().map(|field| &field.name.text),
            Icon::FIELD,
        ),
        Type::Struct(id) => (0..module[id].fields.len() as u32)
            .filter_map(|field| of_target(check, view, Target::Field(id, field)))
            .collect(),
        Type::Value(value) if value.columns == 1 => plain(swizzles(value.rows.into()), Icon::FIELD),
        Type::Value(_) | Type::Array(..) => vec![item(
            "length",
            Icon::METHOD,
            "int length()",
            "The number of elements.",
        )],
        _ => return None,
    })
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
