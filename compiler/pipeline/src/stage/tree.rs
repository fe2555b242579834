//! Parses tokens with glsl-lang, and finds the tokens of its nodes again.

use super::types::value_type;
use glsl_lang::ast::{Expr, Node, NodeContent, TranslationUnit};
use glsl_lang::lexer::ParseOptions;
use glsl_lang::parse::DefaultParse;
use glslc_plan::Scalar;
use glslc_syntax::preprocess::number::Number;
use glslc_syntax::preprocess::token::{Token, TokenKind};
use std::ops::Range;

#[derive(Debug)]
pub struct Tree {
    pub unit: TranslationUnit,
    /// Where each token starts in the text that was parsed.
    starts: Vec<u32>,
}

impl Tree {
    /// The error is the index of the token that glsl-lang stopped at. It refuses some valid GLSL.
    pub fn parse<'a>(tokens: impl IntoIterator<Item = &'a Token>) -> Result<Tree, usize> {
        let (mut text, mut starts) = (String::new(), Vec::new());
        for token in tokens {
            starts.push(text.len() as u32);
            text.push_str(digestible(token));
            text.push(' ');
        }
        let options = ParseOptions {
            default_version: 460,
            ..ParseOptions::default()
        };
        // The tree only serves to optimise, so not even a panic in its parser may stop a build.
        match std::panic::catch_unwind(|| {
            TranslationUnit::parse_with_options(&text, &options)
                .map(|(unit, ..)| unit)
                .map_err(|error| u32::from(error.pos().start()))
        }) {
            Ok(Ok(unit)) => Ok(Tree { unit, starts }),
            Ok(Err(offset)) => Err(starts.partition_point(|&start| start < offset)),
            Err(_) => Err(0),
        }
    }

    /// A node's span leaves out the parentheses around its first and last operands.
    pub fn balanced_tokens_of(&self, expr: &Expr, tokens: &[Token]) -> Range<usize> {
        let range = self.tokens_of(expr);
        let (mut depth, mut lowest) = (0, 0);
        for token in &tokens[range.clone()] {
            depth += token.depth_change();
            lowest = depth.min(lowest);
        }
        range.start.saturating_add_signed(lowest)..range.end.saturating_add_signed(depth - lowest)
    }

    /// The indices of a node's tokens.
    pub fn tokens_of<T: NodeContent>(&self, node: &Node<T>) -> Range<usize> {
        let index = |offset: u32| self.starts.partition_point(|&start| start < offset);
        node.span.map_or(0..0, |span| {
            index(span.range().start().into())..index(span.range().end().into())
        })
    }
}

/// Stands in for the valid tokens that glsl-lang refuses. Literals are read from the tokens.
fn digestible(token: &Token) -> &str {
    let is_wide = |name: &str| {
        value_type(name).is_some_and(|ty| matches!(ty.scalar, Scalar::Int64 | Scalar::Uint64))
    };
    match token.kind {
        TokenKind::Number if matches!(Number::parse(&token.text), Some(Number::Float(_))) => "0.0",
        TokenKind::Number | TokenKind::String => "0",
        TokenKind::Identifier if token.text.contains("64") && is_wide(&token.text) => "uint",
        _ => &token.text,
    }
}
