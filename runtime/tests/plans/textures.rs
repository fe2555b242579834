use crate::builder::{Builder, clear, storage};
use glslc_plan::TextureKind::*;
use glslc_plan::TextureSize::Fixed;
use glslc_plan::*;

const WINDOW: TextureSize = TextureSize::Window {
    divisor: 1,
    layers: 1,
};

#[test]
fn every_kind_and_format_starts_zeroed_and_survives_a_copy() {
    let kinds = [
        (D1, [3, 1, 1]),
        (D2, [3, 2, 1]),
        (D3, [3, 2, 2]),
        (Cube, [3, 3, 6]),
        (D1Array, [3, 2, 1]),
        (D2Array, [3, 2, 2]),
        (CubeArray, [3, 3, 12]),
        (Rectangle, [3, 2, 1]),
        (Buffer, [3, 1, 1]),
    ];
    for (kind, size) in kinds {
        let mut builder = Builder::default();
        let (mut dumps, mut expected) = (Vec::new(), Vec::new());
        for &format in Format::ALL {
            let FormatInfo {
                name, class, bytes, ..
            } = format.info();
            let is_plain = class != FormatClass::Snorm && !name.contains('_');
            if (matches!(kind, D3 | Buffer) && format.is_depth()) || (kind == Buffer && !is_plain) {
                continue;
            }
            let len = size.iter().product::<u32>() * u32::from(bytes);
            // Small bytes make no NaN, no subnormal number and no depth above 1.
            let texels: Vec<u8> = (0..len).map(|index| 8 + (index % 47) as u8).collect();
            let [from, to, _] = ["from", "to", "zero"]
                .map(|role| builder.texture(&format!("{role}_{name}"), kind, format, Fixed(size)));
            builder.plan.textures[from.index()].initial = Some(builder.bulk.add(&texels));
            builder.plan.textures[from.index()].levels =
                Levels::mipmaps_if(!matches!(kind, Rectangle | Buffer));
            builder
                .plan
                .gl
                .first_frame
                .push(Command::CopyTexture { from, to });
            dumps.extend([
                format!("to_{name}.bin"),
                format!("to_{name}.png"),
                format!("zero_{name}.bin"),
            ]);
            expected.push((format, name, texels));
        }
        let results = builder.run("", "", &dumps);
        for (format, name, texels) in expected {
            assert_eq!(
                results.bytes(&format!("zero_{name}.bin")),
                vec![0; texels.len()],
                "{kind:?} {name}"
            );
            assert_eq!(
                results.pixels(&format!("to_{name}.png")).len() as u32,
                size.iter().product::<u32>()
            );
            let copied = results.bytes(&format!("to_{name}.bin"));
            assert_eq!(copied.len(), texels.len());
            // 24 bits of depth travel in 32, so the lowest ones are rounded.
            let exact = |at: &usize| format != Format::Depth24 || at % 4 > 1;
            assert!(
                (0..texels.len())
                    .filter(exact)
                    .all(|at| copied[at] == texels[at]),
                "{kind:?} {name}: {copied:?}"
            );
        }
    }
}

#[test]
fn a_png_is_upright_with_its_layers_stacked_and_one_channel_grey() {
    for format in [Format::R8, Format::R8ui] {
        let mut builder = Builder::default();
        let id = builder.texture("t", D2Array, format, Fixed([1, 2, 2]));
        builder.plan.textures[id.index()].initial = Some(builder.bulk.add(&[10, 20, 30, 40]));
        let pixels = builder.run("", "", &["t.png"]).pixels("t.png");
        assert_eq!(pixels, [20, 10, 40, 30].map(|grey| [grey, grey, grey, 255]));
    }
}

#[test]
fn multisampled_targets_are_cleared_resolved_and_dumped() {
    for (kind, plain, layers) in [(D2Multisample, D2, 1), (D2MultisampleArray, D2Array, 2)] {
        let mut builder = Builder::default();
        let size = Fixed([1, 1, layers]);
        let cases = [
            (
                "unorm",
                Format::Rgba8,
                [0.2, 0.4, 1.0, 0.0],
                [51, 102, 255, 0],
            ),
            (
                "srgb",
                Format::Srgb8Alpha8,
                [0.2158, 1.0, 0.0, 0.2],
                [128, 255, 0, 51],
            ),
            (
                "uint",
                Format::Rgba8ui,
                [1.0, 2.0, 3.0, 200.0],
                [1, 2, 3, 200],
            ),
            ("int", Format::Rgba8i, [-1.0, 2.0, 3.0, 4.0], [255, 2, 3, 4]),
            ("depth", Format::Depth32f, [0.0; 4], 1f32.to_le_bytes()),
        ];
        let mut dumps = Vec::new();
        for (name, format, color, _) in cases {
            let from = builder.texture(name, kind, format, size);
            let to = builder.texture(&format!("{name}_resolved"), plain, format, size);
            let cleared = if format.is_depth() {
                [
                    builder.target(&[], Some(from)),
                    Command::ClearDepthStencil {
                        depth: true,
                        stencil: false,
                    },
                ]
            } else {
                [builder.target(&[from], None), clear(color)]
            };
            builder.plan.gl.first_frame.extend(cleared);
            builder
                .plan
                .gl
                .first_frame
                .push(Command::Resolve { from, to });
            dumps.extend([format!("{name}.bin"), format!("{name}_resolved.bin")]);
        }
        let results = builder.run("", "", &dumps);
        for (files, (.., texel)) in dumps.chunks(2).zip(cases) {
            for file in files {
                assert_eq!(results.bytes(file), texel.repeat(layers as usize), "{file}");
            }
        }
    }
}

#[test]
fn a_resize_keeps_overlapping_texels_and_the_bindings() {
    let mut builder = Builder::default();
    let texture = builder.texture("t", D2, Format::R32ui, WINDOW);
    let count = builder.program(&[(
        Stage::Compute,
        "layout(local_size_x = 2) in; layout(binding = 1, r32ui) uniform uimage2D t;
         void main() { imageAtomicAdd(t, ivec2(gl_GlobalInvocationID), 1); }",
    )]);
    let frame = [
        Command::DispatchOver {
            texture,
            local_size: [2, 1, 1],
        },
        Command::Barrier(Barriers::IMAGE),
    ];
    builder.plan.gl.first_frame =
        [[count, Command::BindImage { unit: 1, texture }], frame].concat();
    builder.plan.gl.later_frames = frame.into();
    let results = builder.run("--size 2x3 --frames 3", "2 resize 3 2", &["t.bin"]);
    assert_eq!(results.words("t.bin"), [3, 3, 1, 3, 3, 1]);
}

#[test]
fn levels_that_a_plan_gives_are_loaded_as_they_are() {
    // Each kind with the texels of its levels, and the last texel of level 1.
    let kinds: [(_, _, &[u32], _, _); 5] = [
        (D1, [5, 1, 1], &[5, 2, 1], "1D", "1"),
        (D2, [5, 2, 1], &[10, 2, 1], "2D", "ivec2(1, 0)"),
        (D1Array, [2, 7, 1], &[14, 7], "1DArray", "ivec2(0, 6)"),
        (
            D2Array,
            [1, 4, 9],
            &[36, 18, 9],
            "2DArray",
            "ivec3(0, 1, 8)",
        ),
        (D3, [2, 2, 4], &[16, 2, 1], "3D", "ivec3(0, 0, 1)"),
    ];
    for (kind, size, levels, suffix, place) in kinds {
        let mut builder = Builder::default();
        let texture = builder.texture("t", kind, Format::R32f, Fixed(size));
        let texels = (0..levels.iter().sum::<u32>()).flat_map(|texel| (texel as f32).to_le_bytes());
        let planned = &mut builder.plan.textures[texture.index()];
        planned.initial = Some(builder.bulk.add(&texels.collect::<Vec<_>>()));
        planned.levels = Levels::Mipmaps;
        builder.plan.gl.samplers.push(Sampler {
            minify: Filter::Mipmap,
            magnify: Filter::Linear,
            wrap: Wrap::Clamp,
            compare: false,
        });
        let found = builder.buffer("Found", &[0]);
        let source = format!(
            "layout(local_size_x = 1) in; layout(binding = 0) uniform sampler{suffix} t;
             layout(binding = 0) buffer Found {{ uint found; }};
             void main() {{ found = uint(texelFetch(t, {place}, 1).r); }}"
        );
        builder.plan.gl.first_frame = vec![
            builder.program(&[(Stage::Compute, &source)]),
            storage(found, 16),
            Command::BindTexture {
                unit: 0,
                texture,
                sampler: Some(SamplerId(0)),
            },
            Command::Dispatch([1; 3]),
        ];
        let results = builder.run("", "", &["Found.bin"]);
        assert_eq!(
            results.words("Found.bin"),
            [levels[0] + levels[1] - 1],
            "{kind:?}"
        );
    }
}

#[test]
fn a_resize_remakes_mipmaps_and_targets() {
    let mut builder = Builder::default();
    let texture = builder.texture("t", D2, Format::R32f, WINDOW);
    builder.plan.textures[texture.index()].levels = Levels::Mipmaps;
    let sampler = Sampler {
        minify: Filter::Mipmap,
        magnify: Filter::Linear,
        wrap: Wrap::Clamp,
        compare: false,
    };
    builder.plan.gl.samplers.push(sampler);
    let mean = builder.buffer("Mean", &[0]);
    builder.plan.gl.first_frame = vec![
        builder.target(&[texture], None),
        clear([8.0; 4]),
        Command::GenerateMipmaps(texture),
        builder.program(&[(
            Stage::Compute,
            "layout(local_size_x = 1) in; layout(binding = 0) uniform sampler2D t;
             layout(binding = 0) buffer Mean { uint mean; };
             void main() { mean = uint(round(textureLod(t, vec2(0.5), 9).r)); }",
        )]),
        storage(mean, 16),
        Command::BindTexture {
            unit: 0,
            texture,
            sampler: Some(SamplerId(0)),
        },
    ];
    builder.plan.gl.later_frames = vec![Command::Dispatch([1; 3]), clear([1.0; 4])];
    let results = builder.run(
        "--size 2x2 --frames 2",
        "1 resize 4 4",
        &["Mean.bin", "t.bin"],
    );
    assert_eq!(results.words("Mean.bin"), [2]);
    assert_eq!(results.words("t.bin"), [1f32.to_bits(); 16]);
}
