//! The geometry of OBJ files, as exporters write them.

use super::*;
use std::f32::consts::FRAC_1_SQRT_2;

fn model(text: impl AsRef<[u8]>) -> App {
    recorder(r#"file="a.obj""#).file("a.obj", text)
}

const WEDGE: [[f32; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[test]
fn negative_indices_count_back_from_their_line() {
    let found = corners(&model(
        "v 9 9 9\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt .25 .75\nvn 0 2 0\nf -3/-1/-1 -2/-1/-1 -1/-1/-1
        v 5 5 5\nvt 1 1\nvn 1 0 0",
    ));
    assert_positions(&found, &WEDGE);
    assert_eq!(
        (found[1].uv, found[1].normal),
        ([0.25, 0.75], [0.0, 1.0, 0.0])
    );
}

#[test]
fn spelling_and_encoding_are_free() {
    let text = "# größe\r\nmtllib\r\ng ä b\r\nf 1 2 \\\r\n 3 # ahead of its vertices\r\n\tv 0 0 0 1\r\nv  +1.e0\t0,0 -0\r\nv .0 1 0";
    let utf16 = text.encode_utf16().flat_map(u16::to_be_bytes);
    let latin1 = text.chars().map(|letter| letter as u8);
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "").into_bytes(),
        [0xFE, 0xFF].into_iter().chain(utf16).collect(),
        latin1.collect(),
    ] {
        assert_positions(&corners(&model(bytes)), &WEDGE);
    }
}

#[test]
fn quads_and_concave_polygons_keep_their_area_and_winding() {
    // An L of area 3 from each of its corners, both ways round; then a dart and a square.
    let mut text =
        String::from("v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv .5 .5 0\nv 2 2 0\n");
    let mut wanted = Vec::new();
    for (start, step) in (0..6).flat_map(|start| [(start, 1), (start, 5)]) {
        let face: String = (0..6)
            .map(|n| format!(" {}", (start + n * step) % 6 + 1))
            .collect();
        text += &format!("o l\nf{face}\n");
        wanted.push(if step == 1 { 3.0 } else { -3.0 });
    }
    wanted.extend([1.0, 4.0]);
    let found = corners(&model(text + "o dart\nf 2 7 6 1\no square\nf 1 2 8 6"));
    let parts: Vec<_> = found.chunk_by(|a, b| a.part == b.part).map(areas).collect();
    assert_eq!(parts.len(), wanted.len());
    for (areas, wanted) in parts.iter().zip(wanted) {
        assert!(areas.iter().all(|area| area * wanted >= 0.0), "{areas:?}");
        assert_close(&[areas.iter().sum()], &[wanted]);
    }
}

#[test]
fn each_face_may_lack_normals_or_coordinates() {
    let found = corners(&model(format!(
        "{SQUARE}vn 1 0 0\nf 1/3/1 2/3/1 3/3/1\nf 1//1 2//1 3//1\nf 1/3 2/3 3/3\nf 1 2 3"
    )));
    let firsts: Vec<_> = found
        .iter()
        .step_by(3)
        .map(|corner| (corner.uv, corner.normal))
        .collect();
    let (given, generated) = ([1.0, 0.0, 0.0], [0.0, 0.0, 1.0]);
    assert_eq!(
        firsts,
        [
            ([1.0; 2], given),
            ([0.0; 2], given),
            ([1.0; 2], generated),
            ([0.0; 2], generated)
        ]
    );
}

#[test]
fn vertex_colours_are_fractions_or_bytes_and_white_when_absent() {
    let found = corners(&model(
        "v 0 0 0 1 .5 0 .25\nv 1 0 0 255 0 51\nv 0 1 0\nf 1 2 3",
    ));
    let colors: Vec<_> = found.iter().flat_map(|corner| corner.color).collect();
    assert_close(
        &colors,
        &[1.0, 0.5, 0.0, 0.25, 1.0, 0.0, 0.2, 1.0, 1.0, 1.0, 1.0, 1.0],
    );
}

#[test]
fn generated_normals_follow_smoothing_groups_or_else_the_angle() {
    // Two faces meet along the y axis. The first looks along +z, and the second is folded back.
    let (sharp, gentle) = ("0 0 -1", "0.8 0 -0.6");
    for (fold, first, second, wanted) in [
        (sharp, "", "", [0.0, 0.0, 1.0]),
        (gentle, "", "", [0.3162, 0.0, 0.9487]),
        (gentle, "", "usemtl other", [0.3162, 0.0, 0.9487]),
        (gentle, "s off", "", [0.0, 0.0, 1.0]),
        (gentle, "s 1", "s 2", [0.0, 0.0, 1.0]),
        (sharp, "s 1", "", [FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]),
    ] {
        let text =
            format!("v 0 0 0\nv 0 1 0\nv -1 0 0\nv {fold}\n{first}\nf 1 2 3\n{second}\nf 1 4 2");
        println!("{text}");
        assert_close(&corners(&model(text))[0].normal, &wanted);
    }
}

#[test]
fn generated_tangents_follow_u_and_tell_a_mirrored_map() {
    let faces =
        "f 1/1 2/2 3/3\no mirrored\nf 1/2 2/1 3/4\no turned\nf 1/4 2/1 3/2\no unmapped\nf 1 2 3";
    let found = corners(&model(format!("{SQUARE}{faces}")));
    assert_close(&found[0].tangent, &[1.0, 0.0, 0.0, 1.0]);
    assert_close(&found[3].tangent, &[-1.0, 0.0, 0.0, -1.0]);
    assert_close(&found[6].tangent, &[0.0, 1.0, 0.0, 1.0]);
    let [x, y, z, _] = found[9].tangent;
    assert_close(&[x.hypot(y), z], &[1.0, 0.0]);
}

#[test]
fn fit_centres_and_scales_what_is_drawn() {
    let app = recorder(r#"file="a.obj" fit"#)
        .file("a.obj", "v 10 0 5\nv 18 0 5\nv 10 4 7\nv 99 99 99\nf 1 2 3");
    assert_positions(
        &corners(&app),
        &[[-1.0, -0.5, -0.25], [1.0, -0.5, -0.25], [-1.0, 0.5, 0.25]],
    );
}

#[test]
fn a_model_in_survey_coordinates_keeps_its_detail_under_fit_and_its_place_without() {
    let model = "v 4500000.1 5400000 7\nv 4500000.3 5400000 7\nv 4500000.1 5400000.1 7\nf 1 2 3";
    let found = |keys| corners(&recorder(keys).file("a.obj", model));
    let fitted = [[-1.0, -0.5, 0.0], [1.0, -0.5, 0.0], [-1.0, 0.5, 0.0]];
    assert_positions(&found(r#"file="a.obj" fit"#), &fitted);
    assert_eq!(
        found(r#"file="a.obj""#)[1].position,
        [4500000.5, 5400000.0, 7.0]
    );
}

#[test]
fn a_normal_that_is_no_number_is_generated() {
    for normal in [
        "nan nan nan",
        "-1.#IND00 -1.#IND00 -1.#IND00",
        "1.#QNAN0 0 0",
    ] {
        let found = corners(&model(format!("{SQUARE}vn {normal}\nf 1//1 2//1 3//1")));
        assert_eq!(found[0].normal, [0.0, 0.0, 1.0], "{normal}");
    }
}

#[test]
fn what_no_triangle_needs_is_only_a_warning() {
    for (extra, warning) in [
        ("v 1.#IND nan 0", "line 5"),
        ("v 3.1+e2 0 0", "`3.1+e2` is not a number"),
        ("f 1 2", "fewer than 3 corners"),
        ("l 1 2", "lines"),
    ] {
        let app = model(format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n{extra}"));
        app.diagnostics()[0].assert_at(1, warning);
        assert_positions(&corners(&app), &WEDGE);
    }
}

#[test]
fn a_part_may_have_more_vertices_than_a_short_can_count() {
    let hidden: String = (0..22_000)
        .map(|n| format!("v {n} 5 0\nv {n} 6 0\nv {n} 7 0\nf -3 -2 -1\n"))
        .collect();
    let app = App::new(
        "#pragma MESH model file=\"a.obj\";
        #ifdef PROGRAM_draw
        #pragma PARAM MESH model;
        #ifdef VERTEX_SHADER
        in vec4 position;
        void main() { gl_Position = position; }
        #endif
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(1); }
        #endif
        #endif",
    );
    let app = app.file(
        "a.obj",
        hidden + "v -1 -1 0\nv 3 -1 0\nv -1 3 0\nf -3 -2 -1",
    );
    app.run("--size 4x4").picture().assert_filled([255; 3]);
}
