//! Draws a full-screen backdrop after the solid things in front of it, at the far plane, so that the
//! depth test spares the pixels that they hide.

use super::Optimiser;
use super::targets::covers_its_target;
use crate::app::StageCode;
use crate::graph::passes::draw::DrawPass;
use crate::graph::passes::{Pass, Work};
use glslc_plan::{Compare, Stage, State};
use glslc_semantics::{Expr, Module, Op, Storage, Surroundings};
use glslc_syntax::preprocess::token::Token;

impl Optimiser<'_> {
    pub(super) fn draw_backdrop_last(&mut self) -> Option<()> {
        let passes = &self.graph.passes;
        // Only the first draw finds all of the window's depth at the far plane.
        let first = passes.iter().position(|own| own.window_draw().is_some())?;
        let is_served = passes[..first].last().is_some_and(|own| own.joins_next);
        let backdrop = Some(&passes[first]).filter(|own| !is_served && is_backdrop(own))?;
        let passed = passes[first + 1..]
            .iter()
            .take_while(|own| !own.joins_next && (is_solid(own) || is_unrelated(own, backdrop)));
        let last = first + 1 + Vec::from_iter(passed).into_iter().rposition(is_solid)?;

        let mut moved = backdrop.clone();
        let vertex = &mut moved.program.stages[0];
        *vertex = vertex.with(at_far_plane(&vertex.module, self.around)?);
        if let Work::Draw(draw) = &mut moved.work {
            for state in &mut draw.state {
                match state {
                    State::DepthTest(test) => *test = Some(Compare::LessEqual),
                    State::DepthWrite(writes) => *writes = false,
                    _ => {}
                }
            }
        }
        self.note(format!(
            "moved `{}` after `{}`: the depth test spares what that hides",
            moved.program.id, passes[last].program.id
        ));
        self.graph.passes.remove(first);
        self.graph.passes.insert(last, moved);
        Some(())
    }
}

/// Of the vertex stage that a full-screen program is given.
fn at_far_plane(old: &Module, around: Surroundings) -> Option<Module> {
    let main = old.main()?;
    let origin = Token {
        is_library: true,
        call: None,
        ..old[main].name.clone()
    };
    let code = origin.with_code("void glslc_far() { gl_Position.z = 1.0; }");
    let mut module = old.extended(&code, around);
    let call = Expr::call(
        &module,
        module.library_function("glslc_far")?,
        Vec::new(),
        origin.site(),
    );
    module[main].statements_mut()?.push(call.into_statement());
    Some(module)
}

/// A draw into the window in every frame, which does nothing but colour it, with its fragment stage.
fn plain_draw(pass: &Pass) -> Option<(&DrawPass, &StageCode)> {
    let (draw, fragment) = (pass.window_draw()?, pass.program.stage(Stage::Fragment)?);
    let is_plain = !pass.once
        && pass.program.is_understood()
        && draw.clear_color.is_none()
        && !draw.clears_depth
        && !draw.tests_stencil()
        && !pass.effects().iter().any(|effect| effect.is_incoherent());
    is_plain.then_some((draw, fragment))
}

fn is_backdrop(pass: &Pass) -> bool {
    plain_draw(pass).is_some_and(|(draw, fragment)| {
        pass.repeat == 1
            && !pass.joins_next
            && pass.program.stages.len() == 2
            && covers_its_target(&pass.program, draw)
            && !draw.tests_depth()
            && !knows_its_depth(fragment)
    })
}

fn knows_its_depth(code: &StageCode) -> bool {
    let place = code.module.built_in("gl_FragCoord");
    let is_place = |expr: &Expr| matches!(expr.op, Op::Variable(id) if Some(id) == place);
    let (mut named, mut without_depth) = (0, 0);
    let mut count = |expr: &Expr| match &expr.op {
        Op::Swizzle(axes) if is_place(&expr.operands[0]) && !axes.contains(&2) => {
            without_depth += 1
        }
        _ => named += u32::from(is_place(expr)),
    };
    code.walk_with_initialisers(&mut count);
    named > without_depth || code.usage.built_in(&code.module, "gl_FragDepth").writes
}

/// Whether it replaces the colour of exactly those samples that it brings nearer than the far plane.
fn is_solid(pass: &Pass) -> bool {
    plain_draw(pass).is_some_and(|(draw, fragment)| {
        let needed = [
            State::DepthTest(Some(Compare::Less)),
            State::DepthWrite(true),
            State::ColorWrite(true),
            State::Blend(None),
        ];
        needed.iter().all(|state| draw.state.contains(state))
            // With early tests, a fragment that is then discarded has left its depth.
            && fragment.module.stage_layout(Storage::In).layout.is_empty()
            && fragment.module.dialect.extensions.is_empty()
    })
}

/// A compute program that changes nothing that the backdrop reads.
fn is_unrelated(pass: &Pass, backdrop: &Pass) -> bool {
    let read = backdrop.resources(|access| access.reads);
    let written = pass.resources(|access| access.writes);
    pass.draw().is_none()
        && pass.uses.textures.is_empty()
        && !written.iter().any(|own| read.contains(own))
}
