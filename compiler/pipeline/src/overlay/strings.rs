//! Turns string literals into `String` values, which point into one table for the whole app.

use super::font;
use crate::debug;
use glslc_syntax::container::Container;
use glslc_syntax::diagnostic::{Code, Diagnostic, Diagnostics, Result};
use glslc_syntax::preprocess::token::{Token, TokenKind, closing, span_of};
use std::collections::HashMap;

pub const TABLE_BUFFER: &str = "GlslcText";
/// Stands for the table's length in `<text>`.
const TABLE_LENGTH: &str = "GLSLC_TEXT_ENTRIES";

/// `<text>` describes the entries.
#[derive(Default)]
pub struct Strings {
    entries: Vec<u32>,
    /// The constructor's arguments for each text so far.
    known: HashMap<String, String>,
}

impl Strings {
    /// Rewrites the literals that follow `#include <text>`, in every stage.
    pub fn expand(&mut self, container: &mut Container, diagnostics: &mut Diagnostics) {
        let is_length = |token: &Token| token.is_library && token.is(TABLE_LENGTH);
        let stages = (container.programs.iter_mut()).flat_map(|program| &mut program.stages);
        let mut lengths = Vec::new();
        for code in stages.map(|stage| &mut stage.walk.code) {
            if let Some(start) = code.iter().position(is_length) {
                let rewritten = self.rewrite(code, start, diagnostics);
                code.splice(start.., rewritten);
                lengths.push(&mut code[start]);
            }
        }
        // In steps, so that a new literal seldom changes the overlay's code, which the driver has cached.
        for length in lengths {
            *length = length.with_text(self.entries.len().next_multiple_of(1024).to_string());
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        (self.entries.iter().flat_map(|entry| entry.to_le_bytes())).collect()
    }

    fn rewrite(
        &mut self,
        code: &[Token],
        start: usize,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Token> {
        let has_formats = debug::is_ours(code, "printf");
        let is_literal =
            |token: &Token| token.kind == TokenKind::String && token.text.starts_with('"');
        // The library's struct gives up its name to the app's.
        let is_shadowed = (code.windows(2))
            .any(|pair| pair[0].is("struct") && pair[1].is("String") && !pair[1].is_library);
        let (mut out, mut rest) = (Vec::new(), &code[start..]);
        while let Some(first) = rest.first() {
            let length = if is_literal(first) {
                rest.iter().take_while(|token| is_literal(token)).count()
            } else if has_formats && first.is("printf") {
                closing(rest, 1).map_or(1, |close| close + 1)
            } else {
                1
            };
            let piece;
            (piece, rest) = rest.split_at(length);
            if !is_literal(first) {
                out.extend_from_slice(piece);
                continue;
            }
            // Neighbouring literals are one, as in C.
            let text: String = (piece.iter())
                .filter_map(|literal| diagnostics.keep(decode(literal)))
                .collect();
            let prefix = if is_shadowed && !first.is_library {
                "glslc_"
            } else {
                ""
            };
            let mut origin = first.clone();
            if first.call.is_none() {
                origin.span = span_of(piece);
            }
            out.extend(origin.with_code(&format!("{prefix}String({})", self.intern(text))));
        }
        out
    }

    fn intern(&mut self, text: String) -> &str {
        let advance = |character| font::advance(character).unwrap_or_default();
        let entry = |character: char, advance: u32| character as u32 | advance.min(0xFF_FFFF) << 8;
        let entries = &mut self.entries;
        if entries.is_empty() {
            entries.extend(('\0'..='~').map(|character| entry(character, advance(character))));
        }
        self.known.entry(text).or_insert_with_key(|text| {
            let width = |line: &str| line.chars().map(advance).fold(0, u32::saturating_add);
            let widths: Vec<_> = text.split('\n').map(width).collect();
            let widest = widths.iter().copied().max().unwrap_or_default();
            let (first, breaks) = (entries.len(), widths.len() - 1);
            for (line, width) in text.split('\n').zip(&widths) {
                entries.extend((breaks > 0).then(|| entry('\n', widest - width)));
                entries.extend(line.chars().map(|letter| entry(letter, advance(letter))));
            }
            let (count, last) = (entries.len() - first, widths[breaks]);
            format!("{first}u, {count}u, 0u, uvec3({widest}u, {last}u, {breaks}u)")
        })
    }
}

fn decode(literal: &Token) -> Result<String> {
    let inner = &literal.text[1..literal.text.len() - 1];
    let mut characters = inner.char_indices();
    let mut text = String::new();
    while let Some((start, character)) = characters.next() {
        let escaped = (character == '\\').then(|| characters.next()).flatten();
        let written = &inner[start..characters.offset()];
        match escaped {
            Some((_, 'n')) => text.push('\n'),
            Some((_, same @ ('\\' | '"' | '\''))) => text.push(same),
            Some(_) => {
                let fault = fault(
                    literal,
                    start,
                    written,
                    format!("`{written}` is not an escape"),
                );
                return Err(fault.help("text takes `\\n`, `\\\\` and `\\\"`"));
            }
            None if font::advance(character).is_some() => text.push(character),
            None => {
                let (shown, code) = (character.escape_debug(), character as u32);
                let message = format!("the font has no `{shown}` (U+{code:04X})");
                return Err(fault(literal, start, written, message)
                    .help("it has printable ASCII, from the space to `~`"));
            }
        }
    }
    Ok(text)
}

/// About the characters `written`, which stand `start` bytes after the opening quote.
fn fault(literal: &Token, start: usize, written: &str, message: String) -> Diagnostic {
    let mut culprit = literal.clone();
    // A line splice makes the source longer than the token.
    if literal.span.range().len() == literal.text.len() {
        culprit.span.start += 1 + start as u32;
        culprit.span.end = culprit.span.start + written.len() as u32;
    }
    culprit.fault(Code::BadString, message)
}
