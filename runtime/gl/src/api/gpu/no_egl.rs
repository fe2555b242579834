//! Stands in for `egl.rs` on Windows and macOS, where a program cannot ask OpenGL for a GPU.

use crate::api::Gl;

pub enum Device {}

pub fn devices() -> Result<Vec<Device>, String> {
    Err("this system has OpenGL only in a window".into())
}

pub fn by_preference(_: &[Device]) -> Vec<usize> {
    Vec::new()
}

pub fn open(device: &Device) -> Result<Gl, String> {
    match *device {}
}

pub fn steered() -> Option<usize> {
    None
}

pub fn steer(device: &Device, _number: usize, _vendor: &str) -> std::io::Result<()> {
    match *device {}
}
