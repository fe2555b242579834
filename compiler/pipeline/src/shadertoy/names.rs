//! Renames what the app declares under a name that only desktop GLSL has taken.

use crate::stage::types::{is_type, texture_type, value_type};
use glslc_plan::{Scalar, TextureKind};
use glslc_syntax::preprocess::token::Token;
use smol_str::{SmolStr, format_smolstr};
use std::collections::{HashMap, HashSet};

/// Keywords and reserved words, less the types.
const WORDS: &str = "active asm attribute buffer cast class coherent common enum extern external \
    filter fixed fvec2 fvec3 fvec4 goto half hvec2 hvec3 hvec4 inline input interface long \
    namespace noinline noperspective output packed partition patch precise public readonly \
    resource restrict row_major sample sampler3DRect shared short sizeof static subroutine superp \
    template this typedef union unsigned using varying volatile writeonly";

/// How the names of the functions start that GLSL ES 3.00 lacks.
const FUNCTIONS: &str = "EmitStreamVertex EmitVertex EndPrimitive EndStreamPrimitive \
    allInvocations anyInvocation atomic barrier bitCount bitfield dFdxCoarse dFdxFine dFdyCoarse \
    dFdyFine findLSB findMSB fma frexp ftransform fwidthCoarse fwidthFine groupMemoryBarrier \
    imageAtomic imageLoad imageSamples imageSize imageStore imulExtended interpolateAt ldexp \
    memoryBarrier noise1 noise2 noise3 noise4 packDouble packSnorm4x8 packUnorm4x8 shadow1D \
    shadow2D texture1D texture2D texture3D textureCube textureGather textureQuery textureSamples \
    uaddCarry umulExtended unpackDouble unpackSnorm4x8 unpackUnorm4x8 usubBorrow";

pub fn free_reserved(code: &mut [Token]) {
    let words: HashSet<_> = WORDS.split(' ').collect();
    let structs: HashSet<_> = (code.windows(2))
        .filter(|pair| pair[0].is("struct"))
        .map(|pair| &pair[1].text)
        .collect();
    let mut taken = HashSet::new();
    for three in code.windows(3) {
        let [before, name, after] = three else {
            continue;
        };
        if !name.is_identifier() || name.is_library {
            continue;
        }
        let text = name.text.as_str();
        let is_declared =
            is_type(&before.text) || before.is("struct") || structs.contains(&before.text);
        let is_own = if words.contains(text) || is_desktop_type(text) {
            is_declared || before.is(",") && matches!(after.text.as_str(), "=" | "," | ";")
        } else {
            is_declared
                && after.is("(")
                && FUNCTIONS.split(' ').any(|start| text.starts_with(start))
        };
        taken.extend(is_own.then(|| name.text.clone()));
    }
    if taken.is_empty() {
        return;
    }
    let in_use: HashSet<_> = code.iter().map(|token| &token.text).collect();
    let free_name = |name: &SmolStr| {
        let numbered = (1..).map(|number| format_smolstr!("{name}_{number}"));
        let mut names = [format_smolstr!("{name}_")].into_iter().chain(numbered);
        names
            .find(|name| !in_use.contains(name))
            .unwrap_or_default()
    };
    let renamed: HashMap<_, _> = taken.iter().map(|name| (name, free_name(name))).collect();
    for token in code.iter_mut().filter(|token| !token.is_library) {
        if let Some(name) = renamed.get(&token.text) {
            token.text = name.clone();
        }
    }
}

fn is_desktop_type(name: &str) -> bool {
    use {Scalar::*, TextureKind::*};
    name == "atomic_uint"
        || value_type(name).is_some_and(|ty| matches!(ty.scalar, Double | Int64 | Uint64))
        || texture_type(name)
            .is_some_and(|ty| ty.is_image || !matches!(ty.kind, D2 | D3 | Cube | D2Array))
}
