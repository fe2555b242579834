//! `LIKE`: a program that takes an earlier one's stages and parameters.

use super::Reader;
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
    /// The name after the last `LIKE` that is this program's, which is empty if it lacks one.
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
        Some(last.words.get(1).cloned().unwrap_or_else(|| Word {
            expanded: Vec::new(),
            ..last.words[0].clone()
        }))
    }

    /// `all` are the blocks of all programs, and `own` has only this one's own stages.
    /// `None` if the model's own `LIKE` is faulty.
    pub(super) fn lineage(
        &self,
        opener: &Opener,
        model: &Word,
        own: Lineage,
        all: &[Opener],
    ) -> Result<Option<Lineage>> {
        let name = model.expanded_text();
        check_model(opener, model, all)?;
        let Some(mut lineage) = self.lineages.get(name.as_str()).cloned() else {
            return Ok(None);
        };
        lineage.models.insert(0, name.into());
        (lineage.stages.values_mut()).for_each(|(_, first_muted)| *first_muted += 1);
        // A block without a `main` only adds to the stage that is taken over.
        for (stage, own) in own.stages {
            if own.0.holds_stage || !lineage.stages.contains_key(&stage) {
                lineage.stages.insert(stage, own);
            }
        }
        Ok(Some(lineage))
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

fn check_model(opener: &Opener, model: &Word, all: &[Opener]) -> Result<()> {
    fn id(block: &Opener) -> &str {
        &block.name["PROGRAM_".len()..]
    }
    let name = model.expanded_text();
    let fault = |why: String| {
        Code::BadPragma.at(
            model.span,
            format!("`LIKE` takes an earlier program, {why}"),
        )
    };
    let earlier = all.iter().filter(|other| other.position < opener.position);
    let ids: Vec<_> = earlier.map(id).collect();
    Err(match all.iter().find(|other| id(other) == name) {
        _ if ids.contains(&name.as_str()) => return Ok(()),
        _ if name == id(opener) => fault(format!("and `{name}` is this one")),
        _ if name.is_empty() => {
            fault("and names none here".into()).suggest_or_list("", "earlier programs", &ids)
        }
        Some(later) => fault(format!("and `{name}` comes later"))
            .related(later.span, "it first appears here")
            .related(opener.span, "and this program here, before it"),
        None => match name
            .strip_prefix("PROGRAM_")
            .filter(|bare| ids.contains(bare))
        {
            Some(bare) => fault("by its id alone".into()).did_you_mean(bare),
            None => fault(format!("and there is no `{name}`")).suggest_or_list(
                &name,
                "earlier programs",
                &ids,
            ),
        },
    })
}
