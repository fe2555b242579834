//! Asks the driver about changed copies of a faulty shader, to learn what its log leaves out.

use super::log::{Message, Topic};
use crate::stage::emit::Shader;
use glslc_syntax::preprocess::token::Token;
use std::cell::Cell;
use std::ops::Range;

/// Bounds the time spent on one stage; past it, messages keep the driver's own words.
const MAX_PROBES: usize = 32;
const MAX_PROBED_TOKENS: usize = 200_000;
/// It takes one argument, so a call with more is refused, and Mesa then lists their types.
const REFUSED_CALL: &str = "bitfieldReverse";

pub struct Prober<'a> {
    shader: &'a Shader,
    judge: &'a dyn Fn(&Shader) -> Vec<Message>,
    left: Cell<usize>,
}

impl<'a> Prober<'a> {
    pub fn new(shader: &'a Shader, judge: &'a dyn Fn(&Shader) -> Vec<Message>) -> Self {
        let affordable = MAX_PROBED_TOKENS / shader.tokens.len().max(1);
        Prober {
            shader,
            judge,
            left: Cell::new(affordable.min(MAX_PROBES)),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() == 0
    }

    /// The driver's errors for the shader with its tokens changed.
    pub fn errors_after(&self, change: impl FnOnce(&mut Vec<Token>)) -> Option<Vec<Message>> {
        self.left.set(self.left.get().checked_sub(1)?);
        let mut changed = self.shader.clone();
        change(&mut changed.tokens);
        Some((self.judge)(&changed))
    }

    /// The types of the comma-separated expressions `list`, which stand in place of `whole`.
    pub fn types(&self, whole: Range<usize>, list: &[Token]) -> Option<Vec<String>> {
        let first = list.first()?;
        let call = [
            &first.with_code(&format!("{REFUSED_CALL}(")),
            list,
            &first.with_code(", 0)"),
        ];
        let errors = self.errors_after(|tokens| drop(tokens.splice(whole, call.concat())))?;
        let refusal = errors.iter().find(|error| {
            error.topic() == Topic::NoOverload && error.text.contains(REFUSED_CALL)
        })?;
        let types: Vec<_> = refusal
            .argument_types()?
            .strip_suffix(", int")?
            .split(", ")
            .collect();
        let are_known = types.iter().all(|ty| !matches!(*ty, "error" | "_error"));
        are_known.then(|| types.into_iter().map(String::from).collect())
    }

    pub fn type_of(&self, expression: Range<usize>) -> Option<String> {
        self.types(expression.clone(), self.shader.tokens.get(expression)?)?
            .pop()
    }
}
