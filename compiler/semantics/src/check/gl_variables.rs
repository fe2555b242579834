//! GLSL's own variables, which join a stage when its code first names them.

use super::Checker;
use crate::builtins::{self, Origin};
use crate::{
    Expr, Field, Flags, Item, Number, Op, Qualifiers, Role, Stages, Storage, StructId, Target,
    Type, Variable, VariableId,
};
use glslc_plan::{Scalar, Stage};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use std::rc::Rc;

const PER_VERTEX: [&str; 4] = [
    "vec4 gl_Position",
    "float gl_PointSize",
    "float gl_ClipDistance[]",
    "float gl_CullDistance[]",
];
const DEPTH_RANGE: [&str; 3] = ["float near", "float far", "float diff"];

pub fn is_per_vertex_member(name: &str) -> bool {
    let declares = |line: &&str| line.trim_end_matches("[]").rsplit(' ').next() == Some(name);
    PER_VERTEX.iter().any(declares)
}

impl Checker<'_> {
    /// With the stages that have it, and where it comes from.
    pub(super) fn gl_variable(&mut self, name: &Token) -> Option<(VariableId, Stages, Origin)> {
        if !name.text.starts_with("gl_") {
            return None;
        }
        let (entry, stages) =
            builtins::variable(&name.text, self.module.stage, &self.module.dialect)?;
        let id = self.module.built_in(entry.name).unwrap_or_else(|| {
            let Field {
                name,
                ty,
                qualifiers,
            } = self.table_entry(entry.declaration, name);
            let id = self.module.add_variable(Variable {
                qualifiers,
                ..Variable::new(name, ty, Role::BuiltIn)
            });
            Rc::make_mut(&mut self.module.globals)
                .built_in
                .insert(entry.name.into(), id);
            id
        });
        Some((id, stages, entry.origin))
    }

    /// Reads a declaration such as `patch out float gl_TessLevelOuter[4]`.
    fn table_entry(&mut self, declaration: &str, at: &Token) -> Field {
        let (plain, length) = declaration
            .split_once('[')
            .map_or((declaration, None), |(plain, rest)| (plain, Some(rest)));
        let mut words = plain.rsplit(' ');
        let name = at.with_text(words.next().unwrap_or_default());
        let element = match words.next().unwrap_or_default() {
            "gl_PerVertex" => self.table_struct(at.with_text("gl_PerVertex"), &PER_VERTEX),
            "gl_DepthRangeParameters" => {
                self.table_struct(at.with_text("gl_DepthRangeParameters"), &DEPTH_RANGE)
            }
            other => Type::built_in(other).unwrap_or(Type::Unknown),
        };
        let mut qualifiers = Qualifiers::default();
        for word in words {
            qualifiers.flags |= Flags::of_word(word).unwrap_or_default();
            let storage = Storage::WORDS.iter().find(|(known, _)| *known == word);
            qualifiers.storage = storage.map_or(qualifiers.storage, |(_, storage)| *storage);
        }
        let ty = match length {
            Some(length) => element.array(length.trim_end_matches(']').parse().ok()),
            None => element,
        };
        Field {
            name,
            ty,
            qualifiers,
        }
    }

    fn table_struct(&mut self, name: Token, fields: &[&str]) -> Type {
        let references = self.module.references.len();
        let fields = fields
            .iter()
            .map(|field| self.table_entry(field, &name))
            .collect();
        let is_block = name.is("gl_PerVertex");
        let id = self.add_struct(name, fields, is_block);
        (self.module[id].is_built_in, self.module[id].scope) = (true, None);
        Rc::make_mut(&mut self.module.references).truncate(references);
        Type::Struct(id)
    }

    pub(super) fn gl_name(&mut self, name: &Token) -> Option<Expr> {
        let span = name.site();
        // A limit is printed as its number, so that it agrees with the lengths that were made of it.
        if let Some(least) = name
            .text
            .starts_with("gl_M")
            .then(|| builtins::limit(&name.text))
            .flatten()
        {
            let mut numbers: Vec<_> = ((self.around.limit)(&name.text, least).into_iter())
                .map(|number| Expr::literal(Number::Int(number), span))
                .collect();
            return match numbers.len() {
                3 => Some(Expr::construct(Type::vector(Scalar::Int, 3), numbers, span)),
                _ => numbers.pop(),
            };
        }
        let (id, stages, origin) = self.gl_variable(name)?;
        self.refer(name, Target::Variable(id));
        if self.has_extension(origin, name) {
            self.require(stages, name);
        }
        if is_per_vertex_member(&name.text)
            && self
                .per_vertex_output()
                .is_some_and(|block| block.field(&name.text).is_none())
        {
            let message = format!("`{}` is left out of this stage's `gl_PerVertex`", name.text);
            self.doubt(name.fault(Code::UnknownName, message));
        }
        if name.is("gl_WorkGroupSize") && !self.module[id].is_constant {
            match self.module.local_size() {
                Some(size) => {
                    (self.module[id].is_constant, self.module[id].value) =
                        (true, Some(size.map(Number::Uint).into()))
                }
                None if self.module.stage != Stage::Compute => {
                    return Some(Expr::new(Op::Variable(id), Vec::new(), Type::Unknown, span));
                }
                None => self.refuse(name.fault(
                    Code::UnknownName,
                    "`gl_WorkGroupSize` needs a `layout(local_size_x = …) in;` above it",
                )),
            }
        }
        Some(Expr::variable(&self.module, id, span))
    }

    /// Notes a fault if the built-in needs an `#extension` line that the stage lacks.
    pub(super) fn has_extension(&mut self, origin: Origin, name: &Token) -> bool {
        let Origin::Extension(extension) = origin else {
            return true;
        };
        let dialect = &self.module.dialect;
        // Each of the subgroup extensions brings the basic one with it.
        let family = extension.strip_suffix("basic");
        let has_it = dialect.enables(extension)
            || family.is_some_and(|family| {
                dialect
                    .extensions
                    .iter()
                    .any(|own| own.name.starts_with(family))
            });
        if !has_it && self.excused.insert(name.text.clone()) {
            let fault = name.fault(
                Code::UnknownName,
                format!("`{}` needs the extension `{extension}`", name.text),
            );
            self.doubt(fault.help(format!("add `#extension {extension} : require`")));
        }
        has_it
    }

    /// Such as `layout(origin_upper_left) in vec4 gl_FragCoord;`. Whether it is one.
    pub(super) fn redeclare_gl_variable(
        &mut self,
        name: &Token,
        ty: &Type,
        qualifiers: &Qualifiers,
    ) -> bool {
        let is_named = self.module.built_in(&name.text).is_some();
        let Some((id, stages, _)) = self.gl_variable(name) else {
            return false;
        };
        let conventions = |own: &Qualifiers| {
            ["origin_upper_left", "pixel_center_integer"].map(|name| own.entry(name).is_some())
        };
        let is_first = self.redeclared.insert(id);
        let fault = |what: &str| name.fault(Code::Redeclared, format!("`{}` {what}", name.text));
        if self.per_vertex_output().is_some()
            && is_per_vertex_member(&name.text)
            && qualifiers.storage == Storage::Out
        {
            self.refuse(fault("belongs in the `gl_PerVertex` above"));
        } else if is_first && is_named && (name.is("gl_FragCoord") || name.is("gl_FragDepth")) {
            self.refuse(fault("must be declared before it is used"));
        } else if !is_first && conventions(qualifiers) != conventions(&self.module[id].qualifiers) {
            self.refuse(fault("is declared twice, with different layouts"));
        }
        self.check_distances(name, ty.length().unwrap_or(0).into(), name.site());
        self.refer(name, Target::Variable(id));
        self.require(stages, name);
        let known = &self.module[id];
        if known.ty.innermost() != ty.innermost()
            || known.ty.is_array() != ty.is_array()
            || known.storage() != qualifiers.storage
        {
            let declared = format!(
                "{} {}",
                known.storage().word(),
                self.module.type_name(&known.ty)
            );
            self.doubt(name.fault(
                Code::TypeMismatch,
                format!("`{}` can be declared only as `{declared}`", name.text),
            ));
        }
        let variable = &mut self.module[id];
        (variable.ty, variable.qualifiers) = (ty.clone(), qualifiers.clone());
        if !self.module.declared().any(|(own, _)| own == id) {
            self.module.items.push(Item::Variable(id));
        }
        true
    }

    /// As the app has declared it, without an instance name.
    fn per_vertex_output(&self) -> Option<&crate::Struct> {
        let id = self
            .module
            .globals
            .blocks
            .get(&("gl_PerVertex".into(), "out", false))?;
        Some(&self.module[*id])
    }

    /// The block is kept for printing. Its names go on meaning the built-in variables.
    pub(super) fn redeclare_per_vertex(&mut self, variable: VariableId, block: StructId) {
        self.module[block].is_built_in = true;
        let own = &self.module[variable];
        let is_replaced = |name: &str| match own.role {
            Role::Global => own.name.is(name),
            _ => is_per_vertex_member(name),
        };
        if self
            .module
            .globals
            .built_in
            .keys()
            .any(|name| is_replaced(name))
        {
            let message = "`gl_PerVertex` must be declared before any of its members is named";
            self.refuse(self.module[block].name.fault(Code::Redeclared, message));
        }
        if self.module[variable].role == Role::Global {
            self.module[variable].role = Role::BuiltIn;
            let name = self.module[variable].name.text.clone();
            Rc::make_mut(&mut self.module.globals)
                .built_in
                .insert(name, variable);
            return;
        }
        for field in self.module[block].fields.clone() {
            if let Some((id, ..)) = self.gl_variable(&field.name) {
                self.module[id].ty = field.ty;
            }
        }
    }
}
