//! Expressions of a given type, with no effects.

use super::Generator;
use super::syntax::{Expr, atom, call, list};
use super::types::{BOOL, Base, FLOAT, INT, Type};

impl Generator {
    pub(super) fn literal(&self, ty: &Type) -> Expr {
        let n = self.random.below(9);
        match ty {
            Type::Vector(base @ (Base::Int | Base::Uint), 1) => {
                self.spell(self.integer(*base == Base::Int))
            }
            Type::Vector(Base::Float, 1) => atom(format!(
                "{n}{}",
                self.random.pick(&[".0", ".", ".0f", "e0", "0e-1"])
            )),
            Type::Vector(Base::Double, 1) if self.inviting => atom(format!("double({n})")),
            Type::Vector(Base::Double, 1) => atom(format!("{n}.0lf")),
            Type::Vector(Base::Bool, 1) => atom(n < 4),
            _ => call(&ty.name(), ty.parts().iter().map(|part| self.literal(part))),
        }
    }

    /// A value that may be stored. The type must be one that can be named here.
    pub(super) fn value(&self, ty: &Type, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            let read = self.read(ty, 0).filter(|_| !self.random.one_in(4));
            return read.unwrap_or_else(|| self.literal(ty));
        };
        let special = match self.random.below(10) {
            0 => self.read(ty, depth + 1),
            1..=3 => self.pure_call(ty, depth),
            4 => Some(
                self.value(&BOOL, depth)
                    .choose(self.value(ty, depth), self.value(ty, 0)),
            ),
            5 => Some(self.construct(ty, depth)),
            _ => None,
        };
        special.unwrap_or_else(|| match *ty {
            Type::Vector(Base::Bool, size) => self.boolean(size, depth),
            Type::Vector(base @ (Base::Int | Base::Uint), size) => self.integral(base, size, depth),
            Type::Vector(base, size) => match self.random.below(2) {
                0 => call("mod", [self.wide(base, size, depth + 1), atom("16.0")]),
                _ => call(
                    "clamp",
                    [
                        self.wide(base, size, depth + 1),
                        atom("-16.0"),
                        atom("16.0"),
                    ],
                ),
            },
            Type::Matrix(columns, rows) if self.random.one_in(2) && self.claim("transpose") => {
                call(
                    "transpose",
                    [self.value(&Type::Matrix(rows, columns), depth)],
                )
            }
            _ => self
                .read(ty, depth)
                .unwrap_or_else(|| self.construct(ty, depth)),
        })
    }

    /// A type that converts to this one implicitly, or itself.
    pub(super) fn narrower(&self, ty: &Type) -> Type {
        let Type::Vector(to, size) = *ty else {
            return ty.clone();
        };
        let bases = [Base::Int, Base::Uint, Base::Float].into_iter();
        let from = self
            .random
            .any(bases.filter(|&from| from < to && to != Base::Bool));
        Type::Vector(from.filter(|_| self.random.one_in(2)).unwrap_or(to), size)
    }

    /// A value of one type that may be stored once it is converted to the other.
    pub(super) fn convertible(&self, from: &Type, to: &Type, depth: usize) -> Expr {
        let value = self.value(from, depth);
        match (from, to) {
            (
                Type::Vector(Base::Int | Base::Uint, _),
                Type::Vector(Base::Float | Base::Double, _),
            ) => value.binary("&", atom(15)),
            _ => value,
        }
    }

    pub(super) fn assignable(&self, ty: &Type, depth: usize) -> Expr {
        self.convertible(&self.narrower(ty), ty, depth)
    }

    pub(super) fn initialiser(&self, ty: &Type, depth: usize) -> String {
        let parts = ty.parts();
        if parts.is_empty() || !self.random.one_in(3) {
            return self.assignable(ty, depth).to_string();
        }
        let items = list(parts.iter().map(|part| match part {
            Type::Vector(..) => self.value(part, depth.min(1)).to_string(),
            _ => self.initialiser(part, depth.min(1)),
        }));
        format!("{{ {items}{} }}", self.random.pick(&["", "", ","]))
    }

    fn construct(&self, ty: &Type, depth: usize) -> Expr {
        let parts = match *ty {
            Type::Vector(base, size) if size == 1 || self.random.one_in(3) => {
                let Type::Vector(from, _) = self.vector_type() else {
                    unreachable!()
                };
                // A negative float has no `uint`.
                let from = if base == Base::Uint && from != Base::Bool {
                    Base::Int
                } else {
                    from
                };
                let from = Type::Vector(from, self.random.pick(&[1, size, 4]));
                return call(&ty.name(), [self.convertible(&from, ty, depth)]);
            }
            Type::Vector(base, size) => {
                let first = 1 + self.random.below(size - 1);
                vec![Type::Vector(base, first), Type::Vector(base, size - first)]
            }
            Type::Matrix(..) if self.random.one_in(2) => {
                vec![self.random.pick(&[FLOAT, Type::Matrix(3, 3)])]
            }
            _ => ty.parts(),
        };
        let name = match ty.dimensions() {
            (element, lengths) if lengths.len() == 1 && self.random.one_in(2) => {
                element.name() + "[]"
            }
            _ => ty.name(),
        };
        call(
            &name,
            parts.iter().map(|part| self.value(part, depth.min(1))),
        )
    }

    /// A right operand for which the integer operator is defined.
    pub(super) fn operand(&self, operator: &str, base: Base, size: usize, depth: usize) -> Expr {
        let ty = Type::Vector(base, self.random.pick(&[1, size]));
        let value = self.value(&self.narrower(&ty), depth);
        match operator {
            "<<" | ">>" => value.binary("&", atom(31)),
            "/" | "%" => value.binary("&", atom(255)).binary("|", atom(1)),
            _ => value,
        }
    }

    fn integral(&self, base: Base, size: usize, depth: usize) -> Expr {
        let ty = Type::Vector(base, size);
        if ty == INT
            && self.random.one_in(6)
            && let Some(length) = self.measured()
        {
            return length;
        }
        let left = self.value(&ty, depth);
        let operators = [
            "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "unary", "min", "max",
        ];
        match self.random.pick(&operators) {
            name @ ("min" | "max") if self.claim(name) => {
                call(name, [left, self.value(&ty, depth)])
            }
            "unary" | "min" | "max" => left.unary(self.random.pick(&["-", "~", "+"])),
            operator => {
                let signed_remainder = operator == "%" && base == Base::Int;
                let left = if signed_remainder {
                    left.binary("&", atom(i32::MAX))
                } else {
                    left
                };
                left.binary(operator, self.operand(operator, base, size, depth))
            }
        }
    }

    /// Whole floats that may pass 16, and stay far below 2^24.
    fn wide(&self, base: Base, size: usize, depth: usize) -> Expr {
        let ty = Type::Vector(base, size);
        let Some(depth) = depth.checked_sub(1) else {
            return self.value(&ty, 0);
        };
        let other = 2 + self.random.below(3);
        let vector = || self.value(&Type::Vector(base, other), depth);
        let matrix = |columns, rows| self.value(&Type::Matrix(columns, rows), depth);
        let wide = || self.wide(base, size, depth);
        let transforms = size > 1 && base == Base::Float;
        match self.random.below(10) {
            0 => wide().unary("-"),
            1 | 2 => self
                .value(&ty, depth)
                .binary("*", self.assignable(&Type::Vector(base, 1), depth)),
            3 if transforms => matrix(other, size).binary("*", vector()),
            4 if transforms => vector().binary("*", matrix(size, other)),
            3 | 4 if size == 1 && self.claim("dot") => call("dot", [vector(), vector()]),
            5 if self.claim("abs") => call("abs", [wide()]),
            6 if self.claim("step") => call("step", [wide(), wide()]),
            _ => wide().binary(self.random.pick(&["+", "-"]), wide()),
        }
    }

    fn boolean(&self, size: usize, depth: usize) -> Expr {
        let number = Type::Vector(
            self.random.pick(&[Base::Int, Base::Uint, Base::Float]),
            size,
        );
        let of = |ty: &Type| self.value(ty, depth);
        if size > 1 {
            let name = self
                .random
                .pick(&["lessThan", "greaterThanEqual", "notEqual"]);
            return call(name, [of(&number), of(&number)]);
        }
        match self.random.below(8) {
            0 => of(&BOOL).unary("!"),
            1 | 2 => of(&BOOL).binary(self.random.pick(&["&&", "||", "^^"]), of(&BOOL)),
            3 => call(
                self.random.pick(&["any", "all"]),
                [of(&Type::Vector(Base::Bool, 3))],
            ),
            4 => {
                let ty = self.any_type();
                of(&ty).binary(self.random.pick(&["==", "!="]), of(&ty))
            }
            _ => of(&number).binary(
                self.random.pick(&["<", ">", "<=", ">="]),
                self.assignable(&number, depth),
            ),
        }
    }
}
