//! The picture and the textures as upright 8-bit PNGs.

use crate::Error;
use crate::app::App;
use glslc_plan::TextureId;
use glslrun_backend::Texels;
use png::ColorType;

/// The last frame.
pub fn frame_png(app: &App, has_alpha: bool) -> Result<Vec<u8>, Error> {
    let [width, height] = app.size();
    let mut texels = app.backend().read_picture()?;
    if !has_alpha {
        make_opaque(&mut texels);
    }
    encode(texels, [width, height, 1])
}

/// One channel shows as grey. Layers, faces and slices are stacked, with the first on top.
pub fn png(app: &App, id: TextureId) -> Result<Vec<u8>, Error> {
    let texture = &app.plan().textures[id.index()];
    let mut texels = app.backend().read_texture(id, Texels::EightBit)?;
    let channels = texture.format.info().channels;
    if texture.format.is_depth() {
        texels = texels.into_iter().flat_map(|depth| [depth; 4]).collect();
    } else if channels == 1 {
        for texel in texels.as_chunks_mut::<4>().0 {
            *texel = [texel[0]; 4];
        }
    }
    if channels < 4 {
        make_opaque(&mut texels);
    }
    encode(texels, texture.size.texels(app.size()))
}

fn make_opaque(texels: &mut [u8]) {
    for [.., alpha] in texels.as_chunks_mut::<4>().0 {
        *alpha = u8::MAX;
    }
}

fn encode(texels: Vec<u8>, [width, height, layers]: [u32; 3]) -> Result<Vec<u8>, Error> {
    let row = width as usize * 4;
    let rows: Vec<_> = texels
        .chunks(row * height as usize)
        .flat_map(|layer| layer.rchunks(row))
        .collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height * layers);
    encoder.set_color(ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&rows.concat())?;
        writer.finish()
    });
    written.map_err(|error| Error::Machine(format!("cannot make a PNG: {error}")))?;
    Ok(file)
}
