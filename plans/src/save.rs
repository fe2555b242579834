//! The file that keeps an app's `persist` buffers. It outlives the app's layouts, and the runtime.

use crate::check::saved_buffer;
use crate::envelope::{self, Damage, Envelope};
use crate::{Blob, Bulk, Member};
use serde::{Deserialize, Serialize};
use thiserror::Error;

const SAVE: Envelope = Envelope {
    magic: b"GLSLSAVE",
    version: 1,
};

#[derive(Clone, Debug, PartialEq)]
pub struct SavedBuffer {
    pub name: String,
    pub members: Vec<Member>,
    pub bytes: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    name: String,
    members: Vec<Member>,
    bytes: Blob,
}

#[derive(Debug, Error, PartialEq)]
pub enum SaveError {
    #[error("it has format {0}, and this version reads up to {newest}", newest = SAVE.version)]
    Newer(u32),
    #[error("{0}")]
    Damaged(String),
}

impl From<Damage> for SaveError {
    fn from(damage: Damage) -> Self {
        SaveError::Damaged(match damage {
            Damage::Newer(version) => return SaveError::Newer(version),
            Damage::Foreign => "it does not start as a save does".into(),
            Damage::Truncated => "its end is missing".into(),
            Damage::Checksum => "its checksum does not match".into(),
            Damage::Invalid(why) => why,
        })
    }
}

pub fn encode_save<'a>(buffers: impl IntoIterator<Item = &'a SavedBuffer>) -> Vec<u8> {
    let mut bulk = Bulk::default();
    let entry = |buffer: &SavedBuffer| Entry {
        name: buffer.name.clone(),
        members: buffer.members.clone(),
        bytes: bulk.add(&buffer.bytes),
    };
    let entries: Vec<_> = buffers.into_iter().map(entry).collect();
    SAVE.seal(&entries, bulk.bytes())
}

pub fn decode_save(bytes: &[u8]) -> Result<Vec<SavedBuffer>, SaveError> {
    let opened = SAVE.open(bytes)?;
    let entries: Vec<Entry> = envelope::tables(&bytes[opened.metadata])?;
    let (bulk, mut end) = (&bytes[opened.bulk_start..], 0);
    let buffer = |entry: Entry| {
        let bytes = saved_buffer(&entry.members, entry.bytes, bulk).map_err(SaveError::Damaged)?;
        // Or a small file could stand for any amount of memory.
        if std::mem::replace(&mut end, entry.bytes.offset + entry.bytes.len) > entry.bytes.offset {
            return Err(SaveError::Damaged("its buffers overlap".into()));
        }
        Ok(SavedBuffer {
            name: entry.name,
            members: entry.members,
            bytes: bytes.to_vec(),
        })
    };
    entries.into_iter().map(buffer).collect()
}
