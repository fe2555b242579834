//! Settings, and blocks with their layouts.

use super::scopes::Symbol;
use super::types::{Base, FLOAT, Type};
use super::{BUFFER_BYTES, Generator, INPUT_BINDING, INPUT_FILE, OUTPUT_BINDING, Stage};

/// More than a member takes, with its padding.
const MEMBER_BYTES: usize = 384;

impl Generator {
    /// Each word is a small whole float, so it is valid wherever the layout puts a member.
    pub(super) fn input(&self) -> Vec<u8> {
        let words = (0..BUFFER_BYTES / 4).map(|_| self.random.below(25) as f32 - 8.0);
        words.flat_map(f32::to_le_bytes).collect()
    }

    pub(super) fn settings(&mut self) {
        for ty in [
            FLOAT,
            Type::Vector(Base::Float, 3),
            Type::Matrix(3, 3),
            self.vector_type(),
        ] {
            let name = if self.inviting {
                self.unique_name()
            } else {
                self.new_name()
            };
            self.line(format!(
                "uniform {} {name} = {};",
                ty.name(),
                self.literal(&ty)
            ));
            self.declare(&name, Symbol::variable(ty, false));
        }
    }

    pub(super) fn blocks(&mut self, stage: Stage) {
        let input = format!("In_{BUFFER_BYTES}");
        self.line(format!("#pragma BUFFER {input} file=\"{INPUT_FILE}\";"));
        let storage = self.random.pick(&["uniform", "buffer", "readonly buffer"]);
        self.interface_block(storage, &input, INPUT_BINDING);
        if stage == Stage::Compute {
            self.interface_block("buffer", "Out", OUTPUT_BINDING);
        }
        // A default reaches only what follows it, and none of the compiler's own blocks.
        if self.random.one_in(2) {
            let storage = self.random.pick(&["uniform", "buffer"]);
            self.line(format!("layout(std140, row_major) {storage};"));
        }
    }

    fn interface_block(&mut self, storage: &str, block: &str, binding: u32) {
        let (kind, packing) = match storage {
            "uniform" => ("uniform", "std140"),
            _ => ("buffer", self.random.pick(&["std140", "std430"])),
        };
        let mut layout = format!("binding = {binding}");
        for word in [
            packing,
            self.random
                .pick(&["row_major", "row_major", "column_major"]),
        ] {
            if self.random.one_in(2) {
                self.line(format!("layout({word}) {kind};"));
            } else if word == packing || self.random.one_in(2) {
                layout += &format!(", {word}");
            }
        }
        self.line(format!("layout({layout}) {storage} {block} {{"));
        let (named, writable) = (self.random.one_in(2), block == "Out");
        let mut members = Vec::new();
        for (at, name) in self.member_names(5).into_iter().enumerate() {
            let matrix = Type::Matrix(2 + self.random.below(3), 2 + self.random.below(3));
            let ty = if at == 1 { matrix } else { self.stored_type() };
            let layout = match self.random.below(8) {
                0 => format!(
                    "layout(offset = {}) ",
                    at * MEMBER_BYTES + 16 * self.random.below(4)
                ),
                1 => format!("layout(align = {}) ", 8 << self.random.below(4)),
                2 => format!(
                    "layout({}) ",
                    self.random.pick(&["row_major", "column_major"])
                ),
                _ => String::new(),
            };
            let name = if named {
                name.to_owned()
            } else {
                self.new_name()
            };
            if !named {
                self.declare(&name, Symbol::variable(ty.clone(), writable));
            }
            self.line(format!("    {layout}{};", self.declarator(&ty, &name)));
            members.push((name, ty));
        }
        if writable {
            self.line("    uint digest;");
        }
        let instance = if named {
            self.new_name()
        } else {
            String::new()
        };
        self.line(format!("}} {instance};"));
        if named {
            self.declare(&instance, Symbol::Block(members, writable));
        }
        if writable {
            // A function, since `main` may hide the instance.
            let dot = if named { "." } else { "" };
            self.line(format!(
                "void finish(uint sum) {{ {instance}{dot}digest = sum; }}"
            ));
        }
    }
}
