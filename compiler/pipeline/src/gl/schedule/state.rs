//! Drops the commands that set state to what it is already, also from one frame to the next.

use glslc_plan::{
    BufferBinding, Command, Framebuffer, IndirectBinding, OpenGl, Plan, State, Target,
};
use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

/// One piece of OpenGL's state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Buffer(BufferBinding, u32),
    Texture(u32),
    Image(u32),
    Indirect(IndirectBinding),
    State(Discriminant<State>),
    Single(Discriminant<Command>),
}

/// The command that last set each slot.
type Known = HashMap<Slot, Command>;

fn slot(command: &Command) -> Option<Slot> {
    Some(match command {
        Command::BindBuffer { kind, slot, .. } => Slot::Buffer(*kind, *slot),
        Command::BindTexture { unit, .. } => Slot::Texture(*unit),
        Command::BindImage { unit, .. } | Command::BindImageLevel { unit, .. } => {
            Slot::Image(*unit)
        }
        Command::BindIndirect(binding, _) => Slot::Indirect(*binding),
        Command::Set(state) => Slot::State(discriminant(state)),
        _ if command.sets_state() => Slot::Single(discriminant(command)),
        _ => return None,
    })
}

pub fn drop_repeats(plan: &mut Plan) {
    let OpenGl {
        first_frame,
        later_frames,
        refresh_frame,
        framebuffers,
        ..
    } = &mut plan.gl;
    let before = later_frames.len();
    let initial = State::INITIAL.map(Command::Set);
    let initial = initial
        .iter()
        .filter_map(|command| Some((slot(command)?, *command)));
    let after_first = play(first_frame, initial.collect(), framebuffers);
    let mut certain = play(&mut later_frames.clone(), after_first.clone(), framebuffers);
    certain.retain(|slot, command| after_first.get(slot) == Some(command));
    play(later_frames, certain, framebuffers);
    if let Some(commands) = refresh_frame {
        play(commands, Known::new(), framebuffers);
    }
    let dropped = before - later_frames.len();
    let what = match dropped {
        0 => return,
        1 => "command a frame: it sets",
        _ => "commands a frame: they set",
    };
    plan.optimisations.push(format!(
        "dropped {dropped} state {what} what is set already"
    ));
}

fn play(commands: &mut Vec<Command>, mut known: Known, framebuffers: &[Framebuffer]) -> Known {
    commands.retain(|command| {
        if let Command::SwapTextures(one, other) = *command {
            let is_swapped = |id| id == one || id == other;
            known.retain(|_, bound| match *bound {
                Command::BindTexture { texture, .. } | Command::BindImage { texture, .. } => {
                    !is_swapped(texture)
                }
                Command::BindTarget(Target::Framebuffer(id)) => {
                    !framebuffers[id.index()].attachments().any(is_swapped)
                }
                _ => true,
            });
        }
        slot(command).is_none_or(|slot| known.insert(slot, *command) != Some(*command))
    });
    known
}
