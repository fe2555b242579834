//! Constant integer expressions, each with its value in GLSL's 32 bits.

use super::Generator;
use super::scopes::Symbol;
use super::syntax::{Expr, atom, call};
use super::types::{INT, Type, UINT};

#[derive(Clone, Copy)]
pub struct Constant {
    pub bits: u32,
    pub signed: bool,
}

impl Constant {
    pub fn ty(self) -> Type {
        if self.signed { INT } else { UINT }
    }

    fn value(self) -> i64 {
        if self.signed {
            (self.bits as i32).into()
        } else {
            self.bits.into()
        }
    }
}

impl Generator {
    pub(super) fn spell(&self, Constant { bits, signed }: Constant) -> Expr {
        let suffix = if signed {
            ""
        } else {
            self.random.pick(&["u", "u", "U"])
        };
        let negative = signed && bits > 1 << 31;
        match self.random.below(8) {
            0 => atom(format!("0{bits:o}{suffix}")),
            1 => atom(format!("0x{bits:X}{suffix}")),
            _ if negative => atom(bits.wrapping_neg()).unary("-"),
            _ if bits == 1 << 31 => atom(format!("0x{bits:x}{suffix}")),
            _ => atom(format!("{bits}{suffix}")),
        }
    }

    pub(super) fn integer(&self, signed: bool) -> Constant {
        let bits = match self.random.below(8) {
            0 => self
                .random
                .pick(&[u32::MAX, 1 << 31, u32::MAX >> 1, 1 << 16]),
            1 | 2 => self.random.bits(),
            _ => self.random.bits() % 12,
        };
        Constant { bits, signed }
    }

    pub(super) fn constant(&self, depth: usize) -> (Expr, Constant) {
        if depth == 0 {
            let named = self.visible().filter_map(|(name, symbol)| match symbol {
                Symbol::Constant(value) => Some((atom(name), *value)),
                _ => None,
            });
            let value = self.integer(self.random.one_in(2));
            let named = self.random.any(named).filter(|_| self.random.one_in(2));
            return named.unwrap_or_else(|| (self.spell(value), value));
        }
        let (left, a) = self.constant(depth - 1);
        let (right, b) = self.constant(self.random.below(depth));
        let signed = a.signed && b.signed;
        let [x, y] = [a, b].map(|it| Constant { signed, ..it }.value());
        let both = |bits: i64| Constant {
            bits: bits as u32,
            signed,
        };
        let first = |bits: i64| Constant {
            bits: bits as u32,
            ..a
        };
        let shift = self.random.below(32);
        let operators = [
            "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "~", "neg", "cast", "?", "max",
        ];
        match self.random.pick(&operators) {
            "-" => (left.binary("-", right), both(x - y)),
            "*" => (left.binary("*", right), both(x.wrapping_mul(y))),
            "/" if y > 0 => (left.binary("/", right), both(x / y)),
            "%" if x >= 0 && y > 0 => (left.binary("%", right), both(x % y)),
            "&" => (left.binary("&", right), both(x & y)),
            "|" => (left.binary("|", right), both(x | y)),
            "^" => (left.binary("^", right), both(x ^ y)),
            "<<" => (left.binary("<<", atom(shift)), first(a.value() << shift)),
            ">>" => (left.binary(">>", atom(shift)), first(a.value() >> shift)),
            "~" => (left.unary("~"), first(!a.value())),
            "neg" => (left.unary("-"), first(-a.value())),
            "cast" => {
                let cast = Constant {
                    signed: !a.signed,
                    ..a
                };
                (call(&cast.ty().name(), [left]), cast)
            }
            "?" => {
                let other = self.integer(a.signed);
                let text = left
                    .clone()
                    .binary("<", right)
                    .choose(left, self.spell(other));
                (text, if x < y { a } else { other })
            }
            "max" if a.signed == b.signed && self.claim("max") => {
                (call("max", [left, right]), both(x.max(y)))
            }
            _ => (left.binary("+", right), both(x + y)),
        }
    }

    /// An expression for that number, in which every bit of every step matters.
    pub(super) fn length(&self, wanted: usize) -> Expr {
        if self.random.one_in(2) {
            return atom(wanted);
        }
        let (text, value) = self.constant(2);
        let bits = value.bits.wrapping_sub(wanted as u32);
        text.binary("-", self.spell(Constant { bits, ..value }))
    }

    pub(super) fn constant_declaration(&mut self) {
        let (text, value) = self.constant(2);
        let name = self.name_among(&text.to_string());
        self.line(format!("const {} {name} = {text};", value.ty().name()));
        self.declare(&name, Symbol::Constant(value));
    }
}
