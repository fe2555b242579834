//! Reads the typed values of a pragma's words.

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::preprocess::number::{self, Number};
use crate::preprocess::pragma::Word;
use crate::preprocess::token::{Token, TokenKind, span_of, spell};
use crate::source::{Span, Spanned};
use std::ops::RangeInclusive;

pub type Name = Spanned<String>;
pub type Choices<T> = &'static [(&'static str, T)];

pub const ON_OFF: Choices<bool> = &[("on", true), ("off", false)];

/// The words of one pragma that are still unread.
pub struct Values<'a> {
    pub words: &'a [Word],
    /// From the parameter's name to its last value.
    pub span: Span,
    /// How the pragma is written, for messages.
    pub usage: &'a str,
}

impl<'a> Values<'a> {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn word(&mut self) -> Result<&'a Word> {
        match self.words.split_off_first() {
            Some(word) if word.key.is_none() => Ok(word),
            Some(word) => Err(self.unexpected(word)),
            None => Err(self.misuse(self.span, "this pragma lacks a value")),
        }
    }

    /// Reads a value if one is left.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.is_empty() {
            Ok(None)
        } else {
            read(self).map(Some)
        }
    }

    pub fn name(&mut self) -> Result<Name> {
        let word = self.word()?;
        // A macro may stand for the name, as it does in the declaration.
        Ok(Spanned {
            value: word.expanded_text().replace(' ', ""),
            span: word.span,
        })
    }

    pub fn integer(&mut self, range: RangeInclusive<u32>) -> Result<u32> {
        integer(self.word()?, range)
    }

    pub fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        choice(self.word()?, choices)
    }

    /// A parameter that is on by being there. The original engine ignores its value.
    pub fn flag(&mut self) -> Result<bool> {
        let value = self
            .optional(Self::word)?
            .map(|word| word.expanded_text().to_lowercase());
        Ok(!matches!(value.as_deref(), Some("off" | "false" | "0")))
    }

    pub fn color(&mut self, default_alpha: f32) -> Result<[f32; 4]> {
        let channel = |values: &mut Self| Ok(float(values.word()?)? as f32);
        Ok([
            channel(self)?,
            channel(self)?,
            channel(self)?,
            self.optional(channel)?.unwrap_or(default_alpha),
        ])
    }

    pub fn spanned<T>(&self, value: T) -> Option<Spanned<T>> {
        Some(Spanned {
            value,
            span: self.span,
        })
    }

    pub fn finish(&self) -> Result<()> {
        self.words
            .first()
            .map_or(Ok(()), |extra| Err(self.unexpected(extra)))
    }

    fn unexpected(&self, word: &Word) -> Diagnostic {
        let (span, text) = word
            .key
            .as_ref()
            .map_or((word.span, spell(&word.tokens)), |key| {
                (key.span, format!("{}=", key.text))
            });
        let fault = self.misuse(span, format!("`{text}` does not belong in this pragma"));
        match &word.tokens[..] {
            [operator] if number::precedence(&operator.text).is_some() => {
                fault.help("put an expression in parentheses")
            }
            _ => fault,
        }
    }

    pub fn misuse(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Code::BadPragma
            .at(span, message)
            .help(format!("write `{}`", self.usage))
    }
}

pub fn choice<T: Copy>(word: &Word, choices: &[(&str, T)]) -> Result<T> {
    let find = |text: String| {
        choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&text))
    };
    let found = find(word.text()).or_else(|| find(word.expanded_text()));
    found.map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        Code::BadPragma
            .at(
                word.span,
                format!("`{}` is not one of the choices here", word.text()),
            )
            .suggest_or_list(&word.text(), "choices", &names)
    })
}

pub fn float(word: &Word) -> Result<f64> {
    evaluate(&word.expanded, word.span).map(Number::as_float)
}

pub fn integer<T: TryFrom<i64> + PartialOrd + std::fmt::Display>(
    word: &Word,
    range: RangeInclusive<T>,
) -> Result<T> {
    integer_of(&word.expanded, word.span, range)
}

/// `whole` is blamed if there are no tokens.
pub fn integer_of<T: TryFrom<i64> + PartialOrd + std::fmt::Display>(
    tokens: &[Token],
    whole: Span,
    range: RangeInclusive<T>,
) -> Result<T> {
    let span = if tokens.is_empty() {
        whole
    } else {
        span_of(tokens)
    };
    match evaluate(tokens, span)? {
        Number::Float(value) => {
            Err(Code::BadPragma.at(span, format!("expected a whole number, found {value:?}")))
        }
        Number::Integer(value) => T::try_from(value)
            .ok()
            .filter(|value| range.contains(value))
            .ok_or_else(|| {
                Code::BadPragma.at(
                    span,
                    format!(
                        "{value} is outside the limits here, which are {} to {}",
                        range.start(),
                        range.end()
                    ),
                )
            }),
    }
}

fn evaluate(tokens: &[Token], span: Span) -> Result<Number> {
    let quoted = match tokens {
        [] => return Err(Code::BadPragma.at(span, "a number is missing here")),
        [string] if string.kind == TokenKind::String => {
            Some(string.with_code(&string.unquoted())).filter(|inner| !inner.is_empty())
        }
        _ => None,
    };
    let mut met_name = false;
    let mut lookup = |_: &Token| {
        met_name = true;
        None
    };
    number::evaluate(quoted.as_deref().unwrap_or(tokens), &mut lookup).map_err(|(span, problem)| {
        let fault = Code::BadPragma.at(span, format!("expected a number: {problem}"));
        if met_name {
            fault.help("a pragma sees the macros defined above it, and global constants such as `const int N = 4;`")
        } else {
            fault
        }
    })
}
