//! A video has one size, and a window may not.

const BLACK: [u8; 4] = [0, 0, 0, 255];

/// Scales RGBA pixels to the largest size that fits, and centres them on black.
pub fn fit(pixels: &[u8], from: [u32; 2], to: [u32; 2]) -> Vec<u8> {
    let (pixels, _) = pixels.as_chunks::<4>();
    let [from, to] = [from, to].map(|size| size.map(|side| side as usize));
    let scale = f64::min(to[0] as f64 / from[0] as f64, to[1] as f64 / from[1] as f64);
    let size = [0, 1].map(|axis| ((from[axis] as f64 * scale).round() as usize).clamp(1, to[axis]));
    let [left, bottom] = [0, 1].map(|axis| (to[axis] - size[axis]) / 2);
    let covered = |axis: usize, at: usize| {
        at * from[axis] / size[axis]..((at + 1) * from[axis]).div_ceil(size[axis])
    };
    let mut fitted = vec![BLACK; to[0] * to[1]];
    for y in 0..size[1] {
        for x in 0..size[0] {
            let (rows, columns) = (covered(1, y), covered(0, x));
            let count = rows.len() * columns.len();
            let mut sum = [0; 4];
            for pixel in rows.flat_map(|row| &pixels[row * from[0]..][columns.clone()]) {
                sum = std::array::from_fn(|channel| sum[channel] + usize::from(pixel[channel]));
            }
            fitted[(bottom + y) * to[0] + left + x] = sum.map(|sum| (sum / count) as u8);
        }
    }
    fitted.into_flattened()
}
