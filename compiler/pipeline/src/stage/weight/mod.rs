//! Refuses short code that a driver would blow up into more than it can compile.
//!
//! Every measure here is a lower bound, so that a guess never refuses an app.

mod calls;
mod values;

use super::StageCode;
use glslc_syntax::diagnostic::Result;

pub fn check(code: &StageCode) -> Result<()> {
    values::check(code)?;
    calls::check(code)
}
