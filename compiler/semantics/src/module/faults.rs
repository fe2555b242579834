//! What the model finds wrong with a stage.

use super::VariableId;
use glslc_syntax::diagnostic::Diagnostic;
use glslc_syntax::source::Span;
use smol_str::SmolStr;

#[derive(Clone, Debug)]
pub struct Fault {
    pub diagnostic: Diagnostic,
    /// Otherwise the printed code still has it, so that a driver can overrule it.
    pub is_certain: bool,
    /// It is a fault only because of the kind of stage.
    pub depends_on_stage: bool,
    /// The global whose declaration has it.
    pub owner: Option<VariableId>,
    /// Advice on it waits until the whole stage is known.
    pub unknown: Option<UnknownName>,
}

#[derive(Clone, Debug)]
pub struct UnknownName {
    pub name: SmolStr,
    pub kind: NameKind,
    /// The locals in scope whose names are much like it.
    pub similar_locals: Vec<SmolStr>,
    /// A local of that name whose scope has ended.
    pub ended: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NameKind {
    Variable,
    Function,
    Type,
}

impl Fault {
    pub fn doubtful(diagnostic: Diagnostic) -> Fault {
        Fault {
            diagnostic,
            is_certain: false,
            depends_on_stage: false,
            owner: None,
            unknown: None,
        }
    }

    pub fn certain(diagnostic: Diagnostic) -> Fault {
        Fault {
            is_certain: true,
            ..Fault::doubtful(diagnostic)
        }
    }
}
