//! Pixels to assert on.

use png::{Decoder, Transformations};
use std::io::Cursor;

/// The window's default clear colour, 0.1 in each channel.
pub const BACKGROUND: [u8; 3] = [26, 26, 26];
/// Drivers round differently.
const TOLERANCE: u8 = 2;

/// RGBA pixels, top row first.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// From a PNG file's bytes.
    pub fn decode(png: &[u8]) -> Self {
        let mut decoder = Decoder::new(Cursor::new(png));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().expect("a PNG");
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).expect("a whole PNG");
        let pixels = bytes[..info.buffer_size()]
            .chunks(info.color_type.samples())
            .map(|pixel| match *pixel {
                [grey] => [grey, grey, grey, 255],
                [grey, alpha] => [grey, grey, grey, alpha],
                [r, g, b] => [r, g, b, 255],
                _ => pixel.try_into().unwrap(),
            });
        Picture {
            width: info.width,
            height: info.height,
            pixels: pixels.collect(),
        }
    }

    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    #[track_caller]
    pub fn rgba(&self, x: u32, y: u32) -> [u8; 4] {
        let inside = x < self.width && y < self.height;
        assert!(inside, "({x}, {y}) is outside {:?}", self.size());
        self.pixels[(y * self.width + x) as usize]
    }

    #[track_caller]
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 3] {
        let [r, g, b, _] = self.rgba(x, y);
        [r, g, b]
    }

    /// Whether that pixel has that colour, within 2 levels.
    #[track_caller]
    pub fn shows(&self, x: u32, y: u32, color: [u8; 3]) -> bool {
        close(&self.pixel(x, y), &color)
    }

    /// How many pixels have that colour, within 2 levels.
    pub fn count(&self, color: [u8; 3]) -> usize {
        let pixels = self.pixels.iter();
        pixels.filter(|pixel| close(*pixel, &color)).count()
    }

    /// How many pixels differ by more than 2 levels.
    #[track_caller]
    pub fn differences(&self, other: &Picture) -> usize {
        assert_eq!(self.size(), other.size());
        let pairs = self.pixels.iter().zip(&other.pixels);
        pairs.filter(|(a, b)| !close(*a, *b)).count()
    }

    #[track_caller]
    pub fn assert_pixel(&self, x: u32, y: u32, color: [u8; 3]) -> &Self {
        let found = self.pixel(x, y);
        let matches = close(&found, &color);
        assert!(matches, "({x}, {y}) is {found:?}, not {color:?}");
        self
    }

    /// Every pixel has that colour.
    #[track_caller]
    pub fn assert_filled(&self, color: [u8; 3]) -> &Self {
        for y in 0..self.height {
            for x in 0..self.width {
                self.assert_pixel(x, y, color);
            }
        }
        self
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let centre = self.rgba(self.width / 2, self.height / 2);
        write!(f, "{}x{}, centre {centre:?}", self.width, self.height)
    }
}

fn close(a: &[u8], b: &[u8]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= TOLERANCE)
}
