//! The order of a part's triangles: free where only depth decides what shows, and else the file's.

use super::*;
use glslc_tests::Driver;
use std::collections::VecDeque;

/// Cells along a side.
const SIDE: u32 = 32;
const TESTED: &str = "#pragma PARAM DEPTH_TEST less;";

/// Whole coordinates from 0 to `SIDE`.
type Triangle = [[u32; 2]; 3];

/// Row after row.
fn grid() -> Vec<Triangle> {
    let cell = |(x, y)| {
        [
            [[x, y], [x + 1, y], [x + 1, y + 1]],
            [[x, y], [x + 1, y + 1], [x, y + 1]],
        ]
    };
    (0..SIDE * SIDE)
        .flat_map(|at| cell((at % SIDE, at / SIDE)))
        .collect()
}

/// The grid once for each colour, all in one plane and one part. The later vertices are used first.
fn sheets(colors: &[&str]) -> String {
    let (mut model, count) = (String::new(), (SIDE + 1) * (SIDE + 1));
    for color in colors.iter().rev() {
        model.extend(
            (0..count).map(|at| format!("v {} {} 0 {color}\n", at % (SIDE + 1), at / (SIDE + 1))),
        );
    }
    for sheet in (0..colors.len() as u32).rev() {
        for triangle in grid() {
            let [a, b, c] = triangle.map(|[x, y]| 1 + sheet * count + y * (SIDE + 1) + x);
            model += &format!("f {a} {b} {c}\n");
        }
    }
    model
}

/// `work` goes into the vertex stage.
fn program(name: &str, parameters: &str, work: &str) -> String {
    format!(
        "#ifdef PROGRAM_{name}
        #pragma PARAM MESH model;
        {parameters}
        #ifdef VERTEX_SHADER
            in vec3 position, color; out vec3 tint;
            layout(std430) buffer Log {{ uint count; }};
            void main() {{ tint = color; gl_Position = vec4(2 * position.xy / {SIDE} - 1, 0, 1); {work} }}
        #endif
        #ifdef FRAGMENT_SHADER
            in vec3 tint; out vec4 pixel;
            void main() {{ pixel = vec4(tint, 1); }}
        #endif
        #endif\n"
    )
}

fn app(programs: &str, colors: &[&str]) -> App {
    App::new(format!("#pragma MESH model file=\"a.obj\";\n{programs}"))
        .file("a.obj", sheets(colors))
}

/// As the plan draws them.
fn triangles(app: &App) -> Vec<Triangle> {
    let file = app.plan();
    let bytes = |name: &str| {
        let mut buffers = file.plan().buffers.iter();
        file.blob(
            buffers
                .find(|buffer| buffer.name == name)
                .unwrap()
                .initial
                .unwrap(),
        )
    };
    let vertices: &[[[u8; 4]; 6]] = bytes("model (vertices)").as_chunks().0.as_chunks().0;
    let corner = |index: [u8; 2]| {
        let vertex = vertices[usize::from(u16::from_le_bytes(index))];
        [0, 1].map(|axis| f32::from_le_bytes(vertex[axis]) as u32)
    };
    let indices: &[[[u8; 2]; 3]] = bytes("model (indices)").as_chunks().0.as_chunks().0;
    indices
        .iter()
        .map(|triangle| triangle.map(corner))
        .collect()
}

/// For each triangle, by a driver that remembers the last 16.
fn vertices_shaded(triangles: &[Triangle]) -> f32 {
    let (mut remembered, mut count) = (VecDeque::new(), 0.0);
    for corner in triangles.as_flattened() {
        if !remembered.contains(corner) {
            remembered.push_front(*corner);
            remembered.truncate(16);
            count += 1.0;
        }
    }
    count / triangles.len() as f32
}

#[test]
fn the_same_triangles_shade_fewer_vertices_with_or_without_the_optimiser() {
    let [optimised, plain] = ["", "-O0"]
        .map(|flags| triangles(&app(&program("draw", TESTED, ""), &["1 1 1"]).flags(flags)));
    assert!(optimised == plain);
    assert!(vertices_shaded(&grid()) > 1.0 && vertices_shaded(&optimised) < 0.7);
    let [mut found, mut wanted] = [optimised, grid()];
    found.sort();
    wanted.sort();
    assert!(found == wanted);
}

#[test]
fn separate_pieces_in_one_plane_keep_their_turn() {
    for (test, shown) in [("less", [255, 0, 0]), ("lequal", [0, 0, 255])] {
        let program = program("draw", &TESTED.replace("less", test), "");
        let app = app(&program, &["1 0 0", "0 1 0", "0 0 1"]);
        assert!(vertices_shaded(&triangles(&app)) < 0.7);
        for driver in Driver::ALL {
            app.run("--size 64x64")
                .on(driver)
                .picture()
                .assert_filled(shown);
        }
    }
}

#[test]
fn the_file_s_order_stays_if_any_program_can_tell() {
    let also = |parameter: &str| format!("{TESTED}\n#pragma PARAM {parameter};");
    for (parameters, work) in [
        (also("DEPTH_TEST off"), ""),
        (also("DEPTH_TEST always"), ""),
        (also("DEPTH_WRITE off"), ""),
        (also("BLEND alpha"), ""),
        (also("STENCIL equal 0 keep keep incr"), ""),
        (also("WIREFRAME"), ""),
        (also("PRIMITIVE line_strip"), ""),
        (TESTED.into(), "tint.r = gl_VertexID;"),
        (TESTED.into(), "atomicAdd(count, 1);"),
    ] {
        let programs = program("plain", TESTED, "") + &program("telling", &parameters, work);
        assert!(
            triangles(&app(&programs, &["1 1 1"])) == grid(),
            "{parameters} {work}"
        );
    }
}
