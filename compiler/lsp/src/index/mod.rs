//! Every name in an app's text: where it is declared, what it refers to, and its type.
//!
//! It reads the text as written, all branches and no macro expanded, and recovers at each bracket
//! and block. So it serves code that is half typed, or that no stage compiles.

mod brackets;
mod declare;
mod overloads;
mod place;
mod resolve;
mod types;
mod words;

pub use place::{Place, block_name};
pub use resolve::Viewpoint;
pub use types::Type;

use super::facts::Facts;
use glslc_pipeline::app::Program;
use glslc_pipeline::stage::item::Storage;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::{FileId, Sources, Span};
use smol_str::SmolStr;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

/// A token with its surroundings.
pub struct Word {
    pub token: Token,
    pub place: Rc<Place>,
    /// The index of the name of the directive that it is in.
    pub directive: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Program,
    Macro,
    Function {
        has_body: bool,
    },
    Struct,
    /// The name before a block's `{`.
    Block(Storage),
    /// With its struct or block.
    Member(usize),
    Global(Storage),
    Local,
    /// A name that a pragma gives to a resource.
    Declared,
}

pub struct Symbol {
    pub name: SmolStr,
    pub kind: Kind,
    /// The index of its name.
    pub word: usize,
    /// A function's is its result's.
    pub ty: Option<Type>,
    /// The words that declare it, without a function's body.
    pub declaration: Range<usize>,
    /// The words that can see a local, or that make up the body of anything else.
    pub scope: Range<usize>,
    /// Of a block: its members are reached through a name after its `}`.
    pub has_instance: bool,
}

pub struct Include {
    /// Of the path.
    pub span: Span,
    pub file: FileId,
    place: Rc<Place>,
}

#[derive(Default)]
pub struct Index {
    /// File after file.
    pub words: Vec<Word>,
    pub symbols: Vec<Symbol>,
    pub includes: Vec<Include>,
    /// The text of each branch of a conditional, outer before inner.
    branches: Vec<(Span, Rc<Place>)>,
    by_name: HashMap<SmolStr, Vec<usize>>,
    /// The names of the declarations that some stage compiles.
    compiled: HashSet<Span>,
    textures: HashSet<String>,
}

impl Index {
    pub fn new(sources: &Sources, programs: &[Program], facts: &Facts) -> Index {
        let mut index = Index {
            textures: facts.textures.keys().cloned().collect(),
            ..Index::default()
        };
        let files: Vec<_> = sources
            .files()
            .map(|(file, _)| words::read(&mut index, sources, file))
            .collect();
        declare::read(&mut index, &files);
        for code in programs.iter().flat_map(|program| &program.stages) {
            let names = code.items.iter().flat_map(|item| item.names());
            index.compiled.extend(
                names
                    .chain(code.macros.all().map(|known| &known.name))
                    .map(|name| name.span),
            );
        }
        index
    }

    /// The text of a word, or `""` past either end.
    pub fn text(&self, word: usize) -> &str {
        self.words.get(word).map_or("", |word| &word.token.text)
    }

    pub fn span(&self, word: usize) -> Span {
        self.words[word].token.span
    }

    /// The first word that starts at or after that place.
    pub fn word_after(&self, file: FileId, offset: u32) -> usize {
        self.words
            .partition_point(|word| (word.token.span.file, word.token.span.start) < (file, offset))
    }

    /// The identifier that the place is in or just after.
    pub fn identifier_at(&self, file: FileId, offset: u32) -> Option<usize> {
        (0..self.word_after(file, offset + 1))
            .rev()
            .take(2)
            .find(|&word| {
                let token = &self.words[word].token;
                token.is_identifier() && token.span.file == file && offset <= token.span.end
            })
    }

    pub fn place_at(&self, file: FileId, offset: u32) -> Rc<Place> {
        let holds = |span: &Span| span.file == file && (span.start..=span.end).contains(&offset);
        let inner = self.branches.iter().rfind(|(span, _)| holds(span));
        inner.map(|(_, place)| place.clone()).unwrap_or_default()
    }

    /// The `#include` in `from` through which `file` is reached.
    pub fn include_leading_to(&self, from: FileId, file: FileId) -> Option<Span> {
        self.includes_above(file, &Place::default())
            .into_iter()
            .map(|include| include.span)
            .find(|span| span.file == from)
    }

    /// The includes of `file` that code at `place` sees, then those of their files, and so on.
    fn includes_above(&self, file: FileId, place: &Place) -> Vec<&Include> {
        let (mut pending, mut seen, mut found) = (vec![file], HashSet::new(), Vec::new());
        while let Some(file) = pending.pop() {
            if seen.insert(file) {
                for include in self
                    .includes
                    .iter()
                    .filter(|include| include.file == file && include.place.meets(place))
                {
                    pending.push(include.span.file);
                    found.push(include);
                }
            }
        }
        found
    }

    fn add(&mut self, name: &str, kind: Kind, word: usize, declaration: Range<usize>) -> usize {
        self.by_name
            .entry(name.into())
            .or_default()
            .push(self.symbols.len());
        self.symbols.push(Symbol {
            name: name.into(),
            kind,
            word,
            ty: None,
            declaration,
            scope: word..word,
            has_instance: false,
        });
        self.symbols.len() - 1
    }
}

pub fn is_keyword(text: &str) -> bool {
    glslc_pipeline::stage::builtins::KEYWORDS.contains(&text)
        || glslc_pipeline::stage::outline::QUALIFIERS.contains(&text)
}
