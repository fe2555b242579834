//! A frame in a window: against `-O0`, the hand-written programs and the original engine.

use crate::measure::{geometric_means, ratios};
use crate::original::Original;
use crate::player::{Player, check_pictures, frame_times};
use crate::table;
use crate::workbench::Workbench;

const CLASSIC: [&str; 3] = ["triangle", "camera", "pong"];

pub fn run(workbench: &Workbench) {
    let original = Original::find(workbench);
    let mut against_original = Vec::new();
    table::header("a frame", "ours", "theirs");
    for name in CLASSIC.into_iter().chain(["particles"]) {
        let app = workbench.app(name);
        let ours = Player::Plan(workbench.build(&app, ""));
        let mut peers = vec![("-O0", Player::Plan(workbench.build(&app, "-O0")), None)];
        if name == "particles" || name == "triangle" && workbench.arguments.triangle.is_none() {
            peers.push(("hand-written", Player::ByHand(name), Some(1.0)));
        }
        if let Some(original) = original.as_ref().filter(|_| CLASSIC.contains(&name)) {
            peers.push(("the original", Player::Original(original, &app), None));
        }
        let mut players = vec![&ours];
        players.extend(peers.iter().map(|(_, player, _)| player));
        check_pictures(workbench, name, &players);
        let times = frame_times(workbench, &players);
        for ((peer, player, target), theirs) in peers.iter().zip(&times[1..]) {
            let subject = format!("{name}, against {peer}");
            table::comparison(&subject, "ms", &times[0], theirs, *target);
            if matches!(player, Player::Original(..)) {
                against_original.push(ratios(&times[0], theirs));
            }
        }
    }
    if original.is_some() {
        let means = geometric_means(&against_original);
        table::ratio("geometric mean, against the original", &means, Some(0.6));
    }
}
