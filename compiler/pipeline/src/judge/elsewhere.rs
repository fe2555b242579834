//! Finds an unknown name's declaration where its stage does not look.

use crate::app::App;
use glslc_semantics::{Storage, Symbol, UnknownName};
use glslc_syntax::diagnostic::Diagnostic;

pub fn find(fault: &Diagnostic, unknown: &UnknownName, app: &App) -> Option<Diagnostic> {
    let name = &unknown.name;
    let symbols = app
        .stages()
        .filter_map(|code| Some((&code.module, code.module.global(name)?)));
    let declarations = symbols.map(|(module, symbol)| (module, symbol, module.name_of(symbol)));
    let (module, symbol, declared) =
        (declarations.filter(|(.., declared)| !declared.is_library))
            .min_by_key(|(.., declared)| declared.site().start.abs_diff(fault.span.start))?;
    let help = match symbol {
        Symbol::Variable(id) if module[*id].storage() == Storage::Out => {
            format!(
                "the next stage receives an output by declaring `in {} {name};`",
                module.type_name(&module[*id].ty)
            )
        }
        Symbol::Variable(id) if module[*id].storage() == Storage::In => {
            "an input belongs to one stage; pass it on through an `out`".into()
        }
        _ => "to share a declaration, put it above the blocks that use it".into(),
    };
    Some(
        fault
            .clone()
            .related(
                declared.site(),
                "declared here, where this code cannot see it",
            )
            .help(help),
    )
}
