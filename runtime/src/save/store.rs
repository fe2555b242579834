//! The save on disk: read once, and replaced whole.

use crate::Error;
use crate::error::warn;
use crate::files::{create_folder_of, write_lasting};
use glslc_plan::{MAX_TOTAL_BYTES, SaveError, SavedBuffer, decode_save, encode_save};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub struct Store {
    path: PathBuf,
    /// Also those that the app no longer has, or that another with its title has.
    pub buffers: Vec<SavedBuffer>,
    /// The last write failed, so the file is older than `buffers`.
    is_behind: bool,
}

impl Store {
    pub fn open(path: PathBuf) -> Result<Store, Error> {
        let name = path.display();
        let buffers = match glslc_text::read_file(&path, MAX_TOTAL_BYTES) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            Err(error) => {
                let why = glslc_text::describe(&error);
                return Err(Error::Input(format!("cannot read the save {name}: {why}")));
            }
            // As `mktemp` leaves one. It holds nothing to lose.
            Ok(bytes) if bytes.is_empty() => Vec::new(),
            Ok(bytes) => match decode_save(&bytes) {
                Ok(buffers) => buffers,
                Err(newer @ SaveError::Newer(_)) => {
                    return Err(Error::Input(format!(
                        "cannot use the save {name}: {newer}; update the app, or name another with --save-file"
                    )));
                }
                Err(SaveError::Damaged(why)) => {
                    let aside = set_aside(&path)?;
                    warn(format_args!(
                        "the save {name} is damaged: {why}; it is kept as {}, and the app starts afresh",
                        aside.display()
                    ));
                    Vec::new()
                }
            },
        };
        Ok(Store {
            path,
            buffers,
            is_behind: false,
        })
    }

    /// Writes nothing if nothing has changed.
    pub fn update(&mut self, buffers: Vec<SavedBuffer>) -> Result<(), Error> {
        for buffer in buffers {
            if !self.buffers.contains(&buffer) {
                self.buffers.retain(|old| old.name != buffer.name);
                self.buffers.push(buffer);
                self.is_behind = true;
            }
        }
        if self.is_behind {
            create_folder_of(&self.path)?;
            write_lasting(&self.path, &encode_save(&self.buffers))?;
            self.is_behind = false;
        }
        Ok(())
    }
}

/// Under a name that no earlier one has.
fn set_aside(path: &Path) -> Result<PathBuf, Error> {
    let names = (1..).map(|number| match number {
        1 => path.with_added_extension("damaged"),
        _ => path.with_added_extension(format!("damaged{number}")),
    });
    let aside = names
        .into_iter()
        .find(|name| name.symlink_metadata().is_err())
        .unwrap_or_default();
    std::fs::rename(path, &aside)
        .map(|()| aside)
        .map_err(|error| {
            let why = glslc_text::describe(&error);
            Error::Input(format!(
                "the save {} is damaged, and cannot be set aside: {why}",
                path.display()
            ))
        })
}
