//! Warnings about valid apps that would show nothing, or not what their authors mean.

mod counters;
mod dispatch;
mod foreign_uniforms;
mod loops;
mod ports;
mod targets;
mod unwritten;

pub use loops::MAX_TURNS;

use crate::graph::Graph;
use crate::options::Load;
use glslc_syntax::diagnostic::Diagnostic;

pub fn check(graph: &Graph, loads: &[Load]) -> Vec<Diagnostic> {
    let buffers = &graph.resources.buffers;
    let mut warnings = unwritten::resources(graph, loads);
    warnings.extend(targets::uncleared_depths(graph));
    warnings.extend(dispatch::single_groups(graph));
    for pass in &graph.passes {
        let (stages, inputs) = (&pass.program.stages, &pass.ports.inputs);
        for stream in pass.draw().iter().flat_map(|draw| &draw.layout.streams) {
            warnings.extend(ports::misnamed_input(
                stream,
                inputs,
                &buffers[stream.buffer],
            ));
        }
        for pair in stages.windows(2) {
            warnings.extend(ports::unassigned_varyings(&pair[0], &pair[1]));
        }
        warnings.extend(ports::unassigned_picture(pass));
        warnings.extend(ports::unwritten_alpha(pass));
        warnings.extend(targets::first_layer_only(pass, graph));
        for code in stages {
            warnings.extend(foreign_uniforms::unset(code, &graph.resources));
            warnings.extend(counters::forgotten_each_frame(code));
            warnings.extend(loops::cut_short(code, pass, buffers));
        }
    }
    warnings
}
