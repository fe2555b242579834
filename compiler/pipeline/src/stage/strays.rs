//! Takes reported stray characters out of the code, so that the rest can still be checked.

use glslc_syntax::preprocess::token::{Token, TokenKind};
use glslc_syntax::source::Span;

/// With more, the text is not GLSL at all.
const MAX_MENDED: usize = 100;

/// The places that were changed, or `None` if the code is past mending.
pub fn mend(code: &mut Vec<Token>) -> Option<Vec<Span>> {
    let is_stray = |token: &Token| {
        matches!(token.kind, TokenKind::Other | TokenKind::String) || token.text.starts_with('#')
    };
    let places: Vec<_> = code
        .iter()
        .filter(|token| is_stray(token))
        .flat_map(|token| [token.span, token.site()])
        .collect();
    if places.len() > 2 * MAX_MENDED {
        return None;
    }
    let mut mended: Vec<Token> = Vec::new();
    for mut token in code.drain(..) {
        if is_stray(&token) {
            token = match token.text.chars().next().unwrap_or_default() {
                '−' | '–' | '—' | '‐' | '‑' => token.with_text("-"),
                '×' | '∗' | '·' => token.with_text("*"),
                '；' | '\u{37e}' => token.with_text(";"),
                letter if letter.is_alphabetic() => {
                    token.with_text(format!("u{:x}", letter as u32))
                }
                _ => continue,
            };
        }
        // A foreign letter has cut its word in pieces.
        match mended.last_mut() {
            Some(word)
                if word.is_identifier()
                    && word.span.after()
                        == (Span {
                            end: token.span.start,
                            ..token.span
                        })
                    && token
                        .text
                        .starts_with(|c: char| c.is_alphanumeric() || c == '_') =>
            {
                word.text = format!("{}{}", word.text, token.text).into();
                word.span = word.span.to(token.span);
            }
            _ => mended.push(token),
        }
    }
    *code = mended;
    Some(places)
}
