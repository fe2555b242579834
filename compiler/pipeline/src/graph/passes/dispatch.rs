//! How many work groups a compute program runs.

use crate::app::Program;
use crate::constants;
use crate::graph::needs::Needs;
use crate::graph::resources::Resources;
use crate::graph::resources::buffers::Buffer;
use crate::library::WORK_GROUP_BUFFER;
use glslc_plan::{BufferId, Limit, TextureId, TextureSize};
use glslc_semantics::Storage;
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::Name;
use glslc_syntax::params::program::Dispatch;
use glslc_syntax::source::Spanned;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DispatchCall {
    Groups([u32; 3]),
    /// Of a texture whose size may change, at the run's level.
    Over {
        texture: TextureId,
        local_size: [u32; 3],
    },
    /// Of an unsized array, which loaded data may shorten.
    OverArray {
        buffer: BufferId,
        local_size: u32,
    },
    /// With the offset of the counts.
    Indirect(BufferId, u64),
}

pub fn resolve(
    program: &Program,
    local_size: [u32; 3],
    resources: &Resources,
    needs: &mut Needs,
) -> Result<DispatchCall> {
    let layout = program.stages[0].module.stage_layout(Storage::In).layout;
    let span = layout.first().map_or(program.span, |entry| entry.span);
    for (axis, size) in (0..).zip(local_size) {
        needs.limit(Limit::WorkGroupSize(axis), size, span);
    }
    needs.limit(
        Limit::WorkGroupInvocations,
        local_size
            .iter()
            .map(|&size| u64::from(size))
            .fold(1, u64::saturating_mul),
        span,
    );
    let Some(dispatch) = &program.params.dispatch else {
        return indirect(
            &Spanned {
                value: WORK_GROUP_BUFFER.into(),
                span: program.span,
            },
            resources,
        );
    };
    let cover = |counts: [u32; 3]| {
        std::array::from_fn(|axis| counts[axis].div_ceil(local_size[axis].max(1)))
    };
    let groups = match &dispatch.value {
        Dispatch::Groups(groups) => *groups,
        Dispatch::OverCounts(counts) => cover(*counts),
        Dispatch::Indirect(name) => return indirect(name, resources),
        Dispatch::Over(name) => match extent(name, program, resources)? {
            Extent::Fixed(counts) => cover(counts),
            Extent::Texture(texture) => {
                return Ok(DispatchCall::Over {
                    texture,
                    local_size,
                });
            }
            Extent::Array(buffer, length) => {
                needs.limit(
                    Limit::WorkGroupCount(0),
                    cover([length, 1, 1])[0],
                    dispatch.span,
                );
                return Ok(DispatchCall::OverArray {
                    buffer,
                    local_size: local_size[0].max(1),
                });
            }
        },
    };
    for (axis, count) in (0..).zip(groups) {
        needs.limit(Limit::WorkGroupCount(axis), count, dispatch.span);
    }
    Ok(DispatchCall::Groups(groups))
}

enum Extent {
    Fixed([u32; 3]),
    Texture(TextureId),
    /// With the most elements that it can have.
    Array(BufferId, u32),
}

fn extent(name: &Name, program: &Program, resources: &Resources) -> Result<Extent> {
    if let Some(id) = resources.textures.id(&name.value) {
        let texture = &resources.textures[id].plan;
        return Ok(match texture.size {
            TextureSize::Fixed(texels)
                if !texture.loading.takes_size && program.params.levels.is_none() =>
            {
                Extent::Fixed(texels)
            }
            _ => Extent::Texture(id),
        });
    }
    let fault = |code: Code, what: &str| code.at(name.span, format!("`{}` {what}", name.value));
    if let Some(id) = resources.buffers.id(&name.value) {
        let buffer = &resources.buffers[id];
        let last = buffer
            .members
            .iter()
            .rev()
            .find_map(|member| member.path[0].dimensions.first());
        return match (buffer.open, last) {
            (Some(open), _) => Ok(Extent::Array(id, open.len as u32)),
            (None, Some(array)) => Ok(Extent::Fixed([array.len as u32, 1, 1])),
            (None, None) => Err(fault(Code::BadPragma, "has no array to cover")
                .related(buffer.span, "declared here")),
        };
    }
    if let Some(value) = constants::value(&program.stages[0].module, &name.value) {
        let count = value.integer().and_then(|count| u32::try_from(count).ok());
        let count = count.ok_or_else(|| fault(Code::BadPragma, "is no whole number from 0 up"))?;
        return Ok(Extent::Fixed([count, 1, 1]));
    }
    let unknown = fault(
        Code::UnknownResource,
        "is neither a texture, a block, a constant nor a macro",
    );
    let ends_with_it = |own: &&Buffer| {
        let last = own.members.last().map(|member| &member.path[0]);
        last.is_some_and(|step| step.name == name.value && !step.dimensions.is_empty())
    };
    if let Some(block) = resources.buffers.list.iter().find(ends_with_it) {
        return Err(unknown.did_you_mean(&block.name));
    }
    let textures = resources
        .textures
        .list
        .iter()
        .filter(|own| !own.is_added)
        .map(|own| own.plan.name.as_str());
    let buffers = resources
        .buffers
        .list
        .iter()
        .filter(|own| !own.is_library)
        .map(|own| own.name.as_str());
    let names: Vec<_> = textures.chain(buffers).collect();
    Err(unknown.suggest_or_list(&name.value, "textures and blocks", &names))
}

fn indirect(name: &Name, resources: &Resources) -> Result<DispatchCall> {
    let id = resources.buffers.find(name)?;
    let buffer = &resources.buffers[id];
    if buffer.size < 12 {
        let message = format!(
            "a dispatch reads three `uint`s, but `{}` has only {} bytes",
            name.value, buffer.size
        );
        return Err(Code::PastBufferEnd
            .at(name.span, message)
            .related(buffer.span, "declared here"));
    }
    Ok(DispatchCall::Indirect(id, 0))
}
