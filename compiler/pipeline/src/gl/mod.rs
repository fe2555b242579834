//! The emitter for OpenGL: bindings, final GLSL, barriers and commands.

mod assemble;
mod bindings;
mod introspection;
mod link;
mod log;
mod refusal;
mod schedule;

pub use link::text_to_judge;

use crate::driver::Driver;
use crate::graph::Graph;
use crate::graph::needs::Needs;
use crate::session::Session;
use bindings::Bindings;
use glslc_syntax::diagnostic::Diagnostic;
use link::FinalCode;

/// A graph whose code is final. The lists are as its passes.
pub struct Emitted {
    graph: Graph,
    bindings: Vec<Bindings>,
    codes: Vec<FinalCode>,
    needs: Needs,
}

/// Falls back on the graph as written if the driver refuses the optimised one. Errors are always
/// those of the code as written, so that they do not depend on `-O0`.
pub fn emit(optimised: &Graph, written: &Graph, session: &mut Session) -> Option<Emitted> {
    let driver = session.driver;
    let emitted = bind(written, driver).and_then(|_| {
        finish(optimised.clone(), driver).or_else(|_| {
            let note = "left every program as written: the driver refuses a rewrite, which is a bug in glslc";
            finish(Graph { notes: vec![note.into()], ..written.clone() }, driver)
        })
    });
    emitted
        .map_err(|faults| session.diagnostics.extend(faults))
        .ok()
}

/// Past a limit the link would fail too, with a message that has no place.
fn bind(
    graph: &Graph,
    driver: Option<&dyn Driver>,
) -> Result<(Vec<Bindings>, Needs), Vec<Diagnostic>> {
    let mut needs = graph.needs.clone();
    let bindings = bindings::assign(graph, &mut needs);
    let unmet = driver.map(|driver| needs.unmet(driver)).unwrap_or_default();
    if unmet.is_empty() {
        Ok((bindings, needs))
    } else {
        Err(unmet)
    }
}

fn finish(graph: Graph, driver: Option<&dyn Driver>) -> Result<Emitted, Vec<Diagnostic>> {
    let (bindings, mut needs) = bind(&graph, driver)?;
    let (mut codes, mut faults) = (Vec::new(), Vec::new());
    for (pass, bindings) in graph.passes.iter().zip(&bindings) {
        match link::link(pass, bindings, driver, &mut needs) {
            Ok(code) => codes.push(code),
            Err(own) => faults.extend(own),
        }
    }
    if faults.is_empty() {
        Ok(Emitted {
            graph,
            bindings,
            codes,
            needs,
        })
    } else {
        Err(faults)
    }
}
