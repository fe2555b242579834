//! The built-in blocks, macros and functions, against values worked out here.

use crate::snippets::{app, assert_close, check, compute};
use glslc_tests::Driver;

/// The components of each `vec4` expression, after the last frame.
fn evaluate(flags: &str, expressions: &[&str]) -> Vec<f32> {
    let block = format!(
        "layout(std430) buffer Values {{ vec4 values[{}]; }};",
        expressions.len()
    );
    let body = format!("values = vec4[]({});", expressions.join(", "));
    let app = app(&[&block, &compute(0, &body)]);
    app.run(flags).floats("Values")
}

#[test]
fn the_engine_buffer_holds_the_size_and_the_clock() {
    let state = "vec4(engineBuffer.width, engineBuffer.height,
        engineBuffer.currentTime, engineBuffer.deltaTime)";
    assert_close(&evaluate("", &[state]), &[32.0, 32.0, 0.0, 0.0]);
    let later = evaluate("--frames 6 --fps 4 --size 40x24", &[state]);
    assert_close(&later, &[40.0, 24.0, 1.25, 0.25]);
}

#[test]
fn the_clock_is_a_double() {
    let app = app(&[
        "layout(std430) buffer Clock { double now, delta; };",
        &compute(
            0,
            "now = engineBuffer.currentTime; delta = engineBuffer.deltaTime;",
        ),
    ]);
    let bytes = app.run("--frames 8").bytes("Clock");
    let [now, delta] = [0, 1].map(|index| f64::from_le_bytes(bytes.as_chunks().0[index]));
    assert!((now - 7.0 / 60.0).abs() < 1e-14, "{now}");
    assert!((delta - 1.0 / 60.0).abs() < 1e-14, "{delta}");
}

#[test]
fn input_reaches_the_arrays_and_the_functions() {
    check(&[
        "//! input 0 mouse 12 7
        //! input 0 key KEY_MENU down
        //! input 0 key KEY_SPACE down
        //! input 0 button right down
        //! buffer Out u32 = 12 7 1 1 0 1 0 1 0",
        &compute(
            0,
            "result[0] = engineBuffer.mouseX;
            result[1] = engineBuffer.mouseY;
            result[2] = engineBuffer.keys[32];
            result[3] = uint(key_pressed(KEY_LAST));
            result[4] = uint(key_pressed(KEY_A));
            result[5] = engineBuffer.mouse[1];
            result[6] = engineBuffer.mouse[MOUSE_BUTTON_LAST];
            result[7] = uint(mouse_pressed(MOUSE_BUTTON_RIGHT));
            result[8] = uint(mouse_pressed(MOUSE_BUTTON_LEFT));",
        ),
    ]);
}

#[test]
fn the_macros_have_the_values_of_glfw() {
    let table = "STATE_RELEASED=0 STATE_PRESSED=1 KEY_SPACE=32 KEY_APOSTROPHE=39 KEY_COMMA=44
        KEY_SLASH=47 KEY_0=48 KEY_9=57 KEY_SEMICOLON=59 KEY_EQUAL=61 KEY_A=65 KEY_Z=90
        KEY_RIGHT_BRACKET=93 KEY_GRAVE_ACCENT=96 KEY_WORLD_2=162 KEY_ESCAPE=256 KEY_ENTER=257
        KEY_RIGHT=262 KEY_LEFT=263 KEY_DOWN=264 KEY_UP=265 KEY_END=269 KEY_CAPS_LOCK=280
        KEY_PAUSE=284 KEY_F1=290 KEY_F25=314 KEY_KP_0=320 KEY_KP_9=329 KEY_KP_EQUAL=336
        KEY_LEFT_SHIFT=340 KEY_RIGHT_SUPER=347 KEY_MENU=348 KEY_LAST=348 MOUSE_BUTTON_1=0
        MOUSE_BUTTON_8=7 MOUSE_BUTTON_LEFT=0 MOUSE_BUTTON_RIGHT=1 MOUSE_BUTTON_MIDDLE=2
        MOUSE_BUTTON_LAST=7";
    let mut body = String::new();
    for entry in table.split_whitespace() {
        let test = entry.replace('=', " == ");
        body += &format!("#if {test}\nresult[0] += uint({test});\n#endif\n");
    }
    let agreeing = app(&[&compute(0, &body)]).run("").uints("Out")[0];
    assert_eq!(agreeing as usize, table.split_whitespace().count());
}

#[test]
fn the_command_blocks_have_their_names_and_first_values() {
    let body = "
        result[0] = workGroupBuffer.x + 10 * workGroupBuffer.y + 100 * workGroupBuffer.z;
        result[1] = drawCommandBuffer.commands.length();
        set_drawcommand(1, 11, 12, 13, 14, 15);
        DrawCommand last;
        last.count = 21; last.instanceCount = 22; last.firstIndex = 23;
        last.baseVertex = 24; last.baseInstance = 25;
        drawCommandBuffer.commands[99] = last;
        result[2] = drawCommandBuffer.commands[1].baseVertex + engineBuffer.width;";
    let app = app(&[&compute(0, body)]);
    let capture = app.run("").capture(&[
        "Out.bin",
        "EngineBuffer.json",
        "WorkGroupBuffer.bin",
        "DrawCommandBuffer.bin",
    ]);
    assert_eq!(capture.uints("Out")[..3], [111, 100, 46]);
    assert_eq!(capture.json("EngineBuffer")["width"], 32);
    assert_eq!(capture.uints("WorkGroupBuffer")[..3], [1, 1, 1]);
    let mut commands = [0; 500];
    commands[5..10].copy_from_slice(&[11, 12, 13, 14, 15]);
    commands[495..].copy_from_slice(&[21, 22, 23, 24, 25]);
    assert_eq!(capture.uints("DrawCommandBuffer"), commands);
}

#[test]
fn perspective_maps_the_frustum_to_the_cube() {
    // At 90 degrees and an aspect of 2, the near plane's corner is at (2, 1) times its distance.
    let found = evaluate(
        "",
        &[
            "perspective(radians(90.), 2., 1., 9.) * vec4(2, 1, -1, 1)",
            "perspective(radians(90.), 2., 1., 9.) * vec4(-18, 0, -9, 1)",
        ],
    );
    assert_close(&found, &[1.0, 1.0, -1.0, 1.0, -9.0, 0.0, 9.0, 9.0]);
}

#[test]
fn look_at_puts_the_target_down_negative_z() {
    // From (5, 2, 0) toward negative x, the viewer's right is negative z.
    let view = "lookAt(vec3(5, 2, 0), vec3(1, 2, 0), vec3(0, 7, 0))";
    let [target, aside] = ["1, 2, 0", "5, 5, -2"].map(|at| format!("{view} * vec4({at}, 1)"));
    let found = evaluate("", &[&target, &aside]);
    assert_close(&found, &[0.0, 0.0, -4.0, 1.0, 2.0, 3.0, 0.0, 1.0]);
}

#[test]
fn transforms_multiply_on_the_right() {
    let found = evaluate(
        "",
        &[
            "translate(scale(mat4(1), vec3(2, 3, 4)), vec3(1, 2, 3)) * vec4(0, 0, 0, 1)",
            "scale(translate(mat4(1), vec3(1, 2, 3)), vec3(2, 3, 4)) * vec4(1)",
            "rotate(translate(mat4(1), vec3(5, 0, 0)), radians(90.), vec3(0, 0, 1))
                * vec4(1, 0, 0, 1)",
            // A third of a turn about the diagonal takes x to y, y to z and z to x.
            "rotate(mat4(1), radians(120.), normalize(vec3(1))) * vec4(1, 2, 3, 1)",
        ],
    );
    let wanted = [
        [2.0, 6.0, 12.0, 1.0],
        [3.0, 5.0, 7.0, 1.0],
        [5.0, 1.0, 0.0, 1.0],
        [3.0, 1.0, 2.0, 1.0],
    ];
    assert_close(&found, wanted.as_flattened());
}

#[test]
fn rand_follows_the_clock() {
    let app = app(&[
        "layout(std430) buffer Draws { vec4 draws[8]; };",
        &compute(
            0,
            "draws[result[0]++] = vec4(rand(), rand(), randInt(-3, 6), randInt(4, 4));",
        ),
    ]);
    // Tiny times keep the sine, and so its rounding error, small beside the factor of 43758.
    let draws = app.run("--frames 8 --fps 100000").floats("Draws");
    for (frame, &[first, second, spread, only]) in draws.as_chunks().0.iter().enumerate() {
        let time = frame as f64 / 100_000.0;
        let wanted = (43758.5453 * (time * (12.9898 + 78.233)).sin()).fract();
        assert!((f64::from(first) - wanted).abs() < 0.01, "{draws:?}");
        assert_eq!((second, only), (first, 4.0));
        // Rounded toward zero or down, it is the same tenth of the range or the next.
        let step = spread - (first * 10.0 - 3.0).floor();
        assert!(step == 0.0 || (step == 1.0 && spread <= 0.0), "{draws:?}");
    }
}

#[test]
fn rand_int_reaches_both_ends_and_no_further() {
    let app = app(&[&compute(0, "result[randInt(2, 5)]++;")]);
    for driver in Driver::ALL {
        let counts = app.run("--frames 120").on(driver).uints("Out");
        assert_eq!(counts[2..=5].iter().sum::<u32>(), 120);
        assert!(counts[2..=5].iter().all(|&n| n > 10), "{counts:?}");
    }
}

#[test]
fn an_apps_own_definitions_win_silently() {
    let source = [
        "//! buffer Out u32 = 7 3 9 1000 5 4 6
        float rand() { return 7.0; }
        const float scale = 3.0;
        vec2 rotate(vec2 v, float angle) { return v * angle; }
        #define KEY_W 1000
        struct perspective { uint depth; };
        bool key_pressed(uint key) { return true; }
        #define translate(x) (x + 1)",
        &compute(
            0,
            "result[0] = uint(rand());
            result[1] = uint(scale);
            result[2] = uint(rotate(vec2(3), 3.0).x);
            result[3] = KEY_W;
            result[4] = perspective(5u).depth;
            result[5] = key_pressed(KEY_A) ? 4 : 0;
            result[6] = translate(5);",
        ),
    ];
    check(&source);
    assert_eq!(app(&source).diagnostics(), []);
}

#[test]
fn an_overload_leaves_the_built_in_usable() {
    check(&[
        "//! buffer Out u32 = 6 8
        vec2 translate(vec2 v, float by) { return v + by; }
        float rand(vec2 seed) { return seed.x; }",
        &compute(
            0,
            "result[0] = uint(translate(vec2(1), 5.0).x + rand());
            result[1] = uint(translate(mat4(1), vec3(rand(vec2(8))))[3].x);",
        ),
    ]);
}

#[test]
fn a_local_name_hides_a_built_in_only_there() {
    check(&[
        "//! buffer Out u32 = 6\nfloat twice(float scale) { return 2 * scale; }",
        &compute(0, "result[0] = uint(scale(mat4(1), vec3(twice(3)))[0].x);"),
    ]);
}

#[test]
fn an_apps_macros_and_types_do_not_reach_into_the_built_ins() {
    check(&[
        "//! buffer Out u32 = 3 5
        //! buffer DrawCommandBuffer u32 = 6 1
        #define count 3
        #define keys 4
        #define m 5
        struct DrawCommand { uint own; };",
        &compute(
            0,
            "set_drawcommand(0, 6, 1, 0, 0, 0);
            result[0] = DrawCommand(count).own + uint(key_pressed(KEY_A));
            result[1] = uint(translate(mat4(1), vec3(m))[3].x);",
        ),
    ]);
}

/// Nothing else holds the next frame back: the slow pass is sampled by no one, and has no window.
#[test]
fn a_frame_s_values_wait_for_the_draws_of_the_frame_before() {
    let source = "#pragma TEXTURE sums size=128x128 format=r32f;
        #ifdef PROGRAM_add
        #pragma PARAM TARGET sums;
        #pragma PARAM BLEND add;
        #ifdef FRAGMENT_SHADER
        out vec4 sum;
        void main() { sum = vec4(engineBuffer.frame); }
        #endif
        #endif";
    for flags in ["", "-O0"] {
        let app = glslc_tests::App::new(source).flags(flags);
        let sums = app.run("--frames 100 --size 8x8").floats("sums");
        assert!(sums == [4950.0; 128 * 128], "{flags}: {}", sums[0]);
    }
}
