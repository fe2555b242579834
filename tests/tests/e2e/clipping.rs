//! Mesa clips whether or not a plane is enabled, so the plan is checked as well as the pixels.

use glslc_plan::{Command, State};
use glslc_tests::{App, BACKGROUND};

#[test]
fn the_clip_distances_that_a_program_writes_are_enabled_for_it_alone() {
    for (declaration, statement, count) in [
        ("", "gl_ClipDistance[0] = x;", 1),
        (
            "const int B = 1;",
            "gl_ClipDistance[B] = x; gl_ClipDistance[0] = 1;",
            2,
        ),
        (
            "out float gl_ClipDistance[3];",
            "for (int i = 0; i < 3; i++) gl_ClipDistance[i] = x;",
            3,
        ),
    ] {
        let app = App::new(format!(
            "#ifdef PROGRAM_clipped
            #pragma PARAM DRAW 3;
            #ifdef VERTEX_SHADER
            {declaration}
            void main() {{
                float x = gl_VertexID == 1 ? 3 : -1;
                gl_Position = vec4(x, gl_VertexID == 2 ? 3 : -1, 0, 1);
                {statement}
            }}
            #endif
            #ifdef FRAGMENT_SHADER
            out vec4 color;
            void main() {{ color = vec4(1); }}
            #endif
            #endif
            #ifdef PROGRAM_whole
            #ifdef FRAGMENT_SHADER
            out vec4 color;
            void main() {{ if (gl_FragCoord.y > 1) discard; color = vec4(1, 0, 0, 1); }}
            #endif
            #endif"
        ));
        let picture = app.run("--size 2x2").picture();
        picture.assert_pixel(0, 0, BACKGROUND);
        picture.assert_pixel(1, 0, [255; 3]);
        picture.assert_pixel(0, 1, [255, 0, 0]);

        let file = app.plan();
        let enabled = file
            .plan()
            .gl
            .first_frame
            .iter()
            .filter_map(|command| match command {
                Command::Set(State::ClipDistances(count)) => Some(*count),
                _ => None,
            });
        assert_eq!(enabled.collect::<Vec<_>>(), [count, 0]);
    }
}

/// Planes are switched on from 0 up, so a driver would clip by whatever the others hold.
#[test]
fn a_plane_below_the_written_ones_keeps_everything() {
    let corner = "vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1)";
    let in_vertex_stage = "gl_ClipDistance[2] = gl_Position.x; }";
    let in_geometry_stage = "}
        #endif
        #ifdef GEOMETRY_SHADER
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 3) out;
        void main() {
            for (int i = 0; i < 3; i++) {
                gl_Position = gl_in[i].gl_Position;
                gl_ClipDistance[2] = gl_Position.x;
                if (i >= 0) EmitVertex();
            }
        }";
    for rest in [in_vertex_stage, in_geometry_stage] {
        let app = App::new(format!(
            "#ifdef PROGRAM_clipped
            #pragma PARAM DRAW 3;
            #ifdef VERTEX_SHADER
            void main() {{ gl_Position = {corner}; {rest}
            #endif
            #ifdef FRAGMENT_SHADER
            out vec4 color;
            void main() {{ color = vec4(gl_ClipDistance[0], gl_ClipDistance[1], 0, 1); }}
            #endif
            #endif"
        ));
        let picture = app.run("--size 2x2").picture();
        picture.assert_pixel(0, 0, BACKGROUND);
        picture.assert_pixel(1, 0, [255, 255, 0]);
    }
}
