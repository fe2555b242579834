//! Turns each feature into ordinary code, programs and resources, so that later steps need not
//! know of it. Code with faults is lowered too, since a driver may yet accept it.

mod clipping;
mod conditions;
mod debug;
mod meshes;
mod overlay;
pub mod parallel;
pub mod shadertoy;
mod shorthands;

pub use clipping::plane_count;

use crate::app::App;
use crate::library::ENGINE_BUFFER;
use crate::session::Session;
use glslc_semantics::{Fault, FunctionId, Module, Type};
use glslc_syntax::diagnostic::Diagnostic;
use smol_str::format_smolstr;

/// Writes the `main` of the stages whose authors wrote none.
pub fn entry_points(app: &App, session: &mut Session) -> App {
    let app = part_own_engine_buffer(app);
    let app = shadertoy::connect(&app, session);
    let app = conditions::check(&app, session);
    parallel::expand(&app, session)
}

pub fn features(app: &App, session: &mut Session) -> App {
    let app = conditions::split(app, session);
    let app = shorthands::inline(&app);
    let app = shadertoy::zero_variables(&app);
    let app = debug::lower(&app, session);
    let app = overlay::lower(&app, session);
    let app = clipping::fill_gaps(&app);
    meshes::lower(&app, session)
}

/// An app's `EngineBuffer` that shares no member with the built-in is a buffer of its own, which
/// the host must not fill.
fn part_own_engine_buffer(app: &App) -> App {
    app.with_stages(|_, _, code| {
        let mut blocks =
            code.module
                .declared()
                .filter_map(|(_, variable)| match variable.ty.innermost() {
                    Type::Struct(id) if code.buffer_name(variable)?.is(ENGINE_BUFFER) => Some(*id),
                    _ => None,
                });
        let (built_in, own) = (&code.module[blocks.next()?], blocks.next()?);
        let is_apart = code.module[own]
            .fields
            .iter()
            .all(|field| built_in.field(&field.name.text).is_none());
        let mut module = is_apart.then(|| Module::clone(&code.module))?;
        module[own].name.text = format_smolstr!("Own{ENGINE_BUFFER}");
        Some(module)
    })
}

/// Adds a fault that counts when the others of that function do, or always outside functions.
fn blame(module: &mut Module, function: Option<FunctionId>, fault: Diagnostic) {
    match function {
        Some(id) => module[id].faults.push(Fault::certain(fault)),
        None => module.faults.push(Fault::certain(fault)),
    }
}
