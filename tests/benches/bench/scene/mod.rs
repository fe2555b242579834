//! A scene of 1.3 million vertices in 200 textured parts: its build, its first frame and a frame.

mod files;
pub mod rings;

use crate::measure::{interleave, measure};
use crate::player::{Player, check_pictures, slow_frame_times};
use crate::table;
use crate::workbench::Workbench;
use std::fs;

pub fn run(workbench: &Workbench) {
    let folder = workbench.new_path("scene");
    fs::create_dir(&folder).unwrap();
    files::write(&folder);
    let (rounds, plan) = (workbench.arguments.rounds, folder.join("app.plan"));
    table::header("200 textured parts", "ours", "by hand");
    for model in ["rings.obj", "rings.gltf"] {
        let app = folder.join("app.glsl");
        fs::write(&app, include_str!("app.glsl").replace("MODEL", model)).unwrap();
        let build = |_| measure(workbench.build_command(&app, &plan)).milliseconds / 1e3;
        let seconds: Vec<_> = (0..rounds.div_ceil(3)).map(build).collect();
        table::single(&format!("build from {model}"), "s", &seconds, Some(10.0));
    }
    // No frame can decode what is gone.
    let kept = workbench.new_path("scene.plan");
    fs::rename(&plan, &kept).unwrap();
    fs::remove_dir_all(&folder).unwrap();

    let players = [&Player::Plan(kept), &Player::ByHand("scene")];
    check_pictures(workbench, "the scene", &players);
    let first_frame = |player: &&Player| measure(player.play(workbench, 1)).milliseconds;
    let starts = interleave(rounds, &players[..1], first_frame);
    table::single(
        "first frame, with the files deleted",
        "ms",
        &starts[0],
        None,
    );
    let times = slow_frame_times(workbench, &players);
    table::comparison(
        "a frame, against 200 binds and draws",
        "ms",
        &times[0],
        &times[1],
        None,
    );
}
