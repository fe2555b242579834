//! The std140 and std430 layouts of a block.
//!
//! They are worked out from the declaration, because a driver may drop an unused block or member.

use crate::{Field, Module, Qualifiers, Type, Variable};
use glslc_plan::{Dimension, Member, Step, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostic};

pub const PACKINGS: [&str; 4] = ["std140", "std430", "shared", "packed"];
pub const ORDERS: [&str; 2] = ["row_major", "column_major"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Packing {
    Std140,
    Std430,
}

impl Packing {
    pub fn name(self) -> &'static str {
        PACKINGS[self as usize]
    }

    /// `None` for `shared`, `packed` and no layout at all, which differ between drivers.
    pub fn of(block: &Variable) -> Option<Packing> {
        match block.qualifiers.choice(&PACKINGS)? {
            "std140" => Some(Packing::Std140),
            "std430" => Some(Packing::Std430),
            _ => None,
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

/// Of a block, or of one element of an array of blocks. An atomic counter is a block of one `uint`.
pub fn of(module: &Module, variable: &Variable, packing: Packing) -> Outcome {
    let (measurer, own) = (Measurer { module, packing }, &variable.qualifiers);
    match module.block_of(variable) {
        Some(block) => {
            measurer.fields(&block.fields, is_row_major(own, false), own.number("align"))
        }
        None => {
            let ty = variable
                .ty
                .lengths()
                .into_iter()
                .rev()
                .fold(Type::UINT, Type::array);
            measurer.field(
                &Field {
                    name: variable.name.clone(),
                    ty,
                    qualifiers: Qualifiers::default(),
                },
                false,
            )
        }
    }
}

fn is_row_major(qualifiers: &Qualifiers, inherited: bool) -> bool {
    qualifiers
        .choice(&ORDERS)
        .map_or(inherited, |order| order == ORDERS[0])
}

struct Measurer<'a> {
    module: &'a Module,
    packing: Packing,
}

impl Measurer<'_> {
    fn fields(&self, fields: &[Field], row_major: bool, align: Option<u32>) -> Outcome {
        let mut whole = Layout {
            alignment: 1,
            ..Layout::default()
        };
        for field in fields {
            let own = &field.qualifiers;
            let part = self.field(field, is_row_major(own, row_major))?;
            let alignment = part
                .alignment
                .max(own.number("align").or(align).unwrap_or(1).into());
            if let Some((entry, offset)) =
                own.entry("offset").zip(own.number("offset").map(u64::from))
                && (offset < whole.size || offset % part.alignment != 0)
            {
                let message = format!(
                    "the offset of `{}` must be a multiple of {}, and at least {}",
                    field.name.text, part.alignment, whole.size
                );
                return Err(Some(Code::RejectedByDriver.at(entry.span, message)));
            }
            let offset = round_up(
                own.number("offset").map_or(whole.size, u64::from),
                alignment,
            );
            let moved = |member: Member| Member {
                offset: member.offset.saturating_add(offset),
                ..member
            };
            whole.members.extend(part.members.into_iter().map(moved));
            whole.size = offset.saturating_add(part.size);
            whole.open_stride = part.open_stride;
            whole.alignment = whole.alignment.max(alignment);
        }
        Ok(whole)
    }

    fn field(&self, field: &Field, row_major: bool) -> Outcome {
        let mut layout = match field.ty.innermost() {
            Type::Value(ty) => self.value(*ty, row_major),
            Type::Struct(id) => {
                let mut layout = self.fields(&self.module[*id].fields, row_major, None)?;
                layout.alignment = self.packing.aggregate(layout.alignment);
                layout.size = round_up(layout.size, layout.alignment);
                layout
            }
            Type::Unknown => return Err(None),
            other => {
                let message = format!(
                    "a block's member cannot have the type `{}`",
                    self.module.type_name(other)
                );
                return Err(Some(
                    field.name.fault(Code::UnsupportedDeclaration, message),
                ));
            }
        };
        let mut dimensions = Vec::new();
        for length in field.ty.lengths().into_iter().rev() {
            let len = length.unwrap_or(0).into();
            layout.alignment = self.packing.aggregate(layout.alignment);
            let stride = round_up(layout.size, layout.alignment).max(1);
            dimensions.insert(0, Dimension { len, stride });
            layout.size = stride.saturating_mul(len);
            layout.open_stride = length.is_none().then_some(stride);
        }
        let step = Step {
            name: field.name.text.to_string(),
            dimensions,
        };
        layout
            .members
            .iter_mut()
            .for_each(|member| member.path.insert(0, step.clone()));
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
        let member = Member {
            path: Vec::new(),
            offset: 0,
            ty,
            matrix_stride,
            row_major,
        };
        Layout {
            members: vec![member],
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
