//! A bundle is a copy of `glslrun` with a plan appended, and its stamp filled in to say where.
//!
//! The stamp lies in the program's own data, so a plain `glslrun` opens no file to learn that it is
//! one, and a bundle that has lost its end still knows what it was.

use crate::Error;
use glslc_plan::{FORMAT_VERSION, PlanFile};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

/// A label with the version, the plan format, and last the plan's offset and length.
pub type Stamp = [u8; 80];

const LABEL: &str = concat!("\0glslrun stamp ", env!("CARGO_PKG_VERSION"), "\0");
const FORMAT_AT: usize = 60;
const PLACE_AT: usize = 64;

/// The stamp of a `glslrun` of this version that holds no plan.
pub const PLAIN: Stamp = {
    let mut stamp = [0; _];
    let (label, rest) = stamp.split_at_mut(FORMAT_AT);
    (label.split_at_mut(LABEL.len()).0).copy_from_slice(LABEL.as_bytes());
    (rest.split_at_mut(4).0).copy_from_slice(&FORMAT_VERSION.to_le_bytes());
    stamp
};

/// Makes a plain stamp say where the plan is.
pub fn fill(stamp: &mut Stamp, offset: u64, length: u64) {
    stamp[PLACE_AT..].copy_from_slice([offset, length].map(u64::to_le_bytes).as_flattened());
}

/// The plan in the running executable, if its stamp says that there is one.
pub fn own_plan(stamp: &Stamp) -> Option<Result<PlanFile, Error>> {
    let (place, _) = stamp[PLACE_AT..].as_chunks();
    let [offset, length] = [0, 1].map(|index| u64::from_le_bytes(place[index]));
    (length > 0).then(|| {
        let bytes = read_self(offset, length).map_err(|error| {
            Error::Input(format!("this bundle cannot read its own file: {error}"))
        })?;
        let why = if (bytes.len() as u64) < length {
            "its end is missing, as after a broken download or `strip`"
        } else {
            "its plan has been altered"
        };
        PlanFile::decode(bytes).map_err(|_| {
            Error::Input(format!(
                "this bundle is damaged: {why}; copy it again, or make it again with `glslc bundle`"
            ))
        })
    })
}

fn read_self(offset: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut file = File::open(std::env::current_exe()?)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length.min(file.metadata()?.len()) as usize)?;
    file.seek(SeekFrom::Start(offset))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}
