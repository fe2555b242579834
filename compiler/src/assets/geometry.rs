//! Supplies the triangles, normals and tangents that a file leaves out.

use super::scene::{Part, Vertex};
use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

/// Around a point with more faces than this, all are smoothed, which keeps the work linear.
const MAX_COMPARED_FACES: usize = 64;

/// Appends the triangles of a polygon, which may be concave, with its own winding.
pub fn triangulate(corners: &[u32], vertices: &[Vertex], out: &mut Vec<u32>) {
    let point = |corner: usize| {
        vertices[corners[corner % corners.len()] as usize]
            .position
            .as_dvec3()
    };
    let fan = (1..corners.len().saturating_sub(1))
        .flat_map(|corner| [corners[0], corners[corner], corners[corner + 1]]);
    if corners.len() <= 3 {
        return out.extend(fan);
    }
    let normal: glam::DVec3 = (1..corners.len())
        .map(|corner| (point(corner) - point(0)).cross(point(corner + 1) - point(0)))
        .sum();
    let turn =
        |a: usize, b: usize, c: usize| (point(b) - point(a)).cross(point(c) - point(b)).dot(normal);
    let Some(unit) = normal
        .try_normalize()
        .filter(|_| (0..corners.len()).any(|corner| turn(corner, corner + 1, corner + 2) < 0.0))
    else {
        return out.extend(fan);
    };
    let (across, up) = unit.any_orthonormal_pair();
    let flat: Vec<_> = (0..corners.len())
        .flat_map(|corner| [point(corner).dot(across), point(corner).dot(up)])
        .collect();
    let Some(ears) = earcutr::earcut(&flat, &[], 2)
        .ok()
        .filter(|ears| !ears.is_empty())
    else {
        return out.extend(fan);
    };
    for &[a, b, c] in ears.as_chunks().0 {
        out.extend(
            if turn(a, b, c) >= 0.0 {
                [a, b, c]
            } else {
                [a, c, b]
            }
            .map(|corner| corners[corner]),
        );
    }
}

/// Gives a normal to each vertex that has none. Faces that meet at less than `crease` radians are smooth.
pub fn generate_normals(part: &mut Part, crease: f32) {
    let lacks = |vertex: &Vertex| vertex.normal == Vec3::ZERO;
    if !part.vertices.iter().any(lacks) {
        return;
    }
    let position = |corner: usize| part.vertices[part.indices[corner] as usize].position;
    let faces: Vec<_> = (0..part.indices.len())
        .step_by(3)
        .map(|first| unit_normal(position(first), position(first + 1), position(first + 2)))
        .collect();
    // By angle, so that it does not matter how a polygon was cut up.
    let weight = |corner: usize| {
        let edge = |step: usize| {
            (position(corner - corner % 3 + (corner + step) % 3) - position(corner))
                .normalize_or_zero()
        };
        edge(1).dot(edge(2)).clamp(-1.0, 1.0).acos()
    };
    let place = |corner: usize| (position(corner) + Vec3::ZERO).to_array().map(f32::to_bits);
    let mut by_place: Vec<_> = (0..part.indices.len())
        .map(|corner| (place(corner), corner as u32))
        .collect();
    by_place.sort_unstable();
    let mut normals = vec![Vec3::ZERO; part.indices.len()];
    for meeting in by_place.chunk_by(|a, b| a.0 == b.0) {
        let shares: Vec<_> = meeting
            .iter()
            .map(|&(_, corner)| (faces[corner as usize / 3], weight(corner as usize)))
            .collect();
        let smooth = |own: Option<Vec3>| {
            shares
                .iter()
                .filter(|(face, _)| own.is_none_or(|own| face.dot(own) >= crease.cos()))
                .map(|(face, weight)| face * weight)
                .sum::<Vec3>()
        };
        let all = smooth(None);
        for (&(_, corner), &(own, _)) in meeting.iter().zip(&shares) {
            let sum = match () {
                () if crease == 0.0 => own,
                () if meeting.len() > MAX_COMPARED_FACES || own == Vec3::ZERO => all,
                () => smooth(Some(own)),
            };
            normals[corner as usize] = sum
                .try_normalize()
                .or(own.try_normalize())
                .unwrap_or(Vec3::Y);
        }
    }
    let (mut vertices, mut known) = (
        Vec::with_capacity(part.vertices.len()),
        FxHashMap::default(),
    );
    for (index, generated) in part.indices.iter_mut().zip(normals) {
        let vertex = part.vertices[*index as usize];
        let normal = if lacks(&vertex) {
            generated
        } else {
            vertex.normal
        };
        *index = *known
            .entry((*index, normal.to_array().map(f32::to_bits)))
            .or_insert_with(|| {
                vertices.push(Vertex { normal, ..vertex });
                vertices.len() as u32 - 1
            });
    }
    part.vertices = vertices;
}

/// In doubles, because a model may be tiny or vast.
fn unit_normal(a: Vec3, b: Vec3, c: Vec3) -> Vec3 {
    (b - a)
        .as_dvec3()
        .cross((c - a).as_dvec3())
        .normalize_or_zero()
        .as_vec3()
}

/// Each vertex's tangent: the file's, or else the direction in which `u` grows.
pub fn tangents(part: &Part) -> Vec<Vec4> {
    let mut sums = vec![(Vec3::ZERO, Vec3::ZERO); part.vertices.len()];
    for triangle in part.indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| &part.vertices[index as usize]);
        let (edges, steps) = (
            [b.position - a.position, c.position - a.position],
            [b.uv - a.uv, c.uv - a.uv],
        );
        let side = steps[0].perp_dot(steps[1]).signum();
        let along_u = ((edges[0] * steps[1].y - edges[1] * steps[0].y) * side).normalize_or_zero();
        let along_v = ((edges[1] * steps[0].x - edges[0] * steps[1].x) * side).normalize_or_zero();
        for &index in triangle {
            let sum = &mut sums[index as usize];
            *sum = (sum.0 + along_u, sum.1 + along_v);
        }
    }
    let tangent = |(vertex, (along_u, along_v)): (&Vertex, (Vec3, Vec3))| {
        let normal = vertex.normal.normalize_or(Vec3::Y);
        let across = along_u
            .reject_from_normalized(normal)
            .try_normalize()
            .unwrap_or_else(|| normal.any_orthonormal_vector());
        let generated = across.extend(if normal.cross(across).dot(along_v) < 0.0 {
            -1.0
        } else {
            1.0
        });
        if vertex.tangent.truncate() == Vec3::ZERO {
            generated
        } else {
            vertex.tangent
        }
    };
    part.vertices.iter().zip(sums).map(tangent).collect()
}
