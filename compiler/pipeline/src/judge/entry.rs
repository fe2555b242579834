//! What a stage needs to run at all: a `main`, and the layouts of its kind.

use crate::app::StageCode;
use glslc_plan::Stage;
use glslc_semantics::Storage;
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};

pub fn fault(code: &StageCode) -> Option<Diagnostic> {
    match code.module.main() {
        Some(_) => missing_layout(code),
        None => Some(missing_main(code)),
    }
}

fn missing_main(code: &StageCode) -> Diagnostic {
    let functions = code
        .module
        .functions()
        .filter(|(_, own)| !own.is_library() && own.is_defined());
    let names: Vec<_> = functions.map(|(_, own)| &own.name).collect();
    let (entry, parameters) = match code.stage {
        Stage::Fragment if code.module.dialect.is_webgl => {
            ("mainImage", "out vec4 color, vec2 pixel")
        }
        _ => ("main", ""),
    };
    let message = format!("this {} stage has no `{entry}`", code.stage.name());
    if let Some(name) = names.iter().find(|name| name.is("mainImage")) {
        let help = "with `#include <shadertoy>`, a fragment stage starts at `mainImage`";
        return name.fault(Code::MissingMain, message).help(help);
    }
    let misspelt = nearest(entry, names.iter().map(|name| name.text.as_str()));
    match names
        .iter()
        .find(|name| Some(name.text.as_str()) == misspelt)
    {
        Some(name) => name.fault(Code::MissingMain, message).did_you_mean(entry),
        None => (Code::MissingMain.at(code.span, message)).help(format!(
            "add `void {entry}({parameters}) {{ … }}` to its block"
        )),
    }
}

fn missing_layout(code: &StageCode) -> Option<Diagnostic> {
    /// What it is, the entries that would state it, and a line that would do.
    type Needed = (&'static str, Storage, &'static [&'static str], &'static str);
    const STRIP: &str = "layout(triangle_strip, max_vertices = 3) out;";
    let needed: &[Needed] = match code.stage {
        Stage::Compute => &[(
            "local size",
            Storage::In,
            &["local_size_x", "local_size_y", "local_size_z"],
            "layout(local_size_x = 64) in;",
        )],
        Stage::TessControl => &[(
            "number of vertices",
            Storage::Out,
            &["vertices"],
            "layout(vertices = 3) out;",
        )],
        Stage::TessEvaluation => &[(
            "kind of patch",
            Storage::In,
            &["triangles", "quads", "isolines"],
            "layout(triangles) in;",
        )],
        Stage::Geometry => &[
            (
                "input primitive",
                Storage::In,
                &[
                    "points",
                    "lines",
                    "lines_adjacency",
                    "triangles",
                    "triangles_adjacency",
                ],
                "layout(triangles) in;",
            ),
            (
                "output primitive",
                Storage::Out,
                &["points", "line_strip", "triangle_strip"],
                STRIP,
            ),
            (
                "`max_vertices`",
                Storage::Out,
                &["max_vertices"],
                "layout(max_vertices = 3) out;",
            ),
        ],
        Stage::Vertex | Stage::Fragment => &[],
    };
    // A misspelt entry has an error already.
    let is_sound = code.module.faults.is_empty();
    let (what, .., line) = needed.iter().find(|(_, storage, entries, _)| {
        is_sound && code.module.stage_layout(*storage).choice(entries).is_none()
    })?;
    let message = format!("this {} stage does not state its {what}", code.stage.name());
    Some(
        Code::LinkFailed
            .at(code.span, message)
            .help(format!("add a line such as `{line}`")),
    )
}
