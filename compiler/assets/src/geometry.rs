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

/// Which of the faces around a point a face is smooth with.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Smoothing {
    /// Those within 60 degrees, so that a cube keeps its edges and a scan is smooth.
    #[default]
    ByAngle,
    Flat,
    Group(u32),
}

/// Gives a normal to each vertex that has none. `smoothing` takes a triangle's number among all the
/// parts', which are smoothed together, so that no seam shows where the material changes.
pub fn generate_normals(parts: &mut [Part], smoothing: impl Fn(usize) -> Smoothing) {
    let mut vertices = parts.iter().flat_map(|part| &part.vertices);
    if vertices.all(|vertex| vertex.normal != Vec3::ZERO) {
        return;
    }
    let corners: Vec<_> = parts
        .iter()
        .flat_map(|part| {
            part.indices
                .iter()
                .map(|&index| part.vertices[index as usize].position)
        })
        .collect();
    let mut normals = corner_normals(&corners, smoothing).into_iter();
    parts
        .iter_mut()
        .for_each(|part| split_by_normal(part, &mut normals));
}

/// `corners` holds three for each triangle.
fn corner_normals(corners: &[Vec3], smoothing: impl Fn(usize) -> Smoothing) -> Vec<Vec3> {
    const CREASE_COSINE: f32 = 0.499;
    let faces: Vec<_> = (corners.as_chunks().0.iter())
        .map(|&[a, b, c]| unit_normal(a, b, c))
        .collect();
    // By angle, so that it does not matter how a polygon was cut up.
    let weight = |corner: usize| {
        let edge = |step: usize| {
            let other = corners[corner - corner % 3 + (corner + step) % 3];
            (other - corners[corner]).as_dvec3().normalize_or_zero()
        };
        edge(1).dot(edge(2)).clamp(-1.0, 1.0).acos() as f32
    };
    // Adding zero turns -0 into 0.
    let place = |corner: usize| (corners[corner] + Vec3::ZERO).to_array().map(f32::to_bits);
    let group = |corner: usize| match smoothing(corner / 3) {
        Smoothing::Flat => None,
        Smoothing::ByAngle => Some(0),
        Smoothing::Group(group) => Some(group),
    };
    let mut by_place: Vec<_> = (0..corners.len())
        .filter_map(|corner| Some(((place(corner), group(corner)?), corner as u32)))
        .collect();
    by_place.sort_unstable();
    let mut normals: Vec<_> = faces.iter().flat_map(|&face| [face; 3]).collect();
    let mut shares = Vec::new();
    for meeting in by_place.chunk_by(|a, b| a.0 == b.0) {
        let meeting = meeting.iter().map(|&(_, corner)| corner as usize);
        shares.clear();
        shares.extend(
            meeting
                .clone()
                .map(|corner| (faces[corner / 3], weight(corner))),
        );
        let smooth = |own: Option<Vec3>| {
            shares
                .iter()
                .filter(|(face, _)| own.is_none_or(|own| face.dot(own) >= CREASE_COSINE))
                .map(|(face, weight)| face * weight)
                .sum::<Vec3>()
        };
        let all = smooth(None);
        for (corner, &(own, _)) in meeting.zip(&shares) {
            let keeps_creases = smoothing(corner / 3) == Smoothing::ByAngle
                && shares.len() <= MAX_COMPARED_FACES
                && own != Vec3::ZERO;
            let sum = if keeps_creases {
                smooth(Some(own))
            } else {
                all
            };
            normals[corner] = sum.normalize_or(own);
        }
    }
    normals
}

/// Takes a normal for each corner; a vertex that gets several becomes several.
fn split_by_normal(part: &mut Part, normals: impl Iterator<Item = Vec3>) {
    let (mut vertices, mut known) = (
        Vec::with_capacity(part.vertices.len()),
        FxHashMap::default(),
    );
    for (index, generated) in part.indices.iter_mut().zip(normals) {
        let vertex = part.vertices[*index as usize];
        let normal = [vertex.normal, generated]
            .into_iter()
            .find(|&normal| normal != Vec3::ZERO)
            .unwrap_or(Vec3::Y);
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
