//! The changes that rewrites make to a stage.

use super::{Body, Field, Function, FunctionId, Item, Module, Role, Struct, Variable, VariableId};
use crate::{Expr, Qualifiers, Type};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use smol_str::format_smolstr;

impl Module {
    /// Adds a function for a rewrite to call. Its name, which starts as given, is unlike any other.
    pub fn add_helper(&mut self, mut function: Function) -> FunctionId {
        function.name.is_library = true;
        function.name.text = format_smolstr!("{}{}", function.name.text, self.functions.len());
        self.add_function(function)
    }

    /// Adds a block for a rewrite to use. It has an instance name, because Mesa 22 forgets a swizzle
    /// of a nameless uniform block's member when a copy of it is indexed.
    pub fn add_block(
        &mut self,
        name: Token,
        fields: Vec<Field>,
        qualifiers: Qualifiers,
    ) -> VariableId {
        let (size, by_name) = Default::default();
        let block = self.add_struct(Struct {
            name: name.clone(),
            fields: Vec::new(),
            is_block: true,
            is_built_in: false,
            scope: None,
            first_values: Vec::new(),
            size,
            by_name,
        });
        let instance = name.with_text(format!("glslc_{}", name.text.trim_matches('_')));
        let id = self.add_variable(Variable {
            qualifiers,
            ..Variable::new(instance, Type::Struct(block), Role::Global)
        });
        self.items.push(Item::Variable(id));
        self.set_fields(id, fields);
        id
    }

    /// Of a block that a rewrite has added.
    pub fn set_fields(&mut self, block: VariableId, fields: Vec<Field>) {
        if let Type::Struct(id) = self[block].ty {
            self[id].size = crate::weight::Size::of_fields(self, &fields);
            self[id].by_name = fields
                .iter()
                .map(|field| field.name.text.clone())
                .zip(0..)
                .collect();
            self[id].fields = fields;
        }
    }

    /// Changes every wanted expression of the stage, innermost first, given the function that it is in.
    pub fn rewrite(
        &mut self,
        is_wanted: &dyn Fn(&Expr) -> bool,
        change: &mut dyn FnMut(&mut Module, Option<FunctionId>, &mut Expr),
    ) {
        let has_wanted = |expr: &Expr| expr.any(&mut |part| is_wanted(part));
        for id in (0..self.functions.len() as u32).map(FunctionId) {
            if self[id]
                .statements()
                .iter()
                .any(|own| own.any(&mut |inner| inner.expressions().any(has_wanted)))
            {
                let mut body = self[id]
                    .statements_mut()
                    .map(std::mem::take)
                    .unwrap_or_default();
                for statement in &mut body {
                    statement.rewrite(&mut |expr| {
                        if is_wanted(expr) {
                            change(self, Some(id), expr)
                        }
                    });
                }
                self[id].body = Body::Read(body);
            }
        }
        for id in (0..self.variables.len() as u32).map(VariableId) {
            if let Some(mut value) = self[id]
                .initialiser
                .as_ref()
                .filter(|value| has_wanted(value))
                .cloned()
            {
                value.rewrite(&mut |expr| {
                    if is_wanted(expr) {
                        change(self, None, expr)
                    }
                });
                self[id].initialiser = Some(value);
            }
        }
    }

    /// For code that a rewrite takes out, so that no driver can overrule its faults.
    pub fn confirm_faults(&mut self, function: Option<FunctionId>, code: Span) {
        let faults = match function {
            Some(id) => &mut self[id].faults,
            None => &mut self.faults,
        };
        for fault in faults {
            let related = fault.diagnostic.related.iter().map(|(span, _)| *span);
            let mut places = [fault.diagnostic.span].into_iter().chain(related);
            fault.is_certain |= places.any(|place| {
                place.file == code.file && code.range().contains(&place.range().start)
            });
        }
    }
}
