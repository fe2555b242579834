//! Each optimisation applies where it should, and holds back at each trap.

use super::replay::Replay;
use super::{Pair, RUN, check_each};
use glslc_plan::{Barriers, Command};

pub fn program(id: &str, params: &[&str], stages: &[(&str, &str)]) -> String {
    let params: String = params
        .iter()
        .map(|param| format!("#pragma PARAM {param};\n"))
        .collect();
    let stage = |(stage, code): &(&str, &str)| format!("#ifdef {stage}_SHADER\n{code}\n#endif\n");
    let stages: String = stages.iter().map(stage).collect();
    format!("\n#ifdef PROGRAM_{id}\n{params}{stages}#endif\n")
}

pub fn compute(id: &str, params: &[&str], body: &str) -> String {
    let code = format!("layout(local_size_x = 1) in; void main() {{ {body} }}");
    program(id, params, &[("COMPUTE", &code)])
}

pub fn fullscreen(params: &[&str], body: &str) -> String {
    let code = format!("out vec4 color; void main() {{ {body} }}");
    program("show", params, &[("FRAGMENT", &code)])
}

/// Each three vertices are a triangle of their own, `shift` further up.
fn triangles(shift: &str, shading: &str) -> String {
    let vertex = format!(
        "void main() {{
            int n = gl_VertexID % 3;
            gl_Position = vec4(0.4 * (gl_VertexID / 3 + n % 2) - 1.0, 0.4 * (n / 2 + {shift}) - 1.0, 0, 1);
        }}"
    );
    let fragment = format!("out vec4 color; void main() {{ color = vec4(1); {shading} }}");
    program("draw", &[], &[("VERTEX", &vertex), ("FRAGMENT", &fragment)])
}

/// Checks each app whole, and whether the optimiser made a note with these words.
#[track_caller]
pub fn assert_notes(words: &str, apps: Vec<(bool, String)>) {
    let mut failed = apps;
    failed.retain(|(is_wanted, source)| {
        let check = || {
            let pair = Pair::new(source);
            pair.check(RUN);
            let notes = pair.plan().optimisations;
            assert_eq!(
                notes.iter().any(|note| note.contains(words)),
                *is_wanted,
                "{notes:#?}"
            );
        };
        std::panic::catch_unwind(check).is_err()
    });
    assert!(failed.is_empty(), "these failed: {failed:#?}");
}

/// The later frames' draws: the first vertex of a direct one, or minus an indirect one's commands.
fn draws(pair: &Pair) -> Vec<i64> {
    let draw = |command: &Command| match *command {
        Command::Draw { first, .. } => Some(first.into()),
        Command::DrawIndirect { count, .. } => Some(-i64::from(count)),
        _ => None,
    };
    pair.plan()
        .gl
        .later_frames
        .iter()
        .filter_map(draw)
        .collect()
}

#[test]
fn known_commands_become_direct_draws() {
    let shared =
        "const int N = 3; void grow(inout uint n) { n += 3; } void skip(inout int n) { n++; }
        void set_up() { set_drawcommand(0, 3, 1, 6, 0, 0); }";
    let each = "set_drawcommand(i, 3, 1, 3 * i, 0, 0);";
    let table: Vec<(String, &[i64])> = vec![
        (
            "set_drawcommand(uint(2), uint(N), 1u, (N - 1) * 3, 0, 0);".into(),
            &[6],
        ),
        ("set_up();".into(), &[6]),
        ("if (engineBuffer.frame > 1) set_up();".into(), &[-1]),
        (
            "if (engineBuffer.frame < 2) return; set_up();".into(),
            &[-1],
        ),
        (
            "set_up(); grow(drawCommandBuffer.commands[0].count);".into(),
            &[-1],
        ),
        ("int N = 6; set_drawcommand(0, N, 1, 0, 0, 0);".into(), &[0]),
        (
            "set_drawcommand(0, 3, 1, (0u - 1u) / 1000000000u, 0, 0);".into(),
            &[4],
        ),
        (
            "set_drawcommand(engineBuffer.frame, 3, 1, 0, 0, 0);".into(),
            &[-100],
        ),
        (format!("for (int i = 0; i < N; i++) {each}"), &[0, 3, 6]),
        (
            format!("for (uint i = 1u; i <= 2u; ++i) {{ {each} }}"),
            &[3, 6],
        ),
        (format!("for (int i = 0; i < 20; i++) {each}"), &[-20]),
        (
            format!("for (int i = 0; i < N; i++) {{ if (i == 1) continue; {each} }}"),
            &[-3],
        ),
        (
            format!("for (int i = 0; i < N; i++) {{ {each} if (i == 1) break; }}"),
            &[-3],
        ),
        (
            format!("for (int i = 0; i < N; i++) {{ if (i != 1) {each} }}"),
            &[-3],
        ),
        (
            format!("for (int i = 0; i < N; i++) {{ {each} (i)++; }}"),
            &[-100],
        ),
        (
            format!("for (int i = 0; i < N; i++) {{ skip(i); {each} }}"),
            &[-100],
        ),
        (
            format!("for (int i = 0; i < N; i++) {{ {{ int i = 4; {each} }} }}"),
            &[12],
        ),
    ];
    check_each(table, |(body, wanted)| {
        let pair =
            Pair::new(&(shared.to_owned() + &compute("set", &[], body) + &triangles("0", "")));
        assert_eq!(draws(&pair), *wanted);
        pair.check(RUN)
    });
}

#[test]
fn draws_stay_one_where_it_would_show() {
    let set = compute(
        "set",
        &["ONCE"],
        "set_drawcommand(1, 3, 1, 3, 0, 0); set_drawcommand(2, 3, 1, 6, 0, 0);",
    );
    let own_setter = "void set_drawcommand(uint i, uint n, uint a, uint first, uint c, uint d) {
        drawCommandBuffer.commands[i + 5] = DrawCommand(n, a, first + 3, c, d); }";
    let counting = triangles("0", "atomicAdd(tally, 1u);");
    let table: Vec<(String, &[i64])> = vec![
        (format!("{set}{}", triangles("0", "")), &[3, 6]),
        (format!("{set}{}", triangles("gl_DrawID", "")), &[-3]),
        (
            format!("buffer Tally {{ uint tally; }};{set}{counting}"),
            &[-2],
        ),
        (format!("{own_setter}{set}{}", triangles("0", "")), &[6, 9]),
    ];
    check_each(table, |(source, wanted)| {
        let pair = Pair::new(source);
        assert_eq!(draws(&pair), *wanted);
        pair.check(RUN)
    });
}

#[test]
fn known_group_counts_become_direct_dispatches() {
    let app = |params: &[&str], body: &str| {
        "buffer Tally { uint tally; };".to_owned()
            + &compute("set", params, body)
            + &compute("count", &[], "atomicAdd(tally, 1u);")
    };
    assert_notes(
        "dispatches `count` directly",
        vec![
            (true, app(&["ONCE"], "workGroupBuffer.x = 4;")),
            (true, app(&["DISPATCH 0"], "workGroupBuffer.x = 1;")),
            (false, app(&["DISPATCH 0"], "workGroupBuffer.x = 4;")),
            (false, app(&["DISPATCH 1"], "workGroupBuffer.x++;")),
            (
                false,
                app(
                    &["DISPATCH 1"],
                    "if (key_pressed(KEY_W)) workGroupBuffer.y = 2;",
                ),
            ),
        ],
    );
}

#[test]
fn a_block_is_uniform_only_if_nothing_writes_it() {
    let app = |body: &str| {
        "layout(std430) buffer Data { uint data[4]; float part; }; buffer Sum { uint sum; };
        void put(out uint n) { n = 7; } void add(inout uint n) { n++; } void deep() { add(data[2]); }
        uint twice(uint data) { data *= 2; return data; }
        #define RAISE(n) (n)++\n".to_owned()
            + &compute("fill", &["REPEAT 2"], "data[1] += 5;")
            + &compute("use", &[], &format!("sum += data[1]; {body}"))
    };
    let reads = ["sum += twice(data[1]);", "{ uint data[2]; put(data[0]); }"];
    let writes = [
        "put(data[2]);",
        "deep();",
        "RAISE(data[2]);",
        "modf(2.5, part);",
        "atomicMax(data[0], sum);",
    ];
    let apps = writes
        .map(|body| (false, app(body)))
        .into_iter()
        .chain([(true, app(reads[0]))]);
    assert_notes("`use` reads `Data` as a uniform block", apps.collect());
    Pair::new(&app(reads[1])).check(RUN);
}

#[test]
fn a_global_s_initialiser_may_read_a_block_that_becomes_words() {
    let globals = "float held = engineBuffer.keys[KEY_W], late = engineBuffer.frame / 8.0;";
    let app = globals.to_owned() + &fullscreen(&[], "color = vec4(held, late, 0, 1);");
    assert_notes("reads `EngineBuffer` as a uniform block", vec![(true, app)]);
}

#[test]
fn a_block_keeps_the_length_that_its_reader_declares() {
    let app = |ty: &str, written: &str, read: &str| {
        let stage = |length: &str, body: &str| {
            format!(
                "layout(local_size_x = 1) in; layout(std430) buffer Data_256 {{ {ty} data[{length}]; }};
                buffer Sum {{ uint sum; }}; void main() {{ {body} }}"
            )
        };
        let fill = stage(
            written,
            &format!("for (int i = 0; i < data.length(); i++) data[i] = {ty}(i + 1);"),
        );
        let add = stage(
            read,
            "for (int i = 0; i < data.length(); i++) sum += 100 + uint(data[i]);",
        );
        program("fill", &["ONCE"], &[("COMPUTE", &fill)])
            + &program("add", &[], &[("COMPUTE", &add)])
    };
    assert_notes(
        "uniform block",
        // Loaded data may change what `.length()` gives.
        vec![
            (false, app("uvec4", "", "")),
            (true, app("uvec4", "4", "4")),
        ],
    );
    let lengths = vec![("4", ""), ("", "4")];
    check_each(lengths, |(written, read)| {
        Pair::new(&app("uvec4", written, read)).check(RUN)
    });
}

#[test]
fn an_image_passed_to_a_function_is_written_there() {
    let paint = "layout(local_size_x = 1) in; layout(rgba8) uniform writeonly image2D dot_1x1;
        void store(writeonly image2D to) { imageStore(to, ivec2(0), vec4(0, 1, engineTime, 1)); }
        void pass_on(writeonly image2D to) { store(to); }
        void main() { pass_on(dot_1x1); }";
    let show = "uniform sampler2D dot_1x1; out vec4 color; void main() { color = texture(dot_1x1, vec2(0.5)); }";
    let pair = Pair::new(
        &(program("paint", &[], &[("COMPUTE", paint)])
            + &program("show", &[], &[("FRAGMENT", show)])),
    );
    pair.check(RUN);
    let mut barriers = pair.plan().gl.later_frames;
    barriers.retain(|command| matches!(command, Command::Barrier(_)));
    assert_eq!(
        barriers,
        [Barriers::IMAGE, Barriers::TEXTURE_FETCH].map(Command::Barrier)
    );
}

#[test]
fn a_stage_that_only_the_driver_follows_is_taken_to_write_everything() {
    let shared = "#extension GL_EXT_texture_array : require
        #pragma TEXTURE layers size=1x1x1;
        uniform sampler2DArray layers; buffer Data { uint data; };";
    let body = "data += 3 + uint(texture2DArrayLod(layers, vec3(0), 0).r); set_drawcommand(0, 3, 1, 0, 0, 0);";
    let source =
        shared.to_owned() + &compute("set", &[], body) + &triangles("0", "color.r = data / 20.0;");
    let pair = Pair::new(&source);
    pair.assert_sound_and_alike(RUN);
    assert_eq!(draws(&pair), [-100]);
}

#[test]
fn a_clear_goes_only_under_a_pass_that_replaces_every_pixel() {
    let fill = "color = vec4(0.5);";
    let no_output = program("show", &[], &[("FRAGMENT", "void main() {}")]);
    assert_notes(
        "removed the window's colour clear",
        vec![
            (true, fullscreen(&[], fill)),
            (true, fullscreen(&["CULL back"], fill)),
            (
                false,
                fullscreen(&[], "color = vec4(1); if (gl_FragCoord.x < 9.0) discard;"),
            ),
            (false, fullscreen(&["BLEND add"], fill)),
            (false, fullscreen(&["ONCE"], fill)),
            (false, fullscreen(&["CULL front"], fill)),
            (false, fullscreen(&["WIREFRAME"], fill)),
            (false, fullscreen(&["DEPTH_TEST greater"], fill)),
            (false, fullscreen(&["STENCIL equal 1"], fill)),
            (false, no_output),
        ],
    );
}

#[test]
fn the_window_keeps_the_depth_and_stencil_that_are_tested() {
    for (param, wanted) in [
        ("CULL back", (false, false)),
        ("DEPTH_TEST less", (true, false)),
        ("STENCIL equal 1", (false, true)),
    ] {
        let window = Pair::new(&fullscreen(&[param], "color = vec4(1);"))
            .plan()
            .window;
        assert_eq!((window.depth, window.stencil), wanted, "{param}");
    }
}

#[test]
fn only_what_is_read_is_uploaded_and_a_dump_has_the_rest() {
    let reader = fullscreen(&[], "color = vec4(engineBuffer.mouseX / 40.0);");
    let pair = Pair::new(&reader);
    let engine = pair
        .optimised
        .run("--frames 3 --size 8x6")
        .json("EngineBuffer");
    assert_eq!([&engine["height"], &engine["frame"]], [6, 2]);
    let own = "layout(std430) buffer EngineBuffer { int width; int height; } own;";
    let writer = compute("write", &[], "engineBuffer.mouseX += 5;");
    assert_notes(
        "uploads 1 of the 13 members",
        vec![
            (true, reader.clone()),
            (false, writer + &reader),
            (
                false,
                own.to_owned() + &fullscreen(&[], "color = vec4(own.height / 50.0);"),
            ),
        ],
    );
}

const SPIN: &str = "uniform float angle = 0.0; buffer Tally { uint tally; };
    vec4 spin(float by) { vec3 z = vec3(0, 0, 1); return rotate(rotate(mat4(1), by / 2.0, z), by / 2.0, z)[0]; }
    void nudge(inout float by) { by += gl_FragCoord.x / 40.0; }";

#[test]
fn work_is_hoisted_only_if_every_invocation_agrees() {
    let app = |params: &[&str], body: &str| SPIN.to_owned() + &fullscreen(params, body);
    assert_notes(
        "works out 1 value of the fragment stage of `show`",
        vec![
            (
                true,
                app(&[], "float by = angle; by += 0.5; color = spin(by);"),
            ),
            (
                false,
                app(&[], "float by = angle; nudge(by); color = spin(by);"),
            ),
            (
                false,
                app(
                    &[],
                    "float by = angle; if (gl_FragCoord.x > 9.0) by = 1.0; color = spin(by);",
                ),
            ),
            (
                false,
                app(
                    &[],
                    "float angle = gl_FragCoord.x / 40.0; color = spin(angle);",
                ),
            ),
            (
                false,
                app(
                    &[],
                    "color = vec4(1); if (gl_FragCoord.x > 9.0) return; color = spin(angle);",
                ),
            ),
            (
                false,
                app(&[], "color = spin(angle); atomicAdd(tally, 1u);"),
            ),
            (
                false,
                app(&["REPEAT 2"], "color = spin(angle + engineIteration);"),
            ),
        ],
    );
}

#[test]
fn vertex_work_is_hoisted_only_for_many_vertices_that_need_not_round_alike() {
    let app = |params: &[&str], head: &str| {
        let vertex = format!("{head} uniform float away = 3.0; void main() {{
            mat4 view = lookAt(vec3(0, 1, away), vec3(0), vec3(0, 1, 0));
            gl_Position = perspective(1.0, 1.0, 0.1, 9.0) * view * vec4(gl_VertexID == 1, gl_VertexID == 2, 0, 1);
        }}");
        let fragment = "out vec4 color; void main() { color = vec4(1); }";
        program(
            "mesh",
            params,
            &[("VERTEX", &vertex), ("FRAGMENT", fragment)],
        )
    };
    assert_notes(
        "of the vertex stage of `mesh`",
        vec![
            (true, app(&["DRAW 21000"], "")),
            (false, app(&["DRAW 3"], "")),
            (false, app(&["DRAW 21000", "DEPTH_TEST lequal"], "")),
            (false, app(&["DRAW 21000"], "invariant gl_Position;")),
        ],
    );
}

#[test]
fn the_rarer_paths_get_their_bits() {
    let source = "uniform atomic_uint hits; buffer Count { uint count; };
        layout(std430) buffer Calls { DrawCommand calls[2]; };"
        .to_owned()
        + &compute(
            "set",
            &[],
            "count = atomicCounterIncrement(hits) & 1u; calls[0] = DrawCommand(3, 1, 0, 0, 0); engineBuffer.mouseX++;",
        )
        + &triangles("0", "").replace(
            "PROGRAM_draw",
            "PROGRAM_draw\n#pragma PARAM DRAW_INDIRECT Calls Count;",
        );
    let pair = Pair::new(&source);
    pair.check(RUN);
    let bits =
        pair.plan()
            .gl
            .later_frames
            .iter()
            .fold(Barriers::NONE, |all, command| match command {
                Command::Barrier(bits) => all | *bits,
                _ => all,
            });
    let wanted =
        Barriers::ATOMIC_COUNTER | Barriers::BUFFER_UPDATE | Barriers::COMMAND | Barriers::STORAGE;
    assert_eq!(bits, wanted);
}

#[test]
fn a_setting_reaches_hoisted_work() {
    let pair = Pair::new(&(SPIN.to_owned() + &fullscreen(&[], "color = spin(angle);")));
    assert_eq!(pair.plan().programs.len(), 2);
    let picture = |flags| pair.optimised.run(flags).picture();
    picture("--size 4x4").assert_filled([255, 0, 0]);
    picture("--size 4x4 --set angle=1.5708").assert_filled([0, 255, 0]);
}

#[test]
fn a_resize_restores_the_bindings_that_later_frames_leave_out() {
    let show = "uniform sampler2D trail; out vec4 color; void main() { color = texelFetch(trail, ivec2(0), 0); }";
    let add = "out vec4 color; void main() { color = vec4(0.2); }";
    let pair = Pair::new(
        &(program("add", &["TARGET trail", "BLEND add"], &[("FRAGMENT", add)])
            + &program("show", &[], &[("FRAGMENT", show)])),
    );
    let is_binding = |command: &Command| matches!(command, Command::BindTexture { .. });
    assert!(!pair.plan().gl.later_frames.iter().any(is_binding));
    let run = pair.optimised.run("--frames 4 --size 4x4");
    run.input("2 resize 9 7").picture().assert_filled([204; 3]);
}

#[test]
#[should_panic(expected = "nothing needs")]
fn the_replay_finds_a_needless_bit() {
    let pair =
        Pair::new(&("buffer Data { uint data; };".to_owned() + &compute("add", &[], "data++;")));
    Replay::new(&pair.plain.plan()).assert_every_bit_is_needed();
}
