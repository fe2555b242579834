//! Interface blocks. One without an instance name is a variable too, whose members are in scope.

use super::Checker;
use crate::rules::Place;
use crate::{Qualifiers, Role, Storage, Symbol, Target, Type, Variable};
use glsl_lang::ast;
use glslc_syntax::diagnostic::Code;
use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn block(&mut self, written: &ast::Block) {
        let earlier_faults = self.faults.len();
        let (name, mut qualifiers) = (
            self.token(&written.name),
            self.head(Some(&written.qualifier)).qualifiers,
        );
        let storage = qualifiers.storage;
        let defaults = match storage {
            Storage::Uniform => &self.module.globals.uniform_defaults.layout[..],
            Storage::Buffer => &self.module.globals.buffer_defaults.layout,
            Storage::In | Storage::Out => &[],
            _ => {
                let message = "a block must be `buffer`, `uniform`, `in` or `out`";
                self.refuse(name.fault(Code::Syntax, message));
                &[]
            }
        };
        qualifiers.layout.splice(..0, defaults.iter().cloned());
        let fields = self.fields(&written.fields, &name, Place::BlockMember(storage));
        for (index, field) in fields.iter().enumerate() {
            let both = Qualifiers {
                storage,
                flags: qualifiers.flags | field.qualifiers.flags,
                layout: Vec::new(),
            };
            self.check_interpolation(&field.name, &field.ty, &both);
            self.check_distances(
                &field.name,
                field.ty.length().unwrap_or(0).into(),
                field.name.site(),
            );
            let lengths = field.ty.lengths();
            let is_last = storage == Storage::Buffer && index + 1 == fields.len();
            if storage == Storage::Buffer
                && lengths[usize::from(is_last).min(lengths.len())..].contains(&None)
            {
                let message = "only a block's last member can be an array without a length";
                self.refuse(field.name.fault(Code::UnsupportedDeclaration, message));
            }
        }
        let block = self.add_struct(name.clone(), fields, true);
        self.refer(&name, Target::Struct(block));
        let is_built_in = name.is("gl_PerVertex");
        if !is_built_in {
            self.check_name(&name);
        }
        if let Some(rival) = self.rival(&name) {
            self.redeclared(&name, self.module.name_of(&rival).site());
        }
        let key = (name.text.clone(), storage.word(), name.is_library);
        if let Some(first) = Rc::make_mut(&mut self.module.globals)
            .blocks
            .insert(key, block)
        {
            self.redeclared(&name, self.module[first].name.site());
        }

        let mut variable = match &written.identifier {
            Some(instance) => {
                let ty = self.with_arrays(Type::Struct(block), instance.array_spec.as_ref());
                Variable::new(self.token(instance), ty, Role::Global)
            }
            None => Variable::new(name, Type::Struct(block), Role::NamelessBlock),
        };
        variable.qualifiers = qualifiers;
        let (name, role) = (variable.name.clone(), variable.role);
        self.module.is_incomplete |= variable.ty.is_unknown();
        let id = self.module.add_variable(variable);
        self.add_global(id, earlier_faults);
        match role {
            _ if is_built_in => self.redeclare_per_vertex(id, block),
            Role::NamelessBlock => {
                for number in 0..self.module[block].fields.len() as u32 {
                    let member = self.module[block].fields[number as usize].name.clone();
                    if let Some(rival) = self.rival(&member) {
                        self.redeclared(&member, self.module.name_of(&rival).site());
                    }
                    self.bind(&member, Symbol::Member(id, number));
                }
            }
            _ => self.declare(&name, Symbol::Variable(id), Target::Variable(id)),
        }
    }
}
