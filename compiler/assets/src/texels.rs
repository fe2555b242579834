//! Turns a decoded image into the bytes of a texture format. No gamma or profile is applied.

use glslc_data::{Picture, texel};
use glslc_plan::Format;
use image::DynamicImage;
use image::imageops::FilterType;
use std::borrow::Cow;

/// The format that keeps the image's precision.
pub fn native_format(image: &DynamicImage) -> Format {
    match channel_bytes(image) {
        1 => Format::Rgba8,
        2 => Format::Rgba16,
        _ => Format::Rgba32f,
    }
}

fn channel_bytes(image: &DynamicImage) -> u8 {
    image.color().bytes_per_pixel() / image.color().channel_count()
}

/// Appends the image at that size; with `flip`, bottom row first. `format` is no depth format.
pub fn append(
    image: &DynamicImage,
    [width, height]: [u32; 2],
    format: Format,
    flip: bool,
    out: &mut Vec<u8>,
) {
    let image = sized(image, width, height);
    // A row at a time, since a copy in floats may be sixteen times the image.
    let rows = (0..height)
        .map(|row| if flip { height - 1 - row } else { row })
        .map(|row| image.crop_imm(0, row, width, 1));
    if channel_bytes(&image) == 1 && matches!(format, Format::Rgba8 | Format::Srgb8Alpha8) {
        return rows.for_each(|row| out.extend(row.into_rgba8().into_raw()));
    }
    // An integer texture takes the numbers in the file.
    let scale = if format.is_integer() {
        white(&image)
    } else {
        1.0
    };
    for row in rows {
        for pixel in row.into_rgba32f().pixels() {
            texel::append(
                pixel.0.map(|value| f64::from(value) * f64::from(scale)),
                format,
                out,
            );
        }
    }
}

pub(crate) fn picture(image: DynamicImage) -> Picture {
    Picture {
        size: [image.width(), image.height()],
        white: white(&image),
        pixels: image.into_rgba32f().pixels().map(|pixel| pixel.0).collect(),
    }
}

fn white(image: &DynamicImage) -> f32 {
    match channel_bytes(image) {
        1 => 255.0,
        2 => 65535.0,
        _ => 1.0,
    }
}

fn sized(image: &DynamicImage, width: u32, height: u32) -> Cow<'_, DynamicImage> {
    if (image.width(), image.height()) == (width, height) {
        return Cow::Borrowed(image);
    }
    if channel_bytes(image) < 4 {
        return Cow::Owned(image.resize_exact(width, height, FilterType::Triangle));
    }
    // Resizing clamps floats to 1, so they pass through it scaled by a power of two.
    let mut floats = image.to_rgba32f();
    let peak = floats
        .iter()
        .copied()
        .filter(|value| value.is_finite())
        .fold(1.0, f32::max)
        .log2()
        .ceil()
        .exp2();
    floats.iter_mut().for_each(|value| *value /= peak);
    let mut resized = image::imageops::resize(&floats, width, height, FilterType::Triangle);
    resized.iter_mut().for_each(|value| *value *= peak);
    Cow::Owned(resized.into())
}
