//! Sorts a scene's images into a few array textures, so that one multi-draw can reach them all.

use image::DynamicImage;
use std::collections::BTreeMap;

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

/// Images keep their own sizes while there are few different ones. Beyond that, the two pages that
/// waste the least are merged, so that no image loses detail.
pub fn arrange(images: &[DynamicImage]) -> Vec<Page> {
    const MAX_COMPARED: usize = 64;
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
