//! The plan file: reproducible, self-contained, and checked before it is run.

use crate::snippets::{app, compute, cover, paint};
use glslc_plan::encode;
use glslc_tests::{App, Driver, repository};
use std::fs;

const GREEN: [u8; 3] = [0, 255, 0];

fn green() -> App {
    app(&[
        &cover(),
        &compute(0, "result[0] = 1;"),
        &paint(1, "vec4(0, result[0], 0, 1)"),
    ])
}

#[test]
fn a_portable_plan_is_the_same_from_any_folder() {
    let source = fs::read(repository().join("examples/pong.glsl")).unwrap();
    let [first, second] = [(); 2].map(|()| App::new(&source).flags("--portable"));
    let by_full_path = second
        .glslc("build --portable")
        .arg(second.path("app.glsl"));
    by_full_path.args("-o app.plan").succeeds();
    assert!(first.build().read("app.plan") == second.read("app.plan"));

    let file = first.plan();
    assert_eq!(file.plan().gl.driver, None);
    assert!(file.plan().gl.programs.iter().all(|p| p.binary.is_none()));
}

#[test]
fn a_plan_holds_no_absolute_path() {
    let app = green();
    let build = app.glslc("build -o app.plan").arg(app.path("app.glsl"));
    build.succeeds();
    let plan = String::from_utf8_lossy(&app.read("app.plan")).into_owned();
    for folder in [app.folder(), repository()] {
        assert!(!plan.contains(folder.to_str().unwrap()));
    }
}

#[test]
fn a_plan_from_either_driver_runs_on_both_without_its_source() {
    for builder in Driver::ALL {
        let app = green();
        app.compile("build").driver(builder).succeeds();
        fs::remove_file(app.path("app.glsl")).unwrap();
        for runner in Driver::ALL {
            let run = app.glslrun("app.plan --headless --screenshot out.png");
            run.driver(runner).succeeds();
            glslc_tests::Picture::decode(&app.read("out.png")).assert_filled(GREEN);
        }
    }
}

#[test]
fn the_two_drivers_really_differ() {
    for driver in Driver::ALL {
        let app = green();
        app.compile("build").driver(driver).succeeds();
        let file = glslc_plan::PlanFile::decode(app.read("app.plan")).unwrap();
        let name = file.plan().gl.driver.clone().unwrap();
        assert_eq!(name.contains("zink"), driver == Driver::Zink, "{name}");
    }
}

#[test]
fn the_building_driver_uses_the_binaries() {
    let app = green();
    let file = app.plan();
    let mut bulk = file.bulk().to_vec();
    for (_, source) in file.plan().gl.programs.iter().flat_map(|p| &p.sources) {
        bulk[source.offset as usize..][..source.len as usize].fill(b'?');
    }
    app.write("app.plan", encode(file.plan(), &bulk));
    app.run("").picture().assert_filled(GREEN);
}

#[test]
fn a_binary_that_names_every_element_of_a_large_array_is_left_out() {
    let app = App::new(
        "struct Star { vec2 at; float mass; };
        buffer Stars { Star stars[20000]; };
        buffer Total { float total; };
        #ifdef PROGRAM_large
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { stars[19999].mass += 2; }
        #endif
        #endif
        #ifdef PROGRAM_small
        #pragma PARAM ONCE;
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { total += 3; }
        #endif
        #endif",
    );
    let file = app.plan();
    let programs = file.plan().gl.programs.iter();
    let kept: Vec<_> = programs.map(|program| program.binary.is_some()).collect();
    assert_eq!(kept, [false, true]);
    assert_eq!(app.run("--frames 2").floats("Stars")[19999 * 4 + 2], 4.0);
}

#[test]
fn a_refused_binary_falls_back_to_glsl() {
    let app = green();
    let file = app.plan();
    let mut bulk = file.bulk().to_vec();
    for program in &file.plan().gl.programs {
        let binary = program.binary.expect("llvmpipe gives binaries").bytes;
        bulk[binary.offset as usize..][..binary.len as usize].fill(0xAB);
    }
    app.write("app.plan", encode(file.plan(), &bulk));
    app.run("").picture().assert_filled(GREEN);
}

#[test]
fn a_driver_with_no_binary_format_builds_and_runs() {
    let app = green();
    let run = app.run("").env("MESA_SHADER_CACHE_DISABLE", "true");
    run.picture().assert_filled(GREEN);
    let build = app
        .compile("build")
        .env("MESA_SHADER_CACHE_DISABLE", "true");
    build.succeeds();
    app.run("").picture().assert_filled(GREEN);
}

#[test]
fn a_missing_extension_is_named() {
    let app = green();
    let file = app.plan();
    let mut plan = file.plan().clone();
    plan.gl
        .requirements
        .extensions
        .push("GL_EXT_unheard".into());
    app.write("app.plan", encode(&plan, file.bulk()));
    app.run("").fails(3).assert_says("GL_EXT_unheard");
}

/// Both readers give one line that names the file and mentions `word`.
#[track_caller]
fn assert_refused(app: &App, bytes: &[u8], word: &str) {
    app.write("bad.plan", bytes);
    // There is no display, so status 1 also shows that the plan is checked first.
    for command in [app.glslrun("bad.plan"), app.glslc("inspect bad.plan")] {
        let output = command.fails(1);
        output.assert_says("bad.plan").assert_says(word);
        assert_eq!(output.stderr.lines().count(), 1, "{output}");
    }
}

#[test]
fn a_truncated_plan_is_refused() {
    let app = green();
    let bytes = app.build().read("app.plan");
    for len in [8, 11, 31, 40, bytes.len() / 2, bytes.len() - 1] {
        assert_refused(&app, &bytes[..len], "truncated");
    }
}

#[test]
fn an_altered_plan_is_refused() {
    let app = green();
    let bytes = app.build().read("app.plan");
    for at in [12, 40, bytes.len() / 2, bytes.len() - 1] {
        let mut altered = bytes.clone();
        altered[at] ^= 1;
        assert_refused(&app, &altered, "damaged");
    }
}

#[test]
fn a_newer_plan_is_refused() {
    let app = green();
    let mut bytes = app.build().read("app.plan");
    bytes[8..12].copy_from_slice(&77u32.to_le_bytes());
    assert_refused(&app, &bytes, "77");
}

#[test]
fn other_files_are_not_plans() {
    let app = green();
    assert_refused(&app, b"", "not a plan");
    assert_refused(&app, &app.read("app.glsl"), "glslc build");
    app.glslrun("absent.plan")
        .fails(1)
        .assert_says("absent.plan");
}
