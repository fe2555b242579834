//! Keeps a build from growing with programs times blocks.
//!
//! Every stage sees every shared block. Once one stage has had a block checked and laid out, the
//! stages that do not use it have nothing to add.

use super::StageCode;
use super::item::{Item, ItemKind};
use crate::preprocess::token::Token;
use crate::source::Span;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// With fewer unused blocks than this, a stage is left whole.
const MANY_BLOCKS: usize = 32;

/// The blocks of the stages so far, by the place of their names.
#[derive(Default)]
pub struct SeenBlocks(HashMap<Span, Item>);

impl SeenBlocks {
    pub fn drop_repeats(&mut self, code: &mut StageCode) {
        let is_unused_block = |item: &Item| !item.is_used && item.buffer_block().is_some();
        let unused = code.items.iter().filter(|item| is_unused_block(item));
        if unused.count() < MANY_BLOCKS || code.items.iter().any(sets_default_layout) {
            return;
        }
        let mut block_names = HashMap::new();
        for block in code.items.iter().filter_map(Item::block) {
            *block_names.entry(&block.name.text).or_insert(0) += 1;
        }
        // A clash of names, or a type or length from elsewhere, can differ from stage to stage.
        let stands_alone = |item: &Item| {
            let declarers = |name: &Token| code.declaring(&name.text).count();
            item.block()
                .is_some_and(|block| block_names[&block.name.text] == 1)
                && item.names().into_iter().all(|name| declarers(name) == 1)
                && (item.mentions().filter(|name| declarers(name) > 0))
                    .all(|name| item.names().iter().any(|own| own.span == name.span))
        };
        let is_repeat: Vec<_> = (code.items.iter())
            .map(|item| {
                is_unused_block(item)
                    && !item.is_library()
                    && stands_alone(item)
                    && self.has_seen(item)
            })
            .collect();
        let mut kept = code.needed_by(|index, _| !is_repeat[index]).into_iter();
        let items = std::mem::take(&mut code.items).into_iter();
        let mut items: Vec<_> = items.filter(|_| kept.next() == Some(true)).collect();
        items.shrink_to_fit();
        code.set_items(items);
        code.by_name.shrink_to_fit();
    }

    fn has_seen(&mut self, item: &Item) -> bool {
        let Some(block) = item.block() else {
            return false;
        };
        match self.0.entry(block.name.span) {
            Entry::Occupied(seen) => words(seen.get()).eq(words(item)),
            Entry::Vacant(place) => {
                place.insert(item.clone());
                false
            }
        }
    }
}

/// As in `layout(std140) buffer;`.
fn sets_default_layout(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Other)
        && (item.tokens.iter()).any(|token| token.is("buffer") || token.is("uniform"))
}

fn words(item: &Item) -> impl Iterator<Item = &str> {
    let layout = item.layout.iter();
    let layout = layout.flat_map(|entry| [&entry.name].into_iter().chain(&entry.value));
    layout.chain(&item.tokens).map(|token| token.text.as_str())
}
