//! Which declarations stand for a buffer or a texture, and which programs read and write each.

use super::check::Check;
use super::scope::{View, holds};
use glslc_pipeline::app::Program;
use glslc_pipeline::library::{DRAW_COMMAND_BUFFER, WORK_GROUP_BUFFER};
use glslc_plan::Stage;
use glslc_semantics::{Access, Storage, StructId, Target, Type, Variable};
use glslc_syntax::params::program::{Dispatch, Draw};
use glslc_syntax::preprocess::token::{Token, span_of};
use std::collections::BTreeMap;

/// Within each of these, one name is one thing in all programs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Resource {
    Buffer,
    /// A texture or a setting.
    Uniform,
    Mesh,
}

impl Resource {
    /// By its placeholder in a pragma's usage line.
    pub fn of_slot(slot: &str) -> Option<Resource> {
        match slot {
            "texture" | "uniform" => Some(Resource::Uniform),
            "mesh" => Some(Resource::Mesh),
            _ => slot.ends_with("Block").then_some(Resource::Buffer),
        }
    }
}

impl<'a> View<'a> {
    /// The resource that a global stands for.
    pub fn resource(self, variable: &'a Variable) -> Option<(Resource, &'a Token)> {
        let params = &self.program.params;
        let draws_by_name = self.code.stage == Stage::Fragment
            && params.custom_framebuffer.is_some()
            && params.targets.is_empty();
        match variable.storage() {
            _ if variable.is_local() => None,
            _ if let Some(name) = self.code.buffer_name(variable) => Some((Resource::Buffer, name)),
            Storage::Uniform => Some((Resource::Uniform, &variable.name)),
            Storage::Out if draws_by_name => Some((Resource::Uniform, &variable.name)),
            _ => None,
        }
    }

    /// The declarations of that kind, each with its name.
    pub fn resources(self, kind: Resource) -> impl Iterator<Item = (&'a Token, Target)> {
        self.module.declared().filter_map(move |(id, variable)| {
            let (_, name) = self.resource(variable).filter(|(own, _)| *own == kind)?;
            Some(match variable.ty.innermost() {
                Type::Struct(block) if kind == Resource::Buffer => (name, Target::Struct(*block)),
                _ => (name, Target::Variable(id)),
            })
        })
    }

    /// The variable that has the block's qualifiers; `None` for a plain struct.
    pub fn instance(self, block: StructId) -> Option<&'a Variable> {
        let mut globals = self.module.declared().map(|(_, variable)| variable);
        globals.find(|variable| {
            self.module[block].is_block && *variable.ty.innermost() == Type::Struct(block)
        })
    }

    /// The variable that a target is, or whose block it is or is in.
    pub fn variable(self, target: Target) -> Option<&'a Variable> {
        match target {
            Target::Variable(id) => Some(&self.module[id]),
            Target::Struct(block) | Target::Field(block, _) => self.instance(block),
            Target::Function(_) | Target::BuiltInFunction(_) => None,
        }
    }
}

/// By resource. From the program's code and parameters, since an app with any error has no passes.
pub fn accesses<'a>(check: &'a Check, program: &'a Program) -> BTreeMap<&'a str, Access> {
    let mut all = BTreeMap::<_, Access>::new();
    let mut add = |name: &'a str, access: Access| {
        *all.entry(array_name(name)).or_default() |= access;
    };
    let params = &program.params;
    for view in check.views().filter(|view| view.program.id == program.id) {
        for (id, variable) in view.module.declared() {
            if let Some((_, name)) = view.resource(variable) {
                let access = view.code.usage.access(id);
                add(&name.text, access);
                if let Some(binding) = params.sampler(&name.text) {
                    add(&binding.texture.value, access);
                }
            }
        }
    }
    let condition = params.when.as_ref().map(|when| span_of(&when.0));
    for view in check.views().filter(|view| view.program.id == program.id) {
        let references = view.module.references.iter();
        let named = references.filter(|own| condition.is_some_and(|span| holds(span, own.span)));
        for (_, name) in named.filter_map(|own| view.resource(view.variable(own.target)?)) {
            add(&name.text, Access::READ);
        }
    }
    let named = params
        .ebo
        .iter()
        .map(|(name, _)| name)
        .chain(params.mesh.iter().map(|(name, _)| name));
    let mut read: Vec<_> = params.vbo.iter().chain(named).collect();
    read.extend(params.instance_vbos.iter().map(|stream| &stream.buffer));
    let dispatch = params.dispatch.as_ref().map(|dispatch| &dispatch.value);
    match (dispatch, params.draw.as_ref().map(|draw| &draw.value)) {
        (Some(Dispatch::Indirect(name)), _) => read.push(name),
        (None, _) if program.is_compute() => add(WORK_GROUP_BUFFER, Access::READ),
        (_, Some(Draw::Indirect { commands, count })) => {
            read.extend([commands].into_iter().chain(count))
        }
        (_, Some(Draw::Commands { .. })) => add(DRAW_COMMAND_BUFFER, Access::READ),
        (None, None) if !program.is_fullscreen() && params.mesh.is_none() => {
            add(DRAW_COMMAND_BUFFER, Access::READ)
        }
        _ => {}
    }
    read.iter().for_each(|name| add(&name.value, Access::READ));
    for target in params.targets.iter().chain(&params.depth_target) {
        add(&target.value, Access::WRITE);
    }
    all
}

/// An element of an array of resources is written `name[0]`, in a pragma and in the plan.
pub fn array_name(name: &str) -> &str {
    name.split('[').next().unwrap_or(name)
}
