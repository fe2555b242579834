//! Gives every declaration a name that nothing else can capture, and that desktop GLSL allows.
//!
//! The app's names stay as they are wherever they can. The stages of a program are named together,
//! since a driver links them by name.

use crate::{Module, Role, Usage, builtins, words};
use glslc_syntax::preprocess::token::Token;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

#[derive(Default)]
pub struct Names {
    /// The built-in functions that some stage calls, and the words that only a driver may know.
    needed: FxHashSet<SmolStr>,
    /// The words of code that is printed as it was written, whose declarations must keep them.
    pinned: FxHashSet<SmolStr>,
    of_app: FxHashSet<SmolStr>,
    of_library: FxHashSet<SmolStr>,
}

impl Names {
    pub fn new<'a>(stages: impl IntoIterator<Item = (&'a Module, &'a Usage)>) -> Names {
        let mut names = Names::default();
        for (module, usage) in stages {
            names
                .needed
                .extend(usage.all.built_ins.keys().map(SmolStr::new));
            names.needed.extend(usage.all.foreign_names.iter().cloned());
            let functions = usage.functions().iter().map(|&id| &module[id]);
            for verbatim in functions
                .clone()
                .filter_map(|function| function.verbatim.as_ref())
            {
                names.pinned.extend(
                    verbatim
                        .mentions
                        .iter()
                        .map(|symbol| module.name_of(symbol).text.clone()),
                );
            }
            let variables = module
                .declared()
                .filter(|(id, _)| usage.keeps(*id))
                .map(|(_, variable)| variable);
            let nameless = variables
                .clone()
                .filter(|variable| variable.role == Role::NamelessBlock);
            let members = nameless
                .filter_map(|variable| module.block_of(variable))
                .flat_map(|block| &block.fields);
            let structs = usage
                .all
                .structs
                .iter()
                .map(|&id| &module[id])
                .filter(|own| own.scope.is_none());
            let declared = (functions.map(|function| &function.name))
                .chain(variables.map(|variable| &variable.name))
                .chain(members.map(|member| &member.name))
                .chain(structs.map(|own| &own.name));
            for name in declared {
                let own = if name.is_library {
                    &mut names.of_library
                } else {
                    &mut names.of_app
                };
                own.insert(name.text.clone());
            }
        }
        names
    }

    /// Whether any global of the program, or GLSL itself, has a claim to it.
    pub(super) fn is_in_use(&self, name: &str) -> bool {
        words::is_taken(name)
            || [&self.needed, &self.of_app, &self.of_library]
                .iter()
                .any(|names| names.contains(name))
    }

    /// Of a global variable, a struct, a block, or a member of a block without an instance name.
    pub fn global(&self, name: &Token) -> SmolStr {
        self.choose(name, false)
    }

    /// Drivers differ on what a function does to the built-in ones of its name.
    pub(super) fn function(&self, name: &Token) -> SmolStr {
        match name.is("main") {
            true => name.text.clone(),
            false => self.choose(name, builtins::function(&name.text).is_some()),
        }
    }

    fn choose(&self, name: &Token, is_unsafe: bool) -> SmolStr {
        let text = &name.text;
        let is_needed = (is_unsafe || self.needed.contains(text)) && !self.pinned.contains(text);
        let stem = match name.is_library && self.of_app.contains(text) {
            true => format_smolstr!("glslc_{}", text.trim_start_matches('_')),
            false if text.starts_with("gl_") || !is_needed && !words::is_taken(text) => {
                return text.clone();
            }
            false => text.clone(),
        };
        variants(&stem, 0)
            .map(|(_, name)| name)
            .find(|name| !self.is_in_use(name))
            .unwrap_or_default()
    }
}

/// `name`, `name_1`, `name_2` and so on, from that number.
pub(crate) fn variants(name: &str, first: u32) -> impl Iterator<Item = (u32, SmolStr)> {
    // GLSL reserves names with two underscores in a row.
    let joint = if name.ends_with('_') { "" } else { "_" };
    (first..).map(move |number| {
        (
            number,
            if number == 0 {
                name.into()
            } else {
                format_smolstr!("{name}{joint}{number}")
            },
        )
    })
}

/// Names that differ from each other, such as those of one function's variables.
#[derive(Default)]
pub(super) struct Distinct {
    given: FxHashSet<SmolStr>,
    next: FxHashMap<SmolStr, u32>,
}

impl Distinct {
    pub fn give(&mut self, wanted: &SmolStr, is_taken: impl Fn(&str) -> bool) -> SmolStr {
        let next = self.next.entry(wanted.clone()).or_default();
        let is_free = |(_, name): &(u32, SmolStr)| !self.given.contains(name) && !is_taken(name);
        let (number, name) = variants(wanted, *next).find(is_free).unwrap_or_default();
        *next = number + 1;
        self.given.insert(name.clone());
        name
    }
}
