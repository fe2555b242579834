//! The geometry of glTF and GLB files.

use super::gltf_file::{Gltf, U8, U16, U32, data_uri};
use super::*;
use serde_json::json;
use std::f32::consts::FRAC_1_SQRT_2;

pub const WEDGE: [[f32; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
const QUARTER_TURN: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

#[track_caller]
fn drawn(file: &Gltf) -> Vec<Corner> {
    corners(&recorder(r#"file="a.glb""#).file("a.glb", file.glb()))
}

fn moved(by: [f32; 3]) -> [[f32; 3]; 3] {
    WEDGE.map(|corner| [0, 1, 2].map(|axis| corner[axis] + by[axis]))
}

#[test]
fn a_distant_node_keeps_its_detail_under_fit() {
    let mut file = Gltf::new(&[[0.0; 3], [0.2, 0.0, 0.0], [0.0, 0.1, 0.0]]);
    file.json["nodes"][0]["translation"] = json!([4500000, 5400000, 0]);
    let found = corners(&recorder(r#"file="a.glb" fit"#).file("a.glb", file.glb()));
    assert_positions(
        &found,
        &[[-1.0, -0.5, 0.0], [1.0, -0.5, 0.0], [-1.0, 0.5, 0.0]],
    );
    assert_eq!(drawn(&file)[0].position, [4500000.0, 5400000.0, 0.0]);
}

#[test]
fn data_is_embedded_external_or_in_the_glb() {
    let file = Gltf::new(&WEDGE);
    assert_positions(&drawn(&file), &WEDGE);
    for uri in [
        &data_uri(&file.bytes),
        "data/my%20d%C3%A4ta.bin",
        "data/my däta.bin",
    ] {
        let app = recorder(r#"file="in/a.gltf""#).file("in/a.gltf", file.text(uri));
        assert_positions(
            &corners(&app.file("in/data/my däta.bin", &file.bytes)),
            &WEDGE,
        );
    }
}

#[test]
fn nodes_nest_and_share_a_mesh_and_only_the_chosen_scene_shows() {
    let mut file = Gltf::new(&WEDGE);
    file.json["scene"] = json!(1);
    file.json["scenes"] = json!([{ "nodes": [3] }, { "nodes": [1, 2] }]);
    file.json["nodes"] = json!([
        { "mesh": 0, "translation": [1, 0, 0], "scale": [2, 3, 1] },
        { "children": [0], "rotation": QUARTER_TURN, "translation": [0, 0, 5] },
        { "mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 7, 8, 9, 1] },
        { "mesh": 0 },
    ]);
    let nested = [[0.0, 1.0, 5.0], [0.0, 3.0, 5.0], [-3.0, 1.0, 5.0]];
    assert_positions(&drawn(&file), &[nested, moved([7.0, 8.0, 9.0])].concat());
}

#[test]
fn a_node_may_hold_many_copies() {
    let mut file = Gltf::new(&WEDGE);
    let shifts = file.floats(&[[2.0, 0.0, 0.0], [0.0, 3.0, 0.0]]);
    file.json["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
    file.json["nodes"][0] = json!({
        "mesh": 0,
        "translation": [0, 0, 1],
        "extensions": { "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": shifts } } },
    });
    assert_positions(
        &drawn(&file),
        &[moved([2.0, 0.0, 1.0]), moved([0.0, 3.0, 1.0])].concat(),
    );
}

#[test]
fn a_mirrored_and_stretched_node_keeps_its_front_and_its_shading() {
    let mut file = Gltf::new(&WEDGE);
    file.attribute("NORMAL", &[[0.6, 0.0, 0.8]; 3]);
    file.attribute("TANGENT", &[[0.0, 1.0, 0.0, 1.0]; 3]);
    file.json["nodes"][0]["scale"] = json!([-0.75, 1, 1]);
    let found = drawn(&file);
    assert_close(&areas(&found), &[0.375]);
    assert_close(&found[0].normal, &[-FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]);
    assert_close(&found[0].tangent, &[0.0, 1.0, 0.0, -1.0]);
}

#[test]
fn strips_fans_and_every_index_type_cover_a_square() {
    for (mode, component, size, indices) in [
        (4, U8, 1, &[1, 2, 4, 1, 4, 3][..]),
        (5, U16, 2, &[1, 2, 3, 4]),
        (6, U32, 4, &[1u32, 2, 4, 3]),
    ] {
        let mut file = Gltf::new(&[[9.0; 3], WEDGE[0], WEDGE[1], WEDGE[2], [1.0, 1.0, 0.0]]);
        let bytes: Vec<_> = indices
            .iter()
            .flat_map(|index| index.to_le_bytes().into_iter().take(size))
            .collect();
        file.primitive()["indices"] = file
            .accessor(&bytes, component, "SCALAR", indices.len())
            .into();
        file.primitive()["mode"] = mode.into();
        let found = drawn(&file);
        assert_eq!(areas(&found), [0.5, 0.5], "mode {mode}");
        assert!(found.iter().all(|corner| corner.normal == [0.0, 0.0, 1.0]));
    }
}

#[test]
fn interleaved_and_normalised_attributes_are_read() {
    let mut file = Gltf::new(&WEDGE);
    // Each vertex has two shorts of coordinates, then three bytes of colour.
    let view = file.view(
        &[
            [0xFF, 0xFF, 0x00, 0x40, 255, 51, 0, 9],
            [0; 8],
            [0, 0, 0xFF, 0xFF, 0, 0, 102, 9],
        ]
        .concat(),
    );
    file.json["bufferViews"][view]["byteStride"] = json!(8);
    for (name, offset, component, ty) in
        [("TEXCOORD_0", 0, U16, "VEC2"), ("COLOR_0", 4, U8, "VEC3")]
    {
        let accessor = json!({ "bufferView": view, "byteOffset": offset, "componentType": component, "type": ty, "count": 3, "normalized": true });
        file.primitive()["attributes"][name] = file.push("accessors", accessor).into();
    }
    file.primitive()["attributes"]["_CUSTOM"] = json!(0);
    let found = drawn(&file);
    // glTF counts v from the top.
    assert_close(&[found[0].uv, found[2].uv].concat(), &[1.0, 0.75, 0.0, 0.0]);
    assert_close(
        &[found[0].color, found[2].color].concat(),
        &[1.0, 0.2, 0.0, 1.0, 0.0, 0.0, 0.4, 1.0],
    );
}

#[test]
fn a_sparse_accessor_changes_its_base_or_zeros() {
    let mut file = Gltf::new(&[[5.0; 3]; 3]);
    let (places, values) = (file.view(&[1, 2]), file.floats(&WEDGE[1..]));
    let values = file.json["accessors"][values]["bufferView"].clone();
    file.json["accessors"][0]["sparse"] = json!({
        "count": 2,
        "indices": { "bufferView": places, "componentType": U8 },
        "values": { "bufferView": values },
    });
    assert_positions(&drawn(&file), &[[5.0; 3], WEDGE[1], WEDGE[2]]);
    file.json["accessors"][0]
        .as_object_mut()
        .unwrap()
        .remove("bufferView");
    assert_positions(&drawn(&file), &WEDGE);
}

#[test]
fn primitives_that_share_a_large_accessor_take_only_what_they_use() {
    let mut file = Gltf::new(&[vec![[9.0; 3]; 500_000], WEDGE.into()].concat());
    let indices = [500_000, 500_001, 500_002].map(u32::to_le_bytes).concat();
    file.primitive()["indices"] = file.accessor(&indices, U32, "SCALAR", 3).into();
    file.json["meshes"][0]["primitives"] = vec![file.primitive().clone(); 50].into();
    assert_positions(&drawn(&file), &WEDGE.repeat(50));
}

#[test]
fn skinned_and_morphed_models_show_their_rest_pose() {
    let mut file = Gltf::new(&WEDGE);
    file.primitive()["targets"] = json!([{ "POSITION": file.floats(&[[4.0; 3]; 3]) }]);
    file.primitive()["attributes"]["JOINTS_0"] = file.accessor(&[0; 12], U8, "VEC4", 3).into();
    file.attribute("WEIGHTS_0", &[[1.0, 0.0, 0.0, 0.0]; 3]);
    let mut unbind = [0.0; 16];
    (0..4).for_each(|axis| unbind[5 * axis] = 1.0);
    unbind[13] = -2.0;
    file.json["skins"] = json!([{ "joints": [1], "inverseBindMatrices": file.floats(&[unbind]) }]);
    // The joint stands 1 further along z than it was bound, and a skinned mesh ignores its node.
    file.json["nodes"] =
        json!([{ "mesh": 0, "skin": 0, "translation": [50, 0, 0] }, { "translation": [0, 2, 1] }]);
    file.json["scenes"][0]["nodes"] = json!([0, 1]);
    assert_positions(&drawn(&file), &moved([0.0, 0.0, 1.0]));
}

#[test]
fn coordinates_are_those_that_the_base_colour_names_and_transforms() {
    let mut file = Gltf::new(&WEDGE);
    file.attribute("TEXCOORD_0", &[[9.0; 2]; 3]);
    file.attribute("TEXCOORD_1", &[[1.0, 0.0]; 3]);
    let transform = json!({ "offset": [0.25, 0.5], "scale": [0.5, 1], "rotation": std::f32::consts::FRAC_PI_2 });
    let map =
        json!({ "index": 0, "texCoord": 1, "extensions": { "KHR_texture_transform": transform } });
    file.json["materials"] = json!([{ "pbrMetallicRoughness": { "baseColorTexture": map } }]);
    file.json["textures"] = json!([{ "source": 0 }]);
    file.json["images"] = json!([{ "uri": data_uri(&quarters()) }]);
    file.primitive()["material"] = json!(0);
    // Half a unit along u turns towards the picture's top, from its middle row.
    assert_close(&drawn(&file)[0].uv, &[0.25, 1.0]);
}
