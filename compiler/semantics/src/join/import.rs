//! Copies what a stage reaches into the joined one, where that has nothing like it yet.

use super::{Globals, Joined, alike, is_resource, names};
use crate::{
    Body, Expr, Field, Flags, Function, FunctionId, Item, Module, Op, Qualifiers, Role, Statement,
    StatementKind, Storage, Struct, StructId, Type, Usage, Variable, VariableId,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Importer<'a> {
    joined: &'a mut Joined,
    stage: &'a Module,
    usage: &'a Usage,
    /// Each of the stage's ids, with the joined one's.
    variables: FxHashMap<VariableId, VariableId>,
    functions: FxHashMap<FunctionId, FunctionId>,
    structs: FxHashMap<StructId, StructId>,
}

impl<'a> Importer<'a> {
    pub fn new(joined: &'a mut Joined, stage: &'a Module, usage: &'a Usage) -> Self {
        Importer {
            joined,
            stage,
            usage,
            variables: FxHashMap::default(),
            functions: FxHashMap::default(),
            structs: FxHashMap::default(),
        }
    }

    /// With the statements that run it: its globals get their values, and then its `main` is called.
    pub fn stage(mut self) -> Option<(Vec<Statement>, Globals)> {
        let (stage, usage) = (self.stage, self.usage);
        let kept = || stage.declared().filter(|(id, _)| usage.keeps(*id));
        let globals = kept().map(|(id, _)| Some((id, self.variable(id)?)));
        let globals: Globals = globals.collect::<Option<_>>()?;
        for &id in usage.functions() {
            let new = self.function(id)?;
            self.functions.insert(id, new);
        }
        let mut turn = Vec::new();
        for (id, own) in kept().filter(|(_, own)| own.starts_late()) {
            let value = self.expr(own.initialiser.as_ref()?)?;
            let global = Expr::variable(&self.joined.module, globals[&id], value.span);
            turn.push(global.assign(value).into_statement());
        }
        let main = stage.main()?;
        let (span, main) = (stage[main].name.site(), *self.functions.get(&main)?);
        turn.push(Expr::call(&self.joined.module, main, Vec::new(), span).into_statement());
        Some((turn, globals))
    }

    fn variable(&mut self, id: VariableId) -> Option<VariableId> {
        if let Some(&new) = self.variables.get(&id) {
            return Some(new);
        }
        let old = &self.stage[id];
        let initialiser = match &old.initialiser {
            Some(value) if value.is_constant => Some(self.expr(value)?),
            Some(_) if !old.starts_late() => return None,
            _ => None,
        };
        let own = Variable {
            ty: self.ty(&old.ty)?,
            initialiser,
            ..old.clone()
        };
        let is_constant = own.storage() == Storage::Private
            && own.initialiser.is_some()
            && !self.usage.access(id).writes;
        let new = match own.role {
            Role::Local(_) => self.joined.module.add_variable(own),
            Role::BuiltIn => self.built_in(own),
            _ if is_resource(own.storage()) => self.resource(own)?,
            _ if is_constant => self.constant(own),
            _ => self.declare(own),
        };
        self.variables.insert(id, new);
        Some(new)
    }

    fn declare(&mut self, own: Variable) -> VariableId {
        let id = self.joined.module.add_variable(own);
        self.joined.module.items.push(Item::Variable(id));
        id
    }

    fn built_in(&mut self, own: Variable) -> VariableId {
        let (module, name) = (&mut self.joined.module, own.name.text.clone());
        let id = (module.built_in(&name)).unwrap_or_else(|| module.add_variable(own));
        Rc::make_mut(&mut module.globals).built_in.insert(name, id);
        id
    }

    fn constant(&mut self, own: Variable) -> VariableId {
        let Joined {
            module, constants, ..
        } = &*self.joined;
        let is_alike = |id: &VariableId| {
            module[*id].name.text == own.name.text && alike::globals(module, &module[*id], &own)
        };
        constants.iter().copied().find(is_alike).unwrap_or_else(|| {
            let id = self.declare(own);
            self.joined.constants.push(id);
            id
        })
    }

    fn resource(&mut self, own: Variable) -> Option<VariableId> {
        let module = &self.joined.module;
        let block = module.block_of(&own);
        let key = names::key(block.map_or(&own.name, |block| &block.name));
        let Some(&id) = self.joined.resources.get(&key) else {
            let id = self.declare(own);
            self.joined.resources.insert(key, id);
            return Some(id);
        };
        let known = &module[id];
        // A setting has one value in all programs, whichever of them states its default.
        let is_setting = known.ty.value().is_some_and(|ty| !is_wide(ty.scalar));
        let value = |own: &Variable| own.initialiser.as_ref().map(|own| module.evaluate(own));
        let is_alike = (&known.ty, known.storage()) == (&own.ty, own.storage())
            && (is_setting || value(known) == value(&own) && value(&own) != Some(None));
        let mut qualifiers = known.qualifiers.clone();
        qualifiers.flags = either(qualifiers.flags, own.qualifiers.flags).filter(|_| is_alike)?;
        if let Type::Texture(_) = own.ty.innermost() {
            qualifiers.layout = image_format(&known.qualifiers, &own.qualifiers)?.layout;
        }
        self.joined.module[id].qualifiers = qualifiers;
        Some(id)
    }

    fn ty(&mut self, ty: &Type) -> Option<Type> {
        Some(match ty {
            Type::Struct(id) => Type::Struct(self.structure(*id)?),
            Type::Array(element, length) => self.ty(element)?.array(*length),
            Type::Subroutine(_) | Type::Foreign(_) | Type::Unknown => return None,
            other => other.clone(),
        })
    }

    fn structure(&mut self, id: StructId) -> Option<StructId> {
        if let Some(&new) = self.structs.get(&id) {
            return Some(new);
        }
        let old = Some(&self.stage[id]).filter(|old| !old.is_built_in && !old.size.is_opaque)?;
        let field = |field: &Field| {
            Some(Field {
                ty: self.ty(&field.ty)?,
                ..field.clone()
            })
        };
        let own = Struct {
            fields: old.fields.iter().map(field).collect::<Option<_>>()?,
            ..old.clone()
        };
        let module = &mut self.joined.module;
        let known = (module.structs()).find(|(_, known)| alike::structs(known, &own));
        let new = match known.map(|(id, _)| id) {
            Some(known) => {
                for (field, own) in module[known].fields.iter_mut().zip(&own.fields) {
                    field.qualifiers.flags = either(field.qualifiers.flags, own.qualifiers.flags)?;
                }
                known
            }
            None => module.add_struct(own),
        };
        self.structs.insert(id, new);
        Some(new)
    }

    /// After those that it calls.
    fn function(&mut self, id: FunctionId) -> Option<FunctionId> {
        let old = &self.stage[id];
        let parameters = old.parameters.iter().map(|&own| self.variable(own));
        let parameters = parameters.collect::<Option<_>>()?;
        let mut body = old.statements().to_vec();
        body.iter_mut().try_for_each(|own| self.statement(own))?;
        let (name, result) = (old.name.clone(), self.ty(&old.result)?);
        let own = Function {
            qualifiers: old.qualifiers.clone(),
            length: old.length,
            ..Function::new(name, result, parameters, Body::Read(body))
        };
        let module = &mut self.joined.module;
        let known = (module.functions()).find(|(_, known)| alike::functions(module, known, &own));
        Some((known.map(|(id, _)| id)).unwrap_or_else(|| module.add_function(own)))
    }

    fn statement(&mut self, statement: &mut Statement) -> Option<()> {
        if let StatementKind::Declare(id, _) = &mut statement.kind {
            *id = self.variable(*id)?;
        }
        (statement.expressions_mut()).try_for_each(|own| self.translate(own))?;
        statement
            .inner_mut()
            .try_for_each(|own| self.statement(own))
    }

    fn expr(&mut self, old: &Expr) -> Option<Expr> {
        let mut own = old.clone();
        self.translate(&mut own).map(|()| own)
    }

    fn translate(&mut self, expr: &mut Expr) -> Option<()> {
        match &mut expr.op {
            Op::Variable(id) => *id = self.variable(*id)?,
            Op::Call(id) => *id = *self.functions.get(id)?,
            Op::CallSubroutine(_) | Op::ForeignCall(..) | Op::ForeignMember(_) => return None,
            _ => {}
        }
        expr.ty = self.ty(&expr.ty)?;
        (expr.operands.iter_mut()).try_for_each(|own| self.translate(own))
    }
}

fn is_wide(scalar: glslc_plan::Scalar) -> bool {
    use glslc_plan::Scalar::{Int64, Uint64};
    matches!(scalar, Int64 | Uint64)
}

/// The flags that serve the users of both declarations. A promise holds only if both make it.
fn either(one: Flags, other: Flags) -> Option<Flags> {
    let demands = (one | other) & (Flags::COHERENT | Flags::VOLATILE);
    (one - Flags::MEMORY == other - Flags::MEMORY).then_some(one & other | demands)
}

/// The layout of an image, which a stage that only writes it may leave out.
fn image_format(one: &Qualifiers, other: &Qualifiers) -> Option<Qualifiers> {
    let [one, other] = [one, other].map(|own| {
        let mut own = own.clone();
        own.remove(&["binding", "location"]);
        own
    });
    match (&one.layout[..], &other.layout[..]) {
        (_, []) => Some(one),
        ([], _) => Some(other),
        ([ours], [theirs]) => ours.is(&theirs.name).then_some(one),
        _ => None,
    }
}
