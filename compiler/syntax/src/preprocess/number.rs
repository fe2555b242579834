//! Evaluates constant arithmetic: conditions, numbers in pragmas, and simple array lengths.

use super::token::{Token, TokenKind, span_of};
use crate::source::Span;

const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    pub fn as_float(self) -> f64 {
        match self {
            Number::Integer(value) => value as f64,
            Number::Float(value) => value,
        }
    }

    pub fn parse(text: &str) -> Option<Number> {
        let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
        let integer = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
            Some(hex) => u64::from_str_radix(hex, 16),
            None if digits.starts_with('0') => u64::from_str_radix(digits, 8),
            None => digits.parse(),
        };
        match integer {
            Ok(value) => i64::try_from(value).ok().map(Number::Integer),
            Err(_) if text.contains(['.', 'e', 'E']) => {
                let value = text.trim_end_matches(['f', 'F', 'l', 'L']).parse().ok();
                value
                    .filter(|value: &f64| value.is_finite())
                    .map(Number::Float)
            }
            Err(_) => None,
        }
    }
}

/// Where an expression goes wrong, and how.
pub type Failure = (Span, String);

/// `lookup` gives the value of a name, if it has one.
pub fn evaluate(
    tokens: &[Token],
    lookup: &mut dyn FnMut(&Token) -> Option<Number>,
) -> Result<Number, Failure> {
    let mut parser = Parser {
        rest: tokens,
        whole: span_of(tokens),
        lookup,
        depth: 0,
    };
    let value = parser.choice(true)?;
    match parser.rest.first() {
        Some(extra) => Err((extra.site(), format!("unexpected `{}`", extra.text))),
        None => Ok(value),
    }
}

struct Parser<'a> {
    rest: &'a [Token],
    whole: Span,
    lookup: &'a mut dyn FnMut(&Token) -> Option<Number>,
    depth: usize,
}

// `live` is false in an operand that a short circuit skips, where dividing by zero is no fault.
impl<'a> Parser<'a> {
    fn next(&mut self) -> Result<&'a Token, Failure> {
        self.rest
            .split_off_first()
            .ok_or_else(|| (self.whole, "the expression is incomplete".into()))
    }

    fn expect(&mut self, text: &str) -> Result<(), Failure> {
        match self.rest.split_off_first() {
            Some(token) if token.is(text) => Ok(()),
            other => Err((
                other.map_or(self.whole, Token::site),
                format!("expected `{text}`"),
            )),
        }
    }

    fn nested(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<Number, Failure>,
    ) -> Result<Number, Failure> {
        if self.depth == MAX_DEPTH {
            return Err((
                self.whole,
                format!("the expression nests deeper than the limit of {MAX_DEPTH}"),
            ));
        }
        self.depth += 1;
        let value = parse(self);
        self.depth -= 1;
        value
    }

    fn choice(&mut self, live: bool) -> Result<Number, Failure> {
        let condition = self.binary(0, live)?;
        if !self.rest.first().is_some_and(|token| token.is("?")) {
            return Ok(condition);
        }
        self.next()?;
        let holds = condition.as_float() != 0.0;
        let yes = self.nested(|parser| parser.choice(live && holds))?;
        self.expect(":")?;
        let no = self.nested(|parser| parser.choice(live && !holds))?;
        Ok(if holds { yes } else { no })
    }

    fn binary(&mut self, above: usize, live: bool) -> Result<Number, Failure> {
        let mut left = self.operand(live)?;
        while let Some(level) = self.rest.first().and_then(|token| precedence(&token.text))
            && level > above
        {
            let operator = self.next()?;
            let skipped = operator.is(if left.as_float() == 0.0 { "&&" } else { "||" });
            let right = self.binary(level, live && !skipped)?;
            left = match apply(&operator.text, left, right) {
                Some(value) => value,
                None if !live => Number::Integer(0),
                None => {
                    return Err((
                        operator.site(),
                        format!("this `{}` overflows or divides by zero", operator.text),
                    ));
                }
            };
        }
        Ok(left)
    }

    fn operand(&mut self, live: bool) -> Result<Number, Failure> {
        let token = self.next()?;
        let fail = |problem: &str| (token.site(), format!("`{}` {problem}", token.text));
        match (token.kind, token.text.as_str()) {
            (TokenKind::Number, text) => {
                Number::parse(text).ok_or_else(|| fail("is not a number, or is too large"))
            }
            (TokenKind::Identifier, _) => {
                (self.lookup)(token).ok_or_else(|| fail("is neither a number nor a macro"))
            }
            (_, "(") => {
                let value = self.nested(|parser| parser.choice(live))?;
                self.expect(")").map(|()| value)
            }
            (_, sign @ ("+" | "-" | "!" | "~")) => {
                match (sign, self.nested(|parser| parser.operand(live))?) {
                    ("+", value) => Ok(value),
                    ("-", Number::Float(value)) => Ok(Number::Float(-value)),
                    ("-", Number::Integer(value)) => Ok(Number::Integer(value.wrapping_neg())),
                    ("!", Number::Integer(value)) => Ok(Number::Integer((value == 0).into())),
                    (_, Number::Integer(value)) => Ok(Number::Integer(!value)),
                    _ => Err(fail("needs an integer")),
                }
            }
            _ => Err(fail("stands where a number belongs")),
        }
    }
}

/// Of a binary operator; a higher one binds more tightly.
pub fn precedence(operator: &str) -> Option<usize> {
    Some(match operator {
        "||" => 1,
        "^^" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | ">" | "<=" | ">=" => 8,
        "<<" | ">>" => 9,
        "+" | "-" => 10,
        "*" | "/" | "%" => 11,
        _ => return None,
    })
}

fn apply(operator: &str, left: Number, right: Number) -> Option<Number> {
    let (Number::Integer(a), Number::Integer(b)) = (left, right) else {
        let (a, b) = (left.as_float(), right.as_float());
        let value = match operator {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            _ => return None,
        };
        return value.is_finite().then_some(Number::Float(value));
    };
    Some(Number::Integer(match operator {
        "||" => (a != 0 || b != 0).into(),
        "^^" => ((a != 0) != (b != 0)).into(),
        "&&" => (a != 0 && b != 0).into(),
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<<" => a.checked_shl(b.try_into().ok()?)?,
        ">>" => a.checked_shr(b.try_into().ok()?)?,
        "+" => a.checked_add(b)?,
        "-" => a.checked_sub(b)?,
        "*" => a.checked_mul(b)?,
        "/" => a.checked_div(b)?,
        _ => a.checked_rem(b)?,
    }))
}
