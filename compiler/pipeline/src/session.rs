//! What every step of one compilation can ask, and where it reports.

use crate::driver::Driver;
use crate::options::Options;
use glslc_assets::Assets;
use glslc_semantics::{Surroundings, Trees};
use glslc_syntax::diagnostic::Diagnostics;
use glslc_syntax::source::Sources;

pub struct Session<'a> {
    pub options: &'a Options,
    pub driver: Option<&'a dyn Driver>,
    pub assets: &'a Assets,
    pub trees: &'a Trees,
    /// Otherwise only its errors and warnings are wanted.
    pub wants_plan: bool,
    /// The value of a `gl_Max…` constant, given the least that it can be.
    pub limit: &'a dyn Fn(&str, Vec<i32>) -> Vec<i32>,
    /// The string literals of the plans that this compiler has made before.
    pub earlier_texts: &'a [String],
    pub sources: Sources,
    pub diagnostics: Diagnostics,
}

impl Session<'_> {
    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
            sources: &self.sources,
            limit: self.limit,
            trees: self.trees,
        }
    }
}
