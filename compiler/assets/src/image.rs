//! Decodes one image file.

use super::{Fault, Result, grey_exr};
use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};
use std::io::Cursor;
use std::path::Path;

pub const MAX_SIDE: u32 = 16384;
/// As four channels of the file's own depth.
pub const MAX_DECODED_BYTES: u64 = 1 << 30;

/// Top row first, turned as its metadata says. The content tells the format; a TGA needs its name.
pub fn decode(bytes: &[u8], name: &Path) -> Result<DynamicImage> {
    // The decoder knows only the first of the format's two signatures.
    if let Some(rest) = bytes.strip_prefix(b"#?RGBE") {
        return decode(&[b"#?RADIANCE", rest].concat(), name);
    }
    if let Some(decoded) = grey_exr::decode(bytes) {
        return decoded;
    }
    let guessed = image::guess_format(bytes)
        .ok()
        .filter(ImageFormat::reading_enabled);
    let format = guessed.or(ImageFormat::from_path(name)
        .ok()
        .filter(ImageFormat::reading_enabled));
    let format = format.ok_or("it is not a PNG, JPEG, BMP, TGA, GIF, WebP, HDR or EXR image")?;
    let fault = |error: ImageError| match error {
        ImageError::Limits(_) => too_large("its header asks for too much".into()),
        other => Fault::Broken(format!(
            "it is not a valid {} image: {}",
            format.extensions_str()[0].to_uppercase(),
            cause(&other)
        )),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(MAX_DECODED_BYTES);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(fault)?;
    let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
    check_size(width, height, color)?;
    // The JPEG decoder would fill in what is missing with grey.
    if format == ImageFormat::Jpeg && !has_jpeg_end(bytes) {
        return Err("it is a truncated JPEG image".into());
    }
    let orientation = decoder
        .orientation()
        .unwrap_or(image::metadata::Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(fault)?;
    image.apply_orientation(orientation);
    Ok(image)
}

/// For `--load`.
pub fn decode_picture(
    bytes: &[u8],
    name: &Path,
) -> std::result::Result<glslc_data::Picture, String> {
    decode(bytes, name)
        .map(crate::texels::picture)
        .map_err(|fault| fault.reason().into())
}

pub fn check_size(width: u32, height: u32, color: ColorType) -> Result<()> {
    if width.max(height) > MAX_SIDE || weight(width, height, color) > MAX_DECODED_BYTES {
        return Err(too_large(format!("it has {width}x{height} pixels")));
    }
    if width == 0 || height == 0 {
        return Err("it has no pixels".into());
    }
    Ok(())
}

/// The decoder's own words, without the wrapping and the dumps of its structs.
fn cause(error: &ImageError) -> String {
    let inner = std::error::Error::source(error);
    let text = inner.map_or_else(|| error.to_string(), ToString::to_string);
    let words = text.split(" while decoding ChunkType").next();
    words
        .unwrap_or_default()
        .trim()
        .trim_end_matches('.')
        .into()
}

/// The bytes of an image with four channels of its own depth.
pub fn weight(width: u32, height: u32, color: ColorType) -> u64 {
    let texel = 4 * u64::from(color.bytes_per_pixel() / color.channel_count());
    (u64::from(width) * u64::from(height)).saturating_mul(texel)
}

fn too_large(problem: String) -> Fault {
    Fault::TooLarge(format!(
        "{problem}, past the limit of {MAX_SIDE} pixels a side and {} GiB",
        MAX_DECODED_BYTES >> 30
    ))
}

/// Whether an end marker follows a scan. Segments are skipped whole, since they hold thumbnails.
fn has_jpeg_end(bytes: &[u8]) -> bool {
    let mut at = 2;
    while let Some(&[first, marker]) = bytes.get(at..at + 2) {
        at += match (first, marker, bytes.get(at + 2..at + 4)) {
            (0xFF, 0xD9, _) => return true,
            (0xFF, 0xC0..=0xCF | 0xDA..=0xFE, Some(&[high, low])) => {
                2 + usize::from(u16::from_be_bytes([high, low]))
            }
            _ => 1,
        };
    }
    false
}
