//! Turns Shadertoy's JSON into the source of an app. Nothing here touches a file.

mod channels;
mod code;
mod json;
mod text;
mod write;

pub use json::{Shader, read};
pub use text::{file_name, one_line};
pub use write::app;
