//! Turns a decoded image into the bytes of a texture format. No gamma or profile is applied.

use glslc_plan::{Format, FormatClass};
use half::f16;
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
    let largest = [255.0, 65535.0]
        .get(usize::from(channel_bytes(&image)) - 1)
        .copied()
        .unwrap_or(1.0);
    for row in rows {
        for texel in row.into_rgba32f().pixels() {
            append_texel(texel.0, largest, format, out);
        }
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

fn append_texel(texel: [f32; 4], largest: f32, format: Format, out: &mut Vec<u8>) {
    let info = format.info();
    let integer = |value: f32, bits: u32| {
        let top = ((1u64
            << (bits - u32::from(matches!(info.class, FormatClass::Snorm | FormatClass::Int))))
            - 1) as f64;
        let bottom = if matches!(info.class, FormatClass::Snorm | FormatClass::Int) {
            -top
        } else {
            0.0
        };
        (f64::from(value)
            * if format.is_integer() {
                f64::from(largest)
            } else {
                top
            })
        .round()
        .clamp(bottom, top) as i64 as u32
    };
    let [red, green, blue, alpha] = texel;
    // The small floats are half floats without the sign and the lowest bits.
    let small = |value: f32, dropped: u32| {
        u32::from(f16::from_f32(value.clamp(0.0, 65000.0)).to_bits() & 0x7FFF) >> dropped
    };
    match format {
        Format::R11fG11fB10f => {
            out.extend((small(red, 4) | small(green, 4) << 11 | small(blue, 5) << 22).to_le_bytes())
        }
        Format::Rgb10A2 | Format::Rgb10A2ui => out.extend(
            (integer(red, 10)
                | integer(green, 10) << 10
                | integer(blue, 10) << 20
                | integer(alpha, 2) << 30)
                .to_le_bytes(),
        ),
        _ => {
            let bytes = info.bytes / info.channels;
            for &value in &texel[..info.channels.into()] {
                let bits = match (info.class, bytes) {
                    (FormatClass::Float, 2) => f16::from_f32(value.clamp(-65504.0, 65504.0))
                        .to_bits()
                        .into(),
                    (FormatClass::Float, _) => value.to_bits(),
                    _ => integer(value, 8 * u32::from(bytes)),
                };
                out.extend(&bits.to_le_bytes()[..bytes.into()]);
            }
        }
    }
}
