//! Drops the commands that set state to what it is already, also from one frame to the next.

use glslc_plan::{BufferBinding, Command, IndirectBinding, Plan, State};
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
    let before = plan.gl.later_frames.len();
    let initial = State::INITIAL.map(Command::Set);
    let after_first = play(
        &mut plan.gl.first_frame,
        initial
            .iter()
            .filter_map(|command| Some((slot(command)?, *command)))
            .collect(),
    );
    let mut certain = play(&mut plan.gl.later_frames.clone(), after_first.clone());
    certain.retain(|slot, command| after_first.get(slot) == Some(command));
    play(&mut plan.gl.later_frames, certain);
    let dropped = before - plan.gl.later_frames.len();
    let what = match dropped {
        0 => return,
        1 => "command a frame: it sets",
        _ => "commands a frame: they set",
    };
    plan.optimisations.push(format!(
        "dropped {dropped} state {what} what is set already"
    ));
}

fn play(commands: &mut Vec<Command>, mut known: Known) -> Known {
    commands.retain(|command| {
        slot(command).is_none_or(|slot| known.insert(slot, *command) != Some(*command))
    });
    known
}
