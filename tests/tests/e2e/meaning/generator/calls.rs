//! Calls of the program's own functions, and the choice among overloads.

use super::Generator;
use super::scopes::{Symbol, is_built_in};
use super::syntax::{Expr, atom, call};
use super::types::{Base, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    In,
    Out,
    InOut,
}

#[derive(Clone)]
pub struct Function {
    pub parameters: Vec<(Mode, Type)>,
    pub result: Option<Type>,
    pub pure: bool,
    /// False within its own body, where it is an overload and must not be chosen.
    pub finished: bool,
}

/// How poor the conversion is, if there is one. Only `double` is told from the rest.
fn cost(from: &Type, to: &Type) -> Option<u8> {
    match (from, to) {
        _ if from == to => Some(0),
        (Type::Vector(a, n), Type::Vector(b, m)) if n == m && a < b && *b != Base::Bool => {
            Some(if *b == Base::Double { 2 } else { 1 })
        }
        _ => None,
    }
}

impl Function {
    fn costs(&self, arguments: &[Type]) -> Option<Vec<u8>> {
        let pairs = self.parameters.iter().zip(arguments);
        let costs = pairs.map(|((mode, ty), argument)| match mode {
            Mode::In => cost(argument, ty),
            Mode::Out => cost(ty, argument),
            Mode::InOut => (ty == argument).then_some(0),
        });
        costs
            .collect::<Option<_>>()
            .filter(|_| arguments.len() == self.parameters.len())
    }

    /// Whether it beats every other overload, by section 6.1 of the specification.
    fn wins(&self, overloads: &[Function], arguments: &[Type]) -> bool {
        let ours = self.costs(arguments).unwrap();
        let others = overloads
            .iter()
            .filter(|other| other.parameters != self.parameters);
        others
            .filter_map(|other| Some((other, other.costs(arguments)?)))
            .all(|(other, theirs)| {
                // An `int` converts no better to `uint` than to `double`.
                let better = |at: usize| match (ours[at], theirs[at]) {
                    (1, 2) => {
                        matches!(self.parameters[at].1, Type::Vector(Base::Float, _))
                            && other.parameters[at].0 == Mode::In
                    }
                    (a, b) => a == 0 && b > 0,
                };
                (0..ours.len()).all(|at| ours[at] <= theirs[at]) && (0..ours.len()).any(better)
            })
    }
}

impl Generator {
    /// A function that can be called here, out of what is left of the budget.
    pub(super) fn callee(&self, fits: impl Fn(&Function) -> bool) -> Option<(String, Function)> {
        let left = self.calls_left.get().checked_sub(1)?;
        let all = self.visible().flat_map(|(name, symbol)| {
            let overloads = match symbol {
                Symbol::Functions(overloads) => &overloads[..],
                _ => &[],
            };
            overloads.iter().map(move |function| (name, function))
        });
        let (name, function) = self.random.any(all.filter(|(_, it)| {
            let mut types = it.parameters.iter().map(|(_, ty)| ty).chain(&it.result);
            it.finished && fits(it) && types.all(|ty| self.can_name(ty))
        }))?;
        self.calls_left.set(left);
        Some((name.to_owned(), function.clone()))
    }

    /// `outputs` are the variables for the `out` and `inout` parameters.
    pub(super) fn call_of(
        &self,
        name: &str,
        function: &Function,
        outputs: &[String],
        depth: usize,
    ) -> Expr {
        let Some(Symbol::Functions(overloads)) = self.find(name) else {
            unreachable!()
        };
        let parameters = function.parameters.iter();
        let mut types: Vec<_> = parameters
            .clone()
            .map(|(mode, ty)| {
                if *mode == Mode::In {
                    self.narrower(ty)
                } else {
                    ty.clone()
                }
            })
            .collect();
        // A built-in's own overloads may still compete, and only an exact match beats them.
        if is_built_in(name) || !function.wins(overloads, &types) {
            types = parameters.clone().map(|(_, ty)| ty.clone()).collect();
        }
        let mut outputs = outputs.iter();
        let arguments = parameters.zip(&types).map(|((mode, to), from)| match mode {
            Mode::In => self.convertible(from, to, depth),
            _ => atom(outputs.next().unwrap()),
        });
        call(name, arguments)
    }

    pub(super) fn pure_call(&self, wanted: &Type, depth: usize) -> Option<Expr> {
        let fits = |it: &Function| it.pure && it.result.as_ref().is_some_and(|ty| ty.holds(wanted));
        let (name, function) = self.callee(fits)?;
        let result = self.call_of(&name, &function, &[], depth);
        Some(self.select(result, &function.result?, wanted, 0))
    }

    /// Any call that this function may make. Returns whether there was one.
    pub(super) fn call_statement(&mut self) -> bool {
        self.calls_left.set(
            self.calls_left
                .get()
                .max(usize::from(self.result.is_none())),
        );
        let Some((name, function)) = self.callee(|it| it.pure || !self.pure) else {
            return false;
        };
        // Each output has a variable of its own, since they are copied back in no fixed order.
        let mut outputs = Vec::new();
        for (_, ty) in function
            .parameters
            .iter()
            .filter(|(mode, _)| *mode != Mode::In)
        {
            let fitting = self
                .variables()
                .into_iter()
                .filter(|it| it.writable && it.depth > 0 && it.ty.holds(ty));
            let unused = fitting.filter(|it| outputs.iter().all(|(name, _, _)| *name != it.name));
            let (root, whole) = self
                .random
                .any(unused)
                .map(|it| (it.name, it.ty))
                .unwrap_or_else(|| {
                    let own = self.unique_name();
                    self.line(format!(
                        "{} = {};",
                        self.declarator(ty, &own),
                        self.value(ty, 0)
                    ));
                    self.declare(&own, Symbol::variable(ty.clone(), true));
                    (own, ty.clone())
                });
            let place = self.select(atom(&root), &whole, ty, 0).to_string();
            outputs.push((root, whole, place));
        }
        let places: Vec<_> = outputs.iter().map(|(_, _, place)| place.clone()).collect();
        let text = self.call_of(&name, &function, &places, 1).to_string();
        match function.result {
            Some(ty) => self.declare_with(ty, &text),
            None => self.line(text + ";"),
        }
        for (root, whole, _) in outputs {
            if matches!(self.find(&root), Some(Symbol::Variable { ty, .. }) if *ty == whole) {
                self.tally(&root, &whole);
            }
        }
        true
    }

    /// A global whose initialiser writes others. Returns whether a function fits.
    pub(super) fn initialiser_with_effect(&mut self) -> bool {
        let plain = |it: &Function| it.parameters.iter().all(|(mode, _)| *mode == Mode::In);
        let Some((name, function)) = self.callee(|it| !it.pure && it.result.is_some() && plain(it))
        else {
            return false;
        };
        let text = self.call_of(&name, &function, &[], 1).to_string();
        let ty = function.result.unwrap();
        if self.random.one_in(2) {
            self.declare_with(ty, &text);
        } else {
            // Nothing mentions it again, and it must still run.
            let own = self.new_name();
            self.line(format!("{} {own} = {text};", ty.name()));
            self.declare(&own, Symbol::Unusable);
        }
        true
    }
}
