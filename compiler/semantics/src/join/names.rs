//! Renames the globals that several stages have given one name. Resources keep theirs.

use super::is_resource;
use crate::print::variants;
use crate::{Module, Role};
use glslc_syntax::preprocess::token::Token;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

/// A name, and whether it is the library's, which the printer keeps apart from the app's.
pub type Key = (SmolStr, bool);

pub fn key(name: &Token) -> Key {
    (name.text.clone(), name.is_library)
}

/// Also of overloads, so that no call can come to mean another stage's.
pub fn make_distinct(module: &mut Module, resources: impl Iterator<Item = Key>) {
    let mains = [false, true].map(|is_library| ("main".into(), is_library));
    let mut taken: FxHashSet<Key> = resources.chain(mains).collect();
    for id in Vec::from_iter(module.declared().map(|(id, _)| id)) {
        let own = &module[id];
        match module.block_of(own) {
            Some(block) if own.role == Role::NamelessBlock => {
                let members = || block.fields.iter().map(|field| key(&field.name));
                if members().all(|member| !taken.contains(&member)) {
                    taken.extend(members());
                    continue;
                }
                module[id].role = Role::Global;
            }
            None if is_resource(own.storage()) => continue,
            _ => {}
        }
        claim(&mut module[id].name, &mut taken);
    }
    // The printer names the others.
    let structs = (module.structs())
        .filter(|(_, own)| !own.is_block && own.scope.is_none() && !own.name.is(""));
    for id in Vec::from_iter(structs.map(|(id, _)| id)) {
        claim(&mut module[id].name, &mut taken);
    }
    for id in Vec::from_iter(module.functions().map(|(id, _)| id)) {
        claim(&mut module[id].name, &mut taken);
    }
}

fn claim(name: &mut Token, taken: &mut FxHashSet<Key>) {
    let free =
        variants(&name.text, 0).find(|(_, own)| taken.insert((own.clone(), name.is_library)));
    name.text = free.unwrap_or_default().1;
}
