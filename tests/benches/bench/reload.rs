//! Times `glslc run --watch` from saving an edit to one stage of Pong until the screen shows it.

use crate::table;
use crate::workbench::Workbench;
use glslc_tests::{App, Xvfb, binary, repository};
use std::time::{Duration, Instant};
use std::{fs, thread};

const TARGET_MILLISECONDS: f64 = 300.0;
const EDITED: &str =
    "void main() { color = vec4(isFloor == 1 ? floorColor(world.xz) : paint, 1); }";
/// Where the harness's window manager puts the window's corner, and so a piece of the floor.
const CORNER: (u32, u32) = (42, 42);

pub fn run(workbench: &Workbench) {
    let pong = fs::read_to_string(repository().join("examples/pong.glsl")).unwrap();
    assert!(pong.contains(EDITED), "Pong's fragment stage has changed");
    let (app, screen) = (App::new(&pong), Xvfb::with_size(900, 600));
    let command = glslc_tests::Invocation::new(binary("glslc"))
        .args("run app.glsl --watch")
        .folder(app.folder())
        .without_env("WAYLAND_DISPLAY")
        .env("MESA_SHADER_CACHE_DIR", workbench.new_path("cache"));
    let mut window = screen.open(command);

    // No two edits are alike, so that no cache has seen the stage.
    let mut time_edit = |number: u32| {
        let color = [255, 5 * (number % 50) as u8, 5 * (number / 50) as u8];
        let [_, green, blue] = color;
        let mark =
            format!("if (gl_FragCoord.x < 8) color.rgb = vec3(255, {green}, {blue}) / 255; }}");
        let text = pong.replace(EDITED, &EDITED.replace('}', &mark));
        thread::sleep(Duration::from_millis(300));
        let start = Instant::now();
        app.write("app.glsl", text);
        while screen.pixel(CORNER.0, CORNER.1) != color {
            window.process.assert_running();
            assert!(
                start.elapsed().as_secs() < 20,
                "{}",
                window.process.so_far()
            );
            thread::sleep(Duration::from_millis(1));
        }
        start.elapsed().as_secs_f64() * 1e3
    };
    // The first may still wait for the app to start.
    time_edit(0);
    let times: Vec<_> = (1..=3 * workbench.arguments.rounds)
        .map(time_edit)
        .collect();
    let worst = times.iter().copied().fold(0.0, f64::max);
    table::header("edit to screen", "glslc", "");
    table::single(
        "Pong's fragment stage",
        "ms",
        &times,
        Some(TARGET_MILLISECONDS),
    );
    table::single("the slowest of these edits", "ms", &[worst], None);
}
