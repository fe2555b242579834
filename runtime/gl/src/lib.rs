//! OpenGL: the runtime's back end, and the driver that the compiler consults.
//! Internal to `glslc` and `glslrun`.
#![doc(hidden)]

mod api;
mod backend;
mod overlay;
mod player;
mod preview;
mod requirements;

pub use api::gpu::{choose as choose_gpu, list as list_gpus};
pub use api::{
    Context, Gl, Handover, MemberLayout, Program, Shader, describe_limit, skip_compose_tables,
};
pub use backend::OpenGl;
pub use glslrun_backend::Error;
pub use glslrun_backend::display::tend_hidden_windows;
