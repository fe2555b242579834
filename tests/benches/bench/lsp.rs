//! Times `glslc lsp` from an edit in one stage of a 1,000-line app to its diagnostics.

use glslc_tests::{App, Editor};
use serde_json::json;
use std::fs;
use std::time::Instant;

const FILE: &str = "app.glsl";
const EDITS: usize = 40;
const MARK: &str = "// edited";

/// Five compute programs and five that draw. Every stage calls every function that it sees.
fn app() -> String {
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
    let own = functions("own", 8);
    for n in 0..5 {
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
    dots{n}[i].xyz = own7(shared14(dots{n}[i].xyz, t), t);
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
    color = vec4(own7(shared14(tint, 2.0), 3.0), 1.0);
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

pub fn run() {
    let text = app();
    let line = text.lines().position(|line| line == MARK).unwrap();
    let app = App::new(&text);
    let server = app
        .glslc("lsp")
        .without_env("GLSLRUN_GL_DEBUG")
        .env("MESA_SHADER_CACHE_DIR", app.path("cold"));
    let mut editor = Editor::start(&app, server).initialized();
    let start = Instant::now();
    editor.open(FILE, &text);
    assert_eq!(editor.diagnostics(FILE), Vec::<serde_json::Value>::new());
    println!(
        "{} lines, 10 programs; first check {} ms",
        text.lines().count(),
        start.elapsed().as_millis()
    );
    println!(
        "{:<24}{:>10}{:>10}{:>10}",
        "edit, in ms", "median", "worst", "mean CPU"
    );
    let kinds = [
        ("valid", "color.r *= 0.N;", 0),
        ("type error", "color.rg = vec3(0.N);", 1),
        ("unknown name", "color.r *= tnit.x + 0.N;", 1),
        ("syntax error", "color.r *= 0.N + color.", 1),
    ];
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
    }
}
