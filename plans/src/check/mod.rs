//! Checks a plan whole, so that whoever runs it can trust its indices and ranges.
//!
//! A plan is still a program: nothing here looks into its GLSL or its driver binaries.

/// Fails with the message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}

mod buffers;
mod commands;
mod programs;
#[cfg(test)]
mod tests;
mod textures;

use crate::{Blob, DebugLog, Limit, MAX_TOTAL_BYTES, Member, Plan, ValueType, Window};

/// OpenGL takes sizes, counts and locations as signed 32-bit numbers.
const MAX_COUNT: u32 = i32::MAX as u32;
const MAX_SAMPLES: u32 = 256;

/// Fails with one line that names the place and the fault.
type Checked<T = ()> = Result<T, String>;

/// Each table is checked before anything that points into it.
pub fn check(plan: &Plan, bulk: &[u8]) -> Checked {
    window(&plan.window)?;
    each("buffer", &plan.buffers, |buffer| {
        buffers::buffer(buffer, bulk)
    })?;
    each("upload", &plan.uploads, |upload| {
        buffers::upload(upload, plan)
    })?;
    each("upload of a frame", &plan.frame_uploads, |id| {
        entry("upload", &plan.uploads, id.index()).map(drop)
    })?;
    each("texture", &plan.textures, |texture| {
        textures::texture(texture, bulk)
    })?;
    require!(
        plan.resource_bytes([1, 1]) <= MAX_TOTAL_BYTES,
        "its resources take more than the limit of {MAX_TOTAL_BYTES} bytes"
    );
    each("program", &plan.programs, |own| {
        programs::program(own, plan)
    })?;
    each("setting", &plan.settings, programs::setting)?;
    plan.debug.iter().try_for_each(|log| debug_log(log, plan))?;
    if let Some(flag) = plan.quit {
        let size = entry("buffer", &plan.buffers, flag.index())?.size;
        require!(size >= 4, "its quit flag has only {size} bytes");
    }
    open_gl(plan, bulk)
}

fn open_gl(plan: &Plan, bulk: &[u8]) -> Checked {
    let gl = &plan.gl;
    each("limit", &gl.requirements.limits, |&(limit, _)| {
        if let Limit::WorkGroupCount(axis) | Limit::WorkGroupSize(axis) = limit {
            require!(axis < 3, "there is no axis {axis}");
        }
        Ok(())
    })?;
    each("vertex layout", &gl.vertex_layouts, |layout| {
        buffers::vertex_layout(layout, plan)
    })?;
    each("sampler", &gl.samplers, textures::sampler)?;
    each("framebuffer", &gl.framebuffers, |framebuffer| {
        textures::framebuffer(framebuffer, plan)
    })?;
    programs::code(plan, bulk)?;
    programs::locations(plan)?;
    commands::frames(plan)
}

/// Gives its bytes.
pub fn saved_buffer<'a>(members: &[Member], bytes: Blob, bulk: &'a [u8]) -> Checked<&'a [u8]> {
    each("member", members, |own| buffers::member(own, bytes.len))?;
    blob(bytes, bulk)
}

fn debug_log(log: &DebugLog, plan: &Plan) -> Checked {
    let size = plan
        .buffers
        .get(log.buffer.index())
        .map(|buffer| buffer.size);
    require!(
        size == Some(crate::log::BYTES),
        "its debug log has no buffer of the right size"
    );
    require!(
        log.sites.is_sorted_by(|a, b| a.id < b.id),
        "its debug sites are out of order"
    );
    Ok(())
}

fn window(
    &Window {
        width,
        height,
        samples,
        ..
    }: &Window,
) -> Checked {
    let sides = 1..=MAX_COUNT;
    require!(
        sides.contains(&width) && sides.contains(&height),
        "the window cannot be {width}x{height}"
    );
    require!(
        (1..=MAX_SAMPLES).contains(&samples),
        "the window cannot have {samples} samples"
    );
    Ok(())
}

fn each<'a, T>(what: &str, table: &'a [T], mut check: impl FnMut(&'a T) -> Checked) -> Checked {
    let mut entries = table.iter().enumerate();
    entries
        .try_for_each(|(index, entry)| check(entry).map_err(|why| format!("{what} {index}: {why}")))
}

fn entry<'a, T>(what: &str, table: &'a [T], index: usize) -> Checked<&'a T> {
    table
        .get(index)
        .ok_or_else(|| format!("there is no {what} {index}"))
}

fn blob(blob: Blob, bulk: &[u8]) -> Checked<&[u8]> {
    let end = blob.offset.saturating_add(blob.len);
    require!(
        end <= bulk.len() as u64,
        "its bytes lie past the end of the file"
    );
    Ok(&bulk[blob.offset as usize..end as usize])
}

fn value_type(ty: ValueType) -> Checked {
    let ValueType {
        scalar,
        columns,
        rows,
    } = ty;
    let is_real = matches!(scalar, crate::Scalar::Float | crate::Scalar::Double);
    let is_vector = columns == 1 && (1..=4).contains(&rows);
    let is_matrix = is_real && (2..=4).contains(&columns) && (2..=4).contains(&rows);
    require!(is_vector || is_matrix, "there is no type {ty}");
    Ok(())
}

/// Where the last of `count` items ends; `u64::MAX` past that, and 0 for none.
fn end_of(start: u64, count: u64, stride: u64, item_bytes: u64) -> u64 {
    count.checked_sub(1).map_or(0, |last| {
        last.saturating_mul(stride)
            .saturating_add(start)
            .saturating_add(item_bytes)
    })
}
