//! The overloads of the functions that take a sampler or an image, which follow from its shape.

use super::{Parameter, Signature};
use crate::types::BasicType;
use crate::{Access, Stages, TextureType};
use glslc_plan::{Scalar, Stage, TextureKind, TextureKind::*, ValueType};

const FRAGMENT: Stages = Stages::only(Stage::Fragment);

fn value(scalar: Scalar, rows: u8) -> BasicType {
    BasicType::Value(ValueType::vector(scalar, rows))
}

fn floats(rows: u8) -> Parameter {
    Parameter::of(value(Scalar::Float, rows))
}

fn ints(rows: u8) -> Parameter {
    Parameter::of(value(Scalar::Int, rows))
}

fn constant(parameter: Parameter) -> Parameter {
    Parameter {
        must_be_constant: true,
        ..parameter
    }
}

/// How many numbers name a place in one layer.
fn axes(kind: TextureKind) -> u8 {
    match kind {
        D1 | D1Array | Buffer => 1,
        D3 | Cube | CubeArray => 3,
        _ => 2,
    }
}

fn layers(kind: TextureKind) -> u8 {
    matches!(kind, D1Array | D2Array | CubeArray | D2MultisampleArray).into()
}

fn is_cube(kind: TextureKind) -> bool {
    matches!(kind, Cube | CubeArray)
}

fn is_multisampled(kind: TextureKind) -> bool {
    matches!(kind, D2Multisample | D2MultisampleArray)
}

fn has_levels(kind: TextureKind) -> bool {
    !is_multisampled(kind) && !matches!(kind, Rectangle | Buffer)
}

fn size_type(kind: TextureKind) -> BasicType {
    value(
        Scalar::Int,
        axes(kind) - u8::from(is_cube(kind)) + layers(kind),
    )
}

fn signature(
    result: BasicType,
    texture: TextureType,
    rest: impl IntoIterator<Item = Parameter>,
) -> Signature {
    let first = Parameter::of(BasicType::Texture(texture));
    let parameters = [first].into_iter().chain(rest).collect();
    Signature {
        result,
        parameters,
        stages: Stages::ALL,
        takes_derivatives: false,
    }
}

pub(super) fn signatures(name: &str) -> Vec<Signature> {
    let suited = TextureType::all().filter(|ty| ty.is_image == name.starts_with("image"));
    let overloads = |ty: TextureType| match name {
        _ if ty.is_image => Vec::from_iter(of_image(name, ty)),
        "textureSize" | "textureSamples" | "textureQueryLevels" | "textureQueryLod" => {
            Vec::from_iter(query(name, ty))
        }
        "texelFetch" | "texelFetchOffset" => Vec::from_iter(fetch(name, ty)),
        _ if name.starts_with("textureGather") => gather(name, ty),
        _ => sample(name, ty),
    };
    suited.flat_map(overloads).collect()
}

fn of_image(name: &str, ty: TextureType) -> Option<Signature> {
    let kind = ty.kind;
    let texel = ints((axes(kind) + layers(kind)).min(3));
    let place = [texel]
        .into_iter()
        .chain(is_multisampled(kind).then_some(ints(1)));
    let (color, number) = (value(ty.scalar, 4), value(ty.scalar, 1));
    let (mut signature, access) = match name {
        "imageSize" => (signature(size_type(kind), ty, []), Access::NONE),
        "imageSamples" => (
            is_multisampled(kind).then(|| signature(value(Scalar::Int, 1), ty, []))?,
            Access::NONE,
        ),
        "imageLoad" => (signature(color, ty, place), Access::READ),
        "imageStore" => (
            signature(BasicType::Void, ty, place.chain([Parameter::of(color)])),
            Access::WRITE,
        ),
        _ if ty.scalar == Scalar::Float
            && !matches!(name, "imageAtomicExchange" | "imageAtomicAdd") =>
        {
            return None;
        }
        _ => {
            let count = 1 + usize::from(name == "imageAtomicCompSwap");
            let values = std::iter::repeat_n(Parameter::of(number), count);
            (signature(number, ty, place.chain(values)), Access::BOTH)
        }
    };
    signature.parameters[0].access = access;
    Some(signature)
}

fn query(name: &str, ty: TextureType) -> Option<Signature> {
    let (kind, int) = (ty.kind, value(Scalar::Int, 1));
    match name {
        "textureSize" => Some(signature(
            size_type(kind),
            ty,
            has_levels(kind).then_some(ints(1)),
        )),
        "textureSamples" => is_multisampled(kind).then(|| signature(int, ty, [])),
        "textureQueryLevels" => has_levels(kind).then(|| signature(int, ty, [])),
        _ => has_levels(kind).then(|| Signature {
            stages: FRAGMENT,
            takes_derivatives: true,
            ..signature(value(Scalar::Float, 2), ty, [floats(axes(kind))])
        }),
    }
}

fn fetch(name: &str, ty: TextureType) -> Option<Signature> {
    let (kind, has_offset) = (ty.kind, name.ends_with("Offset"));
    if ty.is_shadow || is_cube(kind) || has_offset && (is_multisampled(kind) || kind == Buffer) {
        return None;
    }
    let rest = [
        Some(ints(axes(kind) + layers(kind))),
        (has_levels(kind) || is_multisampled(kind)).then_some(ints(1)),
        has_offset.then_some(constant(ints(axes(kind)))),
    ];
    Some(signature(
        value(ty.scalar, 4),
        ty,
        rest.into_iter().flatten(),
    ))
}

fn gather(name: &str, ty: TextureType) -> Vec<Signature> {
    let offset = match name {
        "textureGatherOffset" => Some(ints(2)),
        "textureGatherOffsets" => Some(Parameter {
            length: Some(4),
            ..constant(ints(2))
        }),
        _ => None,
    };
    let kind = ty.kind;
    if !(matches!(kind, D2 | D2Array | Rectangle) || is_cube(kind) && offset.is_none()) {
        return Vec::new();
    }
    let place = floats(axes(kind) + layers(kind));
    let with = |component| {
        let rest = [
            Some(place),
            ty.is_shadow.then_some(floats(1)),
            offset,
            component,
        ];
        signature(value(ty.scalar, 4), ty, rest.into_iter().flatten())
    };
    let of_component = (!ty.is_shadow).then(|| with(Some(constant(ints(1)))));
    [with(None)].into_iter().chain(of_component).collect()
}

/// `texture`, with any of `Proj`, `Lod` or `Grad`, and `Offset`.
fn sample(name: &str, ty: TextureType) -> Vec<Signature> {
    let [projects, has_level, has_slopes, has_offset] =
        ["Proj", "Lod", "Grad", "Offset"].map(|part| name.contains(part));
    let kind = ty.kind;
    let lacks_overload = is_multisampled(kind)
        || kind == Buffer
        || projects && (is_cube(kind) || layers(kind) > 0)
        || has_offset && is_cube(kind)
        || has_level
            && (kind == Rectangle || ty.is_shadow && matches!(kind, D2Array | Cube | CubeArray))
        || has_slopes && ty.is_shadow && kind == CubeArray;
    if lacks_overload {
        return Vec::new();
    }
    let plain = axes(kind) + layers(kind);
    let widths = match (projects, ty.is_shadow) {
        (true, false) if plain < 3 => vec![plain + 1, 4],
        (true, _) => vec![4],
        (false, true) => vec![(plain + 1).max(3)],
        (false, false) => vec![plain],
    };
    let is_implicit = !has_level && !has_slopes;
    let has_bias =
        is_implicit && kind != Rectangle && !(ty.is_shadow && matches!(kind, D2Array | CubeArray));
    let result = value(ty.scalar, if ty.is_shadow { 1 } else { 4 });
    let with = |width: u8, is_biased: bool| {
        let slope = has_slopes.then_some(floats(axes(kind)));
        let rest = [
            Some(floats(width.min(4))),
            (width > 4 || has_level).then_some(floats(1)),
            slope,
            slope,
            has_offset.then_some(constant(ints(axes(kind)))),
            is_biased.then_some(floats(1)),
        ];
        Signature {
            stages: if is_biased { FRAGMENT } else { Stages::ALL },
            takes_derivatives: is_implicit,
            ..signature(result, ty, rest.into_iter().flatten())
        }
    };
    let overloads = |width| {
        [with(width, false)]
            .into_iter()
            .chain(has_bias.then(|| with(width, true)))
    };
    widths.into_iter().flat_map(overloads).collect()
}
