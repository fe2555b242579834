//! Lays a file's tokens out in a row, and reads what its directives declare.

use super::{Include, Index, Kind, Place, Word, block_name};
use glslc_grammar::{Directive, Node};
use glslc_pipeline::library;
use glslc_syntax::preprocess::pragma;
use glslc_syntax::preprocess::token::{Token, TokenKind, spell};
use glslc_syntax::source::{FileId, Sources, Span, canonical};
use std::rc::Rc;
use std::sync::Arc;

/// A file's code in order, with the edges of its branches.
pub enum Event {
    Word(usize),
    Enter,
    /// With the word that follows. Brackets stay open only past the last branch of an ordinary conditional.
    Leave {
        at: usize,
        closes_brackets: bool,
    },
}

pub fn read(index: &mut Index, sources: &Sources, file: FileId) -> Vec<Event> {
    let mut reader = Reader {
        index,
        sources,
        file,
        events: vec![Event::Enter],
    };
    reader.nodes(&sources.file(file).document.nodes, &Rc::default());
    reader.leave(true);
    reader.events
}

struct Reader<'a> {
    index: &'a mut Index,
    sources: &'a Sources,
    file: FileId,
    events: Vec<Event>,
}

impl Reader<'_> {
    fn nodes(&mut self, nodes: &[Node], place: &Rc<Place>) {
        for node in nodes {
            match node {
                Node::Code(tokens) => {
                    let first = self.index.words.len();
                    self.push(tokens, place, None);
                    self.events
                        .extend((first..first + tokens.len()).map(Event::Word));
                }
                Node::Directive(directive) => self.directive(directive, place),
                Node::Conditional(conditional) => {
                    for (number, branch) in conditional.branches.iter().enumerate() {
                        self.directive(&branch.directive, place);
                        let inner = Rc::new(place.within(&branch.directive));
                        let span = Span {
                            file: self.file,
                            start: branch.directive.range.end,
                            end: branch.end,
                        };
                        self.index.branches.push((span, inner.clone()));
                        let was_outside = place.programs.is_empty() || place.stages.is_empty();
                        self.events.push(Event::Enter);
                        self.nodes(&branch.body, &inner);
                        self.leave(
                            was_outside && inner != *place
                                || number + 1 < conditional.branches.len(),
                        );
                    }
                }
            }
        }
    }

    fn leave(&mut self, closes_brackets: bool) {
        self.events.push(Event::Leave {
            at: self.index.words.len(),
            closes_brackets,
        });
    }

    fn push(
        &mut self,
        tokens: &[glslc_grammar::Token],
        place: &Rc<Place>,
        directive: Option<usize>,
    ) {
        let is_library = self.sources.file(self.file).is_library;
        self.index.words.extend(tokens.iter().map(|token| Word {
            token: Token::read(token, self.file, is_library),
            place: place.clone(),
            directive,
        }));
    }

    fn directive(&mut self, directive: &Directive, place: &Rc<Place>) {
        let first = self.index.words.len();
        self.push(directive.name.as_slice(), place, Some(first));
        self.push(&directive.arguments, place, Some(first));
        let whole = first..self.index.words.len();
        let is_name = |token: &glslc_grammar::Token| token.kind == TokenKind::Identifier;
        match (directive.name(), &directive.arguments[..]) {
            ("define", [name, rest @ ..]) if is_name(name) => {
                self.index
                    .add(&name.text, Kind::Macro, first + 1, whole.clone());
                let has_list = rest
                    .first()
                    .is_some_and(|open| open.text == "(" && !open.spaced);
                let list = (first + 2..)
                    .zip(rest)
                    .take_while(|(_, token)| has_list && token.text != ")");
                for (word, parameter) in list.filter(|(_, token)| is_name(token)) {
                    let local = self
                        .index
                        .add(&parameter.text, Kind::Local, word, word..word + 1);
                    self.index.symbols[local].scope = word..whole.end - 1;
                }
            }
            ("pragma", [keyword, name, ..]) if is_name(name) => {
                if pragma::keyword(&keyword.text)
                    .is_some_and(|(keyword, _)| !matches!(keyword, "PARAM" | "ALLOW"))
                {
                    self.index.add(&name.text, Kind::Declared, first + 2, whole);
                }
            }
            ("include", [_, ..]) => {
                let path: Vec<_> = self.index.words[first + 1..]
                    .iter()
                    .map(|word| word.token.clone())
                    .collect();
                let span = self
                    .index
                    .span(first + 1)
                    .to(self.index.span(whole.end - 1));
                let include = self.included(&path).map(|file| Include {
                    span,
                    file,
                    place: place.clone(),
                });
                self.index.includes.extend(include);
            }
            _ => {
                if let Some(name) = directive.tested_name()
                    && let (Some(_), None) = block_name(&name.text)
                    && let Some(word) = whole
                        .clone()
                        .find(|&word| self.index.text(word) == name.text)
                {
                    self.index.add(&name.text, Kind::Program, word, whole);
                }
            }
        }
    }

    /// Among the files that the compiler read.
    fn included(&self, path: &[Token]) -> Option<FileId> {
        let first = path.first()?;
        let name = match first.kind {
            TokenKind::String => first.unquoted(),
            _ => spell(path).trim_matches(['<', '>', ';', ' ']).into(),
        };
        let name = name.replace('\\', "/");
        let module = library::module(name.trim_end_matches(".glsl")).filter(|_| first.is("<"));
        let beside = canonical(&self.sources.beside(self.file, &name));
        let exact = self.sources.files().find(|(_, file)| match module {
            Some(module) => Arc::ptr_eq(file, module),
            None => file
                .path
                .as_ref()
                .is_some_and(|path| canonical(path) == beside),
        });
        let along = || {
            let mut others = self.sources.files().filter(|(id, _)| *id != self.file);
            others.find(|(_, file)| file.path.as_ref().is_some_and(|path| path.ends_with(&name)))
        };
        exact.or_else(along).map(|(id, _)| id)
    }
}
