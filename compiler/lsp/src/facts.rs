//! What the compiler worked out about the resources, kept across edits that hide it.

use glslc_pipeline::app::Program;
use glslc_pipeline::compile::Compilation;
use glslc_pipeline::library::{DRAW_COMMAND_BUFFER, WORK_GROUP_BUFFER};
use glslc_pipeline::resources::interface::Port;
use glslc_pipeline::resources::mentions::color_targets;
use glslc_pipeline::stage::item::Storage;
use glslc_pipeline::stage::usage::Access;
use glslc_plan::{Member, Texture};
use glslc_syntax::params::program::{Dispatch, Draw};
use smol_str::SmolStr;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone)]
pub struct BufferFacts {
    pub size: u64,
    pub members: Vec<Member>,
}

pub struct ProgramFacts {
    pub id: SmolStr,
    /// By resource.
    pub accesses: BTreeMap<String, Access>,
    /// If not, some stage cannot be parsed, and only what the others do is listed.
    pub is_complete: bool,
}

/// An array of resources goes by its name without an index.
#[derive(Default)]
pub struct Facts {
    pub buffers: HashMap<String, BufferFacts>,
    pub textures: HashMap<String, Texture>,
    /// A summary of each.
    pub meshes: HashMap<String, String>,
    /// In the order in which they run.
    pub programs: Vec<ProgramFacts>,
    is_incomplete: bool,
}

impl Facts {
    pub fn of(compilation: &Compilation) -> Facts {
        let resources = &compilation.resources;
        let buffers = resources.buffers.list.iter().map(|buffer| {
            (
                stem(&buffer.name),
                BufferFacts {
                    size: buffer.size,
                    members: buffer.members.clone(),
                },
            )
        });
        let textures = resources
            .textures
            .list
            .iter()
            .map(|texture| (stem(&texture.plan.name), texture.plan.clone()));
        let programs = compilation.programs.iter().zip(&resources.ports);
        Facts {
            buffers: buffers.collect(),
            textures: textures.collect(),
            meshes: (compilation.meshes.iter())
                .filter(|mesh| !mesh.scene.parts.is_empty())
                .map(|mesh| (mesh.name.value.clone(), mesh.summary()))
                .collect(),
            programs: programs
                .map(|(program, ports)| ProgramFacts::of(program, &ports.outputs))
                .collect(),
            is_incomplete: resources.is_incomplete,
        }
    }

    /// A syntax error hides a stage's resources; what was known before it stands in.
    pub fn fill_from(&mut self, previous: &Facts) {
        if self.is_incomplete {
            for (name, buffer) in &previous.buffers {
                self.buffers
                    .entry(name.clone())
                    .or_insert_with(|| buffer.clone());
            }
            for (name, texture) in &previous.textures {
                self.textures
                    .entry(name.clone())
                    .or_insert_with(|| texture.clone());
            }
        }
        for program in self
            .programs
            .iter_mut()
            .filter(|program| !program.is_complete)
        {
            if let Some(before) = previous
                .programs
                .iter()
                .find(|before| before.id == program.id)
            {
                before
                    .accesses
                    .iter()
                    .for_each(|(name, access)| program.add(name, *access));
            }
        }
    }
}

impl ProgramFacts {
    /// From its code and its parameters, since an app with any error has no passes.
    fn of(program: &Program, outputs: &[Port]) -> Self {
        let mut facts = ProgramFacts {
            id: program.id.clone(),
            accesses: BTreeMap::new(),
            is_complete: program.stages.iter().all(|code| code.usage.is_known()),
        };
        for code in program.stages.iter().filter(|code| code.usage.is_known()) {
            for (_, item) in code.used_items() {
                let block = item.buffer_block().map(|block| &block.name);
                if let Some(name) = block.or(item
                    .interface(Storage::Uniform)
                    .map(|uniform| &uniform.name))
                {
                    facts.add(&name.text, code.usage.of_item(item));
                }
            }
        }
        let params = &program.params;
        let mut read: Vec<_> = params
            .vbo
            .iter()
            .chain(params.ebo.iter().map(|(name, _)| name))
            .collect();
        read.extend(params.instance_vbos.iter().map(|stream| &stream.buffer));
        match (
            params.dispatch.as_ref().map(|dispatch| &dispatch.value),
            params.draw.as_ref().map(|draw| &draw.value),
        ) {
            (Some(Dispatch::Indirect(name)), _) => read.push(name),
            (None, _) if program.is_compute() => facts.add(WORK_GROUP_BUFFER, Access::READ),
            (_, Some(Draw::Indirect { commands, count })) => {
                read.extend([commands].into_iter().chain(count))
            }
            (_, Some(Draw::Commands { .. })) => facts.add(DRAW_COMMAND_BUFFER, Access::READ),
            (None, None) if !program.is_fullscreen() => {
                facts.add(DRAW_COMMAND_BUFFER, Access::READ)
            }
            _ => {}
        }
        // A mesh goes by its own name, not by those of the buffers that it is kept in.
        read.retain(|name| !name.value.contains(' '));
        read.extend(params.mesh.iter().map(|(name, _)| name));
        facts.accesses.retain(|name, _| !name.starts_with("glslc_"));
        read.iter()
            .for_each(|name| facts.add(&name.value, Access::READ));
        for target in color_targets(program, outputs)
            .iter()
            .flatten()
            .chain(&params.depth_target)
        {
            facts.add(&target.value, Access::WRITE);
        }
        facts
    }

    fn add(&mut self, resource: &str, access: Access) {
        let known = self.accesses.entry(stem(resource)).or_default();
        *known = *known | access;
    }
}

fn stem(name: &str) -> String {
    name.split('[').next().unwrap_or(name).into()
}
