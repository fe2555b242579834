//! One texel between the values that a shader sees and the bytes of its format.

use glslc_plan::{Format, FormatClass};
use half::f16;

/// The largest small float, which is a half float without the sign and the lowest bits.
const MAX_SMALL_FLOAT: f64 = 65024.0;

fn bits(format: Format, channel: usize) -> u32 {
    match format {
        Format::Rgb10A2 | Format::Rgb10A2ui => [10, 10, 10, 2][channel],
        _ => 8 * u32::from(format.info().bytes / format.info().channels),
    }
}

/// The least and the greatest number that a channel stores.
pub fn levels(format: Format, channel: usize) -> (f64, f64) {
    let span = f64::from(bits(format, channel)).exp2();
    match format.info().class {
        _ if format == Format::R11fG11fB10f => (0.0, MAX_SMALL_FLOAT),
        FormatClass::Float if span == 65536.0 => (f16::MIN.into(), f16::MAX.into()),
        FormatClass::Float => (f32::MIN.into(), f32::MAX.into()),
        FormatClass::Snorm | FormatClass::Int => (-span / 2.0, span / 2.0 - 1.0),
        _ => (0.0, span - 1.0),
    }
}

/// Clamps finite values to what the format holds. It is no depth format.
pub fn append(values: [f64; 4], format: Format, out: &mut Vec<u8>) {
    let info = format.info();
    let stored = |channel: usize| {
        let (value, (low, high)) = (values[channel], levels(format, channel));
        let within = if value.is_finite() {
            value.clamp(low, high)
        } else {
            value
        };
        match info.class {
            FormatClass::Float if bits(format, channel) == 32 => (value as f32).to_bits(),
            FormatClass::Float => f16::from_f64(within).to_bits().into(),
            FormatClass::Int | FormatClass::Uint => value.round().clamp(low, high) as i64 as u32,
            _ => (value * high).round().clamp(low.max(-high), high) as i64 as u32,
        }
    };
    let small = |channel, dropped: u32| (stored(channel) & 0x7FFF) >> dropped;
    match format {
        Format::R11fG11fB10f => {
            out.extend((small(0, 4) | small(1, 4) << 11 | small(2, 5) << 22).to_le_bytes())
        }
        Format::Rgb10A2 | Format::Rgb10A2ui => out.extend(
            (stored(0) | stored(1) << 10 | stored(2) << 20 | stored(3) << 30).to_le_bytes(),
        ),
        _ => (0..info.channels.into()).for_each(|channel| {
            out.extend(&stored(channel).to_le_bytes()[..usize::from(info.bytes / info.channels)])
        }),
    }
}

/// For the formats whose four bytes are no array of channels.
pub(crate) fn unpacker(format: Format) -> Option<fn(u32) -> [f32; 4]> {
    fn tens(word: u32) -> [f32; 4] {
        [0, 10, 20, 30].map(|shift| (word >> shift & 1023) as f32)
    }
    fn depth(word: u32) -> f32 {
        (f64::from(word >> 8) / f64::from(0xFF_FFFF)) as f32
    }
    Some(match format {
        Format::R11fG11fB10f => |word| {
            [
                word << 4 & 0x7FF0,
                word >> 7 & 0x7FF0,
                word >> 17 & 0x7FE0,
                0,
            ]
            .map(|bits| f16::from_bits(bits as u16).to_f32())
        },
        Format::Rgb10A2ui => tens,
        Format::Rgb10A2 => |word| {
            let [red, green, blue, alpha] = tens(word);
            [red / 1023.0, green / 1023.0, blue / 1023.0, alpha / 3.0]
        },
        Format::Depth24 | Format::Depth24Stencil8 => {
            |word| [depth(word), (word & 255) as f32, 0.0, 0.0]
        }
        _ => return None,
    })
}

/// Turns each layer upside down.
pub fn flip(bytes: &mut [u8], [_, height, layers]: [u32; 3]) {
    let layer_bytes = bytes.len() / layers as usize;
    let row = layer_bytes / height as usize;
    for layer in bytes.chunks_mut(layer_bytes) {
        let (top, bottom) = layer.split_at_mut(height as usize / 2 * row);
        (top.chunks_mut(row).zip(bottom.rchunks_mut(row))).for_each(|(a, b)| a.swap_with_slice(b));
    }
}
