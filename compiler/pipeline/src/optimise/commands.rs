//! Turns indirect dispatches and draws into direct or shorter ones, where their words are known.

use super::Optimiser;
use super::writes::{self, ALL_WORDS, COMMAND_WORDS, GROUP_WORDS, Write};
use crate::app::Program;
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::draw::{DrawCall, DrawPass};
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::buffers::Buffers;
use crate::library::{DRAW_COMMAND_BUFFER, WORK_GROUP_BUFFER};
use glslc_plan::{BufferId, DRAW_COMMAND_BYTES, VertexStream};

/// Every driver dispatches this many groups along each axis.
const GUARANTEED_GROUPS: u32 = 65535;
/// Beyond this, one multi-draw is cheaper than separate calls.
const MAX_DIRECT_DRAWS: usize = 8;

/// Each word of both built-in buffers; `None` is not always the same.
type Words = Vec<Option<u32>>;

fn merge(known: &mut Words, other: &Words) {
    known
        .iter_mut()
        .zip(other)
        .for_each(|(word, other)| *word = word.filter(|_| word == other));
}

impl Optimiser<'_> {
    pub(super) fn use_known_commands(&mut self) {
        let buffers = &self.graph.resources.buffers;
        let (Some(groups), Some(commands)) = (
            buffers.id(WORK_GROUP_BUFFER),
            buffers.id(DRAW_COMMAND_BUFFER),
        ) else {
            return;
        };
        let seen = self.words_seen(groups, commands);
        for (pass, words) in self.graph.passes.iter_mut().zip(seen) {
            // Separate draws that write memory would need barriers between them.
            let writes_memory = pass.effects().iter().any(|effect| effect.is_incoherent());
            let max_direct = if writes_memory { 1 } else { MAX_DIRECT_DRAWS };
            let program = &pass.program;
            let note = match (&mut pass.work, words) {
                (Work::Dispatch(call), Some(words))
                    if *call == DispatchCall::Indirect(groups, 0) =>
                {
                    group_counts(&words).map(|counts @ [x, y, z]| {
                        *call = DispatchCall::Groups(counts);
                        format!(
                            "dispatches `{}` directly: its counts are always {x}, {y}, {z}",
                            program.id
                        )
                    })
                }
                (Work::Draw(draw), Some(words)) => {
                    shorten(program, draw, commands, &words, buffers, max_direct)
                }
                _ => None,
            };
            self.graph.notes.extend(note);
        }
    }

    /// What each pass finds in the two buffers, in any frame; `None` if it never runs.
    fn words_seen(&self, groups: BufferId, commands: BufferId) -> Vec<Option<Words>> {
        let initial_word = |id: BufferId, index: usize| {
            let bytes = self.graph.resources.buffers[id]
                .initial
                .as_ref()
                .and_then(|data| data.bytes().get(4 * index..));
            bytes
                .filter(|bytes| !bytes.is_empty())
                .map_or(Some(0), |bytes| {
                    bytes.first_chunk().copied().map(u32::from_le_bytes)
                })
        };
        let mut words: Words = (0..GROUP_WORDS)
            .map(|index| initial_word(groups, index))
            .chain((0..ALL_WORDS - GROUP_WORDS).map(|index| initial_word(commands, index)))
            .collect();
        let writes: Vec<Vec<_>> = (self.graph.passes.iter())
            .map(|pass| {
                pass.program
                    .stages
                    .iter()
                    .flat_map(writes::of_stage)
                    .collect()
            })
            .collect();
        let mut seen = vec![None; writes.len()];
        let mut frame = |words: &mut Words, is_first: bool| {
            for ((pass, writes), seen) in self
                .graph
                .passes
                .iter()
                .zip(&writes)
                .zip(&mut seen)
                .filter(|((pass, _), _)| pass.repeat > 0 && (is_first || !pass.once))
            {
                let seen = seen.get_or_insert_with(|| words.clone());
                merge(seen, words);
                apply(words, writes, surely_runs(pass, groups, words));
                // A later repeat, or a later command of a multi-draw, may see its own writes.
                if pass.runs_again() || pass.draw().is_some() {
                    merge(seen, words);
                }
            }
        };
        frame(&mut words, true);
        // Words only ever become unknown here, so this ends.
        loop {
            let (before, mut after) = (words.clone(), words.clone());
            frame(&mut after, false);
            merge(&mut words, &after);
            if words == before {
                return seen;
            }
        }
    }
}

fn group_counts(words: &Words) -> Option<[u32; 3]> {
    Some([words[0]?, words[1]?, words[2]?])
        .filter(|counts| counts.iter().all(|&count| count <= GUARANTEED_GROUPS))
}

fn surely_runs(pass: &Pass, groups: BufferId, words: &Words) -> bool {
    match pass.work {
        // A small window may lack the level.
        _ if !pass.levels.is_empty() => false,
        Work::Dispatch(DispatchCall::Groups(counts)) => !counts.contains(&0),
        Work::Dispatch(DispatchCall::Over { .. }) => true,
        Work::Dispatch(DispatchCall::OverArray { .. }) => false,
        Work::Dispatch(DispatchCall::Indirect(buffer, _)) => {
            buffer == groups && group_counts(words).is_some_and(|counts| !counts.contains(&0))
        }
        Work::Draw(_) => false,
    }
}

/// The writes come in no known order, so a word is known only if all of them agree.
fn apply(words: &mut Words, writes: &[Write], surely_runs: bool) {
    for write in writes
        .iter()
        .filter(|write| write.is_certain && surely_runs)
    {
        words[write.word] = write.value;
    }
    for write in writes {
        words[write.word] = words[write.word].filter(|&value| Some(value) == write.value);
    }
}

fn shorten(
    program: &Program,
    draw: &mut DrawPass,
    commands: BufferId,
    words: &Words,
    buffers: &Buffers,
    max_direct: usize,
) -> Option<String> {
    let [
        DrawCall::Indirect {
            buffer,
            offset,
            stride,
            count,
            counter: None,
        },
    ] = draw.calls[..]
    else {
        return None;
    };
    if buffer != commands || u64::from(stride) != DRAW_COMMAND_BYTES {
        return None;
    }
    let table = words[GROUP_WORDS..]
        .chunks(COMMAND_WORDS)
        .skip((offset / DRAW_COMMAND_BYTES) as usize);
    let live: Vec<_> = (0..count)
        .zip(table)
        .filter(|(_, command)| !command[..2].contains(&Some(0)))
        .collect();
    let is_numbered =
        (program.stages.iter()).any(|code| code.usage.built_in(&code.module, "gl_DrawID").reads);
    let direct = live.iter().map(|&(index, command)| {
        direct(draw, command, buffers).filter(|_| index == 0 || !is_numbered)
    });
    if let Some(calls) = direct
        .collect::<Option<Vec<_>>>()
        .filter(|calls| calls.len() <= max_direct)
    {
        draw.calls = calls;
        let id = &program.id;
        return Some(match live.len() {
            0 => format!("draws nothing for `{id}`: its commands are always empty"),
            1 => format!("draws `{id}` directly: its one command never changes"),
            live => format!("draws `{id}` directly: its {live} commands never change"),
        });
    }
    let first = if is_numbered { 0 } else { live.first()?.0 };
    let kept = live.last()?.0 + 1 - first;
    draw.calls = vec![DrawCall::Indirect {
        buffer,
        offset: offset + u64::from(first * stride),
        stride,
        count: kept,
        counter: None,
    }];
    (kept < count).then(|| {
        format!(
            "issues {kept} of the {count} commands of `{}`: no other can draw",
            program.id
        )
    })
}

/// `None` if a word is unknown, or if the draw passes a buffer's end, which a plan cannot state.
fn direct(draw: &DrawPass, command: &[Option<u32>], buffers: &Buffers) -> Option<DrawCall> {
    let word = |index: usize| command[index].filter(|&value| value <= i32::MAX as u32);
    let (count, instances, first) = (word(0)?, word(1)?, word(2)?);
    let (base_vertex, base_instance) = if draw.layout.indices.is_some() {
        (word(3)?, word(4)?)
    } else {
        (0, word(3)?)
    };
    let end = u64::from(first) + u64::from(count);
    let indices_fit = draw
        .layout
        .indices
        .zip(draw.assembly.indices)
        .is_none_or(|(buffer, kind)| end * kind.size() <= buffers[buffer].size);
    let fits = |stream: &VertexStream| {
        let needed = match stream.divisor {
            0 if draw.layout.indices.is_some() => 1,
            0 => end,
            divisor => u64::from(base_instance) + u64::from(instances.div_ceil(divisor)),
        };
        needed <= stream.capacity(buffers[stream.buffer].size)
    };
    let is_in_range = end <= i32::MAX as u64 && indices_fit && draw.layout.streams.iter().all(fits);
    is_in_range.then_some(DrawCall::Direct {
        first,
        count,
        instances,
        base_vertex: base_vertex as i32,
        base_instance,
    })
}
