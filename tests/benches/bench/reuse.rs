//! A pass that reads its own target, and one whose inputs never change, against `-O0`.

use crate::player::{Player, check_pictures, frame_times};
use crate::table;
use crate::workbench::Workbench;

const FEEDBACK: &str = "
#pragma TEXTURE heat size=1024x1024 format=rgba32f;
uniform sampler2D heat;
#ifdef PROGRAM_fade
    #pragma PARAM TARGET heat;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {
            float spot = float(distance(gl_FragCoord.xy, 512 + 300 * vec2(cos(engineTime), sin(engineTime))) < 99);
            color = 0.97 * texelFetch(heat, ivec2(gl_FragCoord.xy), 0) + spot;
        }
    #endif
#endif
#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = texelFetch(heat, 2 * ivec2(gl_FragCoord.xy), 0); }
    #endif
#endif";

const STILL: &str = "
#include <noise>
#pragma TEXTURE pattern size=512x512;
uniform sampler2D pattern;
#ifdef PROGRAM_pattern
    #pragma PARAM TARGET pattern;
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(0.5 + 0.5 * noise_fbm(gl_FragCoord.xy / 64, 8)); }
    #endif
#endif
#ifdef PROGRAM_show
    #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = texture(pattern, gl_FragCoord.xy / 512 + 0.1 * engineTime); }
    #endif
#endif";

pub fn run(workbench: &Workbench) {
    table::header("a frame", "optimised", "-O0");
    for (subject, source, target) in [
        ("feedback at 1024² in rgba32f", FEEDBACK, 0.85),
        (
            "a still 512² pattern of 8 octaves, under a moving picture",
            STILL,
            0.15,
        ),
    ] {
        let app = workbench.write("reuse.glsl", source);
        let players = ["", "-O0"].map(|flags| Player::Plan(workbench.build(&app, flags)));
        check_pictures(workbench, subject, &players.each_ref());
        let times = frame_times(workbench, &players.each_ref());
        table::comparison(subject, "ms", &times[0], &times[1], Some(target));
    }
}
