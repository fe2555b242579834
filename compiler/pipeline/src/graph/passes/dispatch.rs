//! How many work groups a compute program runs.

use crate::app::Program;
use crate::graph::needs::Needs;
use crate::graph::resources::Resources;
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
    /// Of a texture that follows the window's size.
    Over {
        texture: TextureId,
        local_size: [u32; 3],
    },
    Indirect(BufferId),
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
        Dispatch::OverTexture(name) => {
            let texture = resources.textures.find(name)?;
            match resources.textures[texture].plan.size {
                TextureSize::Fixed(texels) => cover(texels),
                TextureSize::Window { .. } => {
                    return Ok(DispatchCall::Over {
                        texture,
                        local_size,
                    });
                }
            }
        }
    };
    for (axis, count) in (0..).zip(groups) {
        needs.limit(Limit::WorkGroupCount(axis), count, dispatch.span);
    }
    Ok(DispatchCall::Groups(groups))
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
    Ok(DispatchCall::Indirect(id))
}
