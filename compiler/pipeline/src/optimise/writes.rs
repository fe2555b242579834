//! What a stage stores in `workGroupBuffer` and `drawCommandBuffer`, word by word.

use super::integers::{self, Meaning};
use super::loops::CountedLoop;
use crate::library::{DRAW_COMMAND_BUFFER, DRAW_COMMAND_COUNT, WORK_GROUP_BUFFER};
use crate::stage::StageCode;
use crate::stage::item::{Function, Item};
use glslc_plan::Stage;
use glslc_syntax::preprocess::token::{Token, closing, split};

/// Both buffers as one row of words: the three counts, then the commands.
pub const GROUP_WORDS: usize = 3;
pub const COMMAND_WORDS: usize = 5;
pub const ALL_WORDS: usize = GROUP_WORDS + COMMAND_WORDS * DRAW_COMMAND_COUNT as usize;

const SETTER: &str = "set_drawcommand";
const FIELDS: [&str; COMMAND_WORDS] = [
    "count",
    "instanceCount",
    "firstIndex",
    "baseVertex",
    "baseInstance",
];

#[derive(Clone, Copy, Debug)]
pub struct Write {
    pub word: usize,
    /// `None` is any value.
    pub value: Option<u32>,
    /// Whether every invocation gets there.
    pub is_certain: bool,
}

pub fn of_stage(code: &StageCode) -> Vec<Write> {
    let mut writes = Vec::new();
    for (buffer, words) in [
        (WORK_GROUP_BUFFER, 0..GROUP_WORDS),
        (DRAW_COMMAND_BUFFER, GROUP_WORDS..ALL_WORDS),
    ] {
        let blocks = code.used_items().map(|(_, item)| item).filter(|item| {
            item.buffer_block()
                .is_some_and(|block| block.name.is(buffer))
        });
        for block in blocks.filter(|item| code.usage.of_item(item).writes) {
            writes.extend(sites(code, block).unwrap_or_else(|| {
                words
                    .clone()
                    .map(|word| Write {
                        word,
                        value: None,
                        is_certain: false,
                    })
                    .collect()
            }));
        }
    }
    writes
}

/// `None` if some write to the built-in block cannot be placed.
fn sites(code: &StageCode, block: &Item) -> Option<Vec<Write>> {
    let instance = block
        .block()?
        .instance
        .as_ref()
        .filter(|_| block.is_library() && code.usage.is_known())?;
    let is_commands = instance.is("drawCommandBuffer");
    if !is_commands && !instance.is("workGroupBuffer")
        || code.declaring(SETTER).any(|(_, item)| !item.is_library())
    {
        return None;
    }
    let mut writes = Vec::new();
    for (_, item) in code
        .used_items()
        .filter(|(_, item)| !std::ptr::eq(*item, block))
    {
        let is_site =
            |token: &Token| token.text == instance.text || is_commands && token.is(SETTER);
        if item
            .function()
            .is_some_and(|function| function.name.is(SETTER))
            || !item.tokens.iter().any(is_site)
        {
            continue;
        }
        let site = Site {
            code,
            function: item.function()?,
            tokens: &item.tokens,
            counter: None,
        };
        let always_runs = always_runs(code, site.function, 0);
        for at in (0..item.tokens.len()).filter(|&at| is_site(&item.tokens[at])) {
            for (site, is_reached) in site.visits(at) {
                let values = if is_commands {
                    site.command(at)?
                } else {
                    site.group_count(at)?
                };
                writes.extend(values.into_iter().map(|(word, value)| Write {
                    word,
                    value,
                    is_certain: always_runs && is_reached,
                }));
            }
        }
    }
    Some(writes)
}

/// Whether it is a compute stage's `main`, or has one definition that `main` always calls.
fn always_runs(code: &StageCode, function: &Function, depth: usize) -> bool {
    const MAX_DEPTH: usize = 3;
    if function.name.is("main") {
        return code.stage == Stage::Compute;
    }
    let calls_it = |item: &Item| {
        let Some(caller) = item.function() else {
            return false;
        };
        let site = Site {
            code,
            function: caller,
            tokens: &item.tokens,
            counter: None,
        };
        let is_call = |at: usize| {
            item.tokens[at].text == function.name.text
                && item.tokens.get(at + 1).is_some_and(|next| next.is("("))
        };
        (0..item.tokens.len()).any(|at| is_call(at) && site.is_reached(at))
            && always_runs(code, caller, depth + 1)
    };
    depth < MAX_DEPTH
        && code.declaring(&function.name.text).count() == 1
        && code.used_items().any(|(_, item)| calls_it(item))
}

#[derive(Clone, Copy)]
struct Site<'a> {
    code: &'a StageCode,
    function: &'a Function,
    tokens: &'a [Token],
    /// The counter of the loop around it, with its value.
    counter: Option<(&'a Token, u32)>,
}

/// Whether a new statement follows these tokens, inside that many brackets.
fn starts_statement(before: &[Token], depth: isize) -> bool {
    let ends_one = |last: &Token| matches!(last.text.as_str(), ";" | "{" | "}");
    before.last().is_none_or(ends_one)
        && before.iter().map(Token::depth_change).sum::<isize>() == depth
}

/// Words with the values that they get.
type Values = Vec<(usize, Option<u32>)>;

impl Site<'_> {
    /// The code at `at` once for each turn of a counted loop, with whether it surely runs.
    fn visits(self, at: usize) -> Vec<(Self, bool)> {
        let constant = |tokens: &[Token]| self.constant(tokens);
        let Some(counted) = CountedLoop::around(self.tokens, at, SETTER, constant) else {
            return vec![(self, self.is_reached(at))];
        };
        let jumps = |token: &Token| matches!(token.text.as_str(), "break" | "continue" | "return");
        let is_reached = self.is_reached(counted.start)
            && starts_statement(&self.tokens[counted.body.start..at], 0)
            && !self.tokens[counted.body].iter().any(jumps);
        let visit = |value| {
            let counter = Some((counted.counter, value));
            (Site { counter, ..self }, is_reached)
        };
        counted.values.map(visit).collect()
    }

    /// Whether a statement starts at `at`, outside all branches and loops and before any `return`.
    fn is_reached(&self, at: usize) -> bool {
        let before = &self.tokens[..at];
        starts_statement(before, 1) && !before.iter().any(|token| token.is("return"))
    }

    fn constant(&self, tokens: &[Token]) -> Option<u32> {
        let function = &self.function.name.text;
        integers::evaluate(self.code, tokens, &|name| match self.counter {
            Some((counter, value)) if counter.text == name.text => Meaning::Local(Some(value)),
            _ if self.code.usage.is_local(function, &name.text) => Meaning::Local(None),
            _ => Meaning::Global,
        })
    }

    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &token.text)
    }

    /// What follows an `=` at `at`, up to the `;`.
    fn assigned(&self, at: usize) -> Option<&[Token]> {
        (self.text(at) == "=").then(|| split(&self.tokens[at + 1..], ";").next())?
    }

    fn is_shadowed(&self, at: usize) -> bool {
        self.code
            .usage
            .is_local(&self.function.name.text, self.text(at))
            || self.text(at - 1) == "."
    }

    fn group_count(&self, at: usize) -> Option<Values> {
        let word = ["x", "y", "z"].iter().position(|axis| {
            !self.is_shadowed(at) && self.text(at + 1) == "." && self.text(at + 2) == *axis
        })?;
        Some(vec![(
            word,
            self.assigned(at + 3).and_then(|value| self.constant(value)),
        )])
    }

    fn command(&self, at: usize) -> Option<Values> {
        let words = |index: &[Token]| {
            let index = self
                .constant(index)
                .filter(|&index| index < DRAW_COMMAND_COUNT && !self.is_shadowed(at))?;
            Some(GROUP_WORDS + COMMAND_WORDS * index as usize..)
        };
        if self.text(at) == SETTER {
            let mut arguments = split(self.tokens.get(at + 2..closing(self.tokens, at + 1)?)?, ",");
            return Some(
                words(arguments.next()?)?
                    .zip(arguments.map(|argument| self.constant(argument)))
                    .collect(),
            );
        }
        let close = (self.text(at + 3) == "[").then(|| closing(self.tokens, at + 3))??;
        let words = words(&self.tokens[at + 4..close])?;
        if let Some(field) = FIELDS
            .iter()
            .position(|field| self.text(close + 1) == "." && self.text(close + 2) == *field)
        {
            return Some(vec![(
                words.start + field,
                self.assigned(close + 3)
                    .and_then(|value| self.constant(value)),
            )]);
        }
        let values = match self.assigned(close + 1) {
            Some(all @ [name, _, arguments @ .., _])
                if name.is("DrawCommand") && closing(all, 1) == Some(all.len() - 1) =>
            {
                split(arguments, ",")
                    .map(|argument| self.constant(argument))
                    .collect()
            }
            _ => vec![None; COMMAND_WORDS],
        };
        Some(words.zip(values).collect())
    }
}
