//! Leaves out the depth, stencil and clears that cannot show.

use super::Optimiser;
use crate::app::Program;
use crate::graph::passes::draw::{DrawCall, DrawPass};
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::textures::Textures;
use glslc_plan::{
    Compare, Face, Primitive, Stage, State, Stencil, StencilOp, TextureId, TextureKind,
};

impl Optimiser<'_> {
    pub(super) fn drop_unused_depth_and_stencil(&mut self) {
        use StencilOp::Keep;
        let states = self
            .graph
            .passes
            .iter_mut()
            .filter_map(draw_of)
            .flat_map(|draw| &mut draw.state);
        for state in states.filter(|state| {
            matches!(
                state,
                State::Stencil(Some(Stencil {
                    compare: Compare::Always,
                    depth_fail: Keep,
                    pass: Keep,
                    ..
                }))
            )
        }) {
            *state = State::Stencil(None);
        }
        let to_window = || {
            self.graph
                .passes
                .iter()
                .filter_map(Pass::draw)
                .filter(|draw| draw.targets.framebuffer.is_none())
        };
        let window = &mut self.graph.window;
        (window.depth, window.stencil) = (
            to_window().any(DrawPass::tests_depth),
            to_window().any(DrawPass::tests_stencil),
        );
        for (is_kept, name) in [(window.depth, "depth"), (window.stencil, "stencil")] {
            if !is_kept {
                self.note(format!(
                    "removed the window's {name} buffer: no program tests {name} there"
                ));
            }
        }
    }

    pub(super) fn drop_overwritten_clears(&mut self) {
        let mut notes = Vec::new();
        for pass in self.graph.passes.iter_mut().filter(|pass| pass.repeat > 0) {
            let runs_every_frame = !pass.once;
            let is_plain = pass
                .attachments()
                .all(|id| is_plain_target(pass, id, &self.graph.resources.textures));
            let Pass {
                program,
                work: Work::Draw(draw),
                ..
            } = pass
            else {
                continue;
            };
            let covers = is_plain && covers_its_target(program, draw);
            let replaces_window =
                draw.targets.framebuffer.is_none() && (covers || draw.clear_color.is_some());
            if runs_every_frame
                && replaces_window
                && self.graph.opening.clear_color.take().is_some()
            {
                notes.push(format!(
                    "removed the window's colour clear: `{}` replaces every pixel",
                    program.id
                ));
            }
            if covers && draw.clear_color.take().is_some() {
                notes.push(format!(
                    "removed the colour clear of `{}`: it replaces every pixel",
                    program.id
                ));
            }
        }
        self.graph.notes.append(&mut notes);
    }
}

/// How many of its runs, from the first, leave nothing of what that colour target held before them.
pub(super) fn replaces(pass: &Pass, target: TextureId, textures: &Textures) -> Option<u32> {
    let draw = pass
        .draw()
        .filter(|_| pass.levels.is_empty() && is_plain_target(pass, target, textures))?;
    let framebuffer = draw.targets.framebuffer.as_ref()?;
    framebuffer.colors.contains(&Some(target)).then_some(())?;
    match covers_its_target(&pass.program, draw) {
        true => Some(pass.repeat),
        false => draw.clear_color.map(|_| 1),
    }
}

/// It is flat, and the pass does not look at it through an image.
fn is_plain_target(pass: &Pass, target: TextureId, textures: &Textures) -> bool {
    use TextureKind::*;
    let images = pass.uses.textures.iter().filter(|own| own.ty.is_image);
    matches!(textures[target].plan.kind, D2 | D2Multisample | Rectangle)
        && images
            .flat_map(|own| &own.elements)
            .all(|(id, _)| *id != target)
}

fn draw_of(pass: &mut Pass) -> Option<&mut DrawPass> {
    match &mut pass.work {
        Work::Draw(draw) => Some(draw),
        Work::Dispatch(_) => None,
    }
}

pub(super) fn covers_its_target(program: &Program, draw: &DrawPass) -> bool {
    let may_skip_pixels = |state: &State| match state {
        State::DepthTest(test) => !matches!(test, None | Some(Compare::Always)),
        State::Stencil(Some(_))
        | State::Blend(Some(_))
        | State::Cull(Some(Face::Front))
        | State::Wireframe(true)
        | State::AlphaToCoverage(true) => true,
        _ => false,
    };
    let Some(fragment) = program.stage(Stage::Fragment) else {
        return false;
    };
    program.is_fullscreen()
        && program.is_understood()
        && matches!(draw.calls[..], [DrawCall::Direct { first: 0, count: 3.., instances: 1.., .. }])
        && draw.assembly.primitive == Primitive::Triangles
        && draw.assembly.indices.is_none()
        && draw.targets.written.iter().all(|&written| written)
        && !draw.state.iter().any(may_skip_pixels)
        && !fragment.usage.all.discards
        && !fragment.usage.built_in(&fragment.module, "gl_SampleMask").writes
        // An extension may read the target, or have other ways to skip a pixel.
        && fragment.module.dialect.extensions.is_empty()
}
