//! Hands the preprocessor's tokens to glsl-lang's parser.
//!
//! Its own lexer knows fewer types, literals and orders of qualifiers than GLSL has, and takes a
//! struct's name for a type wherever it stands. Here a word is a type where only a type can stand,
//! all types look alike to the parser, and so do all qualifiers.

use super::Vocabulary;
use super::literal::{self, Problem};
use crate::words::{self, Word};
use glsl_lang::lexer::{HasLexerError, Token as Lexeme};
use glslc_syntax::preprocess::token::{Token, TokenKind};
use lang_util::error::LexicalError;
use lang_util::position::LexerPosition;
use lang_util::{FileId, TextSize};
use std::fmt;

/// No rule takes it where code can stand.
const UNREADABLE: Lexeme = Lexeme::PpExtWarn;

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Layout,
    /// A function's parameters, or the types after `subroutine`.
    Types,
    Other,
}

pub struct Lexer<'a> {
    tokens: &'a [Token],
    vocabulary: Vocabulary<'a>,
    next: usize,
    open: Vec<Bracket>,
    /// For each `[`, the index after the run of `[…]` that it starts.
    after_brackets: Vec<u32>,
    local_structs: Vec<&'a str>,
    previous: [Role; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Qualifier,
    /// A type's name, or a `]`.
    EndOfType,
    Name,
    Other,
}

impl<'a> Lexer<'a> {
    pub fn new(tokens: &'a [Token], vocabulary: Vocabulary<'a>) -> Self {
        let (mut after_brackets, mut closings) = (vec![0; tokens.len() + 1], Vec::new());
        for (index, token) in tokens.iter().enumerate().rev() {
            if token.is("]") {
                closings.push(index + 1);
            } else if token.is("[") {
                let after = closings.pop().unwrap_or(tokens.len());
                after_brackets[index] = after_brackets[after].max(after as u32);
            }
        }
        Lexer {
            tokens,
            vocabulary,
            next: 0,
            open: Vec::new(),
            after_brackets,
            local_structs: Vec::new(),
            previous: [Role::Other; 2],
        }
    }

    fn text(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| &token.text)
    }

    fn is_word(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(Token::is_identifier)
    }

    fn word(&mut self, at: usize) -> Lexeme {
        let (text, before) = (self.text(at), self.text(at.wrapping_sub(1)));
        let starts_entry = matches!(before, "(" | ",");
        if before == "." || starts_entry && self.open.last() == Some(&Bracket::Layout) {
            return Lexeme::Identifier(Default::default());
        }
        let word = words::classify(text);
        let is_free = word.is_none_or(|word| self.vocabulary.dialect.frees(text, word));
        if before == "struct" && is_free {
            self.local_structs.extend(word.map(|_| text));
            return Lexeme::Identifier(Default::default());
        }
        match word {
            Some(Word::Keyword) => keyword(text),
            Some(Word::Qualifier) if before == "precision" => Lexeme::HighPrecision,
            Some(Word::Qualifier) if text == "subroutine" && !is_free => Lexeme::Subroutine,
            Some(Word::Qualifier) if self.qualifies(at, is_free) => Lexeme::Const,
            Some(Word::Type(_)) if text == "void" => Lexeme::Void,
            Some(Word::Type(_)) if !is_free => Lexeme::TypeName(Default::default()),
            _ if self.names_type(at, starts_entry) => Lexeme::TypeName(Default::default()),
            _ => Lexeme::Identifier(Default::default()),
        }
    }

    /// Otherwise the qualifier's word is meant as a name.
    fn qualifies(&self, at: usize, is_free: bool) -> bool {
        let text = self.text(at);
        let ends_default = self.open.is_empty()
            && self.text(at + 1) == ";"
            && (self.text(at.wrapping_sub(1)) == ")" || self.previous[1] == Role::Qualifier);
        let is_struct = || self.local_structs.contains(&text) || (self.vocabulary.is_struct)(text);
        (self.is_word(at + 1) || ends_default) && !(is_free && is_struct())
    }

    fn names_type(&self, at: usize, starts_entry: bool) -> bool {
        let has_brackets = self.text(at + 1) == "[";
        let after = if has_brackets {
            self.after_brackets[at + 1] as usize
        } else {
            at + 1
        };
        let follows_qualifier = self.previous[1] == Role::Qualifier;
        let stands_alone = match self.open.last() {
            Some(Bracket::Types) => starts_entry || follows_qualifier,
            // As in `invariant gl_Position;`.
            _ => follows_qualifier,
        };
        let is_declaring =
            self.is_word(after) && words::classify(self.text(after)) != Some(Word::Keyword);
        is_declaring && self.previous[1] != Role::EndOfType
            || has_brackets && self.text(after) == "("
            || stands_alone && matches!(self.text(after), "," | ")" | ";")
    }

    fn punctuation(&mut self, at: usize) -> Lexeme {
        use Lexeme::*;
        match self.text(at) {
            "(" | "[" | "{" => {
                self.open
                    .push(match (self.text(at.wrapping_sub(1)), self.text(at)) {
                        ("layout", "(") => Bracket::Layout,
                        ("subroutine", "(") => Bracket::Types,
                        (_, "(") if self.previous == [Role::EndOfType, Role::Name] => {
                            Bracket::Types
                        }
                        _ => Bracket::Other,
                    })
            }
            ")" | "]" | "}" => drop(self.open.pop()),
            _ => {}
        }
        match self.text(at) {
            "(" => LeftParen,
            ")" => RightParen,
            "[" => LeftBracket,
            "]" => RightBracket,
            "{" => LeftBrace,
            "}" => RightBrace,
            "." => Dot,
            "," => Comma,
            ";" => Semicolon,
            "?" => Question,
            ":" => Colon,
            "=" => Equal,
            "++" => IncOp,
            "--" => DecOp,
            "+" => Plus,
            "-" => Dash,
            "!" => Bang,
            "~" => Tilde,
            "*" => Star,
            "/" => Slash,
            "%" => Percent,
            "<<" => LeftOp,
            ">>" => RightOp,
            "<" => LeftAngle,
            ">" => RightAngle,
            "<=" => LeOp,
            ">=" => GeOp,
            "==" => EqOp,
            "!=" => NeOp,
            "&" => Ampersand,
            "^" => Caret,
            "|" => VerticalBar,
            "&&" => AndOp,
            "^^" => XorOp,
            "||" => OrOp,
            "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=" => AddAssign,
            _ => UNREADABLE,
        }
    }
}

fn keyword(text: &str) -> Lexeme {
    use Lexeme::*;
    match text {
        "break" => Break,
        "case" => Case,
        "continue" => Continue,
        "default" => Default,
        "discard" => Discard,
        "do" => Do,
        "else" => Else,
        "for" => For,
        "if" => If,
        "layout" => Layout,
        "precision" => Precision,
        "return" => Return,
        "struct" => Struct,
        "switch" => Switch,
        "while" => While,
        _ => BoolConstant(text == "true"),
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<(LexerPosition, Lexeme, LexerPosition), Never>;

    fn next(&mut self) -> Option<Self::Item> {
        let at = self.next;
        let token = self.tokens.get(at)?;
        self.next += 1;
        let lexeme = match token.kind {
            TokenKind::Identifier => self.word(at),
            TokenKind::Number if literal::read(&token.text) == Err(Problem::Malformed) => {
                UNREADABLE
            }
            TokenKind::Number => Lexeme::IntConstant(0),
            TokenKind::String => {
                // Neighbouring literals are one, as in C.
                let is_string = |token: &&Token| token.kind == TokenKind::String;
                self.next = at + self.tokens[at..].iter().take_while(is_string).count();
                Lexeme::IntConstant(0)
            }
            _ => self.punctuation(at),
        };
        let role = match lexeme {
            Lexeme::Const => Role::Qualifier,
            Lexeme::TypeName(_) | Lexeme::Void | Lexeme::RightBracket => Role::EndOfType,
            Lexeme::Identifier(_) => Role::Name,
            _ => Role::Other,
        };
        self.previous = [self.previous[1], role];
        let position =
            |index: usize| LexerPosition::new(FileId::new(0), TextSize::new(index as u32));
        Some(Ok((position(at), lexeme, position(self.next))))
    }
}

impl HasLexerError for Lexer<'_> {
    type Error = Never;
}

#[derive(Debug)]
pub enum Never {}

impl fmt::Display for Never {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        match *self {}
    }
}

impl std::error::Error for Never {}

impl LexicalError for Never {
    fn location(&self) -> (LexerPosition, TextSize) {
        match *self {}
    }
}
