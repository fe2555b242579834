//! A picture on its way into a texture at run time. No gamma or profile is applied.

use crate::{Result, texel};
use glslc_plan::{Format, MAX_RESOURCE_BYTES};
use png::{BitDepth, Decoder, Limits, Transformations};
use std::io::Cursor;

pub struct Picture {
    pub size: [u32; 2],
    /// Top row first, and 1 is white.
    pub pixels: Vec<[f32; 4]>,
    /// What the file stores for white. An integer texture takes the numbers in the file.
    pub white: f32,
}

impl Picture {
    pub fn is_png(file: &[u8]) -> bool {
        file.starts_with(b"\x89PNG")
    }

    pub fn from_png(file: &[u8]) -> Result<Picture> {
        let invalid = |error| format!("it is not a valid PNG image: {error}");
        let limits = Limits {
            bytes: MAX_RESOURCE_BYTES as usize,
        };
        let mut decoder = Decoder::new_with_limits(Cursor::new(file), limits);
        decoder.set_transformations(Transformations::EXPAND);
        let (width, height) = decoder.read_header_info().map_err(invalid)?.size();
        if u64::from(width) * u64::from(height) > MAX_RESOURCE_BYTES / size_of::<[f32; 4]>() as u64
        {
            return Err(format!(
                "its {width}x{height} pixels pass the limit of {} GiB",
                MAX_RESOURCE_BYTES >> 30
            ));
        }
        let mut reader = decoder.read_info().map_err(invalid)?;
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let info = reader.next_frame(&mut bytes).map_err(invalid)?;
        let (sample_bytes, white) = match info.bit_depth {
            BitDepth::Sixteen => (2, 65535.0),
            _ => (1, 255.0),
        };
        let pixel = |bytes: &[u8]| {
            let sample = |at: usize| {
                let own = bytes[at * sample_bytes..][..sample_bytes].iter();
                own.fold(0.0, |high, &low| high * 256.0 + f32::from(low)) / white
            };
            match info.color_type.samples() {
                1 => [sample(0), sample(0), sample(0), 1.0],
                2 => [0, 0, 0, 1].map(sample),
                3 => [sample(0), sample(1), sample(2), 1.0],
                _ => [0, 1, 2, 3].map(sample),
            }
        };
        let pixels = bytes[..info.buffer_size()].chunks(info.color_type.samples() * sample_bytes);
        Ok(Picture {
            size: [info.width, info.height],
            pixels: pixels.map(pixel).collect(),
            white,
        })
    }

    /// Stretched to that size. Layers are stacked in it, with the first on top.
    pub fn texels(
        &self,
        size @ [width, height, layers]: [u32; 3],
        format: Format,
        flips: bool,
    ) -> Vec<u8> {
        let [from_width, from_height] = self.size.map(|side| side as usize);
        let (columns, rows) = (
            taps(from_width, width as usize),
            taps(from_height, (height * layers) as usize),
        );
        let scale = if format.is_integer() { self.white } else { 1.0 };
        let mut bytes = Vec::new();
        let mut line = vec![[0.0; 4]; from_width];
        for row in &rows {
            for (x, pixel) in line.iter_mut().enumerate() {
                *pixel = blend(row, |y| self.pixels[y * from_width + x]);
            }
            for column in &columns {
                let values = blend(column, |x| line[x]).map(|value| f64::from(value * scale));
                texel::append(values, format, &mut bytes);
            }
        }
        if flips {
            texel::flip(&mut bytes, size);
        }
        bytes
    }
}

/// For each new place, the old ones under a triangle, with weights that add up to 1.
fn taps(from: usize, to: usize) -> Vec<Vec<(usize, f32)>> {
    let step = from as f64 / to as f64;
    let reach = step.max(1.0);
    let of_place = |place: usize| {
        let centre = (place as f64 + 0.5) * step;
        let near = (centre - reach).max(0.0) as usize..from.min((centre + reach).ceil() as usize);
        let weights = near.map(|at| (at, 1.0 - (at as f64 + 0.5 - centre).abs() / reach));
        let weights: Vec<_> = weights.filter(|&(_, weight)| weight > 0.0).collect();
        let sum: f64 = weights.iter().map(|(_, weight)| weight).sum();
        weights
            .iter()
            .map(|&(at, weight)| (at, (weight / sum) as f32))
            .collect()
    };
    (0..to).map(of_place).collect()
}

fn blend(taps: &[(usize, f32)], pixel: impl Fn(usize) -> [f32; 4]) -> [f32; 4] {
    taps.iter().fold([0.0; 4], |sum, &(at, weight)| {
        let pixel = pixel(at);
        std::array::from_fn(|channel| sum[channel] + weight * pixel[channel])
    })
}
