//! Integer constants, where `int` and `uint` agree on every step of the way.

use crate::stage::StageCode;
use glslc_syntax::preprocess::number::{self, Number};
use glslc_syntax::preprocess::token::{Token, closing};

/// Bounds the work, and the depth of the recursion.
const MAX_STEPS: usize = 200;
/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 3] = [&["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

/// What a name means where the expression stands.
pub enum Meaning {
    Global,
    Local(Option<u32>),
}

/// `None` unless it is arithmetic and casts on constants, and never leaves 0 to `i32::MAX`.
pub fn evaluate(
    code: &StageCode,
    tokens: &[Token],
    meaning: &dyn Fn(&Token) -> Meaning,
) -> Option<u32> {
    Evaluator { code, steps: 0 }.value(tokens, meaning)
}

struct Evaluator<'a> {
    code: &'a StageCode,
    steps: usize,
}

impl Evaluator<'_> {
    fn value(&mut self, tokens: &[Token], meaning: &dyn Fn(&Token) -> Meaning) -> Option<u32> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return None;
        }
        let closes_last = |open| closing(tokens, open) == Some(tokens.len() - 1);
        let value = match tokens {
            [name] if name.is_identifier() => match meaning(name) {
                Meaning::Local(value) => value,
                Meaning::Global => self.global(name),
            },
            [_] => match number::evaluate(tokens, &mut |_| None) {
                Ok(Number::Integer(value)) => value.try_into().ok(),
                _ => None,
            },
            [open, inner @ .., _] if open.is("(") && closes_last(0) => self.value(inner, meaning),
            [ty, open, inner @ .., _] if is_integer(ty) && open.is("(") && closes_last(1) => {
                self.value(inner, meaning)
            }
            _ => {
                let at = OPERATORS.iter().find_map(|level| last_of(tokens, level))?;
                let left = self.value(&tokens[..at], meaning)?;
                let right = self.value(&tokens[at + 1..], meaning)?;
                match tokens[at].text.as_str() {
                    "<<" => left.checked_mul(1u32.checked_shl(right)?),
                    ">>" => left.checked_shr(right),
                    "+" => left.checked_add(right),
                    "-" => left.checked_sub(right),
                    "*" => left.checked_mul(right),
                    "/" => left.checked_div(right),
                    _ => left.checked_rem(right),
                }
            }
        };
        value.filter(|&value| i32::try_from(value).is_ok())
    }

    fn global(&mut self, name: &Token) -> Option<u32> {
        let declarations = self.code.declaring(&name.text);
        let constant = declarations
            .flat_map(|(_, item)| item.variables())
            .find(|variable| {
                variable.name.text == name.text && variable.has("const") && is_integer(&variable.ty)
            })?;
        self.value(&constant.initializer, &|_| Meaning::Global)
    }
}

pub fn is_integer(ty: &Token) -> bool {
    ty.is("int") || ty.is("uint")
}

/// The last of these operators outside all brackets.
fn last_of(tokens: &[Token], operators: &[&str]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().rposition(|token| {
        depth += token.depth_change();
        depth == 0 && operators.contains(&token.text.as_str())
    })
}
