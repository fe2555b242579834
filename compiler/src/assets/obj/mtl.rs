//! The material files of an OBJ. What cannot be read is a warning, or is passed over.

use super::{Materials, for_each_statement, numbers};
use crate::assets::scene::{Map, Material, Scene};
use crate::assets::{Files, Result, locate};
use glam::Vec3;
use glslc_plan::Wrap;
use std::collections::HashSet;
use std::path::Path;

/// The `wanted` materials, and whether every file was found.
pub fn load(
    statements: &[String],
    wanted: &[String],
    model: &Path,
    files: &mut Files,
    scene: &mut Scene,
) -> Result<(Materials, bool)> {
    let wanted: HashSet<_> = wanted.iter().map(String::as_str).collect();
    let (mut materials, mut is_complete, mut seen) = (Materials::new(), true, HashSet::new());
    for statement in statements
        .iter()
        .filter(|statement| !statement.is_empty() && seen.insert(*statement))
    {
        // Spaces part several files, or stand in the name of one.
        let whole = locate(model, statement.trim_matches('"'));
        let is_list = !whole.is_file() && statement.to_lowercase().matches(".mtl").count() > 1;
        let paths = if is_list {
            statement
                .split_whitespace()
                .map(|name| locate(model, name))
                .collect()
        } else {
            vec![whole]
        };
        for path in paths {
            match files.read(&path) {
                Ok(bytes) => read(
                    &glslrun::decode_text(&bytes),
                    &path,
                    &wanted,
                    &mut materials,
                    files,
                    scene,
                )?,
                Err(fault) => {
                    is_complete = false;
                    scene.warn(format!(
                        "its materials are left out: cannot read `{}`: {}",
                        path.display(),
                        fault.reason()
                    ));
                }
            }
        }
    }
    Ok((materials, is_complete))
}

fn read(
    text: &str,
    path: &Path,
    wanted: &HashSet<&str>,
    materials: &mut Materials,
    files: &mut Files,
    scene: &mut Scene,
) -> Result<()> {
    let (mut name, mut stated) = (String::new(), HashSet::new());
    for_each_statement(text, |keyword, rest| {
        let keyword = keyword.to_lowercase();
        if keyword == "newmtl" {
            (name, stated) = (rest.into(), HashSet::new());
            materials.extend(
                wanted
                    .contains(rest)
                    .then(|| (name.clone(), Material::default())),
            );
        }
        let Some(material) = materials.get_mut(&name) else {
            return Ok(());
        };
        let slot = match keyword.as_str() {
            "map_kd" => Some(0),
            "norm" | "map_kn" | "map_bump" | "bump" => Some(1),
            "map_ke" => Some(3),
            _ => None,
        };
        if let Some(slot) = slot.filter(|_| !rest.is_empty()) {
            let (file, wrap, strength) = map_options(rest);
            let file = locate(path, file);
            // A grey bump map holds heights, not normals.
            let is_usable = |scene: &Scene, image: usize| {
                slot != 1
                    || scene.images[image]
                        .to_rgb8()
                        .pixels()
                        .any(|pixel| pixel[2].abs_diff(pixel[0]) > 16)
            };
            let image = scene
                .add_image(files.read(&file), &file)?
                .filter(|&image| is_usable(scene, image));
            material.maps[slot] = image
                .map(|image| Map {
                    image,
                    wrap: [wrap; 2],
                    is_pixelated: false,
                })
                .or(material.maps[slot]);
            material.normal_scale = strength
                .filter(|_| slot == 1)
                .unwrap_or(material.normal_scale);
        } else if let Ok((values, count @ 1..)) = numbers::<3>(rest) {
            let color = if count < 3 {
                Vec3::splat(values[0])
            } else {
                Vec3::from(values)
            };
            set(
                material,
                &keyword,
                if color.is_finite() { color } else { Vec3::ZERO },
                &stated,
            );
        }
        // Exporters write a black colour beside a map that is meant to stand alone.
        if material.maps[0].is_some() && material.base_color.truncate() == Vec3::ZERO {
            material.base_color = Vec3::ONE.extend(material.base_color.w);
        }
        if material.maps[3].is_some() && material.emissive == Vec3::ZERO {
            material.emissive = Vec3::ONE;
        }
        stated.insert(keyword);
        Ok(())
    })
}

fn set(material: &mut Material, keyword: &str, value: Vec3, stated: &HashSet<String>) {
    match keyword {
        "kd" => material.base_color = value.extend(material.base_color.w),
        "ks" => material.specular = value,
        "ke" => material.emissive = value,
        "d" => material.base_color.w = value.x,
        "tr" if !stated.contains("d") && value.x < 1.0 => material.base_color.w = 1.0 - value.x,
        "pm" => material.metallic = value.x,
        "pr" => material.roughness = value.x,
        "ns" => {
            material.shininess = value.x.max(1.0);
            if !stated.contains("pr") {
                material.roughness = (2.0 / (material.shininess + 2.0)).powf(0.25);
            }
        }
        _ => {}
    }
}

/// The file's name, which may hold spaces, its wrap and its bump multiplier.
fn map_options(mut rest: &str) -> (&str, Wrap, Option<f32>) {
    let (mut wrap, mut strength) = (Wrap::Repeat, None);
    while rest.starts_with('-')
        && let Some((option, values)) = rest.split_once(char::is_whitespace)
    {
        rest = values.trim_start();
        let most = match option {
            "-o" | "-s" | "-t" => 3,
            "-mm" => 2,
            _ => 1,
        };
        for index in 0..most {
            let Some((value, after)) = rest
                .split_once(char::is_whitespace)
                .filter(|(value, _)| index == 0 || value.parse::<f32>().is_ok())
            else {
                break;
            };
            match (option, value) {
                ("-clamp", "on") => wrap = Wrap::Clamp,
                ("-bm", _) => strength = value.parse().ok(),
                _ => {}
            }
            rest = after.trim_start();
        }
    }
    (rest.trim_matches('"'), wrap, strength)
}
