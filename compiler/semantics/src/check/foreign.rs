//! Names that people bring from HLSL, older GLSL and Shadertoy, and what serves here.

use crate::Type;

const RENAMED: [(&str, &str); 24] = [
    ("lerp", "mix"),
    ("frac", "fract"),
    ("fmod", "mod"),
    ("atan2", "atan"),
    ("rsqrt", "inversesqrt"),
    ("ddx", "dFdx"),
    ("ddy", "dFdy"),
    ("fabs", "abs"),
    ("tex2D", "texture"),
    ("texture1D", "texture"),
    ("texture2D", "texture"),
    ("texture3D", "texture"),
    ("textureCube", "texture"),
    ("texture2DLod", "textureLod"),
    ("textureCubeLod", "textureLod"),
    ("texture2DProj", "textureProj"),
    ("gl_VertexIndex", "gl_VertexID"),
    ("gl_InstanceIndex", "gl_InstanceID"),
    ("fragCoord", "gl_FragCoord.xy"),
    ("iTime", "engineTime"),
    ("iTimeDelta", "engineDelta"),
    ("iFrame", "int(engineBuffer.frame)"),
    ("iResolution", "vec3(engineSize, 1)"),
    ("iMouse", "engineMouse"),
];

/// What can stand in the name's place.
pub fn replacement(name: &str) -> Option<&'static str> {
    let entry = RENAMED.iter().find(|(foreign, _)| *foreign == name);
    entry.map(|(_, ours)| *ours)
}

/// For a name that needs more than a replacement.
pub fn advice(name: &str) -> Option<String> {
    Some(match name {
        "gl_FragColor" | "gl_FragData" => {
            "core GLSL has no built-in colour: declare `out vec4 color;` and assign that".into()
        }
        "saturate" => "write `clamp(x, 0.0, 1.0)`".into(),
        "mul" => "matrices and vectors multiply with `*`".into(),
        "PI" | "M_PI" | "pi" => {
            format!("GLSL does not define it: add `const float {name} = radians(180.0);`")
        }
        _ => return None,
    })
}

/// `vec3` for `float3`.
pub fn type_name(name: &str) -> Option<String> {
    let families = [
        ("float", ""),
        ("half", ""),
        ("int", "i"),
        ("uint", "u"),
        ("bool", "b"),
    ];
    families.into_iter().find_map(|(scalar, prefix)| {
        let shape = name.strip_prefix(scalar)?;
        let kind = if shape.contains('x') { "mat" } else { "vec" };
        Some(format!("{prefix}{kind}{shape}")).filter(|ours| Type::built_in(ours).is_some())
    })
}
