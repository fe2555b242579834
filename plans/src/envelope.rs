//! The bytes around a plan or a save. This is the only module that knows bincode.

use bincode::config::standard;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::ops::Range;

/// Magic, version, checksum, and the lengths of the metadata and of the bulk.
const HEADER_BYTES: usize = 32;
/// The checksum covers everything after itself.
const CHECKED_FROM: usize = 16;
/// A plan of 500 programs has well under 1 MiB.
const MAX_METADATA_BYTES: usize = 16 << 20;

pub enum Damage {
    /// It does not start with the magic.
    Foreign,
    Newer(u32),
    Truncated,
    Checksum,
    Invalid(String),
}

/// A kind of file, at its newest version.
pub struct Envelope {
    pub magic: &'static [u8; 8],
    pub version: u32,
}

pub struct Opened {
    pub version: u32,
    pub metadata: Range<usize>,
    pub bulk_start: usize,
}

impl Envelope {
    pub fn seal(&self, tables: &impl Serialize, bulk: &[u8]) -> Vec<u8> {
        let metadata =
            bincode::serde::encode_to_vec(tables, standard()).expect("plain data encodes");
        let bulk_start = (HEADER_BYTES + metadata.len()).next_multiple_of(16);
        let mut bytes = Vec::with_capacity(bulk_start + bulk.len());
        bytes.extend(self.magic);
        bytes.extend(self.version.to_le_bytes());
        bytes.extend([0; 4]);
        bytes.extend((metadata.len() as u64).to_le_bytes());
        bytes.extend((bulk.len() as u64).to_le_bytes());
        bytes.extend(metadata);
        bytes.resize(bulk_start, 0);
        bytes.extend(bulk);
        let checksum = crc32fast::hash(&bytes[CHECKED_FROM..]);
        bytes[12..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    pub fn open(&self, bytes: &[u8]) -> Result<Opened, Damage> {
        if bytes.is_empty() || !bytes.iter().zip(self.magic).all(|(a, b)| a == b) {
            return Err(Damage::Foreign);
        }
        let version = match u32::from_le_bytes(field(bytes, 8)?) {
            0 => return Err(Damage::Invalid("there is no format 0".into())),
            newer if newer > self.version => return Err(Damage::Newer(newer)),
            known => known,
        };
        let metadata_len = u64::from_le_bytes(field(bytes, 16)?);
        let bulk_len = u64::from_le_bytes(field(bytes, 24)?);
        let bulk_start = (HEADER_BYTES as u128 + u128::from(metadata_len)).next_multiple_of(16);
        let end = bulk_start + u128::from(bulk_len);
        if end > bytes.len() as u128 {
            return Err(Damage::Truncated);
        }
        if crc32fast::hash(&bytes[CHECKED_FROM..]) != u32::from_le_bytes(field(bytes, 12)?) {
            return Err(Damage::Checksum);
        }
        if end < bytes.len() as u128 {
            return Err(Damage::Invalid("it goes on past its end".into()));
        }
        Ok(Opened {
            version,
            metadata: HEADER_BYTES..HEADER_BYTES + metadata_len as usize,
            bulk_start: bulk_start as usize,
        })
    }
}

fn field<const N: usize>(bytes: &[u8], at: usize) -> Result<[u8; N], Damage> {
    bytes
        .get(at..)
        .and_then(<[u8]>::first_chunk)
        .copied()
        .ok_or(Damage::Truncated)
}

/// bincode allocates for a string before it finds the bytes missing, up to a limit that must be a
/// constant. It counts 8 bytes for a number that takes 1, so each limit is 8 times the input.
pub fn tables<T: DeserializeOwned>(metadata: &[u8]) -> Result<T, Damage> {
    const SMALL: usize = 1 << 20;
    fn within<T: DeserializeOwned, const LIMIT: usize>(metadata: &[u8]) -> Option<(T, usize)> {
        bincode::serde::borrow_decode_from_slice(metadata, standard().with_limit::<LIMIT>()).ok()
    }
    let decoded = match metadata.len() {
        ..=SMALL => within::<T, { 8 * SMALL }>(metadata),
        len if len <= MAX_METADATA_BYTES => within::<T, { 8 * MAX_METADATA_BYTES }>(metadata),
        _ => {
            let limit = MAX_METADATA_BYTES >> 20;
            return Err(Damage::Invalid(format!(
                "its tables take more than {limit} MiB"
            )));
        }
    };
    decoded
        .filter(|&(_, read)| read == metadata.len())
        .map(|(tables, _)| tables)
        .ok_or_else(|| Damage::Invalid("its tables cannot be read".into()))
}
