//! Turns string literals into `String` values, which point into one table for the whole app.

use super::font;
use crate::app::App;
use glslc_plan::Scalar;
use glslc_semantics::{Expr, Module, Number, Op, Type};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::resource::{BufferKeys, BufferSize, Declared};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::{Span, Spanned};
use std::collections::HashMap;

const TABLE_BUFFER: &str = "GlslcText";
const TABLE_VARIABLE: &str = "glslc_text";

/// The earlier texts keep their places, since a buffer that outlives a reload may point to them.
pub fn lower(app: &App, earlier_texts: &[String]) -> App {
    let mut table = Table::new();
    for text in earlier_texts {
        table.place(text.clone());
    }
    let mut lowered = app.with_stages(|_, _, code| {
        code.module.library_variable(TABLE_VARIABLE)?;
        let mut module = Module::clone(&code.module);
        let is_literal =
            |expr: &Expr| matches!((&expr.op, &expr.ty), (Op::Text(_), Type::Struct(_)));
        module.rewrite(&is_literal, &mut |module, function, expr| {
            let Op::Text(literals) = &expr.op else { return };
            match literals.iter().map(decode).collect::<Result<String>>() {
                Ok(text) => *expr = table.value(text, expr.ty.clone(), expr.span),
                Err(fault) => crate::lower::blame(module, function, fault),
            }
        });
        Some(module)
    });
    let reads_table = |code: &crate::app::StageCode| {
        code.module
            .library_variable(TABLE_VARIABLE)
            .is_some_and(|id| code.usage.keeps(id))
    };
    lowered.texts = std::mem::take(&mut table.texts);
    if lowered.stages().any(reads_table) {
        // In steps, so that a new literal seldom changes the overlay's code, which the driver has cached.
        let (count, span) = (table.entries.len().next_multiple_of(1024), Span::default());
        table.entries.resize(count, 0);
        let keys = BufferKeys {
            size: Some(Spanned {
                value: BufferSize::Count(count as u64),
                span,
            }),
            ..BufferKeys::default()
        };
        (lowered.params.buffers).push(Declared {
            name: Spanned {
                value: TABLE_BUFFER.into(),
                span,
            },
            keys,
        });
        let bytes: Vec<_> = table
            .entries
            .into_iter()
            .flat_map(u32::to_le_bytes)
            .collect();
        (lowered.supplied.contents).insert(TABLE_BUFFER.into(), bytes.into());
    }
    lowered
}

/// `<text>` describes the entries.
struct Table {
    entries: Vec<u32>,
    /// In the order of their places.
    texts: Vec<String>,
    /// The numbers in the `String` of each text so far.
    known: HashMap<String, [u32; 6]>,
}

fn advance(character: char) -> u32 {
    font::advance(character).unwrap_or_default()
}

fn entry(character: char, advance: u32) -> u32 {
    character as u32 | advance.min(0xFF_FFFF) << 8
}

impl Table {
    fn new() -> Table {
        let ascii = || '\0'..='\x7F';
        let entries = ascii().map(|character| entry(character, advance(character)));
        Table {
            entries: entries.chain(ascii().map(font::bounds)).collect(),
            texts: Vec::new(),
            known: HashMap::new(),
        }
    }

    fn place(&mut self, text: String) -> [u32; 6] {
        let entries = &mut self.entries;
        *self.known.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            let width = |line: &str| line.chars().map(advance).fold(0, u32::saturating_add);
            let widths: Vec<_> = text.split('\n').map(width).collect();
            let widest = widths.iter().copied().max().unwrap_or_default();
            let (first, breaks) = (entries.len(), widths.len() - 1);
            for (line, width) in text.split('\n').zip(&widths) {
                entries.extend((breaks > 0).then(|| entry('\n', widest - width)));
                entries.extend(line.chars().map(|letter| entry(letter, advance(letter))));
            }
            [
                first as u32,
                (entries.len() - first) as u32,
                0,
                widest,
                widths[breaks],
                breaks as u32,
            ]
        })
    }

    fn value(&mut self, text: String, ty: Type, span: Span) -> Expr {
        let mut members = (self.place(text))
            .map(|number| Expr::literal(Number::Uint(number), span))
            .to_vec();
        let extent = members.split_off(3);
        members.push(Expr::construct(Type::vector(Scalar::Uint, 3), extent, span));
        Expr::construct(ty, members, span)
    }
}

fn decode(literal: &Token) -> Result<String> {
    let inner = literal
        .text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let inner =
        inner.ok_or_else(|| literal.fault(Code::BadString, "text stands in straight quotes"))?;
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
