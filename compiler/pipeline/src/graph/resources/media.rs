//! The pictures that are not one to an image file: a volume's slices, and placeholders.

use super::Context;
use crate::meshes::asset_fault;
use glslc_assets::volume;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::params::Name;
use image::{DynamicImage, Rgba, RgbaImage};
use std::rc::Rc;

const PLACEHOLDER_SIDE: u32 = 256;
const PLACEHOLDER_VOLUME_SIDE: u32 = 32;

type Layers = Vec<(Name, Rc<DynamicImage>)>;

/// `None` for ordinary image files, and `Some(None)` after an error.
pub(super) fn load(
    files: &[Name],
    may_be_missing: bool,
    context: &mut Context,
) -> Option<Option<Layers>> {
    let paths: Vec<_> = files
        .iter()
        .map(|file| context.sources.beside(file.span.file, &file.value))
        .collect();
    let is_volume = matches!(&paths[..], [only] if volume::is_volume(only));
    let missing = (files.iter().zip(&paths))
        .find(|(_, path)| may_be_missing && matches!(path.try_exists(), Ok(false)));
    let images = match missing {
        Some((file, path)) => {
            let message = format!(
                "`{}` is missing, so a placeholder stands in",
                path.display()
            );
            let warning = Code::IncompleteAsset.at(file.span, message);
            (context.diagnostics).push(warning.help("put the file there, or name another"));
            let (side, count) = if is_volume {
                (PLACEHOLDER_VOLUME_SIDE, PLACEHOLDER_VOLUME_SIDE)
            } else {
                (PLACEHOLDER_SIDE, files.len() as u32)
            };
            Some((0..count).map(|layer| placeholder(side, layer)).collect())
        }
        None if is_volume => {
            let slices = volume::slices(&paths[0]);
            let slices = slices.map_err(|fault| asset_fault(&fault, &files[0], &paths[0]));
            context.diagnostics.keep(slices)
        }
        None => return None,
    };
    paths
        .iter()
        .for_each(|path| context.sources.depend_on(path));
    let named = |images: Vec<DynamicImage>| {
        let names = files.iter().cloned().cycle();
        names.zip(images.into_iter().map(Rc::new)).collect()
    };
    Some(images.map(named))
}

/// Checkers, to be seen for what it is, under noise, which is what many shaders want of a texture.
fn placeholder(side: u32, layer: u32) -> DynamicImage {
    let texel = |x: u32, y: u32| {
        let mut hash = (layer.wrapping_mul(side) + y).wrapping_mul(side) + x + 1;
        for _ in 0..3 {
            hash = (hash ^ hash >> 15).wrapping_mul(0x9E37_79B1);
        }
        let checker = if (x * 8 / side + y * 8 / side).is_multiple_of(2) {
            0
        } else {
            128
        };
        Rgba(hash.to_be_bytes().map(|noise| checker + noise / 2))
    };
    RgbaImage::from_fn(side, side, texel).into()
}
