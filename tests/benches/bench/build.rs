//! `glslc build` with a warm cache: of Pong and Breakout, and as an app grows tenfold.

use crate::measure::{Cost, interleave, measure};
use crate::workbench::Workbench;
use crate::{generated, table};
use glslc_tests::binary;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Makes an app of so many programs.
type Source = fn(u32) -> String;

pub fn run(workbench: &Workbench) {
    let rounds = workbench.arguments.rounds;
    table::header("glslc build", "500", "50");
    let shapes: [(_, Source); 2] = [
        ("programs sharing a block", generated::sharing_a_block),
        ("programs with a block each", generated::with_a_block_each),
    ];
    for (shape, source) in shapes {
        let apps = [500, 50].map(|count| workbench.write("many.glsl", &source(count)));
        let costs = build(workbench, rounds.div_ceil(2), &apps);
        let [many, few] = [0, 1].map(|app| times(&costs[app]));
        table::comparison(&format!("{shape}, time"), "ms", &many, &few, Some(12.0));
        let [many, few] = [0, 1].map(|app| memories(&costs[app]));
        table::comparison(&format!("{shape}, memory"), "MB", &many, &few, Some(12.0));
    }
    let costs = build(
        workbench,
        rounds,
        &["pong", "breakout"].map(|name| workbench.app(name)),
    );
    println!();
    table::header("glslc build", "time", "");
    table::single("pong", "ms", &times(&costs[0]), Some(150.0));
    println!();
    table::header("glslc build", "breakout", "pong");
    let [pong, breakout] = [0, 1].map(|app| times(&costs[app]));
    table::comparison("time", "ms", &breakout, &pong, Some(3.0));
    println!();
    table::header("glslc check, with no driver", "time", "");
    let costs = interleave(rounds, &[workbench.app("breakout")], |app| {
        measure(check_alone(app))
    });
    table::single("breakout", "ms", &times(&costs[0]), Some(50.0));
}

fn check_alone(app: &Path) -> Command {
    let mut command = Command::new(binary("glslc"));
    command
        .arg("check")
        .arg(app)
        .env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent");
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

fn build(workbench: &Workbench, rounds: u32, apps: &[PathBuf]) -> Vec<Vec<Cost>> {
    let plan = workbench.new_path("app.plan");
    let build = |app: &PathBuf| measure(workbench.build_command(app, &plan));
    // This fills the cache.
    interleave(1, apps, build);
    interleave(rounds, apps, build)
}

fn times(costs: &[Cost]) -> Vec<f64> {
    costs.iter().map(|cost| cost.milliseconds).collect()
}

fn memories(costs: &[Cost]) -> Vec<f64> {
    costs.iter().map(|cost| cost.peak_megabytes).collect()
}
