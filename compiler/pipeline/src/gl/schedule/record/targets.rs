//! Binds and clears what a pass draws into.

use super::{Recorder, Run, intern};
use crate::graph::passes::draw::DrawPass;
use crate::graph::passes::effects::Effect;
use glslc_plan::{Barriers, Command, Format, Framebuffer, Part, State, Target, TextureId};
use glslc_semantics::Access;

impl Recorder<'_> {
    fn bind_target(&mut self, framebuffer: Option<&Framebuffer>) {
        let target = framebuffer.map_or(Target::Window, |framebuffer| {
            Target::Framebuffer(intern(&mut self.plan.gl.framebuffers, framebuffer.clone()))
        });
        self.set(Command::BindTarget(target));
    }

    pub(super) fn clear(
        &mut self,
        framebuffer: Option<&Framebuffer>,
        color: Option<[f32; 4]>,
        with_depth: bool,
    ) {
        let (colors, depth, stencil) = match framebuffer {
            Some(Framebuffer { colors, depth, .. }) => (
                colors.clone(),
                depth.is_some(),
                depth.is_some_and(|depth| {
                    self.textures[depth].plan.format == Format::Depth24Stencil8
                }),
            ),
            None => (vec![None], self.plan.window.depth, self.plan.window.stencil),
        };
        let part = framebuffer.map_or(Part::default(), |own| own.part);
        let written = |texture: Option<TextureId>| {
            Vec::from_iter(
                texture
                    .map(|texture| Effect::texture(texture, Barriers::FRAMEBUFFER, Access::WRITE)),
            )
        };
        for (location, texture) in (0..)
            .zip(colors)
            .filter(|(_, texture)| texture.is_some() || framebuffer.is_none())
        {
            let Some(color) = color else { break };
            self.bind_target(framebuffer);
            self.set(Command::Set(State::ColorWrite(true)));
            self.act(
                Command::ClearColor { location, color },
                written(texture),
                part,
            );
        }
        if with_depth && (depth || stencil) {
            self.bind_target(framebuffer);
            self.set(Command::Set(State::DepthWrite(true)));
            self.act(
                Command::ClearDepthStencil { depth, stencil },
                written(framebuffer.and_then(|framebuffer| framebuffer.depth)),
                part,
            );
        }
    }

    pub(super) fn prepare_draw(
        &mut self,
        draw: &DrawPass,
        Run {
            iteration, part, ..
        }: Run,
    ) {
        let at =
            |part| (draw.targets.framebuffer.clone()).map(|whole| Framebuffer { part, ..whole });
        let mut framebuffer = at(part);
        let shared_depth = framebuffer
            .as_ref()
            .and_then(|framebuffer| framebuffer.depth)
            .filter(|depth| self.graph.shared_depths.contains(depth));
        let is_first_use =
            shared_depth.is_some_and(|depth| self.cleared.insert((depth, part.level)));
        let clears_all_layers = is_first_use && part.layer.is_some() && !draw.clears_depth;
        if clears_all_layers {
            self.clear(
                at(Part {
                    layer: None,
                    ..part
                })
                .as_ref(),
                None,
                true,
            );
        }
        if iteration == 0 {
            let with_depth = is_first_use && !clears_all_layers || draw.clears_depth;
            self.clear(framebuffer.as_ref(), draw.clear_color, with_depth);
        }
        // An output that the fragment stage does not write would store undefined values.
        if let Some(framebuffer) = framebuffer
            .as_mut()
            .filter(|_| draw.targets.written.contains(&true))
        {
            framebuffer
                .colors
                .iter_mut()
                .zip(&draw.targets.written)
                .for_each(|(color, &written)| *color = color.filter(|_| written));
        }
        self.bind_target(framebuffer.as_ref());
        draw.state
            .iter()
            .for_each(|&state| self.set(Command::Set(state)));
        let layout = intern(&mut self.plan.gl.vertex_layouts, draw.layout.clone());
        self.set(Command::BindVertexLayout(layout));
    }
}
