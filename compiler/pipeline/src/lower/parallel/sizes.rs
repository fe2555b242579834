//! Gives each call its runs, its work groups and its scratch memory, from its arrays' lengths.

use super::algorithms::{Algorithm, LOCAL_SIZE, Work};
use super::operands::Array;
use crate::app::Program;
use crate::graph::resources::buffers::Buffers;
use glslc_plan::MAX_RESOURCE_BYTES;
use glslc_semantics::layout::{self, Packing};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::program::Dispatch;
use glslc_syntax::params::resource::{BufferKeys, BufferSize, Declared};
use glslc_syntax::source::{Span, Spanned};

/// With 65,535 rows, which every driver allows, this covers the largest buffer.
const GROUPS_IN_ROW: u64 = 256;

impl Work {
    /// Sets the program's runs and work groups, and gives the sizes of its scratch buffers.
    pub fn fit(
        &self,
        span: Span,
        program: &mut Program,
        buffers: &Buffers,
    ) -> Result<Vec<Declared<BufferKeys>>> {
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
        let (code, mut declared) = (&program.stages[0], Vec::new());
        for (block, length) in spares.chain([(&self.scratch, scratch)]) {
            let own = code
                .kept()
                .find(|(_, own)| code.buffer_name(own).is_some_and(|name| name.is(block)));
            let stride = own.and_then(|(_, own)| {
                layout::of(&code.module, own, Packing::Std430)
                    .ok()?
                    .open_stride
            });
            let keys = BufferKeys {
                size: Some(Spanned {
                    value: BufferSize::Count(length),
                    span,
                }),
                ..BufferKeys::default()
            };
            declared.extend(stride.map(|_| Declared {
                name: Spanned {
                    value: block.clone(),
                    span,
                },
                keys,
            }));
            if stride.unwrap_or(0).saturating_mul(length) > MAX_RESOURCE_BYTES {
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
        Ok(declared)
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
                let what = format!("has a length of {own}, but `{}` has {count}", first.text);
                return Err(misuse(array, what)
                    .related(first.span, format!("the call goes over these {count}"))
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
        misuse(array, "has no elements")
            .help(format!("add `#pragma BUFFER {} count=N;`", array.block))
    })
}

fn misuse(array: &Array, what: impl std::fmt::Display) -> Diagnostic {
    Code::BadParallelCall.at(array.span, format!("`{}` {what}", array.text))
}
