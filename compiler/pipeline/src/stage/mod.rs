//! One stage's code as a list of items.

pub mod accesses;
pub mod builtins;
mod dialect;
pub mod emit;
pub mod item;
pub mod lexical;
pub mod outline;
pub mod repeats;
mod shadow;
mod strays;
pub mod tree;
pub mod types;
pub mod usage;
mod weight;

use emit::{Relayout, Shader, write_item};
use glslc_plan::Stage;
use glslc_syntax::container::StageBlock;
use glslc_syntax::diagnostic::Diagnostics;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::preprocess::{Extension, Macros};
use glslc_syntax::source::Span;
use item::{Item, ItemKind, Storage};
use smol_str::SmolStr;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Health {
    Valid,
    /// The driver refused it, but its declarations can be read.
    Refused,
    /// Not even its declarations can be trusted.
    Unreadable,
}

/// Why an unreadable stage is still worth checking, and which of its errors may be echoes.
#[derive(Clone, Debug)]
pub enum Doubt {
    /// The characters at these places were replaced or dropped.
    Strays(Vec<Span>),
    /// A faulty directive has left out or let in some code.
    Incomplete,
}

/// A larger stage with a fault in its text is not worth the wait for more errors.
const MAX_DOUBTFUL_TOKENS: usize = 50_000;

#[derive(Clone, Debug)]
pub struct StageCode {
    pub stage: Stage,
    /// The name in its `#ifdef`, or in its program's.
    pub span: Span,
    pub items: Vec<Item>,
    pub extensions: Vec<Extension>,
    pub pragmas: Vec<Vec<Token>>,
    pub macros: Macros,
    pub health: Health,
    pub doubt: Option<Doubt>,
    /// It is the vertex stage that a full-screen program is given.
    pub is_supplied: bool,
    /// It includes `<shadertoy>`.
    pub is_shadertoy: bool,
    pub usage: usage::Usage,
    by_name: HashMap<SmolStr, Vec<usize>>,
}

impl StageCode {
    /// Takes the block's code.
    pub fn read(
        block: &mut StageBlock,
        program: Span,
        seen_blocks: &mut repeats::SeenBlocks,
        diagnostics: &mut Diagnostics,
    ) -> StageCode {
        let mut walk = std::mem::take(&mut block.walk);
        seen_blocks.drop_repeats(&mut walk.code);
        let strays = if walk.is_damaged {
            Vec::new()
        } else {
            lexical::strays(&walk.code)
        };
        let mut is_readable = !walk.is_damaged && strays.is_empty();
        diagnostics.extend(strays);
        let mut doubt = None;
        if !is_readable && walk.code.len() <= MAX_DOUBTFUL_TOKENS {
            let places = strays::mend(&mut walk.code);
            doubt = places.map(|places| {
                if walk.is_damaged {
                    Doubt::Incomplete
                } else {
                    Doubt::Strays(places)
                }
            });
        }
        if let Err(fault) = lexical::check_limits(&walk.code) {
            diagnostics.extend(is_readable.then_some(fault));
            is_readable = false;
            doubt = None;
            walk.code.clear();
        }
        dialect::translate(&mut walk.code, walk.version);
        let mut code = StageCode {
            stage: block.stage,
            span: block.opener.as_ref().map_or(program, |opener| opener.span),
            items: Vec::new(),
            extensions: walk.extensions,
            pragmas: walk.other_pragmas,
            macros: walk.macros,
            health: if is_readable {
                Health::Valid
            } else {
                Health::Unreadable
            },
            doubt,
            is_supplied: block.opener.is_none(),
            is_shadertoy: walk.is_shadertoy,
            usage: usage::Usage::default(),
            by_name: HashMap::new(),
        };
        code.set_items(shadow::let_the_app_win(outline::outline(&walk.code)));
        if code.health == Health::Valid {
            seen_blocks.learn(&walk.code, &code);
        }
        if (is_readable || code.doubt.is_some())
            && let Err(fault) = weight::check(&code)
        {
            diagnostics.push(fault);
            code.doubt = None;
            code.health = Health::Unreadable;
        }
        code
    }

    /// Replaces the items, and works out again which are used.
    pub fn set_items(&mut self, items: Vec<Item>) {
        self.items = items;
        self.by_name.clear();
        for (index, item) in self.items.iter().enumerate() {
            item.names().into_iter().for_each(|name| {
                self.by_name
                    .entry(name.text.clone())
                    .or_default()
                    .push(index)
            });
        }
        let used = self.needed_by(|_, item| is_root(item));
        self.items
            .iter_mut()
            .zip(used)
            .for_each(|(item, is_used)| item.is_used = is_used);
    }

    /// The items that declare this name, with their indices.
    pub fn declaring(&self, name: &str) -> impl Iterator<Item = (usize, &Item)> {
        self.by_name
            .get(name)
            .into_iter()
            .flatten()
            .map(|&index| (index, &self.items[index]))
    }

    pub fn used_items(&self) -> impl Iterator<Item = (usize, &Item)> {
        self.items
            .iter()
            .enumerate()
            .filter(|(_, item)| item.is_used)
    }

    /// For each item, whether a root is it or may refer to it. This goes by name, so needs no tree.
    pub fn needed_by(&self, is_root: impl Fn(usize, &Item) -> bool) -> Vec<bool> {
        let mut needed: Vec<_> = self
            .items
            .iter()
            .enumerate()
            .map(|(index, item)| is_root(index, item))
            .collect();
        let mut pending: Vec<_> = (0..needed.len()).filter(|&index| needed[index]).collect();
        while let Some(user) = pending.pop() {
            for name in self.items[user].mentions() {
                // Code sees only earlier items, but a prototype stands for its later definition.
                let visible = self.declaring(&name.text).filter(|(index, item)| {
                    *index < user
                        || item.function().is_some()
                            && item.is_library() == self.items[user].is_library()
                });
                for (index, _) in visible {
                    if !std::mem::replace(&mut needed[index], true) {
                        pending.push(index);
                    }
                }
            }
        }
        needed
    }

    /// The shader of the chosen items, each with its layout changed as `relayout` says.
    pub fn shader(&self, chosen: &[bool], relayout: impl Fn(usize, &Item) -> Relayout) -> Shader {
        let mut tokens = Vec::new();
        for (index, item) in self
            .items
            .iter()
            .enumerate()
            .filter(|(index, _)| chosen[*index])
        {
            write_item(item, &relayout(index, item), &mut tokens);
        }
        Shader::new(&self.extensions, &self.pragmas, tokens)
    }

    pub fn used_shader(&self, relayout: impl Fn(usize, &Item) -> Relayout) -> Shader {
        self.shader(
            &self
                .items
                .iter()
                .map(|item| item.is_used)
                .collect::<Vec<_>>(),
            relayout,
        )
    }

    /// All of the app's code, used or not, for the driver to judge.
    pub fn whole_shader(&self) -> Shader {
        self.shader(
            &self.needed_by(|_, item| !item.is_library() || item.is_used),
            |_, item| without_bindings(item),
        )
    }
}

fn is_root(item: &Item) -> bool {
    let is_interface = |storage| matches!(storage, Storage::In | Storage::Out);
    match &item.kind {
        ItemKind::Function(function) => function.name.is("main") || function.is_subroutine,
        ItemKind::Block(block) => is_interface(block.storage),
        ItemKind::Variables { variables, .. } => variables
            .iter()
            .any(|variable| is_interface(variable.storage())),
        ItemKind::Other => true,
    }
}

/// The compiler assigns every binding, so the app's own are dropped.
pub fn without_bindings(item: &Item) -> Relayout {
    let is_counter =
        item.function().is_none() && item.tokens.iter().any(|token| token.is("atomic_uint"));
    match item.interface(Storage::Uniform) {
        _ if is_counter => Relayout {
            remove: &["binding", "offset"],
            add: Vec::from_iter(item.variables().first().map(|_| "binding = 0".into())),
        },
        Some(uniform) if !uniform.has("subroutine") => Relayout {
            remove: &["binding", "location"],
            add: Vec::new(),
        },
        _ if item.buffer_block().is_some() => Relayout {
            remove: &["binding"],
            add: Vec::new(),
        },
        _ => Relayout::default(),
    }
}
