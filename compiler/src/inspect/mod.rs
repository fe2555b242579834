//! Shows what a plan holds.

mod commands;
mod graph;
mod listing;

pub use graph::dot;
pub use listing::text;

use glslc_plan::{FORMAT_VERSION, PlanFile};
use serde_json::json;

/// The plan's tables as they are, with each member's name and type spelt out, and the GLSL.
pub fn json(file: &PlanFile) -> String {
    let plan = file.plan();
    let mut all = json!(plan);
    all["format"] = json!(FORMAT_VERSION);
    for (index, buffer) in plan.buffers.iter().enumerate() {
        for (position, member) in buffer.members.iter().enumerate() {
            let entry = &mut all["buffers"][index]["members"][position];
            entry["name"] = json!(member.name());
            entry["type"] = json!(member.ty.to_string());
        }
    }
    for (index, program) in plan.programs.iter().enumerate() {
        let sources = program.sources.iter().map(|(stage, text)| json!({ "stage": stage.name(), "glsl": String::from_utf8_lossy(file.blob(*text)) }));
        all["programs"][index]["sources"] = sources.collect();
    }
    format!("{all:#}\n")
}
