use crate::*;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

const TRIANGLES: Assembly = Assembly {
    primitive: Primitive::Triangles,
    indices: None,
};
const INDEXED: Assembly = Assembly {
    indices: Some(IndexType::U32),
    ..TRIANGLES
};
const VEC4: ValueType = ValueType::vector(Scalar::Float, 4);
const DATA: BufferId = BufferId(0);
const COMPUTE: ProgramId = ProgramId(0);
const GRAPHICS: ProgramId = ProgramId(1);

fn draw(assembly: Assembly, first: u32, count: u32) -> Command {
    Command::Draw {
        assembly,
        first,
        count,
        instances: 1,
        base_vertex: 0,
        base_instance: 0,
    }
}

fn draw_indirect(offset: u64, count: u32, count_offset: Option<u64>) -> Command {
    Command::DrawIndirect {
        assembly: INDEXED,
        offset,
        stride: 20,
        count,
        count_offset,
    }
}

/// Uses every table, and every range in it ends exactly where its buffer does.
fn sample() -> (Plan, Bulk) {
    let mut bulk = Bulk::default();
    let source = bulk.add("void main() {} // é".as_bytes());
    let program = Program {
        name: "p".into(),
        reads: Vec::new(),
        writes: Vec::new(),
    };
    let code = |stage| ProgramCode {
        sources: vec![(stage, source)],
        binary: None,
    };
    let texture = |kind, samples, initial| Texture {
        name: "t".into(),
        kind,
        format: Format::Rgba8,
        size: TextureSize::Fixed([2, 2, 1]),
        levels: Levels::One,
        loading: Loading::default(),
        samples,
        initial,
    };
    let points = Member {
        path: vec![Step {
            name: "points".into(),
            dimensions: vec![Dimension { len: 3, stride: 16 }],
        }],
        offset: 0,
        ty: VEC4,
        matrix_stride: 0,
        row_major: false,
    };
    let stream = VertexStream {
        buffer: DATA,
        offset: 0,
        stride: 16,
        divisor: 0,
        attributes: vec![Attribute {
            location: 0,
            scalar: Scalar::Float,
            components: 4,
            offset: 0,
        }],
    };
    let plan = Plan {
        buffers: vec![Buffer {
            name: "Data".into(),
            size: 48,
            initial: Some(bulk.add(&[1; 48])),
            members: vec![points],
            ..Buffer::default()
        }],
        textures: vec![
            texture(TextureKind::D2, 1, Some(bulk.add(&[2; 16]))),
            texture(TextureKind::D2Multisample, 4, None),
        ],
        settings: vec![Setting {
            name: "tint".into(),
            ty: VEC4,
            default: vec![1.0; 4],
            min: None,
            max: None,
            is_color: true,
        }],
        uploads: vec![Upload {
            buffer: DATA,
            fields: vec![(HostValue::Time, 40)],
        }],
        programs: vec![program; 2],
        gl: OpenGl {
            samplers: vec![Sampler {
                minify: Filter::Linear,
                magnify: Filter::Linear,
                wrap: Wrap::Clamp,
                compare: false,
            }],
            programs: vec![code(Stage::Compute), code(Stage::Vertex)],
            vertex_layouts: vec![VertexLayout {
                streams: vec![stream],
                indices: Some(DATA),
            }],
            framebuffers: vec![Framebuffer {
                colors: vec![Some(TextureId(1))],
                depth: None,
                part: Part::default(),
            }],
            first_frame: vec![
                Command::BeginPass(COMPUTE),
                Command::UseProgram(COMPUTE),
                Command::BindBuffer {
                    kind: BufferBinding::Storage,
                    slot: 0,
                    buffer: DATA,
                    size: 48,
                },
                Command::BindIndirect(IndirectBinding::Dispatch, DATA),
                Command::DispatchIndirect { offset: 36 },
                Command::EndPass,
                Command::UseProgram(GRAPHICS),
                Command::BindTexture {
                    unit: 0,
                    texture: TextureId(0),
                    sampler: Some(SamplerId(0)),
                },
                Command::BindTarget(Target::Framebuffer(FramebufferId(0))),
                Command::BindVertexLayout(VertexLayoutId(0)),
                Command::BindIndirect(IndirectBinding::Draw, DATA),
            ],
            later_frames: vec![
                Command::Upload(UploadId(0)),
                Command::ClearColor {
                    location: 0,
                    color: [0.0; 4],
                },
                draw(TRIANGLES, 0, 3),
                draw(INDEXED, 9, 3),
                draw_indirect(8, 2, None),
                Command::Resolve {
                    from: TextureId(1),
                    to: TextureId(0),
                },
            ],
            locations: vec![vec![(GRAPHICS, 0)]],
            ..OpenGl::default()
        },
        ..Plan::default()
    };
    (plan, bulk)
}

fn sample_bytes() -> Vec<u8> {
    let (plan, bulk) = sample();
    encode(&plan, bulk.bytes())
}

fn with_right_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[track_caller]
fn refused(fault: &str, damage: impl FnOnce(&mut Plan)) {
    let (mut plan, bulk) = sample();
    damage(&mut plan);
    let error = PlanFile::decode(encode(&plan, bulk.bytes()))
        .expect_err(fault)
        .to_string();
    assert!(error.contains(fault), "{error}");
}

#[track_caller]
fn refused_later(fault: &str, command: Command) {
    refused(fault, |plan| plan.gl.later_frames.push(command));
}

#[test]
fn a_sound_plan_decodes_to_itself() {
    assert_eq!(
        PlanFile::decode(sample_bytes()).unwrap().plan(),
        &sample().0
    );
}

#[test]
fn every_truncation_and_every_changed_byte_is_refused() {
    let bytes = sample_bytes();
    for at in 1..bytes.len() {
        assert_eq!(
            PlanFile::decode(bytes[..at].to_vec()).unwrap_err(),
            PlanError::Truncated
        );
        let mut changed = bytes.clone();
        changed[at] ^= 0x10;
        assert!(PlanFile::decode(changed).is_err(), "byte {at}");
    }
    assert!(PlanFile::decode(with_right_checksum([bytes, vec![0]].concat())).is_err());
}

#[test]
fn a_length_past_the_file_is_refused() {
    // The title's length comes first; 252 announces a 32-bit number.
    let mut bytes = sample_bytes();
    bytes[32..37].copy_from_slice(&[252, 0, 0, 0, 0x70]);
    let error = PlanFile::decode(with_right_checksum(bytes)).unwrap_err();
    assert_eq!(
        error,
        PlanError::Invalid("its tables cannot be read".into())
    );
}

#[test]
fn buffers_and_their_layouts() {
    refused("more than the limit", |plan| {
        plan.buffers[0].size = MAX_RESOURCE_BYTES + 1
    });
    refused("first bytes", |plan| plan.buffers[0].size = 47);
    refused("end of the file", |plan| {
        plan.buffers[0].initial = Some(Blob {
            offset: u64::MAX,
            len: 2,
        })
    });
    refused("member 0: it ends at byte 52 of 48", |plan| {
        plan.buffers[0].members[0].offset = 4
    });
    refused("no type", |plan| plan.buffers[0].members[0].ty.rows = 0);
    refused("more elements", |plan| {
        plan.buffers[0].members[0].path[0].dimensions[0] = Dimension {
            len: u64::MAX,
            stride: 0,
        };
    });
    refused("upload 0: it ends at byte 49", |plan| {
        plan.uploads[0].fields[0].1 = 41
    });
    refused("no buffer 1", |plan| {
        plan.gl.vertex_layouts[0].indices = Some(BufferId(1))
    });
    refused("fed twice", |plan| {
        plan.gl.vertex_layouts[0].streams.extend_from_within(..)
    });
}

#[test]
fn textures_and_framebuffers() {
    refused("cannot be 2x2x1", |plan| {
        plan.textures[0].kind = TextureKind::Cube
    });
    refused("starts with 16 bytes, and holds 64", |plan| {
        plan.textures[0].format = Format::Rgba32f
    });
    refused("starts with 16 bytes, and holds 12", |plan| {
        plan.textures[0].size = TextureSize::Fixed([1, 1, 3]);
        (plan.textures[0].kind, plan.textures[0].levels) = (TextureKind::D2Array, Levels::Mipmaps);
    });
    refused("cannot have 1 samples", |plan| plan.textures[1].samples = 1);
    refused("cannot have mipmaps", |plan| {
        plan.textures[1].levels = Levels::Mipmaps
    });
    refused("more than the limit", |plan| {
        plan.textures[1].size = TextureSize::Fixed([1 << 30, 1 << 30, 1])
    });
    refused("by 0", |plan| {
        plan.textures[1].size = TextureSize::Window {
            divisor: 0,
            layers: 1,
        }
    });
    refused("differ in samples", |plan| {
        plan.gl.framebuffers[0].colors.push(Some(TextureId(0)))
    });
    refused("wrong format", |plan| {
        plan.textures[1].format = Format::Depth24
    });
    refused("no texture", |plan| plan.gl.framebuffers[0].colors.clear());
}

#[test]
fn window_programs_and_settings() {
    refused("cannot be 0x512", |plan| plan.window.width = 0);
    refused("no axis 3", |plan| {
        plan.gl
            .requirements
            .limits
            .push((Limit::WorkGroupCount(3), 1))
    });
    refused("not UTF-8", |plan| {
        plan.gl.programs[0].sources[0].1.len -= 1
    });
    refused("a stage twice", |plan| {
        plan.gl.programs[1].sources.extend_from_within(..)
    });
    refused("its default is no vec4", |plan| {
        plan.settings[0].default.push(0.0)
    });
    refused("no program 2", |plan| {
        plan.gl.locations[0].push((ProgramId(2), 0))
    });
}

#[test]
fn commands_stay_inside_their_buffers() {
    refused_later("vertices past the end", draw(TRIANGLES, 1, 3));
    refused_later("indices past the end", draw(INDEXED, 10, 3));
    refused_later("too much", draw(TRIANGLES, u32::MAX, u32::MAX));
    refused_later("end of its indirect buffer", draw_indirect(12, 2, None));
    refused_later(
        "end of its indirect buffer",
        draw_indirect(u64::MAX - 3, u32::MAX, None),
    );
    refused_later("no multiple of 4", draw_indirect(2, 1, None));
    refused_later(
        "no output 1",
        Command::ClearColor {
            location: 1,
            color: [0.0; 4],
        },
    );
    refused_later(
        "unlike textures",
        Command::CopyTexture {
            from: TextureId(0),
            to: TextureId(1),
        },
    );
}

#[test]
fn commands_have_their_state() {
    refused_later("no indirect buffer", draw_indirect(0, 1, Some(0)));
    refused_later("dispatches a graphics program", Command::Dispatch([1; 3]));
    refused_later("ends inside a pass", Command::BeginPass(COMPUTE));
    refused("second frame, command 1: no target", |plan| {
        _ = plan.gl.first_frame.remove(8)
    });
    refused("no vertex layout", |plan| _ = plan.gl.first_frame.remove(9));
    // Sound in the second frame, which starts from the first one's program.
    refused_later(
        "third frame, command 2: it draws with a compute",
        Command::UseProgram(COMPUTE),
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_plan_is_refused_in_one_line_or_can_be_trusted(
        changes in prop::collection::vec((any::<Index>(), prop_oneof![0..6u8, 250..=255u8, any::<u8>()]), 1..4)
    ) {
        let mut bytes = sample_bytes();
        for (at, byte) in changes {
            let at = 16 + at.index(bytes.len() - 16);
            bytes[at] = byte;
        }
        match PlanFile::decode(with_right_checksum(bytes)) {
            Ok(file) => assert_can_be_trusted(&file),
            Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
        }
    }
}

/// Follows indices and ranges as a runtime does, which panics on a wrong one.
fn assert_can_be_trusted(file: &PlanFile) {
    let plan = file.plan();
    for buffer in &plan.buffers {
        assert!(
            buffer
                .initial
                .is_none_or(|blob| file.blob(blob).len() as u64 <= buffer.size)
        );
        for member in buffer
            .members
            .iter()
            .filter(|member| member.dimensions().all(|own| own.len > 0))
        {
            let last: u64 = member
                .dimensions()
                .map(|own| (own.len - 1) * own.stride)
                .sum();
            assert!(member.offset + last + member.ty.scalar.size() <= buffer.size);
        }
    }
    for texture in &plan.textures {
        assert!(
            texture
                .initial
                .is_none_or(|blob| file.blob(blob).len() as u64 == texture.bytes([9, 9]))
        );
    }
    for (_, source) in plan.gl.programs.iter().flat_map(|program| &program.sources) {
        assert!(str::from_utf8(file.blob(*source)).is_ok());
    }
    for command in plan.gl.first_frame.iter().chain(&plan.gl.later_frames) {
        match *command {
            Command::BeginPass(id) | Command::UseProgram(id) => {
                assert!(id.index() < plan.programs.len())
            }
            Command::BindBuffer { buffer, size, .. } => {
                assert!(size <= plan.buffers[buffer.index()].allocation())
            }
            Command::BindTexture { texture, .. } => assert!(texture.index() < plan.textures.len()),
            Command::BindTarget(Target::Framebuffer(id)) => {
                assert!(
                    plan.gl.framebuffers[id.index()]
                        .attachments()
                        .all(|id| id.index() < plan.textures.len())
                );
            }
            Command::Upload(id) => {
                let upload = &plan.uploads[id.index()];
                assert!(upload.range().end <= plan.buffers[upload.buffer.index()].size);
            }
            _ => {}
        }
    }
}
