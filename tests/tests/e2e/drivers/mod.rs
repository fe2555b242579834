//! What drivers other than Mesa's do, played by a library in front of the real one.

mod causes;
mod cubes;
mod errors;
mod gpus;
mod uniforms;

use glslc_tests::{App, Invocation};

/// `other_vendor.c`, compiled.
struct OtherVendor(App);

impl OtherVendor {
    fn new() -> Self {
        // An empty file cannot be loaded, which takes GLX away and sends windows through EGL too.
        let files = App::new("").file("libGL.so.1", "").file("libGL.so", "");
        let files = files.file("egl.c", include_str!("other_vendor.c"));
        let cc = || Invocation::new("cc").folder(files.folder());
        let real = cc().arg("-print-file-name=libEGL.so.1").succeeds().stdout;
        cc().arg(format!("-DREAL_EGL={:?}", real.trim()))
            .args("-shared -fPIC egl.c -o libEGL.so.1 -ldl")
            .succeeds();
        OtherVendor(files)
    }

    fn with(&self, habit: &str, command: Invocation) -> Invocation {
        let command = command.env("LD_LIBRARY_PATH", self.0.folder());
        command.env(habit, "1")
    }
}

fn words(bytes: &[u8]) -> Vec<u32> {
    let words = bytes.as_chunks().0.iter();
    words.copied().map(u32::from_le_bytes).collect()
}
