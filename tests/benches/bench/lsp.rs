//! Times `glslc lsp` from an edit in one stage to its diagnostics, with a driver and without.

use glslc_tests::{App, Editor};
use serde_json::json;
use std::fs;
use std::time::Instant;

const FILE: &str = "app.glsl";
const EDITS: usize = 40;
const MARK: &str = "// edited";

/// Pairs of a compute program and one that draws. Every stage calls every function that it sees.
fn generated(pairs: usize, own_functions: usize) -> String {
    let functions = |prefix: &str, count: usize| -> String {
        let function = |n: usize| {
            let next = if n == 0 {
                "p".into()
            } else {
                format!("{prefix}{}(p.yzx, t)", n - 1)
            };
            format!(
                "vec3 {prefix}{n}(vec3 p, float t) {{\n    vec3 q = {next} * {n}.5 + sin(p * t);\n    \
                 float d = length(q) - dot(p, q);\n    if (d > 1.0) {{\n        q = normalize(q) * fract(d);\n    }}\n    \
                 return mix(p, q, smoothstep(0.0, 1.0, d));\n}}\n\n"
            )
        };
        (0..count).map(function).collect()
    };
    let mut text = functions("shared", 15);
    let (own, last) = (functions("own", own_functions), own_functions - 1);
    for n in 0..pairs {
        text += &format!(
            "#pragma BUFFER Dots{n} count=1024;
layout(std430) buffer Dots{n} {{ vec4 dots{n}[]; }};
#ifdef PROGRAM_move{n}
#pragma PARAM DISPATCH_OVER 1024;
#ifdef COMPUTE_SHADER
layout(local_size_x = 64) in;
{own}void main() {{
    uint i = gl_GlobalInvocationID.x;
    float t = float(engineBuffer.currentTime);
    dots{n}[i].xyz = own{last}(shared14(dots{n}[i].xyz, t), t);
}}
#endif
#endif
#ifdef PROGRAM_draw{n}
#pragma PARAM DRAW 1023;
#ifdef VERTEX_SHADER
out vec3 tint;
void main() {{
    tint = shared14(dots{n}[gl_VertexID].xyz, 1.0);
    gl_Position = vec4(tint, 1.0);
}}
#endif
#ifdef FRAGMENT_SHADER
in vec3 tint;
out vec4 color;
{own}void main() {{
    color = vec4(own{last}(shared14(tint, 2.0), 3.0), 1.0);
{MARK}
}}
#endif
#endif
"
        );
    }
    text
}

/// Of all the server's threads, in milliseconds.
fn cpu_time(editor: &Editor) -> f64 {
    let threads = fs::read_dir(format!("/proc/{}/task", editor.process_id()))
        .into_iter()
        .flatten();
    let nanoseconds = threads.filter_map(|thread| {
        let stat = fs::read_to_string(thread.ok()?.path().join("schedstat")).ok()?;
        stat.split(' ').next()?.parse::<f64>().ok()
    });
    nanoseconds.sum::<f64>() / 1e6
}

/// With a line to edit in its last stage.
fn pong() -> String {
    let mut text = include_str!("../../../examples/pong.glsl").to_string();
    let end_of_main = text.rfind('}').unwrap();
    text.insert_str(end_of_main, &format!("\n{MARK}\n"));
    text
}

pub fn run() {
    // With the milliseconds that a recheck may take where there is no driver.
    let apps = [
        ("Pong", pong(), Some(15.0)),
        ("10 programs", generated(5, 8), None),
        ("10 long programs", generated(5, 108), Some(100.0)),
        ("112 programs", generated(56, 8), Some(100.0)),
    ];
    for (name, text, target) in apps {
        println!("{name}, {} lines", text.lines().count());
        let slowest = time_edits(&text, false);
        if let Some(target) = target {
            let verdict = if slowest <= target { "met" } else { "MISSED" };
            println!("target with no driver, {target} ms for each median: {verdict}");
        }
        time_edits(&text, true);
        println!();
    }
}

/// Returns the greatest median, in milliseconds.
fn time_edits(text: &str, has_driver: bool) -> f64 {
    let line = text.lines().position(|line| line == MARK).unwrap();
    let app = App::new(text);
    let mut server = app
        .glslc("lsp")
        .without_env("GLSLRUN_GL_DEBUG")
        .env("MESA_SHADER_CACHE_DIR", app.path("cold"));
    if !has_driver {
        server = (server.env("__EGL_VENDOR_LIBRARY_FILENAMES", app.path("none.json")))
            .without_env("DISPLAY")
            .without_env("WAYLAND_DISPLAY");
    }
    let mut editor = Editor::start(&app, server).initialized();
    let start = Instant::now();
    editor.open(FILE, text);
    assert_eq!(editor.diagnostics(FILE), Vec::<serde_json::Value>::new());
    let first = start.elapsed().as_secs_f64() * 1e3;
    let heading = if has_driver {
        "with a driver, in ms"
    } else {
        "with no driver, in ms"
    };
    println!(
        "{heading:<24}{:>10}{:>10}{:>10}",
        "median", "worst", "mean CPU"
    );
    println!("{:<24}{first:>10.1}", "first check");
    let kinds = [
        ("valid", "color.r = 0.N;", 0),
        ("type error", "color.rg = vec3(0.N);", 1),
        ("unknown name", "color.r = colro.g + 0.N;", 1),
        ("syntax error", "color.r = 0.N + color.", 1),
    ];
    let mut slowest = 0.0;
    for (kind, statement, errors) in kinds {
        let cpu_before = cpu_time(&editor);
        let time_edit = |number: usize| {
            let range = json!({ "start": { "line": line, "character": 0 }, "end": { "line": line + 1, "character": 0 } });
            let start = Instant::now();
            // No two texts are alike, so that no cache has seen the stage.
            editor.edit(
                FILE,
                range,
                &format!("{}\n", statement.replace('N', &format!("{number}1"))),
            );
            assert_eq!(editor.diagnostics(FILE).len(), errors, "{kind}");
            start.elapsed().as_secs_f64() * 1e3
        };
        let mut times: Vec<_> = (0..EDITS).map(time_edit).collect();
        times.sort_by(f64::total_cmp);
        let cpu = (cpu_time(&editor) - cpu_before) / EDITS as f64;
        println!(
            "{kind:<24}{:>10.1}{:>10.1}{cpu:>10.1}",
            times[EDITS / 2],
            times[EDITS - 1]
        );
        slowest = times[EDITS / 2].max(slowest);
    }
    slowest
}
