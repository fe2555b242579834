//! Refuses short code that a driver would blow up into more than it can compile. Drivers split a
//! variable into its components, and inline every call: twenty functions that each call the next
//! twice are a million.

use crate::{Expr, Field, FunctionId, Module, Type, Usage, Variable};
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Sources;
use rustc_hash::FxHashMap;

/// Of a variable that is not in a buffer.
pub const MAX_COMPONENTS: u64 = 1 << 18;
pub const MAX_DIMENSIONS: usize = 32;
const MAX_MEMBERS: u64 = 16384;
const MAX_STRUCT_DEPTH: u32 = 32;
const MAX_INLINED_TOKENS: u64 = 4_000_000;
const MAX_INLINED_CALLS: u64 = 50_000;
const MAX_CALL_DEPTH: u32 = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    /// An array without a length counts as one element.
    pub components: u64,
    /// Those of inner structs too, with an array counted once.
    members: u64,
    depth: u32,
    /// It is or holds a texture or an atomic counter.
    pub is_opaque: bool,
}

impl Size {
    pub fn of(module: &Module, ty: &Type) -> Size {
        match ty {
            Type::Value(ty) => Size {
                components: ty.components() as u64,
                ..Size::default()
            },
            Type::Struct(id) => module[*id].size,
            Type::Array(element, length) => {
                let element = Size::of(module, element);
                Size {
                    components: element
                        .components
                        .saturating_mul(length.unwrap_or(1).into()),
                    ..element
                }
            }
            other => Size {
                is_opaque: matches!(other, Type::Texture(_) | Type::AtomicCounter),
                ..Size::default()
            },
        }
    }

    pub fn of_fields(module: &Module, fields: &[Field]) -> Size {
        let parts = fields.iter().map(|field| Size::of(module, &field.ty));
        parts.fold(Size::default(), |whole, part| Size {
            components: whole.components.saturating_add(part.components),
            members: whole.members + part.members.max(1),
            depth: whole.depth.max(part.depth + 1),
            is_opaque: whole.is_opaque || part.is_opaque,
        })
    }

    pub fn check_struct(self, name: &Token, is_block: bool) -> Result<()> {
        let message = if self.depth > MAX_STRUCT_DEPTH + u32::from(is_block) {
            format!("structs nest deeper than the limit of {MAX_STRUCT_DEPTH}")
        } else if self.members > MAX_MEMBERS {
            format!(
                "with its inner structs, `{}` passes the limit of {MAX_MEMBERS} members",
                name.text
            )
        } else {
            return Ok(());
        };
        Err(Code::LimitExceeded.at(name.site(), message))
    }
}

impl Module {
    /// How many scalars a value of that type holds.
    pub fn components(&self, ty: &Type) -> u64 {
        Size::of(self, ty).components
    }

    /// Whether any of its elements or members, at any depth, passes the test.
    pub(crate) fn holds(&self, ty: &Type, test: &dyn Fn(&Type) -> bool) -> bool {
        match ty.innermost() {
            Type::Struct(id) => (self[*id].fields.iter()).any(|field| self.holds(&field.ty, test)),
            other => test(other),
        }
    }

    /// Whether it is or holds a texture or an atomic counter.
    pub fn is_opaque(&self, ty: &Type) -> bool {
        Size::of(self, ty).is_opaque
    }
}

pub fn check_variable(module: &Module, variable: &Variable) -> Result<()> {
    if module.components(&variable.ty) <= MAX_COMPONENTS {
        return Ok(());
    }
    let message = format!(
        "`{}` holds more than the limit of {MAX_COMPONENTS} numbers in a variable",
        variable.name.text
    );
    Err(Code::LimitExceeded
        .at(variable.name.site(), message)
        .help("keep this much data in a `buffer` block"))
}

/// A driver writes an assignment out number by number.
pub fn check_copy(module: &Module, target: &Expr, sources: &Sources) -> Result<()> {
    let is_variable = target
        .root()
        .is_some_and(|id| module.block_of(&module[id]).is_none());
    if is_variable || module.components(&target.ty) <= MAX_COMPONENTS {
        return Ok(());
    }
    let message = format!(
        "`{}` is copied whole, past the limit of {MAX_COMPONENTS} numbers",
        sources.text(target.span)
    );
    Err(Code::LimitExceeded
        .at(target.span, message)
        .help("copy one element in each invocation"))
}

/// Of a function, with all that it calls.
#[derive(Clone, Copy, Default)]
struct Weight {
    tokens: u64,
    calls: u64,
    depth: u32,
}

pub fn check_calls(module: &Module, usage: &Usage) -> Result<()> {
    let mut known = FxHashMap::<FunctionId, Weight>::default();
    for &id in usage.functions() {
        let mut weight = Weight {
            tokens: module[id].length.into(),
            ..Weight::default()
        };
        for callee in usage
            .effects(id)
            .calls
            .iter()
            .filter_map(|callee| known.get(callee))
        {
            weight.tokens += callee.tokens;
            weight.calls += callee.calls + 1;
            weight.depth = weight.depth.max(callee.depth + 1);
        }
        refuse_if_heavy(&module[id].name, weight)?;
        known.insert(id, weight);
    }
    Ok(())
}

fn refuse_if_heavy(name: &Token, weight: Weight) -> Result<()> {
    let limit = if weight.depth > MAX_CALL_DEPTH {
        let message = format!("calls nest deeper than the limit of {MAX_CALL_DEPTH}");
        return Err(Code::LimitExceeded.at(name.site(), message));
    } else if weight.calls > MAX_INLINED_CALLS {
        format!("{MAX_INLINED_CALLS} calls")
    } else if weight.tokens > MAX_INLINED_TOKENS {
        format!("{MAX_INLINED_TOKENS} tokens")
    } else {
        return Ok(());
    };
    let message = format!(
        "with its calls written out, `{}` passes the limit of {limit}",
        name.text
    );
    Err(Code::LimitExceeded.at(name.site(), message).help(
        "a driver copies a function into each place that calls it; call it from a loop instead",
    ))
}
