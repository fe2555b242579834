//! The parameters of one program.

use super::Parameter;
use super::app::set;
use super::sampler::{self, SamplerBinding};
use super::values::{self, Choices, Name, ON_OFF, Values};
use crate::diagnostic::Result;
use crate::library::DRAW_COMMAND_COUNT;
use crate::preprocess::token::Token;
use crate::source::Spanned;
use glslc_plan::{Blend, Compare, Face, IndexType, Primitive, Stencil, StencilOp};
use std::hash::{Hash, Hasher};

/// The last of a texture as wide as the largest window.
const MAX_LEVEL: u32 = 16;
const MAX_REPEAT: u32 = 65536;
/// OpenGL takes counts as signed integers.
const MAX_COUNT: u32 = i32::MAX as u32;

#[derive(Clone, Debug, Default, Hash)]
pub struct ProgramParams {
    /// One of them could not be read, so what it would have said is missing.
    pub is_damaged: bool,
    pub once: bool,
    pub repeat: Option<Spanned<u32>>,
    pub like: Option<Name>,
    pub when: Option<Condition>,
    /// Its repeats are the steps of one piece of work, so its condition is judged once.
    pub is_one_run: bool,
    /// It goes on with the work of the program before it, whose condition has decided for both.
    pub continues_run: bool,
    /// The compiler has made it of the next program's condition.
    pub judges_next: bool,
    /// The first and the last.
    pub levels: Option<Spanned<(u32, u32)>>,
    pub by_layer: Option<Spanned<()>>,
    pub dispatch: Option<Spanned<Dispatch>>,
    pub draw: Option<Spanned<Draw>>,
    /// With its number of instances.
    pub mesh: Option<(Name, u32)>,
    pub samplers: Vec<SamplerBinding>,
    pub vbo: Option<Name>,
    pub ebo: Option<(Name, IndexType)>,
    pub instance_vbos: Vec<InstanceVbo>,
    pub primitive: Option<Spanned<Primitive>>,
    pub patch_vertices: Option<Spanned<u32>>,
    pub primitive_restart: bool,
    pub custom_framebuffer: Option<Spanned<()>>,
    pub targets: Vec<Name>,
    pub depth_target: Option<Name>,
    pub clear: Option<Color>,
    pub clear_depth: bool,
    pub depth_test: Option<Option<Compare>>,
    pub depth_write: Option<bool>,
    pub stencil: Option<Spanned<Stencil>>,
    pub cull: Option<Option<Face>>,
    pub wireframe: bool,
    pub alpha_to_coverage: bool,
    pub blend: Option<Spanned<Option<Blend>>>,
}

/// Its code, which is never empty.
#[derive(Clone, Debug)]
pub struct Condition(pub Vec<Token>);

impl Hash for Condition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|token| token.text.hash(state));
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Color(pub [f32; 4]);

impl Hash for Color {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.map(f32::to_bits).hash(state);
    }
}

#[derive(Clone, Debug, Hash)]
pub enum Dispatch {
    Groups([u32; 3]),
    OverCounts([u32; 3]),
    /// A texture, a block or a constant.
    Over(Name),
    Indirect(Name),
}

#[derive(Clone, Debug, Hash)]
pub enum Draw {
    Fixed { count: u32, instances: u32 },
    Commands { first: u32, count: u32 },
    Indirect { commands: Name, count: Option<Name> },
}

#[derive(Clone, Debug, Hash)]
pub struct InstanceVbo {
    pub buffer: Name,
    pub inputs: Vec<Name>,
    pub divisor: u32,
}

pub const PRIMITIVES: Choices<Primitive> = &[
    ("points", Primitive::Points),
    ("lines", Primitive::Lines),
    ("line_strip", Primitive::LineStrip),
    ("line_loop", Primitive::LineLoop),
    ("triangles", Primitive::Triangles),
    ("triangle_strip", Primitive::TriangleStrip),
    ("triangle_fan", Primitive::TriangleFan),
    ("lines_adjacency", Primitive::LinesAdjacency),
    ("line_strip_adjacency", Primitive::LineStripAdjacency),
    ("triangles_adjacency", Primitive::TrianglesAdjacency),
    (
        "triangle_strip_adjacency",
        Primitive::TriangleStripAdjacency,
    ),
];

pub const COMPARES: Choices<Compare> = &[
    ("less", Compare::Less),
    ("lequal", Compare::LessEqual),
    ("equal", Compare::Equal),
    ("greater", Compare::Greater),
    ("gequal", Compare::GreaterEqual),
    ("notequal", Compare::NotEqual),
    ("always", Compare::Always),
    ("never", Compare::Never),
];

pub const STENCIL_OPS: Choices<StencilOp> = &[
    ("keep", StencilOp::Keep),
    ("zero", StencilOp::Zero),
    ("replace", StencilOp::Replace),
    ("incr", StencilOp::Increment),
    ("incr_wrap", StencilOp::IncrementWrap),
    ("decr", StencilOp::Decrement),
    ("decr_wrap", StencilOp::DecrementWrap),
    ("invert", StencilOp::Invert),
];

const BLENDS: Choices<Option<Blend>> = &[
    ("off", None),
    ("alpha", Some(Blend::Alpha)),
    ("premultiplied", Some(Blend::Premultiplied)),
    ("add", Some(Blend::Add)),
    ("multiply", Some(Blend::Multiply)),
];

pub const COMMON_PARAMETERS: &[Parameter<ProgramParams>] = &[
    Parameter::new(
        "ONCE",
        "Runs in the first frame only, at its place in the order.",
        |program, values| set(&mut program.once, values.flag()),
    ),
    Parameter::new(
        "REPEAT n",
        "Runs n times a frame; `engineIteration` counts from 0.",
        |program, values| {
            let is_name = matches!(values.words, [word] if matches!(&word.expanded[..], [only] if only.is_identifier()));
            let times = values.integer(0..=MAX_REPEAT).map_err(|fault| match is_name {
                true => fault.help("for a count chosen at run time, repeat as often as it can be, and add `#pragma PARAM WHEN engineIteration < count;`"),
                false => fault,
            });
            set(
                &mut program.repeat,
                times.map(|times| values.spanned(times)),
            )
        },
    ),
    Parameter::new(
        "LIKE program",
        "Takes an earlier program's stages and parameters; its own win.",
        |program, values| set(&mut program.like, values.name().map(Some)),
    ),
    Parameter::new(
        "WHEN condition",
        "Runs only where this `bool` expression is true. It is judged on the GPU before each run.",
        |program, values| match values.word()? {
            word if word.expanded.is_empty() => {
                Err(values.misuse(word.span, "this condition expands to nothing"))
            }
            word => set(
                &mut program.when,
                Ok(Some(Condition(word.expanded.clone()))),
            ),
        },
    ),
    Parameter::new(
        "TARGET_LEVELS first [last]",
        "Runs once for each of these mipmap levels of its targets and images, with `engineLevel`.",
        |program, values| {
            let first = values.integer(0..=MAX_LEVEL)?;
            let last = values.optional(|values| values.integer(0..=MAX_LEVEL))?;
            set(
                &mut program.levels,
                Ok(values.spanned((first, last.unwrap_or(first)))),
            )
        },
    ),
    Parameter::new(
        "MESH mesh [instances]",
        "Draws that mesh; in a compute program, only chooses it for `#include <mesh>`.",
        |program, values| {
            let name = values.name()?;
            let instances = values.optional(|values| values.integer(0..=MAX_COUNT))?;
            set(&mut program.mesh, Ok(Some((name, instances.unwrap_or(1)))))
        },
    ),
    Parameter::new(
        "SAMPLER uniform texture [filter=…] [wrap=…]",
        "In this program, that sampler reads that texture, with a filter and a wrap of its own.",
        sampler::read,
    ),
];

pub const COMPUTE_PARAMETERS: &[Parameter<ProgramParams>] = &[
    Parameter::new(
        "DISPATCH x [y [z]]",
        "Fixed work group counts.",
        |program, values| {
            set(
                &mut program.dispatch,
                counts(values).map(|groups| values.spanned(Dispatch::Groups(groups))),
            )
        },
    ),
    Parameter::new(
        "DISPATCH_OVER x [y [z]] | texture | Block",
        "Enough work groups to cover that many invocations, that texture, or that block's last array, as they are now.",
        |program, values| {
            let is_name = matches!(values.words, [word] if word.expanded.first().is_some_and(Token::is_identifier) && word.expanded.get(1).is_none_or(|next| next.is("[")));
            let over = if is_name {
                Dispatch::Over(values.name()?)
            } else {
                Dispatch::OverCounts(counts(values)?)
            };
            set(&mut program.dispatch, Ok(values.spanned(over)))
        },
    ),
    Parameter::new(
        "DISPATCH_INDIRECT Block",
        "Work group counts read from the start of that buffer.",
        |program, values| {
            set(
                &mut program.dispatch,
                values
                    .name()
                    .map(|name| values.spanned(Dispatch::Indirect(name))),
            )
        },
    ),
];

pub const GRAPHICS_PARAMETERS: &[Parameter<ProgramParams>] = &[
    Parameter::new(
        "VBO Block",
        "The block that holds the vertices.",
        |program, values| set(&mut program.vbo, values.name().map(Some)),
    ),
    Parameter::new(
        "EBO Block [u16|u32]",
        "The block that holds the indices, of 32 bits by default.",
        |program, values| {
            let name = values.name()?;
            let kind = values.optional(|values| {
                values.choice(&[("u16", IndexType::U16), ("u32", IndexType::U32)])
            })?;
            set(
                &mut program.ebo,
                Ok(Some((name, kind.unwrap_or(IndexType::U32)))),
            )
        },
    ),
    Parameter::new(
        "INSTANCE_VBO Block input… [divisor=n]",
        "Those vertex inputs advance per instance, from that buffer.",
        instance_vbo,
    ),
    Parameter::new(
        "DRAW count [instances]",
        "A fixed draw.",
        |program, values| {
            let count = values.integer(0..=MAX_COUNT)?;
            let instances = values
                .optional(|values| values.integer(0..=MAX_COUNT))?
                .unwrap_or(1);
            set(
                &mut program.draw,
                Ok(values.spanned(Draw::Fixed { count, instances })),
            )
        },
    ),
    Parameter::new(
        "DRAW_COMMANDS first count",
        "Only that part of `drawCommandBuffer`; `gl_DrawID` starts at 0.",
        |program, values| {
            let first = values.integer(0..=DRAW_COMMAND_COUNT - 1)?;
            let count = values.integer(0..=DRAW_COMMAND_COUNT - first)?;
            set(
                &mut program.draw,
                Ok(values.spanned(Draw::Commands { first, count })),
            )
        },
    ),
    Parameter::new(
        "DRAW_INDIRECT Block [CountBlock]",
        "As many `DrawCommand`s as that buffer holds, or as the first `uint` of CountBlock says.",
        |program, values| {
            let draw = Draw::Indirect {
                commands: values.name()?,
                count: values.optional(Values::name)?,
            };
            set(&mut program.draw, Ok(values.spanned(draw)))
        },
    ),
    Parameter::new(
        "PRIMITIVE kind",
        "What the vertices make; `triangles` by default.",
        |program, values| {
            set(
                &mut program.primitive,
                values.choice(PRIMITIVES).map(|kind| values.spanned(kind)),
            )
        },
    ),
    Parameter::new(
        "PATCH_VERTICES n",
        "The size of a patch, for a program with tessellation; 3 by default.",
        |program, values| {
            set(
                &mut program.patch_vertices,
                values
                    .integer(1..=MAX_COUNT)
                    .map(|count| values.spanned(count)),
            )
        },
    ),
    Parameter::new(
        "PRIMITIVE_RESTART",
        "The largest index restarts the primitive.",
        |program, values| set(&mut program.primitive_restart, values.flag()),
    ),
    Parameter::new(
        "CUSTOM_FRAMEBUFFER",
        "Draws into textures, one for each fragment output, named as the output is.",
        |program, values| {
            set(
                &mut program.custom_framebuffer,
                values.flag().map(|on| {
                    on.then_some(Spanned {
                        value: (),
                        span: values.span,
                    })
                }),
            )
        },
    ),
    Parameter::new(
        "TARGET texture…",
        "Draws into these textures, by output location.",
        |program, values| set(&mut program.targets, names(values)),
    ),
    Parameter::new(
        "TARGET_LAYERS",
        "Runs once for each layer or cube face of its targets, with `engineLayer`.",
        |program, values| {
            set(
                &mut program.by_layer,
                values.flag().map(|on| values.spanned(()).filter(|_| on)),
            )
        },
    ),
    Parameter::new(
        "DEPTH_TARGET texture",
        "Keeps depth in that texture.",
        |program, values| set(&mut program.depth_target, values.name().map(Some)),
    ),
    Parameter::new(
        "CLEAR [r g b a]",
        "Clears its targets first: colour to that value, zero by default, and depth to 1.",
        |program, values| {
            set(
                &mut program.clear,
                values
                    .optional(|values| values.color(1.0))
                    .map(|color| Some(Color(color.unwrap_or_default()))),
            )
        },
    ),
    Parameter::new(
        "CLEAR_DEPTH",
        "Clears only its depth and stencil first.",
        |program, values| set(&mut program.clear_depth, values.flag()),
    ),
    Parameter::new(
        "DEPTH_TEST off|less|lequal|equal|greater|gequal|notequal|always",
        "Which fragments pass the depth test.",
        |program, values| {
            let choices: Vec<_> = [("off", None)]
                .into_iter()
                .chain(
                    COMPARES
                        .iter()
                        .map(|&(name, compare)| (name, Some(compare))),
                )
                .collect();
            set(&mut program.depth_test, values.choice(&choices).map(Some))
        },
    ),
    Parameter::new(
        "DEPTH_WRITE on|off",
        "Whether fragments that pass the depth test store their depth.",
        |program, values| set(&mut program.depth_write, values.choice(ON_OFF).map(Some)),
    ),
    Parameter::new(
        "STENCIL func ref [fail zfail zpass]",
        "The stencil test and its operations, in OpenGL's words.",
        |program, values| {
            set(
                &mut program.stencil,
                stencil(values).map(|stencil| values.spanned(stencil)),
            )
        },
    ),
    Parameter::new(
        "CULL off|back|front",
        "Which faces are not drawn.",
        |program, values| {
            set(
                &mut program.cull,
                values
                    .choice(&[
                        ("off", None),
                        ("back", Some(Face::Back)),
                        ("front", Some(Face::Front)),
                    ])
                    .map(Some),
            )
        },
    ),
    Parameter::new(
        "WIREFRAME",
        "Draws only the edges of triangles.",
        |program, values| set(&mut program.wireframe, values.flag()),
    ),
    Parameter::new(
        "ALPHA_TO_COVERAGE",
        "Alpha decides how many samples a fragment covers.",
        |program, values| set(&mut program.alpha_to_coverage, values.flag()),
    ),
    Parameter::new(
        "BLEND off|alpha|premultiplied|add|multiply",
        "How fragments mix with the target; `add` is one plus one.",
        |program, values| {
            set(
                &mut program.blend,
                values.choice(BLENDS).map(|blend| values.spanned(blend)),
            )
        },
    ),
];

fn counts(values: &mut Values) -> Result<[u32; 3]> {
    let count = |values: &mut Values| values.integer(0..=u32::MAX);
    Ok([
        count(values)?,
        values.optional(count)?.unwrap_or(1),
        values.optional(count)?.unwrap_or(1),
    ])
}

/// One or more, up to the first `key=`.
fn names(values: &mut Values) -> Result<Vec<Name>> {
    let mut names = vec![values.name()?];
    while values.words.first().is_some_and(|word| word.key.is_none()) {
        names.push(values.name()?);
    }
    Ok(names)
}

fn instance_vbo(program: &mut ProgramParams, values: &mut Values) -> Result<()> {
    let mut stream = InstanceVbo {
        buffer: values.name()?,
        inputs: names(values)?,
        divisor: 1,
    };
    if let [word, rest @ ..] = values.words
        && word
            .key
            .as_ref()
            .is_some_and(|key| key.text.eq_ignore_ascii_case("divisor"))
    {
        stream.divisor = values::integer(word, 1..=MAX_COUNT)?;
        values.words = rest;
    }
    // For each input, the last setting wins.
    for earlier in &mut program.instance_vbos {
        earlier
            .inputs
            .retain(|input| stream.inputs.iter().all(|later| later.value != input.value));
    }
    program
        .instance_vbos
        .retain(|earlier| !earlier.inputs.is_empty());
    program.instance_vbos.push(stream);
    Ok(())
}

fn stencil(values: &mut Values) -> Result<Stencil> {
    let (compare, reference) = (values.choice(COMPARES)?, values.integer(0..=255)? as u8);
    let three = |values: &mut Values| {
        Ok([
            values.choice(STENCIL_OPS)?,
            values.choice(STENCIL_OPS)?,
            values.choice(STENCIL_OPS)?,
        ])
    };
    let [fail, depth_fail, pass] = values.optional(three)?.unwrap_or([StencilOp::Keep; 3]);
    Ok(Stencil {
        compare,
        reference,
        fail,
        depth_fail,
        pass,
    })
}
