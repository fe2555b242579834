//! The image files of a texture.

use super::textures::Texture;
use super::{Context, media};
use crate::meshes::asset_fault;
use glslc_assets::image::{MAX_SIDE, weight};
use glslc_assets::texels;
use glslc_plan::{Format, MAX_RESOURCE_BYTES, TextureKind, TextureSize};
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::Name;
use glslc_syntax::params::resource::{Size, TextureKeys};
use glslc_syntax::source::{Sources, Span, Spanned};
use image::DynamicImage;
use std::rc::Rc;

/// Never empty.
pub struct Pictures(Vec<(Name, Rc<DynamicImage>)>);

/// Commas part the files within one pair of quotes too, unless a file has that very name.
fn split_lists(files: &[Name], sources: &Sources) -> Vec<Name> {
    let split = |file: &Name| {
        if sources.beside(file.span.file, &file.value).exists() {
            return vec![file.clone()];
        }
        let named = |name: &str| Spanned {
            value: name.trim().into(),
            span: file.span,
        };
        file.value.split(',').map(named).collect()
    };
    files.iter().flat_map(split).collect()
}

impl Pictures {
    /// `None` after an error. `element` is the texture's place in an array of that many samplers.
    pub(super) fn load(
        keys: &TextureKeys,
        element: Option<(usize, usize)>,
        context: &mut Context,
    ) -> Option<Pictures> {
        let files = &split_lists(&keys.files, context.sources)[..];
        let own = element
            .filter(|&(_, length)| length == files.len())
            .map_or(files, |(index, _)| &files[index..=index]);
        if let Some(special) = media::load(own, keys.placeholder, context) {
            return special.map(Pictures);
        }
        let (mut pictures, mut bytes) = (Vec::new(), 0);
        for (index, file) in own.iter().enumerate() {
            let path = context.sources.beside(file.span.file, &file.value);
            let image = context
                .assets
                .image(&path, &mut |path| context.sources.depend_on(path))
                .map_err(|fault| asset_fault(&fault, file, &path));
            let Some(image) = context.diagnostics.keep(image) else {
                continue;
            };
            // The files still to come are taken to be like this one, and so are never decoded.
            let each = weight(image.width(), image.height(), image.color());
            if bytes + each * (own.len() - index) as u64 > MAX_RESOURCE_BYTES {
                let limit = MAX_RESOURCE_BYTES >> 30;
                let message = format!(
                    "{} pictures of this size pass the limit of {limit} GiB a texture",
                    own.len()
                );
                context
                    .diagnostics
                    .push(Code::LimitExceeded.at(file.span, message));
                return None;
            }
            bytes += each;
            pictures.push((file.clone(), image));
        }
        (pictures.len() == own.len()).then_some(Pictures(pictures))
    }

    fn span(&self) -> Span {
        self.0
            .iter()
            .fold(self.0[0].0.span, |all, (file, _)| all.to(file.span))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The one that loses the least.
    pub fn format(&self) -> Format {
        self.0
            .iter()
            .map(|(_, image)| texels::native_format(image))
            .max_by_key(|format| format.info().bytes)
            .unwrap_or(Format::Rgba8)
    }

    /// As `size=` would state it for that kind. A stated size stretches the pictures.
    pub fn size(
        &self,
        kind: TextureKind,
        stated: Option<&Spanned<Size>>,
        uniform: &str,
    ) -> Result<Spanned<Size>> {
        use TextureKind::*;
        let ((first, image), count) = (&self.0[0], self.0.len() as u32);
        let fault = |span: Span, message: String| Err(Code::TextureKindMismatch.at(span, message));
        let (width, height) = match stated.map(|size| (&size.value, size.span)) {
            Some((Size::Window { .. }, span)) => {
                return fault(
                    span,
                    "a texture with a file cannot follow the window's size".into(),
                );
            }
            Some((Size::Sides(sides), _)) => (
                sides[0],
                if matches!(kind, D1 | D1Array | Buffer) {
                    1
                } else {
                    sides.get(1).copied().unwrap_or(sides[0])
                },
            ),
            None => (image.width(), image.height()),
        };
        if let Some(stated) = stated.filter(|_| width.max(height) > MAX_SIDE) {
            let message =
                format!("a picture cannot be stretched past the limit of {MAX_SIDE} pixels a side");
            return Err(Code::LimitExceeded.at(stated.span, message));
        }
        if let Some((file, other)) = self.0.iter().find(|(_, other)| {
            stated.is_none() && (other.width(), other.height()) != (width, height)
        }) {
            let message = format!(
                "this picture is {}x{}, but the first is {width}x{height}",
                other.width(),
                other.height()
            );
            return fault(file.span, message).map_err(|fault| {
                fault
                    .related(first.span, "the first")
                    .help("`size=WxH` stretches all of them to one size")
            });
        }
        let sides = match kind {
            D2Multisample | D2MultisampleArray => {
                return fault(
                    self.span(),
                    "a multisampled texture cannot have a file".into(),
                );
            }
            D1 | Buffer | D2 | Rectangle if count > 1 => {
                let message = format!("{count} files need an array, a cube or a 3D texture");
                let (whole, ty) = match (count, width == height) {
                    (6, true) => ("a cube", "samplerCube"),
                    _ => ("an array", "sampler2DArray"),
                };
                let help = format!("for {whole}, declare it as `uniform {ty} {uniform};`");
                return fault(self.span(), message).map_err(|fault| fault.help(help));
            }
            Cube if count != 6 => {
                return fault(
                    self.span(),
                    format!("a cube needs 6 files (+X, -X, +Y, -Y, +Z, -Z), not {count}"),
                );
            }
            CubeArray if count % 6 != 0 => {
                return fault(
                    self.span(),
                    format!(
                        "an array of cubes needs 6 files for each, and {count} is no multiple of 6"
                    ),
                );
            }
            Cube | CubeArray if width != height => {
                return fault(
                    first.span,
                    format!("a cube's faces are square, not {width}x{height}"),
                );
            }
            D1 | Buffer if height > 1 => {
                return fault(
                    first.span,
                    format!("a 1D texture needs a picture of one row, not {height}"),
                );
            }
            D1 | Buffer => vec![width],
            D1Array => vec![width, height.saturating_mul(count)],
            D2 | Rectangle | Cube => vec![width, height],
            D3 | D2Array => vec![width, height, count],
            CubeArray => vec![width, height, count / 6],
        };
        if let Some(Spanned {
            value: Size::Sides(stated),
            span,
        }) = stated
            && let (Some(wanted), Some(layers)) = (stated.get(2), sides.get(2))
            && wanted != layers
        {
            return fault(
                *span,
                format!("this size has {wanted} layers, but the files make {layers}"),
            );
        }
        Ok(Spanned {
            value: Size::Sides(sides),
            span: stated.map_or(first.span, |size| size.span),
        })
    }

    pub fn texels(&self, texture: &Texture, keys: &TextureKeys) -> Result<Vec<u8>> {
        let (TextureSize::Fixed([width, height, _]), false) =
            (texture.plan.size, texture.plan.format.is_depth())
        else {
            return Err(Code::FormatMismatch.at(self.span(), "a depth texture cannot have a file"));
        };
        let height = if texture.plan.kind == TextureKind::D1Array {
            height / self.0.len() as u32
        } else {
            height
        };
        let flip = keys.flips(texture.plan.kind);
        let mut bytes = Vec::new();
        self.0.iter().for_each(|(_, image)| {
            texels::append(
                image,
                [width, height],
                texture.plan.format,
                flip,
                &mut bytes,
            )
        });
        Ok(bytes)
    }
}
