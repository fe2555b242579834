//! Finds the messages that follow from another one, which no single step can know.

use super::{Code, Diagnostic};
use std::collections::HashSet;

/// A fault, and the words whose misspelling causes it.
const CAUSES: [(Code, &[&str]); 6] = [
    (Code::UnwrittenInput, &["VERTEX_SHADER"]),
    (Code::MissingStage, &["VERTEX_SHADER", "EVALUATION_SHADER"]),
    (Code::BadVertexInput, &["VBO"]),
    (Code::EmptyDraw, &["DRAW", "COMPUTE_SHADER"]),
    (
        Code::NeverWritten,
        &["COMPUTE_SHADER", "TARGET", "CUSTOM_FRAMEBUFFER"],
    ),
    (
        Code::TextureWithoutSize,
        &["COMPUTE_SHADER", "TARGET", "CUSTOM_FRAMEBUFFER"],
    ),
];

pub fn settle(list: &mut Vec<Diagnostic>) {
    drop_repeats_of_the_linker(list);
    drop_unpaired(list, &["endif"], Code::UnclosedConditional);
    drop_unpaired(list, &["if", "ifdef", "ifndef"], Code::MisplacedBranch);
    point_to_misspellings(list);
}

fn meant(diagnostic: &Diagnostic) -> &str {
    diagnostic.fix.as_ref().map_or("", |(_, text)| text)
}

/// It says again, and less clearly, what an earlier step found at that place.
fn drop_repeats_of_the_linker(list: &mut Vec<Diagnostic>) {
    let is_link = |diagnostic: &Diagnostic| diagnostic.code == Code::LinkFailed;
    let others = list
        .iter()
        .filter(|other| other.is_error && !is_link(other));
    let explained: HashSet<_> = others.map(|error| error.span).collect();
    list.retain(|diagnostic| !is_link(diagnostic) || !explained.contains(&diagnostic.span));
}

/// A misspelt half of a conditional leaves its other half without a partner.
fn drop_unpaired(list: &mut Vec<Diagnostic>, directives: &[&str], echo: Code) {
    let slips = list
        .iter()
        .filter(|slip| slip.code == Code::BadDirective && directives.contains(&meant(slip)));
    let files: Vec<_> = slips.map(|slip| slip.span.file).collect();
    for file in files {
        if let Some(index) = list
            .iter()
            .position(|other| other.code == echo && other.span.file == file)
        {
            list.remove(index);
        }
    }
}

/// Errors are listed first, but a mere warning may be the one to mend.
fn point_to_misspellings(list: &mut [Diagnostic]) {
    for (effect, words) in CAUSES {
        let is_cause = |slip: &&Diagnostic| {
            !slip.is_error && words.iter().any(|word| meant(slip).contains(word))
        };
        let Some(cause) = list.iter().find(is_cause).map(|slip| slip.span) else {
            continue;
        };
        for diagnostic in list.iter_mut().filter(|other| other.code == effect) {
            diagnostic
                .0
                .related
                .push((cause, "this has no effect, which may be the cause".into()));
        }
    }
}
