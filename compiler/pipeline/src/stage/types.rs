//! What the names of GLSL's built-in types mean.

use glslc_plan::{Scalar, TextureKind, ValueType};

pub fn value_type(name: &str) -> Option<ValueType> {
    let side = |digit: &u8| (b'2'..=b'4').contains(digit).then(|| digit - b'0');
    Scalar::ALL.into_iter().find_map(|scalar| {
        let (own_name, prefix) = scalar.spelling();
        let has_matrices = matches!(scalar, Scalar::Float | Scalar::Double);
        let (columns, rows) = match name.strip_prefix(prefix).map(str::as_bytes) {
            _ if name == own_name => (1, 1),
            Some([b'v', b'e', b'c', rows]) => (1, side(rows)?),
            Some([b'm', b'a', b't', both]) if has_matrices => (side(both)?, side(both)?),
            Some([b'm', b'a', b't', columns, b'x', rows]) if has_matrices => {
                (side(columns)?, side(rows)?)
            }
            _ => return None,
        };
        Some(ValueType {
            scalar,
            columns,
            rows,
        })
    })
}

/// A sampler or an image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureType {
    pub is_image: bool,
    pub kind: TextureKind,
    /// `Float`, `Int` or `Uint`.
    pub scalar: Scalar,
    pub is_shadow: bool,
}

const KINDS: [(&str, TextureKind); 11] = [
    ("1D", TextureKind::D1),
    ("2D", TextureKind::D2),
    ("3D", TextureKind::D3),
    ("Cube", TextureKind::Cube),
    ("1DArray", TextureKind::D1Array),
    ("2DArray", TextureKind::D2Array),
    ("CubeArray", TextureKind::CubeArray),
    ("2DRect", TextureKind::Rectangle),
    ("2DMS", TextureKind::D2Multisample),
    ("2DMSArray", TextureKind::D2MultisampleArray),
    ("Buffer", TextureKind::Buffer),
];

pub fn texture_type(name: &str) -> Option<TextureType> {
    [("", Scalar::Float), ("i", Scalar::Int), ("u", Scalar::Uint)]
        .into_iter()
        .find_map(|(prefix, scalar)| {
            let rest = name.strip_prefix(prefix)?;
            let shape = rest
                .strip_prefix("sampler")
                .or(rest.strip_prefix("image"))?;
            let plain = shape.strip_suffix("Shadow").unwrap_or(shape);
            let (_, kind) = KINDS.into_iter().find(|(name, _)| *name == plain)?;
            Some(TextureType {
                is_image: rest.starts_with("image"),
                kind,
                scalar,
                is_shadow: plain != shape,
            })
        })
}

pub fn is_type(name: &str) -> bool {
    matches!(name, "void" | "atomic_uint")
        || value_type(name).is_some()
        || texture_type(name).is_some()
}

/// Every built-in type's name.
pub fn type_names() -> Vec<String> {
    let shapes = (1..=4).flat_map(|columns| (1..=4).map(move |rows| (columns, rows)));
    let values = shapes.flat_map(|(columns, rows)| {
        Scalar::ALL.map(|scalar| {
            ValueType {
                scalar,
                columns,
                rows,
            }
            .to_string()
        })
    });
    let families = [
        "sampler", "isampler", "usampler", "image", "iimage", "uimage",
    ];
    let textures = families
        .into_iter()
        .flat_map(|family| KINDS.map(|(kind, _)| format!("{family}{kind}")));
    let shadows = [
        "1D",
        "2D",
        "Cube",
        "1DArray",
        "2DArray",
        "CubeArray",
        "2DRect",
    ]
    .map(|kind| format!("sampler{kind}Shadow"));
    values
        .chain(textures)
        .chain(shadows)
        .chain(["void".into(), "atomic_uint".into()])
        .filter(|name| is_type(name))
        .collect()
}
