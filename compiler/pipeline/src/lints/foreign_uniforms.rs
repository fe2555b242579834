//! Uniforms that another tool's host would set, and that stay zero here.

use crate::app::StageCode;
use crate::graph::resources::Resources;
use crate::graph::resources::settings::settable;
use glslc_plan::ValueType;
use glslc_syntax::diagnostic::{Code, Diagnostic};

const WIDTH: &str = "engineBuffer.width";
const HEIGHT: &str = "engineBuffer.height";
const FROM_BOTTOM: &str = "engineBuffer.height - engineBuffer.mouseY";
/// As in `u_time`, `iTime`, `fGlobalTime` and `v2Resolution`.
const PREFIXES: [&str; 5] = ["", "u", "i", "f", "v2"];
/// Names in small letters and without `_`, with the components that stand for them here.
const INPUTS: [(&str, &[&str]); 6] = [
    ("time globaltime elapsedtime", &["engineBuffer.currentTime"]),
    (
        "delta deltatime timedelta frametime",
        &["engineBuffer.deltaTime"],
    ),
    ("frame frameindex framecount", &["engineBuffer.frame"]),
    ("resolution rendersize screensize", &[WIDTH, HEIGHT, "1"]),
    ("mouse", &["engineBuffer.mouseX", FROM_BOTTOM, "0", "0"]),
    (
        "date",
        &[
            "engineBuffer.date.x",
            "engineBuffer.date.y",
            "engineBuffer.date.z",
            "engineBuffer.date.w",
        ],
    ),
];
const MATRICES: &str = "modelmatrix viewmatrix modelviewmatrix projectionmatrix normalmatrix \
    modelviewprojectionmatrix mvp";

pub fn unset(code: &StageCode, resources: &Resources) -> Vec<Diagnostic> {
    let own = code.kept().filter(|(_, uniform)| !uniform.is_library());
    let warnings = own.filter_map(|(_, uniform)| {
        let (ty, name) = (settable(uniform)?, &uniform.name);
        let help = advice(&name.text, ty)
            .filter(|_| resources.unset_settings.contains(name.text.as_str()))?;
        let message = format!(
            "nothing sets the uniform `{}` here, as other tools do, so it stays zero",
            name.text
        );
        let warning = name.fault(Code::ForeignUniform, message).help(help);
        Some(warning.help("if it is a setting of your own, give it a default with `=`"))
    });
    warnings.collect()
}

fn advice(name: &str, ty: ValueType) -> Option<String> {
    let plain = name.replace('_', "").to_lowercase();
    let is_among = |names: &str| {
        let mut stems = PREFIXES
            .iter()
            .filter_map(|prefix| plain.strip_prefix(prefix));
        stems.any(|stem| names.split_whitespace().any(|known| known == stem))
    };
    if ty.columns > 1 {
        let help =
            "work it out in the code, with `perspective` and `lookAt`, or `#include <camera>`";
        return is_among(MATRICES).then(|| help.into());
    }
    let (_, components) = INPUTS.iter().find(|(names, _)| is_among(names))?;
    let value = format!("{ty}({})", components.get(..ty.components())?.join(", "));
    Some(match (name, ty.rows) {
        // Under this very name, the tools give it from 0 to 1.
        ("mouse", 2) => format!("declare it as `{ty} {name} = {value} / vec2({WIDTH}, {HEIGHT});`"),
        _ => format!("declare it as `{ty} {name} = {value};`"),
    })
}
