//! Has the driver judge one stage, and finds the place of each fault.

use super::Driver;
use super::explain::Explainer;
use super::log::{self, Message, Topic};
use super::probe::Prober;
use super::syntax;
use crate::stage::emit::Shader;
use crate::stage::tree::Tree;
use crate::stage::{Doubt, Health, StageCode};
use glslc_plan::Stage;
use glslc_syntax::diagnostic::{Code, Diagnostic, Diagnostics, nearest};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::{Sources, Span};

/// A parser stops at its first syntax error, so each is mended in a copy to reach the next.
const MAX_REPAIRS: usize = 10;

/// Without a driver, only the syntax is checked.
pub fn check(
    code: &mut StageCode,
    driver: Option<&Driver>,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) {
    if diagnostics.is_full() || code.health != Health::Valid && code.doubt.is_none() {
        code.health = Health::Unreadable;
        return;
    }
    let faults = faults(code, driver, sources);
    let Some(doubt) = &code.doubt else {
        return diagnostics.extend(faults);
    };
    code.health = Health::Unreadable;
    diagnostics.extend(faults.into_iter().filter(|fault| match doubt {
        Doubt::Strays(strays) => !shares_line(fault, strays, sources),
        // Code that is missing or surplus explains unknown and doubled names, but not these.
        Doubt::Incomplete => fault.code == Code::TypeMismatch,
    }));
}

fn shares_line(fault: &Diagnostic, places: &[Span], sources: &Sources) -> bool {
    let line = |span: Span| (span.file, sources.line(span));
    places.iter().any(|&place| line(place) == line(fault.span))
}

/// Also sets the code's health.
fn faults(code: &mut StageCode, driver: Option<&Driver>, sources: &Sources) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    let mut shader = code.whole_shader();
    if driver.is_none_or(|driver| driver.compile(code.stage, &shader.text()).is_err()) {
        let messages = |shader: &Shader| {
            let log = driver
                .and_then(|driver| driver.compile(code.stage, &shader.one_token_a_line()).err());
            log.map_or(Vec::new(), |log| log::errors(&log))
        };
        let first_syntax_error = |shader: &Shader| match driver {
            Some(_) => syntax_error_among(&messages(shader), shader),
            None => syntax_error_in_tree(shader, code),
        };
        let mut health = if driver.is_some() {
            Health::Refused
        } else {
            Health::Valid
        };
        let (mut is_mended, mut guesses) = (true, Vec::new());
        for _ in 0..MAX_REPAIRS {
            let Some(at) = first_syntax_error(&shader).filter(|_| is_mended) else {
                break;
            };
            let fault;
            (fault, is_mended) =
                syntax::diagnose(&mut shader, at, code, sources, &first_syntax_error);
            // Any other repair is a guess at an expression, whose types then prove nothing.
            let is_certain = fault.code != Code::Syntax
                || fault.fix.as_ref().is_some_and(|(_, text)| text == ";");
            guesses.extend((!is_certain).then_some(fault.span));
            faults.push(fault);
            health = Health::Unreadable;
        }
        if first_syntax_error(&shader).is_none() {
            let explainer = Explainer {
                code,
                shader: &shader,
                prober: Prober::new(&shader, &messages),
            };
            let explained = explainer.explain(&messages(&shader));
            let is_unexplained = explained.is_empty() && health == Health::Refused;
            faults.extend(
                explained
                    .into_iter()
                    .filter(|fault| !shares_line(fault, &guesses, sources)),
            );
            faults.extend(is_unexplained.then(|| {
                Code::RejectedByDriver.at(
                    code.span,
                    "the driver refuses this stage, and gives no reason",
                )
            }));
        }
        code.health = health;
    }
    if code.health != Health::Unreadable
        && let Some(fault) = missing_main(code)
    {
        faults.push(fault);
        code.health = Health::Refused;
    }
    faults
}

fn syntax_error_among(messages: &[Message], shader: &Shader) -> Option<usize> {
    let header_lines = shader.header().lines().count();
    let line = messages
        .iter()
        .find(|message| message.topic() == Topic::Syntax)?
        .line?;
    Some(line.checked_sub(header_lines + 1)?.min(shader.tokens.len()))
}

/// glsl-lang is not believed where it is known to refuse valid code.
fn syntax_error_in_tree(shader: &Shader, code: &StageCode) -> Option<usize> {
    let at = Tree::parse(&shader.tokens).err()?;
    let is_struct = |token: &Token| {
        code.declaring(&token.text)
            .any(|(_, item)| item.structure().is_some())
    };
    let names_variable_as_type = shader
        .tokens
        .get(at.saturating_sub(1)..=at)
        .is_some_and(|pair| pair[0].is_identifier() && pair.last().is_some_and(is_struct));
    let is_exotic = !shader.extensions.is_empty()
        || shader
            .tokens
            .iter()
            .any(|token| token.is("subroutine") || token.is("precise"));
    (!names_variable_as_type && !is_exotic).then_some(at)
}

fn missing_main(code: &StageCode) -> Option<Diagnostic> {
    let defined = code
        .items
        .iter()
        .filter(|item| !item.is_library())
        .filter_map(|item| item.function());
    let names: Vec<_> = defined
        .filter(|function| function.body.is_some())
        .map(|function| &function.name)
        .collect();
    if code
        .declaring("main")
        .any(|(_, item)| item.function().is_some_and(|main| main.body.is_some()))
    {
        return None;
    }
    let (entry, parameters) = match code.stage {
        Stage::Fragment if code.is_shadertoy => ("mainImage", "out vec4 color, vec2 pixel"),
        _ => ("main", ""),
    };
    let message = format!("this {} stage has no `{entry}`", code.stage.name());
    if let Some(name) = names.iter().find(|name| name.is("mainImage")) {
        let help = "with `#include <shadertoy>`, a fragment stage starts at `mainImage`";
        return Some(name.fault(Code::MissingMain, message).help(help));
    }
    let misspelt = nearest(entry, names.iter().map(|name| name.text.as_str()));
    Some(
        match names
            .iter()
            .find(|name| Some(name.text.as_str()) == misspelt)
        {
            Some(name) => name.fault(Code::MissingMain, message).did_you_mean(entry),
            None => Code::MissingMain.at(code.span, message).help(format!(
                "add `void {entry}({parameters}) {{ … }}` to its block"
            )),
        },
    )
}
