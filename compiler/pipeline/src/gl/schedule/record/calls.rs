//! A pass's dispatch or draws, as commands.

use super::{Recorder, Run};
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::draw::{DrawCall, DrawPass};
use glslc_plan::{Command, IndirectBinding};

impl Recorder<'_> {
    pub(super) fn dispatch(&mut self, call: DispatchCall, run: Run) -> Command {
        match call {
            DispatchCall::Groups(groups) => Command::Dispatch(groups),
            DispatchCall::Over {
                texture,
                local_size,
            } => match run.level_of(texture) {
                0 => Command::DispatchOver {
                    texture,
                    local_size,
                },
                level => Command::DispatchOverLevel {
                    texture,
                    level,
                    local_size,
                },
            },
            DispatchCall::OverArray { buffer, local_size } => {
                Command::DispatchOverArray { buffer, local_size }
            }
            DispatchCall::Indirect(buffer, offset) => {
                self.set(Command::BindIndirect(IndirectBinding::Dispatch, buffer));
                Command::DispatchIndirect { offset }
            }
        }
    }

    pub(super) fn draw(&mut self, draw: &DrawPass, call: DrawCall) -> Command {
        let assembly = draw.assembly;
        match call {
            DrawCall::Direct {
                first,
                count,
                instances,
                base_vertex,
                base_instance,
            } => Command::Draw {
                assembly,
                first,
                count,
                instances,
                base_vertex,
                base_instance,
            },
            DrawCall::Indirect {
                buffer,
                offset,
                stride,
                count,
                counter,
            } => {
                self.set(Command::BindIndirect(IndirectBinding::Draw, buffer));
                counter.into_iter().for_each(|(buffer, _)| {
                    self.set(Command::BindIndirect(IndirectBinding::Count, buffer))
                });
                Command::DrawIndirect {
                    assembly,
                    offset,
                    stride,
                    count,
                    count_offset: counter.map(|(_, offset)| offset),
                }
            }
        }
    }
}
