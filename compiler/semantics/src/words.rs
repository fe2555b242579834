//! GLSL's keywords, and which of them a stage's dialect leaves free as names.

use crate::types::{BY_NAME, BasicType};
use crate::{Flags, Storage};
use glslc_plan::{Scalar, TextureKind};
use glslc_syntax::preprocess::Extension;
use glslc_syntax::preprocess::token::Token;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// The library's struct that a string literal is a value of, once it is declared.
pub const TEXT_TYPE: &str = "String";
/// The library's function that takes a string, and then any arguments.
pub const VARIADIC_FUNCTION: &str = "printf";

pub const KEYWORDS: [&str; 17] = [
    "break",
    "case",
    "continue",
    "default",
    "discard",
    "do",
    "else",
    "false",
    "for",
    "if",
    "layout",
    "precision",
    "return",
    "struct",
    "switch",
    "true",
    "while",
];

pub(crate) const PRECISIONS: [&str; 3] = ["highp", "mediump", "lowp"];

/// Words that GLSL keeps for itself without using them.
const RESERVED: &str = "active asm cast class common enum extern external filter fixed fvec2 fvec3 \
    fvec4 goto half hvec2 hvec3 hvec4 image1DArrayShadow image1DShadow image2DArrayShadow image2DShadow \
    inline input interface long namespace noinline output \
    partition public resource sampler3DRect short sizeof static superp template this typedef \
    union unsigned using";

/// Words that some drivers refuse as names, though the specification does not.
const CONTESTED: [&str; 4] = ["packed", "row_major", "demote", "column_major"];

/// Qualifiers that became keywords, each with the version that took it.
const KEYWORDS_SINCE: [(i64, &str); 3] = [
    (400, "sample patch subroutine precise"),
    (420, "coherent volatile restrict readonly writeonly"),
    (430, "buffer shared"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Word {
    Keyword,
    Qualifier,
    Reserved,
    Type(BasicType),
}

static WORDS: LazyLock<FxHashMap<&str, Word>> = LazyLock::new(|| {
    let types = (BY_NAME.iter()).map(|(name, &ty)| (name.as_str(), Word::Type(ty)));
    (types.chain(KEYWORDS.map(|word| (word, Word::Keyword))))
        .chain(qualifiers().map(|word| (word, Word::Qualifier)))
        .chain((RESERVED.split_whitespace()).map(|word| (word, Word::Reserved)))
        .collect()
});

pub fn qualifiers() -> impl Iterator<Item = &'static str> {
    (Storage::WORDS.map(|(word, _)| word).into_iter())
        .chain(Flags::WORDS)
        .chain(PRECISIONS)
        .chain(["subroutine", "attribute", "varying"])
}

pub(crate) fn classify(word: &str) -> Option<Word> {
    WORDS.get(word).copied()
}

/// Whether desktop GLSL would not take it as a name.
pub fn is_taken(word: &str) -> bool {
    WORDS.contains_key(word) || CONTESTED.contains(&word)
}

/// The rules by which one stage is read.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// From `#version`. An older one only leaves later keywords free.
    pub version: Option<i64>,
    /// What only desktop GLSL has taken is free, and the app's overloads hide no built-in ones.
    pub is_webgl: bool,
    pub extensions: Vec<Extension>,
    /// For the driver.
    pub pragmas: Vec<Vec<Token>>,
    /// Names of the library's that the app may declare again as uniforms.
    pub supplied: &'static [&'static str],
}

impl Dialect {
    pub fn enables(&self, extension: &str) -> bool {
        (self.extensions.iter()).any(|own| own.name == extension || own.name == "all")
    }

    /// Whether the app may use this word of GLSL's as a name.
    pub(crate) fn frees(&self, text: &str, word: Word) -> bool {
        use TextureKind::*;
        match word {
            Word::Keyword => false,
            Word::Reserved => self.is_webgl,
            Word::Qualifier => {
                let is_later = |(since, words): &(i64, &str)| {
                    self.version.is_some_and(|version| version < *since)
                        && words.split(' ').any(|known| known == text)
                };
                KEYWORDS_SINCE.iter().any(is_later)
                    || self.is_webgl && matches!(text, "attribute" | "varying" | "noperspective")
            }
            Word::Type(BasicType::Value(ty)) => match ty.scalar {
                Scalar::Int64 | Scalar::Uint64 => true,
                scalar => self.is_webgl && scalar == Scalar::Double,
            },
            Word::Type(BasicType::Texture(ty)) => {
                self.is_webgl && (ty.is_image || !matches!(ty.kind, D2 | D3 | Cube | D2Array))
            }
            Word::Type(ty) => self.is_webgl && ty == BasicType::AtomicCounter,
        }
    }
}
