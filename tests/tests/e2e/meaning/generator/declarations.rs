//! Variables, structs and functions.

use super::Generator;
use super::calls::{Function, Mode};
use super::scopes::{Scope, Symbol, is_of_glsl};
use super::syntax::{Expr, atom, list};
use super::types::{Base, Struct, Type};
use std::mem;
use std::rc::Rc;

impl Generator {
    pub(super) fn declare_with(&mut self, ty: Type, initialiser: &str) {
        let name = match &ty {
            Type::Struct(it)
                if !self.inviting && self.random.one_in(3) && self.can_declare(&it.name) =>
            {
                it.name.clone()
            }
            _ => self.name_among(initialiser),
        };
        let declarator = match &ty {
            Type::Array(element, _) if self.random.one_in(4) => {
                format!("{} {name}[]", element.name())
            }
            _ => self.declarator(&ty, &name),
        };
        self.line(format!("{declarator} = {initialiser};"));
        self.declare(&name, Symbol::variable(ty, true));
    }

    pub(super) fn variable_declaration(&mut self) {
        if self.random.one_in(4) {
            return self.declarator_list();
        }
        let ty = self.any_type();
        let initialiser = self.initialiser(&ty, 2);
        self.declare_with(ty, &initialiser);
    }

    /// `int a = 1, b[2] = …;`, in which each name is in scope for the next.
    fn declarator_list(&mut self) {
        let element = self.vector_type();
        let mut declarators = Vec::new();
        for _ in 0..2 {
            let array = self.random.one_in(3);
            let ty = if array {
                Type::Array(Box::new(element.clone()), 2)
            } else {
                element.clone()
            };
            let value = self.initialiser(&ty, 1);
            let name = self.name_among(&value);
            declarators.push(format!(
                "{name}{} = {value}",
                if array { "[2]" } else { "" }
            ));
            self.declare(&name, Symbol::variable(ty, true));
        }
        self.line(format!("{} {};", element.name(), list(declarators)));
    }

    pub(super) fn struct_declaration(&mut self) {
        let name = if self.inviting {
            self.unique_name()
        } else {
            self.new_name()
        };
        // Its own name is out of bounds within it.
        self.declare(&name, Symbol::Unusable);
        let names = self.member_names(1 + self.random.below(3)).into_iter();
        let fields: Vec<_> = names
            .map(|field| (field.to_owned(), self.any_type()))
            .collect();
        let members: Vec<_> = fields
            .iter()
            .map(|(field, ty)| self.declarator(ty, field) + ";")
            .collect();
        self.line(format!("struct {name} {{ {} }};", members.join(" ")));
        self.serial += 1;
        let it = Struct {
            serial: self.serial,
            name: name.clone(),
            fields,
        };
        self.declare(&name, Symbol::Struct(Type::Struct(Rc::new(it))));
    }

    /// A name with the overloads that it has so far, and one more for it.
    fn signature(&mut self) -> (String, Vec<Function>, Function) {
        let pure = self.random.one_in(2);
        let modes: &[_] = if pure {
            &[Mode::In]
        } else {
            &[Mode::In, Mode::In, Mode::Out, Mode::InOut]
        };
        let parameters =
            (0..self.random.below(4)).map(|_| (self.random.pick(modes), self.any_type()));
        let mut function = Function {
            parameters: parameters.collect(),
            result: (pure || !self.random.one_in(4)).then(|| self.any_type()),
            pure,
            finished: false,
        };
        let open = self.visible().filter_map(|(name, symbol)| match symbol {
            Symbol::Functions(all) if !self.settled.borrow().contains(name) => {
                Some((name.to_owned(), all.clone()))
            }
            _ => None,
        });
        if let Some((name, overloads)) = self.random.any(open).filter(|_| self.random.one_in(2)) {
            // A near twin, so that a conversion has to choose.
            let twin = self
                .random
                .pick(&overloads)
                .parameters
                .into_iter()
                .map(|(mode, ty)| {
                    let base =
                        self.random
                            .pick(&[Base::Int, Base::Uint, Base::Float, Base::Double]);
                    let ty = if let Type::Vector(_, size) = ty {
                        Type::Vector(base, size)
                    } else {
                        ty
                    };
                    (if pure { Mode::In } else { mode }, ty)
                });
            let twin: Vec<_> = twin.collect();
            if !twin.is_empty() {
                function.parameters = twin;
            }
            let types = |it: &Function| {
                it.parameters
                    .iter()
                    .map(|(_, ty)| ty.clone())
                    .collect::<Vec<_>>()
            };
            if overloads
                .iter()
                .all(|other| types(other) != types(&function))
            {
                return (name, overloads, function);
            }
        }
        let mut name = self.new_name();
        // A built-in may be overloaded and not defined again. None takes a struct or an array.
        let own = |(_, ty): &(Mode, Type)| matches!(ty, Type::Struct(_) | Type::Array(..));
        if is_of_glsl(&name) && !function.parameters.iter().any(own) {
            name = self.unique_name();
        }
        (name, Vec::new(), function)
    }

    pub(super) fn function(&mut self) {
        let (name, mut overloads, function) = self.signature();
        overloads.push(function.clone());
        self.declare(&name, Symbol::Functions(overloads.clone()));
        let result = function.result.as_ref().map_or("void".into(), Type::name);
        let constant = self.random.one_in(4);
        let qualifier = |mode| match mode {
            Mode::In if constant => "const in ",
            Mode::In => "",
            Mode::Out => "out ",
            Mode::InOut => "inout ",
        };
        let deferred = self.random.one_in(3);
        if deferred {
            let types = function
                .parameters
                .iter()
                .map(|(mode, ty)| format!("{}{}", qualifier(*mode), ty.name()));
            self.line(format!("{result} {name}({});", list(types)));
        }

        let start = self.text.len();
        self.scopes.push(Scope::default());
        let (mut parameters, mut unset) = (Vec::new(), Vec::new());
        for (mode, ty) in &function.parameters {
            let mut own = self.new_name();
            // The rest of the signature, and the `return`, may need the struct.
            if matches!(self.find(&own), Some(Symbol::Struct(_))) {
                own = self.unique_name();
            }
            parameters.push(format!("{}{} {own}", qualifier(*mode), ty.name()));
            if *mode == Mode::Out {
                self.declare(&own, Symbol::Unusable);
                unset.push((own, ty.clone()));
            } else {
                self.declare(
                    &own,
                    Symbol::variable(ty.clone(), !constant || *mode == Mode::InOut),
                );
            }
        }
        let parameters = if parameters.is_empty() {
            self.random.pick(&["", "void"]).into()
        } else {
            list(parameters)
        };
        self.text += &format!("{result} {name}({parameters}) {{\n");
        self.body(&function, unset);
        self.scopes.pop();
        self.line("}");

        if deferred {
            let definition = self.text.split_off(start);
            // A later overload would change what its calls mean.
            let words = definition.split(|c: char| !c.is_alphanumeric() && c != '_');
            self.settled.borrow_mut().extend(words.map(str::to_owned));
            self.deferred += &definition;
        }
        overloads.last_mut().unwrap().finished = true;
        self.declare(&name, Symbol::Functions(overloads));
    }

    fn body(&mut self, function: &Function, unset: Vec<(String, Type)>) {
        self.pure = function.pure;
        self.result = Some(function.result.clone());
        if function.pure {
            self.line(format!("uint tally = {}u;", self.random.bits()));
        }
        for (name, ty) in unset {
            self.line(format!("{name} = {};", self.value(&ty, 1)));
            self.declare(&name, Symbol::variable(ty, true));
        }
        self.tally_scope(1);
        // In a scope of their own, so that no statement hides the result's type.
        self.block("", 2, 1);
        if let Some(ty) = mem::take(&mut self.result).flatten() {
            self.line(format!("return {};", self.returned(&ty)));
        }
        self.pure = false;
    }

    /// A value that depends on all that the function has worked out.
    fn returned(&self, ty: &Type) -> Expr {
        match ty {
            Type::Vector(Base::Int | Base::Uint, _) => {
                self.assignable(ty, 2).binary("^", atom("int(tally)"))
            }
            _ => atom("bitCount(tally)")
                .binary("<", atom(16))
                .choose(self.value(ty, 2), self.value(ty, 0)),
        }
    }
}
