//! A plan as a Graphviz graph of what each program reads and writes.

use glslc_plan::{PlanFile, Resource};
use std::fmt::Write;

pub fn dot(file: &PlanFile) -> String {
    let plan = file.plan();
    let quote = |label: &str| format!("\"{}\"", label.replace('\\', "\\\\").replace('"', "\\\""));
    let mut text = String::from("digraph plan {\n  rankdir=LR;\n");
    let mut nodes = std::collections::BTreeSet::new();
    for (index, program) in plan.programs.iter().enumerate() {
        let _ = writeln!(
            text,
            "  program{index} [label={}, shape=box, style=filled];",
            quote(&program.name)
        );
        for (resources, is_written) in [(&program.reads, false), (&program.writes, true)] {
            for &resource in resources {
                let (node, label, shape) = match resource {
                    Resource::Buffer(id) => (
                        format!("buffer{}", id.0),
                        plan.buffers[id.index()].name.as_str(),
                        "cylinder",
                    ),
                    Resource::Texture(id) => (
                        format!("texture{}", id.0),
                        plan.textures[id.index()].name.as_str(),
                        "note",
                    ),
                    Resource::Window => ("window".into(), "window", "doubleoctagon"),
                };
                if nodes.insert(resource) {
                    let _ = writeln!(text, "  {node} [label={}, shape={shape}];", quote(label));
                }
                let _ = if is_written {
                    writeln!(text, "  program{index} -> {node};")
                } else {
                    writeln!(text, "  {node} -> program{index};")
                };
            }
        }
    }
    text + "}\n"
}
