//! The `main` that calls `mainImage`.

use glslc_syntax::preprocess::token::Token;

/// Does nothing to a stage that has a `main`, or no `mainImage`.
pub fn add_main(code: &mut Vec<Token>, draws_to_window: bool) {
    let declared = |name: &str| {
        let is_it = |pair: &[Token]| pair[0].is("void") && pair[1].is(name);
        code.windows(2).position(is_it).map(|at| at + 1)
    };
    let (Some(at), None) = (declared("mainImage"), declared("main")) else {
        return;
    };
    let name = code[at].clone();
    let asserts = code
        .iter()
        .any(|token| !token.is_library && token.is("st_assert"));
    let shown = match (draws_to_window, asserts) {
        (false, _) => "color",
        (true, false) => "vec4(color.rgb, 1.0)",
        (true, true) => "glslc_failure.a > 0.0 ? glslc_failure : vec4(color.rgb, 1.0)",
    };
    // The site declares it before all code, so Common may call it.
    if code[..at].iter().any(|token| token.is("mainImage")) {
        code.splice(..0, name.with_code("void mainImage(out vec4, vec2);"));
    }
    code.extend(name.with_code(&format!(
        "out vec4 glslc_color;
        void main() {{
            vec4 color = vec4(0.0, 0.0, 0.0, 1.0);
            mainImage(color, gl_FragCoord.xy);
            glslc_color = {shown};
        }}"
    )));
}
