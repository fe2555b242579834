//! Finds what an unknown name was meant to be.

use crate::check::foreign;
use crate::words::KEYWORDS;
use crate::{Fault, Module, NameKind, Role, Symbol, Type, UnknownName, builtins};
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::preprocess::Macros;

/// The fault, with the advice that needs the whole stage. `elsewhere` may know a name that is
/// spelt right, and is declared where this stage does not look.
pub fn explain(
    fault: &Fault,
    module: &Module,
    macros: &Macros,
    elsewhere: &mut dyn FnMut(&Diagnostic, &UnknownName) -> Option<Diagnostic>,
) -> Diagnostic {
    let diagnostic = fault.diagnostic.clone();
    let Some(unknown) = &fault.unknown else {
        return diagnostic;
    };
    let name = unknown.name.as_str();
    if let Some(later) = module.globals.app.get(name) {
        return (diagnostic.related(module.name_of(later).site(), "declared later, here"))
            .help("GLSL needs a declaration above its first use");
    }
    if let Some(place) = unknown.ended {
        return diagnostic.related(place, "declared here, but its scope has ended");
    }
    if let Some(advised) =
        as_block_part(module, name, &diagnostic).or_else(|| elsewhere(&diagnostic, unknown))
    {
        return advised;
    }
    if let Some(ours) = foreign::replacement(name)
        .map(String::from)
        .or(foreign::type_name(name))
    {
        return diagnostic.did_you_mean(&ours);
    }
    if let Some(advice) = foreign::advice(name) {
        return diagnostic.help(advice);
    }
    match most_similar(unknown, module, macros) {
        Some(meant) if KEYWORDS.contains(&meant.as_str()) && unknown.kind == NameKind::Type => {
            Code::UnknownName
                .at(diagnostic.span, format!("there is no keyword `{name}`"))
                .did_you_mean(&meant)
        }
        Some(meant) => diagnostic.did_you_mean(&meant),
        None => diagnostic,
    }
}

/// For a block's name, or its member's, where the instance name belongs.
fn as_block_part(module: &Module, name: &str, fault: &Diagnostic) -> Option<Diagnostic> {
    let blocks: Vec<_> = module
        .declared()
        .filter_map(|(_, variable)| Some((variable, module.block_of(variable)?)))
        .collect();
    blocks.into_iter().rev().find_map(|(variable, block)| {
        let instance = &variable.name.text;
        match (variable.role == Role::NamelessBlock, block.name.is(name)) {
            (true, true) => Some(
                fault
                    .clone()
                    .help("this block has no instance name, so its members are written alone"),
            ),
            (false, true) => Some(fault.clone().did_you_mean(instance)),
            (false, false)
                if block.field(name).is_some()
                    && is_offered(instance)
                    && (!variable.is_library() || name.len() > 1) =>
            {
                Some(fault.clone().did_you_mean(&format!("{instance}.{name}")))
            }
            _ => None,
        }
    })
}

/// The library's own helpers are not.
fn is_offered(name: &str) -> bool {
    !name
        .get(..5)
        .is_some_and(|start| start.eq_ignore_ascii_case("glslc"))
}

fn most_similar(unknown: &UnknownName, module: &Module, macros: &Macros) -> Option<String> {
    let kind = unknown.kind;
    let suits = |symbol: &Symbol| match symbol {
        Symbol::Variable(_) | Symbol::Member(..) => kind == NameKind::Variable,
        Symbol::Functions(_) => kind == NameKind::Function,
        Symbol::Struct(_) | Symbol::SubroutineType(_) => kind != NameKind::Variable,
    };
    let mut names: Vec<&str> = module
        .global_names()
        .filter(|(_, symbol)| suits(symbol))
        .map(|(name, _)| name.as_str())
        .collect();
    let macros = macros
        .all()
        .filter(|definition| definition.parameters.is_some() == (kind == NameKind::Function));
    names.extend(macros.map(|definition| definition.name.text.as_str()));
    let built_in: Vec<_> = match kind {
        NameKind::Variable => builtins::variables()
            .map(|own| own.name)
            .chain(["true", "false", "break", "continue", "discard", "return"])
            .collect(),
        NameKind::Function => builtins::functions()
            .map(|own| own.name)
            .chain(Type::built_in_names())
            .chain(["return"])
            .collect(),
        NameKind::Type => Type::built_in_names().chain(["return", "else"]).collect(),
    };
    names.extend(built_in);
    names.retain(|name| is_offered(name));
    names.sort_unstable();
    let locals = unknown
        .similar_locals
        .iter()
        .map(|name| name.as_str())
        .filter(|_| kind != NameKind::Function);
    let instances = module
        .declared()
        .filter(|(_, variable)| variable.role == Role::Global && kind == NameKind::Variable);
    let members: Vec<_> = (instances.filter(|(_, variable)| is_offered(&variable.name.text)))
        .flat_map(|(_, variable)| {
            module
                .block_of(variable)
                .into_iter()
                .flat_map(|block| &block.fields)
                .map(|field| (&variable.name.text, field.name.text.as_str()))
        })
        .collect();
    let plain: Vec<_> = locals.chain(names).collect();
    let meant = nearest(
        &unknown.name,
        plain
            .iter()
            .copied()
            .chain(members.iter().map(|(_, member)| *member)),
    )?;
    Some(match members.iter().find(|(_, member)| *member == meant) {
        Some((instance, _)) if !plain.contains(&meant) => format!("{instance}.{meant}"),
        _ => meant.into(),
    })
}
