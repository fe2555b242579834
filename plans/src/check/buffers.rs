//! Buffers, and the layouts that reach into them.

use super::{Checked, MAX_COUNT, blob, each, entry, value_type};
use crate::{Buffer, MAX_RESOURCE_BYTES, Member, Plan, Scalar, Upload, VertexLayout, VertexStream};

/// Of structs and arrays together; whoever walks a layout recurses this deep.
const MAX_NESTING: usize = 256;
const MAX_UPLOAD_BYTES: u64 = 64 << 10;
/// Four times what drivers offer.
const MAX_LOCATIONS: u32 = u128::BITS;

pub fn buffer(buffer: &Buffer, bulk: &[u8]) -> Checked {
    let size = buffer.size;
    require!(
        size <= MAX_RESOURCE_BYTES,
        "{size} bytes are more than the limit of {MAX_RESOURCE_BYTES}"
    );
    if let Some(initial) = buffer.initial {
        require!(
            blob(initial, bulk)?.len() as u64 <= size,
            "its first bytes are more than its size"
        );
    }
    if let Some(open) = buffer.open {
        require!(
            open.start <= size && Some(open.len) <= buffer.capacity(),
            "its unsized array ends past its end"
        );
    }
    each("member", &buffer.members, |own| member(own, size))
}

pub fn member(member: &Member, buffer_size: u64) -> Checked {
    value_type(member.ty)?;
    require!(!member.path.is_empty(), "it has no name");
    require!(
        member.path.len() + member.dimensions().count() <= MAX_NESTING,
        "it is nested too deeply"
    );
    require!(
        member.matrix_stride <= MAX_RESOURCE_BYTES,
        "its matrix stride is too large"
    );

    let last_component = member.component_offset(member.ty.columns - 1, member.ty.rows - 1);
    let mut end = member
        .offset
        .saturating_add(last_component + member.ty.scalar.size());
    let mut elements = 1u64;
    for dimension in member.dimensions() {
        require!(
            dimension.stride <= MAX_RESOURCE_BYTES,
            "its array stride is too large"
        );
        // An unsized array may have no room for any element.
        let Some(last) = dimension.len.checked_sub(1) else {
            return Ok(());
        };
        elements = elements.saturating_mul(dimension.len);
        require!(
            elements <= buffer_size,
            "it has more elements than the buffer has bytes"
        );
        end = end.saturating_add(last * dimension.stride);
    }
    require!(end <= buffer_size, "it ends at byte {end} of {buffer_size}");
    Ok(())
}

pub fn upload(upload: &Upload, plan: &Plan) -> Checked {
    let size = entry("buffer", &plan.buffers, upload.buffer.index())?.size;
    let range = upload.range();
    require!(range.end <= size, "it ends at byte {} of {size}", range.end);
    require!(
        range.end - range.start <= MAX_UPLOAD_BYTES,
        "its fields lie too far apart"
    );
    Ok(())
}

pub fn vertex_layout(layout: &VertexLayout, plan: &Plan) -> Checked {
    if let Some(indices) = layout.indices {
        entry("buffer", &plan.buffers, indices.index())?;
    }
    require!(
        layout.streams.len() <= MAX_LOCATIONS as usize,
        "it has too many streams"
    );
    let mut fed_locations = 0;
    each("stream", &layout.streams, |own| {
        stream(own, plan, &mut fed_locations)
    })
}

fn stream(stream: &VertexStream, plan: &Plan, fed_locations: &mut u128) -> Checked {
    let size = entry("buffer", &plan.buffers, stream.buffer.index())?.size;
    require!(
        stream.offset <= size.min(MAX_COUNT.into()),
        "it starts past the end of its buffer"
    );
    require!(stream.stride <= MAX_COUNT, "its stride is too large");
    each("attribute", &stream.attributes, |attribute| {
        use Scalar::*;
        let location = attribute.location;
        require!(location < MAX_LOCATIONS, "there is no location {location}");
        require!(
            *fed_locations & (1 << location) == 0,
            "location {location} is fed twice"
        );
        *fed_locations |= 1 << location;
        require!(
            matches!(attribute.scalar, Float | Double | Int | Uint)
                && (1..=4).contains(&attribute.components),
            "no vertex input has its type"
        );
        Ok(())
    })
}
