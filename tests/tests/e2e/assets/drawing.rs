//! Meshes in pictures and in plans, on both drivers.

use super::*;
use glslc_plan::Command;
use glslc_tests::{BACKGROUND, Driver, repository};
use std::fs;

/// `place` is a `vec2` from 0 to 1 across the window.
fn program(name: &str, parameters: &str, inputs: &str, place: &str) -> String {
    format!(
        "#ifdef PROGRAM_{name}
        {parameters}
        #ifdef VERTEX_SHADER
            {inputs}
            in vec2 uv; out vec2 at; flat out int part;
            void main() {{ at = uv; part = mesh_part(); gl_Position = vec4(2 * ({place}) - 1, 0, 1); }}
        #endif
        #ifdef FRAGMENT_SHADER
            in vec2 at; flat in int part; out vec4 color;
            void main() {{ color = mesh_base_color(part, at); }}
        #endif
        #endif\n"
    )
}

fn rgb([red, green, blue, _]: [u8; 4]) -> [u8; 3] {
    [red, green, blue]
}

fn shade(part: u32) -> [u8; 4] {
    [
        10 * part as u8,
        250 - 10 * part as u8,
        60 * (part % 4) as u8,
        255,
    ]
}

/// Part n fills column n, with a picture of its own of that size. One more column has a copy of the
/// first picture.
fn columns(sizes: &[(u32, u32)]) -> App {
    let count = sizes.len() + 1;
    let place = format!("(position.xy + vec2(mesh_part(), 0)) / vec2({count}, 1)");
    let program = program(
        "draw",
        "#pragma PARAM MESH model;",
        "in vec3 position;",
        &place,
    );
    let app = App::new(format!(
        "#include <mesh>\n#pragma MESH model file=\"art/a.obj\";\n{program}"
    ));
    let (mut model, mut library) = (format!("mtllib a.mtl\n{SQUARE}"), String::new());
    for (part, (&(width, height), color)) in
        sizes.iter().zip(0..).chain([(&sizes[0], 0)]).enumerate()
    {
        app.write(
            &format!("art/{part}.png"),
            filled(width, height, shade(color)),
        );
        library += &format!("newmtl m{part}\nmap_Kd {part}.png\n");
        model += &format!("usemtl m{part}\n{FACE}");
    }
    app.file("art/a.obj", model).file("art/a.mtl", library)
}

#[test]
fn textures_of_many_sizes_work_in_one_draw_and_each_is_stored_once() {
    let few = vec![(4, 4), (64, 16), (4, 4), (3, 7), (1, 1)];
    let many: Vec<_> = (0..20).map(|n| (1 + 3 * n, 40 - 2 * n)).collect();
    for sizes in [few, many] {
        let (app, count) = (columns(&sizes), sizes.len() as u32);
        // An odd width, so that the parts' edges cut through the driver's blocks of pixels.
        let flags = format!("--size {}x9", 5 * (count + 1));
        for driver in Driver::ALL {
            let picture = app.run(&flags).on(driver).picture();
            for (x, y) in (0..picture.width).flat_map(|x| (0..9).map(move |y| (x, y))) {
                picture.assert_pixel(x, y, rgb(shade(x / 5 % count)));
            }
        }
        let file = app.plan();
        let plan = file.plan();
        let is_draw = |command: &&Command| {
            matches!(command, Command::Draw { .. } | Command::DrawIndirect { .. })
        };
        assert_eq!(plan.gl.later_frames.iter().filter(is_draw).count(), 1);
        let sides: Vec<_> = plan
            .textures
            .iter()
            .map(|texture| texture.size.texels([1, 1]))
            .collect();
        assert_eq!(
            sides.iter().map(|[_, _, layers]| layers).sum::<u32>(),
            count
        );
        assert!(sides.len() <= 8, "{sides:?}");
    }
}

/// A square, with one colour on its left and one on its right.
fn halves(side: u32, colors: [[u8; 4]; 2]) -> Vec<u8> {
    let pixels = (0..side * side).map(|at| colors[(at % side * 2 / side) as usize]);
    png(side, &Vec::from_iter(pixels))
}

#[test]
fn a_clamped_picture_keeps_its_edges_at_any_distance() {
    let app = columns(&[(1, 1)]);
    app.write(
        "art/a.mtl",
        "newmtl m0\nmap_Kd -clamp on -s 3 3 -o -1 -1 0.png\nnewmtl m1",
    );
    app.write("art/0.png", halves(256, [RED, BLUE]));
    for (driver, width) in Driver::ALL.into_iter().zip([24, 90]) {
        let picture = app
            .run(&format!("--size {}x{width}", 2 * width))
            .on(driver)
            .picture();
        for x in 0..width / 3 + 1 {
            picture.assert_pixel(x, 1, rgb(RED));
            picture.assert_pixel(width - 1 - x, 1, rgb(BLUE));
        }
    }
}

#[test]
fn a_distant_part_shows_its_own_picture_s_mean_and_no_frame_makes_mipmaps() {
    let app = columns(&[(1, 1); 3]);
    app.write("art/0.png", halves(16, [RED, GREEN]));
    app.write("art/1.png", halves(16, [BLUE, WHITE]));
    app.write("art/2.png", halves(250, [GREEN, BLUE]));
    app.write("art/3.png", halves(32, [RED, BLUE]));
    for driver in Driver::ALL {
        let picture = app.run("--size 4x1").on(driver).picture();
        for (x, mean) in (0..).zip([[128, 128, 0], [128, 128, 255], [0, 128, 128], [128, 0, 128]]) {
            picture.assert_pixel(x, 0, mean);
        }
    }
    let file = app.plan();
    let mut commands = file.plan().gl.first_frame.iter();
    assert!(!commands.any(|command| matches!(command, Command::GenerateMipmaps(_))));
}

#[test]
fn any_part_can_be_asked_for_where_the_mesh_is_not_drawn() {
    let app = columns(&[(4, 4), (8, 2), (3, 7)]).file(
        "app.glsl",
        "#include <mesh>
        #pragma MESH model file=\"art/a.obj\";
        #ifdef PROGRAM_stripes
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = mesh_base_color(int(gl_FragCoord.x) % 3, vec2(0.5)); }
        #endif
        #endif",
    );
    for driver in Driver::ALL {
        let picture = app.run("--size 12x4").on(driver).picture();
        for x in 0..12 {
            picture.assert_pixel(x, 1, rgb(shade(x % 3)));
        }
    }
}

#[test]
fn the_plan_needs_no_asset_and_holds_no_path_and_the_runtime_no_decoder() {
    let app = columns(&[(2, 2)]).flags("--portable");
    let extra = format!(
        "#pragma TEXTURE extra file=\"{}\";\n",
        app.path("art/0.png").display()
    );
    app.write(
        "app.glsl",
        [extra.into_bytes(), app.read("app.glsl")].concat(),
    );
    let first = app.build().read("app.plan");
    app.compile("build").args("-o app.plan").succeeds();
    assert!(first == app.read("app.plan"), "two builds differ");
    let text = String::from_utf8_lossy(&first);
    for word in [app.folder().to_str().unwrap(), "art/", "IHDR"] {
        assert!(!text.contains(word), "the plan holds {word}");
    }
    fs::remove_dir_all(app.path("art")).unwrap();
    app.run("--size 8x8").picture().assert_filled(rgb(shade(0)));

    // The runtime has `png` to write screenshots.
    let lock = fs::read_to_string(repository().join("Cargo.lock")).unwrap();
    let mut packages = lock.split("[[package]]");
    let runtime = packages
        .find(|package| package.contains("name = \"glslrun\""))
        .unwrap();
    for decoder in ["\"image\"", "\"gltf\"", "\"glslc\""] {
        assert!(!runtime.contains(decoder), "{runtime}");
    }
}

/// Two meshes whose names differ only in what GLSL cannot spell: one red, one of four colours.
fn two_meshes(programs: &str) -> App {
    let square = |material: &str| format!("mtllib a.mtl\nusemtl {material}\n{SQUARE}{FACE}");
    App::new(format!(
        "#include <mesh>\n#pragma MESH one file=\"a.obj\";\n#pragma MESH one_ file=\"b.obj\";\n{programs}"
    ))
    .file("a.obj", square("red"))
    .file("b.obj", square("mapped"))
    .file("a.mtl", "newmtl red\nKd 1 0 0\nnewmtl mapped\nmap_Kd -clamp on a.png")
    .file("a.png", quarters())
}

#[test]
fn each_program_sees_its_own_mesh_with_inputs_of_any_width() {
    let left = program(
        "left",
        "#pragma PARAM MESH one;",
        "in vec2 position;",
        "position * vec2(0.5, 1)",
    );
    let inputs = "layout(location = 5) in vec4 position; in vec3 color;";
    let right = program(
        "right",
        "#pragma PARAM MESH one_;",
        inputs,
        "(position.xy + vec2(position.w, 0)) * vec2(0.5, color.g)",
    );
    let app = two_meshes(&(left + &right)).flags("--deny-warnings");
    for driver in Driver::ALL {
        let picture = app.run("--size 32x16").on(driver).picture();
        for (x, y, color) in [
            (8, 8, RED),
            (17, 1, RED),
            (30, 1, GREEN),
            (17, 14, BLUE),
            (30, 14, WHITE),
        ] {
            picture.assert_pixel(x, y, rgb(color));
        }
    }
}

#[test]
fn instances_take_their_number_or_a_buffer() {
    let counted = program(
        "counted",
        "#pragma PARAM MESH one 3;",
        "in vec3 position;",
        "(position.xy + vec2(gl_InstanceID, 0)) / 4",
    );
    let parameters = "#pragma PARAM MESH one 2;\n#pragma PARAM INSTANCE_VBO Shifts shift;";
    let fed = program(
        "fed",
        parameters,
        "in vec3 position; in vec2 shift;",
        "(position.xy + shift) / 4",
    );
    let buffer = "#pragma BUFFER Shifts file=\"shifts.bin\";\nlayout(std430) buffer Shifts { vec2 shifts[]; };\n";
    let app = two_meshes(&format!("{buffer}{counted}{fed}"));
    let app = app.file(
        "shifts.bin",
        [0.0f32, 3.0, 3.0, 2.0].map(f32::to_le_bytes).concat(),
    );
    for driver in Driver::ALL {
        let picture = app.run("--size 4x4").on(driver).picture();
        let rows = (0..4).map(|y| {
            (0..4)
                .map(|x| {
                    if picture.shows(x, y, BACKGROUND) {
                        '.'
                    } else {
                        '#'
                    }
                })
                .collect()
        });
        assert_eq!(
            rows.collect::<Vec<String>>(),
            ["#...", "...#", "....", "###."]
        );
    }
}

#[test]
fn a_mesh_can_be_drawn_into_depth_alone() {
    let declarations = "#pragma MESH model file=\"a.obj\";
        #pragma TEXTURE depth size=2 format=depth32f;
        uniform sampler2D depth;
        #ifdef PROGRAM_shadow
        #pragma PARAM MESH model;
        #pragma PARAM DEPTH_TARGET depth;
        #pragma PARAM CLEAR;
        #ifdef VERTEX_SHADER
        in vec3 position;
        void main() { gl_Position = vec4(position.xy, -0.5, 1); }
        #endif
        #endif";
    assert_facts(
        App::new("").file("a.obj", format!("{SQUARE}{FACE}")),
        declarations,
        &[
            ("texelFetch(depth, ivec2(1), 0).r", [0.25; 4]),
            ("texelFetch(depth, ivec2(0), 0).r", [1.0; 4]),
        ],
    );
}

#[test]
fn a_misused_mesh_is_an_error_at_the_misuse() {
    let named = "#pragma PARAM MESH one;";
    for (parameters, inputs, line, words) in [
        (
            "#pragma PARAM MESH once;",
            "in vec3 position;",
            5,
            "no mesh `once`",
        ),
        (
            named,
            "in vec3 position, normals;",
            7,
            "no vertex input `normals`",
        ),
        (named, "in ivec3 position;", 7, "floats"),
        (named, "in vec3 position; in mat3 normal;", 7, "floats"),
        (
            "#pragma PARAM MESH one;\n#pragma PARAM DRAW 3;",
            "in vec3 position;",
            6,
            "from the mesh",
        ),
    ] {
        two_meshes(&program("draw", parameters, inputs, "position.xy"))
            .error()
            .assert_at(line, words);
    }
    let undecided = two_meshes(&program("draw", "", "in vec3 position;", "position.xy"));
    undecided.diagnostics()[0].assert_at(13, "has no mesh");
}
