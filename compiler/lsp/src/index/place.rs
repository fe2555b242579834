//! Which programs and stages a piece of text belongs to.

use glslc_grammar::{Directive, TokenKind};
use glslc_plan::Stage;
use glslc_syntax::preprocess::stage_macro;
use smol_str::SmolStr;

/// An empty list stands for all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    pub programs: Vec<SmolStr>,
    pub stages: Vec<Stage>,
}

impl Place {
    /// The place inside a branch that stands here.
    pub fn within(&self, condition: &Directive) -> Place {
        let has = |text| condition.arguments.iter().any(|token| token.text == text);
        let names = condition
            .arguments
            .iter()
            .filter(|token| token.kind == TokenKind::Identifier && token.text != "defined");
        let (programs, stages): (Vec<_>, Vec<_>) = names.map(|name| block_name(&name.text)).unzip();
        let mut place = self.clone();
        if condition.name() != "ifndef" && !has("!") {
            let programs = programs
                .into_iter()
                .map(|id| id.map(SmolStr::new))
                .collect();
            narrow(&mut place.programs, programs, has("||"));
            narrow(&mut place.stages, stages, has("||"));
        }
        place
    }

    /// Whether some stage has both.
    pub fn meets(&self, other: &Place) -> bool {
        self.shares_program(other) && overlap(&self.stages, &other.stages)
    }

    pub fn shares_program(&self, other: &Place) -> bool {
        overlap(&self.programs, &other.programs)
    }
}

/// One alternative that names no block leaves all open.
fn narrow<T>(list: &mut Vec<T>, named: Vec<Option<T>>, are_alternatives: bool) {
    if named.iter().any(Option::is_some) && (!are_alternatives || named.iter().all(Option::is_some))
    {
        *list = named.into_iter().flatten().collect();
    }
}

fn overlap<T: PartialEq>(a: &[T], b: &[T]) -> bool {
    a.is_empty() || b.is_empty() || a.iter().any(|one| b.contains(one))
}

/// The program and the stage that a macro such as `PROGRAM_0_VERTEX_SHADER` names.
pub fn block_name(name: &str) -> (Option<&str>, Option<Stage>) {
    let id = name.strip_prefix("PROGRAM_");
    for stage in Stage::ALL {
        if name == stage_macro(stage) {
            return (None, Some(stage));
        }
        if let Some(id) = id.and_then(|id| id.strip_suffix(stage_macro(stage))?.strip_suffix('_')) {
            return (Some(id), Some(stage));
        }
    }
    (id, None)
}
