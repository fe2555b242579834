//! Compute programs that are written for more invocations than they get.

use crate::app::StageCode;
use crate::graph::Graph;
use crate::graph::passes::Pass;
use crate::library::WORK_GROUP_BUFFER;
use glslc_plan::{Resource, TextureSize};
use glslc_semantics::VariableId;
use glslc_syntax::diagnostic::{Code, Diagnostic};

pub fn single_groups(graph: &Graph) -> Vec<Diagnostic> {
    let counts = graph
        .resources
        .buffers
        .id(WORK_GROUP_BUFFER)
        .map(Resource::Buffer);
    let mut written = (graph.passes.iter()).flat_map(|pass| pass.resources(|access| access.writes));
    if written.any(|resource| Some(resource) == counts) {
        return Vec::new();
    }
    let without_size =
        |pass: &&Pass| pass.program.is_compute() && pass.program.params.dispatch.is_none();
    let passes = graph.passes.iter().filter(without_size);
    passes
        .filter_map(|pass| single_group(pass, graph))
        .collect()
}

fn single_group(pass: &Pass, graph: &Graph) -> Option<Diagnostic> {
    let code = &pass.program.stages[0];
    let reads = |name: &&str| {
        code.module
            .built_in(name)
            .is_some_and(|id| is_named_by_app(code, id))
    };
    let index = ["gl_GlobalInvocationID", "gl_WorkGroupID"]
        .into_iter()
        .find(reads)?;
    // Such code strides over its data, however many groups there are.
    if reads(&"gl_NumWorkGroups") {
        return None;
    }
    let invocations: u64 = code.module.local_size()?.map(u64::from).iter().product();
    let (count, over) = images(pass, graph).chain(arrays(pass, graph)).max()?;
    let message = format!(
        "program `{}` indexes by `{index}`, but has no `DISPATCH` size, so only one group of {invocations} runs",
        pass.program.id
    );
    (count > invocations).then(|| {
        (Code::SingleGroup.at(pass.program.span, message))
            .help(format!("add `#pragma PARAM DISPATCH_OVER {over};`"))
            .help("if one group is meant, say so with `#pragma PARAM DISPATCH 1;`")
    })
}

/// The library's own code, such as that which seeds `random`, suits any number of groups.
fn is_named_by_app(code: &StageCode, id: VariableId) -> bool {
    let (module, usage) = (&code.module, &code.usage);
    let mut functions = usage
        .functions()
        .iter()
        .filter(|&&own| !module[own].is_library());
    let globals = code.kept().filter(|(_, global)| !global.is_library());
    let mut values = globals.filter_map(|(_, global)| global.initialiser.as_ref());
    functions.any(|&own| usage.effects(own).variables.contains_key(&id))
        || values.any(|value| value.any(&mut |part| part.root() == Some(id)))
}

/// The texels of each image that it writes, with what `DISPATCH_OVER` takes to cover them.
fn images<'a>(pass: &'a Pass, graph: &'a Graph) -> impl Iterator<Item = (u64, String)> {
    let written = pass.uses.textures.iter().filter(|own| own.access.writes);
    written.flat_map(|own| &own.elements).map(|&(id, _)| {
        let texture = &graph.resources.textures[id].plan;
        let texels = match texture.size {
            TextureSize::Fixed(sides) => sides.map(u64::from).iter().product(),
            TextureSize::Window { .. } => u64::MAX,
        };
        (texels, texture.name.clone())
    })
}

/// The same for the arrays that it names in the app's blocks: those that it writes, if there are any.
fn arrays(pass: &Pass, graph: &Graph) -> impl Iterator<Item = (u64, String)> {
    let code = &pass.program.stages[0];
    let blocks = || pass.uses.buffers.iter().filter(|own| !own.name.is_library);
    let writes = blocks().any(|own| own.access.writes) || images(pass, graph).next().is_some();
    let mut lengths = Vec::new();
    for own in blocks().filter(|own| own.access.writes || !writes) {
        let block = code.module.block_of(&code.module[own.variable]);
        for buffer in own.elements.iter().map(|&id| &graph.resources.buffers[id]) {
            for member in &buffer.members {
                let step = &member.path[0];
                let field = block.and_then(|block| block.field(&step.name));
                let is_named =
                    field.is_some_and(|field| code.usage.touches_member(own.variable, field));
                // Loaded data may change the length of an unsized array.
                let is_open = buffer.open.is_some_and(|open| member.offset >= open.start);
                let array = step.dimensions.first().filter(|_| is_named);
                lengths.extend(array.map(|array| match is_open {
                    true => (array.len, buffer.name.clone()),
                    false => (array.len, array.len.to_string()),
                }));
            }
        }
    }
    lengths.into_iter()
}
