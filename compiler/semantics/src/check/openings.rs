//! Reads an app's stages in turn. Stages of one kind mostly start with the same shared code, so
//! each goes on from where the one before it parted from it.

use super::{Checker, Surroundings};
use crate::{Dialect, Module};
use glslc_plan::Stage;
use glslc_syntax::preprocess::token::Token;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

pub struct StageText<'a> {
    pub stage: Stage,
    pub dialect: Dialect,
    pub code: &'a [Token],
}

impl StageText<'_> {
    /// How many of their first tokens the two would read alike.
    fn shared_with(&self, other: &StageText) -> usize {
        let rules = |dialect: &Dialect| {
            let extensions = dialect
                .extensions
                .iter()
                .map(|own| (own.name.clone(), own.behavior.clone()));
            (
                dialect.version,
                dialect.is_webgl,
                Vec::from_iter(extensions),
                dialect.pragmas.clone(),
            )
        };
        let pairs = self
            .code
            .iter()
            .zip(other.code)
            .take_while(|(own, others)| own == others);
        if rules(&self.dialect) == rules(&other.dialect) {
            pairs.count()
        } else {
            0
        }
    }
}

impl Module {
    /// The same as `read` gives for each.
    pub fn read_all(stages: &[StageText], around: Surroundings) -> Vec<Module> {
        // For the next stage of each kind: a checker that has read so many of its tokens.
        let mut openings: BTreeMap<Stage, (Checker, usize)> = BTreeMap::new();
        let mut modules: Vec<Module> = Vec::new();
        for (index, text) in stages.iter().enumerate() {
            let opening = openings.remove(&text.stage);
            let mut fresh = Checker::new(Module::empty(text.stage, text.dialect.clone()), around);
            let checker = match fresh.screened(text.code) {
                Some(Cow::Borrowed(code)) => {
                    let (mut checker, mut done) = opening.unwrap_or((fresh, 0));
                    checker.module.dialect = Rc::new(text.dialect.clone());
                    let next = stages[index + 1..]
                        .iter()
                        .find(|other| other.stage == text.stage);
                    if let Some(shared) = next
                        .map(|next| text.shared_with(next))
                        .filter(|&shared| shared > done)
                    {
                        done += checker.items(&code[done..], shared - 1 - done);
                        openings.insert(text.stage, (checker.clone(), done));
                    }
                    checker.items(&code[done..], usize::MAX);
                    checker
                }
                screened => {
                    fresh.screened_code(screened);
                    fresh
                }
            };
            let mut module = checker.finish();
            // One of the two may be the stage that a full-screen program is given.
            let authored = modules
                .iter()
                .rev()
                .take(2)
                .max_by_key(|other| other.items.len());
            authored
                .into_iter()
                .for_each(|other| module.share_with(other));
            modules.push(module);
        }
        modules
    }
}
