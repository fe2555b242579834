//! `#include <debug>`: `printf`, `assert` and index checks.

use crate::snippets::{compute, stage};
use glslc_tests::{App, Driver};

fn app(parts: &[&str]) -> App {
    App::new(format!(
        "#include <debug>\n#pragma PARAM WIDTH 4;\n#pragma PARAM HEIGHT 4;{}",
        parts.concat()
    ))
    .flags("--debug")
}

#[test]
fn formats_print_as_in_c() {
    let body = r#"
        printf("x=%f v=%v3f\n", 1.5, vec3(1, -2, 0.25));
        printf("%d %i %u %x %X %o %c %d%%\n", -7, 8u, 4000000000u, 255, 255u, 8, 0x17E, true);
        printf("[%5d] [%-5d] [%05d] [%+d] [%.3d] [%8.2f] [%08.2f]\n", 42, 42, -42, 42, 7, 3.14159, -3.14159);
        printf("%e %.1E %g %g %g %f\n", 12345.678, 0.00025, 0.5, 100000.0, 1e-5, uintBitsToFloat(0x7F800000u));
        printf("%.12lf %f %v2d %v4u " "joined\t\"\\\n", 0.1lf, 0.5lf, ivec2(-1, 2), bvec4(true));"#;
    let app = app(&[&compute(0, body)]);
    for driver in Driver::ALL {
        let wanted = "x=1.500000 v=1.000000, -2.000000, 0.250000\n\
            -7 8 4000000000 ff FF 10 ž 1%\n\
            [   42] [42   ] [-0042] [+42] [007] [    3.14] [-0003.14]\n\
            1.234568e+04 2.5E-04 0.5 100000 1e-05 inf\n\
            0.100000000000 0.500000 -1, 2 1, 1, 1, 1 joined\t\"\\\n";
        assert_eq!(app.run("").on(driver).succeeds().stdout, wanted);
    }
}

#[test]
fn every_stage_prints_and_asserts() {
    let stages = [
        ("VERTEX", "", "gl_VertexID == 2", "gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);", "vertex 2 of instance 0"),
        ("TESS_CONTROL", "layout(vertices = 3) out;", "gl_InvocationID == 1",
            "gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
            gl_TessLevelInner[0] = gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = 1;", "1 of primitive 0"),
        ("TESS_EVALUATION", "layout(triangles) in;", "gl_TessCoord.x == 1",
            "gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;", "in patch 0"),
        ("GEOMETRY", "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;", "true",
            "for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; EmitVertex(); }", "0 of primitive 0"),
        ("FRAGMENT", "in vec4 gl_FragCoord; out vec4 color;", "ivec2(gl_FragCoord.xy) == ivec2(1, 2)", "color = vec4(1);", "pixel (1, 2)"),
    ];
    let blocks = stages.map(|(name, head, chosen, body, _)| {
        stage(0, name, &format!("{head} void main() {{ if ({chosen}) printf(\"{name}\\n\");\nassert(!({chosen}));\n{body} }}"))
    });
    let output = app(&["\n#pragma PROGRAM_0_PARAM DRAW 3;", &blocks.concat()])
        .run("")
        .fails(1);
    for (name, .., invocation) in stages {
        assert!(
            output.stdout.lines().any(|line| line == name),
            "{name} in {}",
            output.stdout
        );
        output.assert_says(&format!("invocation {invocation}"));
    }
}

#[test]
fn each_frame_prints_its_own_output() {
    let app = app(&[&compute(0, r#"printf("frame %u\n", engineBuffer.frame);"#)]);
    assert_eq!(
        app.run("--frames 3").succeeds().stdout,
        "frame 0\nframe 1\nframe 2\n"
    );
}

#[test]
fn a_flood_is_bounded_and_counted() {
    let body = r#"printf("%u %u\n", gl_GlobalInvocationID.x, 7); assert(gl_GlobalInvocationID.x != 49999);"#;
    let output = app(&[
        "\n#pragma PROGRAM_0_PARAM DISPATCH 50000;",
        &compute(0, body),
    ])
    .run("")
    .fails(1);
    // Each print takes 3 of the log's 65,536 words.
    assert_eq!(
        output
            .stdout
            .lines()
            .filter(|line| line.ends_with(" 7"))
            .count(),
        21845
    );
    output
        .assert_says("dropped 28155")
        .assert_says("(49999, 0, 0)");
}

#[test]
fn a_failed_assertion_names_its_place_and_ends_a_headless_run() {
    let source = "#include <debug>\n#include \"lib/checks.glsl\"\n#ifdef PROGRAM_step\n#ifdef COMPUTE_SHADER\n\
        layout(local_size_x = 4) in;\nvoid main() { assert(engineBuffer.frame < 2 || gl_LocalInvocationID.x != 3); check(); }\n#endif\n#endif";
    let app = App::new(source).file(
        "lib/checks.glsl",
        "\nvoid check() { assert(engineBuffer.frame != 2); }",
    );
    app.glslc("run app.glsl --headless --frames 2").succeeds();
    let output = app
        .glslc("run app.glsl --headless --frames 9 --dump EngineBuffer=engine.json")
        .fails(1);
    for text in [
        "app.glsl:6: assertion failed: engineBuffer.frame < 2 ||",
        "`step`",
        "frame 2",
        "(3, 0, 0)",
        "lib/checks.glsl:2",
        "3 more times",
    ] {
        output.assert_says(text);
    }
    let engine: serde_json::Value = serde_json::from_slice(&app.read("engine.json")).unwrap();
    assert_eq!(engine["frame"], 2);
}

#[test]
fn without_debug_the_calls_cost_nothing() {
    let with = |calls: &str| {
        let body = format!("{calls} words[0] += 1;");
        App::new(format!(
            "#include <debug>\nbuffer Out {{ uint words[1]; }};{}",
            compute(0, &body)
        ))
    };
    let (plain, calling) = (
        with(""),
        with(r#"printf("%u\n", words[0]++); assert(words[0]++ == 99);"#),
    );
    assert_eq!(calling.run("").succeeds().stdout, "");
    assert_eq!(calling.run("").uints("Out"), [1]);
    let (plain, calling) = (plain.plan(), calling.plan());
    assert_eq!(
        calling.plan().buffers,
        plain
            .plan()
            .buffers
            .iter()
            .zip(&calling.plan().buffers)
            .map(|(plain, own)| glslc_plan::Buffer {
                initial: own.initial,
                ..plain.clone()
            })
            .collect::<Vec<_>>()
    );
    assert_eq!(
        (&calling.plan().gl.later_frames, &calling.plan().debug),
        (&plain.plan().gl.later_frames, &None)
    );
}

#[test]
fn formats_are_checked_with_and_without_debug() {
    for (call, column, word) in [
        (r#"printf("%f", 1);"#, 14, "`int`"),
        (r#"printf("%d", 1.0);"#, 14, "`float`"),
        (r#"printf("%v3f", vec2(1));"#, 16, "`vec2`"),
        (r#"printf("%f", mat2(1));"#, 14, "scalars and vectors"),
        (r#"printf("%f %f", 1.0);"#, 8, "2 arguments"),
        (r#"printf("%f", 1.0, 2.0);"#, 19, "1 argument"),
        (r#"printf("ž %s", 1);"#, 11, "`%s`"),
        (r#"printf("%v5f", 1);"#, 9, "vector size"),
        (r#"printf(1);"#, 1, "format"),
        (r#"printf("%f", nothing);"#, 14, "nothing"),
    ] {
        for flags in ["", "--debug"] {
            let error = App::new(format!("#include <debug>{}", compute(0, call)))
                .flags(flags)
                .error();
            error.assert_at(6, word);
            assert_eq!(error.column, column, "{call}");
        }
    }
}

#[test]
fn an_index_past_an_array_is_reported() {
    let blocks = "\n#pragma BUFFER Open count=5;
        struct Ball { float trail[3]; };
        buffer Open { float values[]; };
        buffer Fixed { Ball balls[2]; int grid[2][4]; } state;";
    let run = |statement: &str| {
        let body = format!(
            "int one = int(engineBuffer.frame) + 1; values[0] = state.grid[0][0] = 1;\n{statement}"
        );
        App::new(blocks.to_owned() + &compute(0, &body)).flags("--debug")
    };
    let within = "values[4 * one] = state.balls[one].trail[2 * one]; float copy[state.balls[one].trail.length()]; values[one++] += 2; values[one] = 9;";
    assert_eq!(
        run(within).run("").floats("Open"),
        [1.0, 2.0, 9.0, 0.0, 0.0]
    );
    for (statement, text) in [
        (
            "values[5] = 1;",
            "index 5 is out of bounds for `values`, whose length is 5",
        ),
        ("values[0] = values[-one];", "index -1 is"),
        (
            "values[0] = state.balls[2 * one].trail[0];",
            "`state.balls`, whose length is 2",
        ),
        (
            "values[0] = state.balls[one].trail[3 * one];",
            "`state.balls[one].trail`, whose length is 3",
        ),
        (
            "values[state.grid[0][4 * one]] = 1;",
            "`state.grid[0]`, whose length is 4",
        ),
    ] {
        run(statement)
            .run("")
            .fails(1)
            .assert_says(text)
            .assert_says("app.glsl:11");
    }
}

#[test]
fn an_app_may_define_its_own_assert_and_printf() {
    let own = "\nbuffer Out { int words[2]; }; void assert(bool ok) { words[0] = int(!ok); } void printf(int n) { words[1] = n; }";
    assert_eq!(
        app(&[own, &compute(0, "assert(false); printf(5);")])
            .run("")
            .ints("Out"),
        [1, 5]
    );
}
