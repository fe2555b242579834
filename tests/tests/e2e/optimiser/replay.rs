//! Replays a plan's commands against section 7.12.2 of the OpenGL 4.5 specification.
//!
//! - After a shader's write, any access needs the bit that names that access's path.
//! - After any access, a shader's write needs the bit that names its own path.
//!
//! Accesses come from the bound state and the final GLSL, never from `Program::reads` or `writes`.

use super::accesses::{self, Point, Use};
use glslc_plan::{
    Barriers, BufferBinding, Command, IndirectBinding, Plan, PlanFile, Resource, State, Target,
};
use std::collections::HashMap;

/// The first frame, the one that follows it, and enough of their like to bring a swap round.
const STEADY: &[usize] = &[0, 1, 1, 1, 1];
/// A refresh frame after and before each kind of frame.
const DISTURBED: &[usize] = &[0, 2, 1, 1, 2, 2, 1, 1, 1];

pub struct Replay<'a> {
    plan: &'a Plan,
    /// By program.
    uses: Vec<Vec<(Point, u32, Use)>>,
}

struct Access {
    resource: Resource,
    bit: Barriers,
    is_shader_write: bool,
}

/// The command that last set each piece of state, by that piece's name.
type Bound = HashMap<String, Command>;

fn piece(command: &Command) -> Option<String> {
    let variant = |text: String| text.split('(').next().unwrap().to_owned();
    Some(match command {
        Command::BindBuffer { kind, slot, .. } => match kind {
            BufferBinding::Storage => format!("Storage {slot}"),
            BufferBinding::Uniform => format!("Uniform {slot}"),
            BufferBinding::AtomicCounter => format!("Counter {slot}"),
        },
        Command::BindTexture { unit, .. } => format!("Sampler {unit}"),
        Command::BindImage { unit, .. } | Command::BindImageLevel { unit, .. } => {
            format!("Image {unit}")
        }
        Command::BindIndirect(binding, _) => format!("{binding:?}"),
        Command::Set(state) => variant(format!("{state:?}")),
        Command::UseProgram(_) | Command::BindTarget(_) | Command::BindVertexLayout(_) => {
            variant(format!("{command:?}"))
        }
        _ => return None,
    })
}

impl<'a> Replay<'a> {
    pub fn new(file: &'a PlanFile) -> Self {
        let plan = file.plan();
        let uses = plan.gl.programs.iter().map(|program| {
            let sources = program.sources.iter();
            let texts = sources.map(|&(_, blob)| str::from_utf8(file.blob(blob)).unwrap());
            texts.flat_map(accesses::of_stage).collect()
        });
        Replay {
            plan,
            uses: uses.collect(),
        }
    }

    #[track_caller]
    pub fn assert_sound(&self) {
        let gl = &self.plan.gl;
        assert_eq!(
            self.hazard(&[&gl.first_frame, &gl.later_frames], STEADY),
            None
        );
        if let Some(refresh) = &gl.refresh_frame {
            assert_eq!(
                self.hazard(&[&gl.first_frame, &gl.later_frames, refresh], DISTURBED),
                None
            );
        }
    }

    /// Takes out each bit of each barrier in turn. Returns how many there are.
    #[track_caller]
    pub fn assert_every_bit_is_needed(&self) -> usize {
        let lists = [
            self.plan.gl.first_frame.clone(),
            self.plan.gl.later_frames.clone(),
        ];
        let mut count = 0;
        for (list, commands) in lists.iter().enumerate() {
            for (at, command) in commands.iter().enumerate() {
                let Command::Barrier(bits) = *command else {
                    continue;
                };
                assert_ne!(bits, Barriers::NONE);
                for (bit, name) in Barriers::NAMED
                    .into_iter()
                    .filter(|(bit, _)| bits.contains(*bit))
                {
                    let mut fewer = lists.clone();
                    fewer[list][at] = Command::Barrier(bits.without(bit));
                    let hazard = self.hazard(&[&fewer[0], &fewer[1]], STEADY);
                    assert!(
                        hazard.is_some(),
                        "nothing needs `{name}` at command {at} of list {list}"
                    );
                    count += 1;
                }
            }
        }
        count
    }

    /// A command of the later frames must change something in the second frame or in the third.
    #[track_caller]
    pub fn assert_no_repeated_state(&self) {
        let initial = State::INITIAL.map(Command::Set);
        let mut bound: Bound = initial
            .iter()
            .map(|set| (piece(set).unwrap(), *set))
            .collect();
        let mut repeats = |commands: &[Command]| -> Vec<usize> {
            let mut is_repeat = |command: &Command| {
                self.unbind(command, &mut bound);
                piece(command).is_some_and(|piece| bound.insert(piece, *command) == Some(*command))
            };
            (0..commands.len())
                .filter(|&at| is_repeat(&commands[at]))
                .collect()
        };
        let first = repeats(&self.plan.gl.first_frame);
        assert!(
            first.is_empty(),
            "the first frame repeats state at {first:?}"
        );
        let [mut second, third] = [(); 2].map(|()| repeats(&self.plan.gl.later_frames));
        second.retain(|at| third.contains(at));
        assert!(second.is_empty(), "later frames repeat state at {second:?}");
    }

    /// After a swap, what is bound of either texture is the wrong one, and must not be used.
    fn unbind(&self, command: &Command, bound: &mut Bound) {
        let Command::SwapTextures(one, other) = *command else {
            return;
        };
        bound.retain(|_, own| match *own {
            Command::BindTexture { texture, .. } | Command::BindImage { texture, .. } => {
                texture != one && texture != other
            }
            Command::BindTarget(Target::Framebuffer(id)) => self.plan.gl.framebuffers[id.index()]
                .attachments()
                .all(|id| id != one && id != other),
            _ => true,
        });
    }

    fn hazard(&self, lists: &[&[Command]], order: &[usize]) -> Option<String> {
        let mut bound = Bound::new();
        // The bits issued since each resource's last shader write, and since its last access.
        let mut since_write: HashMap<Resource, Barriers> = HashMap::new();
        let mut since_access = since_write.clone();
        for (frame, &list) in order.iter().enumerate() {
            // The player restores what the first frame has bound.
            if frame > 0 && order[frame - 1] == 2 {
                bound.extend(lists[0].iter().filter_map(|own| Some((piece(own)?, *own))));
            }
            for (at, command) in lists[list].iter().enumerate() {
                if let Command::SwapTextures(one, other) = *command {
                    self.unbind(command, &mut bound);
                    let trade = |(resource, bits)| match resource {
                        Resource::Texture(id) if id == one => (Resource::Texture(other), bits),
                        Resource::Texture(id) if id == other => (Resource::Texture(one), bits),
                        _ => (resource, bits),
                    };
                    for history in [&mut since_write, &mut since_access] {
                        *history = history.drain().map(trade).collect();
                    }
                }
                bound.extend(piece(command).map(|piece| (piece, *command)));
                if let Command::Barrier(bits) = *command {
                    let all = since_write.values_mut().chain(since_access.values_mut());
                    all.for_each(|issued| *issued = *issued | bits);
                }
                let accesses = self.accesses(command, &bound);
                for Access {
                    resource,
                    bit,
                    is_shader_write,
                } in &accesses
                {
                    let lacks = |issued: &Barriers| !issued.contains(*bit);
                    if since_write.get(resource).is_some_and(lacks)
                        || *is_shader_write && since_access.get(resource).is_some_and(lacks)
                    {
                        return Some(format!(
                            "frame {frame}, command {at}: {command:?} needs {bit:?} for {resource:?}"
                        ));
                    }
                }
                for access in accesses {
                    since_access.insert(access.resource, Barriers::NONE);
                    if access.is_shader_write {
                        since_write.insert(access.resource, Barriers::NONE);
                    }
                }
            }
        }
        None
    }

    fn accesses(&self, command: &Command, bound: &Bound) -> Vec<Access> {
        use Resource::{Buffer, Texture};
        let target = || match bound["BindTarget"] {
            Command::BindTarget(Target::Framebuffer(id)) => {
                Some(&self.plan.gl.framebuffers[id.index()])
            }
            _ => None,
        };
        let attached = |texture| (Texture(texture), Barriers::FRAMEBUFFER);
        let indirect = |binding: IndirectBinding| {
            (resource(&bound[&format!("{binding:?}")]), Barriers::COMMAND)
        };
        let mut fixed = Vec::new();
        let mut runs_program = false;
        match *command {
            Command::Upload(id) => fixed.push((
                Buffer(self.plan.uploads[id.index()].buffer),
                Barriers::BUFFER_UPDATE,
            )),
            Command::ClearColor { location, .. } => fixed.extend(
                target()
                    .and_then(|target| target.colors[location as usize])
                    .map(attached),
            ),
            Command::ClearDepthStencil { .. } => {
                fixed.extend(target().and_then(|target| target.depth).map(attached))
            }
            Command::CopyTexture { from, to } | Command::CopyPart { from, to, .. } => {
                fixed.extend([from, to].map(|id| (Texture(id), Barriers::TEXTURE_UPDATE)))
            }
            Command::Resolve { from, to } => fixed.extend([from, to].map(attached)),
            // The specification names no bit, so it takes those of copying, sampling and drawing.
            Command::GenerateMipmaps(id) => fixed.push((
                Texture(id),
                Barriers::TEXTURE_UPDATE | Barriers::TEXTURE_FETCH | Barriers::FRAMEBUFFER,
            )),
            Command::Dispatch(_)
            | Command::DispatchOver { .. }
            | Command::DispatchOverLevel { .. }
            | Command::DispatchOverArray { .. } => runs_program = true,
            Command::DispatchIndirect { .. } => {
                runs_program = true;
                fixed.push(indirect(IndirectBinding::Dispatch));
            }
            Command::Draw { assembly, .. } | Command::DrawIndirect { assembly, .. } => {
                runs_program = true;
                let Command::BindVertexLayout(id) = bound["BindVertexLayout"] else {
                    unreachable!()
                };
                let layout = &self.plan.gl.vertex_layouts[id.index()];
                fixed.extend(
                    layout
                        .streams
                        .iter()
                        .map(|stream| (Buffer(stream.buffer), Barriers::VERTEX)),
                );
                fixed.extend(
                    assembly
                        .indices
                        .map(|_| (Buffer(layout.indices.unwrap()), Barriers::INDEX)),
                );
                if let Some(target) = target() {
                    fixed.extend(
                        target
                            .colors
                            .iter()
                            .chain([&target.depth])
                            .flatten()
                            .copied()
                            .map(attached),
                    );
                }
                if let Command::DrawIndirect { count_offset, .. } = *command {
                    fixed.push(indirect(IndirectBinding::Draw));
                    fixed.extend(count_offset.map(|_| indirect(IndirectBinding::Count)));
                }
            }
            _ => assert!(
                piece(command).is_some()
                    || matches!(
                        command,
                        Command::BeginPass(_)
                            | Command::EndPass
                            | Command::Barrier(_)
                            | Command::SetUint { .. }
                            | Command::SetInt { .. }
                            | Command::SwapTextures(..)
                            | Command::OnlyWithLevel { .. }
                    ),
                "the replay does not know {command:?}"
            ),
        }
        let access = |(resource, bit)| Access {
            resource,
            bit,
            is_shader_write: false,
        };
        let mut all: Vec<_> = fixed.into_iter().map(access).collect();
        if runs_program {
            all.extend(self.of_program(bound));
        }
        all
    }

    fn of_program(&self, bound: &Bound) -> impl Iterator<Item = Access> {
        let Command::UseProgram(program) = bound["UseProgram"] else {
            unreachable!()
        };
        self.uses[program.index()]
            .iter()
            .map(|&(point, slot, used)| {
                let piece = format!("{point:?} {slot}");
                let binding = bound
                    .get(&piece)
                    .unwrap_or_else(|| panic!("{piece} is not bound"));
                let bit = match point {
                    Point::Storage => Barriers::STORAGE,
                    Point::Uniform => Barriers::UNIFORM,
                    Point::Counter => Barriers::ATOMIC_COUNTER,
                    Point::Sampler => Barriers::TEXTURE_FETCH,
                    Point::Image => Barriers::IMAGE,
                };
                Access {
                    resource: resource(binding),
                    bit,
                    is_shader_write: used == Use::Write,
                }
            })
    }
}

fn resource(binding: &Command) -> Resource {
    match *binding {
        Command::BindBuffer { buffer, .. } | Command::BindIndirect(_, buffer) => {
            Resource::Buffer(buffer)
        }
        Command::BindTexture { texture, .. }
        | Command::BindImage { texture, .. }
        | Command::BindImageLevel { texture, .. } => Resource::Texture(texture),
        _ => unreachable!("{binding:?} binds no resource"),
    }
}
