//! All the words that name one thing, across stages, programs, pragmas and files.

use super::check::Check;
use super::meaning::Meaning;
use super::resources::Resource;
use super::scope::View;
use glslc_plan::Stage;
use glslc_semantics::{Storage, Target, Type, Variable};
use glslc_syntax::source::Span;
use smol_str::SmolStr;
use std::collections::{HashMap, HashSet};

/// Two words of one spelling name the same thing if a chain of these joins them.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Tie {
    Declaration(Span),
    BuiltIn,
    Resource(Resource),
    /// What goes into the stage with this number, from the one before.
    Port((usize, usize)),
    /// Of the block with this name.
    Member(SmolStr, Box<Tie>),
    /// In the stage with this number.
    Macro((usize, usize)),
    Program(SmolStr),
}

/// In the order of the text, with those in the library.
pub fn of(check: &Check, asked: usize) -> Vec<usize> {
    let words = check.words();
    let name = words.text(asked);
    let meanings = check.meanings(asked);
    let is_candidate = |text: &str| match meanings.first() {
        Some(Meaning::Program(program)) => {
            let rest = text.get("PROGRAM_".len()..);
            text == program.id || rest.is_some_and(|rest| rest.starts_with(program.id.as_str()))
        }
        _ => text == name,
    };
    let (mut by_word, mut by_tie) = (HashMap::new(), HashMap::<Tie, Vec<usize>>::new());
    for word in (0..words.tokens.len()).filter(|&word| is_candidate(words.text(word))) {
        let own = ties(check, word);
        own.iter()
            .for_each(|tie| by_tie.entry(tie.clone()).or_default().push(word));
        by_word.insert(word, own);
    }
    let (mut pending, mut found) = (vec![asked], Vec::new());
    while let Some(word) = pending.pop() {
        if let Some(own) = by_word.remove(&word).filter(|own| !own.is_empty()) {
            pending.extend(own.iter().filter_map(|tie| by_tie.remove(tie)).flatten());
            found.push(word);
        }
    }
    found.sort_unstable();
    found
}

fn ties(check: &Check, word: usize) -> HashSet<Tie> {
    let words = check.words();
    let mut ties = HashSet::new();
    for meaning in check.meanings(word) {
        match meaning {
            Meaning::Code(view, target) => {
                ties.insert(
                    view.name(target)
                        .map_or(Tie::BuiltIn, |name| Tie::Declaration(name.span)),
                );
                ties.extend(between_stages(view, target));
                ties.extend(vertex_members(check, view, target).map(Tie::Declaration));
            }
            Meaning::Macro(name) => {
                ties.insert(Tie::Declaration(words.span(name)));
                // Each branch of a conditional may have a definition of its own.
                if !words.tokens[name].is_library {
                    let views = check.views_at(words.span(word));
                    ties.extend(views.iter().map(|view| Tie::Macro(view.number)));
                }
            }
            Meaning::MacroParameter(name) => drop(ties.insert(Tie::Declaration(words.span(name)))),
            Meaning::Program(program) => drop(ties.insert(Tie::Program(program.id.clone()))),
            Meaning::Resource(resource) => drop(ties.insert(Tie::Resource(resource))),
        }
    }
    ties
}

/// Resources and varyings are matched by name: a block by its own and its members', not its instance's.
fn between_stages(view: View, target: Target) -> Option<Tie> {
    let variable = view
        .variable(target)
        .filter(|variable| !variable.is_local())?;
    let (program, stage) = view.number;
    let tie = match variable.storage() {
        _ if let Some((resource, _)) = view.resource(variable) => Tie::Resource(resource),
        Storage::In => Tie::Port((program, stage)),
        Storage::Out => Tie::Port((program, stage + 1)),
        _ => return None,
    };
    match (target, view.module.block_of(variable)) {
        (Target::Variable(_), Some(_)) => None,
        (Target::Field(..), Some(block)) => {
            Some(Tie::Member(block.name.text.clone(), Box::new(tie)))
        }
        _ => Some(tie),
    }
}

/// A vertex input is read from the member of its name, where its buffer is an array of structs.
fn vertex_members<'a>(
    check: &'a Check,
    view: View<'a>,
    target: Target,
) -> impl Iterator<Item = Span> {
    let is_input =
        |own: &&Variable| view.code.stage == Stage::Vertex && own.storage() == Storage::In;
    let input = view
        .variable(target)
        .filter(is_input)
        .map(|input| &input.name);
    let params = &view.program.params;
    let buffer = input.and_then(|input| {
        let stream = (params.instance_vbos.iter())
            .find(|stream| stream.inputs.iter().any(|own| input.is(&own.value)));
        stream.map(|stream| &stream.buffer).or(params.vbo.as_ref())
    });
    check.views().filter_map(move |other| {
        let (input, buffer) = input.zip(buffer)?;
        let (_, block) = other
            .resources(Resource::Buffer)
            .find(|(name, _)| name.is(&buffer.value))?;
        match &other.module.block_of(other.variable(block)?)?.fields[..] {
            [only] if let Type::Struct(id) = *only.ty.innermost() => Some(
                other
                    .name(Target::Field(id, other.module[id].field(&input.text)?))?
                    .span,
            ),
            _ => None,
        }
    })
}
