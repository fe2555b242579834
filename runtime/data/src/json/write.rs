//! Writes a buffer member by member.

use crate::number::Number;
use glslc_plan::{Dimension, Member, Scalar};
use std::fmt::Write;

/// `bytes` is the whole buffer that a checked plan gives these members.
pub fn write(members: &[Member], bytes: &[u8]) -> String {
    let mut writer = Writer {
        bytes,
        text: String::new(),
        indent: 0,
    };
    writer.object(members, 0, 0);
    writer.text + "\n"
}

struct Writer<'a> {
    bytes: &'a [u8],
    text: String,
    indent: usize,
}

impl Writer<'_> {
    /// The members share the first `depth` steps, whose indices put them `shift` bytes along.
    fn object(&mut self, members: &[Member], depth: usize, shift: u64) {
        self.list(
            ['{', '}'],
            true,
            super::fields(members, depth),
            |writer, field| {
                let step = &field[0].path[depth];
                writer.key(&step.name);
                writer.array(field, depth, &step.dimensions, shift);
            },
        );
    }

    fn array(&mut self, field: &[Member], depth: usize, dimensions: &[Dimension], shift: u64) {
        let member = &field[0];
        let is_struct = member.path.len() > depth + 1;
        match dimensions {
            [] if is_struct => self.object(field, depth + 1, shift),
            [] => self.value(member, member.offset + shift),
            [outer, inner @ ..] => {
                let of_numbers = !is_struct && inner.is_empty() && member.ty.components() == 1;
                self.list(['[', ']'], !of_numbers, 0..outer.len, |writer, index| {
                    writer.array(field, depth, inner, shift + index * outer.stride);
                });
            }
        }
    }

    fn value(&mut self, member: &Member, start: u64) {
        let ty = member.ty;
        let column = |writer: &mut Self, column| {
            writer.list(['[', ']'], false, 0..ty.rows, |writer, row| {
                writer.scalar(ty.scalar, start + member.component_offset(column, row));
            });
        };
        match (ty.columns, ty.rows) {
            (1, 1) => self.scalar(ty.scalar, start),
            (1, _) => column(self, 0),
            (columns, _) => self.list(['[', ']'], false, 0..columns, column),
        }
    }

    fn scalar(&mut self, scalar: Scalar, at: u64) {
        let number = Number::load(scalar, &self.bytes[at as usize..]);
        let written = match scalar {
            Scalar::Bool => write!(self.text, "{}", number.double() != 0.0),
            _ if number.double().is_finite() => write!(self.text, "{number}"),
            _ => write!(self.text, "\"{number}\""),
        };
        written.expect("a string takes any text");
    }

    /// GLSL's names need no escapes; any other character is replaced.
    fn key(&mut self, name: &str) {
        let plain = |c: char| {
            if c.is_control() || c == '"' || c == '\\' {
                '?'
            } else {
                c
            }
        };
        self.text.push('"');
        self.text.extend(name.chars().map(plain));
        self.text.push_str("\": ");
    }

    fn list<T>(
        &mut self,
        [open, close]: [char; 2],
        one_a_line: bool,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        self.text.push(open);
        self.indent += 1;
        let mut any = false;
        for item in items {
            if any {
                self.text.push_str(if one_a_line { "," } else { ", " });
            }
            if one_a_line {
                self.new_line();
            }
            write(self, item);
            any = true;
        }
        self.indent -= 1;
        if any && one_a_line {
            self.new_line();
        }
        self.text.push(close);
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.indent));
    }
}
