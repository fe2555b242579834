//! The limit on all buffers and textures together.

use super::buffers::Buffers;
use super::textures::Textures;
use glslc_plan::MAX_TOTAL_BYTES;
use glslc_syntax::diagnostic::{Code, Result};

/// Blames the resource with which the sum passes the limit.
pub fn check(buffers: &Buffers, textures: &Textures, window: [u32; 2]) -> Result<()> {
    let mut buffers: Vec<_> = buffers.list.iter().collect();
    buffers.sort_by_key(|buffer| !buffer.is_library);
    let buffers = (buffers.iter()).map(|buffer| (&buffer.name, buffer.span, buffer.size));
    let textures = (textures.list.iter())
        .map(|texture| (&texture.plan.name, texture.span, texture.plan.bytes(window)));
    let mut total = 0u64;
    for (name, span, bytes) in buffers.chain(textures) {
        total = total.saturating_add(bytes);
        if total > MAX_TOTAL_BYTES {
            let limit = MAX_TOTAL_BYTES >> 30;
            let message =
                format!("with `{name}`, the buffers and textures pass the limit of {limit} GiB");
            return Err(Code::LimitExceeded.at(span, message));
        }
    }
    Ok(())
}
