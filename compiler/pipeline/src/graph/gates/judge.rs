//! The code that turns a condition's value into counts.

use super::{CLEAR_COMMAND, COPY_COMMAND, OWN_COMMANDS};
use crate::app::StageCode;
use crate::graph::passes::dispatch::DispatchCall;
use crate::graph::passes::draw::DrawCall;
use crate::graph::passes::{Pass, Work};
use crate::graph::resources::Resources;
use glslc_plan::{BufferId, TextureSize};
use glslc_semantics::{Body, Expr, Item, Qualifiers, StatementKind, Surroundings};
use glslc_syntax::preprocess::token::Token;

/// Enough invocations to copy many draw commands quickly.
const COPYING_INVOCATIONS: u32 = 64;

/// What writes the pass's own command or commands.
struct Counts {
    code: String,
    words: u64,
    /// What that code reads as `glslc_source`.
    source: Option<BufferId>,
}

/// With the size of the block of that name, in words. `decided` is an earlier gate whose verdict holds.
pub fn with_gate(
    judge: &StageCode,
    pass: &Pass,
    name: &str,
    decided: Option<BufferId>,
    resources: &mut Resources,
    around: Surroundings,
) -> Option<(StageCode, u64)> {
    let Counts {
        code: counts,
        words,
        source,
    } = counts(pass, resources)?;
    // A flag for each part says whether this frame has cleared it.
    let parts = pass.parts(&resources.textures);
    let layers = 1 + parts
        .iter()
        .filter_map(|part| part.layer)
        .max()
        .unwrap_or(0);
    let levels = 1 + pass.levels.iter().max().unwrap_or(&0);
    let (flags, size) = (
        OWN_COMMANDS + words,
        OWN_COMMANDS + words + u64::from(levels * layers),
    );
    let mut code = format!("layout(std430) buffer {name} {{ uint glslc_gate[{size}]; }};");
    if let Some(id) = source {
        resources.buffers.alias(format!("{name}Source"), id);
        code += &format!("layout(std430) readonly buffer {name}Source {{ uint glslc_source[]; }};");
    }
    let mut verdict = String::new();
    if let Some(id) = decided {
        resources.buffers.alias(format!("{name}Decided"), id);
        code +=
            &format!("layout(std430) readonly buffer {name}Decided {{ uint glslc_decided[]; }};");
        verdict = format!("runs = glslc_decided[{COPY_COMMAND} + 1] != 0u;");
    }
    code += &format!(
        "void glslc_command(uint at, uint count, bool runs) {{
            glslc_gate[at] = count;
            glslc_gate[at + 1u] = uint(runs);
        }}
        void glslc_open(bool runs) {{
            const uint own = {OWN_COMMANDS}u;
            {verdict}
            {counts}
            if (gl_LocalInvocationIndex > 0u) return;
            glslc_command({COPY_COMMAND}u, 3u, runs);
            int flag = {flags} + engineLevel * {layers} + engineLayer;
            bool is_cleared = engineIteration > 0u && glslc_gate[flag] != 0u;
            glslc_command({CLEAR_COMMAND}u, 3u, runs && !is_cleared);
            glslc_gate[flag] = uint(runs || is_cleared);
        }}"
    );
    let main = judge.module.main()?;
    let origin = Token {
        is_library: true,
        ..judge.module[main].name.clone()
    };
    let mut module = judge.module.extended(&origin.with_code(&code), around);
    let open = module.library_function("glslc_open")?;
    let [statement] = module[main].statements() else {
        return None;
    };
    let StatementKind::Expr(condition) = &statement.kind else {
        return None;
    };
    let call = Expr::call(&module, open, vec![condition.clone()], condition.span);
    module[main].body = Body::Read(vec![call.into_statement()]);
    if words > 5 {
        module.items.retain(|item| !matches!(item, Item::Layout(_)));
        let layout = Qualifiers::local_size(COPYING_INVOCATIONS);
        module.items.push(Item::Layout(layout));
    }
    module[open]
        .faults
        .is_empty()
        .then(|| (judge.with(module), size))
}

fn counts(pass: &Pass, resources: &Resources) -> Option<Counts> {
    let groups = |counts: String, source| {
        Counts {
        code: format!(
            "uvec3 groups = runs ? {counts} : uvec3(0u);
            glslc_gate[own] = groups.x; glslc_gate[own + 1u] = groups.y; glslc_gate[own + 2u] = groups.z;"
        ),
        words: 3,
        source,
    }
    };
    let vector = |[x, y, z]: [u32; 3]| format!("uvec3({x}u, {y}u, {z}u)");
    let draw = match pass.work {
        Work::Draw(ref draw) => draw,
        Work::Dispatch(DispatchCall::Groups(counts)) => return Some(groups(vector(counts), None)),
        Work::Dispatch(DispatchCall::Indirect(buffer, _)) => {
            return Some(groups(
                "uvec3(glslc_source[0], glslc_source[1], glslc_source[2])".into(),
                Some(buffer),
            ));
        }
        Work::Dispatch(DispatchCall::OverArray { buffer, local_size }) => {
            let open = resources.buffers[buffer].open?;
            let length = format!(
                "(uint(glslc_source.length()) - {}u) / {}u",
                open.start / 4,
                open.stride / 4
            );
            return Some(groups(
                format!("uvec3(({length} + {local_size}u - 1u) / {local_size}u, 1u, 1u)"),
                Some(buffer),
            ));
        }
        Work::Dispatch(DispatchCall::Over {
            texture,
            local_size,
        }) => {
            let is_levelled = pass.levelled().any(|own| own == texture);
            let texture = &resources.textures[texture].plan;
            let size = match texture.size {
                TextureSize::Fixed(size) => vector(size),
                TextureSize::Window { divisor, layers } => {
                    format!(
                        "uvec3(uvec2(engineBuffer.width, engineBuffer.height) / {divisor}u, {layers}u)"
                    )
                }
            };
            let is_halved = texture
                .kind
                .levels([2; 3], is_levelled)
                .last()?
                .map(|side| 2 - side);
            let (halved, local) = (vector(is_halved), vector(local_size));
            return Some(groups(
                format!(
                    "(max({size} >> {halved} * uint(engineLevel), 1u) + {local} - 1u) / {local}"
                ),
                None,
            ));
        }
    };
    Some(match *draw.calls.first()? {
        // Before the optimiser, a direct draw starts at its first vertex and instance.
        DrawCall::Direct {
            count, instances, ..
        } => Counts {
            code: format!(
                "glslc_gate[own] = {count}u; glslc_gate[own + 1u] = runs ? {instances}u : 0u;"
            ),
            words: 5,
            source: None,
        },
        DrawCall::Indirect {
            buffer,
            offset,
            stride,
            count,
            ..
        } => {
            let (first, step) = (offset / 4, stride / 4);
            // A draw without indices does not read the last word of a command, which may be missing.
            let read = 4 + u32::from(draw.layout.indices.is_some());
            let copy = |word| {
                format!(
                    "glslc_gate[own + 5u * i + {word}u] = runs ? glslc_source[{first}u + {step}u * i + {word}u] : 0u;"
                )
            };
            let copies: String = (0..read).map(copy).collect();
            Counts {
                code: format!(
                    "for (uint i = gl_LocalInvocationIndex; i < {count}u; i += {COPYING_INVOCATIONS}u) {{ {copies} }}"
                ),
                words: 5 * u64::from(count.max(1)),
                source: Some(buffer),
            }
        }
    })
}
