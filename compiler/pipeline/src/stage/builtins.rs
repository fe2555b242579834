//! GLSL's own functions, variables and keywords.

use super::usage::Access;
use std::collections::HashMap;
use std::sync::LazyLock;

/// A function's overloads and what it does.
#[derive(Debug, Default)]
pub struct BuiltinFunction {
    pub signatures: Vec<&'static str>,
    pub doc: &'static str,
}

/// By name.
pub static FUNCTIONS: LazyLock<HashMap<&str, BuiltinFunction>> = LazyLock::new(|| {
    let mut functions: HashMap<_, BuiltinFunction> = HashMap::new();
    for (signatures, doc) in entries(include_str!("builtin_functions.txt")) {
        for signature in signatures.split("; ") {
            let name = signature.split(['(', ' ']).nth(1).unwrap_or_default();
            let function = functions.entry(name).or_default();
            function.signatures.push(signature);
            function.doc = doc;
        }
    }
    functions
});

/// Each `gl_…` variable's name, declaration and meaning.
pub fn variables() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let name = |declaration: &'static str| {
        declaration
            .split([' ', '['])
            .find(|word| word.starts_with("gl_"))
            .unwrap_or_default()
    };
    entries(include_str!("builtin_variables.txt"))
        .map(move |(declaration, doc)| (name(declaration), declaration, doc))
}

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

fn entries(table: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    table.lines().filter_map(|line| line.split_once(" // "))
}

/// What a built-in does to one argument; `None` if there is no such function.
pub fn argument_access(function: &str, index: usize) -> Option<Access> {
    let function = function
        .strip_suffix("ARB")
        .filter(|stem| FUNCTIONS.contains_key(stem))
        .unwrap_or(function);
    FUNCTIONS.get(function)?;
    Some(match (function, index) {
        ("imageStore", 0)
        | ("modf" | "frexp", 1)
        | ("uaddCarry" | "usubBorrow", 2)
        | ("umulExtended" | "imulExtended", 2 | 3) => Access::WRITE,
        ("imageSize" | "imageSamples", 0) => Access::NONE,
        ("atomicCounter", _) => Access::READ,
        (_, 0) if function.starts_with("atomic") || function.starts_with("imageAtomic") => {
            Access::BOTH
        }
        _ => Access::READ,
    })
}
