//! The scene as `rings.obj` and as `rings.gltf`, which share their pictures.

use super::rings::{self, PARTS};
use serde_json::{Value, json};
use std::fs::{self, File};
use std::io::{BufWriter, Result, Write};
use std::path::Path;

pub fn write(folder: &Path) {
    for part in 0..PARTS {
        let (side, texels) = rings::picture(part);
        let picture = image::RgbaImage::from_raw(side, side, texels).unwrap();
        let upright = image::imageops::flip_vertical(&picture);
        upright.save(folder.join(format!("{part}.png"))).unwrap();
    }
    write_obj(folder).and_then(|()| write_gltf(folder)).unwrap();
}

fn write_obj(folder: &Path) -> Result<()> {
    let create = |name| File::create(folder.join(name)).map(BufWriter::new);
    let (mut model, mut library) = (create("rings.obj")?, create("rings.mtl")?);
    writeln!(model, "mtllib rings.mtl")?;
    for part in 0..PARTS {
        let [red, green, blue, _] = rings::color(part);
        writeln!(
            library,
            "newmtl m{part}\nKd {red} {green} {blue}\nmap_Kd {part}.png"
        )?;
        writeln!(model, "usemtl m{part}")?;
        let vertices = rings::vertices(part);
        for [x, y, z, i, j, k, u, v] in &vertices {
            writeln!(
                model,
                "v {x:.6} {y:.6} {z:.6}\nvn {i:.4} {j:.4} {k:.4}\nvt {u:.6} {v:.6}"
            )?;
        }
        for triangle in rings::indices().as_chunks::<3>().0 {
            let [a, b, c] =
                triangle.map(|index| 1 + part as usize * vertices.len() + usize::from(index));
            writeln!(model, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
        }
    }
    model.flush().and_then(|()| library.flush())
}

fn write_gltf(folder: &Path) -> Result<()> {
    let (indices, count) = (rings::indices(), rings::vertices(0).len());
    let mut bytes: Vec<_> = indices
        .iter()
        .flat_map(|index| index.to_le_bytes())
        .collect();
    let start = bytes.len();
    let mut accessors = vec![
        json!({ "bufferView": 0, "componentType": 5123, "type": "SCALAR", "count": indices.len() }),
    ];
    for part in 0..PARTS {
        for (offset, ty) in [(0, "VEC3"), (12, "VEC3"), (24, "VEC2")] {
            let offset = bytes.len() - start + offset;
            accessors.push(json!({ "bufferView": 1, "byteOffset": offset, "componentType": 5126, "type": ty, "count": count }));
        }
        for mut vertex in rings::vertices(part) {
            vertex[7] = 1.0 - vertex[7];
            bytes.extend(vertex.map(f32::to_le_bytes).as_flattened());
        }
    }
    let each = |make: fn(u32) -> Value| (0..PARTS).map(make).collect::<Value>();
    let primitives = each(|part| {
        let attributes =
            json!({ "POSITION": 3 * part + 1, "NORMAL": 3 * part + 2, "TEXCOORD_0": 3 * part + 3 });
        json!({ "attributes": attributes, "indices": 0, "material": part })
    });
    let materials = each(
        |part| json!({ "pbrMetallicRoughness": { "baseColorFactor": rings::color(part), "baseColorTexture": { "index": part } } }),
    );
    let root = json!({
        "asset": { "version": "2.0" },
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": primitives }],
        "materials": materials,
        "textures": each(|part| json!({ "source": part })),
        "images": each(|part| json!({ "uri": format!("{part}.png") })),
        "accessors": accessors,
        "bufferViews": [
            { "buffer": 0, "byteLength": start },
            { "buffer": 0, "byteOffset": start, "byteLength": bytes.len() - start, "byteStride": 32 },
        ],
        "buffers": [{ "uri": "rings.bin", "byteLength": bytes.len() }],
    });
    fs::write(folder.join("rings.bin"), bytes)?;
    fs::write(folder.join("rings.gltf"), root.to_string())
}
