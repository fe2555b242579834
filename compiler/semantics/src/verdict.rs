//! Which of a stage's faults count. A function is judged only by the stages whose `main` reaches it.

use crate::{Fault, FunctionId, Module, Op, Stages, Usage, weight};
use glslc_syntax::diagnostic::Code;
use rustc_hash::FxHashMap;

pub use crate::advice::explain;

/// Those of the declarations, and of the functions that are reached.
pub fn of_reached(module: &Module, usage: &Usage) -> Vec<Fault> {
    // The initialiser of a global that this stage leaves out may suit another.
    let counts =
        |fault: &&Fault| !fault.depends_on_stage || fault.owner.is_none_or(|id| usage.keeps(id));
    let mut faults: Vec<_> = module.faults.iter().filter(counts).cloned().collect();
    faults.extend(crate::rules::faults(module, usage));
    for function in usage.functions().iter().map(|&id| &module[id]) {
        let name = &function.name;
        faults.extend(function.faults.iter().cloned());
        if !function.is_defined()
            && function.subroutine == crate::Subroutine::No
            && !module.lost_names.contains(&name.text)
        {
            let fault = name.fault(
                Code::LinkFailed,
                format!("`{}` is called, but has no body", name.text),
            );
            faults.push(Fault::certain(
                fault.help("its definition must have the same types of parameters"),
            ));
        }
    }
    for name in usage.recursive.iter().map(|&id| &module[id].name) {
        let message = format!(
            "`{}` calls itself, directly or not, and GLSL has no recursion",
            name.text
        );
        faults.push(Fault::certain(
            name.fault(Code::RejectedByDriver, message)
                .help("rewrite it as a loop"),
        ));
    }
    faults.extend(weight::check_calls(module, usage).err().map(Fault::certain));
    faults
}

/// Each of the app's functions that is not reached, with the faults that it would have in any
/// kind of stage.
pub fn of_unreached(module: &Module, usage: &Usage) -> Vec<(FunctionId, Vec<Fault>)> {
    let mut stages = FxHashMap::default();
    let mut all = Vec::new();
    for (id, function) in module.functions().filter(|(id, _)| !usage.reaches(*id)) {
        let mut suited = function.stages;
        function.statements().iter().for_each(|statement| {
            statement.walk_expressions(&mut |expr| {
                if let Op::Call(callee) = expr.op {
                    suited = suited.and(
                        stages
                            .get(&callee)
                            .copied()
                            .unwrap_or(module[callee].stages),
                    );
                }
            })
        });
        stages.insert(id, suited);
        let counts = |fault: &&Fault| !fault.depends_on_stage || suited == Stages::NONE;
        if function.is_defined() && !function.is_library() {
            all.push((id, function.faults.iter().filter(counts).cloned().collect()));
        }
    }
    all
}
