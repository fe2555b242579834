//! What a stage's code means: one resolved and typed tree, with the user's spans.
//!
//! `Module::read` takes the preprocessor's tokens through glsl-lang, and survives any error. All
//! else here asks the module a question, or prints it. Internal to `glslc`.
#![doc(hidden)]

mod advice;
pub mod builtins;
mod check;
mod constant;
mod counting;
mod effects;
pub mod interface;
pub mod join;
pub mod layout;
mod module;
mod parse;
pub mod print;
mod qualifiers;
mod rules;
mod tree;
mod types;
mod usage;
pub mod verdict;
mod weight;
pub mod words;

pub use check::{StageText, Surroundings};
pub use constant::{Constant, Number};
pub use effects::{Access, Effects};
pub use module::{
    Body, Fault, Field, Function, FunctionId, Item, Module, NameKind, Reference, Role, Struct,
    StructId, Subroutine, Symbol, Target, UnknownName, Variable, VariableId, Verbatim,
};
pub use parse::{Trees, check_limits};
pub use qualifiers::{Flags, LayoutEntry, Qualifiers, Stages, Storage};
pub use tree::{BinaryOp, Expr, Loop, Op, Statement, StatementKind, UnaryOp};
pub use types::{TextureType, Type};
pub use usage::Usage;
pub use words::Dialect;
