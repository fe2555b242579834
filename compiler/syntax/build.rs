//! Embeds every page of `glslc explain`, so that a new one needs no list kept by hand.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

const PAGES: &str = "src/diagnostic/codes";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={PAGES}");
    let mut paths = fs::read_dir(PAGES)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "md"));
    paths.sort();
    let mut table = String::new();
    for path in paths {
        let code = path.file_stem().unwrap_or_default();
        writeln!(table, "({code:?}, {:?}),", fs::read_to_string(&path)?)?;
    }
    let output = Path::new(&env::var("OUT_DIR")?).join("pages.rs");
    Ok(fs::write(output, format!("&[{table}]"))?)
}
