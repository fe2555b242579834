//! Random nested blocks, against section 7.6.2.2 of the OpenGL specification and against the GPU.

use super::short::{app, compute};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

#[derive(Clone, Debug)]
enum Type {
    /// The prefix of its GLSL name, its columns and its rows.
    Value(&'static str, u64, u64),
    Array(Box<Type>, u64),
    Struct(Vec<Type>),
}

#[derive(Clone, Debug)]
struct Field {
    ty: Type,
    row_major: Option<bool>,
    align: Option<u64>,
    /// An explicit offset, this many alignments after the first possible one.
    gap: Option<u64>,
}

#[derive(Clone, Debug)]
struct Block {
    std140: bool,
    row_major: bool,
    fields: Vec<Field>,
}

fn blocks() -> impl Strategy<Value = Block> {
    let pick = prop::sample::select::<&str>;
    let value = prop_oneof![
        (pick(vec!["", "i", "u", "b", "d"]), 1..5u64)
            .prop_map(|(prefix, rows)| Type::Value(prefix, 1, rows)),
        (pick(vec!["", "d"]), 2..5u64, 2..5u64)
            .prop_map(|(prefix, columns, rows)| Type::Value(prefix, columns, rows)),
    ];
    let ty = value.prop_recursive(4, 12, 3, |inner| {
        prop_oneof![
            (inner.clone(), 1..4u64).prop_map(|(ty, len)| Type::Array(Box::new(ty), len)),
            vec(inner, 1..4).prop_map(Type::Struct),
        ]
    });
    // Mesa refuses `align = 4` on a struct that holds a double.
    let align = option::weighted(0.15, (3..7u32).prop_map(|power| 1u64 << power));
    let field = (
        ty,
        option::weighted(0.3, any::<bool>()),
        align,
        option::weighted(0.15, 0..3u64),
    )
        .prop_map(|(ty, row_major, align, gap)| Field {
            ty,
            row_major,
            align,
            gap,
        });
    (any::<bool>(), any::<bool>(), vec(field, 1..6)).prop_map(|(std140, row_major, fields)| Block {
        std140,
        row_major,
        fields,
    })
}

/// The last component of the last element of one member.
#[derive(Debug)]
struct Leaf {
    expression: String,
    prefix: &'static str,
    offset: u64,
}

#[derive(Clone, Copy)]
struct Rules {
    std140: bool,
    row_major: bool,
}

impl Rules {
    /// A matrix is laid out as an array of its columns, or of its rows.
    fn vectors(self, prefix: &'static str, columns: u64, rows: u64) -> Type {
        let (count, length) = if self.row_major {
            (rows, columns)
        } else {
            (columns, rows)
        };
        Type::Array(Box::new(Type::Value(prefix, 1, length)), count)
    }

    fn alignment(self, ty: &Type) -> u64 {
        let least = if self.std140 { 16 } else { 1 };
        match ty {
            &Type::Value(prefix, 1, rows) => {
                scalar_bytes(prefix) * if rows == 3 { 4 } else { rows }
            }
            &Type::Value(prefix, columns, rows) => {
                self.alignment(&self.vectors(prefix, columns, rows))
            }
            Type::Array(element, _) => self.alignment(element).max(least),
            Type::Struct(members) => members
                .iter()
                .map(|member| self.alignment(member))
                .fold(least, u64::max),
        }
    }

    /// Lays it out at `start`, and returns where it ends.
    fn place(self, ty: &Type, start: u64, path: &str, leaves: &mut Vec<Leaf>) -> u64 {
        match ty {
            &Type::Value(prefix, 1, rows) => {
                let index = if rows > 1 {
                    format!("[{}]", rows - 1)
                } else {
                    String::new()
                };
                let offset = start + (rows - 1) * scalar_bytes(prefix);
                leaves.push(Leaf {
                    expression: format!("{path}{index}"),
                    prefix,
                    offset,
                });
                offset + scalar_bytes(prefix)
            }
            &Type::Value(prefix, columns, rows) => {
                let end = self.place(&self.vectors(prefix, columns, rows), start, path, leaves);
                leaves.last_mut().unwrap().expression =
                    format!("{path}[{}][{}]", columns - 1, rows - 1);
                end
            }
            Type::Array(element, len) => {
                let stride = self
                    .place(element, 0, "", &mut Vec::new())
                    .next_multiple_of(self.alignment(ty));
                self.place(
                    element,
                    start + (len - 1) * stride,
                    &format!("{path}[{}]", len - 1),
                    leaves,
                );
                start + len * stride
            }
            Type::Struct(members) => {
                let mut end = start;
                for (index, member) in members.iter().enumerate() {
                    end = self.place(
                        member,
                        end.next_multiple_of(self.alignment(member)),
                        &format!("{path}.m{index}"),
                        leaves,
                    );
                }
                end.next_multiple_of(self.alignment(ty))
            }
        }
    }
}

fn scalar_bytes(prefix: &str) -> u64 {
    if prefix == "d" { 8 } else { 4 }
}

fn scalar_name(prefix: &str) -> &'static str {
    match prefix {
        "i" => "int",
        "u" => "uint",
        "b" => "bool",
        "d" => "double",
        _ => "float",
    }
}

/// Adds the structs that it needs to `structs`.
fn declare(ty: &Type, name: &str, structs: &mut Vec<String>) -> String {
    match ty {
        Type::Value(prefix, 1, 1) => format!("{} {name};", scalar_name(prefix)),
        Type::Value(prefix, 1, rows) => format!("{prefix}vec{rows} {name};"),
        Type::Value(prefix, columns, rows) => format!("{prefix}mat{columns}x{rows} {name};"),
        Type::Array(element, len) => declare(element, &format!("{name}[{len}]"), structs),
        Type::Struct(members) => {
            let members: String = (0..)
                .zip(members)
                .map(|(index, member)| declare(member, &format!("m{index}"), structs))
                .collect();
            structs.push(format!("struct S{} {{ {members} }};", structs.len()));
            format!("S{} {name};", structs.len() - 1)
        }
    }
}

/// The block's declaration, its leaves and its size.
fn lay_out(block: &Block, number: usize, structs: &mut Vec<String>) -> (String, Vec<Leaf>, u64) {
    let order = |row_major| {
        if row_major {
            "row_major"
        } else {
            "column_major"
        }
    };
    let (mut members, mut leaves, mut end) = (String::new(), Vec::new(), 0u64);
    for (index, field) in block.fields.iter().enumerate() {
        let rules = Rules {
            std140: block.std140,
            row_major: field.row_major.unwrap_or(block.row_major),
        };
        let base = rules.alignment(&field.ty);
        // Mesa misjudges the size of a struct in a row-major block, and then refuses a valid offset.
        let gap = field.gap.filter(|_| !block.row_major);
        let offset = gap.map(|gap| end.next_multiple_of(base) + gap * base);
        let start = offset
            .unwrap_or(end)
            .next_multiple_of(base.max(field.align.unwrap_or(1)));
        end = rules.place(
            &field.ty,
            start,
            &format!("b{number}.m{index}"),
            &mut leaves,
        );
        let qualifiers = [
            field.row_major.map(|row_major| order(row_major).to_owned()),
            offset.map(|offset| format!("offset = {offset}")),
            field.align.map(|align| format!("align = {align}")),
        ];
        members.extend(
            qualifiers
                .iter()
                .flatten()
                .map(|qualifier| format!("layout({qualifier}) ")),
        );
        members += &declare(&field.ty, &format!("m{index}"), structs);
    }
    let packing = if block.std140 { "std140" } else { "std430" };
    let text = format!(
        "layout({packing}, {}) buffer B{number} {{ {members} }} b{number};",
        order(block.row_major)
    );
    (text, leaves, end)
}

fn random_blocks(count: usize) -> (String, Vec<(String, Vec<Leaf>, u64)>) {
    let (mut runner, mut structs) = (TestRunner::deterministic(), Vec::new());
    let mut next = |number| {
        lay_out(
            &blocks().new_tree(&mut runner).unwrap().current(),
            number,
            &mut structs,
        )
    };
    let blocks: Vec<_> = (0..count).map(&mut next).collect();
    let texts = structs
        .into_iter()
        .chain(blocks.iter().map(|(text, ..)| text.clone()));
    (Vec::from_iter(texts).join("\n"), blocks)
}

#[test]
fn the_plan_has_the_standard_offsets() {
    let (declarations, blocks) = random_blocks(300);
    let file = app(&[&declarations, &compute("", "", "")]).plan();
    for (number, (text, leaves, size)) in blocks.iter().enumerate() {
        let name = format!("B{number}");
        let buffer = file
            .plan()
            .buffers
            .iter()
            .find(|buffer| buffer.name == name)
            .unwrap();
        let last_component = |member: &glslc_plan::Member| {
            let element: u64 = member
                .dimensions()
                .map(|dimension| (dimension.len - 1) * dimension.stride)
                .sum();
            member.offset
                + element
                + member.component_offset(member.ty.columns - 1, member.ty.rows - 1)
        };
        let found: Vec<_> = buffer.members.iter().map(last_component).collect();
        assert_eq!(
            found,
            Vec::from_iter(leaves.iter().map(|leaf| leaf.offset)),
            "{text}"
        );
        assert_eq!(buffer.size, *size, "{text}");
    }
}

#[test]
fn the_gpu_writes_where_the_standard_says() {
    let (declarations, blocks) = random_blocks(32);
    let mut parts = vec![declarations];
    for group in blocks.chunks(8) {
        let leaves = group.iter().flat_map(|(_, leaves, _)| (1..).zip(leaves));
        let body: String = leaves
            .map(|(value, leaf)| {
                format!(
                    "{} = {}({value});\n",
                    leaf.expression,
                    scalar_name(leaf.prefix)
                )
            })
            .collect();
        parts.push(compute("", "", &body));
    }
    let dumps: Vec<_> = (0..blocks.len())
        .map(|number| format!("B{number}.bin"))
        .collect();
    let app = app(&Vec::from_iter(parts.iter().map(String::as_str)));
    let capture = app
        .run("")
        .capture(&Vec::from_iter(dumps.iter().map(String::as_str)));
    for (number, (text, leaves, _)) in blocks.iter().enumerate() {
        let bytes = capture.bytes(&format!("B{number}"));
        for (value, leaf) in (1u16..).zip(leaves) {
            let found = &bytes[leaf.offset as usize..][..scalar_bytes(leaf.prefix) as usize];
            let is_there = match leaf.prefix {
                "" => found == f32::from(value).to_le_bytes(),
                "d" => found == f64::from(value).to_le_bytes(),
                "b" => found != [0; 4],
                _ => found == u32::from(value).to_le_bytes(),
            };
            assert!(is_there, "{leaf:?} in {text}");
        }
    }
}
