//! Pragmas and their values, which follow from each one's usage line.

use super::{code, item, plain};
use crate::check::Cursor;
use crate::index::{Index, Kind, Symbol};
use crate::pragmas::{self, Entry};
use glslc_pipeline::stage::item::Storage;
use glslc_pipeline::stage::types::texture_type;
use glslc_plan::{Format, Stage};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::params::program::{COMPARES, PRIMITIVES, STENCIL_OPS};
use glslc_syntax::preprocess::pragma::{KEYWORDS, keyword};
use lsp_types::{CompletionItem, CompletionItemKind as Icon};

/// `before` runs from after `pragma` to the word being typed.
pub fn complete(cursor: Cursor, before: &str) -> Vec<CompletionItem> {
    let words: Vec<_> = before.split_whitespace().collect();
    let Some((first, rest)) = words.split_first() else {
        return keywords(cursor);
    };
    let Some((keyword, program)) = keyword(first)
        .filter(|_| !before.contains(';') && before.matches('"').count().is_multiple_of(2))
    else {
        return Vec::new();
    };
    let key = before
        .trim_end()
        .strip_suffix('=')
        .and_then(|rest| rest.split_whitespace().next_back());
    match (keyword, rest, key) {
        ("PARAM", [], _) if program.is_some() => entries(pragmas::program_parameters()),
        ("PARAM", [], _) => {
            let is_shared = cursor
                .check
                .index()
                .place_at(cursor.file, cursor.offset)
                .programs
                .is_empty();
            let own = if is_shared {
                Vec::new()
            } else {
                pragmas::program_parameters()
            };
            [entries(own), entries(pragmas::app_parameters())].concat()
        }
        ("ALLOW", ..) => {
            let warnings = Code::ALL.iter().filter(|code| code.is_warning());
            warnings
                .map(|code| item(code.as_str(), Icon::ENUM_MEMBER, &format!("{code:?}"), ""))
                .collect()
        }
        (_, _, Some(key)) => key_values(cursor, keyword, key),
        ("PARAM", [name, given @ ..], _) => {
            let forms = pragmas::find(keyword, name).and_then(|entry| entry.usage.split_once(' '));
            let forms = forms.into_iter().flat_map(|(_, forms)| forms.split(" | "));
            forms
                .filter_map(|form| slot(form, given.len()))
                .flat_map(|slot| values(cursor, slot))
                .collect()
        }
        ("BUFFER", [], _) => values(cursor, "Block"),
        (_, [], _) => values(cursor, &keyword.to_lowercase()),
        _ => entries(pragmas::entries(keyword)),
    }
}

fn keywords(cursor: Cursor) -> Vec<CompletionItem> {
    let programs = cursor
        .check
        .facts
        .programs
        .iter()
        .map(|program| format!("PROGRAM_{}_PARAM", program.id));
    let own = KEYWORDS
        .iter()
        .map(|keyword| item(keyword, Icon::KEYWORD, "", pragmas::doc(keyword)));
    own.chain(plain(programs.chain(["once".into()]), Icon::KEYWORD))
        .collect()
}

fn entries(entries: Vec<Entry>) -> Vec<CompletionItem> {
    let complete = |entry: Entry| CompletionItem {
        insert_text: entry.usage[entry.name.len()..]
            .starts_with('=')
            .then(|| format!("{}=", entry.name)),
        ..item(entry.name, Icon::PROPERTY, entry.usage, entry.doc)
    };
    entries.into_iter().map(complete).collect()
}

/// The placeholder for the value after `given` others.
fn slot(form: &str, given: usize) -> Option<&str> {
    let slots = || form.split(' ').map(|slot| slot.trim_matches(['[', ']']));
    let repeated = slots().take(given).find(|slot| slot.ends_with('…'));
    repeated
        .or(slots().nth(given))
        .map(|slot| slot.trim_end_matches('…'))
}

fn key_values(cursor: Cursor, keyword: &str, key: &str) -> Vec<CompletionItem> {
    match pragmas::find(keyword, key).and_then(|entry| entry.usage.split_once('=')) {
        Some(("format", _)) => plain(
            Format::ALL.iter().map(|format| format.info().name),
            Icon::ENUM_MEMBER,
        ),
        Some((_, "WxH")) => [plain(["window"], Icon::ENUM_MEMBER), values(cursor, "n")].concat(),
        Some((_, slot)) => values(cursor, slot),
        None => values(cursor, "n"),
    }
}

fn values(cursor: Cursor, slot: &str) -> Vec<CompletionItem> {
    fn names<T>(choices: &[(&str, T)]) -> Vec<CompletionItem> {
        plain(choices.iter().map(|(name, _)| name), Icon::ENUM_MEMBER)
    }
    let index = cursor.check.index();
    let place = index.place_at(cursor.file, cursor.offset);
    let symbols = |is_wanted: &dyn Fn(&Symbol) -> bool| -> Vec<_> {
        let is_being_typed =
            |symbol: &Symbol| index.identifier_at(cursor.file, cursor.offset) == Some(symbol.word);
        let all = index.symbols.iter().enumerate();
        all.filter(|(_, symbol)| is_wanted(symbol) && !is_being_typed(symbol))
            .map(|(symbol, _)| code::of_symbol(cursor.check, symbol))
            .collect()
    };
    let is_own = |symbol: &Symbol| !index.words[symbol.word].token.is_library;
    match slot {
        "kind" => names(PRIMITIVES),
        "func" => names(COMPARES),
        "fail" | "zfail" | "zpass" => names(STENCIL_OPS),
        "texture" => symbols(&|symbol| is_texture(symbol) || is_declared_as(index, symbol, slot)),
        "uniform" => symbols(&|symbol| {
            symbol.kind == Kind::Global(Storage::Uniform)
                && is_own(symbol)
                && symbol.ty.as_ref().is_some_and(|ty| ty.value().is_some())
        }),
        "input" => symbols(&|symbol| {
            let own = &index.words[symbol.word].place;
            symbol.kind == Kind::Global(Storage::In)
                && own.shares_program(&place)
                && own.stages.contains(&Stage::Vertex)
        }),
        _ if slot.ends_with("Block") => symbols(&|symbol| {
            matches!(symbol.kind, Kind::Block(Storage::Buffer | Storage::Uniform))
        }),
        _ if slot.contains('|') => plain(slot.split('|'), Icon::ENUM_MEMBER),
        _ if slot.starts_with('"') => Vec::new(),
        _ => symbols(&|symbol| {
            symbol.kind == Kind::Macro && is_own(symbol) || is_declared_as(index, symbol, slot)
        }),
    }
}

fn is_texture(symbol: &Symbol) -> bool {
    symbol.kind == Kind::Global(Storage::Uniform)
        && symbol
            .ty
            .as_ref()
            .is_some_and(|ty| texture_type(&ty.name).is_some())
}

fn is_declared_as(index: &Index, symbol: &Symbol, keyword: &str) -> bool {
    symbol.kind == Kind::Declared && index.text(symbol.word - 1).eq_ignore_ascii_case(keyword)
}
