//! Named programs, pragmas in all their forms, includes and definitions.

use super::short::*;

#[test]
fn pragmas_and_blocks_are_spelled_freely() {
    check(&["
#define N 2
#define TWICE(x) (2 * (x))
#if defined(PROGRAM_first) // a comment
#  pragma   param   repeat   TWICE(N)   // no semicolon
#  if defined COMPUTE_SHADER
    #version 450 core
    #extension GL_ARB_gpu_shader_int64 : require
    #pragma optimize(off)
    layout(local_size_x = 1) in;
    void main() { result[0] += uint((1ul << 40) >> 40); }
#  endif
#endif
#ifdef PROGRAM_nothing
    this is never compiled
#endif
#pragma PROGRAM_second_pass_PARAM Dispatch (N + 1) /* rows */ N ;
#ifdef PROGRAM_second_pass
#endif
#ifdef PROGRAM_second_pass_COMPUTE_SHADER
    layout(local_size_x = 1) in;
    void main() { atomicAdd(result[1], result[0]); }
#endif
#ifdef PROGRAM_last
    #if N > 5
        #pragma PARAM BLEND multiply;
    #else
        #pragma PARAM blend ADD;
    #endif
    #pragma texture Unused SIZE = 2x2 Format=RGBA8
    #pragma PARAM CLEAR_COLOR 0.2 0 .4 1.
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(0.2); }
    #endif
#endif
//! buffer Out u32 = 4 24
//! pixel 0 0 = 102 51 153"]);
}

#[test]
fn macros_give_sizes() {
    check(&[
        "#define W 6\n#define H (W / 2)\n#define SHRINK 4\n#define SIDE 5u
        #pragma TEXTURE a size=WxH;\n#pragma TEXTURE b size=(W+1)x(H*2);\n#pragma TEXTURE c size=window/SHRINK;
        #pragma TEXTURE d size=SIDE;\n#pragma TEXTURE e size=Wx2;\n#pragma BUFFER List count=(1 << H);
        buffer List { uint list[]; }; uniform sampler2D a, b, c, d, e;
        uint size(sampler2D t) { return 10 * textureSize(t, 0).x + textureSize(t, 0).y; }",
        &compute("", "", "result[0] = size(a); result[1] = size(b); result[2] = size(c); result[3] = size(d); result[4] = size(e); result[5] = list.length();"),
        "//! buffer Out u32 = 63 76 22 55 62 8",
    ]);
}

#[test]
fn definitions_select_programs_and_pragmas() {
    let parts = [
        "#ifndef TIMES\n#define TIMES 1\n#endif",
        &compute("REPEAT TIMES", "", "result[0]++;"),
        "#ifdef EXTRA",
        &compute("", "", "result[1] = EXTRA;"),
        "#endif",
    ];
    for (flags, wanted) in [
        ("", [1, 0]),
        ("-D TIMES=3 -D EXTRA", [3, 1]),
        ("-DEXTRA=7", [1, 7]),
    ] {
        assert_eq!(app(&parts).flags(flags).run("").uints("Out")[..2], wanted);
    }
}

#[test]
fn includes_look_beside_their_file_and_then_along_the_path() {
    let app =
        app(&["#include \"lib/a.glsl\"\n#include \"lib/../lib/a.glsl\"\n#include \"pass.glsl\""])
            .file(
                "lib/a.glsl",
                "#pragma once\n#include \"b.glsl\"\nuint a() { return B; }",
            )
            .file("lib/b.glsl", "#define B 1")
            .file("path/b.glsl", "#define B 2")
            .file(
                "path/pass.glsl",
                compute("REPEAT 3", "", "result[0] += a();").replace('?', "included"),
            )
            .flags("-I path");
    assert_eq!(app.run("").uints("Out")[0], 3);
}

#[test]
fn an_unknown_parameter_is_a_warning_with_the_nearest_name() {
    let app = app(&[&fill("BLNED add", "", "vec4(1)")]);
    app.compile("check").succeeds().assert_says("`BLEND`");
    app.run("").picture().assert_filled([255; 3]);
}

#[test]
fn the_window_parameters_reach_the_plan() {
    let usual = app(&[]).plan().plan().window.clone();
    assert!(usual.vsync && usual.resizable && !usual.fullscreen);
    let set =
        app(&["#pragma PARAM VSYNC off;\n#pragma PARAM RESIZABLE off;\n#pragma PARAM FULLSCREEN;"])
            .plan()
            .plan()
            .window
            .clone();
    assert!(!set.vsync && !set.resizable && set.fullscreen);
}
