//! One command. The plan was checked whole, so its indices are trusted here.

use super::Player;
use crate::api::Sampler;
use glslc_plan::{BufferBinding, Command, FormatClass, IndirectBinding, Part, Target, TextureId};

impl Player {
    /// Hands each command to `execute`, and times the passes if there are timers.
    pub(super) fn execute_frame(&self, commands: &[Command], mut execute: impl FnMut(&Command)) {
        if self.timers.is_empty() {
            return commands.iter().for_each(execute);
        }
        let is_boundary = |before: &Command, after: &Command| {
            matches!(before, Command::EndPass) || matches!(after, Command::BeginPass(_))
        };
        for run in commands.chunk_by(|before, after| !is_boundary(before, after)) {
            match run {
                [Command::BeginPass(program), ..] => {
                    self.timers[program.index()].time(|| run.iter().for_each(&mut execute))
                }
                _ => run.iter().for_each(&mut execute),
            }
        }
    }

    pub(super) fn execute(&self, command: &Command) {
        let gl = &self.gl;
        match *command {
            _ if self.lacks_level.get() && command.is_work() => {}
            Command::BeginPass(program) => {
                gl.begin_group(&self.plan().programs[program.index()].name)
            }
            Command::EndPass => {
                self.lacks_level.set(false);
                gl.end_group()
            }
            Command::OnlyWithLevel { texture, level } => {
                (self.lacks_level).set(self.textures[texture].shape().level_size(level).is_none())
            }
            Command::Upload(upload) => self.uploads[upload.index()].write(&self.buffers),
            Command::Barrier(barriers) => gl.barrier(barriers),

            Command::UseProgram(program) => {
                self.program.set(Some(program));
                self.programs[program.index()].bind();
            }
            Command::BindBuffer {
                kind,
                slot,
                buffer,
                size,
            } => {
                let own = &self.plan().buffers[buffer.index()];
                let is_cut = kind == BufferBinding::Storage && own.used_bytes() < own.size;
                let size = if is_cut {
                    own.used_bytes().clamp(1, size)
                } else {
                    size
                };
                self.buffers[buffer.index()].bind(kind, slot, size)
            }
            Command::BindTexture {
                unit,
                texture,
                sampler,
            } => {
                self.textures[texture].bind(unit);
                Sampler::bind(gl, unit, sampler.map(|id| &self.samplers[id.index()]));
            }
            Command::BindImage { unit, texture } => self.textures[texture].bind_image(unit, 0),
            Command::BindImageLevel {
                unit,
                texture,
                level,
            } => self.textures[texture].bind_image(unit, level),
            Command::BindTarget(target) => {
                self.target.set(Some(target));
                self.rebind_target();
            }
            Command::BindVertexLayout(layout) => self.vertex_arrays[layout.index()].bind(),
            Command::BindIndirect(IndirectBinding::Count, buffer) => {
                self.count_buffer.set(Some(buffer))
            }
            Command::BindIndirect(kind, buffer) => self.buffers[buffer.index()].bind_indirect(kind),
            Command::Set(state) => gl.set_state(state),
            Command::SetUint { location, value } => {
                if let Some(program) = self.program.get() {
                    self.programs[program.index()].set_uint(location, value);
                }
            }
            Command::SetInt { location, value } => {
                if let Some(program) = self.program.get() {
                    self.programs[program.index()].set_int(location, value);
                }
            }

            Command::ClearColor { location, color } => {
                gl.clear_output(location, self.output_class(location), color)
            }
            Command::ClearDepthStencil { depth, stencil } => gl.clear_depth_stencil(depth, stencil),
            Command::CopyTexture { from, to } => {
                self.textures[from].copy_to(&self.textures[to], Part::default())
            }
            Command::CopyPart { from, to, part } => {
                self.textures[from].copy_to(&self.textures[to], part)
            }
            Command::SwapTextures(one, other) => self.textures.swap([one, other]),
            Command::Resolve { from, to } => {
                self.textures.resolve(from, to);
                self.rebind_target();
            }
            Command::GenerateMipmaps(texture) => self.textures[texture].generate_mipmaps(),

            Command::Dispatch(groups) => gl.dispatch(groups),
            Command::DispatchOver {
                texture,
                local_size,
            } => gl.dispatch(self.groups_over(texture, 0, local_size)),
            Command::DispatchOverLevel {
                texture,
                level,
                local_size,
            } => gl.dispatch(self.groups_over(texture, level, local_size)),
            Command::DispatchOverArray { buffer, local_size } => {
                let length = self.plan().buffers[buffer.index()]
                    .open
                    .map_or(0, |open| open.len);
                gl.dispatch([length.div_ceil(local_size.into()) as u32, 1, 1])
            }
            Command::DispatchIndirect { offset } => gl.dispatch_indirect(offset),
            Command::Draw {
                assembly,
                first,
                count,
                instances,
                base_vertex,
                base_instance,
            } => {
                gl.draw(
                    assembly,
                    first,
                    count,
                    instances,
                    base_vertex,
                    base_instance,
                );
            }
            Command::DrawIndirect {
                assembly,
                offset,
                stride,
                count,
                count_offset,
            } => {
                let count_buffer = self.count_buffer.get().map(|id| &*self.buffers[id.index()]);
                gl.draw_indirect(
                    assembly,
                    offset,
                    stride,
                    count,
                    count_buffer.zip(count_offset),
                );
            }
        }
    }

    /// Also restores the target's sRGB encoding, which a blit changes.
    pub(super) fn rebind_target(&self) {
        match self.target.get() {
            Some(Target::Window) => self.screen.bind(&self.gl),
            Some(Target::Framebuffer(id)) => self.textures.framebuffer(id, self.plan()).bind(),
            None => {}
        }
    }

    fn output_class(&self, location: u32) -> FormatClass {
        let texture = match self.target.get() {
            Some(Target::Framebuffer(id)) => {
                self.plan().gl.framebuffers[id.index()].colors[location as usize]
            }
            _ => None,
        };
        texture.map_or(FormatClass::Unorm, |id| {
            self.textures[id].shape().format.info().class
        })
    }

    fn groups_over(&self, texture: TextureId, level: u32, local_size: [u32; 3]) -> [u32; 3] {
        let size = self.textures[texture]
            .shape()
            .level_size(level)
            .unwrap_or_default();
        [0, 1, 2].map(|axis| size[axis].div_ceil(local_size[axis]))
    }
}
