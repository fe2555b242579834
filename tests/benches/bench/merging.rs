//! A chain of compute programs of one invocation, each of which reads what the one before wrote.

use crate::measure::{interleave, measure};
use crate::player::{Player, check_pictures, frame_times};
use crate::table;
use crate::workbench::Workbench;

const PROGRAMS: u32 = 20;

pub fn run(workbench: &Workbench) {
    let app = workbench.write("chain.glsl", &chain());
    let players = ["", "-O0"].map(|flags| Player::Plan(workbench.build(&app, flags)));
    let players = players.each_ref();
    check_pictures(workbench, "the chain", &players);
    let times = frame_times(workbench, &players);
    table::header(&format!("a chain of {PROGRAMS} programs"), "merged", "-O0");
    table::comparison("a frame", "ms", &times[0], &times[1], Some(0.3));
    let times = interleave(workbench.arguments.rounds, &players, |player| {
        measure(workbench.cold(player.play(workbench, 1))).milliseconds
    });
    table::comparison("first frame, cold cache", "ms", &times[0], &times[1], None);
}

/// The window is small, so that showing it does not hide the programs' time.
fn chain() -> String {
    let link = |n| {
        format!(
            "#ifdef PROGRAM_link{n}
#ifdef COMPUTE_SHADER
layout(local_size_x = 1) in;
void main() {{ values[{n}] = fract(0.5 * values[{n} - 1] + float(engineBuffer.currentTime) + 0.{n}); }}
#endif
#endif
"
        )
    };
    let links: String = (1..=PROGRAMS).map(link).collect();
    format!(
        "#pragma PARAM WIDTH 64;
#pragma PARAM HEIGHT 64;
layout(std430) buffer State {{ float values[{PROGRAMS} + 1]; }};
{links}
#ifdef PROGRAM_show
#ifdef FRAGMENT_SHADER
out vec4 color;
void main() {{ color = vec4(values[int(gl_FragCoord.x) % values.length()]); }}
#endif
#endif
"
    )
}
