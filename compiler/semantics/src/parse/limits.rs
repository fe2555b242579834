//! Checks a stage's tokens before a recursive parser or the driver meets them.

use glslc_syntax::diagnostic::{Code, Result};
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
