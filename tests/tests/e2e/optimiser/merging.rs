//! Compute programs of one invocation become one dispatch, and do what they did apart.

use super::rules::{compute, fullscreen, program};
use super::{Pair, RUN};
use glslc_tests::{App, Driver};

const STATE: &str = "layout(std430) buffer State { int v[8]; };\n";

/// A program of one invocation, with declarations of its own.
fn single(id: &str, declarations: &str, body: &str) -> String {
    let code = format!("layout(local_size_x = 1) in;\n{declarations}\nvoid main() {{ {body} }}");
    program(id, &[], &[("COMPUTE", &code)])
}

/// The plan's programs, in order.
#[track_caller]
fn names(app: &App) -> String {
    let file = app.plan();
    let notes = &file.plan().optimisations;
    assert!(!notes.join("\n").contains("as written"), "{notes:#?}");
    let programs = file.plan().programs.iter();
    Vec::from_iter(programs.map(|own| own.name.as_str())).join(", ")
}

fn first_source(app: &App) -> String {
    let file = app.plan();
    String::from_utf8_lossy(file.blob(file.plan().gl.programs[0].sources[0].1)).into()
}

/// Also checks the app against `-O0`, and that `v` starts with those values after two frames.
#[track_caller]
fn assert_runs(parts: &[&str], programs: &str, values: &[i32]) -> App {
    let pair = Pair::new(&(STATE.to_owned() + &parts.concat()));
    assert_eq!(names(&pair.optimised), programs);
    pair.check(RUN);
    let found = pair.optimised.run("--frames 2 --size 4x4").ints("State");
    assert_eq!(found[..values.len()], *values);
    pair.optimised
}

#[test]
fn a_chain_runs_in_order_under_all_its_names() {
    let app = assert_runs(
        &[
            &compute("move", &[], "v[0] += 3;"),
            &compute("collide", &[], "if (v[0] > 4) return; v[1] += v[0];"),
            &compute("score", &["DISPATCH 1"], "v[2] = 10 * v[0] + v[1];"),
        ],
        "move + collide + score",
        &[6, 3, 63],
    );
    let zink = app.run("--frames 2").on(Driver::Zink);
    assert_eq!(zink.ints("State")[..3], [6, 3, 63]);
    let stats = app.run("--frames 2 --stats").succeeds();
    stats.assert_prints("move + collide + score");
    let listing = app.glslc("inspect app.plan").succeeds();
    listing.assert_prints("runs `move + collide + score` as one dispatch");
}

#[test]
fn each_program_has_its_own_globals_and_starts_them_at_its_turn() {
    let shared = "int calls = 0; int seen = v[0]; int ticket = v[7]++; shared int kept;
        int count() { return ++calls; }";
    let body = |at| {
        format!("kept = count(); count(); v[0] += 5; v[{at}] = 100 * seen + 10 * kept + calls;")
    };
    assert_runs(
        &[
            shared,
            &compute("a", &[], &body(1)),
            &compute("b", &[], &body(2)),
        ],
        "a + b",
        &[20, 1012, 1512, 0, 0, 0, 0, 4],
    );
}

#[test]
fn one_name_may_mean_something_else_in_each_program() {
    let a = "struct P { int x; }; const int N = 1; int step = 2; buffer A { int n; };
        int f(float x) { return N; } int g() { return f(1); } int Other() { return 4; }";
    let b = "struct P { ivec2 x; }; const int N = 2; uniform int g = 7; buffer B { int n; };
        int f(float x) { return N; } int f(int x) { return 30; } buffer Other { int main_1; };";
    let c = "struct P { int x; }; int n = 9; int f(float x) { return 3; } int g() { return f(1); }";
    assert_runs(
        &[
            &single(
                "a",
                a,
                "v[0] = P(g()).x + 10 * step + 100 * Other(); v[1] = ++n;",
            ),
            &single(
                "b",
                b,
                "n += 10; v[2] = P(ivec2(f(1.0), f(1))).x.x + f(1) + 100 * g; v[3] = n + main_1++; v[4] = int(step(0.5, float(n)));",
            ),
            &single("c", c, "v[5] = P(g()).x + 10 * n;"),
        ],
        "a + b + c",
        &[421, 2, 732, 21, 1, 93],
    );
}

#[test]
fn equal_code_is_printed_once_and_code_that_differs_is_not() {
    let shared = "struct Pair { int a, b; }; const int K = 3;
        int triple(Pair p) { int sum = 0; for (int i = 0; i < K; i++) sum += p.a; return sum; }";
    let pick = |body| format!("int pick(int x, int y) {{ {body} }}");
    let body = |at| format!("v[{at}] = triple(Pair(pick(1, 2), 0));");
    let app = assert_runs(
        &[
            shared,
            &single(
                "a",
                &pick("if (x > y) { x++; y++; } return x + 0 * y;"),
                &body(0),
            ),
            &single(
                "b",
                &pick("if (x > y) { x++; y++; } return y + 0 * x;"),
                &body(1),
            ),
            &single(
                "c",
                &pick("if (x > y) x++; else y++; return y + 0 * x;"),
                &body(2),
            ),
        ],
        "a + b + c",
        &[3, 6, 9],
    );
    let source = first_source(&app);
    for declaration in ["struct Pair", "const int K", "int triple", "buffer State"] {
        assert_eq!(source.matches(declaration).count(), 1, "{source}");
    }
}

#[test]
fn declarations_of_one_buffer_or_setting_become_one() {
    let block = |head, name| format!("struct S {{ int x; }}; {head} buffer B {{ S s; }} {name};");
    let app = assert_runs(
        &[
            &single(
                "a",
                &(block("layout(binding = 4) restrict writeonly", "one") + "uniform int gain;"),
                "one.s.x = gain;",
            ),
            &single(
                "b",
                &(block("layout(std430) readonly", "") + "uniform int gain = 4;"),
                "v[0] = s.x * gain;",
            ),
        ],
        "a + b",
        &[16],
    );
    assert_eq!(app.run("--frames 1 --set gain=5").ints("State")[0], 25);
}

#[test]
fn a_stored_float_is_rounded_before_the_next_program_reads_it() {
    assert_runs(
        &[
            "buffer F { float x, y; };",
            &compute("a", &[], "y = x + 0.25 * float(v[1] + 1) + 16777216.0;"),
            &compute("b", &[], "v[0] = int(8.0 * (y + -16777216.0)) + 1;"),
        ],
        "a + b",
        &[1],
    );
}

#[test]
fn an_image_or_a_counter_is_handed_on_with_a_barrier() {
    let shared = "#pragma TEXTURE cell size=1x1 format=r32i;\nuniform atomic_uint tally;";
    let reader = "layout(r32i) readonly uniform iimage2D cell;";
    let writer = "writeonly uniform iimage2D cell;
        void put(writeonly iimage2D to, int x) { imageStore(to, ivec2(0), ivec4(x)); }";
    let read = "v[1] = imageLoad(cell, ivec2(0)).x; v[2] = int(atomicCounter(tally));";
    let app = assert_runs(
        &[
            shared,
            &single(
                "a",
                writer,
                "put(cell, v[0] += 7); atomicCounterIncrement(tally);",
            ),
            &single("b", reader, read),
        ],
        "a + b",
        &[14, 14, 2],
    );
    let source = first_source(&app);
    for words in [
        "coherent uniform iimage2D",
        "coherent writeonly iimage2D to",
        "memoryBarrierImage();",
        "memoryBarrierAtomicCounter();",
    ] {
        assert!(source.contains(words), "{source}");
    }
}

#[test]
fn a_write_that_is_read_by_another_path_ends_the_chain() {
    let image = "#pragma TEXTURE cell size=2x2 format=r32f filter=mipmap;\n";
    let store = "imageStore(cell, ivec2(0), vec4(v[0] += 4));";
    let fetch = "v[1] = int(texelFetch(seen, ivec2(0), 0).x);";
    let sampler = "#pragma PARAM SAMPLER seen cell;\nuniform sampler2D seen;";
    assert_runs(
        &[
            image,
            &single("store", "layout(r32f) uniform image2D cell;", store),
            &single("fetch", sampler, fetch),
            &single("write", "buffer U { int u; };", "u = v[1] + 1;"),
            &single("uniform", "uniform U { int u; };", "v[2] = u + 1;"),
            &single("short", "buffer W { int w; };", "w = v[2] + 1;"),
            &single("long", "buffer W { int w, x; };", "v[3] = w + 1;"),
            &single("count", "buffer G { uvec3 g; };", "g = uvec3(v[3], 1, 1);"),
            &compute("many", &["DISPATCH_INDIRECT G"], "atomicAdd(v[4], 1);"),
        ],
        "store, fetch + write, uniform + short, long + count, many",
        &[8, 8, 10, 12, 20],
    );
}

#[test]
fn one_sampler_name_for_two_textures_ends_the_chain() {
    let fetch = |id, texture, at| {
        let sampler = format!("#pragma PARAM SAMPLER seen {texture};\nuniform isampler2D seen;");
        single(
            id,
            &sampler,
            &format!("v[{at}] = texelFetch(seen, ivec2(0), 0).x;"),
        )
    };
    let textures =
        "#pragma TEXTURE x size=1x1 format=r32i;\n#pragma TEXTURE y size=1x1 format=r32i;
        layout(r32i) uniform iimage2D x, y;";
    let fill = "imageStore(x, ivec2(0), ivec4(1)); imageStore(y, ivec2(0), ivec4(2));";
    assert_runs(
        &[
            textures,
            &compute("fill", &["ONCE"], fill),
            &fetch("a", "x", 0),
            &fetch("b", "x", 1),
            &fetch("c", "y", 2),
        ],
        "fill, a + b, c",
        &[1, 1, 2],
    );
}

#[test]
fn only_single_runs_of_single_invocations_in_every_frame_are_merged() {
    let add = "atomicAdd(v[0], 1);";
    let wide = format!("layout(local_size_x = 2) in; void main() {{ {add} }}");
    assert_runs(
        &[
            &compute("a", &["ONCE"], add),
            &compute("b", &["ONCE"], add),
            &compute("c", &[], add),
            &compute("d", &["REPEAT 3"], add),
            &compute("e", &[], add),
            &compute("f", &["DISPATCH 2"], add),
            &compute("g", &[], add),
            &program("h", &[], &[("COMPUTE", &wide)]),
        ],
        "a, b, c, d, e, f, g, h",
        &[22],
    );
}

#[test]
fn programs_meet_across_those_that_have_nothing_to_do_with_them() {
    let parts = [
        "buffer A { int a; }; buffer B { int b; };",
        &compute("early", &[], "a += 2;"),
        &compute("start", &["ONCE"], "b = 100;"),
        &compute("middle", &[], "b += a;"),
        &fullscreen(&[], "color = vec4(b / 255.0);"),
        &compute("late", &[], "v[0] = a + b;"),
        &compute("last", &[], "b++;"),
    ];
    assert_runs(&parts, "start, early + middle + late, show, last", &[111]);
}

#[test]
fn nothing_comes_between_a_condition_and_its_program() {
    assert_runs(
        &[
            "buffer A { int a; }; buffer B { int b; }; buffer C { int c; };",
            &compute("early", &[], "a++;"),
            &compute("gated", &["WHEN c == 1"], "b += 10;"),
            &compute("late", &[], "c = a;"),
            &compute("again", &["WHEN engineIteration < c", "REPEAT 3"], "b++;"),
            &compute("last", &[], "v[0] = b;"),
        ],
        "gated (condition), gated, early + late, again (condition), again, last",
        &[13],
    );
}

#[test]
fn programs_that_need_not_run_again_are_merged_among_themselves() {
    let app = assert_runs(
        &[
            "uniform int gain = 2; buffer A { int a; }; buffer B { int b; };",
            &compute("scale", &[], "a = 3 * gain;"),
            &compute("count", &[], "v[0]++;"),
            &compute("square", &[], "b = a * a;"),
            &compute("add", &[], "v[1] += b;"),
        ],
        "scale + square, count + add",
        &[2, 72],
    );
    let run = app.run("--frames 4").input("2 set gain 1");
    assert_eq!(run.ints("State")[..2], [4, 90]);
}

#[test]
fn programs_keep_the_turns_that_llvmpipe_gives_their_loops() {
    let sum = |id, at, head: &str| {
        let body = format!("int n = 0; {head} n += v[7] + 1; v[{at}] = n;");
        compute(id, &[], &body)
    };
    assert_runs(
        &[
            &sum("a", 0, "for (int i = 0; i < 40000; i++)"),
            &sum(
                "b",
                1,
                "for (int i = 200; i > 0; i--) for (int j = 0; j < i; j++)",
            ),
            &sum("c", 2, "for (uint i = 0; i < min(uint(v[0]), 99u); i += 2)"),
            &sum("d", 3, "for (int i = 0; i < v[0] + 25000; i++)"),
            &compute("e", &[], "v[4] = v[3] + 1;"),
            &sum("f", 5, "for (int i = 0; i < 1000; i++)"),
            &sum(
                "g",
                6,
                "for (int i = 0; i < 2; i++) if (n < 64999 && i-- == 0 || n == 64999)",
            ),
        ],
        "a, b + c, d + e, f, g",
        &[40000, 20100, 50, 65000, 65001, 1000, 65000],
    );
}

#[test]
fn a_chain_stays_within_the_blocks_that_every_driver_has() {
    let link = |n| {
        single(
            &format!("p{n}"),
            &format!("buffer B{n} {{ int n; }};"),
            "v[0] += ++n;",
        )
    };
    let links: String = (0..9).map(link).collect();
    assert_runs(
        &[&links],
        "p0 + p1 + p2 + p3 + p4 + p5 + p6, p7 + p8",
        &[27],
    );
}

#[test]
fn programs_that_are_slower_to_compile_together_stay_apart() {
    let body = "v[0] += v[1];".repeat(150);
    let app = App::new(STATE.to_owned() + &compute("a", &[], &body) + &compute("b", &[], &body));
    assert_eq!(names(&app), "a, b");
}

#[test]
fn extensions_are_pooled_and_pragmas_must_agree() {
    let wide = "#extension GL_ARB_gpu_shader_int64 : require";
    assert_runs(
        &[
            &compute("a", &[], "int int64_t = 3; v[0] += int64_t;"),
            &single("b", wide, "v[1] = int((int64_t(v[0]) << 40) >> 39);"),
            &single("c", "#pragma optimize(off)", "v[2] = v[1] + 1;"),
        ],
        "a + b, c",
        &[6, 12, 13],
    );
}

#[test]
fn the_camera_the_ui_and_hoisted_work_are_merged_too() {
    let source = [
        "#define GLSLC_CAMERA camera_orbit(vec3(0, 0, 4), vec3(0))\n#include <camera>\n#include <ui>\n",
        STATE,
        &compute(
            "play",
            &[],
            "v[0] = int(camera_eye().z) + int(ui_has_mouse());",
        ),
        &fullscreen(
            &[],
            "color = inverse(lookAt(vec3(v[0]), vec3(0), vec3(0, 1, 0))) * gl_FragCoord / 64;",
        ),
    ];
    let pair = Pair::new(&source.concat());
    let merged = "glslc_ui + glslc_camera + play + show (fragment values), show";
    assert_eq!(names(&pair.optimised), merged);
    pair.check(RUN);
    assert_eq!(pair.optimised.run("--frames 1").ints("State")[0], 4);
}

#[test]
fn prints_and_failures_name_the_authors_program() {
    let source = [
        "#include <debug>\n",
        STATE,
        &compute("a", &[], "printf(\"a %d\\n\", ++v[0]);"),
        &compute("b", &[], "printf(\"b %d\\n\", ++v[0]); assert(v[0] < 4);"),
    ];
    let app = App::new(source.concat()).flags("--debug");
    assert_eq!(names(&app), "a + b");
    let output = app.run("--frames 2").fails(1);
    assert_eq!(output.stdout, "a 1\nb 2\na 3\nb 4\n");
    output.assert_says("`b`");
}
