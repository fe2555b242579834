//! Variables, and their elements, members and swizzles.

use super::Generator;
use super::scopes::Symbol;
use super::syntax::{Expr, atom};
use super::types::{Type, UINT};

pub struct Variable {
    /// As it is written: a block's member may have a dot.
    pub name: String,
    pub ty: Type,
    pub depth: usize,
    pub writable: bool,
}

impl Generator {
    pub(super) fn variables(&self) -> Vec<Variable> {
        let mut all = Vec::new();
        for (name, symbol) in self.visible() {
            let depth = self.depth_of(name).unwrap();
            let mut add = |name: String, ty: Type, writable: bool| {
                let writable = writable && (depth > 0 || !self.pure);
                all.push(Variable {
                    name,
                    ty,
                    depth,
                    writable,
                });
            };
            match symbol {
                Symbol::Variable { ty, writable } => add(name.into(), ty.clone(), *writable),
                Symbol::Constant(value) => add(name.into(), value.ty(), false),
                Symbol::Block(members, writable) => {
                    for (member, ty) in members {
                        add(format!("{name}.{member}"), ty.clone(), *writable);
                    }
                }
                _ => {}
            }
        }
        all
    }

    pub(super) fn read(&self, wanted: &Type, depth: usize) -> Option<Expr> {
        let fitting = self
            .variables()
            .into_iter()
            .filter(|it| it.ty.holds(wanted));
        let variable = self.random.any(fitting)?;
        Some(self.select(atom(variable.name), &variable.ty, wanted, depth))
    }

    /// Something to assign to, of a type that can be named.
    pub(super) fn target(&self) -> Option<(Expr, Type)> {
        let variable = self
            .random
            .any(self.variables().into_iter().filter(|it| it.writable))?;
        let mut ty = variable.ty.clone();
        while !self.can_name(&ty) || (!ty.parts().is_empty() && self.random.one_in(2)) {
            ty = self.random.pick(&ty.parts());
        }
        Some((self.select(atom(variable.name), &variable.ty, &ty, 1), ty))
    }

    /// Goes down to a part of that type. A swizzle repeats no component, so it can be written.
    pub(super) fn select(&self, from: Expr, ty: &Type, wanted: &Type, depth: usize) -> Expr {
        if let (Type::Vector(_, size @ 2..), Type::Vector(_, count)) = (ty, wanted) {
            if *count == 1 && self.random.one_in(4) {
                return from.postfix(&format!("[{}]", self.random.below(*size)));
            }
            if count < size || self.random.one_in(2) {
                let set = self.random.pick(&["xyzw", "rgba", "stpq"]);
                let mut left: Vec<_> = set.chars().take(*size).collect();
                let letters = (0..*count).map(|_| left.swap_remove(self.random.below(left.len())));
                return from.postfix(&format!(".{}", letters.collect::<String>()));
            }
        }
        if ty == wanted {
            return from;
        }
        let parts = ty.parts();
        let fitting = (0..parts.len()).filter(|&at| parts[at].holds(wanted));
        let at = self.random.any(fitting).unwrap();
        let suffix = match ty {
            Type::Struct(it) => format!(".{}", it.fields[at].0),
            _ if depth > 0 && self.random.one_in(3) => {
                let index = self
                    .value(&UINT, depth - 1)
                    .binary("%", atom(format!("{}u", parts.len())));
                format!("[{index}]")
            }
            _ => format!("[{at}]"),
        };
        self.select(from.postfix(&suffix), &parts[at], wanted, depth)
    }

    /// The `.length()` of an array, a matrix or a vector.
    pub(super) fn measured(&self) -> Option<Expr> {
        let sized = |it: &Variable| !matches!(it.ty, Type::Struct(_) | Type::Vector(_, 1));
        let variable = self
            .random
            .any(self.variables().into_iter().filter(sized))?;
        let nested = variable.ty.dimensions().1.len() > 1 && self.random.one_in(2);
        Some(atom(variable.name).postfix(if nested { "[0].length()" } else { ".length()" }))
    }

    /// Hashes a few numbers of each variable of that scope into `tally`.
    pub(super) fn tally_scope(&mut self, depth: usize) {
        for variable in self.variables().into_iter().filter(|it| it.depth == depth) {
            self.tally(&variable.name, &variable.ty);
        }
    }

    pub(super) fn tally(&mut self, name: &str, ty: &Type) {
        let mut sum = atom("tally").binary("*", atom("31u"));
        for _ in 0..ty.parts().len().clamp(1, 2) {
            let mut leaf = ty.clone();
            while let Some(part) = self.random.any(leaf.parts().into_iter()) {
                leaf = part;
            }
            // Through `int`, since a negative float has no `uint`.
            let number = self.select(atom(name), ty, &leaf, 0);
            sum = sum.binary("+", atom(format!("int({number})")));
        }
        self.line(format!("tally = {sum};"));
    }
}
