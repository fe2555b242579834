//! Rewrites the stages that include `<shadertoy>`, so that desktop GLSL runs them as WebGL would.

mod entry;
mod inputs;
mod zero;

pub use inputs::INPUTS;

use crate::app::App;
use crate::session::Session;
use glslc_plan::Stage;

/// Gives each such stage its channels and its `main`.
pub fn connect(app: &App, session: &Session) -> App {
    let mut connected = app.with_stages(|_, program, code| {
        let around = code
            .module
            .dialect
            .is_webgl
            .then(|| session.surroundings())?;
        let module = inputs::connect_channels(
            &code.module,
            |name| inputs::has_texture(name, program, app),
            around,
        );
        Some(match code.stage {
            Stage::Fragment => entry::with_main(module, program.params.targets.is_empty(), around),
            _ => module,
        })
    });
    let empty = inputs::empty_channels(&connected);
    connected.params.textures.extend(empty);
    connected
}

pub fn zero_variables(app: &App) -> App {
    app.with_stages(|_, _, code| {
        code.module
            .dialect
            .is_webgl
            .then(|| zero::initialised(&code.module))
    })
}
