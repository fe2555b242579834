//! The plan's bytes.

use crate::envelope::{self, Damage, Envelope};
use crate::{Blob, Plan, check::check, v1};
use thiserror::Error;

pub const FORMAT_VERSION: u32 = 2;
const PLAN: Envelope = Envelope {
    magic: b"GLSLPLAN",
    version: FORMAT_VERSION,
};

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

impl From<Damage> for PlanError {
    fn from(damage: Damage) -> Self {
        match damage {
            Damage::Foreign => PlanError::NotAPlan,
            Damage::Newer(version) => PlanError::Newer(version),
            Damage::Truncated => PlanError::Truncated,
            Damage::Checksum => PlanError::Checksum,
            Damage::Invalid(why) => PlanError::Invalid(why),
        }
    }
}

/// A plan that has been checked whole, so its indices and ranges can be trusted.
#[derive(Debug)]
pub struct PlanFile {
    plan: Plan,
    format: u32,
    bytes: Vec<u8>,
    bulk_start: usize,
}

/// The bytes of a plan file. Nothing is checked until they are decoded.
pub fn encode(plan: &Plan, bulk: &[u8]) -> Vec<u8> {
    PLAN.seal(plan, bulk)
}

impl PlanFile {
    pub fn decode(bytes: Vec<u8>) -> Result<Self, PlanError> {
        let opened = PLAN.open(&bytes)?;
        let metadata = &bytes[opened.metadata];
        let plan = match opened.version {
            1 => envelope::tables::<v1::Plan>(metadata)?.migrate(),
            _ => envelope::tables(metadata)?,
        };
        let file = PlanFile {
            plan: Plan::default(),
            format: opened.version,
            bytes,
            bulk_start: opened.bulk_start,
        };
        file.with_tables(plan).map_err(PlanError::Invalid)
    }

    /// The same bulk under other tables, which are checked as any are. `bytes` stays as it was.
    pub fn with_tables(self, plan: Plan) -> Result<Self, String> {
        check(&plan, self.bulk())?;
        Ok(PlanFile { plan, ..self })
    }

    /// The version that it was written in.
    pub fn format(&self) -> u32 {
        self.format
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
