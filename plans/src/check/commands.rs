//! Replays the frames, to see that each command has what it needs and stays inside its buffers.

use super::programs::has_stage;
use super::{Checked, MAX_COUNT, each, end_of, entry, textures};
use crate::{
    Assembly, Barriers, Buffer, BufferId, Command, DRAW_COMMAND_BYTES, Filter, Format,
    IndirectBinding, Levels, MAX_SWAPPED_ATTACHMENTS, Part, Plan, Primitive, ProgramCode,
    SamplerId, Stage, State, Target, Texture, TextureId, TextureKind, VertexLayout,
};
use std::collections::BTreeSet;

/// Of buffer slots and texture units: far more than any driver has.
const MAX_SLOTS: u32 = 1 << 16;
const DISPATCH_COMMAND_BYTES: u64 = 12;
/// A draw without indices does not read the last word of its command.
const UNINDEXED_COMMAND_BYTES: u64 = 16;

pub fn frames(plan: &Plan) -> Checked {
    let start = || Replay {
        plan,
        in_pass: false,
        program: None,
        target: None,
        layout: None,
        indirect: [None; 3],
    };
    // The second frame starts from what the first left, and all others from what the second left.
    let mut replay = start();
    replay.frame("first", &plan.gl.first_frame)?;
    replay.frame("second", &plan.gl.later_frames)?;
    replay.frame("third", &plan.gl.later_frames)?;
    (plan.gl.refresh_frame.iter()).try_for_each(|commands| start().frame("refresh", commands))?;
    swaps(plan)
}

fn swaps(plan: &Plan) -> Checked {
    let pairs = plan.gl.swapped();
    let swapped: BTreeSet<_> = pairs.iter().map(|(own, _)| *own).collect();
    require!(
        swapped.len() == pairs.len(),
        "a texture is swapped with two others"
    );
    each("framebuffer", &plan.gl.framebuffers, |framebuffer| {
        let count = framebuffer
            .attachments()
            .filter(|id| swapped.contains(id))
            .count();
        require!(
            count <= MAX_SWAPPED_ATTACHMENTS,
            "too many of its textures are swapped"
        );
        Ok(())
    })
}

struct Replay<'a> {
    plan: &'a Plan,
    in_pass: bool,
    program: Option<&'a ProgramCode>,
    target: Option<Target>,
    layout: Option<&'a VertexLayout>,
    /// By `IndirectBinding`.
    indirect: [Option<&'a Buffer>; 3],
}

impl<'a> Replay<'a> {
    fn frame(&mut self, name: &str, commands: &[Command]) -> Checked {
        each(&format!("{name} frame, command"), commands, |command| {
            self.command(command)
        })?;
        require!(!self.in_pass, "the {name} frame ends inside a pass");
        Ok(())
    }

    fn command(&mut self, command: &Command) -> Checked {
        let plan = self.plan;
        match *command {
            Command::BeginPass(program) => {
                entry("program", &plan.programs, program.index())?;
                require!(!self.in_pass, "passes do not nest");
                self.in_pass = true;
            }
            Command::EndPass => {
                require!(self.in_pass, "no pass has begun");
                self.in_pass = false;
            }
            Command::Upload(upload) => _ = entry("upload", &plan.uploads, upload.index())?,
            Command::Barrier(barriers) => {
                require!(Barriers::ALL.contains(barriers), "there is no such barrier")
            }

            Command::UseProgram(id) => {
                self.program = Some(entry("program", &plan.gl.programs, id.index())?)
            }
            Command::BindBuffer {
                slot, buffer, size, ..
            } => {
                let available = self.buffer(buffer)?.allocation();
                require!(slot < MAX_SLOTS, "there is no slot {slot}");
                require!(
                    (1..=available).contains(&size),
                    "it binds {size} bytes of {available}"
                );
            }
            Command::BindTexture {
                unit,
                texture,
                sampler,
            } => self.bind_texture(unit, texture, sampler)?,
            Command::BindImage { unit, texture } => self.bind_image(unit, texture, 0)?,
            Command::BindImageLevel {
                unit,
                texture,
                level,
            } => self.bind_image(unit, texture, level)?,
            Command::BindTarget(target) => {
                if let Target::Framebuffer(id) = target {
                    entry("framebuffer", &plan.gl.framebuffers, id.index())?;
                }
                self.target = Some(target);
            }
            Command::BindVertexLayout(id) => {
                self.layout = Some(entry("vertex layout", &plan.gl.vertex_layouts, id.index())?)
            }
            Command::BindIndirect(kind, buffer) => {
                self.indirect[kind as usize] = Some(self.buffer(buffer)?)
            }
            Command::Set(State::PatchVertices(count)) => {
                require!(
                    (1..=MAX_COUNT).contains(&count),
                    "a patch cannot have {count} vertices"
                );
            }
            Command::Set(_) => {}
            Command::SetUint { location, .. } | Command::SetInt { location, .. } => {
                self.program()?;
                require!(location <= MAX_COUNT, "there is no location {location}");
            }

            Command::ClearColor { location, .. } => self.clear_color(location)?,
            Command::ClearDepthStencil { .. } => _ = self.target()?,
            Command::CopyTexture { from, to } => self.copy(from, to)?,
            Command::CopyPart { from, to, part } => {
                self.copy(from, to)?;
                textures::part(self.texture(from)?, part)?;
                textures::part(self.texture(to)?, part)?;
            }
            Command::SwapTextures(one, other) => {
                self.copy(one, other)?;
                require!(
                    self.texture(one)?.levels == self.texture(other)?.levels,
                    "it swaps textures with unlike levels"
                );
            }
            Command::OnlyWithLevel { texture, level } => {
                require!(self.in_pass, "no pass has begun");
                self.level(texture, level)?;
            }
            Command::Resolve { from, to } => self.resolve(from, to)?,
            Command::GenerateMipmaps(id) => {
                let Texture { levels, format, .. } = *self.texture(id)?;
                require!(levels != Levels::One, "the texture has no mipmaps");
                require!(
                    !format.is_integer() && format != Format::Depth24Stencil8,
                    "the format cannot be filtered"
                );
            }

            Command::Dispatch(groups) => {
                self.dispatch()?;
                require!(
                    groups.iter().all(|&count| count <= MAX_COUNT),
                    "it has too many work groups"
                );
            }
            Command::DispatchOver {
                texture,
                local_size,
            } => self.dispatch_over(texture, 0, local_size)?,
            Command::DispatchOverLevel {
                texture,
                level,
                local_size,
            } => self.dispatch_over(texture, level, local_size)?,
            Command::DispatchOverArray { buffer, local_size } => {
                self.dispatch()?;
                require!(
                    self.buffer(buffer)?.open.is_some(),
                    "the buffer has no unsized array"
                );
                require!(local_size > 0, "its work groups are empty");
            }
            Command::DispatchIndirect { offset } => {
                self.dispatch()?;
                self.read_indirect(
                    IndirectBinding::Dispatch,
                    offset,
                    offset.saturating_add(DISPATCH_COMMAND_BYTES),
                )?;
            }
            Command::Draw {
                assembly,
                first,
                count,
                instances,
                base_instance,
                ..
            } => {
                self.fixed_draw(assembly, first, count, instances, base_instance)?;
            }
            Command::DrawIndirect {
                assembly,
                offset,
                stride,
                count,
                count_offset,
            } => {
                self.indirect_draw(assembly, offset, stride, count)?;
                if let Some(offset) = count_offset {
                    self.read_indirect(IndirectBinding::Count, offset, offset.saturating_add(4))?;
                }
            }
        }
        Ok(())
    }

    fn buffer(&self, id: BufferId) -> Checked<&'a Buffer> {
        entry("buffer", &self.plan.buffers, id.index())
    }

    fn texture(&self, id: TextureId) -> Checked<&'a Texture> {
        entry("texture", &self.plan.textures, id.index())
    }

    fn program(&self) -> Checked<&'a ProgramCode> {
        self.program.ok_or_else(|| "no program is in use".into())
    }

    fn target(&self) -> Checked<Target> {
        self.target.ok_or_else(|| "no target is bound".into())
    }

    fn bind_texture(&self, unit: u32, texture: TextureId, sampler: Option<SamplerId>) -> Checked {
        require!(unit < MAX_SLOTS, "there is no unit {unit}");
        let texture = self.texture(texture)?;
        if let Some(id) = sampler {
            let sampler = entry("sampler", &self.plan.gl.samplers, id.index())?;
            require!(
                texture.samples == 1 && texture.kind != TextureKind::Buffer,
                "the texture's kind takes no sampler"
            );
            let filters = [sampler.minify, sampler.magnify]
                .iter()
                .any(|filter| !matches!(filter, Filter::Nearest | Filter::NearestInLevel));
            require!(
                !(filters && texture.format.is_integer()),
                "an integer texture cannot be filtered"
            );
        }
        Ok(())
    }

    fn level(&self, texture: TextureId, level: u32) -> Checked {
        textures::part(self.texture(texture)?, Part { level, layer: None })
    }

    fn bind_image(&self, unit: u32, texture: TextureId, level: u32) -> Checked {
        require!(unit < MAX_SLOTS, "there is no unit {unit}");
        require!(
            !self.texture(texture)?.format.is_depth(),
            "a depth texture is no image"
        );
        self.level(texture, level)
    }

    fn dispatch_over(&self, texture: TextureId, level: u32, local_size: [u32; 3]) -> Checked {
        self.dispatch()?;
        require!(!local_size.contains(&0), "its work groups are empty");
        self.level(texture, level)
    }

    fn clear_color(&self, location: u32) -> Checked {
        let outputs = match self.target()? {
            Target::Window => 1,
            Target::Framebuffer(id) => self.plan.gl.framebuffers[id.index()].colors.len(),
        };
        require!(
            (location as usize) < outputs,
            "the target has no output {location}"
        );
        Ok(())
    }

    fn copy(&self, from: TextureId, to: TextureId) -> Checked {
        require!(from != to, "it copies a texture to itself");
        let shape =
            |texture: &Texture| (texture.kind, texture.format, texture.size, texture.samples);
        require!(
            shape(self.texture(from)?) == shape(self.texture(to)?),
            "it copies between unlike textures"
        );
        Ok(())
    }

    fn resolve(&self, from: TextureId, to: TextureId) -> Checked {
        use TextureKind::*;
        let (from, to) = (self.texture(from)?, self.texture(to)?);
        require!(
            matches!(
                (from.kind, to.kind),
                (D2Multisample | D2MultisampleArray, D2 | Rectangle | D2Array)
            ),
            "it does not resolve a multisampled texture into a plain one"
        );
        require!(
            (from.format, from.size) == (to.format, to.size),
            "it resolves between unlike textures"
        );
        Ok(())
    }

    fn dispatch(&self) -> Checked {
        require!(
            has_stage(self.program()?, Stage::Compute),
            "it dispatches a graphics program"
        );
        Ok(())
    }

    /// What every draw needs.
    fn draw(&self, assembly: Assembly) -> Checked<&'a VertexLayout> {
        let program = self.program()?;
        require!(
            has_stage(program, Stage::Vertex),
            "it draws with a compute program"
        );
        let tessellates =
            has_stage(program, Stage::TessControl) || has_stage(program, Stage::TessEvaluation);
        require!(
            tessellates == (assembly.primitive == Primitive::Patches),
            "patches and tessellation go only together"
        );
        self.target()?;
        let layout = self.layout.ok_or("no vertex layout is bound")?;
        require!(
            assembly.indices.is_none() || layout.indices.is_some(),
            "the vertex layout has no indices"
        );
        Ok(layout)
    }

    fn fixed_draw(
        &self,
        assembly: Assembly,
        first: u32,
        count: u32,
        instances: u32,
        base_instance: u32,
    ) -> Checked {
        let layout = self.draw(assembly)?;
        let vertices = u64::from(first) + u64::from(count);
        require!(
            vertices <= MAX_COUNT.into() && instances <= MAX_COUNT,
            "it draws too much"
        );
        if count == 0 || instances == 0 {
            return Ok(());
        }
        if let Some((ty, buffer)) = assembly.indices.zip(layout.indices) {
            require!(
                vertices * ty.size() <= self.buffer(buffer)?.size,
                "it reads indices past the end of buffer {}",
                buffer.0
            );
        }
        for stream in &layout.streams {
            let elements = match stream.divisor {
                // Which vertices the indices name is known only on the GPU.
                0 if assembly.indices.is_some() => 0,
                0 => vertices,
                divisor => u64::from(base_instance) + u64::from(instances.div_ceil(divisor)),
            };
            require!(
                elements <= stream.capacity(self.buffer(stream.buffer)?.size),
                "it reads vertices past the end of buffer {}",
                stream.buffer.0
            );
        }
        Ok(())
    }

    fn indirect_draw(&self, assembly: Assembly, offset: u64, stride: u32, count: u32) -> Checked {
        self.draw(assembly)?;
        let command_bytes = assembly
            .indices
            .map_or(UNINDEXED_COMMAND_BYTES, |_| DRAW_COMMAND_BYTES);
        require!(
            stride.is_multiple_of(4) && (command_bytes..=MAX_COUNT.into()).contains(&stride.into()),
            "its commands cannot be {stride} bytes apart"
        );
        self.read_indirect(
            IndirectBinding::Draw,
            offset,
            end_of(offset, count.into(), stride.into(), command_bytes),
        )
    }

    fn read_indirect(&self, kind: IndirectBinding, start: u64, end: u64) -> Checked {
        let size = self.indirect[kind as usize]
            .ok_or("no indirect buffer is bound")?
            .size;
        require!(start.is_multiple_of(4), "its offset is no multiple of 4");
        require!(
            start.max(end) <= size,
            "it reads past the end of its indirect buffer"
        );
        Ok(())
    }
}
