//! Textures as upright 8-bit PNGs.

use crate::Error;
use crate::gl::Texture;
use png::ColorType;

pub fn opaque_png(texture: &Texture) -> Result<Vec<u8>, Error> {
    let mut texels = texture.read_8_bit()?;
    make_opaque(&mut texels);
    encode(texels, texture.shape().size)
}

/// One channel shows as grey. Layers, faces and slices are stacked, with the first on top.
pub fn png(texture: &Texture) -> Result<Vec<u8>, Error> {
    let shape = texture.shape();
    let mut texels = texture.read_8_bit()?;
    let channels = shape.format.info().channels;
    if shape.format.is_depth() {
        texels = texels.into_iter().flat_map(|depth| [depth; 4]).collect();
    } else if channels == 1 {
        for texel in texels.as_chunks_mut::<4>().0 {
            *texel = [texel[0]; 4];
        }
    }
    if channels < 4 {
        make_opaque(&mut texels);
    }
    encode(texels, shape.size)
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
