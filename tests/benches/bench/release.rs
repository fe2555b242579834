//! The gallery of an earlier release, built and played by that release and by this one.

use crate::measure::{geometric_means, interleave, measure, ratios};
use crate::player::{Player, check_pictures, frame_times};
use crate::table;
use crate::workbench::Workbench;
use glslc_tests::repository;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const COMMIT: &str = "48c4f85";
/// Names the folder that holds that commit's `glslc` and `glslrun`.
const VARIABLE: &str = "GLSLC_RELEASE";
const GALLERY: [&str; 6] = [
    "breakout",
    "fluid",
    "boids",
    "scene",
    "pathtracer",
    "widgets",
];
const STARTED_COLD: [&str; 2] = ["breakout", "widgets"];

pub fn run(workbench: &Workbench) {
    let Ok(folder) = env::var(VARIABLE) else {
        return println!("Skipped: set {VARIABLE} to a folder with the commands of {COMMIT}.");
    };
    let folder = crate::file(&folder).unwrap_or_else(|error| panic!("{VARIABLE}: {error}"));
    let (sources, glslrun) = (sources(workbench), folder.join("glslrun"));
    let players = |name: &str| {
        let app = sources.join(format!("examples/{name}.glsl"));
        let plan = workbench.new_path("release.plan");
        let mut build = workbench.command(folder.join("glslc"));
        build.arg("build").arg(&app).arg("-o").arg(&plan);
        measure(build);
        [
            Player::Plan(workbench.build(&app, "")),
            Player::Release(&glslrun, plan),
        ]
    };

    table::header("a frame", "ours", COMMIT);
    let all = GALLERY.map(|name| {
        let players = players(name);
        check_pictures(workbench, name, &players.each_ref());
        let times = frame_times(workbench, &players.each_ref());
        table::comparison(name, "ms", &times[0], &times[1], Some(1.0));
        ratios(&times[0], &times[1])
    });
    table::ratio("geometric mean", &geometric_means(&all), Some(0.8));

    println!();
    table::header("first frame, cold cache", "ours", COMMIT);
    for name in STARTED_COLD {
        let times = interleave(workbench.arguments.rounds, &players(name), |player| {
            measure(workbench.cold(player.play(workbench, 1))).milliseconds
        });
        table::comparison(name, "ms", &times[0], &times[1], Some(0.5));
    }
}

/// A folder with the release's own `examples`, so that no later edit of them counts as a gain.
fn sources(workbench: &Workbench) -> PathBuf {
    let folder = workbench.new_path("release");
    let names = git(&["ls-tree", "-r", "-z", "--name-only", COMMIT, "examples"]);
    for name in String::from_utf8(names).unwrap().split_terminator('\0') {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, git(&["show", &format!("{COMMIT}:{name}")])).unwrap();
    }
    folder
}

fn git(arguments: &[&str]) -> Vec<u8> {
    let mut command = Command::new("git");
    command.current_dir(repository()).args(arguments);
    let output = command.output().expect("git is installed");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{said}");
    output.stdout
}
