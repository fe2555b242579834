//! One declaration of a buffer, and whether two agree.

use glslc_plan::{Dimension, Member};
use glslc_semantics::layout::Layout;
use glslc_semantics::{Constant, Module, Type, Variable};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;

/// One distinct declaration of a name.
pub struct Declaration {
    pub name: Token,
    pub fields: Vec<Field>,
    pub layout: Layout,
}

pub struct Field {
    pub name: Token,
    /// Without its arrays.
    type_name: String,
    pub first_value: Option<Constant>,
}

impl Declaration {
    pub fn new(module: &Module, variable: &Variable, name: &Token, layout: Layout) -> Declaration {
        let field = |name: &Token, ty: &Type| Field {
            name: name.clone(),
            type_name: module.type_name(ty.innermost()),
            first_value: None,
        };
        let mut fields: Vec<_> = match module.block_of(variable) {
            Some(block) => block
                .fields
                .iter()
                .map(|own| field(&own.name, &own.ty))
                .collect(),
            None => vec![field(name, &variable.ty)],
        };
        for (number, value) in module
            .block_of(variable)
            .iter()
            .flat_map(|block| &block.first_values)
        {
            fields[*number as usize].first_value = Some(value.clone());
        }
        Declaration {
            name: name.clone(),
            fields,
            layout,
        }
    }

    pub fn members_of(&self, field: &Field) -> Vec<&Member> {
        self.layout
            .members
            .iter()
            .filter(|member| member.path[0].name == field.name.text)
            .collect()
    }

    fn describe(&self, field: &Field) -> String {
        let members = self.members_of(field);
        let Some(first) = members.first() else {
            return String::new();
        };
        let dimensions = &first.path[0].dimensions;
        let lengths: String = dimensions
            .iter()
            .map(|dimension| {
                if dimension.len == 0 {
                    "[]".into()
                } else {
                    format!("[{}]", dimension.len)
                }
            })
            .collect();
        let stride = dimensions.last().map_or(String::new(), |dimension| {
            format!(", {} bytes an element", dimension.stride)
        });
        format!(
            "`{}{lengths}` at offset {}{stride}",
            field.type_name, first.offset
        )
    }
}

pub fn conflict(earlier: &Declaration, later: &Declaration) -> Option<Diagnostic> {
    let agree = |(a, b): (&&Member, &&Member)| {
        let same = |(a, b): (Dimension, Dimension)| {
            a.stride == b.stride && (a.len == b.len || a.len == 0 || b.len == 0)
        };
        (
            a.offset,
            a.ty,
            a.matrix_stride,
            a.row_major,
            a.dimensions().count(),
        ) == (
            b.offset,
            b.ty,
            b.matrix_stride,
            b.row_major,
            b.dimensions().count(),
        ) && a.dimensions().zip(b.dimensions()).all(same)
    };
    later.fields.iter().find_map(|field| {
        let rival = earlier.fields.iter().find(|rival| rival.name.text == field.name.text)?;
        let (ours, theirs) = (later.members_of(field), earlier.members_of(rival));
        // The app's own version of a built-in block replaces it.
        let differ = !rival.name.is_library && (ours.len() != theirs.len() || !ours.iter().zip(&theirs).all(agree));
        differ.then(|| {
            let message = format!("the buffer `{}` has two layouts, which disagree about `{}`", later.name.text, field.name.text);
            Code::LayoutConflict
                .at(field.name.site(), message)
                .label(later.describe(field))
                .related(rival.name.site(), earlier.describe(rival))
                .help("one name is one buffer: give both the same members and packing, or declare the block once, outside the programs")
        })
    })
}
