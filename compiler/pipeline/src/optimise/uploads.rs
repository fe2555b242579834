//! Uploads only the host's values that some program reads.

use super::Optimiser;
use crate::graph::Graph;
use crate::graph::passes::Pass;
use crate::library::ENGINE_BUFFER;
use glslc_plan::{Barriers, Resource, Upload};

impl Optimiser<'_> {
    pub(super) fn upload_only_what_is_read(&mut self) {
        for (index, whole) in self.graph.uploads.clone().into_iter().enumerate() {
            let Some(read) = part_that_is_read(&whole, &self.graph.passes, &self.graph)
                .filter(|read| read.fields.len() < whole.fields.len())
            else {
                continue;
            };
            let name = match self.graph.resources.buffers[whole.buffer].name.as_str() {
                ENGINE_BUFFER => "engineBuffer",
                _ => "the block of <input>",
            };
            self.note(match read.fields.len() {
                0 => format!("uploads nothing to {name}: the app does not read it"),
                count => format!(
                    "uploads {count} of the {} members of {name}: the app reads no other",
                    whole.fields.len()
                ),
            });
            // The whole upload stays in the plan, for a dump.
            let graph = &mut self.graph;
            graph
                .opening
                .uploads
                .retain(|upload| upload.index() != index);
            if !read.fields.is_empty() {
                graph.opening.uploads.push(graph.uploads.len().into());
                graph.uploads.push(read);
            }
        }
    }
}

/// `None` unless these passes only ever read the buffer, through the library's own block.
pub(super) fn part_that_is_read(whole: &Upload, passes: &[Pass], graph: &Graph) -> Option<Upload> {
    let mut effects = passes
        .iter()
        .flat_map(|pass| pass.effects())
        .filter(|effect| effect.resource == Resource::Buffer(whole.buffer));
    let declarations = || {
        let uses = passes
            .iter()
            .flat_map(|pass| pass.uses.buffers.iter().map(move |own| (pass, own)));
        uses.filter(|(_, own)| own.elements.contains(&whole.buffer))
    };
    let is_plain = effects.all(|effect| !effect.access.writes && effect.path == Barriers::STORAGE)
        && declarations().all(|(_, own)| own.name.is_library);
    let is_named = |member: &str| {
        declarations().any(|(pass, own)| {
            let code = pass.program.stage(own.stage);
            let field = code.and_then(|code| {
                code.module
                    .block_of(&code.module[own.variable])?
                    .field(member)
            });
            code.zip(field)
                .is_none_or(|(code, field)| code.usage.touches_member(own.variable, field))
        })
    };
    let members = &graph.resources.buffers[whole.buffer].members;
    let is_read = |offset: u64| {
        members
            .iter()
            .find(|member| member.offset == offset)
            .is_none_or(|member| is_named(&member.path[0].name))
    };
    let fields = whole
        .fields
        .iter()
        .copied()
        .filter(|&(_, offset)| is_read(offset));
    is_plain.then(|| Upload {
        buffer: whole.buffer,
        fields: fields.collect(),
    })
}
