//! One declaration of a buffer, and whether two agree.

use super::layout::Layout;
use crate::driver::constant::Constants;
use crate::stage::item::Variable;
use glslc_plan::{Dimension, Member, Scalar, Step, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;

/// One distinct declaration of a name.
pub struct Declaration {
    pub name: Token,
    pub fields: Vec<Variable>,
    pub layout: Layout,
    pub is_uniform: bool,
}

/// An atomic counter is a buffer of its own name that holds one `uint`, or an array of them.
pub fn counter_declaration(counter: &Variable, stage: Constants) -> Option<Declaration> {
    let mut layout = Layout::default();
    let mut dimensions = Vec::new();
    layout.size = 4;
    for len in stage.lengths(&counter.dimensions)?.into_iter().rev() {
        dimensions.insert(
            0,
            Dimension {
                len,
                stride: layout.size,
            },
        );
        layout.size = layout.size.saturating_mul(len);
    }
    let path = vec![Step {
        name: counter.name.text.to_string(),
        dimensions,
    }];
    layout.members.push(Member {
        path,
        offset: 0,
        ty: ValueType::vector(Scalar::Uint, 1),
        matrix_stride: 0,
        row_major: false,
    });
    Some(Declaration {
        name: counter.name.clone(),
        fields: vec![counter.clone()],
        layout,
        is_uniform: false,
    })
}

impl Declaration {
    fn members_of(&self, field: &Variable) -> Vec<&Member> {
        self.layout
            .members
            .iter()
            .filter(|member| member.path[0].name == field.name.text)
            .collect()
    }

    fn describe(&self, field: &Variable) -> String {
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
            field.ty.text, first.offset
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
