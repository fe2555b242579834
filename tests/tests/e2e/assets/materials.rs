//! Every function and constant of `<mesh>`, for MTL and for glTF.

use super::gltf::WEDGE;
use super::gltf_file::{Gltf, data_uri};
use super::*;
use serde_json::json;

const OBJ: &str = "#pragma MESH model file=\"a.obj\";\n#include <mesh>";
const GLB: &str = "#pragma MESH model file=\"a.glb\";\n#include <mesh>";
/// A normal of (0.6, 0, 0.8), and one of (0, 0.6, 0.8).
const TILTED: [[u8; 4]; 2] = [[204, 128, 230, 255], [128, 204, 230, 255]];

/// A square for each of the materials.
fn squares(library: &str, materials: &[&str]) -> App {
    let faces: String = materials
        .iter()
        .map(|name| format!("usemtl {name}\n{FACE}"))
        .collect();
    App::new(OBJ).file("a.obj", format!("mtllib {library}\n{SQUARE}{faces}"))
}

#[test]
fn the_bounds_follow_fit() {
    let app = || {
        App::new("").file(
            "a.obj",
            "v 1 2 3\nv 5 2 3\nv 1 4 7\nf 1 2 3\no other\nf 3 2 1",
        )
    };
    let names = [
        "MESH_MIN, MESH_PARTS",
        "MESH_MAX, 0",
        "MESH_CENTER, MESH_RADIUS",
    ];
    let plain = [
        [1.0, 2.0, 3.0, 2.0],
        [5.0, 4.0, 7.0, 0.0],
        [3.0, 3.0, 5.0, 3.0],
    ];
    let fitted = [
        [-1.0, -0.5, -1.0, 2.0],
        [1.0, 0.5, 1.0, 0.0],
        [0.0, 0.0, 0.0, 1.5],
    ];
    for (declarations, values) in [(OBJ, plain), (&OBJ.replace(';', " fit;"), fitted)] {
        assert_facts(
            app(),
            declarations,
            &Vec::from_iter(names.into_iter().zip(values)),
        );
    }
}

#[test]
fn an_mtl_file_gives_colours_and_maps() {
    let library = "newmtl plain\nKd 1 .5 .25\nKs .1 .2 .3\nKe 2 0 0\nNs 30\nd .75\nPm .5
        newmtl mapped\nKd .5 .5 .5\nmap_Kd -clamp on a.png\nmap_Ke a.png\nmap_d a.png\nmap_Bump -bm 2 bumps.png\nPr .25
        newmtl black\nKd 0 0 0\nTr .25\nmap_Kd a.png\nbump heights.png
        newmtl reused\nmap_Kd a.png\nmap_bump a.png";
    let app = squares("a.mtl", &["plain", "mapped", "black", "reused"]).file("a.mtl", library);
    let app = app
        .file("a.png", quarters())
        .file("bumps.png", filled(1, 1, TILTED[0]));
    let app = app.file("heights.png", filled(3, 3, [200, 200, 200, 255]));
    assert_eq!(app.diagnostics(), []);
    assert_facts(
        app,
        &format!(
            "{OBJ}\n#define NORMAL(part) mesh_normal(part, vec2(0.25), vec3(0, 0, 2), vec4(1, 0, 0, 1))"
        ),
        &[
            ("mesh_base_color(0, vec2(0))", [1.0, 0.5, 0.25, 0.75]),
            (
                "mesh_material(0).specular, mesh_material(0).shininess",
                [0.1, 0.2, 0.3, 30.0],
            ),
            (
                "mesh_emissive(0, vec2(0)), mesh_material(0).alphaCutoff",
                [2.0, 0.0, 0.0, 0.0],
            ),
            (
                "mesh_metallic_roughness(0, vec2(0)), mesh_metallic_roughness(1, vec2(0))",
                [0.5, 0.5, 0.0, 0.25],
            ),
            (
                "mesh_base_color(1, vec2(-3.25, 5.25))",
                [0.5, 0.0, 0.0, 1.0],
            ),
            (
                "mesh_emissive(1, vec2(0.75)), mesh_material(1).alphaCutoff",
                [0.0, 1.0, 0.0, 0.5],
            ),
            ("mesh_base_color(2, vec2(1.25))", [0.0, 0.0, 1.0, 0.75]),
            ("NORMAL(0), 0", [0.0, 0.0, 1.0, 0.0]),
            (
                "NORMAL(1), mesh_material(1).normalScale",
                [0.832, 0.004, 0.555, 2.0],
            ),
            ("NORMAL(2), 0", [0.0, 0.0, 1.0, 0.0]),
            ("NORMAL(3), 0", [0.0, 0.0, 1.0, 0.0]),
        ],
    );
}

#[test]
fn an_mtl_file_s_grey_maps_become_opacity_roughness_and_metalness() {
    let library = "newmtl masked\nmap_d ramp.png\nmap_Kd a.png
        newmtl bare\nKd 0 1 0\nmap_d holes.png
        newmtl both\nNs 90\nPm 0\nmap_Pr ramp.png\nmap_Pm grey.png
        newmtl rough\nPm .5\nPr .5\nmap_Pr grey.png
        newmtl packed\nmap_Pr orm.png\nmap_Pm orm.png
        newmtl again\nmap_Kd a.png\nmap_d ramp.png";
    let grey = |level| [level, level, level, 255];
    let app = squares(
        "a.mtl",
        &["masked", "bare", "both", "rough", "packed", "again"],
    )
    .file("a.mtl", library)
    .file("a.png", quarters())
    .file("ramp.png", png(2, &[grey(51), grey(204)]))
    .file("holes.png", png(2, &[[0, 0, 0, 255], [255, 255, 255, 0]]))
    .file("grey.png", filled(1, 1, grey(102)))
    .file("orm.png", filled(1, 1, [255, 51, 153, 255]));
    assert_eq!(app.diagnostics(), []);
    assert_facts(
        app,
        &format!("{OBJ}\n#define BOTH(part, u) mesh_metallic_roughness(part, vec2(u, 0.5))"),
        &[
            ("mesh_base_color(0, vec2(0.25))", [0.0, 0.0, 1.0, 0.2]),
            ("mesh_base_color(5, vec2(0.75))", [0.0, 1.0, 0.0, 0.8]),
            ("mesh_base_color(1, vec2(0.25))", [0.0, 1.0, 0.0, 1.0]),
            ("mesh_base_color(1, vec2(0.75))", [0.0, 1.0, 0.0, 0.0]),
            ("BOTH(2, 0.25), BOTH(2, 0.75)", [0.4, 0.2, 0.4, 0.8]),
            ("BOTH(3, 0.25), BOTH(4, 0.25)", [0.5, 0.2, 0.6, 0.2]),
            // Two materials share one mixture, and what went into it is not kept beside it.
            (
                "textureSize(glslc_model_pages[2], 0), 0",
                [2.0, 2.0, 1.0, 0.0],
            ),
        ],
    );
}

#[test]
fn names_may_hold_spaces_backslashes_and_another_machine_s_folders() {
    let app = squares(r"sub\one two.mtl three\ four.MTL", &["first one", "second", "dritte ä"])
        .file("sub/one two.mtl", "newmtl first one\nmap_Kd -o 0 0 -mm 0 1 ..\\Art\\RED one.png\nnewmtl second\nmap_Kd C:\\Users\\me\\green.png")
        .file("three four.MTL", b"newmtl dritte \xE4\nKd 0 0 1")
        .file("art/red one.png", filled(1, 1, RED))
        .file("sub/green.png", filled(1, 1, GREEN));
    assert_eq!(app.diagnostics(), []);
    let colors = [
        ("mesh_base_color(0, vec2(0))", unit(RED)),
        ("mesh_base_color(1, vec2(0))", unit(GREEN)),
        ("mesh_base_color(2, vec2(0))", unit(BLUE)),
    ];
    assert_facts(app, OBJ, &colors);
}

#[test]
fn options_and_a_comment_may_follow_a_map_s_name() {
    let library =
        "newmtl m\nmap_Kd red - 1.png # diffuse\nbump a.png -bm 0.5\nnewmtl n\nmap_Kd #2 -b.png";
    let app = squares("a.mtl", &["m", "n"])
        .file("a.mtl", library)
        .file("red - 1.png", filled(1, 1, RED))
        .file("#2 -b.png", filled(1, 1, BLUE))
        .file("a.png", filled(1, 1, TILTED[0]));
    assert_eq!(app.diagnostics(), []);
    let facts = [
        (
            "mesh_base_color(0, vec2(0)).rgb, mesh_material(0).normalScale",
            [1.0, 0.0, 0.0, 0.5],
        ),
        ("mesh_base_color(1, vec2(0))", unit(BLUE)),
    ];
    assert_facts(app, OBJ, &facts);
}

#[test]
fn a_gltf_material_has_an_alpha_unless_it_is_opaque() {
    let mut file = Gltf::new(&WEDGE);
    file.json["images"] = json!([{ "uri": data_uri(&filled(1, 1, [255, 0, 0, 102])) }]);
    file.json["textures"] = json!([{ "source": 0 }]);
    let colors = json!({ "baseColorFactor": [1, 1, 1, 0.5], "baseColorTexture": { "index": 0 } });
    file.json["materials"] = json!([{ "pbrMetallicRoughness": colors }, { "pbrMetallicRoughness": colors, "alphaMode": "BLEND" }]);
    let primitive = |material| json!({ "attributes": { "POSITION": 0 }, "material": material });
    file.json["meshes"][0]["primitives"] = json!([primitive(0), primitive(1)]);
    let facts = [
        ("mesh_base_color(0, vec2(0))", unit(RED)),
        ("mesh_base_color(1, vec2(0))", [1.0, 0.0, 0.0, 0.2]),
    ];
    assert_facts(App::new(GLB).file("a.glb", file.glb()), GLB, &facts);
}

#[test]
fn a_pixelated_picture_stays_sharp_when_it_is_stretched_to_share_an_array() {
    let mut file = Gltf::new(&WEDGE);
    let others = (0..8).map(|n| filled(8 << n, 8, WHITE));
    let each = |make: &dyn Fn(usize) -> serde_json::Value| Vec::from_iter((0..9).map(make));
    let images: Vec<_> = [quarters()].into_iter().chain(others).collect();
    file.json["images"] = each(&|n| json!({ "uri": data_uri(&images[n]) })).into();
    file.json["samplers"] = json!([{ "magFilter": 9728 }]);
    file.json["textures"] = each(&|n| json!({ "source": n, "sampler": 0 })).into();
    file.json["materials"] =
        each(&|n| json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": n } } })).into();
    file.json["meshes"][0]["primitives"] =
        each(&|n| json!({ "attributes": { "POSITION": 0 }, "material": n })).into();
    let facts = [
        (
            "textureSize(glslc_model_pages[0], 0), 0",
            [8.0, 8.0, 2.0, 0.0],
        ),
        ("mesh_base_color(0, vec2(0.48, 0.52))", unit(RED)),
        ("mesh_base_color(0, vec2(0.52, 0.52))", unit(GREEN)),
    ];
    assert_facts(App::new(GLB).file("a.glb", file.glb()), GLB, &facts);
}

#[test]
fn a_colour_map_s_scale_and_offset_move_the_coordinates() {
    let app = recorder(r#"file="a.obj""#)
        .file("a.obj", format!("mtllib a.mtl\nusemtl m\n{SQUARE}{FACE}"));
    let app = app
        .file("a.mtl", "newmtl m\nmap_Kd -s 2 3 1 -o 0.5 a.png")
        .file("a.png", quarters());
    assert_eq!(corners(&app)[2].uv, [2.5, 3.0]);
}

#[test]
fn a_missing_or_broken_library_or_texture_is_a_warning_and_leaves_the_part_visible() {
    for (library, warning) in [
        ("gone.mtl", "gone.mtl"),
        ("lost.mtl", "gone.png"),
        ("broken.mtl", "broken.png"),
        ("other.mtl", "`m`"),
    ] {
        let app = squares(library, &["m"])
            .file("lost.mtl", "newmtl m\nKd 0 0 0\nmap_Kd gone.png")
            .file("broken.mtl", "newmtl m\nmap_Kd broken.png")
            .file("broken.png", &quarters()[..40])
            .file("other.mtl", "newmtl n");
        let found = app.diagnostics();
        assert_eq!((found.len(), found[0].code.as_str()), (1, "W0601"));
        found[0].assert_at(1, warning);
        assert_facts(app, OBJ, &[("mesh_base_color(0, vec2(0))", unit(WHITE))]);
    }
}

#[test]
fn a_gltf_material_gives_its_factors_and_four_maps() {
    let mut file = Gltf::new(&WEDGE);
    file.json["images"] = json!([
        { "bufferView": file.view(&quarters()), "mimeType": "image/png" },
        { "uri": data_uri(&filled(3, 1, TILTED[1])) },
        { "uri": "metal%20map.png" },
        { "uri": "gone.png" },
    ]);
    file.json["samplers"] = json!([{ "wrapS": 33648, "wrapT": 33071, "magFilter": 9728 }]);
    file.json["textures"] = json!([{ "source": 0 }, { "source": 1 }, { "source": 2 }, { "source": 0, "sampler": 0 }, { "source": 3 }]);
    file.json["materials"] = json!([{
        "pbrMetallicRoughness": {
            "baseColorFactor": [0.5, 1, 1, 0.5],
            "baseColorTexture": { "index": 0 },
            "metallicFactor": 0.5,
            "metallicRoughnessTexture": { "index": 2 },
        },
        "normalTexture": { "index": 1 },
        "emissiveTexture": { "index": 3 },
        "emissiveFactor": [1, 0.5, 1],
        "extensions": { "KHR_materials_emissive_strength": { "emissiveStrength": 4 } },
        "alphaMode": "MASK",
        "alphaCutoff": 0.25,
        "doubleSided": true,
    }, { "emissiveFactor": [1, 1, 1], "emissiveTexture": { "index": 4 } }]);
    let primitive =
        |material: usize| json!({ "attributes": { "POSITION": 0 }, "material": material });
    file.json["meshes"][0]["primitives"] = json!([primitive(0), primitive(1)]);
    let app = App::new(GLB)
        .file("a.glb", file.glb())
        .file("metal map.png", filled(1, 5, [0, 51, 204, 255]));
    app.diagnostics()[0].assert_at(1, "gone.png");
    assert_facts(
        app,
        GLB,
        &[
            ("mesh_base_color(0, vec2(0.25, 0.75))", [0.5, 0.0, 0.0, 0.5]),
            ("mesh_material(0).baseColor", [0.5, 1.0, 1.0, 0.5]),
            (
                "mesh_metallic_roughness(0, vec2(0)), mesh_material(0).metallic, mesh_material(0).roughness",
                [0.4, 0.2, 0.5, 1.0],
            ),
            (
                "mesh_normal(0, vec2(0), vec3(0, 0, 1), vec4(1, 0, 0, 1)), 0",
                [0.004, 0.6, 0.8, 0.0],
            ),
            (
                "mesh_normal(0, vec2(0), vec3(0, 0, 1), vec4(1, 0, 0, -1)), 0",
                [0.004, -0.6, 0.8, 0.0],
            ),
            // Mirrored along u, clamped along v, and not blended.
            ("mesh_emissive(0, vec2(1.45, 7.1)), 0", [0.0, 2.0, 0.0, 0.0]),
            (
                "mesh_material(0).emissive, mesh_material(0).alphaCutoff",
                [4.0, 2.0, 4.0, 0.25],
            ),
            (
                "mesh_material(0).doubleSided, mesh_material(1).doubleSided, mesh_metallic_roughness(1, vec2(0))",
                [1.0, 0.0, 1.0, 1.0],
            ),
            (
                "mesh_emissive(1, vec2(0)), mesh_material(1).alphaCutoff",
                [0.0; 4],
            ),
        ],
    );
}
