//! Serves a storage block that a program only reads as a uniform block, which GPUs cache better.

use super::{Optimiser, words};
use crate::app::Program;
use crate::driver::constant::Constants;
use crate::resources::buffers::Buffer;
use crate::resources::layout::{self, Packing};
use crate::stage::StageCode;
use crate::stage::item::{Item, ItemKind, Storage, Variable};
use crate::stage::outline::outline;
use glslc_plan::{BufferBinding, BufferId, Member, Stage};
use glslc_syntax::preprocess::token::Token;

/// What every driver offers.
const MAX_UNIFORM_BLOCK_BYTES: u64 = 16384;
const MAX_UNIFORM_BLOCKS: usize = 12;

impl Optimiser<'_> {
    pub(super) fn serve_reads_as_uniform_blocks(&mut self, is_chosen: fn(&Program) -> bool) {
        for index in (0..self.programs.len())
            .filter(|&index| is_chosen(&self.programs[index]))
            .collect::<Vec<_>>()
        {
            let bound = &self.passes.list[index].bindings.buffers;
            let is_only_binding =
                |id: BufferId| bound.iter().filter(|other| other.buffer == id).count() == 1;
            let room = MAX_UNIFORM_BLOCKS.saturating_sub(
                bound
                    .iter()
                    .filter(|bound| bound.kind == BufferBinding::Uniform)
                    .count(),
            );
            let read_only = bound.iter().filter(|bound| {
                bound.kind == BufferBinding::Storage
                    && bound.access.reads
                    && !bound.access.writes
                    && is_only_binding(bound.buffer)
            });
            let mut rewritten: Option<Program> = None;
            let mut names = Vec::new();
            for id in read_only.map(|bound| bound.buffer).take(room) {
                let buffer = &mut self.resources.buffers.list[id.index()];
                if let Some((program, size)) =
                    as_uniform(rewritten.as_ref().unwrap_or(&self.programs[index]), buffer)
                {
                    buffer.uniform_size = buffer.uniform_size.max(Some(size));
                    names.push(format!("`{}`", buffer.name));
                    rewritten = Some(program);
                }
            }
            if rewritten.is_some_and(|program| self.replace(index, program)) {
                let how = match names.len() {
                    1 => "a uniform block: it does not write it",
                    _ => "uniform blocks: it writes none of them",
                };
                let (id, names) = (&self.programs[index].id, names.join(", "));
                self.note(format!("`{id}` reads {names} as {how}"));
            }
        }
    }
}

/// llvmpipe gives helper invocations zeros from a storage block, which spoils derivatives along
/// every edge of a triangle. So these programs read uniform blocks also with `-O0`.
pub fn takes_derivatives(program: &Program) -> bool {
    const NAMES: [&str; 5] = [
        "texture",
        "textureOffset",
        "textureProj",
        "textureProjOffset",
        "textureQueryLod",
    ];
    let items = program
        .stage(Stage::Fragment)
        .into_iter()
        .flat_map(StageCode::used_items);
    let mut names = items
        .flat_map(|(_, item)| &item.tokens)
        .map(|token| token.text.as_str());
    names.any(|name| NAMES.contains(&name) || name.starts_with("dFd") || name.starts_with("fwidth"))
}

fn declaration<'a>(code: &'a StageCode, buffer: &Buffer) -> Option<(usize, &'a Item)> {
    let mut found = code.used_items().filter(|(_, item)| {
        item.buffer_block()
            .is_some_and(|block| block.name.is(&buffer.name) && block.storage == Storage::Buffer)
    });
    found.next().filter(|_| found.next().is_none())
}

/// The rewritten program, and how many bytes of the buffer it reads.
fn as_uniform(program: &Program, buffer: &Buffer) -> Option<(Program, u64)> {
    let declarations = || {
        program
            .stages
            .iter()
            .filter_map(|code| Some((code, declaration(code, buffer)?.1)))
    };
    // Stages must declare a uniform block alike, so each keeps the members that any of them reads.
    let is_read = |field: &&Variable| {
        declarations().any(|(code, item)| code.usage.touches_member(item, &field.name.text))
    };
    let fields: Vec<_> = declarations()
        .next()?
        .1
        .members()
        .iter()
        .filter(is_read)
        .map(|field| (field, members_of(buffer, field)))
        .collect();
    // The buffer's members may come from a program that gives an array another length.
    if !fields
        .iter()
        .all(|field| declarations().all(|(code, _)| has_same_lengths(code, field, buffer)))
    {
        return None;
    }
    let size = fields
        .iter()
        .flat_map(|(_, members)| members)
        .map(|member| end_of(member))
        .max()?
        .next_multiple_of(16);
    if size > MAX_UNIFORM_BLOCK_BYTES.min(buffer.size.next_multiple_of(16))
        || declarations().any(|(code, _)| !code.usage.is_known())
    {
        return None;
    }
    let rewrite = |view: View| {
        let mut program = program.clone();
        for code in &mut program.stages {
            if let Some((index, _)) = declaration(code, buffer) {
                let items = view(code, index, &fields, size)?;
                code.set_items(items);
                code.usage = code.usage.with_read_of(&code.items[index]);
            }
        }
        Some(program)
    };
    Some((rewrite(typed_view).or_else(|| rewrite(words::view))?, size))
}

/// A stage's items, with the block at that index read as a uniform block of that size.
type View = fn(&StageCode, usize, &[Field], u64) -> Option<Vec<Item>>;

/// A member of the block, with the values inside it.
pub type Field<'a> = (&'a Variable, Vec<&'a Member>);

fn members_of<'a>(buffer: &'a Buffer, field: &Variable) -> Vec<&'a Member> {
    buffer
        .members
        .iter()
        .filter(|member| field.name.is(&member.path[0].name))
        .collect()
}

fn has_same_lengths(code: &StageCode, (field, members): &Field, buffer: &Buffer) -> bool {
    let constants = Constants { code, driver: None };
    members.iter().all(|member| {
        let mut pairs = field.dimensions.iter().zip(&member.path[0].dimensions);
        pairs.all(|(declared, known)| match declared[..] {
            [] => known.len == buffer.size.saturating_sub(members[0].offset) / known.stride.max(1),
            _ => constants.integer(declared) == Some(known.len),
        })
    })
}

fn end_of(member: &Member) -> u64 {
    let last_element: u64 = member
        .dimensions()
        .map(|dimension| dimension.len.saturating_sub(1) * dimension.stride)
        .sum();
    member.offset
        + last_element
        + member.component_offset(member.ty.columns - 1, member.ty.rows - 1)
        + member.ty.scalar.size()
}

/// A uniform block that stands for the same buffer as `old`, and the items in `code` after it.
pub fn uniform_block(
    old: &Item,
    body: &str,
    instance: Option<&Token>,
    code: &str,
) -> Option<Vec<Item>> {
    let name = &old.tokens[old.tokens.iter().position(|token| token.is("{"))? - 1];
    let instance = instance.map_or("", |instance| &instance.text);
    let mut items = outline(&name.with_code(&format!(
        "layout(std140) uniform {} {{ {body} }} {instance}; {code}",
        name.text
    )));
    let ItemKind::Block(block) = &mut items.first_mut()?.kind else {
        return None;
    };
    block.name = old.block()?.name.clone();
    Some(items)
}

/// The same members at the same offsets, where std140 lays them out as they lie already.
fn typed_view(code: &StageCode, index: usize, fields: &[Field], _size: u64) -> Option<Vec<Item>> {
    let declare = |(field, members): &Field| {
        let first = members.first()?;
        let order = if members.iter().any(|member| member.row_major) {
            "row_major"
        } else {
            "column_major"
        };
        let order = if members.iter().any(|member| member.ty.columns > 1) {
            format!(", {order}")
        } else {
            String::new()
        };
        let lengths: String = first.path[0]
            .dimensions
            .iter()
            .map(|dimension| format!("[{}]", dimension.len))
            .collect();
        let is_aligned = first.offset % 16 == 0
            || first.path.len() == 1 && first.ty.columns == 1 && lengths.is_empty();
        (is_aligned && !lengths.contains("[0]")).then(|| {
            format!(
                "layout(offset = {}{order}) {} {}{lengths};",
                first.offset, field.ty.text, field.name.text
            )
        })
    };
    let body = fields.iter().map(declare).collect::<Option<String>>()?;
    let old = &code.items[index];
    let mut trial = code.clone();
    trial.items.splice(
        index..=index,
        uniform_block(old, &body, old.block()?.instance.as_ref(), "")?,
    );
    let layout = layout::of_block(
        Constants {
            code: &trial,
            driver: None,
        },
        index,
        trial.items[index].block()?,
        Packing::Std140,
    )
    .ok()?;
    // A struct is padded further in std140, and may run into the next member.
    let next_starts = fields
        .iter()
        .skip(1)
        .filter_map(|(_, members)| members.first());
    let overlaps = fields.iter().zip(next_starts).any(|((_, members), next)| {
        members.iter().any(|member| {
            member.path.len() > 1 && end_of(member).next_multiple_of(16) > next.offset
        })
    });
    (!overlaps
        && layout.members.iter().eq(fields
            .iter()
            .flat_map(|(_, members)| members.iter().copied())))
    .then_some(trial.items)
}
