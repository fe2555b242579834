//! Which declaration a name refers to.

use super::types::Fuel;
use super::{Index, Kind, Place, Symbol, block_name};
use glslc_pipeline::stage::item::Storage;
use glslc_syntax::preprocess::pragma;
use glslc_syntax::source::FileId;

/// Where a name is looked up from.
#[derive(Clone, Copy)]
pub struct Viewpoint<'a> {
    pub file: FileId,
    pub word: usize,
    pub place: &'a Place,
}

impl Index {
    /// The symbol that an identifier declares or refers to.
    pub fn resolve(&self, word: usize) -> Option<usize> {
        self.resolve_within(word, &mut Fuel::default())
    }

    pub(super) fn resolve_within(&self, word: usize, fuel: &mut Fuel) -> Option<usize> {
        let name = self.text(word);
        let own = self
            .named(name)
            .find(|&symbol| self.symbols[symbol].word == word);
        if own.is_some_and(|own| self.symbols[own].kind != Kind::Declared) {
            return own;
        }
        match self.words[word].directive {
            Some(directive) if directive == word => None,
            Some(directive) if self.text(directive) == "pragma" => {
                self.in_pragma(word, word - directive)
            }
            Some(directive) if self.text(directive) == "include" => None,
            Some(_) if let Some(program) = block_name(name).0.and_then(|id| self.program(id)) => {
                Some(program)
            }
            _ if self.text(word.wrapping_sub(1)) == "." => {
                let owner = self.owner_of(&self.type_within(word.checked_sub(2)?, fuel)?)?;
                self.members(owner)
                    .find(|&member| self.symbols[member].name == name)
            }
            _ => Some(self.overload(self.look_up(name, word)?, word, fuel)),
        }
    }

    pub fn viewpoint(&self, word: usize) -> Viewpoint<'_> {
        Viewpoint {
            file: self.span(word).file,
            word,
            place: &self.words[word].place,
        }
    }

    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = usize> + use<'_> {
        self.by_name.get(name).into_iter().flatten().copied()
    }

    fn program(&self, id: &str) -> Option<usize> {
        self.named(&format!("PROGRAM_{id}")).next()
    }

    pub fn members(&self, owner: usize) -> impl Iterator<Item = usize> {
        (owner..self.symbols.len())
            .filter(move |&symbol| self.symbols[symbol].kind == Kind::Member(owner))
    }

    /// The innermost, then the app's own, what is compiled, and the nearest.
    pub(super) fn look_up(&self, name: &str, word: usize) -> Option<usize> {
        let from = self.viewpoint(word);
        self.named(name)
            .filter(|&symbol| self.is_visible(symbol, from))
            .max_by_key(|&symbol| {
                let symbol = &self.symbols[symbol];
                let token = &self.words[symbol.word].token;

                let is_local = symbol.kind == Kind::Local;
                let is_compiled = is_local || self.compiled.contains(&token.span);
                let nearness = (
                    symbol.word <= word,
                    std::cmp::Reverse(symbol.word.abs_diff(word)),
                );
                (is_local, !token.is_library, is_compiled, nearness)
            })
    }

    /// Whether code can name it without a `.`.
    pub fn is_visible(&self, symbol: usize, from: Viewpoint) -> bool {
        let symbol = &self.symbols[symbol];
        let word = &self.words[symbol.word];
        let is_in_scope = match symbol.kind {
            Kind::Local => (symbol.scope.start..=symbol.scope.end).contains(&from.word),
            Kind::Member(owner) => matches!(
                &self.symbols[owner],
                Symbol {
                    kind: Kind::Block(_),
                    has_instance: false,
                    ..
                }
            ),
            Kind::Program | Kind::Declared | Kind::Block(_) => false,
            _ => !symbol.name.is_empty(),
        };
        is_in_scope && word.place.meets(from.place) && self.is_included(word.token.span.file, from)
    }

    fn is_included(&self, file: FileId, from: Viewpoint) -> bool {
        let is_root = |file| self.includes.iter().all(|include| include.file != file);
        file == from.file
            || is_root(file)
            || self
                .includes_above(file, from.place)
                .iter()
                .any(|include| is_root(include.span.file))
    }

    /// `position` counts the words after `pragma`.
    fn in_pragma(&self, word: usize, position: usize) -> Option<usize> {
        let name = self.text(word);
        let (keyword, program) = pragma::keyword(self.text(word - position + 1))?;
        match position {
            1 => return self.program(&program?),
            2 if keyword == "PARAM" => return None,
            _ if self.text(word + 1) == "=" => return None,
            _ => {}
        }
        let own = Place {
            programs: Vec::from_iter(program),
            stages: Vec::new(),
        };
        let place = if own.programs.is_empty() {
            &self.words[word].place
        } else {
            &own
        };
        let ranked = self.named(name).filter_map(|symbol| {
            let is_near = self.words[self.symbols[symbol].word].place.meets(place);
            let rank = match self.symbols[symbol].kind {
                Kind::Declared => 3,
                _ if self.resource(symbol).is_some() => 0,
                Kind::Macro => 1,
                Kind::Global(Storage::In) if is_near => 2,
                _ => return None,
            };
            Some((rank, !is_near, symbol))
        });
        ranked.min().map(|(.., symbol)| symbol)
    }

    /// The name of the buffer, texture or setting that a symbol declares.
    pub fn resource(&self, symbol: usize) -> Option<&str> {
        let symbol = &self.symbols[symbol];
        let is_resource = match symbol.kind {
            Kind::Block(Storage::Buffer | Storage::Uniform) | Kind::Declared => true,
            Kind::Global(Storage::Uniform) => {
                symbol.ty.as_ref().is_some_and(|ty| ty.owner.is_none())
            }
            Kind::Global(Storage::Out) => self.textures.contains(symbol.name.as_str()),
            _ => false,
        };
        is_resource.then_some(&symbol.name)
    }

    /// The block of an instance, or of a member that needs no instance.
    pub fn block_reached_by(&self, symbol: usize) -> Option<usize> {
        match self.symbols[symbol].kind {
            Kind::Member(owner) => Some(owner).filter(|&owner| !self.symbols[owner].has_instance),
            _ => self.symbols[symbol].ty.as_ref()?.owner,
        }
    }

    /// Whether two declarations of one name are of one thing.
    pub fn is_same(&self, a: usize, b: usize) -> bool {
        let (one, other) = (&self.symbols[a], &self.symbols[b]);
        let (here, there) = (&self.words[one.word], &self.words[other.word]);
        let is_near =
            here.place.meets(&there.place) && here.token.is_library == there.token.is_library;
        let is_port = |storage| matches!(storage, Storage::In | Storage::Out);
        match (one.kind, other.kind) {
            _ if a == b => true,
            _ if self.resource(a).is_some() && self.resource(a) == self.resource(b) => true,
            (Kind::Member(a), Kind::Member(b)) => {
                self.symbols[a].name == self.symbols[b].name && self.is_same(a, b)
            }
            (Kind::Global(a), Kind::Global(b)) | (Kind::Block(a), Kind::Block(b))
                if is_port(a) && is_port(b) =>
            {
                here.place.shares_program(&there.place)
            }
            (Kind::Function { .. }, Kind::Function { .. }) => {
                is_near && self.parameter_types(a).eq(self.parameter_types(b))
            }
            (Kind::Macro, Kind::Macro) => is_near,
            (Kind::Program, Kind::Program) => true,
            _ => false,
        }
    }
}
