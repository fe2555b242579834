//! What a stage really reads and writes, through calls and macros. Where the tree cannot tell,
//! or there is none, it assumes the worst.

use super::StageCode;
use super::accesses::{self, Accesses, Findings};
use super::emit::Relayout;
use super::item::Item;
use super::tree::Tree;
use crate::memo::Memo;
use std::collections::BTreeMap;
use std::ops::BitOr;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Access {
    pub reads: bool,
    pub writes: bool,
}

impl Access {
    pub const NONE: Access = Access {
        reads: false,
        writes: false,
    };
    pub const READ: Access = Access {
        reads: true,
        writes: false,
    };
    pub const WRITE: Access = Access {
        reads: false,
        writes: true,
    };
    pub const BOTH: Access = Access {
        reads: true,
        writes: true,
    };
}

impl BitOr for Access {
    type Output = Access;

    fn bitor(self, other: Access) -> Access {
        Access {
            reads: self.reads || other.reads,
            writes: self.writes || other.writes,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Usage(Option<Rc<Findings>>);

impl Usage {
    pub fn analyse(code: &StageCode, memo: &Memo<Usage>) -> Usage {
        let shader = code.used_shader(|_, _| Relayout::default());
        memo.get(shader.text(), || {
            let Ok(tree) = Tree::parse(&shader.tokens) else {
                return Usage(None);
            };
            Usage(Some(Rc::new(accesses::of_tree(code, &tree))))
        })
    }

    /// Whether the code names the item at all, if only for its size.
    pub fn touches(&self, item: &Item) -> bool {
        item.is_used
            && self.accesses().is_none_or(|accesses| {
                item.names()
                    .iter()
                    .any(|name| accesses.contains_key(&name.text))
            })
    }

    pub fn is_known(&self) -> bool {
        self.0.is_some()
    }

    pub fn of_name(&self, name: &str) -> Access {
        let Some(accesses) = self.accesses() else {
            return Access::BOTH;
        };
        accesses
            .get(name)
            .into_iter()
            .flat_map(BTreeMap::values)
            .copied()
            .fold(Access::NONE, BitOr::bitor)
    }

    pub fn of_item(&self, item: &Item) -> Access {
        let names = item.names().into_iter().filter(|_| item.is_used);
        let access = names
            .map(|name| self.of_name(&name.text))
            .fold(Access::NONE, BitOr::bitor);
        let is_read_only = item
            .tokens
            .iter()
            .take_while(|token| token.is_identifier())
            .any(|token| token.is("readonly"));
        Access {
            writes: access.writes && !is_read_only,
            ..access
        }
    }

    /// Whether the code names one member of a block, if only for its length.
    pub fn touches_member(&self, item: &Item, member: &str) -> bool {
        let Some(accesses) = self.accesses() else {
            return true;
        };
        match item.block().and_then(|block| block.instance.as_ref()) {
            Some(instance) => accesses
                .get(&instance.text)
                .is_some_and(|members| members.contains_key(member) || members.contains_key("")),
            None => accesses.contains_key(member),
        }
    }

    /// Whether some function of that name has a parameter or a variable of that name.
    pub fn is_local(&self, function: &str, name: &str) -> bool {
        self.declarations(function, name) > 0
    }

    pub fn is_declared_twice(&self, function: &str, name: &str) -> bool {
        self.declarations(function, name) > 1
    }

    /// The same, with a read of an item that a rewrite has added.
    pub fn with_read_of(&self, item: &Item) -> Usage {
        let mut usage = self.clone();
        for (found, name) in usage.0.iter_mut().zip(item.names()) {
            Rc::make_mut(found)
                .accesses
                .entry(name.text.clone())
                .or_default()
                .insert("".into(), Access::READ);
        }
        usage
    }

    fn declarations(&self, function: &str, name: &str) -> usize {
        self.0.as_ref().map_or(usize::MAX, |found| {
            found
                .locals
                .get(function)
                .and_then(|locals| locals.get(name))
                .copied()
                .unwrap_or(0)
        })
    }

    fn accesses(&self) -> Option<&Accesses> {
        self.0.as_ref().map(|found| &found.accesses)
    }
}
