//! Cuts a stage into declarations, and has glsl-lang parse each by itself, so that a syntax error
//! hides no other. A node's span counts tokens, and the text of every word is read from those.

mod lexer;
mod limits;
pub mod literal;
mod repair;
pub mod strays;

pub use limits::check_limits;
pub use repair::{Repaired, Repairer};

use crate::Dialect;
use glsl_lang::ast::{ExternalDeclaration, Node, NodeContent, TranslationUnit};
use glsl_lang::lexer::Token as Lexeme;
use glsl_lang::parse::{HasParser, LangParser, ParseContext};
use glslc_syntax::memo::Memo;
use glslc_syntax::preprocess::token::Token;
use lalrpop_util::ParseError;
use std::mem::{Discriminant, discriminant};
use std::ops::Range;
use std::rc::Rc;

/// What the parser may ask of the names declared so far.
#[derive(Clone, Copy)]
pub struct Vocabulary<'a> {
    pub dialect: &'a Dialect,
    pub is_struct: &'a dyn Fn(&str) -> bool,
    pub is_declared: &'a dyn Fn(&str) -> bool,
}

/// The error is the index of the token at which the parser stopped.
pub fn parse(tokens: &[Token], vocabulary: Vocabulary) -> Result<Vec<ExternalDeclaration>, usize> {
    let parser = <<TranslationUnit as HasParser>::Parser as LangParser>::new();
    let mut lexer = lexer::Lexer::new(tokens, vocabulary);
    match LangParser::parse(&parser, ParseContext::new(), &mut lexer) {
        Ok(unit) => Ok(unit.0),
        Err(ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token }) => {
            Err(token.0.offset.into())
        }
        Err(_) => Err(tokens.len()),
    }
}

/// A declaration's tree follows from the kinds of its tokens alone. So it serves every stage that
/// shares the code, and outlasts an edit that moves it.
#[derive(Default)]
pub struct Trees(Memo<Vec<Shape>, Result<Rc<[ExternalDeclaration]>, usize>>);

/// A token's kind, the index after it, and whether it is `true`.
type Shape = (Discriminant<Lexeme>, u32, bool);

impl Trees {
    pub(crate) fn parse(
        &self,
        tokens: &[Token],
        vocabulary: Vocabulary,
    ) -> Result<Rc<[ExternalDeclaration]>, usize> {
        let mut shapes = Vec::with_capacity(tokens.len());
        for (_, lexeme, end) in lexer::Lexer::new(tokens, vocabulary).flatten() {
            shapes.push((
                discriminant(&lexeme),
                end.offset.into(),
                matches!(lexeme, Lexeme::BoolConstant(true)),
            ));
        }
        (self.0).get(shapes, || parse(tokens, vocabulary).map(Rc::from))
    }

    /// Forgets those that have not been used since the call before this one.
    pub fn age(&self) {
        self.0.age();
    }
}

/// The indices of a node's tokens.
pub fn range_of<T: NodeContent>(node: &Node<T>) -> Range<usize> {
    node.span.map_or(0..0, |span| span.range().into())
}

/// The first declaration's length, and where its body opens if it is a function.
///
/// Only braces count, since a parenthesis that is left open should not swallow the whole stage.
pub fn first_item(tokens: &[Token]) -> (usize, Option<usize>) {
    let (mut depth, mut body) = (0, None);
    for (index, token) in tokens.iter().enumerate() {
        match token.text.as_bytes() {
            b"{" => {
                if depth == 0 && index > 0 && tokens[index - 1].is(")") {
                    body = Some(index);
                }
                depth += 1;
            }
            b"}" if depth == 0 || depth == 1 && body.is_some() => return (index + 1, body),
            b"}" => depth -= 1,
            b";" if depth == 0 => return (index + 1, None),
            _ => {}
        }
    }
    (tokens.len(), body)
}

/// Stands for an expression that could not be parsed.
pub fn placeholder(at: &Token) -> Token {
    Token {
        text: "".into(),
        ..at.with_text("_")
    }
}
