//! What GLSL forbids of a stage's declarations, beyond names and types.
//!
//! The printed code keeps all of these faults, so a driver with an extension may overrule them.

mod layouts;
mod ports;
mod qualifiers;
mod stage;

pub(crate) use ports::implied_length;
pub(crate) use qualifiers::{Place, misplaced};

use crate::{Fault, Module, Usage};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;

pub(crate) fn faults(module: &Module, usage: &Usage) -> Vec<Fault> {
    let mut all: Vec<_> = stage::faults(module).map(Fault::doubtful).collect();
    let own = module
        .declared()
        .filter(|(_, own)| !own.is_library() && !own.ty.is_unknown());
    // One that has a fault already may break these rules only because of it.
    let faulty: rustc_hash::FxHashSet<_> = module
        .faults
        .iter()
        .filter_map(|fault| fault.owner)
        .collect();
    for (id, variable) in own.filter(|(id, _)| !faulty.contains(id)) {
        let fault = qualifiers::of_global(module, variable)
            .or_else(|| ports::fault(module, variable))
            .or_else(|| layouts::fault(module, variable));
        all.extend(fault.map(|fault| Fault {
            owner: Some(id),
            ..Fault::doubtful(fault)
        }));
    }
    all.extend(ports::index_past_vertices(module, usage).map(Fault::doubtful));
    all
}

fn about(name: &Token, what: impl std::fmt::Display) -> Diagnostic {
    name.fault(Code::RejectedByDriver, format!("`{}` {what}", name.text))
}
