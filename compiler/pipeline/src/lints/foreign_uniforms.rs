//! Uniforms that another tool's host would set, and that stay zero here.

use crate::app::StageCode;
use crate::graph::resources::Resources;
use crate::graph::resources::settings::settable;
use glslc_plan::ValueType;
use glslc_syntax::diagnostic::{Code, Diagnostic};

/// As in `u_time`, `iTime`, `fGlobalTime` and `v2Resolution`.
const PREFIXES: [&str; 5] = ["", "u", "i", "f", "v2"];
/// Names in small letters and without `_`, with the built-in that stands for them here, its type,
/// and the components that other tools add to it.
const INPUTS: [(&str, &str, &str, &[&str]); 6] = [
    ("time globaltime elapsedtime", "engineTime", "float", &[]),
    (
        "delta deltatime timedelta frametime",
        "engineDelta",
        "float",
        &[],
    ),
    (
        "frame frameindex framecount",
        "engineBuffer.frame",
        "uint",
        &[],
    ),
    (
        "resolution rendersize screensize",
        "engineSize",
        "vec2",
        &["1"],
    ),
    ("mouse", "engineMouse", "vec2", &["0", "0"]),
    ("date", "engineBuffer.date", "vec4", &[]),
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
    let &(_, built_in, own, padding) = INPUTS.iter().find(|(names, ..)| is_among(names))?;
    let width = own
        .strip_prefix("vec")
        .map_or(Some(1), |rows| rows.parse().ok())?;
    let padding = padding.get(..ty.components().saturating_sub(width))?;
    let value = match ty.to_string() == own {
        true => built_in.into(),
        false => format!("{ty}({})", [&[built_in], padding].concat().join(", ")),
    };
    Some(match (name, ty.rows) {
        // Under this very name, the tools give it from 0 to 1.
        ("mouse", 2) => format!("declare it as `{ty} {name} = {value} / engineSize;`"),
        _ => format!("declare it as `{ty} {name} = {value};`"),
    })
}
