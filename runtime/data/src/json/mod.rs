//! A buffer as JSON: structs are objects, and a matrix is an array of its columns. Infinity and NaN,
//! which JSON lacks, are strings.

mod read;
mod write;

pub use read::read;
pub use write::write;

use glslc_plan::Member;

/// Groups members that share their first `depth` steps by the step after those.
fn fields(members: &[Member], depth: usize) -> impl Iterator<Item = &[Member]> {
    members.chunk_by(move |a, b| {
        a.path[depth] == b.path[depth] && a.path.len().min(b.path.len()) > depth + 1
    })
}
