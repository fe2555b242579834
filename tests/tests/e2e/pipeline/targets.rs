//! Drawing into textures, and reading them afterwards.

use super::short::*;

/// Shows a texture in the window, texel for pixel.
fn show(name: &str) -> String {
    fill(
        "",
        &format!("uniform sampler2D {name};"),
        &format!("texelFetch({name}, ivec2(gl_FragCoord.xy), 0)"),
    )
}

#[test]
fn targets_go_by_location_and_clear_to_their_own_type() {
    let code = "layout(location = 1) out uint id; layout(location = 0) out vec4 glow; layout(location = 2) out ivec2 sign_of;
        void main() { if (gl_FragCoord.x > 1) discard; id = 70000; glow = vec4(300); sign_of = ivec2(-4); }";
    check(&[
        "#pragma TEXTURE a format=rgba16f;\n#pragma TEXTURE b format=r32ui;",
        &program("TARGET a b c; CLEAR 2 3 4 5", &[("FRAGMENT", code)]),
        &compute("", "uniform sampler2D a; uniform usampler2D b; uniform isampler2D c;",
            "for (int x = 0; x < 2; x++) { ivec2 p = ivec2(x, 0); result[3 * x] = uint(texelFetch(a, p, 0).w);
            result[3 * x + 1] = texelFetch(b, p, 0).x; result[3 * x + 2] = abs(texelFetch(c, p, 0).y); }"),
        "//! buffer Out u32 = 300 70000 4 5 2 3",
    ]);
}

#[test]
fn a_geometry_stage_chooses_the_layer() {
    let geometry = "layout(points, invocations = 6) in; layout(triangle_strip, max_vertices = 3) out; flat out int layer;
        void main() { for (int i = 0; i < 3; i++) { gl_Layer = layer = gl_InvocationID;
            gl_Position = vec4(i == 1 ? 3 : -1, i == 2 ? 3 : -1, 0.2 * layer - 1, 1); EmitVertex(); } }";
    let color = fragment("flat in int layer;", "vec4(layer + 1) / 255");
    let layered = |params: &str| {
        program(
            &format!("PRIMITIVE points; DRAW 1; {params}"),
            &[
                ("VERTEX", "void main() {}"),
                ("GEOMETRY", geometry),
                ("FRAGMENT", &color),
            ],
        )
    };
    check(&[
        "#pragma TEXTURE sky size=4x4;\n#pragma TEXTURE stack size=4x4x6;\n#pragma TEXTURE volume size=4x4x6;
        #pragma TEXTURE around size=4x4;\n#pragma TEXTURE sky2 size=4x4;\n#pragma TEXTURE smooth_stack size=4x4x6 samples=4;",
        &layered("TARGET sky2; DEPTH_TARGET around; CLEAR"),
        &layered("TARGET sky; DEPTH_TEST less"),
        &layered("TARGET stack"),
        "#pragma TEXTURE sky_depth size=4x4;\n#pragma TEXTURE slices size=4x4x6;",
        &layered("TARGET sky; DEPTH_TARGET sky_depth; CLEAR"),
        &layered("TARGET volume; DEPTH_TARGET slices; CLEAR"),
        &layered("TARGET volume; DEPTH_TEST less"),
        &layered("TARGET smooth_stack"),
        &compute("", "uniform samplerCube sky; uniform sampler2DArray stack, smooth_stack; uniform sampler3D volume; uniform samplerCubeShadow around;",
            "result[0] = uint(texture(sky, vec3(0, -1, 0)).x * 255.5); result[1] = uint(texelFetch(stack, ivec3(4) / ivec3(4, 4, 1), 0).x * 255.5);
            result[2] = uint(texelFetch(volume, ivec3(1, 1, 5), 0).x * 255.5); result[3] = uint(texelFetch(smooth_stack, ivec3(1, 1, 2), 0).x * 255.5);
            result[4] = uint(texture(around, vec4(0, -1, 0, 0.25))); result[5] = uint(texture(around, vec4(0, -1, 0, 0.35)));"),
        "//! run --frames 2\n//! buffer Out u32 = 4 5 6 3 1 0",
    ]);
}

#[test]
fn a_depth_only_pass_feeds_shadow_and_plain_samplers() {
    let vertex = format!("void main() {{ gl_Position = vec4({CORNER}, 0, 1); }}");
    for format in [
        "",
        "format=depth24",
        "format=depth32f",
        "format=depth24_stencil8",
        "samples=4",
    ] {
        check(&[
            &format!("#pragma TEXTURE map size=4x4 {format};"),
            &program("DRAW 3; DEPTH_TARGET map; CLEAR", &[("VERTEX", &vertex)]),
            &fill(
                "",
                "uniform sampler2DShadow map;",
                "vec4(texture(map, vec3(0.5, 0.5, 0.49)), texture(map, vec3(0.5, 0.5, 0.51)), 0, 1)",
            ),
            &compute(
                "",
                "uniform sampler2D map;",
                "result[0] = uint(round(100 * texture(map, vec2(0.5)).x));",
            ),
            "//! pixel 0 0 = 255 0 0\n//! buffer Out u32 = 50",
        ]);
    }
}

#[test]
fn programs_with_one_target_share_a_depth_that_is_cleared_each_frame() {
    check(&[
        &sheet(
            "TARGET scene; DEPTH_TEST less",
            "0.1 * engineBuffer.frame",
            "vec4(0, engineBuffer.frame, 0, 1)",
        ),
        &sheet("TARGET scene; DEPTH_TEST less", "p.x", "vec4(1, 0, 0, 1)"),
        &show("scene"),
        "//! run --frames 2\n//! pixel 0 0 = 255 0 0\n//! pixel 7 0 = 0 255 0",
    ]);
}

#[test]
fn sampling_resolves_a_multisampled_texture() {
    check(&[
        "#pragma TEXTURE scene samples=4;",
        &sheet(
            "TARGET scene; DEPTH_TEST less",
            "0",
            "vec4(gl_SampleID == 1, engineBuffer.frame, 0, 1)",
        ),
        &show("scene"),
        &compute(
            "",
            "uniform sampler2DMS scene;",
            "for (int i = 0; i < 4; i++) result[i] = uint(texelFetch(scene, ivec2(1), i).x);",
        ),
        "//! run --frames 2\n//! pixel 2 2 = 64 255 0\n//! buffer Out u32 = 0 1 0 0",
    ]);
}

#[test]
fn a_pass_reads_its_own_target_as_it_was_and_keeps_the_rest() {
    let shift =
        "uniform sampler2D trail; out vec4 color; void main() { ivec2 p = ivec2(gl_FragCoord.xy);
        if (p.x == 0) discard; color = texelFetch(trail, p - ivec2(1, 0), 0); }";
    for keys in ["format=rgba8", "samples=4", "filter=mipmap"] {
        check(&[
            &format!("#pragma TEXTURE trail {keys};"),
            &fill("TARGET trail; ONCE", "", "vec4(gl_FragCoord.x < 1)"),
            &program("TARGET trail; REPEAT 2", &[("FRAGMENT", shift)]),
            &show("trail"),
            "//! run --frames 2\n//! pixel 0 0 = 255 255 255\n//! pixel 4 0 = 255 255 255\n//! pixel 5 0 = 0 0 0",
        ]);
    }
}

#[test]
fn a_clear_does_not_hide_the_old_contents_from_the_pass_itself() {
    check(&[
        &fill(
            "TARGET sum; CLEAR",
            "uniform sampler2D sum;",
            "texelFetch(sum, ivec2(0), 0) + 0.2",
        ),
        &show("sum"),
        "//! run --frames 3\n//! pixel 0 0 = 153 153 153",
    ]);
}

#[test]
fn a_resize_keeps_the_overlap_and_restarts_nothing() {
    check(&[
        "#pragma TEXTURE quarter size=window/4;\n#pragma TEXTURE small size=3x5;\n#pragma TEXTURE blurry filter=mipmap;",
        &compute("ONCE", "", "result[0]++;"),
        &fill("ONCE; TARGET full", "", "vec4(1, 0, 0, 1)"),
        &fill("ONCE; TARGET small", "", "vec4(1)"),
        &fill("ONCE; TARGET blurry", "", "vec4(1)"),
        &compute("", "uniform sampler2D full, quarter, small, blurry;", "result[1] = engineBuffer.frame;
            result[2] = textureSize(full, 0).x; result[3] = textureSize(quarter, 0).x; result[4] = textureSize(quarter, 0).y;
            result[5] = textureSize(small, 0).y; result[6] = uint(texelFetch(small, ivec2(2, 4), 0).x);
            result[7] = uint(round(4 * textureLod(blurry, vec2(0.5), 20).x));"),
        &show("full"),
        "//! run --frames 3\n//! input 1 resize 16 16\n//! buffer Out u32 = 1 2 16 4 4 5 1 1
//! pixel 7 8 = 255 0 0\n//! pixel 8 8 = 0 0 0\n//! pixel 7 7 = 0 0 0",
    ]);
}

#[test]
fn a_depth_target_that_nothing_clears_is_a_warning() {
    let warnings = |params| app(&[&sheet(params, "0", "vec4(1)")]).diagnostics();
    warnings("TARGET t; DEPTH_TARGET d")[0].assert_at(7, "nothing clears `d`");
    assert_eq!(warnings("TARGET t; DEPTH_TARGET d; CLEAR"), []);
    assert_eq!(warnings("TARGET t; DEPTH_TARGET d; DEPTH_TEST greater"), []);
}

#[test]
fn a_stand_in_follows_a_write_that_comes_later_in_the_first_frame() {
    for (keys, level) in [("samples=4", 0), ("filter=mipmap", 2)] {
        check(&[
            &format!("#pragma TEXTURE t {keys};"),
            &fill(
                "",
                "uniform sampler2D t;",
                &format!("texelFetch(t, ivec2(0), {level})"),
            ),
            &fill("ONCE; TARGET t", "", "vec4(1)"),
            "//! run --frames 2\n//! pixel 0 0 = 255 255 255",
        ]);
    }
}

#[test]
fn a_target_gets_a_stencil_and_a_depth_pass_reads_its_own_depth() {
    let deepen =
        "uniform sampler2D d; void main() { gl_FragDepth = texelFetch(d, ivec2(0), 0).x + 0.25; }";
    check(&[
        &sheet(
            "TARGET t; STENCIL always 0 keep keep incr_wrap",
            "2 * p.x + 1",
            "vec4(0)",
        ),
        &fill("TARGET t; STENCIL equal 1", "", "vec4(1)"),
        &show("t"),
        &program("DEPTH_TARGET d; DEPTH_TEST always", &[("FRAGMENT", deepen)]),
        &compute(
            "",
            "uniform sampler2D d;",
            "result[0] = uint(round(100 * texelFetch(d, ivec2(1), 0).x));",
        ),
        "//! run --frames 2\n//! pixel 1 0 = 255 255 255\n//! pixel 6 0 = 0 0 0\n//! buffer Out u32 = 50",
    ]);
}
