//! Where the host's values go each frame.

use super::resources::buffers::Buffers;
use crate::library::{ENGINE_BUFFER, INPUT_BUFFER};
use glslc_plan::{HostValue, Upload};

/// The members of `engineBuffer`.
const ENGINE_VALUES: [(&str, HostValue); 13] = [
    ("width", HostValue::Width),
    ("height", HostValue::Height),
    ("currentTime", HostValue::Time),
    ("deltaTime", HostValue::DeltaTime),
    ("mouseX", HostValue::MouseX),
    ("mouseY", HostValue::MouseY),
    ("frame", HostValue::Frame),
    ("mouse", HostValue::Buttons),
    ("keys", HostValue::Keys),
    ("dragStart", HostValue::DragStart),
    ("dragEnd", HostValue::DragEnd),
    ("dragAge", HostValue::DragAge),
    ("date", HostValue::Date),
];

/// The members of the block behind `<input>`.
const INPUT_VALUES: [(&str, HostValue); 8] = [
    ("motion", HostValue::MouseMotion),
    ("wheel", HostValue::Wheel),
    ("buttonsDown", HostValue::ButtonsDown),
    ("buttonsUp", HostValue::ButtonsUp),
    ("keysDown", HostValue::KeysDown),
    ("keysUp", HostValue::KeysUp),
    ("typedCount", HostValue::TypedCount),
    ("typed", HostValue::Typed),
];

pub fn of_host_values(buffers: &Buffers) -> Vec<Upload> {
    let blocks = [
        (ENGINE_BUFFER, &ENGINE_VALUES[..]),
        (INPUT_BUFFER, &INPUT_VALUES),
    ];
    blocks
        .into_iter()
        .filter_map(|(block, values)| upload(buffers, block, values))
        .collect()
}

fn upload(buffers: &Buffers, block: &str, values: &[(&str, HostValue)]) -> Option<Upload> {
    let buffer = buffers.id(block)?;
    let offset = |name: &str| {
        buffers[buffer]
            .members
            .iter()
            .find(|member| member.path[0].name == name)
            .map(|member| member.offset)
    };
    Some(Upload {
        buffer,
        fields: values
            .iter()
            .filter_map(|&(name, value)| Some((value, offset(name)?)))
            .collect(),
    })
}
