//! From an app's files to the tokens of each stage and the parameters of each program. It does not
//! know what a name means. Internal to `glslc`.
#![doc(hidden)]

pub mod container;
pub mod diagnostic;
pub mod encoding;
pub mod library;
pub mod memo;
pub mod params;
pub mod preprocess;
pub mod source;
