//! `--gpu`, `--list-gpus` and the default among several.

use super::OtherVendor;
use crate::snippets::{app, cover, paint};
use glslc_plan::PlanFile;
use glslc_tests::{App, Invocation, Output, Weston, Xvfb};

fn green() -> App {
    app(&[&cover(), &paint(1, "vec4(0, 1, 0, 1)")])
}

fn two_gpus(vendor: &OtherVendor, command: Invocation) -> Invocation {
    vendor.with("TWO_GPUS", command.without_env("LIBGL_ALWAYS_SOFTWARE"))
}

/// The GPU whose binaries the plan holds.
fn built_on(app: &App, build: Invocation) -> String {
    build.args("-o app.plan").succeeds();
    let file = PlanFile::decode(app.read("app.plan")).unwrap();
    file.plan().gl.driver.clone().unwrap()
}

/// The cards that were asked for their name, in order and without repeats in a row.
fn cards(output: &Output) -> Vec<&str> {
    let lines = output.stderr.lines();
    let mut cards: Vec<_> = lines.filter_map(|line| line.strip_prefix("on ")).collect();
    cards.dedup();
    cards
}

#[test]
fn every_command_lists_and_takes_the_real_gpu() {
    let app = green();
    app.build().compile("bundle").args("-o demo").succeeds();
    let demo = || Invocation::new(app.path("demo")).folder(app.folder());
    for command in [
        app.glslrun(""),
        app.glslrun("app.plan --headless"),
        app.glslc("build"),
        app.glslc("test"),
        app.compile("run"),
        demo(),
    ] {
        let output = command.arg("--list-gpus").succeeds();
        output.assert_prints("llvmpipe").assert_prints("[default]");
    }
    let commands = || {
        let compiling = ["build", "check", "bundle", "test"].map(|name| app.compile(name));
        let running = [app.compile("run"), app.glslrun("app.plan"), demo()];
        let running = running.map(|command| command.arg("--headless"));
        compiling.into_iter().chain(running)
    };
    for command in commands() {
        command.args("--gpu LLVMpipe").succeeds();
    }
    for (command, wish) in commands().zip(["99", "voodoo"].iter().cycle()) {
        let output = command.arg("--gpu").arg(wish).fails(3);
        output.assert_says("no such GPU").assert_says("llvmpipe");
    }
    for wish in ["--gpu=", "--gpu=99999999999999999999999"] {
        app.glslrun("app.plan").arg(wish).fails(2);
    }
}

#[test]
fn building_takes_the_gpu_that_the_window_gets() {
    let (app, vendor) = (green(), OtherVendor::new());
    let (x11, wayland) = (Xvfb::start(), Weston::start());
    let build = || two_gpus(&vendor, app.compile("build"));
    assert!(built_on(&app, build()).contains("Discrete"));
    assert!(built_on(&app, x11.attach(build())).contains("Integrated"));
    assert!(built_on(&app, wayland.attach(build())).contains("Integrated"));
    let offloaded = x11.attach(build()).env("__NV_PRIME_RENDER_OFFLOAD", "1");
    assert!(built_on(&app, offloaded).contains("Discrete"));

    let run = two_gpus(&vendor, app.compile("run").args("--frames 2"));
    assert_eq!(cards(&x11.attach(run).succeeds()), ["Integrated Card"]);
    let list = x11.attach(two_gpus(&vendor, app.glslrun("--list-gpus")));
    let list = list.succeeds().stdout;
    let lines: Vec<_> = list.lines().collect();
    assert_eq!(lines.len(), 3, "{list}");
    assert!(
        lines[0].starts_with("0  Discrete Card, OpenGL 4.5"),
        "{list}"
    );
    assert!(lines[1].ends_with("[default]"), "{list}");
}

#[test]
fn a_choice_holds_for_building_and_for_the_window() {
    let (app, vendor, x11) = (green(), OtherVendor::new(), Xvfb::start());
    let on_display = |command| x11.attach(two_gpus(&vendor, command));
    for (wish, name) in [
        ("0", "Discrete"),
        ("intel", "Integrated"),
        ("2", "llvmpipe"),
    ] {
        let build = on_display(app.compile("build")).arg("--gpu").arg(wish);
        assert!(built_on(&app, build).contains(name));
    }
    let run = |flags| on_display(app.compile("run").args("--frames 2").args(flags));
    assert_eq!(cards(&run("--gpu 0").succeeds()), ["Discrete Card"]);
    assert_eq!(cards(&run("--gpu 0 --watch").succeeds()), ["Discrete Card"]);
    assert!(cards(&run("--gpu 2").succeeds()).is_empty());
    run("--gpu card").fails(2).assert_says("several GPUs");
    let refused = run("--gpu nvidia").env("NO_OFFLOAD", "1").fails(3);
    refused.assert_says("cannot show a window from GPU 0 (Discrete Card)");
}

/// As on Windows.
#[test]
fn without_egl_a_choice_is_held_against_the_one_gpu_there_is() {
    let (app, x11) = (green(), Xvfb::start());
    let glslrun = |flags| {
        let command = x11.attach(app.build().glslrun(flags));
        command.without_driver()
    };
    glslrun("--list-gpus")
        .succeeds()
        .assert_prints("0  llvmpipe");
    glslrun("app.plan --frames 1 --gpu 0").succeeds();
    glslrun("app.plan --headless --gpu llvmpipe").succeeds();
    for flags in ["app.plan --headless --gpu 1", "app.plan --gpu voodoo"] {
        glslrun(flags).fails(3).assert_says("only GPU 0 (llvmpipe");
    }
}
