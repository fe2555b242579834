//! An app's tokens as they are written, with all branches and no macro expanded.

use super::check::Check;
use glslc_grammar::{Directive, Node};
use glslc_syntax::preprocess::pragma::part_size;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::{FileId, Span};
use smol_str::SmolStr;
use std::collections::HashMap;
use std::ops::Range;

/// A bracket that is never opened must not cost a walk through the whole app.
const MAX_REACH: usize = 4096;

/// A word is an index into `tokens`.
#[derive(Default)]
pub struct Words {
    /// File after file.
    pub tokens: Vec<Token>,
    /// The words of each, from its name on.
    pub directives: Vec<Range<usize>>,
    /// The word after each `#define`, by its text.
    pub definitions: HashMap<SmolStr, Vec<usize>>,
}

fn line_of(directive: &Directive) -> impl Iterator<Item = &glslc_grammar::Token> {
    directive.name.iter().chain(&directive.arguments)
}

impl Words {
    pub fn new(check: &Check) -> Words {
        let mut words = Words::default();
        for (id, file) in check.sources.files() {
            words.add(check, id, &file.document.nodes);
        }
        words
    }

    fn add(&mut self, check: &Check, file: FileId, nodes: &[Node]) {
        let is_library = check.sources.file(file).is_library;
        let read = |token: &_| Token::read(token, file, is_library);
        for node in nodes {
            match node {
                Node::Code(tokens) => self.tokens.extend(tokens.iter().map(read)),
                Node::Directive(directive) => {
                    self.add_directive(check, line_of(directive).map(read))
                }
                Node::Conditional(conditional) => {
                    for branch in &conditional.branches {
                        self.add_directive(check, line_of(&branch.directive).map(read));
                        self.add(check, file, &branch.body);
                    }
                }
            }
        }
    }

    fn add_directive(&mut self, check: &Check, line: impl Iterator<Item = Token>) {
        let first = self.tokens.len();
        for token in line {
            let word = self.tokens.len();
            if word == first + 1 && self.text(first) == "define" {
                self.definitions
                    .entry(token.text.clone())
                    .or_default()
                    .push(word);
            }
            // A size such as `WIDTHx64` is one token, with a macro in it.
            let is_size = self.text(first) == "pragma" && self.before(word) == "=";
            let parts = check
                .views()
                .take_while(|_| is_size)
                .map(|view| part_size(&token, &view.code.macros));
            let Some(parts) = parts.max_by_key(Vec::len) else {
                self.tokens.push(token);
                continue;
            };
            let mut end = token.span.start;
            for mut part in parts {
                (part.span.start, part.spaced) = (end, token.spaced && end == token.span.start);
                end += part.text.len() as u32;
                part.span.end = end;
                self.tokens.push(part);
            }
        }
        self.directives.push(first..self.tokens.len());
    }

    /// The text of a word, or `""` past either end.
    pub fn text(&self, word: usize) -> &str {
        self.tokens.get(word).map_or("", |token| &token.text)
    }

    /// The text of the word before that one.
    pub fn before(&self, word: usize) -> &str {
        self.text(word.wrapping_sub(1))
    }

    pub fn span(&self, word: usize) -> Span {
        self.tokens[word].span
    }

    /// The first word that starts where that place does, or later.
    pub fn starting_from(&self, place: Span) -> usize {
        (self.tokens).partition_point(|token| {
            (token.span.file, token.span.start) < (place.file, place.start)
        })
    }

    /// The words that the place is in or just after, the later first.
    pub fn touching(&self, file: FileId, offset: u32) -> impl Iterator<Item = usize> {
        let next = self.starting_from(Span {
            file,
            start: offset + 1,
            end: 0,
        });
        let last_two = (0..next).rev().take(2);
        last_two.filter(move |&word| self.span(word).file == file && offset <= self.span(word).end)
    }

    pub fn directive_of(&self, word: usize) -> Option<Range<usize>> {
        let index = self.directives.partition_point(|line| line.end <= word);
        self.directives
            .get(index)
            .filter(|line| line.contains(&word))
            .cloned()
    }

    /// The `(` or `[` that is open just before that word, within its statement.
    pub fn opening(&self, word: usize) -> Option<usize> {
        let mut depth = 0;
        let earlier = (0..word).rev().take(MAX_REACH);
        earlier
            .take_while(|&word| !matches!(self.text(word), ";" | "{" | "}"))
            .find(|&word| {
                depth += self.tokens[word].depth_change();
                depth > 0
            })
    }

    /// What stands before a `.`: a name or a bracket, with its members, indices and arguments.
    pub fn operand(&self, dot: usize) -> Option<&[Token]> {
        let mut start = dot;
        while dot - start < MAX_REACH {
            start = start.checked_sub(1)?;
            let is_bracket = matches!(self.text(start), ")" | "]");
            if is_bracket {
                start = self.opening(start)?;
            }
            let previous = self.tokens.get(start.wrapping_sub(1));
            let is_callee = previous.is_some_and(|name| {
                name.is_identifier()
                    && !glslc_semantics::words::KEYWORDS.contains(&name.text.as_str())
            });
            match self.before(start) {
                "." if !is_bracket => start -= 1,
                before if is_bracket && (is_callee || before == "]" || self.text(start) == "[") => {
                }
                _ => return Some(&self.tokens[start..dot]),
            }
        }
        None
    }
}
