//! What to say of a file that has code, and no program to run it.

use glslc_semantics::Module;
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::source::{Sources, Span};

pub fn fault(start: Span, module: &Module, sources: &Sources) -> Diagnostic {
    let symbols = module
        .global_names()
        .map(|(_, symbol)| module.name_of(symbol));
    let mut names: Vec<_> = symbols.filter(|name| !name.is_library).collect();
    names.sort_by_key(|name| name.site());
    let is_understood =
        |(_, own): (_, &glslc_semantics::Variable)| !own.is_library() && !own.ty.is_unknown();
    let has_glsl = module.declared().any(is_understood)
        || module
            .functions()
            .any(|(_, own)| !own.is_library() && !own.result.is_unknown())
        || module
            .structs()
            .any(|(_, own)| !own.name.is_library && !own.name.is(""));
    if !has_glsl && !module.faults.is_empty() {
        let fault = Code::Syntax.at(start, "this file is not GLSL");
        return match sources.text(start) {
            "{" | "[" => {
                fault.help("a Shadertoy export becomes an app with `glslc import FILE -o app.glsl`")
            }
            "v" | "o" | "g" | "mtllib" => {
                fault.help("an app loads a model with `#pragma MESH name file=\"…\";`")
            }
            _ => fault,
        };
    }
    let message = "this file has code, but no program, so the window stays empty";
    match names
        .iter()
        .find(|name| nearest(&name.text, ["mainImage"]).is_some())
    {
        Some(name) => name
            .fault(Code::CodeWithoutProgram, message)
            .did_you_mean("mainImage"),
        None => (Code::CodeWithoutProgram.at(start, message))
            .help("add an `#ifdef PROGRAM_<name>` block with a stage, or a `mainImage`")
            .help("a file that is only included is checked with the app that includes it"),
    }
}
