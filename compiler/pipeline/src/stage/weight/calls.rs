//! Drivers inline every call, so twenty functions that each call the next twice are a million.

use crate::stage::StageCode;
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::preprocess::token::{Token, closing, split};
use std::collections::HashMap;

const MAX_INLINED_TOKENS: u64 = 4_000_000;
const MAX_INLINED_CALLS: u64 = 50_000;
const MAX_CALL_DEPTH: usize = 256;

/// Of a function, with all that it calls.
#[derive(Clone, Copy, Default)]
struct Weight {
    tokens: u64,
    calls: u64,
    depth: usize,
}

/// A name and a number of parameters, which is all that tells overloads apart without types.
type Signature<'a> = (&'a str, usize);

struct Definition<'a> {
    name: &'a Token,
    body: &'a [Token],
}

pub fn check(code: &StageCode) -> Result<()> {
    let mut definitions: HashMap<_, Vec<_>> = HashMap::new();
    for (_, item) in code.used_items() {
        if let Some(function) = item.function()
            && let Some(body) = function.body.and_then(|start| item.tokens.get(start..))
        {
            let name = &function.name;
            let signature = (name.text.as_str(), function.parameters.len());
            (definitions.entry(signature).or_default()).push(Definition { name, body });
        }
    }
    let mut scales = Scales {
        code,
        definitions: &definitions,
        known: HashMap::new(),
    };
    scales.lightest(("main", 0), 0).map(drop)
}

struct Scales<'a> {
    code: &'a StageCode,
    definitions: &'a HashMap<Signature<'a>, Vec<Definition<'a>>>,
    known: HashMap<Signature<'a>, Weight>,
}

impl<'a> Scales<'a> {
    /// The lightest overload; `None` for what the app does not define.
    fn lightest(&mut self, signature: Signature<'a>, depth: usize) -> Result<Option<Weight>> {
        if let Some(&weight) = self.known.get(&signature) {
            return Ok(Some(weight));
        }
        let Some(overloads) = self.definitions.get(&signature) else {
            return Ok(None);
        };
        // Calling itself is calling another overload, or recursion, which the driver reports.
        self.known.insert(signature, Weight::default());
        let weights = overloads.iter().map(|own| self.weigh(own, depth));
        let weights = weights.collect::<Result<Vec<_>>>()?;
        let lightest = weights.into_iter().min_by_key(|weight| weight.tokens);
        self.known.extend(lightest.map(|own| (signature, own)));
        Ok(lightest)
    }

    fn weigh(&mut self, function: &Definition<'a>, depth: usize) -> Result<Weight> {
        let Definition { name, body } = *function;
        let mut weight = Weight {
            tokens: body.len() as u64,
            ..Weight::default()
        };
        refuse_if_heavy(name, Weight { depth, ..weight })?;
        for (index, pair) in body.windows(2).enumerate() {
            if pair[1].is("(")
                && self.code.declaring(&pair[0].text).next().is_some()
                && let Some(close) = closing(body, index + 1)
            {
                let list = split(&body[index + 2..close], ",");
                let arguments = list.filter(|argument| !argument.is_empty()).count();
                if let Some(callee) = self.lightest((&pair[0].text, arguments), depth + 1)? {
                    weight.tokens = weight.tokens.saturating_add(callee.tokens);
                    weight.calls = weight.calls.saturating_add(callee.calls + 1);
                    weight.depth = weight.depth.max(callee.depth + 1);
                }
            }
        }
        refuse_if_heavy(name, weight).map(|()| weight)
    }
}

fn refuse_if_heavy(name: &Token, weight: Weight) -> Result<()> {
    let limit = if weight.depth > MAX_CALL_DEPTH {
        let message = format!("calls nest deeper than the limit of {MAX_CALL_DEPTH}");
        return Err(Code::LimitExceeded.at(name.site(), message));
    } else if weight.calls > MAX_INLINED_CALLS {
        format!("{MAX_INLINED_CALLS} calls")
    } else if weight.tokens > MAX_INLINED_TOKENS {
        format!("{MAX_INLINED_TOKENS} tokens")
    } else {
        return Ok(());
    };
    let message = format!(
        "with its calls written out, `{}` passes the limit of {limit}",
        name.text
    );
    Err(Code::LimitExceeded.at(name.site(), message).help(
        "a driver copies a function into each place that calls it; call it from a loop instead",
    ))
}
