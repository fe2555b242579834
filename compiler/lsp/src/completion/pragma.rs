//! Pragmas and their values, which follow from each one's usage line.

use super::{code, item, plain};
use crate::check::Cursor;
use crate::pragmas::{self, Entry};
use crate::resources::Resource;
use crate::scope::View;
use glslc_plan::{Format, Stage};
use glslc_semantics::{Storage, Target, Type, interface};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::params::program::{COMPARES, PRIMITIVES, STENCIL_OPS};
use glslc_syntax::preprocess::pragma::{KEYWORDS, keyword};
use lsp_types::{CompletionItem, CompletionItemKind as Icon};
use std::collections::HashSet;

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
            let is_shared = super::programs_around(cursor).is_empty();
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
        ("UNIFORM", [], _) => resources(cursor, Resource::Uniform, true),
        ("PARAM", ..) | (_, [], _) => {
            let slots = pragmas::slots(keyword, rest).into_iter();
            slots.flat_map(|slot| values(cursor, slot)).collect()
        }
        _ => entries(pragmas::entries(keyword)),
    }
}

pub fn is_in_condition(before: &str) -> bool {
    let mut words = before.split_whitespace();
    let is_parameter = matches!(words.next().and_then(keyword), Some(("PARAM", _)));
    let name = words.next().and_then(|word| word.split(['(', '!']).next());
    is_parameter && !before.contains(';') && name.is_some_and(pragmas::takes_code)
}

fn keywords(cursor: Cursor) -> Vec<CompletionItem> {
    let programs = cursor
        .check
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
    match slot {
        "kind" => names(PRIMITIVES),
        "func" => names(COMPARES),
        "fail" | "zfail" | "zpass" => names(STENCIL_OPS),
        "input" => inputs(cursor),
        "program" => earlier_programs(cursor),
        _ if let Some(resource) = Resource::of_slot(slot) => resources(cursor, resource, false),
        _ if slot.contains('|') => plain(slot.split('|'), Icon::ENUM_MEMBER),
        _ if slot.starts_with('"') => Vec::new(),
        _ => {
            let views = cursor.check.views_at(cursor.place());
            let constants = code::globals(cursor.check, &views, View::constant);
            [code::macros(cursor, false), constants].concat()
        }
    }
}

fn earlier_programs(cursor: Cursor) -> Vec<CompletionItem> {
    let (check, around) = (cursor.check, super::programs_around(cursor));
    let earlier = check.programs.iter().filter(|program| {
        let is_below = program.span.file == cursor.file && program.span.start > cursor.offset;
        // The compiler's own, such as a block's second `<parallel>` call, have a space in their ids.
        let is_written =
            !check.sources.file(program.span.file).is_library && !program.id.contains(' ');
        is_written && !is_below && !around.contains(&program.id.as_str())
    });
    plain(earlier.map(|program| &program.id), Icon::MODULE)
}

fn inputs(cursor: Cursor) -> Vec<CompletionItem> {
    let views = cursor.check.views_at(cursor.place()).into_iter();
    let inputs = views
        .filter(|view| view.code.stage == Stage::Vertex)
        .flat_map(|view| {
            interface::ports(view.module, Storage::In).filter_map(move |(id, _)| {
                code::of_target(cursor.check, view, Target::Variable(id))
            })
        });
    inputs.collect()
}

/// Those that code declares, and then those that only pragmas do.
fn resources(cursor: Cursor, kind: Resource, wants_setting: bool) -> Vec<CompletionItem> {
    let check = cursor.check;
    let (mut items, mut seen) = (Vec::new(), HashSet::new());
    for view in check.views() {
        for (name, target) in view
            .resources(kind)
            .filter(|(name, _)| seen.insert(&name.text))
        {
            let is_setting = view.variable(target).is_some_and(|own| {
                own.storage() == Storage::Uniform && matches!(own.ty.innermost(), Type::Value(_))
            });
            if is_setting == wants_setting && !(is_setting && name.is_library) {
                items.extend(code::of_target(check, view, target));
            }
        }
    }
    let declared = check.declaring_pragmas().filter(|&(word, own)| {
        own == kind
            && !wants_setting
            && Some(word) != cursor.identifier()
            && !seen.contains(&check.words().tokens[word].text)
    });
    items.extend(declared.map(|(word, _)| code::of_directive(check, word, Icon::VARIABLE)));
    items
}
