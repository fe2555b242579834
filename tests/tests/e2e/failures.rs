//! A plan that lies, memory that runs out and a write that fails each end in a message.

use crate::snippets::{app, compute, cover, paint};
use glslc_plan::{BufferId, Command, Plan, ProgramId, encode};
use glslc_tests::{App, Driver, Invocation};

fn drawing() -> App {
    app(&[&cover(), &paint(1, "vec4(engineBuffer.width)")])
}

#[test]
fn a_wrong_plan_with_a_right_checksum_is_refused_before_opengl() {
    type Damage = fn(&mut Plan);
    let damages: [(Damage, &str); 9] = [
        (
            |plan| plan.gl.first_frame.push(Command::UseProgram(ProgramId(99))),
            "no program 99",
        ),
        (
            |plan| {
                plan.gl
                    .later_frames
                    .push(Command::DispatchIndirect { offset: 1 << 40 })
            },
            "second frame",
        ),
        (|plan| plan.uploads[0].buffer = BufferId(99), "no buffer 99"),
        (
            |plan| plan.buffers.iter_mut().for_each(|buffer| buffer.size = 1),
            "buffer 0",
        ),
        (|plan| plan.buffers[0].size = u64::MAX, "limit"),
        (
            |plan| {
                plan.buffers[0].size = 2 << 30;
                plan.buffers.extend(vec![plan.buffers[0].clone(); 8]);
            },
            "its resources take more",
        ),
        (
            |plan| plan.gl.programs[0].sources[0].1.offset = u64::MAX,
            "past the end",
        ),
        (
            |plan| plan.gl.vertex_layouts[0].streams[0].offset = 1 << 20,
            "past the end",
        ),
        (|plan| plan.window.width = 0, "window"),
    ];
    let app = drawing();
    let file = app.plan();
    app.glslrun("app.plan --headless").without_driver().fails(3);
    for (damage, words) in damages {
        let mut plan = file.plan().clone();
        damage(&mut plan);
        app.write("bad.plan", encode(&plan, file.bulk()));
        for command in [
            app.glslrun("bad.plan --headless"),
            app.glslc("inspect bad.plan"),
        ] {
            let output = command.without_driver().fails(1);
            output.assert_says("damaged").assert_says(words);
            assert_eq!(output.stderr.lines().count(), 1, "{output}");
        }
    }
}

/// A software driver's GPU memory is the process's own, so a cap on that exhausts it for real.
#[test]
fn running_out_of_gpu_memory_is_reported() {
    let buffers = drawing();
    let file = buffers.plan();
    let mut plan = file.plan().clone();
    let mut large = plan.buffers[0].clone();
    large.size = (2 << 30) - 4096;
    plan.buffers.push(large);
    buffers.write("app.plan", encode(&plan, file.bulk()));
    let textures = app(&[
        "layout(rgba8) uniform image2D a_16384x16000, b_16384x16000;",
        &compute(
            0,
            "imageStore(a_16384x16000, ivec2(0), imageLoad(b_16384x16000, ivec2(0)));",
        ),
    ]);
    for app in [&buffers, textures.build()] {
        let run = app
            .glslrun("app.plan --headless")
            .without_env("GLSLRUN_GL_DEBUG");
        run.ulimit("-v 1200000")
            .fails(3)
            .assert_says("out of GPU memory");
    }
}

#[test]
fn a_lost_context_is_reported() {
    let manifest = r#"{
        "file_format_version": "1.0.0",
        "ICD": { "library_path": "./lost.so", "api_version": "1.3.0" }
    }"#;
    let app = drawing()
        .file("lost.c", include_str!("lost_device.c"))
        .file("lost.json", manifest);
    let compiler = Invocation::new("cc").folder(app.build().folder());
    compiler
        .args("-shared -fPIC lost.c -o lost.so -ldl")
        .succeeds();
    let run = app.glslrun("app.plan --headless --frames 200 --screenshot out.png");
    let run = run.driver(Driver::Zink).without_env("GLSLRUN_GL_DEBUG");
    let output = run.env("VK_ICD_FILENAMES", app.path("lost.json")).fails(3);
    output.assert_says("context was lost");
    assert!(!app.path("out.png").exists());
}

#[test]
fn a_full_disk_is_reported() {
    let app = drawing();
    app.build();
    for command in [
        app.compile("build").args("-o /dev/full"),
        app.glslrun("app.plan --headless --screenshot /dev/full"),
        app.glslrun("app.plan --headless --dump Cover=/dev/full"),
    ] {
        command.fails(1).assert_says("cannot write /dev/full");
    }
}

#[test]
fn a_write_that_fails_midway_keeps_the_previous_plan() {
    let app = drawing();
    let previous = app.build().read("app.plan");
    let build = app.compile("build").args("--portable");
    let build = build.env("MESA_SHADER_CACHE_DISABLE", "true");
    build
        .ulimit("-f 1")
        .fails(1)
        .assert_says("cannot write app.plan");
    assert!(app.read("app.plan") == previous);
    assert_eq!(app.files(), ["app.glsl", "app.plan"]);
}
