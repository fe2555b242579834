//! Shows what a plan holds.

mod commands;
mod graph;
mod listing;

pub use graph::dot;
pub use listing::text;

use glslc_plan::{Levels, PlanFile};
use serde_json::{Value, json};

/// The plan's tables as they are, with each member's name and type spelt out, and the GLSL.
pub fn json(file: &PlanFile) -> String {
    let plan = file.plan();
    let mut all = json!(plan);
    all["format"] = json!(file.format());
    // Scripts find OpenGL's tables where format 1 had them: among the shared ones.
    if let Some(Value::Object(tables)) = all.as_object_mut().and_then(|all| all.remove("gl")) {
        let own = tables
            .into_iter()
            .filter(|(name, _)| !matches!(&**name, "programs" | "locations"));
        own.for_each(|(name, table)| all[name] = table);
    }
    for (index, locations) in plan.gl.locations.iter().enumerate() {
        all["settings"][index]["locations"] = json!(locations);
    }
    for (index, texture) in plan.textures.iter().enumerate() {
        all["textures"][index]["mipmaps"] = json!(texture.levels != Levels::One);
    }
    for (index, buffer) in plan.buffers.iter().enumerate() {
        for (position, member) in buffer.members.iter().enumerate() {
            let entry = &mut all["buffers"][index]["members"][position];
            entry["name"] = json!(member.name());
            entry["type"] = json!(member.ty.to_string());
        }
    }
    for (index, program) in plan.gl.programs.iter().enumerate() {
        let sources = program.sources.iter().map(|(stage, text)| json!({ "stage": stage.name(), "glsl": String::from_utf8_lossy(file.blob(*text)) }));
        all["programs"][index]["sources"] = sources.collect();
        all["programs"][index]["binary"] = json!(program.binary);
    }
    format!("{all:#}\n")
}
