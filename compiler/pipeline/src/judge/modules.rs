//! Finds an unknown name in a module of the library that the stage has not included.

use crate::library::{self, SHADERTOY, StandardLibrary};
use glslc_plan::Stage;
use glslc_semantics::{Dialect, Module, NameKind, Surroundings, Symbol, UnknownName};
use glslc_syntax::diagnostic::{Diagnostic, Diagnostics};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::preprocess::{Preprocessor, View};
use glslc_syntax::source::{FileId, Sources, Span};
use smol_str::SmolStr;
use std::sync::LazyLock;

static DECLARED: LazyLock<Vec<(SmolStr, NameKind, &str)>> = LazyLock::new(|| {
    // That one would also change the rules of the language.
    let modules = library::module_names().filter(|&name| name != SHADERTOY);
    modules.filter_map(declared_in).flatten().collect()
});

pub fn declaring(unknown: &UnknownName) -> Option<&'static str> {
    // A struct's constructor is called.
    let suits =
        |kind| kind == unknown.kind || (kind, unknown.kind) == (NameKind::Type, NameKind::Function);
    let found = DECLARED
        .iter()
        .find(|(name, kind, _)| *name == unknown.name && suits(*kind));
    found.map(|(.., module)| *module)
}

pub fn advise(fault: &Diagnostic, module: &str, root: FileId) -> Diagnostic {
    let (line, top) = (
        format!("#include <{module}>"),
        Span {
            file: root,
            ..Span::default()
        },
    );
    (fault
        .clone()
        .help(format!("it is in the library: add `{line}` at the top")))
    .fix(top, line + "\n")
}

/// Without what the modules that it includes declare.
fn declared_in(name: &'static str) -> Option<Vec<(SmolStr, NameKind, &'static str)>> {
    let (mut sources, mut unheard) = (Sources::default(), Diagnostics::default());
    let file = sources.add(library::module(name)?);
    let view = View {
        program: None,
        stage: Some(Stage::Fragment),
    };
    let walk = Preprocessor::new(
        &mut sources,
        &mut unheard,
        &StandardLibrary,
        &[],
        &[],
        &|_| false,
    )
    .walk(file, view);
    let around = Surroundings {
        trees: &Default::default(),
        sources: &sources,
        limit: &|_, least| least,
    };
    let module = Module::read(Stage::Fragment, Dialect::default(), &walk.code, around);
    let globals = module.global_names().map(|(_, symbol)| {
        let kind = match symbol {
            Symbol::Variable(_) | Symbol::Member(..) => NameKind::Variable,
            Symbol::Functions(_) => NameKind::Function,
            Symbol::Struct(_) | Symbol::SubroutineType(_) => NameKind::Type,
        };
        (module.name_of(symbol), kind)
    });
    let macros = walk.macros.all().map(|own| match own.parameters {
        Some(_) => (&own.name, NameKind::Function),
        None => (&own.name, NameKind::Variable),
    });
    let is_own = |(declared, _): &(&Token, _)| declared.site().file == file;
    let own = globals.chain(macros).filter(is_own);
    Some(
        own.map(|(declared, kind)| (declared.text.clone(), kind, name))
            .collect(),
    )
}
