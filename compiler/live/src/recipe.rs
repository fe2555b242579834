//! Tells whether a program's own code has changed.
//!
//! Its final GLSL would not do: that also changes with the blocks it reads, and with its neighbours.

use glslc_pipeline::app::Program;
use glslc_pipeline::debug::print::CALL_PREFIX;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// By a program's name, a hash of its parameters and of the code that its stages reach.
pub type Recipes = HashMap<String, u64>;

pub fn of_programs(programs: &[Program]) -> Recipes {
    programs
        .iter()
        .map(|program| (program.id.to_string(), recipe(program)))
        .collect()
}

fn recipe(program: &Program) -> u64 {
    let mut hasher = DefaultHasher::new();
    hash_without_spans(&format!("{:?}", program.params), &mut hasher);
    // A debug site's number depends on the program's place in the order.
    let sites: HashMap<u32, usize> = program.sites.iter().map(|site| site.id).zip(0..).collect();
    let site = |text: &str| {
        let number = text.strip_prefix(CALL_PREFIX).or(text.strip_suffix('u'))?;
        sites.get(&number.parse().ok()?)
    };
    for code in &program.stages {
        code.stage.hash(&mut hasher);
        for (_, item) in code
            .used_items()
            .filter(|(_, item)| item.buffer_block().is_none())
        {
            let layout = item
                .layout
                .iter()
                .flat_map(|entry| [&entry.name].into_iter().chain(&entry.value));
            for token in layout.chain(&item.tokens) {
                site(&token.text).ok_or(&token.text).hash(&mut hasher);
            }
        }
    }
    hasher.finish()
}

/// Parameters remember where they were written, and any edit above them moves that.
fn hash_without_spans(mut debug: &str, hasher: &mut DefaultHasher) {
    while let Some((before, span)) = debug.split_once("Span {") {
        before.hash(hasher);
        debug = span.split_once('}').map_or("", |(_, after)| after);
    }
    debug.hash(hasher);
}
