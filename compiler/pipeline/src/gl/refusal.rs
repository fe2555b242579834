//! The last resort: the driver's own words about code in which the model found no fault.

use super::log::{self, Message};
use crate::app::Program;
use crate::driver::Refusal;
use glslc_plan::Stage;
use glslc_semantics::Storage;
use glslc_semantics::print::Printed;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::source::Span;

pub fn explain(
    refusal: &Refusal,
    program: &Program,
    sources: &[(Stage, Printed)],
) -> Vec<Diagnostic> {
    let refused = program
        .stages
        .iter()
        .zip(sources)
        .find(|(code, _)| Some(code.stage) == refusal.stage);
    let Some((code, (stage, printed))) = refused else {
        return vec![link_failure(&refusal.log, program)];
    };
    let place = |message: &Message| {
        printed
            .lines
            .get(message.line?.checked_sub(1)?)
            .copied()
            .filter(|&span| span != Span::default())
    };
    let fault = |message: &Message, span: Span| match code
        .module
        .dialect
        .extensions
        .iter()
        .find(|own| own.span == span)
    {
        Some(extension) => Code::RejectedByDriver.at(
            span,
            format!(
                "this driver has no `{}` for a {} stage",
                extension.name,
                stage.name()
            ),
        ),
        None if message.names_a_limit() => Code::DriverLimit.at(span, message.sentence()),
        None => Code::RejectedByDriver.at(
            span,
            format!("the driver refuses this: {}", message.sentence()),
        ),
    };
    let messages = log::errors(&refusal.log);
    let placed: Vec<_> = messages
        .iter()
        .filter_map(|message| Some(fault(message, place(message)?)))
        .collect();
    if !placed.is_empty() {
        return placed;
    }
    let reasons: Vec<_> = messages.iter().map(Message::sentence).collect();
    vec![Code::RejectedByDriver.at(
        code.span,
        match reasons[..] {
            [] => "the driver refuses this stage, and gives no reason".into(),
            _ => format!("the driver refuses this stage: {}", reasons.join("\n")),
        },
    )]
}

fn link_failure(log: &str, program: &Program) -> Diagnostic {
    let lines = log
        .lines()
        .map(|line| line.trim().trim_start_matches("error: "));
    let lines: Vec<_> = lines
        .filter(|line| !line.is_empty() && !line.starts_with("warning"))
        .collect();
    let message = Message {
        line: None,
        text: lines.join("\n"),
    };
    let globals = || {
        program
            .stages
            .iter()
            .flat_map(|code| code.kept().map(move |(_, variable)| (code, variable)))
    };
    let text = message.text.to_lowercase();
    if message.names_a_limit() || text.contains("too many") || text.contains("too much") {
        let shared = globals()
            .find(|(_, variable)| variable.storage() == Storage::Shared && text.contains("shared"));
        let span = shared.map_or(program.span, |(_, variable)| variable.name.site());
        return Code::DriverLimit.at(
            span,
            format!("this passes a limit of the driver: {}", message.sentence()),
        );
    }
    let declarations = |name: &str| {
        let names = globals().flat_map(|(code, own)| {
            [&own.name]
                .into_iter()
                .chain(code.module.block_of(own).map(|block| &block.name))
        });
        names
            .filter(|own| own.is(name) && !own.is_library)
            .map(|own| own.site())
            .collect::<Vec<_>>()
    };
    let places = message
        .quoted_names()
        .map(declarations)
        .find(|places| !places.is_empty())
        .unwrap_or_default();
    let stage = program
        .stages
        .iter()
        .find(|code| message.text.contains(code.stage.name()));
    let last = places
        .last()
        .copied()
        .or(stage.map(|code| code.span))
        .unwrap_or(program.span);
    let fault = Code::LinkFailed.at(
        last,
        format!("this program does not link: {}", message.sentence()),
    );
    match places.first().filter(|&&first| first != last) {
        Some(&first) => fault.related(first, "also declared here"),
        None => fault,
    }
}
