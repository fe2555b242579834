//! Whether the runtime's memory grows as the frames go by.

use crate::measure::measure;
use crate::player::Player;
use crate::table;
use crate::workbench::Workbench;

/// Two runs of one length differ by about this much. A leak of 16 bytes a frame would pass it.
const FLAT: f64 = 1.01;

pub fn run(workbench: &Workbench) {
    let player = Player::Plan(workbench.build(&workbench.app("triangle"), ""));
    let peak = |frames| {
        let mut command = player.play(workbench, frames);
        // A small window makes the frames quick, and a leak no smaller.
        command.args(["--size=64x64", "--stats"]);
        [measure(command).peak_megabytes]
    };
    // Compiling takes memory too, so the cache is filled first.
    peak(3);
    table::header("peak memory after so many frames", "100,000", "1,000");
    let subject = "triangle in a window, with --stats";
    table::comparison(subject, "MB", &peak(100_000), &peak(1_000), Some(FLAT));
}
