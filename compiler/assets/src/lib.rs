//! Decodes images and scenes at build time. Faults are plain sentences, which the caller places.
//! Internal to `glslc`.
#![doc(hidden)]

pub mod geometry;
mod gltf;
mod grey_exr;
pub mod image;
mod obj;
pub mod pages;
pub mod scene;
pub mod texels;
pub mod volume;

use ::image::DynamicImage;
use glslc_text::{describe, read_file};
use scene::Scene;
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

const MAX_ASSET_BYTES: u64 = 1 << 30;

pub type Result<T> = std::result::Result<T, Fault>;

#[derive(Clone, Debug)]
pub enum Fault {
    Unreadable(String),
    Broken(String),
    TooLarge(String),
}

impl Fault {
    pub fn reason(&self) -> &str {
        let (Fault::Unreadable(reason) | Fault::Broken(reason) | Fault::TooLarge(reason)) = self;
        reason
    }
}

impl From<String> for Fault {
    fn from(reason: String) -> Fault {
        Fault::Broken(reason)
    }
}

impl From<&str> for Fault {
    fn from(reason: &str) -> Fault {
        Fault::Broken(reason.into())
    }
}

/// What has been decoded, for as long as its files stay as they were.
#[derive(Default)]
pub struct Assets {
    images: Cache<DynamicImage>,
    scenes: Cache<Scene>,
}

type Stamp = Option<(SystemTime, u64)>;
type Cache<T> = RefCell<HashMap<PathBuf, Decoded<T>>>;

struct Decoded<T> {
    files: Vec<(PathBuf, Stamp)>,
    outcome: Result<Rc<T>>,
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Reads the files of one asset, and notes each.
#[derive(Default)]
pub struct Files(Vec<(PathBuf, Stamp)>);

impl Files {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.0.push((path.into(), stamp(path)));
        match read_file(path, MAX_ASSET_BYTES) {
            Ok(bytes) if bytes.starts_with(b"version https://git-lfs") => {
                Err("it is only a Git LFS pointer; run `git lfs pull`".into())
            }
            Ok(bytes) => Ok(bytes),
            Err(error) if error.kind() == std::io::ErrorKind::FileTooLarge => {
                Err(Fault::TooLarge(describe(&error)))
            }
            Err(error) => Err(Fault::Unreadable(describe(&error))),
        }
    }
}

impl Assets {
    pub fn image(&self, path: &Path, depend_on: &mut dyn FnMut(&Path)) -> Result<Rc<DynamicImage>> {
        cached(&self.images, path, depend_on, |files| {
            image::decode(&files.read(path)?, path)
        })
    }

    pub fn scene(&self, path: &Path, depend_on: &mut dyn FnMut(&Path)) -> Result<Rc<Scene>> {
        cached(&self.scenes, path, depend_on, |files| {
            let bytes = files.read(path)?;
            let ending = path
                .extension()
                .unwrap_or_default()
                .to_string_lossy()
                .to_lowercase();
            let scene = match ending.as_str() {
                _ if bytes.starts_with(b"glTF") => gltf::load(&bytes, path, files),
                "gltf" | "glb" => gltf::load(&bytes, path, files),
                "obj" => obj::load(&bytes, path, files),
                _ => Err("a mesh is an OBJ, glTF or GLB file; export it as one of these".into()),
            };
            scene?.finish()
        })
    }
}

fn cached<T>(
    cache: &Cache<T>,
    path: &Path,
    depend_on: &mut dyn FnMut(&Path),
    decode: impl FnOnce(&mut Files) -> Result<T>,
) -> Result<Rc<T>> {
    let mut cache = cache.borrow_mut();
    let is_fresh = |decoded: &Decoded<T>| {
        decoded
            .files
            .iter()
            .all(|(file, then)| stamp(file) == *then)
    };
    let decoded = cache.remove(path).filter(is_fresh).unwrap_or_else(|| {
        let mut files = Files::default();
        // A decoder that trips over a damaged file has found it damaged.
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| decode(&mut files)));
        Decoded {
            outcome: outcome
                .unwrap_or_else(|_| Err("it is damaged".into()))
                .map(Rc::new),
            files: files.0,
        }
    });
    decoded.files.iter().for_each(|(file, _)| depend_on(file));
    cache.entry(path.into()).or_insert(decoded).outcome.clone()
}

/// The file that a model means by `name`. Exporters write backslashes, their own machine's folders,
/// and another letter case than the file has.
fn locate(model: &Path, name: &str) -> PathBuf {
    let folder = model.parent().unwrap_or(Path::new(""));
    let name = name.replace('\\', "/");
    let parts: Vec<_> = name
        .split('/')
        .filter(|part| !matches!(*part, "" | "."))
        .collect();
    let step = |folder: PathBuf, part: &&str| {
        let listed = || {
            folder
                .join(".")
                .read_dir()
                .ok()?
                .flatten()
                .map(|entry| entry.file_name())
                .filter(|entry| entry.eq_ignore_ascii_case(part))
                .min()
        };
        Some(folder.join(part))
            .filter(|exact| exact.exists())
            .or_else(|| Some(folder.join(listed()?)))
    };
    let as_written = folder.join(&name);
    let mut tails = (0..parts.len())
        .filter_map(|start| parts[start..].iter().try_fold(folder.to_path_buf(), step));
    if as_written.is_file() {
        as_written
    } else {
        tails.find(|path| path.is_file()).unwrap_or(as_written)
    }
}
