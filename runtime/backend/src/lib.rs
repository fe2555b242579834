//! The seam between the runtime and a graphics API. Internal to `glslc` and `glslrun`.
#![doc(hidden)]

mod backend;
pub mod display;
mod error;
mod gpu;
mod output;
pub mod overlay;
mod readings;
mod succession;

pub use backend::Backend;
pub use error::Error;
pub use gpu::GpuWish;
pub use output::Output;
pub use readings::{Preview, Texels, Timed};
pub use succession::{Carried, CarriedBuffer, CarriedTexture, Opening, program_like};
