//! `glslc bundle`: the installed `glslrun` and a plan, as one executable.

use super::build::{self, SourceArgs};
use super::output::Failure;
use glslc_syntax::source::{canonical, describe, read_file};
use glslrun::bundle::{self, Stamp};
use std::env::{self, consts::EXE_EXTENSION};
use std::path::{Path, PathBuf};

/// Far above even a debug build.
const MAX_RUNTIME_BYTES: u64 = 1 << 30;

pub fn bundle(app: &Path, output: Option<PathBuf>, args: &SourceArgs) -> Result<(), Failure> {
    let output = output.map_or_else(|| app.with_extension(EXE_EXTENSION), runnable_name);
    let built = build::build_anywhere(app, args)?;
    built.files.refuse_to_overwrite("-o", &output)?;
    let runtime = Runtime::find()?;
    let mut tools = env::current_exe().into_iter().chain([runtime.path.clone()]);
    let is_tool = tools.any(|tool| canonical(&tool) == canonical(&output));
    let ending = output.extension().unwrap_or_default();
    if is_tool || ending.eq_ignore_ascii_case("glsl") {
        return Err(Failure::usage(format!(
            "`{}` is {}; name another output with -o",
            output.display(),
            if is_tool {
                "a part of glslc"
            } else {
                "a name for source"
            }
        )));
    }
    let bytes = runtime.with_plan(built.plan.bytes());
    Ok(glslrun::write_executable(&output, &bytes)?)
}

/// Windows runs only a file that ends in `.exe`. A name that must be refused is left as it is.
fn runnable_name(path: PathBuf) -> PathBuf {
    let ending = path.extension().unwrap_or_default();
    let is_final = [EXE_EXTENSION, "glsl"].map(|known| ending.eq_ignore_ascii_case(known));
    if is_final.contains(&true) || path.to_string_lossy().ends_with(std::path::is_separator) {
        return path;
    }
    path.with_added_extension(EXE_EXTENSION)
}

struct Runtime {
    path: PathBuf,
    bytes: Vec<u8>,
    stamp_at: usize,
}

impl Runtime {
    /// The first `glslrun` of our own version, beside `glslc` or on `PATH`. None is run to ask it.
    fn find() -> Result<Self, Failure> {
        let beside = env::current_exe().ok();
        let beside = beside.as_deref().and_then(Path::parent).map(PathBuf::from);
        let search_path = env::var_os("PATH").unwrap_or_default();
        let folders = env::split_paths(&search_path).filter(|path| !path.as_os_str().is_empty());
        let mut first_refusal = None;
        for folder in beside.into_iter().chain(folders) {
            let path = folder.join("glslrun").with_extension(EXE_EXTENSION);
            if path.is_file() {
                match Runtime::read(path) {
                    Ok(runtime) => return Ok(runtime),
                    Err(why) => first_refusal = first_refusal.or(Some(why)),
                }
            }
        }
        let why = first_refusal.unwrap_or("there is none beside glslc or on PATH".into());
        Err(Failure::from(glslrun::Error::Machine(format!(
            "a bundle needs glslrun {}, and {why}; install it from the same source as glslc",
            env!("CARGO_PKG_VERSION")
        ))))
    }

    fn read(path: PathBuf) -> Result<Self, String> {
        let bytes = read_file(&path, MAX_RUNTIME_BYTES)
            .map_err(|error| format!("{} cannot be read: {}", path.display(), describe(&error)))?;
        let stamp_at = (bytes.windows(size_of::<Stamp>()))
            .position(|bytes| bytes == bundle::PLAIN)
            .ok_or_else(|| format!("{} is another version or another program", path.display()))?;
        Ok(Runtime {
            path,
            bytes,
            stamp_at,
        })
    }

    fn with_plan(mut self, plan: &[u8]) -> Vec<u8> {
        let mut stamp = bundle::PLAIN;
        bundle::fill(&mut stamp, self.bytes.len() as u64, plan.len() as u64);
        self.bytes[self.stamp_at..][..stamp.len()].copy_from_slice(&stamp);
        self.bytes.extend(plan);
        self.bytes
    }
}
