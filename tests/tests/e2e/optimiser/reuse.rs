//! Textures that trade places, passes that do not run again, and windows that sleep.

use super::rules::{assert_notes, compute, fullscreen, program};
use glslc_plan::Command;
use glslc_tests::{App, Driver, Xvfb};

const TEXTURES: &str = "#pragma TEXTURE a size=8x8 format=rgba32f;\n#pragma TEXTURE b size=8x8;
uniform sampler2D a, b;\nuniform float gain = 1;\nlayout(std430) buffer State { float value; };
#define AT ivec2(gl_FragCoord.xy) % 8\n";

fn pass(id: &str, params: &[&str], body: &str) -> String {
    program(
        id,
        params,
        &[(
            "FRAGMENT",
            &format!("out vec4 color; void main() {{ {body} }}"),
        )],
    )
}

fn app(programs: &[String]) -> String {
    let show = fullscreen(
        &[],
        "color = (texelFetch(a, AT, 0) + texelFetch(b, AT, 0)) / 16 + engineTime;",
    );
    TEXTURES.to_owned() + &programs.concat() + &show
}

const GROW: &str = "color = texelFetch(a, AT, 0) + 1;";

#[test]
fn only_a_pass_that_replaces_every_texel_swaps() {
    let grow = |params: &[&str], start: &str| {
        app(&[pass(
            "grow",
            &[&["TARGET a"], params].concat(),
            &format!("{start} {GROW}"),
        )])
    };
    let skip = "if (gl_FragCoord.x < 2) discard;";
    assert_notes(
        "swaps `a`",
        vec![
            (true, grow(&["REPEAT 3"], "")),
            (true, grow(&["CLEAR"], skip)),
            (false, grow(&["CLEAR", "REPEAT 2"], skip)),
            (false, grow(&["BLEND add"], "")),
            (false, grow(&["WHEN engineBuffer.frame != 2"], "")),
        ],
    );
}

#[test]
fn a_dump_and_a_resize_find_a_swapped_texture_after_any_frame() {
    let app =
        App::new(app(&[pass("grow", &["TARGET a"], GROW)]).replace("a size=8x8", "a size=window"));
    let file = app.plan();
    assert!(
        !file
            .plan()
            .gl
            .commands()
            .any(|command| matches!(command, Command::CopyTexture { .. }))
    );
    for (frames, driver) in [(4, Driver::Llvmpipe), (5, Driver::Zink)] {
        let texels = app
            .run(&format!("--size 8x8 --frames {frames}"))
            .on(driver)
            .input("2 resize 16 8\n3 resize 8 8")
            .floats("a");
        assert_eq!(texels, [frames as f32; 8 * 8 * 4]);
    }
}

#[test]
fn a_pass_is_still_only_if_nothing_that_it_reads_or_writes_changes() {
    let pattern = |params: &[&str], color: &str| {
        pass(
            "pattern",
            &[&["TARGET a"], params].concat(),
            &format!("color = vec4({color});"),
        )
    };
    let other =
        |params: &[&str], color: &str| pass("other", params, &format!("color = vec4({color});"));
    assert_notes(
        "runs `pattern` again only",
        vec![
            (
                true,
                app(&[
                    compute("fill", &[], "value = gain;"),
                    pattern(&[], "value + engineSize.x"),
                ]),
            ),
            (
                true,
                app(&[
                    pattern(&["CLEAR", "BLEND add"], "1"),
                    other(&["TARGET a", "BLEND add"], "2"),
                ]),
            ),
            (false, app(&[pattern(&[], "engineMouse.x")])),
            (false, app(&[pattern(&["BLEND add"], "1")])),
            (
                false,
                app(&[
                    pattern(&[], "value"),
                    compute("fill", &["ONCE"], "value = 3;"),
                ]),
            ),
            (
                false,
                app(&[
                    pattern(&[], "1"),
                    other(&["TARGET a", "BLEND add"], "engineBuffer.frame"),
                ]),
            ),
            (
                false,
                app(&[
                    pattern(&[], "1"),
                    other(&["TARGET b"], "texelFetch(a, AT, 0) / 4 + engineTime"),
                    pass("last", &["TARGET a"], "color = vec4(2);"),
                ]),
            ),
        ],
    );
}

#[test]
fn a_still_pass_follows_a_setting_and_a_resize() {
    let app = App::new(app(&[pass(
        "pattern",
        &["TARGET a"],
        "color = vec4(gain, engineSize, 0);",
    )]));
    let file = app.plan();
    assert_eq!(
        file.plan()
            .gl
            .later_frames
            .iter()
            .filter(|command| matches!(command, Command::BeginPass(_)))
            .count(),
        1
    );
    let run = |frames| {
        app.run(&format!("--size 8x4 --frames {frames}"))
            .input("2 set gain 2.5\n3 resize 6 9")
            .floats("a")
    };
    assert_eq!(run(3)[..3], [2.5, 8.0, 4.0]);
    assert_eq!(run(4)[..3], [2.5, 6.0, 9.0]);
    let wrong = app.run("").input("0 mouse 1 1\n2 set gian 2").fails(1);
    wrong.assert_says("input.txt:2").assert_says("`gain`");
}

#[test]
fn a_window_in_which_nothing_changes_sleeps_until_an_event() {
    let body = "color = vec4(key_pressed(KEY_A), key_just_pressed(KEY_A), engineSize.x == 96, 1);";
    let app = App::new(
        "#include <input>\n#pragma PARAM WIDTH 64;\n#pragma PARAM HEIGHT 64;".to_owned()
            + &fullscreen(&[], body),
    );
    assert!(app.plan().plan().rests);
    assert!(
        !App::new(fullscreen(&[], "color = vec4(engineTime);"))
            .plan()
            .plan()
            .rests
    );
    let screen = Xvfb::start();
    let mut window =
        screen.open(app.glslrun("app.plan --vsync off --dump EngineBuffer=engine.json"));
    window.wait_for_pixel(5, 5, [0, 0, 0]);
    window.focus();
    window.xdotool("keydown a");
    window.wait_for_pixel(5, 5, [255, 0, 0]);
    window.resize(96, 64);
    window.wait_for_pixel(90, 5, [255, 0, 255]);
    window.xdotool("keyup a");
    window.wait_for_pixel(5, 5, [0, 0, 255]);
    std::thread::sleep(std::time::Duration::from_secs(1));
    window.close().assert_status(0);
    // A few for each event, where a window without vsync would draw thousands.
    let engine: serde_json::Value = serde_json::from_slice(&app.read("engine.json")).unwrap();
    assert!(
        engine["frame"].as_u64().unwrap() < 200,
        "{}",
        engine["frame"]
    );
}
