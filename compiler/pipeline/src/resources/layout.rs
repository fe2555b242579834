//! The std140 and std430 layouts of a block.
//!
//! They are worked out from the declaration, because a driver may drop an unused block or member.
//! Each linked program is then asked whether it agrees.

use crate::driver::constant::Constants;
use crate::stage::StageCode;
use crate::stage::item::{Block, Item, ItemKind, LayoutEntry, Storage, Variable, layout_entry};
use crate::stage::types::value_type;
use glslc_plan::{Dimension, Member, Step, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostic};

const MAX_MEMBERS: usize = 16384;
const MAX_STRUCT_DEPTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Packing {
    Std140,
    Std430,
}

impl Packing {
    pub fn name(self) -> &'static str {
        match self {
            Packing::Std140 => "std140",
            Packing::Std430 => "std430",
        }
    }

    /// `shared`, `packed` and no layout at all differ between drivers, so they become `fallback`.
    pub fn of(code: &StageCode, item: usize, fallback: Packing) -> Packing {
        match last_of(
            &qualifiers(code, item),
            &["std140", "std430", "shared", "packed"],
        ) {
            Some("std140") => Packing::Std140,
            Some("std430") => Packing::Std430,
            _ => fallback,
        }
    }

    /// The alignment of an array or a struct whose parts need `alignment`.
    fn aggregate(self, alignment: u64) -> u64 {
        if self == Packing::Std140 {
            alignment.max(16)
        } else {
            alignment
        }
    }
}

/// A block's layout entries, after those of earlier defaults such as `layout(std430) buffer;`.
fn qualifiers(code: &StageCode, item: usize) -> Vec<LayoutEntry> {
    let is_storage = code.items[item]
        .block()
        .is_some_and(|block| block.storage == Storage::Buffer);
    let is_default = |earlier: &&Item| {
        matches!(earlier.kind, ItemKind::Other)
            && earlier.tokens[0].is(if is_storage { "buffer" } else { "uniform" })
    };
    code.items[..item]
        .iter()
        .filter(is_default)
        .chain([&code.items[item]])
        .flat_map(|item| item.layout.iter().cloned())
        .collect()
}

fn last_of(layout: &[LayoutEntry], names: &[&'static str]) -> Option<&'static str> {
    layout.iter().rev().find_map(|entry| {
        names
            .iter()
            .copied()
            .find(|name| entry.name.text.eq_ignore_ascii_case(name))
    })
}

fn is_row_major(layout: &[LayoutEntry], inherited: bool) -> bool {
    last_of(layout, &["row_major", "column_major"]).map_or(inherited, |order| order == "row_major")
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    /// An unsized array's length is 0 here.
    pub members: Vec<Member>,
    /// Where the last member ends, or where an unsized array starts.
    pub size: u64,
    /// The stride of the unsized array at its end, if it has one.
    pub open_stride: Option<u64>,
    alignment: u64,
}

/// `None` is a fault that has been reported already.
type Outcome = Result<Layout, Option<Diagnostic>>;

pub fn of_block(constants: Constants, item: usize, block: &Block, packing: Packing) -> Outcome {
    let own = qualifiers(constants.code, item);
    let measurer = Measurer { constants, packing };
    measurer.fields(
        &block.members,
        is_row_major(&own, false),
        layout_entry(&own, "align"),
        0,
    )
}

struct Measurer<'a> {
    constants: Constants<'a>,
    packing: Packing,
}

impl Measurer<'_> {
    fn fields(
        &self,
        fields: &[Variable],
        row_major: bool,
        align: Option<&LayoutEntry>,
        depth: usize,
    ) -> Outcome {
        let number = |entry: Option<&LayoutEntry>| {
            entry
                .map(|entry| self.constants.integer(&entry.value).ok_or(None))
                .transpose()
        };
        let mut whole = Layout {
            alignment: 1,
            ..Layout::default()
        };
        for field in fields {
            let part = self.variable(field, is_row_major(&field.layout, row_major), depth)?;
            let alignment = part
                .alignment
                .max(number(layout_entry(&field.layout, "align").or(align))?.unwrap_or(1));
            let offset = round_up(
                number(layout_entry(&field.layout, "offset"))?.unwrap_or(whole.size),
                alignment,
            );
            whole
                .members
                .extend(part.members.into_iter().map(|member| Member {
                    offset: member.offset.saturating_add(offset),
                    ..member
                }));
            whole.size = offset.saturating_add(part.size);
            whole.open_stride = part.open_stride;
            whole.alignment = whole.alignment.max(alignment);
            if whole.members.len() > MAX_MEMBERS || depth > MAX_STRUCT_DEPTH {
                let message = format!(
                    "this passes the limit of {MAX_MEMBERS} members or {MAX_STRUCT_DEPTH} nested structs in a block"
                );
                return Err(Some(field.name.fault(Code::LimitExceeded, message)));
            }
        }
        Ok(whole)
    }

    fn variable(&self, variable: &Variable, row_major: bool, depth: usize) -> Outcome {
        let mut layout = match value_type(&variable.ty.text) {
            Some(ty) => self.value(ty, row_major),
            None => self.structure(variable, row_major, depth)?,
        };
        let mut dimensions = Vec::new();
        for length in variable.dimensions.iter().rev() {
            let len = if length.is_empty() {
                0
            } else {
                self.constants.integer(length).ok_or(None)?
            };
            layout.alignment = self.packing.aggregate(layout.alignment);
            let stride = round_up(layout.size, layout.alignment).max(1);
            dimensions.insert(0, Dimension { len, stride });
            layout.size = stride.saturating_mul(len);
            layout.open_stride = length.is_empty().then_some(stride);
        }
        let step = Step {
            name: variable.name.text.to_string(),
            dimensions,
        };
        layout
            .members
            .iter_mut()
            .for_each(|member| member.path.insert(0, step.clone()));
        Ok(layout)
    }

    fn structure(&self, variable: &Variable, row_major: bool, depth: usize) -> Outcome {
        let found = self
            .constants
            .code
            .declaring(&variable.ty.text)
            .find_map(|(_, item)| item.structure());
        let Some(structure) = found.filter(|_| depth <= MAX_STRUCT_DEPTH + 1) else {
            let message = format!(
                "a block's member cannot have the type `{}`",
                variable.ty.text
            );
            return Err(Some(
                variable.ty.fault(Code::UnsupportedDeclaration, message),
            ));
        };
        let mut layout = self.fields(&structure.members, row_major, None, depth + 1)?;
        layout.alignment = self.packing.aggregate(layout.alignment);
        layout.size = round_up(layout.size, layout.alignment);
        Ok(layout)
    }

    fn value(&self, ty: ValueType, row_major: bool) -> Layout {
        let is_matrix = ty.columns > 1;
        let row_major = row_major && is_matrix;
        let (vectors, length) = if row_major {
            (ty.rows, ty.columns)
        } else {
            (ty.columns, ty.rows)
        };
        let mut alignment = ty.scalar.size() * u64::from(length).next_power_of_two();
        let (mut size, mut matrix_stride) = (ty.scalar.size() * u64::from(length), 0);
        if is_matrix {
            alignment = self.packing.aggregate(alignment);
            (size, matrix_stride) = (alignment * u64::from(vectors), alignment);
        }
        Layout {
            members: vec![Member {
                path: Vec::new(),
                offset: 0,
                ty,
                matrix_stride,
                row_major,
            }],
            size,
            open_stride: None,
            alignment,
        }
    }
}

fn round_up(value: u64, alignment: u64) -> u64 {
    value
        .checked_next_multiple_of(alignment)
        .unwrap_or(u64::MAX)
}
