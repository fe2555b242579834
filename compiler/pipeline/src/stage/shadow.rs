//! Lets an app's own definition of a built-in's name win, while the library keeps using its own.

use super::item::{Function, Item, ItemKind, Variable};
use super::outline::outline;
use crate::library::ENGINE_BUFFER;
use glslc_syntax::preprocess::token::Token;
use smol_str::{SmolStr, format_smolstr};
use std::collections::{HashMap, HashSet};

/// An app's `EngineBuffer` that shares no member with the built-in is a buffer of its own, which
/// the host must not fill.
fn part_own_engine_buffer(items: &mut [Item]) {
    let mut blocks = items.iter_mut().filter_map(|item| match &mut item.kind {
        ItemKind::Block(block) if block.name.is(ENGINE_BUFFER) => Some(block),
        _ => None,
    });
    let Some(built_in) = blocks.next() else {
        return;
    };
    for own in blocks {
        let is_shared = |member: &Variable| {
            built_in
                .members
                .iter()
                .any(|other| other.name.text == member.name.text)
        };
        if !own.members.iter().any(is_shared) {
            own.name.text = format_smolstr!("Own{ENGINE_BUFFER}");
        }
    }
}

pub fn let_the_app_win(items: Vec<Item>) -> Vec<Item> {
    let mut items = rename_built_ins(items);
    part_own_engine_buffer(&mut items);
    items
}

fn rename_built_ins(items: Vec<Item>) -> Vec<Item> {
    let (library, app): (Vec<_>, Vec<_>) = items.iter().partition(|item| item.is_library());
    let library_names: HashSet<_> = library.into_iter().flat_map(all_names).collect();
    // What the app defines under each contested name: functions, or `None` for anything else.
    let mut contested: HashMap<SmolStr, Vec<Option<Vec<SmolStr>>>> = HashMap::new();
    for item in app {
        for name in all_names(item).filter(|name| library_names.contains(name)) {
            contested
                .entry(name)
                .or_default()
                .push(item.function().map(parameter_types));
        }
    }
    if contested.is_empty() {
        return items;
    }
    let mut settled = Vec::new();
    for item in items {
        if !item.is_library() {
            settled.push(item);
            continue;
        }
        settled.extend(renamed(&item, &contested, None));
        // An overload that the app does not replace stays callable beside the app's.
        if let Some(function) = item.function()
            && let Some(rivals) = contested.get(&function.name.text)
            && rivals.iter().all(|rival| {
                rival
                    .as_ref()
                    .is_some_and(|types| *types != parameter_types(function))
            })
        {
            settled.extend(renamed(&item, &contested, Some(&function.name)));
        }
    }
    settled
}

fn all_names(item: &Item) -> impl Iterator<Item = SmolStr> {
    item.names()
        .into_iter()
        .chain(item.block().map(|block| &block.name))
        .map(|name| name.text.clone())
}

fn parameter_types(function: &Function) -> Vec<SmolStr> {
    function
        .parameters
        .iter()
        .map(|parameter| {
            format_smolstr!(
                "{}{}",
                parameter.ty.text,
                "[]".repeat(parameter.dimensions.len())
            )
        })
        .collect()
}

fn renamed<T>(item: &Item, contested: &HashMap<SmolStr, T>, spared: Option<&Token>) -> Vec<Item> {
    let has_named_members = item.block().is_none_or(|block| block.instance.is_some());
    let members = item
        .members()
        .iter()
        .filter(|_| has_named_members)
        .map(|member| &member.name);
    let spared: Vec<_> = members.chain(spared).map(|name| name.span).collect();
    let mut tokens = item.tokens.clone();
    for index in 0..tokens.len() {
        let is_field = index > 0 && tokens[index - 1].is(".");
        let token = &mut tokens[index];
        if !is_field && contested.contains_key(&token.text) && !spared.contains(&token.span) {
            token.text = format_smolstr!("glslc_{}", token.text);
        }
    }
    let mut items = outline(&tokens);
    for new in &mut items {
        new.layout.clone_from(&item.layout);
        if let (ItemKind::Block(block), Some(old)) = (&mut new.kind, item.block()) {
            block.name = old.name.clone();
        }
    }
    items
}
