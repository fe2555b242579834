//! Drivers split a variable into its components, and walk a struct through all its members.

use crate::stage::StageCode;
use crate::stage::item::{Item, Storage, Variable};
use crate::stage::outline::declaration;
use crate::stage::types::value_type;
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::preprocess::number::{self, Number};
use glslc_syntax::preprocess::token::{Token, closing, split};
use smol_str::SmolStr;
use std::collections::{HashMap, HashSet};

/// Of a variable that is not in a buffer.
const MAX_COMPONENTS: u64 = 1 << 18;
const MAX_MEMBERS: u64 = 16384;
const MAX_STRUCT_DEPTH: u32 = 32;
const MAX_DIMENSIONS: usize = 32;

#[derive(Clone, Copy, Default)]
struct Size {
    components: u64,
    /// Those of inner structs too, with an array counted once.
    members: u64,
    depth: u32,
}

/// The latest meaning of each name. Blocks within a function are not told apart.
#[derive(Default)]
struct Scope {
    structs: HashMap<SmolStr, Size>,
    constants: HashMap<SmolStr, Option<i64>>,
}

#[derive(Default)]
struct Reader {
    global: Scope,
    local: Scope,
    in_function: bool,
    /// The members of buffers that no variable could hold, each with its block's instance name.
    large_members: HashMap<SmolStr, Option<SmolStr>>,
}

pub fn check(code: &StageCode) -> Result<()> {
    let mut reader = Reader::default();
    code.items.iter().try_for_each(|item| reader.item(item))
}

impl Reader {
    fn item(&mut self, item: &Item) -> Result<()> {
        self.local = Scope::default();
        self.in_function = item.function().is_some();
        if let Some(function) = item.function() {
            (function.parameters.iter()).try_for_each(|parameter| self.variable(parameter))?;
            self.copies(&item.tokens)?;
            return self.statements(function.body.map_or(&[], |start| &item.tokens[start..]));
        }
        match item.block() {
            Some(block) if matches!(block.storage, Storage::Buffer | Storage::Uniform) => {
                let instance = block.instance.as_ref().map(|name| name.text.clone());
                for member in &block.members {
                    if self.size(member)?.components > MAX_COMPONENTS {
                        self.large_members
                            .insert(member.name.text.clone(), instance.clone());
                    }
                }
                Ok(())
            }
            Some(block) => (block.members.iter()).try_for_each(|member| self.variable(member)),
            None => {
                if let Some(structure) = item.structure()
                    && let Some(name) = &structure.name
                {
                    self.structure(name, &structure.members)?;
                }
                (item.variables().iter()).try_for_each(|variable| self.variable(variable))
            }
        }
    }

    /// Finds an assignment to all of a large member, which a driver writes out number by number.
    fn copies(&self, function: &[Token]) -> Result<()> {
        let mut shadowed = HashSet::new();
        for window in function.windows(4) {
            let [owner, before, name, after] = window else {
                continue;
            };
            if before.is_identifier() || matches!(before.text.as_str(), "," | "]" | "}") {
                shadowed.insert(&name.text);
            }
            let is_member = match self.large_members.get(&name.text) {
                Some(Some(instance)) => {
                    before.is(".") && owner.is(instance) && !shadowed.contains(instance)
                }
                Some(None) => !before.is(".") && !shadowed.contains(&name.text),
                None => false,
            };
            if is_member && after.is("=") {
                let message = format!(
                    "`{}` is copied whole, past the limit of {MAX_COMPONENTS} numbers",
                    name.text
                );
                return Err(Code::LimitExceeded
                    .at(name.site(), message)
                    .help("copy one element in each invocation"));
            }
        }
        Ok(())
    }

    /// Finds the declarations in a function's body.
    fn statements(&mut self, mut tokens: &[Token]) -> Result<()> {
        while let [first, second, ..] = tokens {
            let mut length = 1;
            if first.is("struct")
                && tokens.get(2).is_some_and(|open| open.is("{"))
                && let Some(close) = closing(tokens, 2)
            {
                let members = split(&tokens[3..close], ";").filter_map(declaration);
                self.structure(second, &members.flatten().collect::<Vec<_>>())?;
                length = close;
            } else if (second.is_identifier() || second.is("["))
                && (first.is("const") || self.type_size(first).is_some())
            {
                length = statement_length(tokens);
                for variable in declaration(&tokens[..length]).unwrap_or_default() {
                    self.variable(&variable)?;
                }
            }
            tokens = &tokens[length..];
        }
        Ok(())
    }

    fn scope(&mut self) -> &mut Scope {
        if self.in_function {
            &mut self.local
        } else {
            &mut self.global
        }
    }

    fn structure(&mut self, name: &Token, members: &[Variable]) -> Result<()> {
        let mut whole = Size::default();
        for member in members {
            let part = self.size(member)?;
            whole.components = whole.components.saturating_add(part.components);
            whole.members += part.members.max(1);
            whole.depth = whole.depth.max(part.depth + 1);
        }
        let message = if whole.depth > MAX_STRUCT_DEPTH {
            format!("structs nest deeper than the limit of {MAX_STRUCT_DEPTH}")
        } else if whole.members > MAX_MEMBERS {
            let name = &name.text;
            format!("with its inner structs, `{name}` passes the limit of {MAX_MEMBERS} members")
        } else {
            self.scope().structs.insert(name.text.clone(), whole);
            return Ok(());
        };
        Err(Code::LimitExceeded.at(name.site(), message))
    }

    fn variable(&mut self, variable: &Variable) -> Result<()> {
        let name = &variable.name;
        let components = self.size(variable)?.components;
        if components > MAX_COMPONENTS {
            let message = format!(
                "`{}` holds more than the limit of {MAX_COMPONENTS} numbers in a variable",
                name.text
            );
            return Err(Code::LimitExceeded
                .at(name.site(), message)
                .help("keep this much data in a `buffer` block"));
        }
        if variable.has("const") {
            let value = self.integer(&variable.initializer);
            self.scope().constants.insert(name.text.clone(), value);
        }
        Ok(())
    }

    /// A length that only the driver can work out counts as 1.
    fn size(&self, variable: &Variable) -> Result<Size> {
        if variable.dimensions.len() > MAX_DIMENSIONS {
            let message =
                format!("this array has more dimensions than the limit of {MAX_DIMENSIONS}");
            return Err(Code::LimitExceeded.at(variable.name.site(), message));
        }
        let element = self.type_size(&variable.ty).unwrap_or_default();
        let lengths = variable.dimensions.iter();
        let lengths = lengths.filter_map(|length| u64::try_from(self.integer(length)?).ok());
        Ok(Size {
            components: lengths.fold(element.components, u64::saturating_mul),
            ..element
        })
    }

    fn type_size(&self, name: &Token) -> Option<Size> {
        let plain = value_type(&name.text).map(|ty| Size {
            components: ty.components() as u64,
            ..Size::default()
        });
        let declared = |scope: &Scope| scope.structs.get(&name.text).copied();
        plain.or_else(|| declared(&self.local).or_else(|| declared(&self.global)))
    }

    fn integer(&self, tokens: &[Token]) -> Option<i64> {
        // `int(N)` is `(N)`.
        let is_cast = |token: &&Token| token.is("int") || token.is("uint");
        let tokens: Vec<_> = tokens
            .iter()
            .filter(|token| !is_cast(token))
            .cloned()
            .collect();
        let mut lookup = |name: &Token| {
            let mut scopes = [&self.local, &self.global].into_iter();
            (*scopes.find_map(|scope| scope.constants.get(&name.text))?).map(Number::Integer)
        };
        match number::evaluate(&tokens, &mut lookup) {
            Ok(Number::Integer(value)) => u32::try_from(value).ok().map(i64::from),
            _ => None,
        }
    }
}

/// Up to a `;`, or the bracket that closes around the statement.
fn statement_length(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += token.depth_change();
        depth < 0 || token.is(";")
    });
    end.unwrap_or(tokens.len())
}
