//! `glslc import`: chooses the shaders and their files, and overwrites nothing unasked.

use super::output::{Failure, eprint, print};
use crate::import::{self, Shader, file_name, one_line};
use glslc_syntax::diagnostic::list;
use glslc_syntax::{encoding, source};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const MAX_JSON_BYTES: u64 = 64 << 20;

#[derive(clap::Args)]
pub struct ImportArgs {
    /// What the site's export saves or its API serves
    json: PathBuf,
    /// Where to write the app, or a folder for several [default: beside the JSON, as NAME.glsl]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Of several shaders, import only the one with this id or title
    #[arg(long, value_name = "ID")]
    shader: Option<String>,
    /// Overwrite files that exist
    #[arg(long)]
    force: bool,
}

pub fn import(args: &ImportArgs) -> Result<(), Failure> {
    let json = args.json.display();
    let refuse =
        |reason: String| Failure::input(format!("cannot import `{json}`: {}", one_line(&reason)));
    let bytes = source::read_file(&args.json, MAX_JSON_BYTES)
        .map_err(|error| refuse(source::describe(&error)))?;
    let shaders = import::read(&encoding::decode(&bytes)).map_err(refuse)?;
    let shaders = chosen(shaders, args.shader.as_deref())?;
    let (folder, paths) = destinations(&shaders, args)?;
    // All is checked before anything is written.
    let mut apps = Vec::new();
    for (shader, path) in shaders.iter().zip(&paths) {
        check_free(path, args)?;
        apps.push(import::app(shader).map_err(|reason| match shaders.len() {
            1 => refuse(reason),
            _ => refuse(format!("in `{}`, {reason}", &*shader.info.name)),
        })?);
    }
    if let Some(folder) = &folder {
        std::fs::create_dir_all(folder).map_err(|error| {
            let reason = source::describe(&error);
            Failure::input(format!(
                "cannot make the folder `{}`: {reason}",
                folder.display()
            ))
        })?;
    }
    for (app, path) in apps.iter().zip(&paths) {
        glslrun::write_whole(path, app.source.as_bytes())?;
        for warning in &app.warnings {
            eprint(&format!("warning: {}: {warning}\n", path.display()));
        }
        if folder.is_some() {
            print(&format!("{}\n", path.display()))?;
        }
    }
    Ok(())
}

fn listing(shaders: &[Shader]) -> String {
    let label =
        |Shader { info, .. }: &Shader| one_line(&format!("{} ({})", &*info.id, &*info.name));
    let labels: Vec<_> = shaders.iter().map(label).collect();
    list(&labels.iter().map(String::as_str).collect::<Vec<_>>())
}

fn chosen(mut shaders: Vec<Shader>, wanted: Option<&str>) -> Result<Vec<Shader>, Failure> {
    let Some(wanted) = wanted else {
        return Ok(shaders);
    };
    let all = listing(&shaders);
    shaders.retain(|shader| *shader.info.id == *wanted || *shader.info.name == *wanted);
    if shaders.is_empty() {
        return Err(Failure::usage(format!(
            "there is no shader `{wanted}`, only {all}"
        )));
    }
    Ok(shaders)
}

/// Each shader's file, and their folder if the files are named after the shaders.
fn destinations(
    shaders: &[Shader],
    args: &ImportArgs,
) -> Result<(Option<PathBuf>, Vec<PathBuf>), Failure> {
    let folder = match (&args.output, shaders.len()) {
        (Some(folder), _) if folder.is_dir() => folder.clone(),
        (Some(file), 1) => return Ok((None, vec![file.clone()])),
        (None, 1) => return Ok((None, vec![args.json.with_extension("glsl")])),
        (Some(file), count) if file.extension().is_some() => {
            return Err(Failure::usage(format!(
                "there are {count} shaders, {}; choose one with --shader ID, or give -o a folder",
                listing(shaders)
            )));
        }
        (Some(folder), _) => folder.clone(),
        (None, _) => args.json.with_extension(""),
    };
    let mut taken = HashSet::new();
    let path = |shader: &Shader| {
        let stem = file_name(&shader.info.name, "shader").to_lowercase();
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let mut stems = [stem.clone()].into_iter().chain(numbered);
        let free = stems.find(|stem| taken.insert(stem.clone()));
        folder.join(free.unwrap_or_default() + ".glsl")
    };
    let paths = shaders.iter().map(path).collect();
    Ok((Some(folder), paths))
}

fn check_free(path: &Path, args: &ImportArgs) -> Result<(), Failure> {
    let name = path.display();
    if source::canonical(path) == source::canonical(&args.json) {
        Err(Failure::usage(format!(
            "`{name}` is the JSON itself; name another output with -o"
        )))
    } else if path.is_file() && !args.force {
        Err(Failure::input(format!(
            "`{name}` exists already; pass --force to overwrite it"
        )))
    } else {
        Ok(())
    }
}
