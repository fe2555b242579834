//! Warns of blocks that look like a program or a stage, and never run.

use super::{ProgramBlock, long_stage, short_stage};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::library;
use crate::preprocess::{Opener, stage_macro};
use crate::source::{FileId, Span};
use glslc_grammar::{Branch, Node, TokenKind};
use glslc_plan::Stage;
use std::collections::HashSet;

/// A block that looks like a stage or a program, and never runs.
pub fn lost_block(opener: &Opener, programs: &[ProgramBlock]) -> Option<Diagnostic> {
    let warn = |message: String| Code::StageWithoutProgram.at(opener.span, message);
    if let Some((id, stage)) = long_stage(&opener.name) {
        let fault = if opener.in_program {
            warn(format!(
                "this stage of program `{id}` stands inside another program, so it never runs"
            ))
        } else {
            warn(format!(
                "program `{id}` is never opened, so this stage never runs"
            ))
        };
        return Some(
            match nearest(id, programs.iter().map(|program| program.id.as_str())) {
                _ if opener.in_program => fault.did_you_mean(stage_macro(stage)),
                Some(meant) => {
                    fault.did_you_mean(&format!("PROGRAM_{meant}_{}", stage_macro(stage)))
                }
                None => fault.help(format!("put it inside `#ifdef PROGRAM_{id}`")),
            },
        );
    }
    if !opener.holds_stage || misspelt_stage(opener).is_some() {
        return None;
    }
    if let Some(stage) = short_stage(&opener.name) {
        let is_shared = programs
            .iter()
            .flat_map(|program| &program.stages)
            .any(|block| block.stage == stage);
        return (!is_shared).then(|| {
            warn("this stage is in no program, so it never runs".into())
                .help("put it inside `#ifdef PROGRAM_<name>`")
        });
    }
    let (first, id) = opener.name.split_once('_')?;
    match first {
        "PROGRAM" if opener.in_program => Some(
            warn(format!(
                "program `{id}` stands inside another program, so it never runs"
            ))
            .help("close the outer program with `#endif` first"),
        ),
        _ => nearest(first, ["PROGRAM"]).map(|_| {
            warn(format!(
                "`{}` opens no program, so its stages never run",
                opener.name
            ))
            .did_you_mean(&format!("PROGRAM_{id}"))
        }),
    }
}

pub fn misspelt_stage(opener: &Opener) -> Option<Diagnostic> {
    let name = opener.name.as_str();
    if !opener.holds_stage || long_stage(name).is_some() || short_stage(name).is_some() {
        return None;
    }
    // The stage's part starts at some `_` of a long name.
    let starts: Vec<_> = match name.strip_prefix("PROGRAM_") {
        Some(_) => name
            .match_indices('_')
            .skip(1)
            .map(|(at, _)| at + 1)
            .collect(),
        None => Vec::from_iter(opener.in_program.then_some(0)),
    };
    let guesses = starts
        .into_iter()
        .flat_map(|start| Stage::ALL.map(|stage| (start, stage_macro(stage))));
    let distance = |written: &str, stage: &str| {
        let written = written.to_ascii_uppercase();
        let stem = written.strip_suffix("_SHADER").unwrap_or(&written);
        if stem.len() >= 4 && stage.starts_with(stem) {
            1
        } else {
            strsim::osa_distance(&written, stage)
        }
    };
    let (slips, start, stage) = guesses
        .map(|(start, stage)| (distance(&name[start..], stage), start, stage))
        .min()?;
    let warning = Code::MisspeltStage.at(
        opener.span,
        format!("`{name}` names no stage, so this block never runs"),
    );
    match slips {
        0..=3 => Some(warning.did_you_mean(&format!("{}{stage}", &name[..start]))),
        _ => name
            .ends_with("_SHADER")
            .then(|| warning.suggest_or_list("", "stages", &Stage::ALL.map(stage_macro))),
    }
}

/// A `main` that no stage sees, although only the names of programs and stages stand in its way.
pub fn lost_main(nodes: &[Node], file: FileId, programs: &[ProgramBlock]) -> Option<Diagnostic> {
    let mut mains = Vec::new();
    collect_mains(nodes, &mut mains);
    // A call of `<parallel>` stands in place of a stage, so only one outside all blocks is lost.
    for node in nodes.iter().filter(|_| programs.is_empty()) {
        if let Node::Code(tokens) = node {
            mains.extend(tokens.iter().filter(|token| library::is_entry(&token.text)));
        }
    }
    let code = programs
        .iter()
        .flat_map(|program| &program.stages)
        .flat_map(|stage| &stage.walk.code);
    let seen: HashSet<_> = code
        .filter(|token| library::is_entry(&token.text))
        .map(|token| token.span)
        .collect();
    let main = mains
        .iter()
        .find(|main| !seen.contains(&Span::new(file, main.range)))?;
    let message = match programs {
        [] => format!(
            "this `{}` is in no program, so the window stays empty",
            main.text
        ),
        _ => format!("this `{}` is in no stage, so it never runs", main.text),
    };
    let help = match main.text.as_str() {
        "main" => {
            "put it inside `#ifdef PROGRAM_draw` and `#ifdef FRAGMENT_SHADER`, or another stage"
        }
        _ => "put it inside `#ifdef PROGRAM_<name>`",
    };
    Some(
        Code::NoProgram
            .at(Span::new(file, main.range), message)
            .help(help),
    )
}

fn collect_mains<'a>(nodes: &'a [Node], mains: &mut Vec<&'a glslc_grammar::Token>) {
    let tests_only_blocks = |branch: &Branch| {
        let words = branch
            .directive
            .arguments
            .iter()
            .filter(|token| token.kind != TokenKind::Punctuation);
        words.map(|token| token.text.as_str()).all(|name| {
            name == "defined" || name.starts_with("PROGRAM_") || short_stage(name).is_some()
        })
    };
    for node in nodes {
        match node {
            Node::Code(tokens) => {
                let definitions = tokens
                    .windows(2)
                    .filter(|pair| pair[0].text == "void" && pair[1].text == "main");
                mains.extend(definitions.map(|pair| &pair[1]));
            }
            Node::Conditional(conditional)
                if conditional.branches.iter().all(tests_only_blocks) =>
            {
                conditional
                    .branches
                    .iter()
                    .for_each(|branch| collect_mains(&branch.body, mains));
            }
            _ => {}
        }
    }
}
