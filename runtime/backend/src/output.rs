//! Where frames go.

use glslc_plan::Window;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// Frames are shown and then gone.
    Window,
    /// Frames are kept to be read, which a window's own pixels cannot be once they are shown or covered.
    Kept,
}

impl Output {
    /// Whether the app draws into the window's own framebuffer, and needs its depth and stencil there.
    pub fn is_direct(self, window: &Window) -> bool {
        self == Output::Window && window.samples == 1
    }
}
