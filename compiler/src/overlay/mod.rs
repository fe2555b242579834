//! The compiler's part of `<draw>` and `<text>`: string literals, the font, and the programs that draw.

mod font;
mod strings;

pub use strings::Strings;

use crate::app::Program;
use crate::container;
use crate::diagnostic::Diagnostics;
use crate::library;
use crate::params::{self, Params};
use crate::preprocess::Preprocessor;
use crate::resources::Resources;
use crate::source::Sources;
use std::collections::HashSet;

const QUEUE_BUFFER: &str = "GlslcOverlay";
const FONT_TEXTURE: &str = "glslc_font";

/// The programs that draw the queue, if some stage fills it. Their parameters join `params`.
///
/// They are read as an app of their own, so that no macro, pragma or warning of the real one meets them.
pub fn read(
    programs: &[Program],
    params: &mut Params,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<container::Container> {
    (programs.iter().flat_map(|program| &program.stages))
        .flat_map(|code| code.used_items())
        .filter_map(|(_, item)| item.buffer_block().filter(|_| item.is_library()))
        .find(|block| block.name.is(QUEUE_BUFFER))?;
    let root = sources.add(&library::OVERLAY);
    let container = container::read(
        &mut Preprocessor::new(sources, diagnostics, &font::macros(), &[], &HashSet::new()),
        root,
    );
    let own = params::read(&container, String::new(), diagnostics);
    params.programs.extend(own.programs);
    params.textures.extend(own.textures);
    Some(container)
}

/// Gives the font and the table of strings their contents, where the app has them.
pub fn fill(resources: &mut Resources, strings: &Strings) {
    if let Some(id) = resources.textures.id(FONT_TEXTURE) {
        resources.textures.list[id.index()].initial = Some(font::TEXELS.clone());
    }
    if let Some(id) = resources.buffers.id(strings::TABLE_BUFFER) {
        let buffer = &mut resources.buffers.list[id.index()];
        let mut bytes = strings.bytes();
        bytes.resize(buffer.size as usize, 0);
        buffer.initial = Some(bytes);
    }
}
