//! Brings GLSL 4.60 and older versions to 4.50 with extensions, which every driver takes.

use glslc_syntax::preprocess::Extension;
use glslc_syntax::preprocess::token::Token;
use smol_str::format_smolstr;

/// What 4.60 made core. Each name gains `ARB` in its extension.
const PROMOTED: [(&str, &str); 3] = [
    (
        "GL_ARB_shader_draw_parameters",
        "gl_DrawID gl_BaseVertex gl_BaseInstance",
    ),
    (
        "GL_ARB_shader_group_vote",
        "anyInvocation allInvocations allInvocationsEqual",
    ),
    (
        "GL_ARB_shader_atomic_counter_ops",
        "atomicCounterAdd atomicCounterSubtract atomicCounterMin atomicCounterMax atomicCounterAnd \
         atomicCounterOr atomicCounterXor atomicCounterExchange atomicCounterCompSwap",
    ),
];

const BALLOT: &str = "GL_ARB_shader_ballot";
const INT64: &str = "GL_ARB_gpu_shader_int64";

/// Words that became keywords, each with the version that took it.
const KEYWORDS_SINCE: [(i64, &str); 3] = [
    (400, "sample patch subroutine precise"),
    (420, "coherent volatile restrict readonly writeonly"),
    (430, "buffer shared"),
];

/// The extension that a built-in's name brings in without an `#extension` line.
pub fn extension_of(name: &str) -> Option<&'static str> {
    if matches!(name, "uint64_t" | "unpackUint2x32") {
        // `ballotARB` returns one.
        return Some(INT64);
    }
    let stem = name.strip_suffix("ARB")?;
    if matches!(stem, "ballot" | "readInvocation" | "readFirstInvocation")
        || stem.starts_with("gl_SubGroup")
    {
        return Some(BALLOT);
    }
    promoted_from(stem)
}

fn promoted_from(name: &str) -> Option<&'static str> {
    let may_be = ["gl_", "a"].iter().any(|start| name.starts_with(start)) && name.len() > 8;
    PROMOTED
        .iter()
        .find(|(_, names)| may_be && names.split(' ').any(|known| known == name))
        .map(|(extension, _)| *extension)
}

/// The extensions that these tokens need beyond the ones that they ask for.
pub fn implied_extensions<'a>(tokens: impl Iterator<Item = &'a Token>) -> Vec<Extension> {
    let mut implied: Vec<Extension> = Vec::new();
    for token in tokens {
        let Some(needed) = extension_of(&token.text) else {
            continue;
        };
        let has_masks = token.is("ballotARB") || token.text.ends_with("MaskARB");
        for name in [needed].into_iter().chain(has_masks.then_some(INT64)) {
            if implied.iter().all(|known| known.name != name) {
                implied.push(Extension {
                    name: name.into(),
                    behavior: "require".into(),
                    span: token.site(),
                });
            }
        }
    }
    implied
}

pub fn translate(code: &mut [Token], version: Option<i64>) {
    let is_free = |word: &str| {
        let mut later = KEYWORDS_SINCE
            .iter()
            .filter(|(since, _)| version.is_some_and(|version| version < *since));
        later.any(|(_, words)| words.split(' ').any(|known| known == word))
    };
    let mut in_layout = false;
    for index in 0..code.len() {
        let is_qualifier = in_layout || code.get(index + 1).is_some_and(Token::is_identifier);
        let token = &mut code[index];
        in_layout = token.is("layout") || in_layout && !token.is(")");
        if promoted_from(&token.text).is_some() {
            token.text = format_smolstr!("{}ARB", token.text);
        } else if token.is_identifier()
            && !token.is_library
            && !is_qualifier
            && is_free(&token.text)
        {
            token.text = format_smolstr!("{}_", token.text);
        }
    }
}
