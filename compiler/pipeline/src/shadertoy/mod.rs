//! Rewrites the stages that include `<shadertoy>`, so that desktop GLSL runs them as WebGL would.
//!
//! Each added token is blamed on the app's token that called for it.

mod entry;
mod inputs;
mod names;
mod zero;

pub use inputs::fill_empty_channels;

use crate::stage::lexical;
use glslc_plan::Stage;
use glslc_syntax::container::Container;
use glslc_syntax::params::Params;
use glslc_syntax::preprocess::token::Token;

pub fn adapt(container: &mut Container, params: &Params) {
    for (program, own) in container.programs.iter_mut().zip(&params.programs) {
        for block in &mut program.stages {
            let code = &mut block.walk.code;
            // Code past a limit is refused as it is.
            if !block.walk.is_shadertoy || lexical::check_limits(code).is_err() {
                continue;
            }
            inputs::absorb_declarations(code);
            inputs::connect_channels(code, |name| inputs::has_texture(name, own, params));
            names::free_reserved(code);
            if block.stage == Stage::Fragment {
                entry::add_main(code, own.targets.is_empty());
            }
            zero::initialise(code);
        }
    }
}

/// Whether the app wrote it, or called the macro that supplied it.
fn is_own(token: &Token) -> bool {
    !token.is_library || token.call.is_some()
}
