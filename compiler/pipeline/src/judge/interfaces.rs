//! The inputs that the stage before does not supply as they are declared.

use crate::app::Program;
use crate::session::Session;
use glslc_semantics::{Type, interface};
use glslc_syntax::diagnostic::{Diagnostic, nearest};

/// Less those whose name, or a similar one, is on a line with an error already: that may be the
/// same fault.
pub fn faults(program: &Program, session: &Session) -> Vec<Diagnostic> {
    let pairs = program
        .stages
        .windows(2)
        .filter(|pair| pair.iter().all(|code| code.is_whole()));
    let mut faults: Vec<_> = pairs
        .flat_map(|pair| interface::faults(&pair[0].module, &pair[1].module, &pair[1].usage))
        .collect();
    let sources = &session.sources;
    faults.retain(|fault| {
        let name = sources.text(fault.span);
        program.is_valid()
            || !session.diagnostics.errors().any(|error| {
                let file = sources.file(error.span.file);
                let line = &file.text[file.line_range(file.line_of(error.span.start as usize))];
                let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
                words.any(|word| {
                    word == name
                        || Type::built_in(word).is_none() && nearest(name, [word]).is_some()
                })
            })
    });
    faults
}
