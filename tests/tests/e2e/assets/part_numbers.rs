//! The part reaches the fragment stage exactly, also where it travels as an interpolated value.

use super::*;
use glslc_tests::Driver;

const ROWS: u32 = 5;

/// Part n is a sliver that covers column n. Its far end lies a million times further than its near
/// one, which the near plane cuts off. `work` ends the vertex stage, and `shared` has `DIRECTION`s.
fn slivers(parts: u32, shared: &str, work: &str) -> App {
    let stage = |direction| {
        format!(
            "{} flat {direction} int part;",
            shared.replace("DIRECTION", direction)
        )
    };
    let (outputs, inputs) = (stage("out"), stage("in"));
    let source = format!(
        "#include <mesh>
        #pragma MESH model file=\"a.obj\";
        #pragma TEXTURE seen size={parts}x{ROWS} format=r32f;
        #ifdef PROGRAM_draw
        #pragma PARAM MESH model;
        #pragma PARAM TARGET seen;
        #ifdef VERTEX_SHADER
            in vec3 position; {outputs}
            void main() {{
                float column = mesh_part() + 0.5 + 0.1 * (position.x - 0.5), w = mix(0.01, 1e4, position.y);
                gl_Position = w * vec4(2 * column / {parts} - 1, 4 * position.y - 3, 3 * position.y - 2.2, 1);
                part = mesh_part();
                other.x = position.z;
                {work}
            }}
        #endif
        #ifdef FRAGMENT_SHADER
            {inputs} out vec4 color;
            void main() {{ color = vec4(part + other.x); }}
        #endif
        #endif"
    );
    let faces: String = (0..parts).map(|part| format!("o {part}\n{FACE}")).collect();
    App::new(source).file("a.obj", format!("{SQUARE}{faces}"))
}

/// `wanted` takes the part.
#[track_caller]
fn assert_seen(app: &App, parts: u32, is_packed: bool, wanted: fn(u32) -> u32) {
    let notes = app.plan().plan().optimisations.join("\n");
    assert_eq!(notes.contains("sends the part"), is_packed, "{notes}");
    for driver in Driver::ALL {
        let seen = app.run("--size 8x8").on(driver).floats("seen");
        let columns = (0..parts * ROWS).map(|at| wanted(at % parts) as f32);
        assert_eq!(seen, Vec::from_iter(columns), "on {driver:?}");
    }
}

#[test]
fn every_part_arrives_where_the_other_inputs_leave_room() {
    for (parts, other, has_room) in [
        (256, "vec3", true),
        (700, "vec2", true),
        (257, "vec3", false),
        (9, "vec4", false),
    ] {
        let app = slivers(parts, &format!("DIRECTION {other} other;"), "");
        assert_seen(&app, parts, has_room, |part| part);
    }
}

#[test]
fn an_input_stays_flat_if_it_holds_anything_else_or_would_free_nothing() {
    let plain = "DIRECTION vec2 other;";
    assert_seen(&slivers(9, plain, "part *= 3;"), 9, false, |part| 3 * part);
    for shared in [
        "flat DIRECTION vec2 other;",
        "layout(location = 3) DIRECTION vec2 other;",
    ] {
        assert_seen(&slivers(9, shared, ""), 9, false, |part| part);
    }
}
