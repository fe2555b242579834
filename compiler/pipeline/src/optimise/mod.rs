//! Uses what only the whole app shows to make a frame cheaper, with the same result.
//!
//! It runs on an app that has already linked. A rewrite that the driver then refuses is dropped.

mod commands;
mod hoist;
mod integers;
mod loops;
mod part_number;
mod targets;
mod uniform_blocks;
mod uniformity;
mod words;
mod writes;

use crate::app::Program;
use crate::driver::Driver;
use crate::library::ENGINE_BUFFER;
use crate::passes::{self, Passes};
use crate::resources::Resources;
use crate::schedule::Opening;
use glslc_plan::{Plan, Upload};
use uniform_blocks::takes_derivatives;

pub struct Optimiser<'a> {
    pub programs: &'a mut Vec<Program>,
    pub passes: &'a mut Passes,
    pub resources: &'a mut Resources,
    pub driver: &'a Driver,
    pub plan: &'a mut Plan,
    pub opening: &'a mut Opening,
}

/// `1 value`, `2 values`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Optimiser<'_> {
    pub fn run(mut self) {
        for index in 0..self.plan.uploads.len() {
            self.upload_only_what_is_read(index);
        }
        self.use_known_commands();
        self.drop_unused_depth_and_stencil();
        self.drop_overwritten_clears();
        self.hoist_uniform_work();
        // A program that runs once would gain less than a second link costs.
        self.serve_reads_as_uniform_blocks(|program| {
            !program.params.once || takes_derivatives(program)
        });
        self.pack_part_numbers();
        self.note_unused_code();
    }

    /// The one rewrite that `-O0` needs for a right picture. It is no optimisation, so has no note.
    pub fn work_around_drivers(mut self) {
        self.serve_reads_as_uniform_blocks(takes_derivatives);
        self.plan.optimisations.clear();
    }

    fn note(&mut self, text: String) {
        self.plan.optimisations.push(text);
    }

    /// Makes `program` the one at `index`, unless the driver refuses it.
    fn replace(&mut self, index: usize, program: Program) -> bool {
        let Some((bindings, linked)) = passes::relink(
            &program,
            self.resources,
            self.driver,
            &mut self.passes.needs,
        ) else {
            return false;
        };
        self.programs[index] = program;
        (
            self.passes.list[index].bindings,
            self.passes.list[index].linked,
        ) = (bindings, Some(linked));
        true
    }

    fn upload_only_what_is_read(&mut self, index: usize) {
        let whole = self.plan.uploads[index].clone();
        let buffer = &self.resources.buffers[whole.buffer];
        let uses = || {
            self.passes
                .list
                .iter()
                .flat_map(|pass| pass.effects())
                .filter(|effect| effect.resource == glslc_plan::Resource::Buffer(whole.buffer))
        };
        let declarations = || {
            let items = self
                .programs
                .iter()
                .flat_map(|program| &program.stages)
                .flat_map(|code| code.used_items().map(move |(_, item)| (code, item)));
            items.filter(|(_, item)| {
                item.buffer_block()
                    .is_some_and(|block| block.name.is(&buffer.name))
            })
        };
        let is_plain = uses()
            .all(|effect| !effect.access.writes && effect.path == glslc_plan::Barriers::STORAGE)
            && declarations().all(|(_, item)| item.is_library());
        if !is_plain {
            return;
        }
        let is_read = |offset: u64| {
            let member = buffer.members.iter().find(|member| member.offset == offset);
            member.is_none_or(|member| {
                declarations()
                    .any(|(code, item)| code.usage.touches_member(item, &member.path[0].name))
            })
        };
        let fields: Vec<_> = whole
            .fields
            .iter()
            .copied()
            .filter(|&(_, offset)| is_read(offset))
            .collect();
        if fields.len() == whole.fields.len() {
            return;
        }
        let name = match buffer.name.as_str() {
            ENGINE_BUFFER => "engineBuffer",
            _ => "the block of <input>",
        };
        self.note(match fields.len() {
            0 => format!("uploads nothing to {name}: the app does not read it"),
            read => format!(
                "uploads {read} of the {} members of {name}: the app reads no other",
                whole.fields.len()
            ),
        });
        // The whole upload stays in the plan, for a dump.
        self.opening
            .uploads
            .retain(|upload| upload.index() != index);
        if !fields.is_empty() {
            self.opening.uploads.push(self.plan.uploads.len().into());
            self.plan.uploads.push(Upload { fields, ..whole });
        }
    }

    /// The library's are not counted, so that including a module changes no byte of the plan.
    fn note_unused_code(&mut self) {
        let own = (self.programs.iter().flat_map(|program| &program.stages))
            .flat_map(|code| &code.items)
            .filter(|item| !item.is_used && !item.is_library())
            .count();
        if own > 0 {
            self.note(format!(
                "left out {}, summed over the stages: a stage keeps what its `main` reaches",
                counted(own, "app declaration")
            ));
        }
    }
}
