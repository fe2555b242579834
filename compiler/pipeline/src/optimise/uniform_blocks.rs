//! Serves a storage block that a program only reads as a uniform block, which GPUs cache better.

use super::{Optimiser, words};
use crate::app::{Program, StageCode};
use crate::graph::passes::uses::BufferUse;
use crate::graph::resources::buffers::Buffer;
use glslc_plan::{BufferBinding, BufferId, BufferRole, Member};
use glslc_semantics::layout::{self, Packing};
use glslc_semantics::{Expr, Field, Module, Op, Qualifiers, Storage, Type, VariableId};
use glslc_syntax::preprocess::token::Token;

/// What every driver offers.
const MAX_UNIFORM_BLOCK_BYTES: u64 = 16384;
pub(super) const MAX_UNIFORM_BLOCKS: usize = 12;

/// What a program reads of one block.
pub struct View {
    /// The block's, as a token of the library.
    pub name: Token,
    pub fields: Vec<ReadField>,
    pub size: u64,
}

pub struct ReadField {
    /// Its place in the block.
    pub number: u32,
    /// The values inside it. An array without a length has the one that the buffer gives it.
    pub members: Vec<Member>,
}

impl Optimiser<'_> {
    pub(super) fn serve_reads_as_uniform_blocks(&mut self, is_chosen: fn(&Program) -> bool) {
        for index in 0..self.graph.passes.len() {
            let pass = &self.graph.passes[index];
            if !is_chosen(&pass.program) || !pass.program.is_understood() {
                continue;
            }
            let uses = &pass.uses.buffers;
            let distinct = |kind| {
                let mut ids: Vec<_> = uses
                    .iter()
                    .filter(|own| own.kind == kind)
                    .flat_map(|own| own.elements.clone())
                    .collect();
                ids.sort();
                ids.dedup();
                ids
            };
            let room = MAX_UNIFORM_BLOCKS.saturating_sub(distinct(BufferBinding::Uniform).len());
            let (mut program, mut names) = (pass.program.clone(), Vec::new());
            for id in distinct(BufferBinding::Storage) {
                let own: Vec<_> = uses
                    .iter()
                    .filter(|own| own.elements.contains(&id))
                    .collect();
                if let Some(rewritten) = (names.len() < room)
                    .then(|| self.as_uniform(&program, id, &own))
                    .flatten()
                {
                    names.push(format!("`{}`", self.graph.resources.buffers[id].name));
                    program = rewritten;
                }
            }
            let id = program.id.clone();
            if !names.is_empty() && self.replace(index, program).is_some() {
                let how = match names.len() {
                    1 => "a uniform block: it does not write it",
                    _ => "uniform blocks: it writes none of them",
                };
                self.note(format!("`{id}` reads {} as {how}", names.join(", ")));
            }
        }
    }

    fn as_uniform(&self, program: &Program, id: BufferId, uses: &[&BufferUse]) -> Option<Program> {
        let view = View::of(program, &self.graph.resources.buffers[id], uses)?;
        let rewrite = |change: &dyn Fn(&StageCode, VariableId) -> Option<Module>| {
            let mut program = program.clone();
            for own in uses {
                let code = program
                    .stages
                    .iter_mut()
                    .find(|code| code.stage == own.stage)?;
                *code = Some(code.with(change(code, own.variable)?))
                    .filter(|code| !code.usage.keeps(own.variable))?;
            }
            Some(program)
        };
        rewrite(&|code, old| view.typed(&code.module, old))
            .or_else(|| rewrite(&|code, old| words::view(&view, &code.module, old, self.around)))
    }
}

impl View {
    /// Stages must declare a uniform block alike, so each keeps the members that any of them reads.
    fn of(program: &Program, buffer: &Buffer, uses: &[&BufferUse]) -> Option<View> {
        let layout_of = |own: &BufferUse| {
            let module = &program.stage(own.stage)?.module;
            let variable =
                Some(&module[own.variable]).filter(|variable| !variable.ty.is_array())?;
            let is_plain = own.kind == BufferBinding::Storage && !own.access.writes;
            layout::of(module, variable, own.packing)
                .ok()
                .filter(|_| is_plain)
        };
        let (first, layout) = (uses.first()?, layout_of(uses.first()?)?);
        let is_alike = |pair: &[&BufferUse]| {
            pair[0].stage != pair[1].stage && layout_of(pair[1]).as_ref() == Some(&layout)
        };
        if !uses.windows(2).all(is_alike) || uses.iter().all(|own| !own.access.reads) {
            return None;
        }
        // A uniform block would have the length compiled in, and loaded data may change it.
        if buffer.open.is_some()
            && buffer.role != BufferRole::Supplied
            && uses.iter().any(|own| takes_length(program, own))
            || first.name.text != buffer.name
        {
            return None;
        }
        let is_read = |field: u32| {
            uses.iter().any(|own| {
                program
                    .stage(own.stage)
                    .is_some_and(|code| code.usage.touches_member(own.variable, field))
            })
        };
        let mut members = layout.members;
        for open in members
            .iter_mut()
            .filter_map(|member| member.path[0].dimensions.first_mut())
            .filter(|array| array.len == 0)
        {
            open.len = Some(buffer.size.saturating_sub(layout.size) / open.stride)
                .filter(|&len| len > 0)?;
        }
        let by_field = (0..).zip(members.chunk_by(|a, b| a.path[0].name == b.path[0].name));
        let fields: Vec<_> = by_field
            .filter(|(number, _)| is_read(*number))
            .map(|(number, own)| ReadField {
                number,
                members: own.to_vec(),
            })
            .collect();
        let size = fields
            .iter()
            .flat_map(|field| &field.members)
            .map(end_of)
            .max()?
            .checked_next_multiple_of(16)?;
        let name = Token {
            is_library: true,
            ..first.name.clone()
        };
        (size <= MAX_UNIFORM_BLOCK_BYTES.min(buffer.size.next_multiple_of(16))).then_some(View {
            name,
            fields,
            size,
        })
    }

    /// The same members at the same offsets, where std140 lays them out as they lie already.
    fn typed(&self, module: &Module, old: VariableId) -> Option<Module> {
        let block = module.block_of(&module[old])?;
        let declare = |ReadField { number, members }: &ReadField| {
            let (own, first) = (&block.fields[*number as usize], members.first()?);
            let ty = match (&own.ty, first.path[0].dimensions.first()) {
                (Type::Array(element, None), Some(array)) => {
                    Type::Array(element.clone(), Some(array.len as u32))
                }
                (ty, _) => ty.clone(),
            };
            let mut qualifiers = Qualifiers::default();
            qualifiers.set("offset", Some(first.offset as u32));
            if members.iter().any(|member| member.row_major) {
                qualifiers.set("row_major", None);
            }
            let is_aligned = first.offset % 16 == 0 || ty.value().is_some_and(|ty| ty.columns == 1);
            is_aligned.then_some(Field {
                name: own.name.clone(),
                ty,
                qualifiers,
            })
        };
        let fields: Vec<_> = self.fields.iter().map(declare).collect::<Option<_>>()?;
        let mut qualifiers = Qualifiers {
            storage: Storage::Uniform,
            ..Qualifiers::default()
        };
        qualifiers.set(Packing::Std140.name(), None);
        let mut module = module.clone();
        let new = module.add_block(self.name.clone(), fields, qualifiers);

        let layout = layout::of(&module, &module[new], Packing::Std140).ok()?;
        let placement = |member: &Member| {
            (
                member.offset,
                member.matrix_stride,
                member.row_major,
                member.dimensions().collect::<Vec<_>>(),
            )
        };
        let is_same = layout.members.iter().map(placement).eq(self
            .fields
            .iter()
            .flat_map(|field| &field.members)
            .map(placement));
        // A struct or an array is padded further in std140, and may run into the next member.
        let overlaps = self.fields.windows(2).any(|pair| {
            let is_padded = |member: &&Member| {
                member.path.len() > 1
                    || member.ty.columns > 1
                    || member.dimensions().next().is_some()
            };
            pair[0]
                .members
                .iter()
                .filter(is_padded)
                .any(|member| end_of(member).next_multiple_of(16) > pair[1].members[0].offset)
        });
        if !is_same || overlaps {
            return None;
        }
        module.rewrite(
            &|expr| member_of(expr, old).is_some(),
            &mut |module, _, expr| {
                if let Some(place) = self.place(expr, old) {
                    *expr = Expr::variable(module, new, expr.span).member(module, place as u32);
                }
            },
        );
        Some(module)
    }

    /// The block's name as a part of other names. GLSL reserves two underscores in a row.
    pub fn stem(&self) -> &str {
        self.name.text.trim_matches('_')
    }

    /// Where among `fields` the member is that this expression takes of the old block.
    pub fn place(&self, expr: &Expr, old: VariableId) -> Option<usize> {
        let number = member_of(expr, old)?;
        self.fields.iter().position(|field| field.number == number)
    }
}

fn takes_length(program: &Program, block: &BufferUse) -> bool {
    let mut takes = false;
    if let Some(code) = program.stage(block.stage) {
        let mut visit = |expr: &Expr| {
            takes |=
                matches!(expr.op, Op::Length) && expr.operands[0].root() == Some(block.variable)
        };
        code.walk_with_initialisers(&mut visit);
    }
    takes
}

fn member_of(expr: &Expr, block: VariableId) -> Option<u32> {
    match (&expr.op, expr.operands.first().map(|whole| &whole.op)) {
        (Op::Member(field), Some(Op::Variable(id))) if *id == block => Some(*field),
        _ => None,
    }
}

fn end_of(member: &Member) -> u64 {
    let last_element = (member.dimensions()).map(|dimension| {
        dimension
            .len
            .saturating_sub(1)
            .saturating_mul(dimension.stride)
    });
    let last_component = member.component_offset(member.ty.columns - 1, member.ty.rows - 1)
        + member.ty.scalar.size();
    last_element
        .chain([last_component])
        .fold(member.offset, u64::saturating_add)
}
