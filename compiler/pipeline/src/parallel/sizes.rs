//! Gives each call its runs, its work groups and its scratch memory, from its arrays' lengths.

use super::Job;
use super::algorithms::{Algorithm, LOCAL_SIZE, Work};
use super::operands::{Array, misuse};
use crate::app::Program;
use crate::resources::Resources;
use crate::resources::buffers::Buffers;
use glslc_plan::MAX_RESOURCE_BYTES;
use glslc_syntax::diagnostic::{Code, Diagnostics, Result};
use glslc_syntax::params::program::Dispatch;
use glslc_syntax::preprocess::token::spell;
use glslc_syntax::source::{Span, Spanned};

/// With 65,535 rows, which every driver allows, this covers the largest buffer.
const GROUPS_IN_ROW: u64 = 256;

pub fn fit(
    jobs: &[Job],
    programs: &mut [Program],
    resources: &mut Resources,
    diagnostics: &mut Diagnostics,
) {
    let has_sizes = !resources.is_incomplete && !resources.has_faulty_buffer;
    for job in jobs {
        let program = &mut programs[job.program];
        let outcome = match &job.work {
            _ if !program.is_valid() => Ok(()),
            Ok(work) if has_sizes => work.fit(job.span, program, &mut resources.buffers),
            Ok(_) => Ok(()),
            Err(fault) => Err(fault.clone()),
        };
        diagnostics.extend(outcome.err());
    }
}

impl Work {
    fn fit(&self, span: Span, program: &mut Program, buffers: &mut Buffers) -> Result<()> {
        let count = self.count(buffers)?;
        let algorithm = self.algorithm;
        let chunks = count.div_ceil(algorithm.chunk());
        let levels = || {
            std::iter::successors(Some(chunks), |&below| {
                (below > 1).then(|| below.div_ceil(algorithm.chunk()))
            })
        };
        let (runs, scratch) = match algorithm {
            Algorithm::Reduce => (levels().count() as u32, chunks),
            Algorithm::Scan => (2 * levels().count() as u32, levels().sum()),
            Algorithm::Sort => (2 + chunks.next_power_of_two().ilog2(), 2 * count),
        };
        let spares = self.spares.iter().map(|spare| (spare, count));
        for (block, length) in spares.chain([(&self.scratch, scratch)]) {
            if buffers.set_length(block, length) > MAX_RESOURCE_BYTES {
                let message = format!(
                    "for {count} elements, this call's scratch memory passes the limit of {} GiB a buffer",
                    MAX_RESOURCE_BYTES >> 30
                );
                return Err(Code::LimitExceeded.at(span, message));
            }
        }
        let groups = chunks.div_ceil(LOCAL_SIZE);
        let rows = groups.div_ceil(GROUPS_IN_ROW);
        let groups = [groups.div_ceil(rows) as u32, rows as u32, 1];
        program.params.dispatch = Some(Spanned {
            value: Dispatch::Groups(groups),
            span,
        });
        program.params.repeat = Some(Spanned { value: runs, span });
        Ok(())
    }

    /// The length that the inputs share, and that fits the outputs.
    fn count(&self, buffers: &Buffers) -> Result<u64> {
        let first = &self.inputs[0];
        let count = length(first, buffers)?;
        let inputs = self.inputs.iter().map(|array| (array, false));
        let outputs = self.outputs.iter().map(|array| (array, true));
        for (array, may_be_longer) in inputs.chain(outputs) {
            let own = length(array, buffers)?;
            if own < count || own > count && !may_be_longer {
                let what = format!(
                    "has a length of {own}, but `{}` has {count}",
                    spell(&first.tokens)
                );
                return Err(misuse(&array.tokens, what)
                    .related(first.span(), format!("the call goes over these {count}"))
                    .help("give both the same length"));
            }
        }
        Ok(count)
    }
}

fn length(array: &Array, buffers: &Buffers) -> Result<u64> {
    let members = buffers.id(&array.block).map(|id| &buffers[id].members);
    let member = members.into_iter().flatten().find(|member| {
        let names = member.path.iter().map(|step| step.name.as_str());
        names.take(array.members.len()).eq(&array.members)
    });
    let dimension = member.and_then(|member| member.dimensions().nth(array.indices));
    let length = dimension
        .map(|dimension| dimension.len)
        .filter(|&length| length > 0);
    length.ok_or_else(|| {
        misuse(&array.tokens, "has no elements")
            .help(format!("add `#pragma BUFFER {} count=N;`", array.block))
    })
}
