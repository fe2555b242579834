//! Which form a file has, by its name.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Raw,
    Npy,
    Csv,
    Tsv,
    Json,
    Picture,
}

const PICTURE_ENDINGS: [&str; 9] = [
    "png", "jpg", "jpeg", "bmp", "tga", "gif", "webp", "hdr", "exr",
];

impl Form {
    /// By an ending, without its dot.
    pub fn named(word: &str) -> Option<Form> {
        Some(match &*word.to_ascii_lowercase() {
            "bin" | "raw" => Form::Raw,
            "npy" => Form::Npy,
            "csv" => Form::Csv,
            "tsv" => Form::Tsv,
            "json" => Form::Json,
            other if PICTURE_ENDINGS.contains(&other) => Form::Picture,
            _ => return None,
        })
    }

    /// `None` if its ending says nothing.
    pub fn of(path: &Path) -> Option<Form> {
        Form::named(path.extension()?.to_str()?)
    }
}
