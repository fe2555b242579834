//! Which resource each of a program's globals stands for, and what the code does to it.

use super::Pass;
use crate::app::{Program, StageCode};
use crate::graph::resources::buffers::Buffers;
use crate::graph::resources::{Resources, element_names};
use glslc_plan::{BufferBinding, BufferId, Stage, TextureId};
use glslc_semantics::layout::{self, Packing};
use glslc_semantics::{Access, Expr, Storage, TextureType, Type, Variable, VariableId};
use glslc_syntax::params::sampler::Sampling;
use glslc_syntax::preprocess::token::Token;

#[derive(Clone, Default)]
pub struct Uses {
    pub buffers: Vec<BufferUse>,
    /// Samplers and images.
    pub textures: Vec<TextureUse>,
}

/// One stage's declaration of a block, an array of blocks, or an atomic counter.
#[derive(Clone)]
pub struct BufferUse {
    pub stage: Stage,
    pub variable: VariableId,
    pub name: Token,
    pub kind: BufferBinding,
    pub packing: Packing,
    /// Where its last member ends.
    pub size: u64,
    pub elements: Vec<BufferId>,
    pub access: Access,
}

#[derive(Clone)]
pub struct TextureUse {
    pub stage: Stage,
    pub variable: VariableId,
    pub name: Token,
    pub ty: TextureType,
    pub elements: Vec<(TextureId, Sampling)>,
    pub access: Access,
}

impl Uses {
    /// `None` if a resource is missing, which is an error that has been reported.
    pub fn of(program: &Program, resources: &Resources) -> Option<Uses> {
        let mut uses = Uses {
            buffers: Uses::of_buffers(program, resources)?,
            textures: Vec::new(),
        };
        for code in &program.stages {
            for (id, variable) in code.kept() {
                if let Type::Texture(ty) = *variable.ty.innermost() {
                    uses.textures
                        .push(texture_use(program, code, id, ty, resources)?);
                }
            }
        }
        Some(uses)
    }

    pub fn of_buffers(program: &Program, resources: &Resources) -> Option<Vec<BufferUse>> {
        let of_stage = |code| {
            StageCode::kept(code).filter_map(move |(id, variable)| {
                Some(buffer_use(code, id, code.buffer_name(variable)?, resources))
            })
        };
        program.stages.iter().flat_map(of_stage).collect()
    }

    pub fn samplers(&self) -> impl Iterator<Item = TextureId> {
        let samplers = self.textures.iter().filter(|own| !own.ty.is_image);
        samplers
            .flat_map(|own| &own.elements)
            .map(|(texture, _)| *texture)
    }
}

impl Pass {
    /// The length of a block's unsized array, which this expression of the stage names.
    pub fn open_length(&self, code: &StageCode, array: &Expr, buffers: &Buffers) -> Option<u64> {
        let mut blocks = self.uses.buffers.iter();
        let block =
            blocks.find(|own| (own.stage, Some(own.variable)) == (code.stage, array.root()))?;
        let layout = layout::of(&code.module, &code.module[block.variable], block.packing).ok()?;
        let bytes = block.elements.iter().map(|&id| buffers[id].size).max()?;
        Some(bytes.saturating_sub(layout.size) / layout.open_stride?)
    }
}

fn buffer_use(
    code: &StageCode,
    id: VariableId,
    name: &Token,
    resources: &Resources,
) -> Option<BufferUse> {
    let variable = &code.module[id];
    let kind = match variable.storage() {
        _ if code.module.block_of(variable).is_none() => BufferBinding::AtomicCounter,
        Storage::Uniform => BufferBinding::Uniform,
        _ => BufferBinding::Storage,
    };
    let packing = resources.buffers.packing(variable, name);
    let names = crate::graph::resources::buffers::names(code, variable, name).ok()?;
    Some(BufferUse {
        stage: code.stage,
        variable: id,
        name: name.clone(),
        kind,
        packing,
        size: layout::of(&code.module, variable, packing).ok()?.size,
        elements: names
            .iter()
            .map(|name| resources.buffers.id(name))
            .collect::<Option<_>>()?,
        access: code.usage.access(id),
    })
}

fn texture_use(
    program: &Program,
    code: &StageCode,
    id: VariableId,
    ty: TextureType,
    resources: &Resources,
) -> Option<TextureUse> {
    let Variable {
        name, ty: whole, ..
    } = &code.module[id];
    let element = |element: String| {
        let binding = program.params.sampler(&element).filter(|_| !ty.is_image);
        let texture = resources
            .textures
            .id(binding.map_or(&element, |own| &own.texture.value))?;
        Some((
            texture,
            binding.map(|own| own.sampling.clone()).unwrap_or_default(),
        ))
    };
    Some(TextureUse {
        stage: code.stage,
        variable: id,
        name: name.clone(),
        ty,
        elements: element_names(name, whole)
            .ok()?
            .into_iter()
            .map(element)
            .collect::<Option<_>>()?,
        access: if ty.is_image {
            code.usage.access(id)
        } else {
            Access::READ
        },
    })
}
