//! `LIKE`: a program that takes an earlier one's stages and parameters.

use super::{ProgramBlock, Reader};
use crate::diagnostic::{Code, Result};
use crate::preprocess::pragma::{Pragma, Word};
use crate::preprocess::{Likeness, Opener, View, Walk};
use glslc_plan::Stage;
use smol_str::SmolStr;
use std::collections::BTreeMap;

/// Where a program's stages come from.
#[derive(Clone, Default)]
pub(super) struct Lineage {
    /// The program that it is like, then the one that this is like, and so on.
    pub models: Vec<SmolStr>,
    /// Each with the first of `models` whose block for that stage is left out.
    pub stages: BTreeMap<Stage, (Opener, usize)>,
}

impl Lineage {
    pub fn of_own(stages: BTreeMap<Stage, Opener>) -> Self {
        Lineage {
            models: Vec::new(),
            stages: stages
                .into_iter()
                .map(|(stage, opener)| (stage, (opener, 0)))
                .collect(),
        }
    }

    pub fn likeness(&self, stage: Stage) -> Likeness<'_> {
        let first_muted = self.stages.get(&stage).map_or(0, |(_, first)| *first);
        Likeness {
            models: &self.models,
            muted: &self.models[first_muted..],
        }
    }
}

impl Reader<'_, '_> {
    /// The name after the last `LIKE` that is this program's.
    pub(super) fn model_of(&self, id: &str, walk: &Walk) -> Option<Word> {
        let shared = self
            .pragmas
            .values()
            .filter(|pragma| pragma.program.as_deref() == Some(id));
        let own = walk
            .pragmas
            .iter()
            .filter(|pragma| pragma.program.as_deref().is_none_or(|own| own == id));
        let is_like = |pragma: &&Pragma| {
            pragma.keyword == "PARAM"
                && pragma
                    .words
                    .first()
                    .is_some_and(|word| word.text().eq_ignore_ascii_case("LIKE"))
        };
        let last = shared
            .chain(own)
            .filter(is_like)
            .max_by_key(|pragma| &pragma.position)?;
        Some(last.words.get(1).unwrap_or(&last.words[0]).clone())
    }

    /// `others` are the programs that have been read, and `own` has only this one's own stages.
    pub(super) fn lineage(
        &self,
        opener: &Opener,
        model: &Word,
        own: Lineage,
        others: &[ProgramBlock],
    ) -> Result<Lineage> {
        let name = model.expanded_text();
        let earlier = others
            .iter()
            .filter(|other| other.opener.position < opener.position);
        if !earlier.clone().any(|other| other.id == name) {
            let fault = Code::BadPragma.at(
                model.span,
                format!("`LIKE` takes an earlier program, and `{name}` is none"),
            );
            let ids: Vec<_> = earlier.map(|other| other.id.as_str()).collect();
            return Err(match others.iter().find(|other| other.id == name) {
                Some(later) => (fault.related(later.opener.span, "it first appears here"))
                    .related(opener.span, "and this program here, before it"),
                None => fault.suggest_or_list(&name, "earlier programs", &ids),
            });
        }
        let mut lineage = self
            .lineages
            .get(name.as_str())
            .cloned()
            .unwrap_or_default();
        lineage.models.insert(0, name.into());
        (lineage.stages.values_mut()).for_each(|(_, first_muted)| *first_muted += 1);
        // A block without a `main` only adds to the stage that is taken over.
        for (stage, own) in own.stages {
            if own.0.holds_stage || !lineage.stages.contains_key(&stage) {
                lineage.stages.insert(stage, own);
            }
        }
        Ok(lineage)
    }

    /// Takes the pragmas that the program sees with its models' macros defined, or that name a model.
    pub(super) fn inherit(&mut self, id: &str, lineage: &Lineage) {
        let view = View {
            program: Some(id),
            stage: None,
        };
        let likeness = Likeness {
            models: &lineage.models,
            muted: &[],
        };
        let mut walk = self.preprocessor.walk_like(&[self.root], view, likeness);
        let is_for_model = |pragma: &&Pragma| {
            pragma
                .program
                .as_ref()
                .is_some_and(|own| lineage.models.contains(own))
        };
        let shared = self
            .pragmas
            .iter()
            .filter(|((_, seen_by), _)| seen_by.is_none());
        walk.pragmas.extend(
            shared
                .map(|(_, pragma)| pragma)
                .filter(is_for_model)
                .cloned(),
        );
        self.mark_inherited(&mut walk, lineage);
        self.absorb(&walk, Some(id));
    }

    pub(super) fn mark_inherited(&self, walk: &mut Walk, lineage: &Lineage) {
        for pragma in &mut walk.pragmas {
            let is_models = |model: &SmolStr| {
                pragma.program.as_ref() == Some(model)
                    || self
                        .pragmas
                        .contains_key(&(pragma.position.clone(), Some(model.clone())))
            };
            pragma.generation = lineage
                .models
                .iter()
                .rposition(is_models)
                .map_or(0, |index| index + 1);
        }
        let is_taken = |pragma: &Pragma| {
            pragma.keyword == "PARAM"
                && pragma
                    .program
                    .as_ref()
                    .is_none_or(|own| lineage.models.contains(own))
        };
        walk.pragmas
            .retain(|pragma| pragma.generation == 0 || is_taken(pragma));
    }
}
