//! Textures, samplers and framebuffers.

use super::{Checked, MAX_COUNT, MAX_SAMPLES, blob, entry};
use crate::TextureKind::*;
use crate::{
    Filter, Format, FormatClass, Framebuffer, MAX_RESOURCE_BYTES, Part, Plan, Sampler, Texture,
    TextureSize,
};

/// OpenGL has names for no more.
const MAX_COLOR_ATTACHMENTS: usize = 32;
/// A texture that follows the window is checked at its least, and again at each real size.
const SMALLEST_WINDOW: [u32; 2] = [1, 1];

pub fn texture(texture: &Texture, bulk: &[u8]) -> Checked {
    let Texture { kind, samples, .. } = *texture;
    size(texture)?;
    format(texture)?;
    let multisampled = matches!(kind, D2Multisample | D2MultisampleArray);
    let allowed = if multisampled { 2..=MAX_SAMPLES } else { 1..=1 };
    require!(
        allowed.contains(&samples),
        "its kind cannot have {samples} samples"
    );
    let is_one_level = multisampled || matches!(kind, Rectangle | Buffer);
    require!(
        texture.levels == crate::Levels::One || !is_one_level,
        "its kind cannot have mipmaps"
    );

    let bytes = texture.bytes(SMALLEST_WINDOW);
    require!(
        bytes <= MAX_RESOURCE_BYTES,
        "it takes more than the limit of {MAX_RESOURCE_BYTES} bytes"
    );
    if let Some(initial) = texture.initial {
        require!(
            !multisampled && matches!(texture.size, TextureSize::Fixed(_)),
            "it cannot start with texels"
        );
        let given = blob(initial, bulk)?.len() as u64;
        require!(
            given == bytes || given == texture.bytes_with_mipmaps(SMALLEST_WINDOW),
            "it starts with {given} bytes, and holds {bytes}"
        );
    }
    Ok(())
}

fn size(texture: &Texture) -> Checked {
    if let TextureSize::Window { divisor, .. } = texture.size {
        let is_flat = matches!(
            texture.kind,
            D2 | D2Array | Rectangle | D2Multisample | D2MultisampleArray
        );
        require!(is_flat, "its kind cannot follow the window's size");
        require!(divisor > 0, "it divides the window's size by 0");
    }
    let sides @ [width, height, depth] = texture.size.texels(SMALLEST_WINDOW);
    let fits_kind = match texture.kind {
        D1 | Buffer => height == 1 && depth == 1,
        D2 | D1Array | Rectangle | D2Multisample => depth == 1,
        Cube => width == height && depth == 6,
        CubeArray => width == height && depth.is_multiple_of(6),
        D3 | D2Array | D2MultisampleArray => true,
    };
    require!(
        fits_kind && sides.iter().all(|side| (1..=MAX_COUNT).contains(side)),
        "its kind cannot be {width}x{height}x{depth}"
    );
    Ok(())
}

fn format(&Texture { kind, format, .. }: &Texture) -> Checked {
    use Format::{R11fG11fB10f, Rgb10A2, Rgb10A2ui, Srgb8Alpha8};
    let fits_kind = match kind {
        D3 => !format.is_depth(),
        Buffer => {
            !format.is_depth()
                && format.info().class != FormatClass::Snorm
                && !matches!(format, R11fG11fB10f | Rgb10A2 | Rgb10A2ui | Srgb8Alpha8)
        }
        _ => true,
    };
    require!(
        fits_kind,
        "its kind cannot have the format {}",
        format.info().name
    );
    Ok(())
}

pub fn sampler(sampler: &Sampler) -> Checked {
    require!(
        matches!(sampler.magnify, Filter::Nearest | Filter::Linear),
        "it magnifies with mipmaps"
    );
    Ok(())
}

pub fn framebuffer(framebuffer: &Framebuffer, plan: &Plan) -> Checked {
    require!(
        framebuffer.colors.len() <= MAX_COLOR_ATTACHMENTS,
        "it has too many outputs"
    );
    let mut first = None;
    for id in framebuffer.attachments() {
        let texture = entry("texture", &plan.textures, id.index())?;
        let first: &Texture = first.get_or_insert(texture);
        let index = id.0;
        require!(
            texture.kind != Buffer,
            "texture {index} is a buffer texture"
        );
        require!(
            texture.format.is_depth() == (framebuffer.depth == Some(id)),
            "texture {index} has the wrong format for its place"
        );
        require!(
            framebuffer
                .attachments()
                .filter(|&other| other == id)
                .count()
                == 1,
            "texture {index} is attached twice"
        );
        part(texture, framebuffer.part)?;
        require!(texture.size == first.size, "its textures differ in size");
        require!(
            texture.samples == first.samples,
            "its textures differ in samples"
        );
        let layers_agree = match (first.kind.has_layers(), texture.kind.has_layers()) {
            (true, true) => texture.kind == first.kind || texture.format.is_depth(),
            (one, other) => one == other,
        };
        require!(layers_agree, "its textures differ in their layers");
    }
    require!(first.is_some(), "it has no texture");
    Ok(())
}

/// A texture that follows the window may lack the level at some sizes.
pub fn part(texture: &Texture, Part { level, layer }: Part) -> Checked {
    let Some(size) = texture.level_sizes([MAX_COUNT; 2]).nth(level as usize) else {
        return Err(format!("`{}` has no level {level}", texture.name));
    };
    require!(
        layer.is_none_or(|layer| texture.kind.has_layers() && layer < texture.kind.layers(size)),
        "`{}` has no such layer",
        texture.name
    );
    Ok(())
}
