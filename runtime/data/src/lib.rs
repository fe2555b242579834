//! Data files into and out of buffers and textures, for `file=`, `--load` and `--dump` alike.
//! Internal to `glslc` and `glslrun`.
#![doc(hidden)]

mod csv;
mod form;
mod json;
mod npy;
mod number;
mod picture;
mod table;
pub mod texel;

pub use bytes::Bytes;
pub use form::Form;
pub use npy::{TextureArray, write_texture as texture_to_npy};
pub use picture::Picture;

use glslc_plan::{Buffer, MAX_RESOURCE_BYTES};
use table::Table;

/// Room for the largest resource, and a header.
pub const MAX_FILE_BYTES: u64 = MAX_RESOURCE_BYTES + (1 << 20);

/// Fails with a sentence about the file, which the caller names.
pub type Result<T> = std::result::Result<T, String>;

pub struct Loaded {
    /// The buffer's first bytes; the rest is zero.
    pub bytes: Bytes,
    /// What the file makes the length of the unsized array.
    pub length: Option<u64>,
    pub warning: Option<String>,
}

/// What the file does not give stays as in `initial`.
pub fn read_buffer(buffer: &Buffer, initial: &[u8], form: Form, file: &Bytes) -> Result<Loaded> {
    match form {
        Form::Raw => read_raw(buffer, initial, file),
        Form::Npy => npy::read_table(&Table::of(buffer)?, initial, file),
        Form::Csv | Form::Tsv => csv::read(&Table::of(buffer)?, initial, file, form),
        Form::Json => json::read(buffer, initial, file),
        Form::Picture => Err(format!(
            "a picture fills a texture, and `{}` is a buffer",
            buffer.name
        )),
    }
}

/// `bytes` are the whole buffer.
pub fn write_buffer(buffer: &Buffer, mut bytes: Vec<u8>, form: Form) -> Result<Vec<u8>> {
    Ok(match form {
        Form::Raw | Form::Picture => {
            bytes.truncate(buffer.used_bytes() as usize);
            bytes
        }
        Form::Npy => npy::write_table(&Table::of(buffer)?, &bytes),
        Form::Csv => csv::write(&Table::of(buffer)?, &bytes, ',').into_bytes(),
        Form::Tsv => csv::write(&Table::of(buffer)?, &bytes, '\t').into_bytes(),
        Form::Json => json::write(&buffer.members, &bytes).into_bytes(),
    })
}

/// Raw bytes may be anything, but hardly ever this.
pub fn refuse_misnamed(file: &[u8]) -> Result<()> {
    match file.starts_with(npy::MAGIC) {
        true => Err(
            "it is a NumPy array, which only the ending `.npy` or `npy:` before its name says"
                .into(),
        ),
        false => Ok(()),
    }
}

fn read_raw(buffer: &Buffer, initial: &[u8], file: &Bytes) -> Result<Loaded> {
    refuse_misnamed(file)?;
    let (name, given) = (&buffer.name, file.len() as u64);
    if given > buffer.size {
        return Err(format!(
            "it has {given} bytes, but `{name}` holds only {}",
            buffer.size
        ));
    }
    let length = match buffer.open {
        Some(open) if given == buffer.size => Some(given.saturating_sub(open.start) / open.stride),
        Some(open) if given > open.start && (given - open.start).is_multiple_of(open.stride) => {
            Some((given - open.start) / open.stride)
        }
        Some(open) => {
            return Err(format!(
                "its {given} bytes are no whole number of elements: the array of `{name}` starts \
                 at byte {} and takes {} for each; a table needs the ending .csv, .tsv or .npy",
                open.start, open.stride
            ));
        }
        None => None,
    };
    let bytes = match initial.get(file.len()..) {
        Some(rest) => [file, rest].concat().into(),
        None => file.clone(),
    };
    let warning = (length.is_none() && given < buffer.size).then(|| {
        format!(
            "it gives only {given} of the {} bytes of `{name}`",
            buffer.size
        )
    });
    Ok(Loaded {
        bytes,
        length,
        warning,
    })
}

/// `1 row`, `2 rows`.
fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
