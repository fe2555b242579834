//! One glTF primitive as a part in scene space.

use super::data::Data;
use super::material::Surface;
use crate::Result;
use crate::geometry::{Smoothing, generate_normals};
use crate::scene::{Part, Scene, Vertex};
use glam::{DVec4, Mat3, Mat4, Vec2, Vec4};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Index};

fn accessor(primitive: &Primitive, semantic: Semantic) -> Option<Index<Accessor>> {
    primitive.attributes.get(&Checked::Valid(semantic)).copied()
}

/// The mode and the positions, if it has triangles.
fn drawn(primitive: &Primitive) -> Option<(Mode, Index<Accessor>)> {
    match primitive.mode {
        Checked::Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)) => {
            Some((mode, accessor(primitive, Semantic::Positions)?))
        }
        _ => None,
    }
}

pub fn reserve(data: &Data, primitive: &Primitive, copies: usize, scene: &mut Scene) -> Result<()> {
    scene.reserve_parts(copies)?;
    let Some((mode, positions)) = drawn(primitive) else {
        return Ok(());
    };
    let corners = data.count(primitive.indices.unwrap_or(positions))?;
    let indices = corners.saturating_mul(if mode == Mode::Triangles { 1 } else { 3 });
    let vertices = match accessor(primitive, Semantic::Normals) {
        Some(_) => data.count(positions)?.min(corners),
        // Flat normals give each corner a vertex of its own.
        None => indices,
    };
    scene.reserve(
        vertices.saturating_mul(copies),
        indices.saturating_mul(copies),
    )
}

/// The vertices that are used, ascending, and each corner's place among those. Many primitives may
/// each use a little of one large accessor.
fn used_vertices(data: &Data, primitive: &Primitive, count: usize) -> Result<(Vec<u32>, Vec<u32>)> {
    let mut corners = match primitive.indices {
        Some(indices) => data.read(indices, [0.0], |[index]| index as u32)?,
        None => (0..count as u32).collect(),
    };
    let mut used = corners.clone();
    used.sort_unstable();
    used.dedup();
    match used.last() {
        Some(&last) if last as usize >= count => {
            return Err(format!("a primitive names vertex {last}, but has only {count}").into());
        }
        Some(&last) if last as usize >= used.len() => {
            for corner in &mut corners {
                *corner = used.partition_point(|vertex| vertex < corner) as u32;
            }
        }
        _ => {}
    }
    Ok((used, corners))
}

pub fn add(
    data: &Data,
    primitive: &Primitive,
    surface: Surface,
    transform: Mat4,
    joints: Option<&[Mat4]>,
    scene: &mut Scene,
) -> Result<()> {
    let Some((mode, positions)) = drawn(primitive) else {
        scene.warn("its points and lines are left out: a mesh is drawn as triangles".into());
        return Ok(());
    };
    let count = data.count(positions)?;
    let (used, corners) = used_vertices(data, primitive, count)?;
    let attribute = |semantic: Semantic| match accessor(primitive, semantic) {
        Some(index) if data.count(index)? != count => Err(format!(
            "accessor {} has not as many elements as there are positions",
            index.value()
        )
        .into()),
        Some(index) => data.read_some(index, Some(&used), [0.0, 0.0, 0.0, 1.0], |values| {
            DVec4::from(values).as_vec4()
        }),
        None => Ok(Vec::new()),
    };
    let mut vertices: Vec<_> = attribute(Semantic::Positions)?
        .into_iter()
        .map(|position| Vertex::at(position.truncate()))
        .collect();
    let mut fill = |semantic, set: &dyn Fn(&mut Vertex, Vec4)| {
        attribute(semantic).map(|values| {
            vertices
                .iter_mut()
                .zip(values)
                .for_each(|(vertex, value)| set(vertex, value))
        })
    };
    fill(Semantic::Normals, &|vertex, normal| {
        vertex.normal = normal.truncate()
    })?;
    fill(Semantic::Tangents, &|vertex, tangent| {
        vertex.tangent = tangent
    })?;
    fill(Semantic::Colors(0), &|vertex, color| vertex.color = color)?;
    fill(Semantic::TexCoords(surface.uv_set), &|vertex, uv| {
        let from_top = surface.uv_transform.transform_point2(Vec2::new(uv.x, uv.y));
        vertex.uv = Vec2::new(from_top.x, 1.0 - from_top.y);
    })?;

    let influences: Vec<_> = attribute(Semantic::Joints(0))?
        .into_iter()
        .zip(attribute(Semantic::Weights(0))?)
        .collect();
    // A skinned vertex follows its joints, and not its node.
    let transform_of = |vertex: usize| {
        joints
            .zip(influences.get(vertex))
            .and_then(|(joints, &(which, weights))| blend(joints, which, weights))
            .unwrap_or(transform)
    };
    vertices
        .iter_mut()
        .enumerate()
        .for_each(|(index, vertex)| place(vertex, transform_of(index)));

    let is_mirrored = transform_of(0).determinant() < 0.0;
    let indices = triangles(mode, &corners)
        .flat_map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] })
        .collect();
    let mut part = Part {
        vertices,
        indices,
        material: surface.material,
    };
    // The specification asks for flat normals where there are none.
    generate_normals(std::slice::from_mut(&mut part), |_| Smoothing::Flat);
    scene.parts.push(part);
    Ok(())
}

fn blend(joints: &[Mat4], which: Vec4, weights: Vec4) -> Option<Mat4> {
    let total = Some(weights.element_sum()).filter(|&total| total > 0.0)?;
    let shares = which
        .to_array()
        .into_iter()
        .zip(weights.to_array())
        .filter(|&(_, weight)| weight != 0.0);
    shares
        .map(|(joint, weight)| Some(*joints.get(joint as usize)? * (weight / total)))
        .sum()
}

fn place(vertex: &mut Vertex, transform: Mat4) {
    let linear = Mat3::from_mat4(transform).as_dmat3();
    let handedness = linear.determinant().signum();
    // The cofactors turn a normal as the inverse transpose does, and exist for a flattened mesh too.
    let [x, y, z] = [linear.x_axis, linear.y_axis, linear.z_axis];
    let cofactors = glam::DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
    vertex.position = (transform * vertex.position.extend(1.0)).truncate();
    vertex.normal = (cofactors * vertex.normal.as_dvec3())
        .normalize_or_zero()
        .as_vec3();
    vertex.tangent = (linear * vertex.tangent.truncate().as_dvec3())
        .normalize_or_zero()
        .as_vec3()
        .extend(vertex.tangent.w * handedness as f32);
}

fn triangles(mode: Mode, corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let count = if mode == Mode::Triangles {
        corners.len() / 3
    } else {
        corners.len().saturating_sub(2)
    };
    (0..count).map(move |n| {
        match mode {
            Mode::TriangleStrip => [n, n + 1 + n % 2, n + 2 - n % 2],
            Mode::TriangleFan => [0, n + 1, n + 2],
            _ => [3 * n, 3 * n + 1, 3 * n + 2],
        }
        .map(|corner| corners[corner])
    })
}
