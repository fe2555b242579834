//! Makes a pass with `WHEN` indirect. The pass before it writes its counts, or zeros, before each run.
//!
//! Its clear and the copy of a target that it samples become draws, so that they too can be empty.

mod cover;
mod judge;

use super::Graph;
use super::passes::dispatch::DispatchCall;
use super::passes::draw::DrawCall;
use super::passes::uses::Uses;
use super::passes::{Pass, Work};
use super::resources::buffers::Buffer;
use crate::session::Session;
use glslc_plan::{BufferId, DRAW_COMMAND_BYTES};
use glslc_syntax::diagnostic::Code;

/// Where each command lies in a gate's buffer, in words.
const COPY_COMMAND: u64 = 0;
const CLEAR_COMMAND: u64 = 4;
const OWN_COMMANDS: u64 = 8;

pub fn apply(graph: &Graph, session: &mut Session) -> Graph {
    let mut gated = Graph {
        passes: Vec::new(),
        ..graph.clone()
    };
    let mut passes = graph.passes.iter().cloned();
    while let Some(pass) = passes.next() {
        let judged = pass
            .program
            .params
            .judges_next
            .then(|| passes.next())
            .flatten();
        let Some(judged) = judged else {
            gated.passes.push(pass);
            continue;
        };
        let span = judged.program.span;
        match gate(pass, judged, graph, &mut gated, session) {
            Some(group) => gated.passes.extend(group),
            None => (session.diagnostics).push(Code::UnsupportedDeclaration.at(
                span,
                "this program's `WHEN` cannot be lowered, which is a bug in glslc",
            )),
        }
    }
    gated
}

fn gate(
    mut judge: Pass,
    mut pass: Pass,
    written: &Graph,
    graph: &mut Graph,
    session: &Session,
) -> Option<Vec<Pass>> {
    let around = session.surroundings();
    let buffer = BufferId::from(graph.resources.buffers.list.len());
    let name = format!("GlslcGate{}", buffer.0);
    let decided = match graph.passes.last().map(|before| &before.work) {
        Some(&Work::Dispatch(DispatchCall::Indirect(gate, _))) => Some(gate),
        _ => None,
    };
    let (code, words) = judge::with_gate(
        &judge.program.stages[0],
        &pass,
        &name,
        decided.filter(|_| pass.program.params.continues_run),
        &mut graph.resources,
        around,
    )?;
    (graph.resources.buffers).add(Buffer::supplied(
        name,
        pass.program.span,
        4 * words,
        Vec::new(),
    ));
    judge.program.stages = vec![code];
    judge.uses.buffers = Uses::of_buffers(&judge.program, &graph.resources)?;

    let mut group = vec![judge];
    group.extend(cover::copies(&mut pass, buffer, written, graph, around)?);
    group.extend(cover::clear(&mut pass, buffer, written, graph, around)?);
    for helper in &mut group {
        (helper.joins_next, helper.once, helper.repeat) = (true, pass.once, pass.repeat);
    }
    if pass.program.params.is_one_run {
        group[0].repeat = 1;
    }
    let offset = 4 * OWN_COMMANDS;
    match &mut pass.work {
        Work::Dispatch(call) => *call = DispatchCall::Indirect(buffer, offset),
        Work::Draw(draw) => {
            let (count, counter) = match *draw.calls.first()? {
                DrawCall::Direct { .. } => (1, None),
                DrawCall::Indirect { count, counter, .. } => (count, counter),
            };
            let stride = DRAW_COMMAND_BYTES as u32;
            draw.calls = vec![DrawCall::Indirect {
                buffer,
                offset,
                stride,
                count,
                counter,
            }];
        }
    }
    group.push(pass);
    Some(group)
}
