//! Reading plans and writing results.

use crate::Error;
use glslc_plan::{PlanError, PlanFile};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub fn read_plan(path: &Path) -> Result<PlanFile, Error> {
    let unreadable = |error| Error::Input(format!("cannot read {}: {error}", path.display()));
    let mut file = File::open(path).map_err(unreadable)?;
    // Look at the start first: what is no plan may be huge, or endless.
    let mut bytes = Vec::new();
    (&mut file)
        .take(8)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if !matches!(PlanFile::decode(bytes.clone()), Err(PlanError::NotAPlan)) {
        file.read_to_end(&mut bytes).map_err(unreadable)?;
    }
    let name = path.display();
    PlanFile::decode(bytes).map_err(|error| match error {
        PlanError::NotAPlan if has_extension(path, "glsl") => Error::Input(format!(
            "{name} is source, not a plan; run it with `glslc run {name}`, \
             or make a plan with `glslc build {name}`"
        )),
        error => Error::Input(format!("{name}: {error}")),
    })
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether a result under that name might replace a source, a plan, or the program that is running.
pub(crate) fn is_name_of_app(path: &Path) -> bool {
    has_extension(path, "glsl")
        || has_extension(path, "plan")
        || std::env::current_exe().is_ok_and(|own| is_same_file(path, &own))
}

/// Replaces the file whole or not at all. A link is followed; a device or a pipe is written to.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write(path, bytes, |_| Ok(()))
}

/// As `write_whole`, also if the power fails.
pub(crate) fn write_lasting(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write(path, bytes, File::sync_all)
}

fn write(path: &Path, bytes: &[u8], settle: fn(&File) -> io::Result<()>) -> Result<(), Error> {
    let write = || match Destination::of(path)? {
        Destination::Stdout => {
            let mut stdout = io::stdout().lock();
            stdout.write_all(bytes)?;
            stdout.flush()
        }
        Destination::Stream => File::options().append(true).open(path)?.write_all(bytes),
        Destination::File(path) => {
            let mut temporary = replacement_for(&path)?;
            temporary.as_file_mut().write_all(bytes)?;
            settle(temporary.as_file())?;
            Ok(temporary.persist(path).map(drop)?)
        }
    };
    write().map_err(|error| unwritable(path, error))
}

/// As `write_whole`, and whoever may read the file may run it.
pub fn write_executable(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let draft = Draft::of(path)?;
    let write = |mut file: &File| {
        file.write_all(bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            let mode = file.metadata()?.permissions().mode();
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(fs::Permissions::from_mode(mode | (mode & 0o444) >> 2));
        }
        Ok(())
    };
    write(draft.file.as_file()).map_err(|error| unwritable(path, error))?;
    draft.keep()
}

/// A file in the making, under a temporary name. Dropping it leaves its destination as it was.
pub(crate) struct Draft {
    file: tempfile::NamedTempFile,
    name: PathBuf,
    destination: Destination,
}

impl Draft {
    pub fn of(path: &Path) -> Result<Self, Error> {
        let make = || {
            let destination = Destination::of(path)?;
            let file = match &destination {
                Destination::File(path) => replacement_for(path)?,
                Destination::Stdout | Destination::Stream => tempfile::NamedTempFile::new()?,
            };
            Ok(Draft {
                file,
                name: path.into(),
                destination,
            })
        };
        make().map_err(|error| unwritable(path, error))
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn keep(self) -> Result<(), Error> {
        let failed = |error| unwritable(&self.name, error);
        match &self.destination {
            Destination::File(path) => self
                .file
                .persist(path)
                .map(drop)
                .map_err(|error| failed(error.error)),
            Destination::Stdout | Destination::Stream => {
                write_whole(&self.name, &fs::read(self.file.path()).map_err(failed)?)
            }
        }
    }
}

/// Makes the folders that a file at this path needs.
pub fn create_folder_of(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder(path)).map_err(|error| unwritable(path, error))
}

/// Whether two paths lead to one regular file, which need not exist yet.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    let resolved = |path| match Destination::of(path) {
        Ok(Destination::File(path)) => {
            Some(folder(&path).canonicalize().ok()?.join(path.file_name()?))
        }
        _ => None,
    };
    resolved(one).is_some_and(|one| Some(one) == resolved(other))
}

/// Finds out before a long run that its result could not be saved.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    let check = || match Destination::of(path)? {
        Destination::File(path) => temporary_beside(&path).map(drop),
        Destination::Stdout | Destination::Stream => Ok(()),
    };
    check().map_err(|error| unwritable(path, error))
}

/// Whether the path is a device or a pipe, whose name says nothing about a format.
pub(crate) fn is_stream(path: &Path) -> bool {
    matches!(
        Destination::of(path),
        Ok(Destination::Stdout | Destination::Stream)
    )
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::Stdout))
}

fn unwritable(path: &Path, error: io::Error) -> Error {
    Error::Input(format!("cannot write {}: {error}", path.display()))
}

enum Destination {
    Stdout,
    Stream,
    /// A regular file, which may not exist yet, at the end of any links.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        const MAX_LINKS: usize = 40;
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if path == Path::new("/dev/stdout") {
                return Ok(Destination::Stdout);
            }
            // These name an open file, which its owner would lose if it were replaced.
            if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
                return Ok(Destination::Stream);
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => path = folder(&path).join(fs::read_link(&path)?),
                Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
                Ok(found) if !found.is_file() => return Ok(Destination::Stream),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => return Ok(Destination::File(path)),
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }
}

fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn temporary_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = folder(path);
    if !folder.is_dir() {
        return Err(io::Error::other(format!(
            "there is no folder {}",
            folder.display()
        )));
    }
    // Opened here to get the usual permissions; tempfile's own are private.
    tempfile::Builder::new()
        .prefix(".glslc-")
        .make_in(folder, |path| File::create_new(path))
}

fn replacement_for(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let temporary = temporary_beside(path)?;
    if let Ok(previous) = fs::metadata(path) {
        // Some file systems have no permissions to keep.
        let _ = temporary.as_file().set_permissions(previous.permissions());
    }
    Ok(temporary)
}
