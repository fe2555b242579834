//! Random well-typed programs with no undefined behaviour.
//!
//! - Floats hold whole numbers up to 16, so arithmetic is exact in any order. Only `smooth` rounds,
//!   and its values reach nothing but a colour.
//! - Expressions have no effects. Those stand where the language fixes their order.
//! - Every variable starts with a value, and every index, shift and divisor is brought into range.
//! - What a program works out is hashed into `tally`, which ends in the buffer or the colour.

mod blocks;
mod calls;
mod constants;
mod declarations;
mod expressions;
mod places;
pub mod random;
mod scopes;
mod smooth;
mod statements;
mod syntax;
mod types;

use random::Random;
use scopes::{Scope, Symbol};
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use types::{Base, Type};

pub const INPUT_FILE: &str = "input.bin";
pub const INPUT_BINDING: u32 = 3;
pub const OUTPUT_BINDING: u32 = 4;
pub const BUFFER_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage {
    Compute,
    Fragment,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Stage::Compute => "COMPUTE_SHADER",
            Stage::Fragment => "FRAGMENT_SHADER",
        }
    }
}

pub struct Program {
    pub stage: Stage,
    pub source: String,
    /// The built-ins of glslc that it calls, for a driver that lacks them.
    pub prelude: String,
    /// What its input block holds.
    pub input: Vec<u8>,
}

#[derive(Default)]
struct Generator {
    random: Random,
    scopes: Vec<Scope>,
    text: String,
    /// Definitions that follow `main`.
    deferred: String,
    /// Names that can gain no global meaning, since code relies on the one that they have.
    settled: RefCell<BTreeSet<String>>,
    /// How many more calls this function may make: the driver inlines them all.
    calls_left: Cell<usize>,
    /// Whether this function may write only its own variables.
    pure: bool,
    /// What a `return` gives here, if one is allowed.
    result: Option<Option<Type>>,
    in_loop: bool,
    /// Leaves out what may make the optimiser hold back: `lf`, and hidden structs and settings.
    inviting: bool,
    /// Leaves out the loops whose turns the optimiser cannot count.
    counts_plainly: bool,
    serial: usize,
}

pub fn program(seed: u64, stage: Stage) -> Program {
    generate(seed, stage, false)
}

/// A compute program whose loops do not keep it from being merged.
pub fn mergeable_program(seed: u64) -> Program {
    generate(seed, Stage::Compute, true)
}

fn generate(seed: u64, stage: Stage, counts_plainly: bool) -> Program {
    let mut generator = Generator {
        random: Random::new(seed * 2 + stage as u64),
        scopes: vec![Scope::default()],
        inviting: stage == Stage::Fragment && seed % 3 != 2,
        counts_plainly,
        ..Generator::default()
    };
    generator.app(stage);
    Program {
        stage,
        prelude: generator.prelude(),
        input: generator.input(),
        source: generator.text,
    }
}

impl Generator {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text += &"    ".repeat(self.scopes.len() - 1);
        self.text += line.as_ref();
        self.text.push('\n');
    }

    fn app(&mut self, stage: Stage) {
        for _ in 0..2 {
            self.constant_declaration();
            self.struct_declaration();
        }
        self.settings();
        self.blocks(stage);
        self.line("uint tally = 1u;");
        // Shared code and a stage's own code take different ways through the compiler.
        let shared = self.random.below(10);
        for item in 0..10 {
            if item == shared {
                self.line(format!("#ifdef PROGRAM_p\n#ifdef {}", stage.name()));
            }
            self.calls_left.set(2);
            match self.random.below(10) {
                0 => self.constant_declaration(),
                1 | 2 => self.variable_declaration(),
                3 | 4 if self.initialiser_with_effect() => {}
                _ => self.function(),
            }
        }
        self.main(stage);
        self.text += &self.deferred;
        self.line("#endif\n#endif");
    }

    fn main(&mut self, stage: Stage) {
        self.line(match stage {
            Stage::Compute => "layout(local_size_x = 1) in;",
            Stage::Fragment => "out vec4 color;",
        });
        self.line("void main() {");
        self.scopes.push(Scope::default());
        if stage == Stage::Fragment {
            self.line("ivec2 pixel = ivec2(gl_FragCoord.xy);");
            self.declare("pixel", Symbol::variable(Type::Vector(Base::Int, 2), true));
            self.line("float shade = 0.0;");
            self.heavy_work();
        }
        for round in 0..8 {
            self.calls_left.set(2);
            if stage == Stage::Fragment && round % 2 == 0 {
                self.smooth_work();
            }
            self.statement(2);
            if round % 2 == 1 {
                self.call_statement();
            }
        }
        self.tally_scope(0);
        self.tally_scope(1);
        self.line(match stage {
            Stage::Compute => "finish(tally);",
            Stage::Fragment => {
                "color = vec4(unpackUnorm4x8(tally * 2654435761u).zw, 0.5 + 0.5 * sin(shade), 1);"
            }
        });
        self.scopes.pop();
        self.line("}");
    }
}
