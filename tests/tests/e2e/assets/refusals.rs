//! A missing, broken or oversized asset is one error at its pragma.

use super::gltf::WEDGE;
use super::gltf_file::{Gltf, U8};
use super::*;
use serde_json::{Value, json};

fn naming(kind: &str, name: &str) -> App {
    App::new(format!(
        "// The pragma is on line 2.\n#pragma {kind} thing file=\"{name}\";"
    ))
}

#[track_caller]
fn assert_refused(app: &App, code: &str, words: &str) {
    let error = app.error();
    error.assert_at(2, words);
    assert_eq!(error.code, code, "{error:?}");
}

/// The wedge with one value replaced.
fn glb_with(pointer: &str, value: Value) -> Vec<u8> {
    let mut file = Gltf::new(&WEDGE);
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    file.accessor(&[0, 1, 3], U8, "SCALAR", 3);
    file.json.pointer_mut(parent).unwrap()[key] = value;
    file.glb()
}

#[test]
fn a_missing_file_or_a_folder_is_named() {
    for kind in ["TEXTURE", "MESH"] {
        assert_refused(&naming(kind, "gone.png"), "E0001", "gone.png");
        assert_refused(
            &naming(kind, "art").file("art/a", ""),
            "E0001",
            "not a file",
        );
        let pointer =
            naming(kind, "a.glb").file("a.glb", "version https://git-lfs.github.com/spec/v1\n");
        assert_refused(&pointer, "E0601", "git lfs pull");
    }
}

#[test]
fn a_truncated_image_of_any_format_is_refused() {
    let noise = image::RgbImage::from_fn(32, 32, |x, y| {
        image::Rgb([(x * y) as u8, (x * 37) as u8, (y * 91) as u8])
    });
    for ending in ["png", "jpg", "bmp", "tga", "gif", "webp", "hdr", "exr"] {
        let (name, picture) = (format!("a.{ending}"), DynamicImage::from(noise.clone()));
        let picture = if matches!(ending, "hdr" | "exr") {
            picture.to_rgb32f().into()
        } else {
            picture
        };
        let bytes = encode(picture, ImageFormat::from_extension(ending).unwrap());
        for length in [0, bytes.len() * 2 / 3] {
            assert_refused(
                &naming("TEXTURE", &name).file(&name, &bytes[..length]),
                "E0601",
                &name,
            );
        }
    }
    assert_refused(
        &naming("TEXTURE", "a.txt").file("a.txt", "words"),
        "E0601",
        "PNG, JPEG",
    );
}

#[test]
fn a_broken_obj_is_refused_with_its_line() {
    for (text, words) in [
        ("v 0 0 0\nf 1 1 2", "line 2: there is no vertex 2"),
        ("v 0 0 0\nf 0 1 1", "no vertex 0"),
        ("v 0 0 0\nf 1 1 -2", "no vertex -2"),
        ("v 0 0 0\nvn 0 0 1\nf 1//2 1 1", "no normal 2"),
        ("v 0 0 0\nf 1 1 x", "`x`"),
        (
            "v 0 zero 0\nf 1 1 1",
            "line 1, where `zero` is not a number",
        ),
        ("v 0 inf 0\nf 1 1 1", "line 1"),
        ("v 0 0 0\np 1", "no triangles, and its points"),
        ("", "no triangles"),
    ] {
        assert_refused(&naming("MESH", "a.obj").file("a.obj", text), "E0601", words);
    }
    assert_refused(
        &naming("MESH", "a.fbx").file("a.fbx", "x"),
        "E0601",
        "OBJ, glTF or GLB",
    );
}

#[test]
fn a_broken_gltf_is_refused_with_its_cause() {
    let whole = Gltf::new(&WEDGE).glb();
    for (bytes, words) in [
        (
            glb_with("/extensionsRequired", json!(["KHR_draco_mesh_compression"])),
            "KHR_draco_mesh_compression",
        ),
        (glb_with("/asset/version", json!("1.0")), "glTF 2"),
        (glb_with("/nodes/0/children", json!([0])), "own ancestor"),
        (glb_with("/nodes/0/mesh", json!(4)), "mesh 4"),
        (glb_with("/nodes/0/scale", json!("big")), "nodes[0].scale"),
        (glb_with("/accessors/0/count", json!(6)), "passes the end"),
        (
            glb_with("/bufferViews/0/byteOffset", json!(400)),
            "passes the end",
        ),
        (
            glb_with("/meshes/0/primitives/0/indices", json!(1)),
            "vertex 3",
        ),
        (
            glb_with("/meshes/0/primitives/0/mode", json!(1)),
            "no triangles",
        ),
        (whole[..whole.len() - 8].into(), "truncated"),
        (Gltf::new(&WEDGE).text("gone.bin").into(), "gone.bin"),
        (b"{ \"asset\": ".into(), "line 1"),
    ] {
        assert_refused(
            &naming("MESH", "a.glb").file("a.glb", bytes),
            "E0601",
            words,
        );
    }
}

#[test]
fn files_must_fit_their_texture() {
    for (keys, ty, words) in [
        (
            r#""a.png","wide.png""#,
            "sampler2DArray",
            "3x1, but the first is 2x2",
        ),
        (r#""a.png","a.png""#, "sampler2D", "2 files"),
        (
            r#""a.png","a.png" size=2x2x3"#,
            "sampler2DArray",
            "3 layers",
        ),
        (r#""a.png""#, "samplerCube", "6 files"),
        (r#""a.png""#, "sampler1D", "one row"),
        (r#""a.png""#, "sampler2DShadow", "depth"),
        (r#""a.png" size=window"#, "sampler2D", "window"),
        (r#""a.png" size=40000 format=r8"#, "sampler2D", "16384"),
    ] {
        let app = App::new(format!(
            "#pragma TEXTURE thing file={keys};
            #ifdef PROGRAM_show
            #ifdef FRAGMENT_SHADER
            uniform {ty} thing;
            out vec4 color;
            void main() {{ color = vec4(textureQueryLevels(thing)); }}
            #endif
            #endif"
        ));
        app.file("a.png", quarters())
            .file("wide.png", filled(3, 1, RED))
            .error()
            .assert_at(1, words);
    }
}

#[test]
fn what_is_too_large_is_refused_before_it_is_allocated() {
    let tga = |side: u16| {
        [
            &[0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0][..],
            &side.to_le_bytes(),
            &side.to_le_bytes(),
            &[32, 0],
        ]
        .concat()
    };
    let hdr = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16000 +X 16000\n";
    let zeros = |count: u64| json!([{ "componentType": 5126, "type": "VEC3", "count": count }]);
    let mut repeated = Gltf::new(&WEDGE);
    repeated.json["accessors"] = zeros(3_000_000);
    repeated.json["nodes"] = vec![json!({ "mesh": 0 }); 100].into();
    repeated.json["scenes"][0]["nodes"] = (0..100).collect();
    let textured =
        naming("MESH", "a.obj").file("a.obj", format!("mtllib a.mtl\nusemtl m\n{SQUARE}{FACE}"));
    for app in [
        naming("TEXTURE", "a.tga").file("a.tga", tga(60000)),
        naming("TEXTURE", "a.hdr").file("a.hdr", hdr),
        naming("TEXTURE", &["a.png"; 9000].join(",")).file("a.png", filled(256, 256, RED)),
        naming("MESH", "a.glb").file("a.glb", glb_with("/accessors", zeros(1 << 40))),
        naming("MESH", "a.glb").file("a.glb", repeated.glb()),
        textured
            .file("a.mtl", "newmtl m\nmap_Kd a.tga")
            .file("a.tga", tga(60000)),
    ] {
        // The driver itself takes some hundreds of megabytes of address space.
        let output = app.compile("check").ulimit("-d 900000").fails(1);
        output
            .assert_says("E0012")
            .assert_says("limit")
            .assert_says("app.glsl:2:");
    }
}
