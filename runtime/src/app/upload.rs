//! The host's state as the bytes that a buffer expects.

use crate::clock::Tick;
use crate::input::Input;
use glslc_plan::{HostValue, Upload};
use std::iter::repeat;

/// `bytes` are those of the upload's range.
pub fn fill(upload: &Upload, bytes: &mut [u8], size: [u32; 2], tick: Tick, input: &Input) {
    let start = upload.range().start;
    let drag = input.drag.unwrap_or_default();
    for &(value, offset) in &upload.fields {
        let field = &mut bytes[(offset - start) as usize..][..value.size() as usize];
        match value {
            HostValue::Width => field.copy_from_slice(&size[0].to_ne_bytes()),
            HostValue::Height => field.copy_from_slice(&size[1].to_ne_bytes()),
            HostValue::Time => field.copy_from_slice(&tick.time.to_ne_bytes()),
            HostValue::DeltaTime => field.copy_from_slice(&tick.delta.to_ne_bytes()),
            HostValue::MouseX => field.copy_from_slice(&input.mouse[0].to_ne_bytes()),
            HostValue::MouseY => field.copy_from_slice(&input.mouse[1].to_ne_bytes()),
            HostValue::Frame => field.copy_from_slice(&(tick.frame as u32).to_ne_bytes()),
            HostValue::Buttons => fill_states(field, input.buttons.pressed()),
            HostValue::Keys => fill_states(field, input.keys.pressed()),
            HostValue::DragStart => fill_words(field, drag.start.map(i32::to_ne_bytes)),
            HostValue::DragEnd => fill_words(field, drag.end.map(i32::to_ne_bytes)),
            HostValue::DragAge => {
                field.copy_from_slice(&input.drag.map_or(-1, |drag| drag.age).to_ne_bytes())
            }
            HostValue::Date => fill_words(field, tick.date().map(f32::to_ne_bytes)),
            HostValue::MouseMotion => fill_words(field, input.motion().map(f32::to_ne_bytes)),
            HostValue::Wheel => fill_words(field, input.wheel.map(f32::to_ne_bytes)),
            HostValue::ButtonsDown => fill_bits(field, &input.buttons.went_down),
            HostValue::ButtonsUp => fill_bits(field, &input.buttons.went_up),
            HostValue::KeysDown => fill_bits(field, &input.keys.went_down),
            HostValue::KeysUp => fill_bits(field, &input.keys.went_up),
            HostValue::TypedCount => {
                field.copy_from_slice(&(input.typed().count() as u32).to_ne_bytes())
            }
            HostValue::Typed => fill_from(field, input.typed().map(u32::from).chain(repeat(0))),
        }
    }
}

fn fill_words<const N: usize>(field: &mut [u8], words: [[u8; 4]; N]) {
    field.copy_from_slice(words.as_flattened());
}

fn fill_states(field: &mut [u8], states: impl Iterator<Item = bool>) {
    fill_from(field, states.map(u32::from));
}

fn fill_bits(field: &mut [u8], bits: &[bool]) {
    let pack = |bits: &[bool]| {
        bits.iter()
            .rfold(0, |word, &bit| word << 1 | u32::from(bit))
    };
    fill_from(field, bits.chunks(32).map(pack));
}

fn fill_from(field: &mut [u8], values: impl Iterator<Item = u32>) {
    for (word, value) in field.as_chunks_mut().0.iter_mut().zip(values) {
        *word = value.to_ne_bytes();
    }
}
