//! The `main` that calls `mainImage`.

use glslc_semantics::{Body, Fault, Module, Surroundings, Symbol};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;

const ENTRY: &str = "mainImage";

/// Does nothing to a stage that has a `main`, or no `mainImage`.
pub fn with_main(mut module: Module, draws_to_window: bool, around: Surroundings) -> Module {
    let (Some(Symbol::Functions(own)), Some(awaited), None) = (
        module.global(ENTRY),
        module.library_function(ENTRY),
        module.main(),
    ) else {
        return module;
    };
    let Some(name) = own
        .iter()
        .map(|&id| &module[id])
        .find(|own| own.is_defined())
        .map(|own| own.name.clone())
    else {
        return module;
    };
    if !module[awaited].is_defined() {
        let fault = name.fault(
            Code::NoOverload,
            format!("no `{ENTRY}` takes `(vec4, vec2)`"),
        );
        let fault = fault.help(format!(
            "write `void {ENTRY}(out vec4 color, in vec2 pixel)`"
        ));
        module.faults.push(Fault::certain(fault));
        module[awaited].body = Body::Read(Vec::new());
    }
    let asserts = (module.functions()).any(|(_, own)| {
        own.is_library() && own.name.is("st_assert") && matches!(own.body, Body::Read(_))
    });
    let shown = match (draws_to_window, asserts) {
        (false, _) => "color",
        (true, false) => "vec4(color.rgb, 1.0)",
        (true, true) => "glslc_failure.a > 0.0 ? glslc_failure : vec4(color.rgb, 1.0)",
    };
    let origin = Token {
        is_library: true,
        call: Some(name.site()),
        ..name
    };
    let main = format!(
        "out vec4 glslc_color;
        void main() {{
            vec4 color = vec4(0.0, 0.0, 0.0, 1.0);
            {ENTRY}(color, gl_FragCoord.xy);
            glslc_color = {shown};
        }}"
    );
    module.extended(&origin.with_code(&main), around)
}
