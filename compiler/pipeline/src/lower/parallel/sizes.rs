//! Gives each call its runs, its work groups and its scratch memory, from its arrays' lengths.

use super::algorithms::{Algorithm, LOCAL_SIZE, Work};
use super::operands::Array;
use crate::app::Program;
use crate::graph::resources::buffers::Buffers;
use glslc_plan::{MAX_RESOURCE_BYTES, Scalar};
use glslc_semantics::layout::{self, Packing};
use glslc_semantics::{Expr, Number, Op, Type};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::program::Dispatch;
use glslc_syntax::params::resource::{BufferKeys, BufferSize, Declared};
use glslc_syntax::source::{Span, Spanned};

/// With 65,535 rows, which every driver allows, this covers the largest buffer.
const GROUPS_IN_ROW: u64 = 256;

/// Up to here the merge sort takes fewer runs than the radix sort, and has more invocations to
/// keep a GPU busy.
pub const MAX_MERGED: u64 = 1 << 16;
/// Of four bits each.
const RADIX_PASSES: u32 = 8;
/// Each of the radix sort's work groups reads the counts of all the others.
const MAX_RADIX_GROUPS: u64 = 512;
/// llvmpipe ends an invocation's loops after 65,535 turns in all, those of the app's key too.
const CALLED_KEYS_IN_RUN: u64 = 16;

impl Work {
    /// The elements that one invocation takes; a power of two.
    pub fn chunk(&self) -> u64 {
        match self.algorithm {
            Algorithm::Reduce | Algorithm::Scan => 32,
            Algorithm::MergeSort => CALLED_KEYS_IN_RUN,
            Algorithm::RadixSort => {
                let least = self.count.div_ceil(MAX_RADIX_GROUPS * LOCAL_SIZE);
                least.next_power_of_two().max(128)
            }
        }
    }

    /// The runs in which the radix sort works out its keys.
    pub fn key_runs(&self) -> u64 {
        match self.key_has_call {
            true => self.chunk() / CALLED_KEYS_IN_RUN,
            false => 1,
        }
    }

    pub fn counts_block(&self) -> String {
        format!("{}Counts", self.scratch)
    }

    /// Sets the program's runs and work groups, and gives the sizes of its scratch buffers.
    pub fn fit(&self, span: Span, program: &mut Program) -> Result<Vec<Declared<BufferKeys>>> {
        let count = self.count;
        let chunk = self.chunk();
        let chunks = count.div_ceil(chunk);
        let levels = || {
            std::iter::successors(Some(chunks), |&below| {
                (below > 1).then(|| below.div_ceil(chunk))
            })
        };
        let rows = chunks.div_ceil(LOCAL_SIZE * GROUPS_IN_ROW);
        let columns = chunks.div_ceil(LOCAL_SIZE * rows);
        let groups = columns * rows;
        let (runs, scratch) = match self.algorithm {
            Algorithm::Reduce => (levels().count() as u32, chunks),
            Algorithm::Scan => (2 * (levels().count() as u32 - 1).max(1), levels().sum()),
            Algorithm::MergeSort => (2 + chunks.next_power_of_two().ilog2(), 2 * count),
            Algorithm::RadixSort => (
                self.key_runs() as u32 + 2 * RADIX_PASSES + 1,
                2 * groups * LOCAL_SIZE * chunk,
            ),
        };
        let mut blocks = Vec::from_iter(self.spares.iter().map(|spare| (spare.clone(), count)));
        blocks.push((self.scratch.clone(), scratch));
        if self.algorithm == Algorithm::RadixSort {
            blocks.push((self.counts_block(), 4 * groups * (LOCAL_SIZE + 1)));
        }
        let (code, mut declared) = (&program.stages[0], Vec::new());
        for (block, length) in &blocks {
            let length = *length;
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
        program.params.dispatch = Some(Spanned {
            value: Dispatch::Groups([columns as u32, rows as u32, 1]),
            span,
        });
        program.params.repeat = Some(Spanned { value: runs, span });
        Ok(declared)
    }

    /// The elements that the call goes over when it runs.
    pub fn least_length(&self, span: Span) -> Option<Expr> {
        let arrays = self.inputs.iter().chain(&self.outputs);
        let mut open: Vec<_> = arrays
            .filter(|array| array.expr.ty.length().is_none())
            .collect();
        // Only a block's last member has no size.
        open.sort_by_key(|array| &array.block);
        open.dedup_by_key(|array| &array.block);
        let built = Number::of_integer(Scalar::Uint, self.count.into());
        open.iter()
            .try_fold(Expr::literal(built, span), |least, array| {
                let length = array.expr.clone().wrap(Op::Length, None, Type::INT);
                Expr::built_in("min", vec![least, length.converted(&Type::UINT)], span)
            })
    }

    /// The length that the inputs share, and that fits the outputs.
    pub fn built_length(&self, buffers: &Buffers) -> Result<u64> {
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
