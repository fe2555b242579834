//! The scene's data: a wall of 20 by 10 rings, each with a colour and a picture of its own.

use std::f32::consts::TAU;

pub const PARTS: u32 = 200;
/// Vertices around a ring, and around its tube.
const SIDE: u16 = 81;

/// Position, normal and coordinates.
pub fn vertices(part: u32) -> Vec<[f32; 8]> {
    let (left, bottom) = ((part % 20) as f32 - 9.5, (part / 20) as f32 - 4.5);
    let vertex = |index: u16| {
        let [u, v] = [index % SIDE, index / SIDE].map(|step| f32::from(step) / f32::from(SIDE - 1));
        let ((y, x), (z, out)) = ((TAU * u).sin_cos(), (TAU * v).sin_cos());
        let radius = 0.33 + 0.15 * out;
        [
            left + radius * x,
            bottom + radius * y,
            0.15 * z,
            out * x,
            out * y,
            z,
            u,
            v,
        ]
    };
    (0..SIDE * SIDE).map(vertex).collect()
}

/// The same for every part.
pub fn indices() -> Vec<u16> {
    let cells = (0..SIDE * (SIDE - 1)).filter(|cell| cell % SIDE < SIDE - 1);
    cells
        .flat_map(|cell| [0, 1, SIDE + 1, 0, SIDE + 1, SIDE].map(|step| cell + step))
        .collect()
}

pub fn color(part: u32) -> [f32; 4] {
    [
        1.0,
        1.0 - (part % 5) as f32 / 16.0,
        1.0 - (part % 7) as f32 / 16.0,
        1.0,
    ]
}

/// The side, and RGBA rows from the bottom up.
pub fn picture(part: u32) -> (u32, Vec<u8>) {
    let side = 128 << (part % 3);
    let texel = |index: u32| {
        let (x, y) = (index % side * 8 / side, index / side * 8 / side);
        [
            (55 + part) as u8,
            (100 + 20 * x) as u8,
            (90 + (x + y) % 2 * 160) as u8,
            255,
        ]
    };
    (side, (0..side * side).flat_map(texel).collect())
}
