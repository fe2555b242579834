//! Reports stray characters, and takes them out of the code, so that the rest can still be checked.

use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::{Token, TokenKind};
use glslc_syntax::source::Span;

/// With more, the text is not GLSL at all.
const MAX_MENDED: usize = 100;

pub fn is_stray(token: &Token) -> bool {
    token.kind == TokenKind::Other || token.text.starts_with('#')
}

/// What is not GLSL. Each run of it is one fault.
pub fn faults(code: &[Token]) -> Vec<Diagnostic> {
    let runs = code.chunk_by(|a, b| is_stray(a) && is_stray(b) && a.span.end == b.span.start);
    let mut faults: Vec<Diagnostic> = Vec::new();
    for run in runs.filter(|run| is_stray(&run[0])).take(20) {
        let fault = stray(
            &run[0],
            run.iter().fold(run[0].clone(), |all, token| Token {
                span: all.span.to(token.span),
                ..all
            }),
        );
        // A closing quote is the same fault as its opening one.
        let is_quote = matches!(run[0].text.as_str(), "'" | "’" | "”" | "`");
        // A name with a foreign letter is one fault, however often it is used.
        let is_repeat = run[0].text.starts_with(char::is_alphabetic)
            && faults
                .iter()
                .any(|earlier| earlier.message == fault.message);
        if !is_repeat && (!is_quote || faults.is_empty()) {
            faults.push(fault);
        }
    }
    faults
}

pub fn stray(first: &Token, run: Token) -> Diagnostic {
    let character = first.text.chars().next().unwrap_or_default();
    let fault = |message: String| run.fault(Code::StrayCharacter, message);
    let named = |name: &str| {
        fault(format!(
            "{name} `{character}` (U+{:04X}) cannot stand in GLSL code",
            character as u32
        ))
    };
    match character {
        '“' | '”' | '‘' | '’' | '„' => named("the curly quote"),
        '−' | '–' | '—' | '‐' | '‑' => named("the dash").did_you_mean("-"),
        '×' | '∗' | '·' => named("the sign").did_you_mean("*"),
        '；' | '\u{37e}' => named("the look-alike").did_you_mean(";"),
        '"' if first.kind == TokenKind::Other => fault("this string is never closed".into()),
        '"' => fault("GLSL has no strings".into())
            .help("after `#include <text>`, a literal is a `String` for `draw_text`"),
        '#' => fault("a directive's `#` must come first on its line".into()),
        '\\' => fault("a `\\` joins lines only as the very last character of one".into()),
        _ if character.is_control() => fault(format!(
            "the control character U+{:04X} cannot stand in GLSL code",
            character as u32
        ))
        .help("is this a text file?"),
        _ if character.is_alphabetic() => named("the letter")
            .help("names are ASCII letters, digits and `_`; comments may hold anything"),
        _ => named("the character"),
    }
}

/// The places that were changed, or `None` if the code is past mending.
pub fn mend(code: &mut Vec<Token>) -> Option<Vec<Span>> {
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
