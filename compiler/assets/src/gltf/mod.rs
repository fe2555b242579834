//! glTF 2 and GLB. The gltf crate reads the JSON; its higher layer panics on damaged files.

mod copies;
mod data;
mod material;
mod primitive;

use super::scene::{Scene, origin_near};
use super::{Files, Result};
use copies::Copies;
use data::Data;
use glam::{DMat4, Mat4, Quat, Vec3};
use gltf::json::{self, Index, Root};
use material::Surfaces;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::Path;

/// Those that we apply, and those that change nothing that a mesh offers.
const EXTENSIONS: [&str; 8] = [
    "KHR_texture_transform",
    "KHR_mesh_quantization",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_lights_punctual",
    "EXT_texture_webp",
    copies::EXTENSION,
];

pub fn load(bytes: &[u8], path: &Path, files: &mut Files) -> Result<Scene> {
    let (text, binary_chunk) = if bytes.starts_with(b"glTF") {
        chunks(bytes)?
    } else {
        (bytes, None)
    };
    let root = parse(text)?;
    let data = Data::new(&root, binary_chunk, path, files);
    let (placed, shown) = (place_nodes(&data)?, shown_nodes(&data)?);
    let mut scene = Scene::default();
    let with_mesh = shown
        .iter()
        .filter(|&&index| root.nodes[index].mesh.is_some());
    scene.origin = origin_near(with_mesh.map(|&index| placed[index].w_axis.truncate()));
    let from_origin = DMat4::from_translation(-scene.origin.as_dvec3());
    let placed: Vec<_> = placed
        .iter()
        .map(|&node| (from_origin * node).as_mat4())
        .collect();
    let mut instances = Vec::new();
    for index in shown {
        let node = &root.nodes[index];
        if let Some(mesh) = node.mesh {
            instances.push((
                data.get(mesh)?,
                placed[index],
                node.skin,
                Copies::of(node, &data)?,
            ));
        }
    }
    // A file without nodes is a library of meshes.
    instances.extend(
        root.meshes
            .iter()
            .filter(|_| root.nodes.is_empty())
            .map(|mesh| (mesh, Mat4::IDENTITY, None, Copies::ONE)),
    );
    instances.retain(|(mesh, .., copies)| !mesh.primitives.is_empty() && copies.count > 0);
    for (mesh, .., copies) in &instances {
        for primitive in &mesh.primitives {
            primitive::reserve(&data, primitive, copies.count, &mut scene)?;
        }
    }
    let mut surfaces = Surfaces {
        data: &data,
        model: path,
        files,
        images: HashMap::new(),
    };
    for (mesh, transform, skin, copies) in instances {
        let joints = skin
            .map(|skin| joint_matrices(&data, data.get(skin)?, &placed))
            .transpose()?;
        for copy in copies.transforms(&data)? {
            for primitive in &mesh.primitives {
                let surface = surfaces.get(primitive.material, &mut scene)?;
                primitive::add(
                    &data,
                    primitive,
                    surface,
                    transform * copy,
                    joints.as_deref(),
                    &mut scene,
                )?;
            }
        }
    }
    Ok(scene)
}

/// A GLB's JSON, and its binary chunk if it has one.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    if word(4) == Some(1) {
        return Err("it is glTF 1; export it again as glTF 2".into());
    }
    let chunk = |at: usize| {
        word(at)
            .and_then(|length| bytes.get(at + 8..)?.get(..length))
            .ok_or("it is a truncated GLB file")
    };
    let text = chunk(12)?;
    let next = 20 + text.len();
    Ok((
        text,
        (bytes.get(next + 4..next + 8) == Some(b"BIN\0"))
            .then(|| chunk(next))
            .transpose()?,
    ))
}

fn parse(text: &[u8]) -> Result<Root> {
    let mut value: Value =
        serde_json::from_str(glslc_text::decode_text(text).trim_end_matches('\0'))
            .map_err(|error| format!("it is not valid JSON: {error}"))?;
    let version = &value["asset"]["version"];
    if !version
        .as_str()
        .is_some_and(|version| version.starts_with('2'))
    {
        return Err("it is not glTF 2; export it again as that".into());
    }
    let required = value["extensionsRequired"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    let lacking: Vec<_> = required.filter(|name| !EXTENSIONS.contains(name)).collect();
    if !lacking.is_empty() {
        return Err(format!(
            "it requires {}, which glslc lacks; export it without",
            glslc_text::list(&lacking)
        )
        .into());
    }
    // What a mesh does not use need not be valid, and a scene may be empty.
    value.as_object_mut().into_iter().for_each(|all| {
        all.retain(|key, _| !matches!(key.as_str(), "animations" | "cameras" | "extensions"))
    });
    for scene in value
        .get_mut("scenes")
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
    {
        scene.entry("nodes").or_insert(json!([]));
    }
    serde_path_to_error::deserialize(value)
        .map_err(|error| format!("it is not valid glTF, at {error}").into())
}

fn children(data: &Data, node: usize) -> Result<Vec<usize>> {
    checked(
        data,
        data.root.nodes[node]
            .children
            .as_deref()
            .unwrap_or_default(),
    )
}

fn checked(data: &Data, nodes: &[Index<json::Node>]) -> Result<Vec<usize>> {
    nodes
        .iter()
        .map(|&node| data.get(node).map(|_| node.value()))
        .collect()
}

fn parentless(data: &Data) -> Result<Vec<usize>> {
    let mut has_parent = vec![false; data.root.nodes.len()];
    for node in 0..has_parent.len() {
        for child in children(data, node)? {
            if std::mem::replace(&mut has_parent[child], true) {
                return Err(format!("node {child} has two parents, or is its own ancestor").into());
            }
        }
    }
    Ok((0..has_parent.len())
        .filter(|&node| !has_parent[node])
        .collect())
}

/// These nodes and all below them, parents first.
fn descendants(data: &Data, mut pending: Vec<usize>) -> Result<Vec<usize>> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; data.root.nodes.len()]);
    pending.reverse();
    while let Some(node) = pending.pop() {
        if std::mem::replace(&mut is_seen[node], true) {
            return Err(
                format!("node {node} is its own ancestor, or is in the scene twice").into(),
            );
        }
        order.push(node);
        pending.extend(children(data, node)?.into_iter().rev());
    }
    Ok(order)
}

fn shown_nodes(data: &Data) -> Result<Vec<usize>> {
    let scene = data
        .root
        .scene
        .map(|scene| data.get(scene))
        .transpose()?
        .or(data.root.scenes.first());
    descendants(
        data,
        scene.map_or_else(|| parentless(data), |scene| checked(data, &scene.nodes))?,
    )
}

/// Each node's transform to scene space.
fn place_nodes(data: &Data) -> Result<Vec<DMat4>> {
    let local = |node: &json::Node| match &node.matrix {
        Some(matrix) => Mat4::from_cols_array(matrix),
        None => {
            let turn = node
                .rotation
                .and_then(|turn| glam::Vec4::from(turn.0).try_normalize())
                .map_or(Quat::IDENTITY, Quat::from_vec4);
            Mat4::from_scale_rotation_translation(
                node.scale.map_or(Vec3::ONE, Vec3::from),
                turn,
                node.translation.map_or(Vec3::ZERO, Vec3::from),
            )
        }
    };
    let mut placed: Vec<_> = data
        .root
        .nodes
        .iter()
        .map(|node| local(node).as_dmat4())
        .collect();
    for node in descendants(data, parentless(data)?)? {
        for child in children(data, node)? {
            placed[child] = placed[node] * placed[child];
        }
    }
    Ok(placed)
}

/// What each joint does to a vertex in the rest pose.
fn joint_matrices(data: &Data, skin: &json::Skin, placed: &[Mat4]) -> Result<Vec<Mat4>> {
    let read = |accessor| match data.count(accessor)? {
        0..=65536 => data.read(accessor, [0.0; 16], |values| {
            Mat4::from_cols_array(&values.map(|value| value as f32))
        }),
        _ => Err("a skin has too many joints".into()),
    };
    let unbinds = skin
        .inverse_bind_matrices
        .map(read)
        .transpose()?
        .unwrap_or_default();
    let joints = checked(data, &skin.joints)?.into_iter().enumerate();
    Ok(joints
        .map(|(index, node)| placed[node] * unbinds.get(index).copied().unwrap_or(Mat4::IDENTITY))
        .collect())
}
