//! What the driver accepts builds: GLSL 4.60 on a 4.5 driver, and what the parser does not know.

use crate::snippets::{check, compute, cover, paint, stage};

#[test]
fn draw_parameters_need_no_extension() {
    let vertex = "
        in vec2 corner;
        void main() {
            result[0] = gl_DrawID;
            result[1] = gl_BaseVertex;
            result[2] = gl_BaseInstance;
            gl_Position = vec4(corner, 0, 1);
        }";
    check(&[
        "//! buffer Out u32 = 4 2 9
        //! pixel 30 2 = 255 255 255
        layout(std430) buffer Corners { vec2 corners[5]; };
        layout(std430) buffer Order { uint order[4]; };
        #pragma PROGRAM_1_PARAM VBO Corners;
        #pragma PROGRAM_1_PARAM EBO Order;",
        &compute(
            0,
            "corners = vec2[](vec2(0), vec2(0), vec2(-1, -1), vec2(3, -1), vec2(-1, 3));
            order = uint[](2, 0, 1, 2);
            set_drawcommand(4, 3, 1, 1, 2, 9);",
        ),
        &stage(1, "VERTEX", vertex),
        &stage(1, "FRAGMENT", "out vec4 c; void main() { c = vec4(1); }"),
    ]);
}

#[test]
fn ballots_and_votes_need_no_extension() {
    check(&[
        "//! buffer Out u32 = 5 1 0 1",
        &compute(
            0,
            "result[0] = readFirstInvocationARB(result[9] + 5);
            result[1] = uint(anyInvocation(result[9] == 0));
            result[2] = uint(allInvocations(result[9] == 1));
            result[3] = uint(gl_SubGroupSizeARB > 0);",
        ),
    ]);
}

#[test]
fn a_stray_semicolon_is_allowed_as_in_4_60() {
    check(&[
        "//! buffer Out u32 = 1\nuint one() { return 1; };\n;",
        &compute(0, "result[0] = one();"),
    ]);
}

#[test]
fn a_version_line_may_stand_anywhere() {
    for version in ["460", "460 core", "450 core", "430"] {
        let line = format!("#version {version}");
        check(&[
            "//! buffer Out u32 = 32",
            &line,
            &compute(0, "result[0] = engineBuffer.width;"),
        ]);
    }
    check(&[
        "//! buffer Out u32 = 2",
        &stage(0, "COMPUTE", "#version 460 core"),
        &compute(0, "result[0] = 2;"),
    ]);
}

#[test]
fn an_extension_line_may_follow_code() {
    check(&[
        "//! buffer Out u32 = 3 1",
        &stage(0, "COMPUTE", "#extension GL_ARB_gpu_shader_int64 : require"),
        &compute(
            0,
            "uint64_t wide = 0x300000001ul + result[9];
            result[0] = uint(wide >> 32);
            result[1] = uint(wide);",
        ),
    ]);
}

#[test]
fn extensions_that_the_parser_lacks_are_left_to_the_driver() {
    check(&[
        "//! buffer Out u32 = 8
        #extension GL_ARB_shader_ballot : enable
        #extension GL_EXT_not_invented_yet : enable",
        &compute(0, "result[0] = readFirstInvocationARB(8u);"),
    ]);
}

#[test]
fn the_drivers_macros_are_defined() {
    check(&[
        "//! buffer Out u32 = 1 2",
        &compute(
            0,
            "#ifdef GL_ARB_shader_ballot
                result[0] = 1;
            #else
                this is not GLSL
            #endif
            #if __VERSION__ >= 450 && GL_core_profile
                result[1] = 2;
            #endif",
        ),
    ]);
}

#[test]
fn the_largest_literals_work() {
    check(&[
        "//! buffer Out u32 = 4294967295 4294967295 2147483648",
        &compute(
            0,
            "result[0] = 0xFFFFFFFF; result[1] = 4294967295u; result[2] = 0x80000000;",
        ),
    ]);
}

#[test]
fn a_variable_may_be_named_as_its_struct() {
    check(&[
        "//! buffer Out u32 = 6\nstruct ray { uint reach; };",
        &compute(0, "ray ray; ray.reach = 6; result[0] = ray.reach;"),
    ]);
}

#[test]
fn subroutines_work() {
    check(&[
        "//! buffer Out u32 = 12
        subroutine uint Change(uint value);
        subroutine(Change) uint triple(uint value) { return 3 * value; }",
        &stage(0, "COMPUTE", "subroutine uniform Change change;"),
        &compute(0, "result[0] = triple(1) + change(3u);"),
    ]);
}

#[test]
fn precise_works() {
    check(&[
        "//! buffer Out u32 = 7\nfloat sum(precise float a, float b) { return a + b; }",
        &compute(
            0,
            "float total; precise total; total = sum(3, 4); result[0] = uint(total);",
        ),
    ]);
}

#[test]
fn a_stage_that_the_parser_refuses_keeps_its_inputs_and_textures() {
    let vertex = "
        struct ray { vec2 to; };
        layout(location = 0) in float unused;
        layout(location = 1) in vec2 corner;
        void main() { ray ray = ray(corner); gl_Position = vec4(ray.to, 0, 1); }";
    let fragment = "
        struct ray { vec2 to; };
        uniform sampler2D dot_1x1;
        out vec4 color;
        void main() { ray ray; ray.to = vec2(0.5); color = texture(dot_1x1, ray.to); }";
    check(&[
        "//! pixel 30 2 = 0 255 255
        layout(std430) buffer Mesh { float words[9]; };
        #pragma PROGRAM_1_PARAM VBO Mesh;",
        &stage(0, "COMPUTE", "writeonly uniform image2D dot_1x1;"),
        &compute(
            0,
            "words = float[](9, -1, -1, 9, 3, -1, 9, -1, 3);
            imageStore(dot_1x1, ivec2(0), vec4(0, 1, 1, 1));
            set_drawcommand(0, 3, 1, 0, 0, 0);",
        ),
        &stage(1, "VERTEX", vertex),
        &stage(1, "FRAGMENT", fragment),
    ]);
}

#[test]
fn macros_may_spell_declarations() {
    check(&[
        "//! buffer Counted u32 = 0 0 5
        #define SIZE (1 + 2)
        #define BUFFER(name, slot) layout(std430, binding = slot) buffer name { uint name##s[SIZE]; }
        BUFFER(Counted, 2 + 1);",
        &compute(0, "Counteds[SIZE - 1] = 5;"),
    ]);
}

#[test]
fn the_drivers_own_pragmas_pass() {
    check(&[
        "//! pixel 0 0 = 255 0 255\n#pragma optimize(off)\n#pragma debug(on)",
        &cover(),
        &paint(0, "vec4(1, 0, 1, 1)"),
    ]);
}
