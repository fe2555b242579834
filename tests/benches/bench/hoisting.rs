//! A dense mesh whose vertex stage works out its camera, with that work hoisted and not.

use crate::player::{Player, check_pictures, frame_times};
use crate::table;
use crate::workbench::Workbench;
use glslc_plan::PlanFile;
use std::fs;

pub fn run(workbench: &Workbench) {
    let app = workbench.write("mesh.glsl", include_str!("mesh.glsl"));
    // `lequal` draws the same here, and turns off only the hoisting of positions.
    let plans = ["", "-D COMPARES_EQUAL"].map(|flags| workbench.build(&app, flags));
    let [with, without] = plans.each_ref().map(|plan| {
        let file = PlanFile::decode(fs::read(plan).unwrap()).unwrap();
        file.plan().programs.len()
    });
    assert_eq!(with, without + 1, "only the first plan should hoist");
    let players = plans.map(Player::Plan);
    check_pictures(workbench, "the mesh", &players.each_ref());
    let times = frame_times(workbench, &players.each_ref());
    table::header("a frame", "hoisted", "not");
    let subject = "131,072 triangles, lookAt and perspective";
    table::comparison(subject, "ms", &times[0], &times[1], None);
}
