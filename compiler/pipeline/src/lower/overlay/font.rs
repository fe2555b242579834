//! The built-in font: reads its strokes, and bakes them into a texture of distances.

use std::sync::LazyLock;

type Point = [f32; 2];

// Lengths are in hundredths of the text size.
/// Half the width of a stroke.
const PEN: f32 = 4.5;
/// How much larger a dot's radius is.
const DOT: f32 = 2.0;
const SPACE: u32 = 27;
/// Of the centre lines.
const X_HEIGHT: f32 = 44.0;
const CAP_HEIGHT: f32 = 62.0;
/// The distance that a texel of 255 stands for.
const REACH: f32 = 14.0;
const TEXEL: f32 = 2.5;
/// Where a glyph's pen position and baseline lie in its cell.
const ORIGIN: Point = [8.0, 30.0];
/// In texels.
const CELL: [usize; 2] = [44, 48];
/// Straight pieces in a curve, or in a quarter of an ellipse.
const STEPS: usize = 8;

struct Glyph {
    advance: u32,
    /// From the pen position and the baseline.
    strokes: Vec<Vec<Point>>,
}

/// From `!` to `~`.
static GLYPHS: LazyLock<Vec<Glyph>> = LazyLock::new(|| {
    let lines = include_str!("font.txt").lines();
    let glyphs = lines.filter(|line| !line.starts_with("//"));
    glyphs.map(|line| read_glyph(&line[1..])).collect()
});

/// How far the character moves the pen; `None` if the font lacks it.
pub fn advance(character: char) -> Option<u32> {
    match character {
        ' ' => Some(SPACE),
        _ => Some(glyph(character)?.advance),
    }
}

/// The left, bottom, right and top of the character's centre lines, rounded outwards. Each has a
/// byte, and counts from the corner of the cell.
pub fn bounds(character: char) -> u32 {
    let Some(glyph) = glyph(character) else {
        return 0;
    };
    let (mut low, mut high) = ([u8::MAX; 2], [0; 2]);
    for stroke in &glyph.strokes {
        let swell = if stroke.len() == 1 { DOT } else { 0.0 };
        for point in stroke {
            for axis in 0..2 {
                let place = point[axis] + ORIGIN[axis];
                low[axis] = low[axis].min((place - swell).floor() as u8);
                high[axis] = high[axis].max((place + swell).ceil() as u8);
            }
        }
    }
    u32::from_le_bytes([low[0], low[1], high[0], high[1]])
}

fn glyph(character: char) -> Option<&'static Glyph> {
    GLYPHS.get((character as usize).checked_sub(33)?)
}

/// What the overlay's programs must know of the texture, as `-D` would say it.
pub fn macros() -> Vec<String> {
    let vector = |[x, y]: Point| format!("vec2({x:?}, {y:?})");
    let values = [
        ("TEXTURE_WIDTH", CELL[0].to_string()),
        ("TEXTURE_HEIGHT", (CELL[1] * GLYPHS.len()).to_string()),
        ("CELL", vector(CELL.map(|texels| texels as f32))),
        ("TEXEL", format!("{TEXEL:?}")),
        ("ORIGIN", vector(ORIGIN)),
        ("PEN", format!("{PEN:?}")),
        ("REACH", format!("{REACH:?}")),
        ("X_HEIGHT", format!("{:?}", X_HEIGHT + 2.0 * PEN)),
        ("CAP_HEIGHT", format!("{:?}", CAP_HEIGHT + 2.0 * PEN)),
    ];
    Vec::from(values.map(|(name, value)| format!("GLSLC_FONT_{name}={value}")))
}

/// A column of cells. A texel has four distances: its own, and those of its neighbours to the
/// right, above, and above on the right.
pub static TEXELS: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let width = CELL[0];
    let mut texels = Vec::with_capacity(4 * width * CELL[1] * GLYPHS.len());
    for glyph in GLYPHS.iter() {
        let cell = distances(glyph);
        let at = |index: usize| cell.get(index).copied().unwrap_or(u8::MAX);
        for own in 0..cell.len() {
            texels.extend([at(own), at(own + 1), at(own + width), at(own + width + 1)]);
        }
    }
    texels
});

/// From each texel of the glyph's cell to the nearest centre line.
fn distances(glyph: &Glyph) -> Vec<u8> {
    let mut cell = vec![u8::MAX; CELL[0] * CELL[1]];
    for stroke in &glyph.strokes {
        if let [dot] = stroke[..] {
            bake(&mut cell, dot, dot, DOT);
        }
        for ends in stroke.windows(2) {
            bake(&mut cell, ends[0], ends[1], 0.0);
        }
    }
    cell
}

fn bake(cell: &mut [u8], from: Point, to: Point, swell: f32) {
    let [columns, rows] = [0, 1].map(|axis| {
        let texel = |length: f32| ((length + ORIGIN[axis]) / TEXEL) as usize;
        let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
        texel(low - REACH - swell)..CELL[axis].min(texel(high + REACH + swell) + 1)
    });
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    let length_squared = (dx * dx + dy * dy).max(1e-6);
    for row in rows {
        let y = (row as f32 + 0.5) * TEXEL - ORIGIN[1] - from[1];
        for column in columns.clone() {
            let x = (column as f32 + 0.5) * TEXEL - ORIGIN[0] - from[0];
            let along = ((x * dx + y * dy) / length_squared).clamp(0.0, 1.0);
            let (x, y) = (x - along * dx, y - along * dy);
            let distance = (x * x + y * y).sqrt() - swell;
            let texel = &mut cell[row * CELL[0] + column];
            *texel = (*texel).min((distance / REACH * 255.0 + 0.5) as u8);
        }
    }
}

fn read_glyph(line: &str) -> Glyph {
    let number = |word: &str| word.parse::<f32>().expect("a number in font.txt");
    let mut words = line.split_whitespace();
    let [left, right] = [(); 2].map(|()| number(words.next().unwrap_or_default()));
    let words: Vec<_> = words.collect();
    let mut strokes = Vec::new();
    for words in words.split(|word| *word == "|") {
        let mut points = Vec::new();
        for word in words {
            extend(&mut points, &Vec::from_iter(word.split(',').map(number)));
        }
        strokes.push(Vec::from_iter(
            points.iter().map(|[x, y]| [x + left, y + PEN]),
        ));
    }
    let end = strokes.iter().flatten().fold(0.0, |end, [x, _]| x.max(end));
    Glyph {
        advance: (end + right).round() as u32,
        strokes,
    }
}

fn extend(points: &mut Vec<Point>, numbers: &[f32]) {
    match (numbers, points.last()) {
        (&[x, y], _) => points.push([x, y]),
        (&[control_x, control_y, x, y], Some(&[start_x, start_y])) => {
            points.extend((1..=STEPS).map(|step| {
                let t = step as f32 / STEPS as f32;
                let blend = |a, b, c| (1.0 - t) * ((1.0 - t) * a + 2.0 * t * b) + t * t * c;
                [blend(start_x, control_x, x), blend(start_y, control_y, y)]
            }))
        }
        (&[x, y, radius_x, radius_y, from, to], _) => {
            let steps = ((to - from).abs() / 90.0 * STEPS as f32).ceil();
            points.extend((0..=steps as usize).map(|step| {
                let angle = (from + (to - from) * step as f32 / steps).to_radians();
                [x + radius_x * angle.cos(), y + radius_y * angle.sin()]
            }))
        }
        _ => panic!("{numbers:?} in font.txt is no point, curve or arc"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_glyphs_are_printable_ascii_in_order() {
        let lines = include_str!("font.txt").lines();
        let glyphs = lines.filter(|line| !line.starts_with("//"));
        assert!(glyphs.filter_map(|line| line.chars().next()).eq('!'..='~'));
    }

    #[test]
    fn digits_are_equally_wide() {
        assert!(('0'..='9').all(|digit| advance(digit) == advance('0')));
    }

    #[test]
    fn ink_stays_inside_its_advance_and_its_cell() {
        for (glyph, character) in GLYPHS.iter().zip('!'..) {
            let right = CELL[0] as f32 * TEXEL - ORIGIN[0] - 2.0 * PEN;
            for &[x, y] in glyph.strokes.iter().flatten() {
                assert!(
                    x >= 0.0 && x <= right.min(glyph.advance as f32),
                    "{character}"
                );
                assert!((-18.0..=76.0).contains(&y), "{character}");
            }
        }
    }
}
