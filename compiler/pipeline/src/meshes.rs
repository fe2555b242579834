//! Loads the meshes that pragmas declare, and tells `#include <mesh>` about them.

use glam::{Vec3, Vec4};
use glslc_assets::pages::{self, Page};
use glslc_assets::scene::{Map, Scene};
use glslc_assets::{Assets, Fault};
use glslc_plan::{Stage, Wrap};
use glslc_syntax::diagnostic::{Code, Diagnostic, Diagnostics, Result};
use glslc_syntax::params::Name;
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::params::resource::{Declared, MeshKeys};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Sources;
use std::borrow::Cow;
use std::path::Path;
use std::rc::Rc;

const PLACEHOLDER: &str = "GLSLC_MESH_";

#[derive(Debug)]
pub struct Mesh {
    pub name: Name,
    /// The name as a part of a GLSL identifier, unlike any other mesh's.
    identifier: String,
    /// Empty after an error.
    pub scene: Rc<Scene>,
    pub pages: Vec<Page>,
    /// What is subtracted from a position of the scene, and what it is then multiplied by.
    pub fit: (Vec3, f32),
    bounds: (Vec3, Vec3),
}

pub fn asset_fault(fault: &Fault, file: &Name, path: &Path) -> Diagnostic {
    let (code, verb) = match fault {
        Fault::Unreadable(_) => (Code::UnreadableFile, "read"),
        Fault::Broken(_) => (Code::BrokenAsset, "decode"),
        Fault::TooLarge(_) => (Code::LimitExceeded, "take"),
    };
    code.at(
        file.span,
        format!("cannot {verb} `{}`: {}", path.display(), fault.reason()),
    )
}

pub fn load(
    declared: &[Declared<MeshKeys>],
    is_damaged: bool,
    assets: &Assets,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Vec<Mesh> {
    let load = |(index, Declared { name, keys }): (usize, &Declared<MeshKeys>)| {
        let scene = match &keys.file {
            None if is_damaged => None,
            None => diagnostics.keep(Err(Code::BadPragma
                .at(name.span, "this mesh has no file")
                .help("add `file=\"model.glb\"`"))),
            Some(file) => {
                let path = sources.beside(file.span.file, &file.value);
                let scene = diagnostics.keep(
                    assets
                        .scene(&path, &mut |path| sources.depend_on(path))
                        .map_err(|fault| asset_fault(&fault, file, &path)),
                );
                if let Some((first, others)) = scene
                    .as_ref()
                    .and_then(|scene| scene.warnings.split_first())
                {
                    let warning = Code::IncompleteAsset
                        .at(file.span, format!("in `{}`, {first}", file.value));
                    diagnostics.push(others.iter().take(10).fold(warning, |warning, other| {
                        warning.help(format!("also, {other}"))
                    }));
                }
                scene
            }
        };
        let (low, high) = scene
            .as_ref()
            .map_or((Vec3::NEG_ONE, Vec3::ONE), |scene| scene.bounds());
        let half_side =
            Some((high / 2.0 - low / 2.0).max_element()).filter(|side| side.is_normal());
        let (center, scale) = if keys.fit {
            (low.midpoint(high), half_side.map_or(1.0, f32::recip))
        } else {
            (
                scene.as_ref().map_or(Vec3::ZERO, |scene| -scene.origin),
                1.0,
            )
        };
        let scene = scene.unwrap_or_default();
        Mesh {
            name: name.clone(),
            identifier: identifier(&name.value, index),
            pages: pages::arrange(&scene.images),
            scene,
            fit: (center, scale),
            bounds: ((low - center) * scale, (high - center) * scale),
        }
    };
    declared.iter().enumerate().map(load).collect()
}

/// GLSL reserves names with two underscores in a row.
fn identifier(name: &str, index: usize) -> String {
    let pieces = name.split(|c: char| !c.is_ascii_alphanumeric());
    let pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
    Some(pieces.join("_"))
        .filter(|plain| !plain.is_empty() && plain == name)
        .unwrap_or(index.to_string())
}

/// The mesh that a program names, or else the app's only one.
pub fn of_program<'a>(
    meshes: &'a [Rc<Mesh>],
    params: &ProgramParams,
) -> Result<Option<&'a Rc<Mesh>>> {
    let Some((name, _)) = &params.mesh else {
        return Ok(meshes.first().filter(|_| meshes.len() == 1));
    };
    meshes
        .iter()
        .find(|mesh| mesh.name.value == name.value)
        .map(Some)
        .ok_or_else(|| {
            let names: Vec<_> = meshes.iter().map(|mesh| mesh.name.value.as_str()).collect();
            let fault =
                Code::UnknownResource.at(name.span, format!("there is no mesh `{}`", name.value));
            if names.is_empty() {
                fault.help(format!(
                    "declare it with `#pragma MESH {} file=\"…\";`",
                    name.value
                ))
            } else {
                fault.suggest_or_list(&name.value, "meshes", &names)
            }
        })
}

impl Mesh {
    pub fn summary(&self) -> String {
        let parts = &self.scene.parts;
        let triangles: usize = parts.iter().map(|part| part.indices.len() / 3).sum();
        let (low, high) = self.bounds;
        format!(
            "Mesh `{}`: parts {}, triangles {triangles}, images {}; from {low} to {high}",
            self.name.value,
            parts.len(),
            self.scene.images.len()
        )
    }

    /// The block of materials.
    pub fn table_name(&self) -> String {
        format!("glslc_{}_parts", self.identifier)
    }

    /// The array of samplers.
    pub fn pages_name(&self) -> String {
        format!("glslc_{}_pages", self.identifier)
    }

    pub fn page_name(&self, index: usize) -> String {
        format!("{}[{index}]", self.pages_name())
    }
}

/// Replaces the placeholders of `<mesh>`. `is_named` is whether the program has a `MESH` parameter.
pub fn fill_in<'c>(
    code: &'c [Token],
    mesh: Option<&Mesh>,
    is_named: bool,
    stage: Stage,
) -> Cow<'c, [Token]> {
    let fact = |token: &'c Token| {
        token
            .text
            .strip_prefix(PLACEHOLDER)
            .filter(|_| token.is_library)
    };
    if code.iter().all(|token| fact(token).is_none()) {
        return code.into();
    }
    let parts = mesh.map_or(&[][..], |mesh| &mesh.scene.parts);
    let for_each_map = |holds: fn(&Option<Map>) -> bool| {
        each_of_four(|slot| parts.iter().any(|part| holds(&part.material.maps[slot])))
    };
    let colors = || parts.iter().map(|part| part.material.base_color);
    let first_color = colors()
        .next()
        .filter(|color| color.is_finite())
        .unwrap_or(Vec4::ONE);
    let is_plain = |map: &Map| map.wrap == [Wrap::Repeat; 2] && !map.is_pixelated;
    let vector = |corner: Vec3| format!("vec3({:?}, {:?}, {:?})", corner.x, corner.y, corner.z);
    let value = |fact: &str| match fact {
        "HAS_MAPS" => for_each_map(Option::is_some),
        "LACKS_MAPS" => for_each_map(Option::is_none),
        "FIRST_COLOR" => {
            let [red, green, blue, alpha] = first_color.to_array();
            format!("vec4({red:?}, {green:?}, {blue:?}, {alpha:?})")
        }
        "COLOR_VARIES" => {
            each_of_four(|channel| colors().any(|color| color[channel] != first_color[channel]))
        }
        "HAS_SAMPLERS" => (!parts
            .iter()
            .flat_map(|part| part.material.maps.iter().flatten())
            .all(is_plain))
        .to_string(),
        "IS_DRAWN" => (is_named && stage == Stage::Fragment).to_string(),
        "SLOPES" if stage == Stage::Fragment => "dFdx(uv), dFdy(uv)".into(),
        "SLOPES" => "vec2(0), vec2(0)".into(),
        "PAGE_COUNT" => mesh.map_or(1, |mesh| mesh.pages.len()).to_string(),
        "PAGES" => mesh.map_or("glslc_pages".into(), Mesh::pages_name),
        "TABLE" => mesh.map_or("glslc_parts".into(), Mesh::table_name),
        "PARTS" => parts.len().max(1).to_string(),
        "MIN" => vector(mesh.map_or(Vec3::ZERO, |mesh| mesh.bounds.0)),
        _ => vector(mesh.map_or(Vec3::ZERO, |mesh| mesh.bounds.1)),
    };
    let filled = |token| {
        fact(token).map_or_else(|| vec![token.clone()], |fact| token.with_code(&value(fact)))
    };
    code.iter().flat_map(filled).collect()
}

fn each_of_four(holds: impl Fn(usize) -> bool) -> String {
    let [x, y, z, w] = [0, 1, 2, 3].map(holds);
    format!("bvec4({x}, {y}, {z}, {w})")
}
