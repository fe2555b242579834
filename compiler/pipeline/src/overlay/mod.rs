//! The compiler's part of `<draw>`, `<text>` and `<ui>`: string literals, the font, and their programs.

mod font;
mod strings;

pub use strings::Strings;

use crate::app::Program;
use crate::library;
use crate::resources::Resources;
use glslc_syntax::container::{self, Container};
use glslc_syntax::diagnostic::Diagnostics;
use glslc_syntax::params::{self, Params};
use glslc_syntax::preprocess::Preprocessor;
use glslc_syntax::source::Sources;

const QUEUE_BUFFER: &str = "GlslcOverlay";
const UI_BUFFER: &str = "GlslcUi";
const FONT_TEXTURE: &str = "glslc_font";

/// Puts the program of `<ui>` before the app's, and those that draw the queue after them, if needed.
///
/// Each file is read as an app of its own, so that no macro, pragma or warning of the real one meets it.
pub fn add_programs(
    programs: &mut Vec<Program>,
    params: &mut Params,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
    mut read: impl FnMut(Container, &mut Params, &Sources, &mut Diagnostics) -> Vec<Program>,
) {
    let mut read_file = |file| {
        let root = sources.add(file);
        let container = container::read(
            &mut Preprocessor::new(
                sources,
                diagnostics,
                &library::StandardLibrary,
                &font::macros(),
                &[],
                &|_| false,
            ),
            root,
        );
        let mut own = params::read(&container, String::new(), diagnostics);
        params.textures.append(&mut own.textures);
        params.buffers.append(&mut own.buffers);
        read(container, &mut own, sources, diagnostics)
    };
    if uses(programs, QUEUE_BUFFER) {
        programs.extend(read_file(&library::OVERLAY));
    }
    if uses(programs, UI_BUFFER) {
        programs.splice(..0, read_file(&library::UI_MOUSE));
    }
}

fn uses(programs: &[Program], buffer: &str) -> bool {
    (programs.iter().flat_map(|program| &program.stages))
        .flat_map(|code| code.used_items())
        .filter_map(|(_, item)| item.buffer_block().filter(|_| item.is_library()))
        .any(|block| block.name.is(buffer))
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
