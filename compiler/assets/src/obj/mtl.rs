//! The material files of an OBJ. What cannot be read is a warning, or is passed over.

use super::grey::{GreyMaps, Merger};
use super::{for_each_statement, numbers};
use crate::scene::{Map, Material, Scene};
use crate::{Files, Result, locate};
use glam::{Affine2, Vec2, Vec3};
use glslc_plan::Wrap;
use image::{DynamicImage, GenericImageView};
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

const NORMAL_MAPS: [&str; 4] = ["norm", "map_kn", "map_bump", "bump"];

type Materials = BTreeMap<String, Surface>;

#[derive(Default)]
pub struct Surface {
    pub material: Material,
    /// What its colour map does to the coordinates, which all its maps then share.
    pub uv_transform: Affine2,
    grey: GreyMaps,
    /// Its keywords so far, in lower case.
    stated: HashSet<String>,
}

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
        for path in paths(statement, model) {
            match files.read(&path) {
                Ok(bytes) => read(
                    &glslc_text::decode_text(&bytes),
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
    let mut merger = Merger::default();
    for surface in materials.values_mut() {
        surface.settle();
        merger.merge(&surface.grey, &mut surface.material, scene)?;
    }
    Ok((materials, is_complete))
}

/// Spaces part several files, or stand in the name of one, where they may be escaped.
fn paths(statement: &str, model: &Path) -> Vec<PathBuf> {
    let find = |name: &str| locate(model, name.trim().trim_matches('"'));
    let statement = statement.replace("\\ ", " ");
    if find(&statement).is_file() {
        return vec![find(&statement)];
    }
    let words: Vec<_> = statement.split_inclusive(char::is_whitespace).collect();
    let ends_name = |word: &&str| {
        word.trim()
            .trim_matches('"')
            .to_lowercase()
            .ends_with(".mtl")
    };
    let names = words.split_inclusive(ends_name).map(|words| words.concat());
    names
        .take_while(|name| !name.trim_start().starts_with('#'))
        .map(|name| find(&name))
        .collect()
}

fn read(
    text: &str,
    path: &Path,
    wanted: &HashSet<&str>,
    materials: &mut Materials,
    files: &mut Files,
    scene: &mut Scene,
) -> Result<()> {
    let mut name = String::new();
    for_each_statement(text, |_, keyword, rest| {
        let keyword = keyword.to_lowercase();
        if keyword == "newmtl" {
            name = rest.into();
            materials.extend(
                wanted
                    .contains(rest)
                    .then(|| (name.clone(), Surface::default())),
            );
        }
        let Some(surface) = materials.get_mut(&name) else {
            return Ok(());
        };
        if surface.slot(&keyword).is_some() && !rest.is_empty() {
            let options = MapOptions::read(rest, |name| locate(path, name).is_file());
            let file = locate(path, options.file);
            let image = scene.add_image(files.read(&file), &file)?;
            let is_usable =
                |&image: &usize| !keyword.contains("bump") || holds_normals(&scene.images[image]);
            surface.set_map(&keyword, image.filter(is_usable), &options);
        } else if let Ok((values, count @ 1..)) = numbers::<3>(rest) {
            let color = if count < 3 {
                Vec3::splat(values[0])
            } else {
                Vec3::from(values)
            };
            surface.set(&keyword, if color.is_finite() { color } else { Vec3::ZERO });
        }
        surface.stated.insert(keyword);
        Ok(())
    })
}

impl Surface {
    fn slot(&mut self, keyword: &str) -> Option<&mut Option<Map>> {
        let [color, normal, _, emissive] = &mut self.material.maps;
        Some(match keyword {
            "map_kd" => color,
            _ if NORMAL_MAPS.contains(&keyword) => normal,
            "map_ke" => emissive,
            "map_d" => &mut self.grey.opacity,
            "map_pr" => &mut self.grey.roughness,
            "map_pm" => &mut self.grey.metallic,
            _ => return None,
        })
    }

    fn set_map(&mut self, keyword: &str, image: Option<usize>, options: &MapOptions) {
        if let (Some(slot), Some(image)) = (self.slot(keyword), image) {
            *slot = Some(Map {
                image,
                wrap: [options.wrap; 2],
                is_pixelated: false,
            });
        }
        if keyword == "map_kd" {
            self.uv_transform =
                Affine2::from_scale_angle_translation(options.scale, 0.0, options.offset);
        }
        if let Some(strength) = options.strength.filter(|_| NORMAL_MAPS.contains(&keyword)) {
            self.material.normal_scale = strength;
        }
    }

    fn set(&mut self, keyword: &str, value: Vec3) {
        let Surface {
            material, stated, ..
        } = self;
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

    /// Exporters write zero, or nothing, beside a map that is meant to stand alone.
    fn settle(&mut self) {
        let Surface {
            material,
            grey,
            stated,
            ..
        } = self;
        if stated.contains("map_kd") && material.base_color.truncate() == Vec3::ZERO {
            material.base_color = Vec3::ONE.extend(material.base_color.w);
        }
        if material.maps[3].is_some() && material.emissive == Vec3::ZERO {
            material.emissive = Vec3::ONE;
        }
        if grey.roughness.is_some() && (!stated.contains("pr") || material.roughness == 0.0) {
            material.roughness = 1.0;
        }
        if grey.metallic.is_some() && material.metallic == 0.0 {
            material.metallic = 1.0;
        }
        if stated.contains("map_d") {
            material.alpha_cutoff = 0.5 * material.base_color.w;
        }
    }
}

/// A bump map may also hold heights, or be the colour map once more.
fn holds_normals(image: &DynamicImage) -> bool {
    const SIDE: u32 = 16;
    let texels = (0..SIDE * SIDE).map(|at| {
        let (x, y) = (at % SIDE * image.width(), at / SIDE * image.height());
        let [red, green, blue, _] = image.get_pixel(x / SIDE, y / SIDE).0;
        Vec3::from([red, green, blue].map(f32::from)) / 127.5 - 1.0
    });
    let is_normal = |texel: &Vec3| {
        (0.8..1.25).contains(&texel.length())
            && texel.z > 0.0
            && texel.max_element() - texel.min_element() > 0.1
    };
    // The space between an atlas's islands holds anything.
    texels.filter(is_normal).count() as u32 * 3 > SIDE * SIDE
}

struct MapOptions<'a> {
    /// It may hold spaces.
    file: &'a str,
    wrap: Wrap,
    strength: Option<f32>,
    scale: Vec2,
    offset: Vec2,
}

impl<'a> MapOptions<'a> {
    /// Options and a comment may also follow the name, which may itself hold a ` -` or a ` #`.
    fn read(statement: &'a str, exists: impl Fn(&str) -> bool) -> Self {
        const MAX_TRIES: usize = 8;
        let mut options = MapOptions {
            file: "",
            wrap: Wrap::Repeat,
            strength: None,
            scale: Vec2::ONE,
            offset: Vec2::ZERO,
        };
        let rest = options.take_options(statement);
        let name = |end: usize| rest[..end].trim_end().trim_matches('"');
        let breaks = rest.match_indices(['-', '#']).map(|(at, _)| at);
        let breaks = breaks.filter(|&at| rest[..at].ends_with(char::is_whitespace));
        let mut ends = [rest.len()].into_iter().chain(breaks).take(MAX_TRIES);
        let end = ends.find(|&end| exists(name(end))).unwrap_or(rest.len());
        options.take_options(&format!("{} ", &rest[end..]));
        MapOptions {
            file: name(end),
            ..options
        }
    }

    /// Returns what follows them.
    fn take_options<'t>(&mut self, mut rest: &'t str) -> &'t str {
        let MapOptions {
            wrap,
            strength,
            scale,
            offset,
            ..
        } = self;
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
                let Some((value, after)) = rest.split_once(char::is_whitespace) else {
                    break;
                };
                match (option, value.parse::<f32>()) {
                    (_, Err(_)) if index > 0 => break,
                    ("-clamp", _) if value == "on" => *wrap = Wrap::Clamp,
                    ("-bm", number) => *strength = number.ok(),
                    ("-s", Ok(number)) if index < 2 => scale[index] = number,
                    ("-o", Ok(number)) if index < 2 => offset[index] = number,
                    _ => {}
                }
                rest = after.trim_start();
            }
        }
        rest
    }
}
