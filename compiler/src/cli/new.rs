//! `glslc new`: a starter app.

use super::output::{Failure, print};
use glslc_syntax::source::describe;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Template {
    /// One fragment stage that paints every pixel
    #[value(alias = "full-screen")]
    Fullscreen,
    /// Particles that a compute program moves
    Compute,
    /// A lit solid, with a camera and a depth test
    #[value(name = "3d")]
    ThreeD,
}

impl Template {
    fn text(self) -> &'static str {
        match self {
            Template::Fullscreen => include_str!("templates/fullscreen.glsl"),
            Template::Compute => include_str!("templates/compute.glsl"),
            Template::ThreeD => include_str!("templates/3d.glsl"),
        }
    }
}

pub fn create(name: &Path, template: Template) -> Result<(), Failure> {
    let path = file_for(name)?;
    let shown = path.display();
    let unwritable = |error| Failure::input(format!("cannot write {shown}: {}", describe(&error)));
    glslrun::create_folder_of(&path)?;
    let mut file = File::create_new(&path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            Failure::input(format!("{shown} exists already; choose another name"))
        }
        _ => unwritable(error),
    })?;
    if let Err(error) = file.write_all(template.text().as_bytes()) {
        let _ = fs::remove_file(&path);
        return Err(unwritable(error));
    }
    let word = match shown.to_string() {
        name if name.contains(' ') => format!("\"{name}\""),
        name => name,
    };
    print(&format!(
        "Created {shown}. Edit it while it runs:\n\n    glslc run {word} --watch\n"
    ))
}

fn file_for(name: &Path) -> Result<PathBuf, Failure> {
    let text = name.to_string_lossy();
    let last = text.rsplit(std::path::is_separator).next();
    if matches!(last, None | Some("" | "." | "..")) {
        return Err(Failure::usage(format!(
            "`{text}` names a folder, and an app is a file; try `glslc new {}`",
            name.join("app").display()
        )));
    }
    Ok(match name.extension() {
        Some(ending) if ending.eq_ignore_ascii_case("glsl") => name.into(),
        _ => name.with_added_extension("glsl"),
    })
}
