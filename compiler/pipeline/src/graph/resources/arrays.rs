//! A texture whose `file=` is a NumPy array.

use super::Context;
use super::mentions::{Mention, Role};
use super::textures::Texture;
use glslc_data::{Form, MAX_FILE_BYTES, TextureArray};
use glslc_plan::TextureKind;
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::Name;
use glslc_syntax::params::resource::{Size, TextureKeys};
use glslc_syntax::source::{self, Spanned};

pub(super) struct ArrayFile {
    file: Name,
    pub array: TextureArray,
    kind: TextureKind,
}

impl ArrayFile {
    /// `None` for any other file.
    pub fn load(
        keys: &TextureKeys,
        mentions: &[&Mention],
        context: &mut Context,
    ) -> Option<Result<ArrayFile>> {
        let [file] = &keys.files[..] else { return None };
        let path = context.sources.beside(file.span.file, &file.value);
        Form::of(&path).filter(|&form| form == Form::Npy)?;
        context.sources.depend_on(&path);
        let kind = kind_of(mentions);
        let bytes = source::read_file(&path, MAX_FILE_BYTES)
            .map_err(|error| fault(file, Code::UnreadableFile, source::describe(&error)));
        let read = |bytes: Vec<u8>| {
            TextureArray::read(&bytes.into(), kind)
                .map_err(|why| fault(file, Code::BrokenAsset, why))
        };
        Some(bytes.and_then(read).map(|array| ArrayFile {
            file: file.clone(),
            array,
            kind,
        }))
    }

    /// As `size=` would state it.
    pub fn size(&self) -> Spanned<Size> {
        Spanned {
            value: size_of(&self.array, self.kind),
            span: self.file.span,
        }
    }

    pub fn texels(&self, Texture { plan, .. }: &Texture) -> Result<Vec<u8>> {
        let texels = match plan.size {
            glslc_plan::TextureSize::Fixed(size)
                if plan.samples == 1 && !plan.format.is_depth() =>
            {
                self.array.texels(plan, size)
            }
            _ => Err("a texture with a file has a fixed size, one sample and no depth".into()),
        };
        texels.map_err(|why| fault(&self.file, Code::BrokenAsset, why))
    }
}

pub(super) fn kind_of(mentions: &[&Mention]) -> TextureKind {
    let kind = mentions.iter().find_map(|mention| match mention.role {
        Role::Uniform { ty, .. } => Some(ty.kind),
        _ => None,
    });
    kind.unwrap_or(TextureKind::D2)
}

pub(super) fn size_of(array: &TextureArray, kind: TextureKind) -> Size {
    let [width, height, layers] = array.size;
    Size::Sides(match kind {
        TextureKind::CubeArray => vec![width, height, layers / 6],
        TextureKind::D3 | TextureKind::D2Array => vec![width, height, layers],
        _ => vec![width, height],
    })
}

fn fault(file: &Name, code: Code, why: String) -> Diagnostic {
    code.at(file.span, format!("cannot read `{}`: {why}", file.value))
}
