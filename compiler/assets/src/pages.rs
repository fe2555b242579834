//! Sorts a scene's images into a few array textures, so that one multi-draw can reach them all.

use super::scene::Scene;
use glslc_plan::TextureKind;
use image::imageops::FilterType;
use image::metadata::Orientation;
use image::{DynamicImage, GenericImageView, RgbaImage};
use std::collections::{BTreeMap, HashSet};

/// Half of the samplers that every driver gives a stage.
const MAX_PAGES: usize = 8;
/// What every driver allows.
const MAX_LAYERS: usize = 2048;

/// One array texture.
#[derive(Debug)]
pub struct Page {
    pub size: [u32; 2],
    /// Each layer's image, which is stretched to the size if it is smaller.
    pub images: Vec<usize>,
}

impl Page {
    /// Without images, it is one white layer.
    pub fn texels(&self) -> [u32; 3] {
        [self.size[0], self.size[1], self.images.len().max(1) as u32]
    }

    /// Every level in turn, as `rgba8`. The driver is not left to make them: llvmpipe draws each
    /// layer's as a job of its own, and once 64 jobs have queued it waits for every later one.
    pub fn levels(&self, scene: &Scene) -> Vec<u8> {
        let maps = scene
            .parts
            .iter()
            .flat_map(|part| part.material.maps.iter().flatten());
        let pixelated: HashSet<_> = maps
            .filter(|map| map.is_pixelated)
            .map(|map| map.image)
            .collect();
        let sizes: Vec<_> = TextureKind::D2Array.levels(self.texels(), true).collect();
        let mut levels = vec![Vec::new(); sizes.len()];
        for layer in 0..self.texels()[2] as usize {
            let mut picture = match self.images.get(layer) {
                Some(image) => self.layer(&scene.images[*image], pixelated.contains(image)),
                None => RgbaImage::from_pixel(1, 1, [255; 4].into()).into(),
            };
            for (level, &[width, height, _]) in levels.iter_mut().zip(&sizes) {
                picture = shrunk(picture, width, height);
                level.extend_from_slice(picture.as_bytes());
            }
        }
        levels.concat()
    }

    /// Bottom row first.
    fn layer(&self, image: &DynamicImage, is_pixelated: bool) -> DynamicImage {
        let [width, height] = self.size;
        let filter = if is_pixelated {
            FilterType::Nearest
        } else {
            FilterType::Triangle
        };
        let mut picture = DynamicImage::from(image.to_rgba8());
        if picture.dimensions() != (width, height) {
            picture = picture.resize_exact(width, height, filter);
        }
        picture.apply_orientation(Orientation::FlipVertical);
        picture
    }
}

/// Means of whole texels are quick, but would shift a picture with an odd side.
fn shrunk(picture: DynamicImage, width: u32, height: u32) -> DynamicImage {
    let divides = |side: u32, shrunk: u32| side.is_multiple_of(shrunk);
    match picture.dimensions() {
        size if size == (width, height) => picture,
        (wide, high) if divides(wide, width) && divides(high, height) => {
            picture.thumbnail_exact(width, height)
        }
        _ => picture.resize_exact(width, height, FilterType::Triangle),
    }
}

/// Images keep their own sizes while there are few different ones. Beyond that, the two pages that
/// waste the least are merged, so that no image loses detail.
pub fn arrange(images: &[DynamicImage]) -> Vec<Page> {
    const MAX_COMPARED: usize = 64;
    // GLSL has no empty array of samplers.
    if images.is_empty() {
        return vec![Page {
            size: [1, 1],
            images: Vec::new(),
        }];
    }
    let group = |round: fn(u32) -> u32| {
        let mut by_size: BTreeMap<_, Vec<_>> = BTreeMap::new();
        images.iter().enumerate().for_each(|(index, image)| {
            by_size
                .entry([image.width(), image.height()].map(round))
                .or_default()
                .push(index)
        });
        by_size
            .into_iter()
            .map(|(size, images)| Page { size, images })
            .collect::<Vec<_>>()
    };
    let mut pages = Some(group(|side| side))
        .filter(|pages| pages.len() <= MAX_COMPARED)
        .unwrap_or_else(|| group(u32::next_power_of_two));
    let joint_size = |a: &Page, b: &Page| [0, 1].map(|axis| a.size[axis].max(b.size[axis]));
    let texels = |[width, height]: [u32; 2], page: &Page| {
        u64::from(width) * u64::from(height) * page.images.len() as u64
    };
    let waste = |a: &Page, b: &Page| {
        [a, b]
            .iter()
            .map(|page| texels(joint_size(a, b), page) - texels(page.size, page))
            .sum::<u64>()
    };
    while pages.len() > MAX_PAGES {
        let pairs =
            (0..pages.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let Some((earlier, later)) =
            pairs.min_by_key(|&(earlier, later)| waste(&pages[earlier], &pages[later]))
        else {
            break;
        };
        let merged = pages.remove(later);
        pages[earlier].size = joint_size(&pages[earlier], &merged);
        pages[earlier].images.extend(merged.images);
    }
    pages
        .iter()
        .flat_map(|page| {
            page.images.chunks(MAX_LAYERS).map(|images| Page {
                size: page.size,
                images: images.to_vec(),
            })
        })
        .collect()
}
