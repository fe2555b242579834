//! The compiler's part of `<draw>`, `<text>` and `<ui>`: string literals, the font, and their programs.

mod font;
mod strings;

use crate::app::{App, Contents, Program};
use crate::session::Session;
use crate::{analyse, library, read};
use glslc_syntax::source::SourceFile;
use std::sync::Arc;

const QUEUE_BUFFER: &str = "GlslcOverlay";
const UI_BUFFER: &str = "GlslcUi";
const FONT_TEXTURE: &str = "glslc_font";

/// Puts the program of `<ui>` before the app's, and those that draw the queue after them, if needed.
pub fn lower(app: &App, session: &mut Session) -> App {
    let mut whole = app.clone();
    if uses(app, QUEUE_BUFFER) {
        let after = programs_of(&library::OVERLAY, &mut whole, session);
        whole.programs.extend(after);
        let font = Contents::later(|| font::TEXELS.clone());
        whole.supplied.contents.insert(FONT_TEXTURE.into(), font);
    }
    if uses(app, UI_BUFFER) {
        let before = programs_of(&library::UI_MOUSE, &mut whole, session);
        whole.programs.splice(..0, before);
    }
    strings::lower(&whole, session.earlier_texts)
}

/// Adds the file's pragmas to the app.
fn programs_of(file: &Arc<SourceFile>, app: &mut App, session: &mut Session) -> Vec<Program> {
    let mut macros = font::macros();
    macros.push(format!("GLSLC_SAMPLES={}", app.params.app.window.samples));
    let source = read::library_programs(file, &macros, session);
    let own = analyse::app(&source, session);
    app.params.textures.extend(own.params.textures);
    app.params.buffers.extend(own.params.buffers);
    own.programs
}

fn uses(app: &App, buffer: &str) -> bool {
    app.stages().any(|code| {
        let mut names = code
            .kept()
            .filter_map(|(_, variable)| code.buffer_name(variable));
        names.any(|name| name.is_library && name.is(buffer))
    })
}
