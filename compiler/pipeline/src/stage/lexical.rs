//! Checks a stage's tokens before a recursive parser or the driver meets them.

use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::preprocess::number::precedence;
use glslc_syntax::preprocess::token::{Token, TokenKind};

const MAX_NESTING: usize = 256;
/// Operators in one expression; each is a level of a tree.
const MAX_CHAIN: usize = 4096;
/// Of `if`, `else if` and `?:` within each other.
const MAX_BRANCHES: usize = 1024;
/// Mesa's time to compile doubles with each loop within a loop.
const MAX_LOOPS: usize = 16;
const MAX_NAME: usize = 1024;

/// What is not GLSL. Each run of it is one fault.
pub fn strays(code: &[Token]) -> Vec<Diagnostic> {
    let is_stray = |token: &Token| {
        matches!(token.kind, TokenKind::Other | TokenKind::String) || token.text.starts_with('#')
    };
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

fn stray(first: &Token, run: Token) -> Diagnostic {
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

pub fn check_limits(code: &[Token]) -> Result<()> {
    #[derive(Default, Clone, Copy)]
    struct Level {
        operators: usize,
        branches: usize,
        choices: usize,
        loops: usize,
    }
    let too_much =
        |token: &Token, message: String| Err(Code::LimitExceeded.at(token.site(), message));
    // An inner level starts from the outer one's counts, since its tree hangs below that one's.
    let (mut outer, mut level): (Vec<(Level, bool)>, _) = (Vec::new(), Level::default());
    for (index, token) in code.iter().enumerate() {
        let (base, in_list) = outer.last().copied().unwrap_or_default();
        let text = token.text.as_str();
        match text {
            "(" | "[" | "{" => {
                let previous = index.checked_sub(1).map(|previous| &code[previous]);
                let is_call = previous.is_some_and(|token| {
                    token.is("]") || token.is_identifier() && !token.is("return")
                });
                let is_initializer =
                    previous.is_some_and(|token| matches!(token.text.as_str(), "=" | "," | "{"));
                level.operators += usize::from(text == "[");
                outer.push((level, if text == "{" { is_initializer } else { is_call }));
            }
            ")" | "]" | "}" => level = outer.pop().map_or(level, |(level, _)| level),
            "," if in_list || outer.is_empty() => {
                (level.operators, level.choices) = (base.operators, base.choices)
            }
            ";" => (level.operators, level.choices) = (base.operators, base.choices),
            "if" => level.branches += 1,
            "?" => level.choices += 1,
            "for" | "while" | "do" => level.loops += 1,
            "," | "." | "!" | "~" | "++" | "--" => level.operators += 1,
            _ if token.kind == TokenKind::Punctuation => {
                level.operators += usize::from(precedence(text).is_some() || text.ends_with('='))
            }
            _ if text.len() > MAX_NAME => {
                return too_much(
                    token,
                    format!("this is longer than the limit of {MAX_NAME} characters"),
                );
            }
            _ => {}
        }
        if matches!(text, ";" | "}") {
            level.loops = outer.last().map_or(0, |(base, _)| base.loops);
        }
        if matches!(text, ";" | "}") && !code.get(index + 1).is_some_and(|next| next.is("else")) {
            level.branches = outer.last().map_or(0, |(base, _)| base.branches);
        }
        if outer.len() > MAX_NESTING {
            return too_much(
                token,
                format!("brackets nest deeper than the limit of {MAX_NESTING}"),
            );
        }
        if level.operators > MAX_CHAIN {
            return too_much(
                token,
                format!("this expression has more operators than the limit of {MAX_CHAIN}"),
            );
        }
        if level.branches + level.choices > MAX_BRANCHES {
            return too_much(
                token,
                format!("branches nest or chain deeper than the limit of {MAX_BRANCHES}"),
            );
        }
        if level.loops > MAX_LOOPS {
            return too_much(
                token,
                format!("loops nest deeper than the limit of {MAX_LOOPS}"),
            );
        }
    }
    Ok(())
}
