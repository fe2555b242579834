//! A texture as an array of height × width × channels, top row first. Layers come before all.

use super::dtype::Kind;
use super::header::{self, Array, spell_shape};
use crate::number::Number;
use crate::{Result, texel};
use bytes::Bytes;
use glslc_plan::{Format, FormatClass, Texture, TextureKind, TextureSize};

pub struct TextureArray {
    array: Array,
    /// Width, height and layers.
    pub size: [u32; 3],
    channels: u64,
}

impl TextureArray {
    /// The kind says what three axes mean.
    pub fn read(file: &Bytes, kind: TextureKind) -> Result<Self> {
        let has_layers = kind.has_layers() && kind != TextureKind::D1Array;
        let array = Array::read(file)?;
        let mut shape = array.shape.clone();
        shape.extend((array.fields.len() > 1).then_some(array.fields.len() as u64));
        let (sides, channels) = match (&shape[..], has_layers) {
            (&[width], false) => ([width, 1, 1], 1),
            (&[height, width], false) => ([width, height, 1], 1),
            (&[height, width, channels], false) => ([width, height, 1], channels),
            (&[layers, height, width], true) => ([width, height, layers], 1),
            (&[layers, height, width, channels], _) => ([width, height, layers], channels),
            _ => ([0; 3], 0),
        };
        if sides.contains(&0) || !(1..=4).contains(&channels) || array.is_record {
            let layers = if has_layers { "layers, " } else { "" };
            return Err(format!(
                "its shape is {}, but a texture needs ({layers}height, width, channels), with 1 to 4 channels of one type",
                spell_shape(&array.shape)
            ));
        }
        Ok(TextureArray {
            array,
            size: sides.map(|side| side as u32),
            channels,
        })
    }

    /// The one that loses the least, for a sampler of floats.
    pub fn native_format(&self) -> Format {
        let field = &self.array.fields[0];
        let formats = match (field.kind, field.size) {
            (Kind::Uint, 1) => [Format::R8, Format::Rg8, Format::Rgba8],
            (Kind::Uint, 2) => [Format::R16, Format::Rg16, Format::Rgba16],
            _ => [Format::R32f, Format::Rg32f, Format::Rgba32f],
        };
        formats[self.channels.min(3) as usize - 1]
    }

    /// Of a texture that must have this size, row 0 first.
    pub fn texels(&self, texture: &Texture, size: [u32; 3]) -> Result<Vec<u8>> {
        let (name, info) = (&texture.name, texture.format.info());
        let (given, needed) = (self.channels as usize, usize::from(info.channels));
        if size != self.size || given != needed && (given, needed) != (3, 4) {
            let advice = match (texture.size, self.size) {
                (TextureSize::Window { divisor: 1, .. }, [width, height, _])
                    if size != self.size =>
                {
                    format!("; it has the window's size, which `--size {width}x{height}` sets")
                }
                _ => String::new(),
            };
            return Err(format!(
                "its shape is {}, but `{name}` is {}, in {}{advice}",
                spell_shape(&self.array.shape),
                spell_shape(&shape_of(size, info.channels)),
                info.name
            ));
        }
        let is_as_stored = self.array.is_packed()
            && given == needed
            && stored_as(texture.format)
                .is_some_and(|(kind, size)| self.array.fields[0].is(kind, size));
        let mut bytes = match is_as_stored {
            true => self.array.data.to_vec(),
            false => self.converted(name, texture.format)?,
        };
        if !texture.loading.keeps_row_order {
            texel::flip(&mut bytes, size);
        }
        Ok(bytes)
    }

    fn converted(&self, name: &str, format: Format) -> Result<Vec<u8>> {
        let (info, size, given) = (format.info(), self.size, self.channels as usize);
        let fields = &self.array.fields;
        let mut numbers = self
            .array
            .in_order()
            .flat_map(|item| fields.iter().map(|field| field.load(item)));
        let (width, height) = (size[0] as usize, size[1] as usize);
        let count = width * height * size[2] as usize;
        let mut bytes = Vec::with_capacity(count * usize::from(info.bytes));
        for index in 0..count {
            let mut values = [1.0; 4];
            for (channel, number) in numbers.by_ref().take(given).enumerate() {
                values[channel] = self.value(number, format, channel).ok_or_else(|| {
                    format!(
                        "row {}, column {}, counted from 1: {number} does not fit `{name}`, which is {}",
                        index / width % height + 1,
                        index % width + 1,
                        info.name
                    )
                })?;
            }
            texel::append(values, format, &mut bytes);
        }
        Ok(bytes)
    }

    /// As a shader sees it. In a normalised format, an integer of 8 or 16 bits counts in its own
    /// type's levels, and a wider one in the format's.
    fn value(&self, number: Number, format: Format, channel: usize) -> Option<f64> {
        let (field, (low, high)) = (&self.array.fields[0], texel::levels(format, channel));
        let value = match (format.info().class, field.kind) {
            (FormatClass::Unorm | FormatClass::Snorm, Kind::Int | Kind::Uint)
                if field.size <= 2 =>
            {
                let bits = 8 * field.size - usize::from(field.kind == Kind::Int);
                (number.double() / f64::from((1 << bits) - 1)).max(-1.0)
            }
            (FormatClass::Unorm | FormatClass::Snorm, Kind::Int | Kind::Uint) => {
                number.double() / high
            }
            (FormatClass::Int | FormatClass::Uint, _) => number.whole()? as f64,
            _ => number.double(),
        };
        let fits = match format.info().class {
            FormatClass::Unorm => (0.0..=1.0).contains(&value),
            FormatClass::Snorm => (-1.0..=1.0).contains(&value),
            FormatClass::Float => !value.is_finite() || (low..=high).contains(&value),
            _ => (low..=high).contains(&value),
        };
        fits.then_some(value)
    }
}

fn shape_of([width, height, layers]: [u32; 3], channels: u8) -> Vec<u64> {
    let sides = [layers, height, width, channels.into()].map(u64::from);
    sides[usize::from(layers == 1)..].to_vec()
}

/// The kind and the size of each channel, if NumPy has that type.
fn stored_as(format: Format) -> Option<(Kind, usize)> {
    let info = format.info();
    let kind = match info.class {
        FormatClass::Unorm | FormatClass::Uint => Kind::Uint,
        FormatClass::Snorm | FormatClass::Int => Kind::Int,
        _ => Kind::Float,
    };
    let size = usize::from(info.bytes / info.channels);
    texel::unpacker(format).is_none().then_some((kind, size))
}

/// `bytes` are level 0, row 0 first. Each channel keeps its own type, or else becomes a float.
pub fn write_texture(mut bytes: Vec<u8>, texture: &Texture, size: [u32; 3]) -> Vec<u8> {
    let (format, info) = (texture.format, texture.format.info());
    if !texture.loading.keeps_row_order {
        texel::flip(&mut bytes, size);
    }
    let (kind, width) = stored_as(format).unwrap_or((Kind::Float, 4));
    let letter = match kind {
        Kind::Uint => 'u',
        Kind::Int => 'i',
        _ => 'f',
    };
    let code = format!("'{}{letter}{width}'", if width == 1 { '|' } else { '<' });
    if let Some(unpack) = texel::unpacker(format) {
        let texels = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&word| unpack(u32::from_le_bytes(word)));
        let values = texels.flat_map(|values| values.into_iter().take(info.channels.into()));
        bytes = values.flat_map(f32::to_le_bytes).collect();
    }
    [header::write(&code, &shape_of(size, info.channels)), bytes].concat()
}
