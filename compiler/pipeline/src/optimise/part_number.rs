//! Sends a mesh's part to the fragment stage in spare components of its interpolated inputs.
//!
//! Drivers pack inputs in fours, and a flat one shares with no other kind. So `flat in int part`
//! alone costs every vertex and triangle four more components.

use super::Optimiser;
use crate::app::Program;
use crate::passes::draw::DrawCall;
use crate::stage::StageCode;
use crate::stage::item::{Item, Storage, Variable};
use crate::stage::outline::outline;
use crate::stage::types::value_type;
use glslc_plan::Stage;

// A byte travels as a sign and a power of two. That commutes with rounding, so it is interpolated
// as well as 1.0 is, and it reads back rightly from anything within a quarter of it.
const ENCODER: &str = "float glslc_carry(uint bits) {
    return uintBitsToFloat(bits << 31 | (bits >> 1 & 127u) + 64u << 23);
}";
const DECODER: &str = "uint glslc_carried(float carrier) {
    uint bits = floatBitsToUint(carrier) + 0x400000u;
    return (bits >> 23) - 64u << 1 & 255u | bits >> 31;
}";

impl Optimiser<'_> {
    pub(super) fn pack_part_numbers(&mut self) {
        for index in 0..self.programs.len() {
            let (program, draw) = (&self.programs[index], self.passes.list[index].draw());
            let calls = draw
                .filter(|_| program.params.mesh.is_some())
                .map(|draw| &draw.calls[..]);
            let Some(&[DrawCall::Indirect { count: parts, .. }]) = calls else {
                continue;
            };
            let bytes = parts.saturating_sub(1).max(1).ilog(256) + 1;
            if packed(program, bytes).is_some_and(|program| self.replace(index, program)) {
                let id = &self.programs[index].id;
                self.note(format!(
                    "`{id}` sends the part beside its interpolated values: they leave room for it"
                ));
            }
        }
    }
}

fn packed(program: &Program, bytes: u32) -> Option<Program> {
    let [vertex, fragment] = &program.stages[..] else {
        return None;
    };
    let (input, part) =
        only_flat_input(fragment, bytes).filter(|_| fragment.stage == Stage::Fragment)?;
    let (output, _) = vertex
        .declaring(&part.name.text)
        .find(|(_, item)| item.interface(Storage::Out).is_some())?;
    if !is_only_set_to_the_part(vertex, output, &part.name.text) {
        return None;
    }
    let each = |code: fn(u32) -> String| (0..bytes).map(code).collect::<String>();
    let sent = each(|byte| {
        format!(
            "glslc_part{byte} = glslc_carry(uint(gl_DrawIDARB) >> {});",
            8 * byte
        )
    });
    let received = each(|byte| format!("| glslc_carried(glslc_part{byte}) << {}", 8 * byte));
    let outputs = each(|byte| format!("out float glslc_part{byte};"));
    let inputs = each(|byte| format!("in float glslc_part{byte};"));

    let (ty, name) = (&part.ty.text, &part.name.text);
    let declare = |code: &StageCode, index: usize, text: String| {
        let mut items = code.items.clone();
        items.splice(index..=index, outline(&part.name.with_code(&text)));
        items
    };
    let mut sending = declare(vertex, output, format!("{ty} {name}; {outputs} {ENCODER}"));
    let (main, body) = sending.iter().enumerate().find_map(|(index, item)| {
        Some((
            index,
            item.function()
                .filter(|function| function.name.is("main"))?
                .body?,
        ))
    })?;
    sending[main]
        .tokens
        .splice(body + 1..body + 1, part.name.with_code(&sent));
    let receiving = declare(
        fragment,
        input,
        format!("{inputs} {DECODER} {ty} {name} = {ty}(0u {received});"),
    );
    let mut program = program.clone();
    for (code, items) in program.stages.iter_mut().zip([sending, receiving]) {
        code.set_items(items);
    }
    Some(program)
}

/// If it is one integer, and the other inputs are plain floats that leave this much room.
fn only_flat_input(code: &StageCode, room: u32) -> Option<(usize, &Variable)> {
    let (mut flat, mut components) = (None, 0);
    for (index, item) in code.used_items() {
        if item
            .block()
            .is_some_and(|block| block.storage == Storage::In)
        {
            return None;
        }
        let Some(input) = item.interface(Storage::In) else {
            continue;
        };
        let is_plain = item.layout.is_empty()
            && input.dimensions.is_empty()
            && !["noperspective", "centroid", "sample"]
                .iter()
                .any(|kind| input.has(kind));
        let ty = value_type(&input.ty.text).filter(|_| is_plain)?;
        if !input.has("flat") {
            components += u32::from(ty.rows * ty.columns);
        } else if flat.replace((index, input)).is_some() {
            return None;
        }
    }
    let has_room = components.next_multiple_of(4) - components >= room;
    flat.filter(|(_, input)| has_room && (input.ty.is("int") || input.ty.is("uint")))
}

/// Where such an assignment is skipped, the output is undefined, and so may be the part too.
fn is_only_set_to_the_part(code: &StageCode, declaration: usize, name: &str) -> bool {
    let is_sound = |item: &Item| {
        let mut mentions = (0..item.tokens.len()).filter(|&at| item.tokens[at].is(name));
        mentions.all(|at| {
            let following = item.tokens[at + 1..]
                .iter()
                .map(|token| token.text.as_str());
            following.take(3).eq(["=", "gl_DrawIDARB", ";"])
        })
    };
    code.used_items()
        .all(|(index, item)| index == declaration || item.is_library() || is_sound(item))
}
