//! Wavefront OBJ.
//!
//! tobj is not used: it names no line in an error, cuts concave polygons as fans, and gives a face
//! without normals or coordinates those of another face.

mod grey;
mod mtl;

use super::geometry::{Smoothing, generate_normals, triangulate};
use super::scene::{MAX_VERTICES, Part, Scene, Vertex, origin_near};
use super::{Fault, Files, Result};
use glam::{DVec3, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::path::Path;

pub fn load(bytes: &[u8], path: &Path, files: &mut Files) -> Result<Scene> {
    let text = glslc_text::decode_text(bytes);
    let mut reader = Reader::default();
    // A face may name a vertex that comes later, so all vertices are read first.
    for_each_statement(&text, |line, keyword, rest| {
        reader.attribute(line, keyword, rest)
    })?;
    reader.scene.origin = origin_near(reader.positions.iter().map(|&(position, _)| position));
    let mut libraries = Vec::new();
    for_each_statement(&text, |line, keyword, rest| {
        libraries.extend((keyword == "mtllib").then(|| rest.to_string()));
        reader.statement(line, keyword, rest)
    })?;
    reader.end_part()?;
    let Reader {
        smoothings,
        bad_positions,
        mut scene,
        material_names,
        ..
    } = reader;
    if let Some((line, problem)) = bad_positions.values().min() {
        scene.warn(format!(
            "the unused vertex on line {line} is left out: {problem}"
        ));
    }
    let (materials, is_complete) = mtl::load(&libraries, &material_names, path, files, &mut scene)?;
    for (index, name) in material_names.iter().enumerate() {
        if !materials.contains_key(name)
            && is_complete
            && !libraries.is_empty()
            && !matches!(name.as_str(), "" | "(null)" | "None" | "default")
        {
            scene.warn(format!("no MTL file defines the material `{name}`"));
        }
        let part = &mut scene.parts[index];
        if let Some(surface) = materials.get(name) {
            part.material = surface.material.clone();
            for vertex in &mut part.vertices {
                vertex.uv = surface.uv_transform.transform_point2(vertex.uv);
            }
        }
    }
    generate_normals(&mut scene.parts, |triangle| smoothings[triangle]);
    Ok(scene)
}

/// Passes each line's number, keyword and the rest, with continued lines joined, and places any fault.
fn for_each_statement(
    text: &str,
    mut read: impl FnMut(usize, &str, &str) -> Result<()>,
) -> Result<()> {
    let mut lines = (1..).zip(text.lines());
    while let Some((number, line)) = lines.next() {
        let mut line = Cow::Borrowed(line.trim());
        while line.ends_with('\\')
            && !line.starts_with('#')
            && let Some((_, next)) = lines.next()
        {
            let joined = line.to_mut();
            joined.pop();
            joined.extend([" ", next.trim()]);
        }
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((&line, ""));
        read(number, keyword, rest.trim_start()).map_err(|fault| match fault {
            Fault::Broken(problem) => Fault::Broken(format!("line {number}: {problem}")),
            other => other,
        })?;
    }
    Ok(())
}

fn words(rest: &str) -> impl Iterator<Item = &str> {
    rest.split('#')
        .next()
        .unwrap_or_default()
        .split_ascii_whitespace()
}

/// Up to `N` numbers, and how many there were.
fn numbers<const N: usize>(rest: &str) -> Result<([f32; N], usize)> {
    doubles(rest).map(|(values, count)| (values.map(|value| value as f32), count))
}

fn doubles<const N: usize>(rest: &str) -> Result<([f64; N], usize)> {
    // How Microsoft's library prints what is no number; elsewhere a `#` starts a comment.
    let is_nan = |(before, after): (&str, &str)| {
        before.ends_with("1.") && after.starts_with(['I', 'Q', 'S'])
    };
    if rest.split_once('#').is_some_and(is_nan) {
        return Ok(([f64::NAN; N], N));
    }
    let (mut values, mut count) = ([0.0; N], 0);
    for (value, word) in values.iter_mut().zip(words(rest)) {
        // Some exporters write the decimal comma of their locale.
        *value = word
            .parse()
            .or_else(|_| word.trim_end_matches(',').replace(',', ".").parse())
            .map_err(|_| format!("`{word}` is not a number"))?;
        count += 1;
    }
    Ok((values, count))
}

/// The position and the colour of a `v`, whose colour may be in bytes.
fn position(rest: &str) -> Result<(DVec3, Vec4)> {
    let (values, count) = doubles::<7>(rest)?;
    let (position, values) = (DVec3::from_slice(&values), values.map(|value| value as f32));
    if count < 2 || !position.as_vec3().is_finite() {
        return Err(format!("`{rest}` is not a position").into());
    }
    let unit = |values: Vec3| {
        if values.max_element() > 2.0 {
            values / 255.0
        } else {
            values
        }
    };
    let color = if count >= 6 {
        unit(Vec3::from_slice(&values[3..]))
    } else {
        Vec3::ONE
    };
    let alpha = if count == 7 {
        unit(Vec3::splat(values[6])).x
    } else {
        1.0
    };
    Ok((position, color.extend(alpha)))
}

#[derive(Default)]
struct Reader {
    /// The line and the fault of each position that cannot be read; an error once a face uses it.
    bad_positions: FxHashMap<u32, (usize, String)>,
    smoothing: Smoothing,
    /// As the triangles of all parts.
    smoothings: Vec<Smoothing>,
    positions: Vec<(DVec3, Vec4)>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    /// How many of each stand above the current line, for negative indices.
    above: [usize; 3],
    part: Part,
    part_vertices: FxHashMap<[u32; 3], u32>,
    material: String,
    scene: Scene,
    /// As the scene's parts.
    material_names: Vec<String>,
}

impl Reader {
    fn attribute(&mut self, line: usize, keyword: &str, rest: &str) -> Result<()> {
        let finite = |value: f32| if value.is_finite() { value } else { 0.0 };
        match keyword {
            "v" => {
                let read = position(rest).unwrap_or_else(|fault| {
                    let index = self.positions.len() as u32;
                    self.bad_positions
                        .insert(index, (line, fault.reason().into()));
                    (DVec3::NAN, Vec4::ONE)
                });
                self.positions.push(read);
            }
            "vt" => self.uvs.push(Vec2::from(numbers(rest)?.0.map(finite))),
            // Exporters write `nan` and `-1.#IND` for the normal of an empty face.
            "vn" => self
                .normals
                .push(numbers(rest).map_or(Vec3::ZERO, |(values, _)| {
                    Vec3::from(values).normalize_or_zero()
                })),
            _ => {}
        }
        if self
            .positions
            .len()
            .max(self.uvs.len())
            .max(self.normals.len())
            > MAX_VERTICES
        {
            self.scene.reserve(usize::MAX, 0)?;
        }
        Ok(())
    }

    fn statement(&mut self, line: usize, keyword: &str, rest: &str) -> Result<()> {
        match keyword {
            "v" => self.above[0] += 1,
            "vt" => self.above[1] += 1,
            "vn" => self.above[2] += 1,
            "f" | "fo" => {
                let corners = words(rest)
                    .map(|word| self.corner(word))
                    .collect::<Result<Vec<_>>>()?;
                self.scene.reserve(0, 3 * corners.len().saturating_sub(2))?;
                if corners.len() < 3 {
                    self.scene.warn(format!(
                        "the face on line {line} is left out: it has fewer than 3 corners"
                    ));
                }
                let before = self.part.indices.len();
                triangulate(&corners, &self.part.vertices, &mut self.part.indices);
                let triangles = (self.part.indices.len() - before) / 3;
                self.smoothings
                    .extend(std::iter::repeat_n(self.smoothing, triangles));
            }
            "s" => {
                self.smoothing = match words(rest).next().unwrap_or("off") {
                    "off" | "0" => Smoothing::Flat,
                    group => Smoothing::Group(group.parse().unwrap_or(1)),
                }
            }
            "usemtl" if rest != self.material => {
                self.end_part()?;
                self.material = rest.into();
            }
            "o" => self.end_part()?,
            "l" | "p" | "curv" | "surf" => self.scene.warn(
                "its points, lines and curves are left out: a mesh is drawn as triangles".into(),
            ),
            _ => {}
        }
        Ok(())
    }

    /// The part's vertex for `position/uv/normal`.
    fn corner(&mut self, word: &str) -> Result<u32> {
        const NONE: u32 = u32::MAX;
        let totals = [self.positions.len(), self.uvs.len(), self.normals.len()];
        let mut key = [NONE; 3];
        for (kind, text) in word
            .split('/')
            .take(3)
            .enumerate()
            .filter(|(kind, text)| *kind == 0 || !matches!(*text, "" | "0"))
        {
            let number: i64 = text
                .parse()
                .map_err(|_| format!("`{word}` is not a face's corner"))?;
            let index = if number < 0 {
                number + self.above[kind] as i64
            } else {
                number - 1
            };
            let what = ["vertex", "texture coordinate", "normal"][kind];
            match (0..totals[kind] as i64).contains(&index) {
                true => key[kind] = index as u32,
                false if kind > 0 && totals[kind] == 0 => {}
                false => {
                    return Err(format!(
                        "there is no {what} {number}; the file has {}",
                        totals[kind]
                    )
                    .into());
                }
            }
        }
        if let Some(&known) = self.part_vertices.get(&key) {
            return Ok(known);
        }
        if let Some((line, problem)) = self.bad_positions.get(&key[0]) {
            return Err(
                format!("this face uses the vertex on line {line}, where {problem}").into(),
            );
        }
        self.scene.reserve(1, 0)?;
        let (position, color) = self.positions[key[0] as usize];
        let uv = self.uvs.get(key[1] as usize).copied().unwrap_or_default();
        let normal = self
            .normals
            .get(key[2] as usize)
            .copied()
            .unwrap_or_default();
        self.part.vertices.push(Vertex {
            color,
            uv,
            normal,
            ..Vertex::at((position - self.scene.origin.as_dvec3()).as_vec3())
        });
        Ok(*self
            .part_vertices
            .entry(key)
            .or_insert(self.part.vertices.len() as u32 - 1))
    }

    fn end_part(&mut self) -> Result<()> {
        if !self.part.indices.is_empty() {
            self.scene.reserve_parts(1)?;
            self.scene.parts.push(std::mem::take(&mut self.part));
            self.material_names.push(self.material.clone());
            self.part_vertices = FxHashMap::default();
        }
        Ok(())
    }
}
