//! Prints a pass's final GLSL, and has the driver link it if there is one.

use super::bindings::{self, Bindings};
use super::{introspection, refusal};
use crate::app::StageCode;
use crate::driver::{Driver, Linked};
use crate::graph::needs::Needs;
use crate::graph::passes::Pass;
use glslc_plan::Stage;
use glslc_semantics::print::{self, Names, Printed};
use glslc_semantics::{FunctionId, Module, Usage};
use glslc_syntax::diagnostic::Diagnostic;
use glslc_syntax::preprocess::Extension;
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub struct FinalCode {
    pub sources: Vec<(Stage, Printed)>,
    pub linked: Option<Rc<dyn Linked>>,
}

pub fn link(
    pass: &Pass,
    bindings: &Bindings,
    driver: Option<&dyn Driver>,
    needs: &mut Needs,
) -> Result<FinalCode, Vec<Diagnostic>> {
    let stages =
        || (bindings.modules.values()).zip(pass.program.stages.iter().map(|code| &*code.usage));
    let names = Names::new(stages());
    let mut sources = Vec::new();
    for (module, usage) in stages() {
        let extensions = print::extensions(module, usage);
        let print = |extensions: &[Extension]| print::stage(module, usage, &names, extensions);
        for extension in extensions
            .iter()
            .filter(|own| is_needed(own, &extensions, module.stage, &print, driver))
        {
            needs.extension(&extension.name, extension.span);
        }
        sources.push((module.stage, print(&extensions)));
    }
    let Some(driver) = driver else {
        return Ok(FinalCode {
            sources,
            linked: None,
        });
    };
    let texts: Vec<_> = sources
        .iter()
        .map(|(stage, own)| (*stage, own.text.as_str()))
        .collect();
    let linked = driver
        .link(&texts)
        .map_err(|refused| refusal::explain(&refused, &pass.program, &sources))?;
    match introspection::disagreement(pass, &names, &*linked) {
        Some(fault) => Err(vec![fault]),
        None => Ok(FinalCode {
            sources,
            linked: Some(linked),
        }),
    }
}

/// An extension that is merely enabled is needed only if the code does not compile without it.
fn is_needed(
    extension: &Extension,
    all: &[Extension],
    stage: Stage,
    print: &dyn Fn(&[Extension]) -> Printed,
    driver: Option<&dyn Driver>,
) -> bool {
    let others = || {
        all.iter()
            .filter(|other| other.name != extension.name)
            .cloned()
            .collect::<Vec<_>>()
    };
    match driver {
        // Then the driver's own refusal names it.
        Some(driver) if !driver.has_extension(&extension.name) => false,
        _ if extension.behavior == "require" => true,
        Some(driver) => !driver.accepts(stage, &print(&others()).text),
        None => false,
    }
}

/// The stage with all of the app's declarations, and those functions besides the ones it reaches.
pub fn text_to_judge(code: &StageCode, functions: &[FunctionId]) -> String {
    let module: &Module = &bindings::without_bindings(code, |_| true);
    let of_other_stages = module.faults.iter().filter(|fault| fault.depends_on_stage);
    let unsuited: FxHashSet<_> = of_other_stages.filter_map(|fault| fault.owner).collect();
    let globals = module
        .declared()
        .filter(|(id, own)| !own.is_library() && !unsuited.contains(id));
    let globals: Vec<_> = globals.map(|(id, _)| id).collect();
    let structs = module
        .structs()
        .filter(|(_, own)| !own.name.is_library && !own.is_block && own.scope.is_none());
    let structs: Vec<_> = structs.map(|(id, _)| id).collect();
    let usage = Usage::with_roots(module, functions, &globals, &structs);
    print::stage(
        module,
        &usage,
        &Names::new([(module, &usage)]),
        &print::extensions(module, &usage),
    )
    .text
}
