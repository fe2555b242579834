//! From a starter app to something that can be sent: `new`, `test`, recordings and bundles.

mod bundle;
mod new;
mod record;
mod replay;
mod test;

use glslc_tests::App;

/// An app of 32x32 pixels whose every pixel has this colour. `frame` and `time` are at hand.
fn painting(color: &str) -> App {
    App::new(painting_source(color))
}

fn painting_source(color: &str) -> String {
    format!(
        "#pragma PARAM WIDTH 32;
        #pragma PARAM HEIGHT 32;
        #ifdef PROGRAM_paint
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {{
            uint frame = engineBuffer.frame;
            float time = float(engineBuffer.currentTime);
            color = vec4({color}, 0.5);
        }}
        #endif
        #endif\n"
    )
}
