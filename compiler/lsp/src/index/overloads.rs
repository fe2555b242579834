//! Which function of a name a call means.

use super::types::Fuel;
use super::{Index, Kind};

impl Index {
    /// The overload of `found` that best fits the call whose name is at `word`.
    pub(super) fn overload(&self, found: usize, word: usize, fuel: &mut Fuel) -> usize {
        let is_library = |symbol: usize| self.words[self.symbols[symbol].word].token.is_library;
        let is_function =
            |symbol: usize| matches!(self.symbols[symbol].kind, Kind::Function { .. });
        let rivals: Vec<_> = self
            .named(self.text(word))
            .filter(|&rival| {
                is_function(rival)
                    && is_library(rival) == is_library(found)
                    && self.is_visible(rival, self.viewpoint(word))
            })
            .collect();
        let is_call = is_function(found) && rivals.len() > 1 && self.text(word + 1) == "(";
        let Some(close) = is_call.then(|| self.closing(word + 1)).flatten() else {
            return found;
        };
        let commas = self
            .outermost(word + 1, close)
            .filter(|&at| self.text(at) == ",");
        let edges: Vec<_> = [word + 1]
            .into_iter()
            .chain(commas)
            .chain([close])
            .collect();
        let arguments: Vec<_> = edges
            .windows(2)
            .filter(|edges| edges[1] > edges[0] + 1)
            .map(|edges| self.widest(edges[0], edges[1], fuel))
            .collect();
        let best = rivals.into_iter().max_by_key(|&rival| {
            let pairs = self.parameter_types(rival).zip(&arguments);
            let matches = pairs.filter(|(wanted, given)| {
                given.as_ref().is_some_and(|given| given.name == *wanted)
            });
            (
                self.parameter_types(rival).count() == arguments.len(),
                matches.count(),
                matches!(
                    self.symbols[rival].kind,
                    Kind::Function { has_body: true, .. }
                ),
                rival == found,
            )
        });
        best.unwrap_or(found)
    }

    /// Read from the words, since a prototype's parameters need no names.
    pub(super) fn parameter_types(&self, function: usize) -> impl Iterator<Item = &str> {
        let function = &self.symbols[function];
        let mut is_expected = true;
        let words = self.outermost(function.word + 1, function.declaration.end - 1);
        words.map(|word| self.text(word)).filter(move |&text| {
            let is_type = is_expected && !super::is_keyword(text);
            is_expected = text == "," || is_expected && !is_type;
            is_type && text != "void"
        })
    }
}
