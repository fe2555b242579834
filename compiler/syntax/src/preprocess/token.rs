//! A token that remembers where it came from.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};
pub use glslc_grammar::TokenKind;
use smol_str::SmolStr;

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    pub text: SmolStr,
    /// Where it is written, which may be in a macro's definition.
    pub span: Span,
    /// The outermost macro call whose definition supplied it.
    pub call: Option<Span>,
    /// Whether it is written in the built-ins or the standard library.
    pub is_library: bool,
    pub spaced: bool,
}

impl Token {
    pub fn read(token: &glslc_grammar::Token, file: FileId, is_library: bool) -> Self {
        let span = Span::new(file, token.range);
        Token {
            kind: token.kind,
            text: token.text.clone(),
            span,
            call: None,
            is_library,
            spaced: token.spaced,
        }
    }

    /// A token of the compiler's own making, which is blamed on this one's place.
    pub fn with_text(&self, text: impl Into<SmolStr>) -> Token {
        let text = text.into();
        let kind = match text.chars().next() {
            Some('0'..='9') => TokenKind::Number,
            Some('a'..='z' | 'A'..='Z' | '_') => TokenKind::Identifier,
            Some('"') => TokenKind::String,
            _ => TokenKind::Punctuation,
        };
        Token {
            kind,
            text,
            ..self.clone()
        }
    }

    /// The tokens of a piece of generated GLSL, all blamed on this one's place.
    pub fn with_code(&self, code: &str) -> Vec<Token> {
        let Some(glslc_grammar::Node::Code(tokens)) = glslc_grammar::parse(code).nodes.pop() else {
            return Vec::new();
        };
        tokens
            .into_iter()
            .map(|token| Token {
                kind: token.kind,
                text: token.text,
                ..self.clone()
            })
            .collect()
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_identifier(&self) -> bool {
        self.kind == TokenKind::Identifier
    }

    /// How much deeper in brackets the next token stands.
    pub fn depth_change(&self) -> isize {
        match self.text.as_bytes() {
            [b'(' | b'[' | b'{'] => 1,
            [b')' | b']' | b'}'] => -1,
            _ => 0,
        }
    }

    /// Its place in the running text: the macro call, if it came from one.
    pub fn site(&self) -> Span {
        self.call.unwrap_or(self.span)
    }

    /// A diagnostic about this very token, wherever the user wrote it.
    pub fn fault(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        match self.call {
            Some(call) if !self.is_library => code
                .at(self.span, message)
                .related(call, "in this macro call"),
            _ => code.at(self.site(), message),
        }
    }

    /// What a string token says. Only `\"` and `\\` are escapes, so that Windows paths work.
    pub fn unquoted(&self) -> String {
        let mut inner = self.text.chars();
        inner.next();
        inner.next_back();
        let pieces: Vec<_> = inner
            .as_str()
            .split("\\\\")
            .map(|piece| piece.replace("\\\"", "\""))
            .collect();
        pieces.join("\\")
    }
}

/// From the first token to the last, in the running text.
pub fn span_of(tokens: &[Token]) -> Span {
    let sites = tokens.iter().map(Token::site);
    sites
        .reduce(|all, site| {
            if site.file == all.file && site.start < all.start {
                site.to(all)
            } else {
                all.to(site)
            }
        })
        .unwrap_or_default()
}

/// The tokens on one line, spaced as they were written.
pub fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.spaced && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&token.text);
    }
    text
}

/// The index of the bracket that closes the one at `open`.
pub fn closing(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..tokens.len()).find(|&index| {
        depth += tokens[index].depth_change();
        depth <= 0
    })
}

/// Splits at each `separator` outside all brackets.
pub fn split<'a>(tokens: &'a [Token], separator: &'a str) -> impl Iterator<Item = &'a [Token]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += token.depth_change();
        depth == 0 && token.is(separator)
    })
}
