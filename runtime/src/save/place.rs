//! Where an app's save lies.

use directories::BaseDirs;
use std::fmt::Write;
use std::path::PathBuf;

/// Well within every file system's limit for a name.
const MAX_NAME_BYTES: usize = 120;

/// `None` for a user without a home.
pub fn of_title(title: &str) -> Option<PathBuf> {
    let folder = BaseDirs::new()?.data_dir().join("glslc");
    Some(folder.join(folder_name(title)).join("app.save"))
}

/// One plain name on every system. What might mean more is written as `%` and its bytes.
fn folder_name(title: &str) -> String {
    const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
    let stem = title
        .trim_end_matches(char::is_numeric)
        .to_ascii_lowercase();
    let is_device = DEVICES.contains(&stem.as_str());
    let mut name = String::new();
    for (at, letter) in title.char_indices() {
        if name.len() > MAX_NAME_BYTES {
            return format!("{name}%{:08X}", crc32fast::hash(title.as_bytes()));
        }
        let is_inner = at > 0 && at + 1 < title.len();
        let is_plain =
            letter.is_alphanumeric() || "-_".contains(letter) || letter == ' ' && is_inner;
        if is_plain && !(is_device && at == 0) {
            name.push(letter);
        } else {
            for byte in letter.encode_utf8(&mut [0; 4]).bytes() {
                write!(name, "%{byte:02X}").expect("a string takes any text");
            }
        }
    }
    if name.is_empty() { "%".into() } else { name }
}
