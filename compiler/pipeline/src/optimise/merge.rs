//! Runs neighbouring compute programs of one invocation as one dispatch.

use super::Optimiser;
use super::load::{self, Load};
use super::uniform_blocks::MAX_UNIFORM_BLOCKS;
use crate::app::Program;
use crate::graph::Graph;
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::uses::{TextureUse, Uses};
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::settings::settable;
use crate::lints::MAX_TURNS;
use glslc_plan::BufferBinding;
use glslc_semantics::join::{Globals, Joined};
use glslc_semantics::{Storage, VariableId};
use std::collections::BTreeMap;

/// An edit compiles the whole chain again.
const MAX_PROGRAMS: usize = 32;
/// Well within the model's limits on calls, and on a variable's numbers.
const MAX_SIZE: f64 = 32768.0;
/// Against that of the programs apart.
const MAX_COMPILE_TIME: f64 = 1.25;
/// What every driver gives a compute stage. Storage blocks and images share their limit.
const MAX_OUTPUTS: usize = 8;
const MAX_COUNTER_BUFFERS: usize = 1;
const MAX_SAMPLERS: usize = 16;
const MAX_UNIFORM_VECTORS: u64 = 128;
/// 32 KiB, even if each number is a `double` that is padded to a vector.
const MAX_SHARED_NUMBERS: f64 = 1024.0;

impl Optimiser<'_> {
    pub(super) fn merge_single_invocations(&mut self) {
        self.merge_among(|pass| pass.is_still);
        self.merge_among(|pass| !pass.is_still);
    }

    fn merge_among(&mut self, is_chosen: fn(&Pass) -> bool) {
        let mut placed: Vec<Pass> = Vec::new();
        // The latest chain, and where it is among those.
        let mut open: Option<(Chain, usize)> = None;
        let mut merged = Vec::new();
        for pass in &self.graph.passes {
            let is_gated = pass.joins_next || placed.last().is_some_and(|own| own.joins_next);
            let load = (is_chosen(pass) && !is_gated).then(|| load_if_single(pass, &self.graph));
            let Some(load) = load.flatten() else {
                placed.push(pass.clone());
                continue;
            };
            let longer = open.as_ref().and_then(|(chain, at)| {
                let passed = meeting_place(&chain.pass, &placed[at + 1..], pass)?;
                Some((chain.then(pass, load, &self.graph)?, *at, passed))
            });
            if let Some((chain, at, passed)) = longer {
                placed.remove(at);
                placed.insert(at + passed, chain.pass.clone());
                open = Some((chain, at + passed));
                continue;
            }
            merged.extend(open.and_then(|(chain, _)| chain.note()));
            open = Chain::new(pass, load, &self.graph).map(|chain| (chain, placed.len()));
            placed.push(pass.clone());
        }
        merged.extend(open.and_then(|(chain, _)| chain.note()));
        self.graph.passes = placed;
        self.graph.notes.extend(merged);
    }
}

/// A reload runs each `ONCE` program again or not by itself, so those stay apart.
fn load_if_single(pass: &Pass, graph: &Graph) -> Option<Load> {
    let is_single = matches!(pass.work, Work::Dispatch(DispatchCall::Groups([1, 1, 1])))
        && !pass.once
        && pass.repeat == 1
        && pass.levels.is_empty()
        && !pass.by_layer
        && pass.program.is_understood();
    let code = &pass.program.stages[0];
    (is_single && code.module.local_size() == Some([1; 3]))
        .then(|| load::of(code, pass, &graph.resources.buffers))?
}

/// How many of the passes between the two must run before both; `None` if those keep them apart.
fn meeting_place(earlier: &Pass, between: &[Pass], later: &Pass) -> Option<usize> {
    let needed = between.iter().rposition(|own| !can_pass(later, own));
    // Nothing may come between passes whose runs alternate.
    let passed = match needed {
        Some(last) => last + 1 + between[last..].iter().position(|own| !own.joins_next)?,
        None => 0,
    };
    (between[..passed].iter().all(|own| can_pass(earlier, own))).then_some(passed)
}

/// Whether their order makes no difference. A texture has copies and mipmaps that no effect names.
fn can_pass(moved: &Pass, other: &Pass) -> bool {
    let theirs = other.effects();
    moved.uses.textures.is_empty()
        && moved.effects().iter().all(|ours| {
            let mut shared = theirs.iter().filter(|own| own.resource == ours.resource);
            shared.all(|own| !own.access.writes && !ours.access.writes)
        })
}

struct Chain {
    /// The pass that runs them all.
    pass: Pass,
    joined: Joined,
    /// By the variables of `joined`.
    textures: BTreeMap<VariableId, TextureUse>,
    loads: Vec<Load>,
}

impl Chain {
    fn new(first: &Pass, load: Load, graph: &Graph) -> Option<Chain> {
        let code = &first.program.stages[0];
        let (joined, globals) = Joined::new(&code.module, &code.usage)?;
        Some(Chain {
            pass: first.clone(),
            joined,
            textures: with_textures(BTreeMap::new(), first, &globals, graph)?,
            loads: vec![load],
        })
    }

    fn then(&self, next: &Pass, load: Load, graph: &Graph) -> Option<Chain> {
        let loads = Some([&self.loads[..], &[load]].concat()).filter(|loads| is_light(loads))?;
        let (first, code) = (&self.pass.program, &next.program.stages[0]);
        let (joined, globals) = self.joined.then(&code.module, &code.usage)?;
        let textures = with_textures(self.textures.clone(), next, &globals, graph)?;
        let program = Program {
            id: format!("{} + {}", first.id, next.program.id).into(),
            span: first.span,
            params: Default::default(),
            stages: vec![first.stages[0].with(joined.clone().finish())],
        };
        let uses = Uses {
            buffers: Uses::of_buffers(&program, &graph.resources)?,
            textures: textures.values().cloned().collect(),
        };
        let pass = Pass {
            program,
            uses,
            ..self.pass.clone()
        };
        (fits_every_driver(&pass) && sees_its_writes(&pass, graph)).then_some(Chain {
            pass,
            joined,
            textures,
            loads,
        })
    }

    fn note(&self) -> Option<String> {
        let (id, count) = (&self.pass.program.id, self.loads.len());
        (count > 1).then(|| {
            format!("runs `{id}` as one dispatch: each of the {count} programs is one invocation")
        })
    }
}

/// `None` if a name stands for two textures, or for two ways of sampling one.
fn with_textures(
    mut all: BTreeMap<VariableId, TextureUse>,
    pass: &Pass,
    globals: &Globals,
    graph: &Graph,
) -> Option<BTreeMap<VariableId, TextureUse>> {
    let textures = &graph.resources.textures;
    let sampled = |own: &TextureUse| {
        let elements = own.elements.iter();
        Vec::from_iter(elements.map(|(id, how)| (*id, how.over(textures[*id].sampler))))
    };
    for own in &pass.uses.textures {
        let variable = *globals.get(&own.variable)?;
        let known = all.entry(variable).or_insert_with(|| TextureUse {
            variable,
            ..own.clone()
        });
        known.access |= own.access;
        if sampled(known) != sampled(own) {
            return None;
        }
    }
    Some(all)
}

/// llvmpipe gives all of an invocation's loops one budget. A program that may need it all keeps it.
fn is_light(loads: &[Load]) -> bool {
    let all: Load = loads.iter().copied().sum();
    let looping = loads.iter().filter(|own| own.turns > 0.0).count();
    let apart: f64 = loads.iter().map(Load::compile_time).sum();
    loads.len() <= MAX_PROGRAMS
        && all.compile_time() <= MAX_COMPILE_TIME * apart
        && all.size <= MAX_SIZE
        && all.shared <= MAX_SHARED_NUMBERS
        && (all.turns < MAX_TURNS || looping == 1)
}

fn fits_every_driver(pass: &Pass) -> bool {
    let blocks = |kind| -> usize {
        let uses = pass.uses.buffers.iter().filter(|own| own.kind == kind);
        uses.map(|own| own.elements.len()).sum()
    };
    let samplers = pass.uses.samplers().count();
    let textures = pass.uses.textures.iter().map(|own| own.elements.len());
    let images = textures.sum::<usize>() - samplers;
    let code = &pass.program.stages[0];
    let uniforms = code
        .kept()
        .filter(|(_, own)| own.storage() == Storage::Uniform && code.buffer_name(own).is_none());
    // A driver may give each column, and each number of an array, a whole vector.
    let vectors = uniforms.map(|(_, own)| match settable(own) {
        Some(ty) => u64::from(ty.columns) * ty.scalar.size() / 4,
        None => code.module.components(&own.ty),
    });
    blocks(BufferBinding::Storage) + images <= MAX_OUTPUTS
        && blocks(BufferBinding::Uniform) <= MAX_UNIFORM_BLOCKS
        && blocks(BufferBinding::AtomicCounter) <= MAX_COUNTER_BUFFERS
        && samplers <= MAX_SAMPLERS
        && vectors.sum::<u64>() <= MAX_UNIFORM_VECTORS
}

/// Only the declaration that writes a resource is sure to show the write within one dispatch.
fn sees_its_writes(pass: &Pass, graph: &Graph) -> bool {
    let effects = pass.effects();
    let mut written = effects.iter().filter(|own| own.access.writes);
    written.all(|written| {
        let is_same = |resource| graph.original(resource) == written.resource;
        effects.iter().filter(|own| is_same(own.resource)).count() == 1
    })
}
