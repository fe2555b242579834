//! Shadertoy's volume files: a header of 20 bytes, then the slices.

use super::{Fault, Files, Result};
use image::{DynamicImage, ImageBuffer};
use std::path::Path;

/// What every driver can hold.
const MAX_SIDE: u32 = 2048;

pub fn is_volume(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("bin"))
}

/// Never empty.
pub fn slices(path: &Path) -> Result<Vec<DynamicImage>> {
    let bytes = Files::default().read(path)?;
    let (header, texels) = (bytes.split_first_chunk::<20>())
        .filter(|(header, _)| header.starts_with(b"BIN"))
        .ok_or("it is not a Shadertoy volume, which starts with `BIN`")?;
    let words = header.as_chunks::<4>().0;
    let sides @ [width, height, depth] = [1, 2, 3].map(|at| u32::from_le_bytes(words[at]));
    let [channels @ (1 | 3 | 4), 0, 0, 0] = words[4] else {
        return Err("only volumes of 1, 3 or 4 channels of 8 bits are read".into());
    };
    if sides.iter().any(|side| !(1..=MAX_SIDE).contains(side)) {
        return Err(Fault::TooLarge(format!(
            "it is {width}x{height}x{depth}, and the limits of a side are 1 and {MAX_SIDE}"
        )));
    }
    let length = (width * height) as usize * usize::from(channels);
    let slice = |texels: &[u8]| match channels {
        1 => ImageBuffer::from_raw(width, height, texels.to_vec()).map(DynamicImage::ImageLuma8),
        3 => ImageBuffer::from_raw(width, height, texels.to_vec()).map(DynamicImage::ImageRgb8),
        _ => ImageBuffer::from_raw(width, height, texels.to_vec()).map(DynamicImage::ImageRgba8),
    };
    let whole = texels.chunks_exact(length).take(depth as usize);
    let slices: Vec<_> = whole.filter_map(slice).collect();
    if slices.len() < depth as usize {
        return Err("it ends before its last slice".into());
    }
    Ok(slices)
}
