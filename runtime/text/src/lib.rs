//! Files and names as people write them. Internal to `glslc` and `glslrun`.
#![doc(hidden)]

mod decode;
mod files;
mod nearest;

pub use decode::{decode_text, decode_text_with};
pub use files::{describe, read_at_most, read_file};
pub use nearest::{list, nearest};
