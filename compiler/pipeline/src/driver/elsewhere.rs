//! Finds an unknown name's declaration in a block that its stage does not see.

use crate::app::Program;
use crate::stage::item::Storage;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::source::Sources;

pub fn point_to_declaration(
    fault: Diagnostic,
    programs: &[Program],
    sources: &Sources,
) -> Diagnostic {
    if fault.code != Code::UnknownName || !fault.related.is_empty() {
        return fault;
    }
    let name = sources.text(fault.span);
    let stages = programs.iter().flat_map(|program| &program.stages);
    let items = stages
        .flat_map(|code| code.declaring(name))
        .map(|(_, item)| item);
    let declarations = items.filter(|item| !item.is_library()).filter_map(|item| {
        let declared = item.names().into_iter().find(|own| own.is(name))?;
        Some((item, declared.site()))
    });
    let Some((item, place)) =
        declarations.min_by_key(|(_, place)| place.start.abs_diff(fault.span.start))
    else {
        return fault;
    };
    let help = match (item.interface(Storage::Out), item.interface(Storage::In)) {
        (Some(output), _) => format!(
            "the next stage receives an output by declaring `in {} {name};`",
            output.ty.text
        ),
        (_, Some(_)) => "an input belongs to one stage; pass it on through an `out`".into(),
        _ => "to share a declaration, put it above the blocks that use it".into(),
    };
    fault
        .related(place, "declared here, where this code cannot see it")
        .help(help)
}
