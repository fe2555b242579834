//! What a buffer starts with: its members' initialisers, and its file.

use super::Context;
use super::declaration::Declaration;
use glslc_data::{Form, Loaded, MAX_FILE_BYTES};
use glslc_plan::{Member, OpenArray};
use glslc_semantics::Number;
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::Name;
use glslc_syntax::source;

/// A name's initialisers, from all its declarations. An unsized array's reaches to its last element's end.
pub(super) fn of_initialisers(declarations: &[Declaration]) -> Result<Vec<u8>> {
    let (mut bytes, mut seen) = (Vec::new(), Vec::<&super::declaration::Field>::new());
    for (declaration, field) in declarations
        .iter()
        .flat_map(|own| own.fields.iter().map(move |field| (own, field)))
    {
        let Some(value) = &field.first_value else {
            continue;
        };
        if let Some(other) = seen.iter().find(|other| {
            other.name.text == field.name.text && other.first_value != field.first_value
        }) {
            let message = format!(
                "`{}` of `{}` has two first values",
                field.name.text, declaration.name.text
            );
            let fault = field
                .name
                .fault(Code::LayoutConflict, message)
                .related(other.name.site(), "the other");
            return Err(fault.help("one name is one buffer, across all programs"));
        }
        seen.push(field);
        let members: Vec<_> = declaration.members_of(field).into_iter().cloned().collect();
        let mut numbers = &value[..];
        place(&members, 0, 0, 0, &mut numbers, &mut bytes);
        if let Some(stride) = declaration.layout.open_stride.filter(|_| {
            members
                .iter()
                .all(|own| own.offset >= declaration.layout.size)
        }) {
            let start = declaration.layout.size;
            bytes.resize(
                (start + (bytes.len() as u64 - start).next_multiple_of(stride)) as usize,
                0,
            );
        }
    }
    Ok(bytes)
}

/// The members share their first `depth` steps, and the indices so far put them `shift` bytes along.
fn place(
    members: &[Member],
    depth: usize,
    dimension: usize,
    shift: u64,
    numbers: &mut &[Number],
    bytes: &mut Vec<u8>,
) {
    let Some(member) = members.first() else {
        return;
    };
    if let Some(array) = member.path[depth].dimensions.get(dimension) {
        let mut index = 0;
        while !numbers.is_empty() && (index < array.len || array.len == 0) {
            place(
                members,
                depth,
                dimension + 1,
                shift + index * array.stride,
                numbers,
                bytes,
            );
            index += 1;
        }
    } else if member.path.len() > depth + 1 {
        for field in members.chunk_by(|a, b| a.path[depth + 1] == b.path[depth + 1]) {
            place(field, depth + 1, 0, shift, numbers, bytes);
        }
    } else {
        for offset in member.component_offsets() {
            let (at, size) = (
                (member.offset + shift + offset) as usize,
                member.ty.scalar.size() as usize,
            );
            let bits = numbers.split_off_first().map_or(0, |number| number.bits());
            bytes.resize(bytes.len().max(at + size), 0);
            bytes[at..at + size].copy_from_slice(&bits.to_le_bytes()[..size]);
        }
    }
}

/// Over `initial`. `room` is the buffer at the largest that it may be.
pub(super) fn of_file(
    file: &Name,
    room: &glslc_plan::Buffer,
    initial: &[u8],
    context: &mut Context,
) -> Result<Vec<u8>> {
    let path = context.sources.beside(file.span.file, &file.value);
    context.sources.depend_on(&path);
    let fault = |code: Code, why: String| {
        code.at(
            file.span,
            format!("cannot read `{}`: {why}", path.display()),
        )
    };
    let mut bytes = source::read_file(&path, MAX_FILE_BYTES)
        .map_err(|error| fault(Code::UnreadableFile, source::describe(&error)))?;
    let Some(form) = Form::of(&path).filter(|form| !matches!(form, Form::Raw | Form::Picture))
    else {
        bytes.extend(initial.get(bytes.len()..).unwrap_or_default());
        return Ok(bytes);
    };
    let loaded = glslc_data::read_buffer(room, initial, form, &bytes.into())
        .map_err(|why| fault(Code::BrokenAsset, why))?;
    if let Some(warning) = &loaded.warning {
        (context.diagnostics).push(
            Code::IncompleteAsset.at(file.span, format!("in `{}`: {warning}", path.display())),
        );
    }
    let mut bytes = loaded.bytes.to_vec();
    bytes.resize(
        end_of(&loaded, room.open).map_or(bytes.len(), |end| end as usize),
        0,
    );
    Ok(bytes)
}

/// How large the buffer must be for the file that `--load` names, if that sets its length.
pub(super) fn room_for_load(
    room: &glslc_plan::Buffer,
    context: &Context,
) -> std::result::Result<Option<u64>, String> {
    let load = context
        .loads
        .iter()
        .find(|load| load.name == room.name && load.form != Form::Picture);
    let Some(load) = load.filter(|_| room.open.is_some()) else {
        return Ok(None);
    };
    let loaded = glslc_data::read_buffer(room, &[], load.form, &load.contents)
        .map_err(|why| format!("{}: {why}", load.flag))?;
    Ok(end_of(&loaded, room.open))
}

fn end_of(loaded: &Loaded, open: Option<OpenArray>) -> Option<u64> {
    loaded
        .length
        .zip(open)
        .map(|(length, open)| open.start + length * open.stride)
}
