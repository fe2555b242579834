//! The container of a glslc app: its directives, nested conditionals and tokens, with spans.
//!
//! Internal to `glslc`. It knows neither OpenGL nor files.
#![doc(hidden)]

mod lines;
mod nesting;

use smol_str::SmolStr;

/// Conditionals may nest this deep.
pub const MAX_CONDITIONAL_DEPTH: usize = 256;

/// Parses any text with `\n` line ends, shorter than 4 GiB. Faults come with the best tree.
pub fn parse(text: &str) -> Document {
    let mut faults = Vec::new();
    let lines = lines::split(text, &mut faults);
    let nodes = nesting::nest(lines, &mut faults);
    Document { nodes, faults }
}

#[derive(Debug, Default)]
pub struct Document {
    pub nodes: Vec<Node>,
    pub faults: Vec<Fault>,
}

#[derive(Debug)]
pub enum Node {
    /// Consecutive lines without a directive.
    Code(Vec<Token>),
    /// Any directive that is not part of a conditional.
    Directive(Directive),
    Conditional(Conditional),
}

#[derive(Debug)]
pub struct Directive {
    /// `None` for a lone `#`.
    pub name: Option<Token>,
    pub arguments: Vec<Token>,
    pub range: Range,
    /// Bytes before the `#` on its line.
    pub indent: u32,
}

impl Directive {
    pub fn name(&self) -> &str {
        self.name.as_ref().map_or("", |name| &name.text)
    }

    /// The one name that `#ifdef X`, `#if defined(X)` or `#elif defined X` tests.
    pub fn tested_name(&self) -> Option<&Token> {
        let is_parenthesis = |token: &&Token| token.text == "(" || token.text == ")";
        let mut words = self.arguments.iter().filter(|token| !is_parenthesis(token));
        match self.name() {
            "ifdef" => self.arguments.first(),
            "if" | "elif" => match (words.next(), words.next(), words.next()) {
                (Some(defined), name, None) if defined.text == "defined" => name,
                _ => None,
            },
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct Conditional {
    /// The `#if`, `#ifdef` or `#ifndef`, then each `#elif` and the `#else`.
    pub branches: Vec<Branch>,
    /// The `#endif` is missing, and nothing shows where it belongs.
    pub runs_to_end: bool,
}

#[derive(Debug)]
pub struct Branch {
    pub directive: Directive,
    pub body: Vec<Node>,
    /// Where the directive that ends this branch starts.
    pub end: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    /// Without line continuations.
    pub text: SmolStr,
    pub range: Range,
    /// Whether white space or a comment stands before it.
    pub spaced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    Identifier,
    Number,
    /// With its quotes, straight or curly.
    String,
    Punctuation,
    /// A character that GLSL does not have, or a string that is never closed.
    Other,
}

/// Byte offsets in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub start: u32,
    pub end: u32,
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    UnclosedComment(Range),
    /// `before` is the directive before which the `#endif` seems to belong.
    UnclosedConditional {
        opening: Range,
        before: Option<Range>,
    },
    /// An `#elif`, `#else` or `#endif` with nothing open.
    Unopened(Range),
    AfterElse {
        branch: Range,
        earlier_else: Range,
    },
    TooDeep(Range),
}
