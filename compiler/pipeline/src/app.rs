//! An app's programs, with their checked code and their parameters.

use crate::stage::{Health, StageCode};
use glslc_plan::{Site, Stage};
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::source::Span;
use smol_str::SmolStr;

#[derive(Clone, Debug)]
pub struct Program {
    pub id: SmolStr,
    /// The name in its `#ifdef`.
    pub span: Span,
    pub params: ProgramParams,
    /// In pipeline order; never empty.
    pub stages: Vec<StageCode>,
    /// What its stages may write to the debug log.
    pub sites: Vec<Site>,
}

impl Program {
    pub fn stage(&self, stage: Stage) -> Option<&StageCode> {
        self.stages.iter().find(|code| code.stage == stage)
    }

    pub fn is_compute(&self) -> bool {
        self.stage(Stage::Compute).is_some()
    }

    /// Whether its vertex stage is the one that the compiler supplies.
    pub fn is_fullscreen(&self) -> bool {
        self.stage(Stage::Vertex)
            .is_some_and(|code| code.is_supplied)
    }

    pub fn is_valid(&self) -> bool {
        self.stages.iter().all(|code| code.health == Health::Valid)
    }
}
