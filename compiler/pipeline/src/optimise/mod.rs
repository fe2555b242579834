//! Uses what only the whole app shows to make a frame cheaper, with the same result. It works on
//! the graph, so every back end gains.

mod backdrop;
mod commands;
mod hoist;
mod load;
mod merge;
mod still;
mod swaps;
mod targets;
mod uniform_blocks;
mod uniformity;
mod uploads;
mod variables;
mod words;
mod writes;

use crate::app::Program;
use crate::graph::Graph;
use crate::graph::passes::uses::Uses;
use crate::session::Session;
use glslc_plan::Stage;
use glslc_semantics::Surroundings;

pub fn graph(written: &Graph, session: &Session) -> Graph {
    let mut optimiser = Optimiser {
        graph: written.clone(),
        around: session.surroundings(),
    };
    if !session.options.optimise {
        // The one rewrite that `-O0` needs for a right picture. It is no optimisation, so has no note.
        optimiser.serve_reads_as_uniform_blocks(takes_derivatives);
        return Graph {
            notes: written.notes.clone(),
            ..optimiser.graph
        };
    }
    optimiser.graph.opening.clears_late = true;
    optimiser.upload_only_what_is_read();
    optimiser.use_known_commands();
    optimiser.drop_unused_depth_and_stencil();
    optimiser.drop_overwritten_clears();
    optimiser.swap_instead_of_copying();
    optimiser.hoist_uniform_work();
    optimiser.draw_backdrop_last();
    optimiser.find_still_passes();
    optimiser.merge_single_invocations();
    optimiser.keep_members_in_variables();
    // A program that runs once gains nothing.
    optimiser.serve_reads_as_uniform_blocks(|program| {
        !program.params.once || takes_derivatives(program)
    });
    optimiser.note_unused_code(written);
    optimiser.graph
}

/// llvmpipe gives helper invocations zeros from a storage block, which spoils derivatives along
/// every edge of a triangle. So these programs read uniform blocks also with `-O0`.
fn takes_derivatives(program: &Program) -> bool {
    program
        .stage(Stage::Fragment)
        .is_some_and(|code| code.usage.all.takes_derivatives)
}

struct Optimiser<'a> {
    graph: Graph,
    around: Surroundings<'a>,
}

/// `1 value`, `2 values`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Optimiser<'_> {
    fn note(&mut self, text: String) {
        self.graph.notes.push(text);
    }

    /// Gives the pass at `index` other code, which names the same textures.
    fn replace(&mut self, index: usize, program: Program) -> Option<()> {
        let buffers = Uses::of_buffers(&program, &self.graph.resources)?;
        let pass = &mut self.graph.passes[index];
        (pass.program, pass.uses.buffers) = (program, buffers);
        Some(())
    }

    /// The library's are not counted, so that including a module changes no byte of the plan.
    fn note_unused_code(&mut self, written: &Graph) {
        let unused = |code: &crate::app::StageCode| {
            let (module, usage) = (&code.module, &code.usage);
            let variables = module
                .declared()
                .filter(|(id, own)| !own.is_library() && !usage.keeps(*id));
            variables.count()
                + module
                    .functions()
                    .filter(|(id, own)| !own.is_library() && !usage.reaches(*id))
                    .count()
        };
        let own: usize = written
            .passes
            .iter()
            .flat_map(|pass| &pass.program.stages)
            .map(unused)
            .sum();
        if own > 0 {
            self.note(format!(
                "left out {}, summed over the stages: a stage keeps what its `main` reaches",
                counted(own, "app declaration")
            ));
        }
    }
}
