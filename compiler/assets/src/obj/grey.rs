//! MTL keeps opacity, roughness and metalness in grey pictures of their own. `<mesh>` reads them as
//! glTF lays them out: in the base colour's alpha, and in the green and blue of one picture.

use crate::Result;
use crate::scene::{Map, Material, Scene};
use image::imageops::FilterType;
use image::{DynamicImage, GrayImage, RgbaImage};
use std::collections::HashMap;

#[derive(Default)]
pub struct GreyMaps {
    pub opacity: Option<Map>,
    pub roughness: Option<Map>,
    pub metallic: Option<Map>,
}

/// Among the scene's images: the one to start from, and the one that replaces each channel.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Recipe {
    base: Option<usize>,
    channels: [Option<usize>; 4],
}

const ALPHA: usize = 3;

/// Makes each mixture of pictures once.
#[derive(Default)]
pub struct Merger(HashMap<Recipe, usize>);

impl Merger {
    pub fn merge(
        &mut self,
        grey: &GreyMaps,
        material: &mut Material,
        scene: &mut Scene,
    ) -> Result<()> {
        let image = |map: Option<Map>| map.map(|map| map.image);
        let [color, _, metallic_roughness, _] = &mut material.maps;
        // One file named for both holds the channels where they belong already.
        if let Some(opacity) = grey.opacity.filter(|map| Some(map.image) != image(*color)) {
            let recipe = Recipe {
                base: image(*color),
                channels: [None, None, None, Some(opacity.image)],
            };
            let image = self.image(recipe, scene)?;
            *color = Some(Map {
                image,
                ..color.unwrap_or(opacity)
            });
        }
        *metallic_roughness = grey.roughness.or(grey.metallic);
        if let Some(map) = metallic_roughness
            && image(grey.roughness) != image(grey.metallic)
        {
            let recipe = Recipe {
                base: None,
                channels: [None, image(grey.roughness), image(grey.metallic), None],
            };
            map.image = self.image(recipe, scene)?;
        }
        Ok(())
    }

    fn image(&mut self, recipe: Recipe, scene: &mut Scene) -> Result<usize> {
        if let Some(&known) = self.0.get(&recipe) {
            return Ok(known);
        }
        let sources = recipe.channels.into_iter().chain([recipe.base]).flatten();
        let sizes =
            sources.map(|source| (scene.images[source].width(), scene.images[source].height()));
        let (width, height) = sizes
            .max_by_key(|(width, height)| width * height)
            .unwrap_or((1, 1));
        scene.reserve_texels(4 * u64::from(width) * u64::from(height))?;
        let sized =
            |source: usize| scene.images[source].resize_exact(width, height, FilterType::Triangle);
        let mut merged = recipe.base.map_or_else(
            || RgbaImage::from_pixel(width, height, [255; 4].into()),
            |base| sized(base).into_rgba8(),
        );
        for (channel, source) in recipe.channels.into_iter().enumerate() {
            let Some(source) = source.map(sized) else {
                continue;
            };
            let levels = (channel == ALPHA).then(|| own_alpha(&source)).flatten();
            for (texel, &level) in merged
                .pixels_mut()
                .zip(&*levels.unwrap_or_else(|| source.into_luma8()))
            {
                texel[channel] = level;
            }
        }
        scene.images.push(merged.into());
        self.0.insert(recipe, scene.images.len() - 1);
        Ok(scene.images.len() - 1)
    }
}

/// A mask is either a grey picture, or one whose alpha has the holes.
fn own_alpha(image: &DynamicImage) -> Option<GrayImage> {
    let levels: Vec<_> = image
        .to_luma_alpha8()
        .pixels()
        .map(|texel| texel[1])
        .collect();
    let has_holes = levels.iter().any(|&level| level < 255);
    GrayImage::from_raw(image.width(), image.height(), levels).filter(|_| has_holes)
}
