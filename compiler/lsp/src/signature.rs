//! The overloads of the call that the cursor is in, and the parameter that is being typed.

use super::check::{Check, Cursor};
use super::describe;
use super::meaning::Meaning;
use glslc_semantics::{Symbol, Target, builtins};
use lsp_types::{self as lsp, ParameterInformation, ParameterLabel, SignatureInformation};

pub const TRIGGERS: [&str; 2] = ["(", ","];

pub fn help(cursor: Cursor) -> Option<lsp::SignatureHelp> {
    let (check, words) = (cursor.check, cursor.check.words());
    let next = words.starting_from(cursor.place());
    // Mere brackets, and constructors such as `vec3`, leave the call around them on show.
    let mut brackets = std::iter::successors(words.opening(next), |&inner| words.opening(inner));
    let (open, (signatures, chosen)) = brackets.find_map(|open| {
        let callee = open.checked_sub(1).filter(|_| words.text(open) == "(")?;
        Some((open, overloads(check, callee)?))
    })?;
    let mut depth = 0;
    let commas = words.tokens[open + 1..next].iter().filter(|token| {
        depth += token.depth_change();
        depth == 0 && token.is(",")
    });
    let parameter = commas.count();
    let has_room = |&index: &usize| {
        (signatures[index].parameters.as_ref()).is_some_and(|own| own.len() > parameter)
    };
    let active = [chosen]
        .into_iter()
        .chain(0..signatures.len())
        .find(has_room);
    Some(lsp::SignatureHelp {
        active_signature: Some(active.unwrap_or(chosen) as u32),
        active_parameter: Some(parameter as u32),
        signatures,
    })
}

/// With the index of the one that the arguments choose.
fn overloads(check: &Check, callee: usize) -> Option<(Vec<SignatureInformation>, usize)> {
    let words = check.words();
    let name = words.text(callee);
    let (mut all, mut chosen) = (Vec::new(), 0);
    match *check.meanings(callee).first()? {
        Meaning::Macro(definition) => {
            let parameters: Vec<_> = check
                .macro_parameters(definition)
                .map(|word| words.text(word))
                .collect();
            let doc = describe::comment(check, words.span(definition));
            all.extend(
                (!parameters.is_empty())
                    .then(|| signature(format!("{name}({})", parameters.join(", ")), doc)),
            );
        }
        Meaning::Code(view, target @ Target::Struct(id)) => {
            let fields = (0..view.module[id].fields.len() as u32)
                .map(|field| describe::declaration(check, view, Target::Field(id, field)));
            let label = format!("{name}({})", fields.collect::<Vec<_>>().join(", "));
            all.push(signature(label, describe::comment_of(check, view, target)));
        }
        Meaning::Code(view, target @ (Target::Function(_) | Target::BuiltInFunction(_))) => {
            if let Some(Symbol::Functions(overloads)) = view.module.global(name) {
                for own in overloads.iter().map(|&id| Target::Function(id)) {
                    chosen = if own == target { all.len() } else { chosen };
                    all.push(signature(
                        describe::declaration(check, view, own),
                        describe::comment_of(check, view, own),
                    ));
                }
            }
            if let Some(function) = builtins::function(name) {
                chosen = if view.name(target).is_none() {
                    all.len()
                } else {
                    chosen
                };
                all.extend(
                    function
                        .shown()
                        .map(|label| signature(label.into(), function.doc.into())),
                );
            }
        }
        _ => {}
    }
    (chosen < all.len()).then_some((all, chosen))
}

/// Parameters go by their places in the label, since two may read alike. GLSL is ASCII.
fn signature(label: String, doc: String) -> SignatureInformation {
    let (head, list) = label.split_once('(').unwrap_or_default();
    let mut start = head.len() as u32 + 1;
    let list = list.trim_end_matches(')').split_terminator(", ");
    let parameters = list.map(|text| {
        let place = [start, start + text.len() as u32];
        start = place[1] + ", ".len() as u32;
        ParameterInformation {
            label: ParameterLabel::LabelOffsets(place),
            documentation: None,
        }
    });
    SignatureInformation {
        parameters: Some(parameters.collect()),
        documentation: describe::documentation(doc),
        active_parameter: None,
        label,
    }
}
