//! The plan's bytes. This is the only module that knows bincode.

use crate::{Blob, Plan, check::check};
use bincode::config::standard;
use thiserror::Error;

const MAGIC: &[u8; 8] = b"GLSLPLAN";
pub const FORMAT_VERSION: u32 = 1;
/// Magic, version, checksum, and the lengths of the metadata and of the bulk.
const HEADER_BYTES: usize = 32;
/// The checksum covers everything after itself.
const CHECKED_FROM: usize = 16;
/// A plan of 500 programs has well under 1 MiB.
const MAX_METADATA_BYTES: usize = 16 << 20;

#[derive(Debug, Error, PartialEq)]
pub enum PlanError {
    #[error("not a plan; make one with `glslc build`")]
    NotAPlan,
    #[error(
        "the plan has format {0}, and this version reads up to {FORMAT_VERSION}; update glslrun"
    )]
    Newer(u32),
    #[error("the plan is truncated; copy or build it again")]
    Truncated,
    #[error("the plan is damaged: its checksum does not match; copy or build it again")]
    Checksum,
    #[error("the plan is damaged: {0}")]
    Invalid(String),
}

/// A plan that has been checked whole, so its indices and ranges can be trusted.
#[derive(Debug)]
pub struct PlanFile {
    plan: Plan,
    bytes: Vec<u8>,
    bulk_start: usize,
}

/// The bytes of a plan file. Nothing is checked until they are decoded.
pub fn encode(plan: &Plan, bulk: &[u8]) -> Vec<u8> {
    let metadata = bincode::serde::encode_to_vec(plan, standard()).expect("plain data encodes");
    let bulk_start = (HEADER_BYTES + metadata.len()).next_multiple_of(16);
    let mut bytes = Vec::with_capacity(bulk_start + bulk.len());
    bytes.extend(MAGIC);
    bytes.extend(FORMAT_VERSION.to_le_bytes());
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

impl PlanFile {
    pub fn decode(bytes: Vec<u8>) -> Result<Self, PlanError> {
        if bytes.is_empty() || !bytes.iter().zip(MAGIC).all(|(a, b)| a == b) {
            return Err(PlanError::NotAPlan);
        }
        match u32::from_le_bytes(field(&bytes, 8)?) {
            FORMAT_VERSION => {}
            0 => return Err(PlanError::Invalid("there is no format 0".into())),
            newer => return Err(PlanError::Newer(newer)),
        }
        let metadata_len = u64::from_le_bytes(field(&bytes, 16)?);
        let bulk_len = u64::from_le_bytes(field(&bytes, 24)?);
        let bulk_start = (HEADER_BYTES as u128 + u128::from(metadata_len)).next_multiple_of(16);
        if bulk_start + u128::from(bulk_len) > bytes.len() as u128 {
            return Err(PlanError::Truncated);
        }
        if crc32fast::hash(&bytes[CHECKED_FROM..]) != u32::from_le_bytes(field(&bytes, 12)?) {
            return Err(PlanError::Checksum);
        }
        let metadata = &bytes[HEADER_BYTES..][..metadata_len as usize];
        let plan = decode_tables(metadata)?;
        let bulk = &bytes[bulk_start as usize..];
        if bulk.len() as u64 != bulk_len {
            return Err(PlanError::Invalid("it goes on past its end".into()));
        }
        check(&plan, bulk).map_err(PlanError::Invalid)?;
        Ok(PlanFile {
            plan,
            bytes,
            bulk_start: bulk_start as usize,
        })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The whole file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn bulk(&self) -> &[u8] {
        &self.bytes[self.bulk_start..]
    }

    pub fn blob(&self, blob: Blob) -> &[u8] {
        &self.bulk()[blob.offset as usize..][..blob.len as usize]
    }
}

fn field<const N: usize>(bytes: &[u8], at: usize) -> Result<[u8; N], PlanError> {
    bytes
        .get(at..)
        .and_then(<[u8]>::first_chunk)
        .copied()
        .ok_or(PlanError::Truncated)
}

/// bincode allocates for a string before it finds the bytes missing, up to a limit that must be a
/// constant. It counts 8 bytes for a number that takes 1, so each limit is 8 times the input.
fn decode_tables(metadata: &[u8]) -> Result<Plan, PlanError> {
    const SMALL: usize = 1 << 20;
    fn within<const LIMIT: usize>(metadata: &[u8]) -> Option<(Plan, usize)> {
        bincode::serde::borrow_decode_from_slice(metadata, standard().with_limit::<LIMIT>()).ok()
    }
    let decoded = match metadata.len() {
        ..=SMALL => within::<{ 8 * SMALL }>(metadata),
        len if len <= MAX_METADATA_BYTES => within::<{ 8 * MAX_METADATA_BYTES }>(metadata),
        _ => {
            let limit = MAX_METADATA_BYTES >> 20;
            return Err(PlanError::Invalid(format!(
                "its tables take more than {limit} MiB"
            )));
        }
    };
    decoded
        .filter(|&(_, read)| read == metadata.len())
        .map(|(plan, _)| plan)
        .ok_or_else(|| PlanError::Invalid("its tables cannot be read".into()))
}
