//! A whole run of one frame: start the process, open the window, draw, and exit.

use crate::measure::{interleave, measure};
use crate::original::Original;
use crate::player::Player;
use crate::workbench::Workbench;
use crate::{generated, table};

pub fn run(workbench: &Workbench) {
    let original = Original::find(workbench);
    let pong = workbench.app("pong");
    let fifty = workbench.write("fifty.glsl", &generated::sharing_a_block(50));
    let empty = workbench.write("empty.glsl", "");
    table::header("first frame", "ours", "original");
    for (subject, app, is_cold, target) in [
        ("no program", &empty, false, None),
        ("pong, cold cache", &pong, true, Some(0.8)),
        ("pong, warm cache", &pong, false, Some(0.9)),
        ("50 small programs, warm cache", &fifty, false, Some(0.75)),
    ] {
        let mut players = vec![Player::Plan(workbench.build(app, ""))];
        players.extend(original.iter().map(|engine| Player::Original(engine, app)));
        let first_frame = |player: &Player| {
            let command = player.play(workbench, 1);
            let command = match is_cold {
                true => workbench.cold(command),
                false => command,
            };
            measure(command).milliseconds
        };
        // This fills the warm cache.
        interleave(1, &players, first_frame);
        let rounds = workbench.arguments.rounds * if is_cold { 1 } else { 3 };
        match &interleave(rounds, &players, first_frame)[..] {
            [ours, theirs] => table::comparison(subject, "ms", ours, theirs, target),
            times => table::single(subject, "ms", &times[0], None),
        }
    }
}
