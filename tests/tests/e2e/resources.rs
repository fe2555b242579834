//! Buffers, textures and vertices, as the classic format derives them from declarations.

use crate::snippets::{app, check, compute, cover, draw, paint, stage};
use glslc_plan::{Barriers, Command};
use glslc_tests::{App, Driver};

#[test]
fn a_block_name_is_one_buffer_whatever_the_binding_and_instance() {
    check(&[
        "//! buffer Out u32 = 7 0
        #ifdef PROGRAM_0
            layout(std430, binding = 3) buffer Shared { uint n; } writer;
        #endif
        #ifdef PROGRAM_1
            layout(std430, binding = 3) buffer Other { uint n; } other;
            layout(std430, binding = 9) buffer Shared { uint n; } reader;
        #endif",
        &compute(0, "writer.n = 7;"),
        &compute(1, "result[0] = reader.n; result[1] = other.n;"),
    ]);
}

#[test]
fn a_buffer_has_the_size_of_its_block_or_of_its_name() {
    let app = app(&[
        "layout(std430) buffer Fixed { vec4 a; vec4 b[2]; };
        layout(std430) buffer Grown_404 { uint head; uint tail[]; };",
        &compute(0, "a.x = 1; result[0] = tail.length(); tail[99] = 5;"),
    ]);
    for driver in Driver::ALL {
        let run = app.run("").on(driver);
        let capture = run.capture(&["Out.bin", "Fixed.bin", "Grown_404.bin"]);
        assert_eq!(capture.bytes("Fixed").len(), 48);
        assert_eq!(capture.uints("Out")[0], 100);
        assert_eq!(capture.uints("Grown_404")[99..], [0, 5]);
    }
}

#[test]
fn a_block_with_no_layout_works_on_any_driver() {
    check(&[
        "//! buffer Out u32 = 3\nbuffer Bare { float weights[2]; uint n; };",
        &compute(0, "weights[1] = 1; n = 2;"),
        &compute(1, "result[0] = uint(weights[1]) + n;"),
    ]);
}

#[test]
fn many_buffers_may_be_declared_for_programs_that_each_use_few() {
    let mut source = String::from("//! buffer Out u32 = 78\n");
    for n in 1..=12 {
        source += &format!("layout(std430) buffer B{n} {{ uint v{n}; }};\n");
    }
    for n in 1..=12 {
        source += &compute(n, &format!("v{n} = {n}; result[0] += v{n};"));
    }
    check(&[&source]);
}

/// A 2x1 texture: black, then red.
fn two_texels() -> String {
    let body = "imageStore(pair_2x1, ivec2(1, 0), vec4(1, 0, 0, 1));";
    "#ifdef PROGRAM_0\nwriteonly uniform image2D pair_2x1;\n#endif".to_owned() + &compute(0, body)
}

/// Shows that texture along a row of pixels, with u an expression of the pixel's column `x`.
fn sample_row(u: &str) -> String {
    let fragment = format!(
        "uniform sampler2D pair_2x1;
        out vec4 color;
        void main() {{
            float x = floor(gl_FragCoord.x);
            color = texture(pair_2x1, vec2({u}, 0.5));
        }}"
    );
    two_texels() + &cover() + &draw(1, &fragment)
}

#[test]
fn a_sized_texture_magnifies_linearly_and_repeats() {
    check(&[
        "//! pixel 4 0 = 0 0 0
        //! pixel 6 0 = 64 0 0
        //! pixel 12 0 = 255 0 0
        //! pixel 16 0 = 128 0 0
        //! pixel 28 0 = 255 0 0",
        &sample_row("x / 16"),
    ]);
}

#[test]
fn a_sized_texture_minifies_to_the_nearest_texel() {
    check(&["//! pixel 5 0 = 255 0 0", &sample_row("4 * x + 0.55")]);
}

#[test]
fn an_image_is_rgba8_unless_it_names_another_format() {
    assert_eq!(
        app(&[&two_texels()]).run("").bytes("pair_2x1"),
        [0, 0, 0, 0, 255, 0, 0, 255]
    );
    let app = app(&[
        "layout(r32f) uniform image2D heat_3x1;",
        &compute(0, "imageStore(heat_3x1, ivec2(2, 0), vec4(-1234.5));"),
    ]);
    assert_eq!(app.run("").floats("heat_3x1"), [0.0, 0.0, -1234.5]);
}

#[test]
fn a_custom_framebuffer_is_not_cleared_and_leaves_the_window_alone() {
    let column_by_frame = "
        out vec4 marks_4x1;
        void main() {
            if (uint(gl_FragCoord.x) != result[0]) discard;
            marks_4x1 = vec4(1);
        }";
    let app = app(&[
        &cover(),
        "#pragma PROGRAM_0_PARAM CUSTOM_FRAMEBUFFER;",
        &draw(0, column_by_frame),
        &compute(1, "result[0]++;"),
    ]);
    let capture = app.run("--frames 3").capture(&["marks_4x1.bin"]);
    assert_eq!(capture.uints("marks_4x1"), [!0, !0, !0, 0]);
    capture.picture().assert_filled(glslc_tests::BACKGROUND);
}

#[test]
fn vertex_inputs_are_packed_in_location_order() {
    let vertex = "
        layout(location = 5) in vec3 tint;
        layout(location = 2) in vec2 corner;
        out vec3 shade;
        void main() { shade = tint; gl_Position = vec4(corner, 0, 1); }";
    let fragment = "in vec3 shade; out vec4 color; void main() { color = vec4(shade, 1); }";
    check(&[
        "//! pixel 30 2 = 51 102 204
        layout(std430) buffer Mesh { float words[15]; };
        #pragma PROGRAM_1_PARAM VBO Mesh;",
        &compute(
            0,
            "words = float[](-1, -1, .2, .4, .8, 3, -1, .2, .4, .8, -1, 3, .2, .4, .8);
            set_drawcommand(0, 3, 1, 0, 0, 0);",
        ),
        &stage(1, "VERTEX", vertex),
        &stage(1, "FRAGMENT", fragment),
    ]);
}

#[test]
fn a_dispatch_uses_the_counts_of_that_moment() {
    check(&[
        "//! run --frames 2\n//! buffer Out u32 = 2 48 0",
        &compute(
            0,
            "result[0]++; workGroupBuffer.x = 2; workGroupBuffer.y = 3; workGroupBuffer.z = 4;",
        ),
        &compute(1, "atomicAdd(result[1], 1);"),
        &compute(
            2,
            "workGroupBuffer.x = 1; workGroupBuffer.y = 1; workGroupBuffer.z = 1;",
        ),
    ]);
}

#[test]
fn a_program_sees_what_a_fragment_stage_wrote() {
    let count = "out vec4 color; void main() { atomicAdd(result[0], 1); color = vec4(1); }";
    check(&[
        "//! buffer Out u32 = 1024 2048",
        &cover(),
        &draw(0, count),
        &compute(1, "result[1] = 2 * result[0];"),
    ]);
}

/// Software drivers hide a missing barrier, so this reads the plan.
#[test]
fn a_draw_waits_for_its_vertices_indices_textures_and_blocks() {
    let fill = "
        cover = vec2[](vec2(-1, -1), vec2(3, -1), vec2(-1, 3));
        set_drawcommand(0, 3 + result[1], 1, 0, 0, 0);
        order = uint[](0, 1, 2);
        imageStore(dot_1x1, ivec2(0), vec4(0, 1, 0, 1));
        result[0] = 1;";
    let app = app(&[
        "layout(std430) buffer Cover { vec2 cover[3]; };
        layout(std430) buffer Order { uint order[3]; };
        #pragma PROGRAM_1_PARAM EBO Order;
        #ifdef PROGRAM_0
            writeonly uniform image2D dot_1x1;
        #endif
        #ifdef PROGRAM_1
            uniform sampler2D dot_1x1;
        #endif",
        &compute(0, fill),
        &paint(1, "texture(dot_1x1, vec2(0.5)) * result[0]"),
    ]);
    app.run("").picture().assert_filled([0, 255, 0]);

    let file = app.plan();
    for frame in [&file.plan().gl.first_frame, &file.plan().gl.later_frames] {
        let mut since_dispatch = Barriers::NONE;
        let mut at_draws = Vec::new();
        for command in frame {
            match *command {
                Command::Dispatch(_) | Command::DispatchIndirect { .. } => {
                    since_dispatch = Barriers::NONE;
                }
                Command::Barrier(bits) => since_dispatch = since_dispatch | bits,
                Command::Draw { .. } | Command::DrawIndirect { .. } => {
                    at_draws.push(since_dispatch);
                }
                _ => {}
            }
        }
        // The command is constant, so the draw is direct; and `result` is read as a uniform block.
        let needed =
            Barriers::VERTEX | Barriers::INDEX | Barriers::TEXTURE_FETCH | Barriers::UNIFORM;
        assert!(at_draws[0].contains(needed), "{frame:#?}");
    }
}

#[test]
fn an_array_of_samplers_is_never_written_only_if_no_element_is() {
    let reader = "#pragma TEXTURE layers size=4;
        #ifdef PROGRAM_show
        #ifdef FRAGMENT_SHADER
        uniform sampler2D layers[2];
        out vec4 color;
        void main() { color = texture(layers[1], vec2(0)); }
        #endif
        #endif\n";
    let writer = "#ifdef PROGRAM_fill
        #pragma PARAM TARGET layers[1];
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(1); }
        #endif
        #endif\n";
    assert_eq!(App::new(reader).diagnostics()[0].code, "W0402");
    assert_eq!(App::new([writer, reader].concat()).diagnostics(), []);
}
