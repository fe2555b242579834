//! What each name means. There are few names, so that they often hide each other.

use super::Generator;
use super::calls::Function;
use super::constants::Constant;
use super::types::Type;

const PLAIN: [&str; 16] = [
    "a", "b", "c", "f", "g", "h", "i", "n", "p", "v", "x", "y", "S", "T", "fog", "light",
];
const OF_GLSL: [&str; 12] = [
    "abs",
    "min",
    "max",
    "sign",
    "dot",
    "step",
    "mix",
    "cos",
    "length",
    "normalize",
    "inverse",
    "transpose",
];
const OF_GLSLC: [&str; 10] = [
    "rotate",
    "scale",
    "translate",
    "perspective",
    "lookAt",
    "rand",
    "randInt",
    "key_pressed",
    "set_drawcommand",
    "engineBuffer",
];

#[derive(Clone)]
pub enum Symbol {
    Variable {
        ty: Type,
        writable: bool,
    },
    Constant(Constant),
    Struct(Type),
    Functions(Vec<Function>),
    /// A block's instance: its members, and whether they may be written.
    Block(Vec<(String, Type)>, bool),
    /// A variable that holds rounded values.
    Smooth(Type),
    /// It hides, and cannot be used.
    Unusable,
}

impl Symbol {
    pub fn variable(ty: Type, writable: bool) -> Self {
        Symbol::Variable { ty, writable }
    }
}

#[derive(Default)]
pub struct Scope {
    pub symbols: Vec<(String, Symbol)>,
    /// Mesa's parser lets the names of a loop outlive it, where types are concerned.
    pub leaks: bool,
}

pub fn is_of_glsl(name: &str) -> bool {
    OF_GLSL.contains(&name)
}

pub fn is_built_in(name: &str) -> bool {
    is_of_glsl(name) || OF_GLSLC.contains(&name)
}

impl Generator {
    pub(super) fn scope(&self) -> &Scope {
        self.scopes.last().unwrap()
    }

    pub(super) fn declare(&mut self, name: &str, symbol: Symbol) {
        let symbols = &mut self.scopes.last_mut().unwrap().symbols;
        symbols.retain(|(other, _)| other != name);
        symbols.push((name.to_owned(), symbol));
    }

    /// How deep the scope is that gives the name its meaning.
    pub(super) fn depth_of(&self, name: &str) -> Option<usize> {
        let declares = |scope: &Scope| scope.symbols.iter().any(|(other, _)| other == name);
        self.scopes.iter().rposition(declares)
    }

    pub(super) fn find(&self, name: &str) -> Option<&Symbol> {
        let mut symbols = self.scopes[self.depth_of(name)?].symbols.iter();
        symbols
            .find(|(other, _)| other == name)
            .map(|(_, symbol)| symbol)
    }

    pub(super) fn visible(&self) -> impl Iterator<Item = (&str, &Symbol)> {
        self.scopes
            .iter()
            .enumerate()
            .flat_map(move |(depth, scope)| {
                let symbols = scope
                    .symbols
                    .iter()
                    .map(|(name, symbol)| (name.as_str(), symbol));
                symbols.filter(move |(name, _)| self.depth_of(name) == Some(depth))
            })
    }

    /// Whether the built-in can be called here. If so, no global takes its name later.
    pub(super) fn claim(&self, name: &str) -> bool {
        let free = self.find(name).is_none();
        if free {
            self.settled.borrow_mut().insert(name.to_owned());
        }
        free
    }

    /// A name that no other code uses or hides.
    pub(super) fn unique_name(&mut self) -> String {
        self.serial += 1;
        format!("k{}", self.serial)
    }

    /// Distinct names, for members.
    pub(super) fn member_names(&self, count: usize) -> Vec<&'static str> {
        let all = [&PLAIN[..], &OF_GLSL, &OF_GLSLC].concat();
        let first = self.random.below(all.len());
        (0..count)
            .map(|n| all[(first + n * 7) % all.len()])
            .collect()
    }

    pub(super) fn can_declare(&self, name: &str) -> bool {
        let depth = self.scopes.len() - 1;
        let settled = depth == 0 && self.settled.borrow().contains(name);
        let leaks = self.scope().leaks && matches!(self.find(name), Some(Symbol::Struct(_)));
        self.depth_of(name) != Some(depth) && !settled && !leaks
    }

    pub(super) fn new_name(&mut self) -> String {
        for _ in 0..8 {
            let name = match self.random.below(6) {
                0 => self.random.pick(&OF_GLSL),
                1 => self.random.pick(&OF_GLSLC),
                _ => self.random.pick(&PLAIN),
            };
            if self.can_declare(name) {
                return name.to_owned();
            }
        }
        self.unique_name()
    }

    /// Often one that the declaration itself mentions, as in `float f = f();` and `S S`.
    pub(super) fn name_among(&mut self, text: &str) -> String {
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let known = |word: &&str| PLAIN.contains(word) || is_built_in(word);
        match self
            .random
            .any(words.filter(known).filter(|word| self.can_declare(word)))
        {
            Some(word) if self.random.one_in(3) => word.to_owned(),
            _ => self.new_name(),
        }
    }
}
