//! Keeps a build from growing with programs times blocks.
//!
//! Every stage sees every shared block. Once one stage has had a block checked and laid out, the
//! stages that never name it have nothing to add.

use super::StageCode;
use super::item::Item;
use super::outline::item_length;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use smol_str::SmolStr;
use std::collections::{HashMap, HashSet};

/// An app with fewer unused blocks than this is left whole.
const MANY_BLOCKS: usize = 32;

/// The unused blocks of the stages so far, by the place of their first token.
#[derive(Default)]
pub struct SeenBlocks(HashMap<Span, Seen>);

struct Seen {
    words: Vec<SmolStr>,
    /// The block's own, and those by which code refers to it.
    names: Vec<SmolStr>,
}

impl SeenBlocks {
    /// Takes out the blocks that were seen before and that the rest of the code does not name.
    pub fn drop_repeats(&self, tokens: &mut Vec<Token>) {
        if self.0.len() < MANY_BLOCKS {
            return;
        }
        let mut pieces = Vec::new();
        let mut rest = &tokens[..];
        while let Some(first) = rest.first() {
            let seen = self.0.get(&first.span).filter(|seen| {
                let words = rest.iter().map(|token| &token.text);
                words.take(seen.words.len()).eq(&seen.words)
            });
            let piece;
            (piece, rest) =
                rest.split_at(seen.map_or_else(|| item_length(rest), |seen| seen.words.len()));
            pieces.push((piece, seen));
        }
        let others = pieces.iter().filter(|(_, seen)| seen.is_none());
        let named: HashSet<_> = (others.flat_map(|(piece, _)| *piece))
            .map(|token| &token.text)
            .collect();
        pieces.retain(|(_, seen)| {
            seen.is_none_or(|seen| seen.names.iter().any(|name| named.contains(name)))
        });
        *tokens = (pieces.iter().flat_map(|(piece, _)| *piece).cloned()).collect();
    }

    /// `code` is what was made of `tokens`.
    pub fn learn(&mut self, mut tokens: &[Token], code: &StageCode) {
        let blocks: HashMap<_, _> = (code.items.iter())
            .filter(|item| !item.is_used && !item.is_library() && stands_alone(item, code))
            .filter_map(|item| Some((item.buffer_block()?.name.span, item)))
            .collect();
        while !blocks.is_empty() && !tokens.is_empty() {
            let piece;
            (piece, tokens) = tokens.split_at(item_length(tokens));
            let name = piece.windows(2).find(|pair| pair[1].is("{"));
            let Some(name) = name.map(|pair| &pair[0]) else {
                continue;
            };
            // The tokens of a macro's body have the same places in every call.
            if let Some(item) = blocks.get(&name.span).filter(|_| name.call.is_none()) {
                let names = item.names().into_iter().chain([name]);
                let seen = Seen {
                    words: piece.iter().map(|token| token.text.clone()).collect(),
                    names: names.map(|name| name.text.clone()).collect(),
                };
                self.0.insert(piece[0].span, seen);
            }
        }
    }
}

/// A type or a length from elsewhere can differ from stage to stage.
fn stands_alone(item: &Item, code: &StageCode) -> bool {
    item.buffer_block().is_some()
        && (item.mentions()).all(|name| code.declaring(&name.text).next().is_none())
}
