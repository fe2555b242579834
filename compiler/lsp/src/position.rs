//! Byte offsets to and from the protocol's lines and UTF-16 columns.

use glslc_syntax::source::{Sources, Span};
use lsp_types::{Position, Range};

/// Lines may end in LF, CRLF or CR. A position past an end means that end.
pub fn offset(text: &str, position: Position) -> usize {
    let mut rest = text;
    for _ in 0..position.line {
        let Some(end) = rest.find(['\r', '\n']) else {
            return text.len();
        };
        rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
    }
    let mut units = 0;
    let column = rest.find(|c: char| {
        units += c.len_utf16();
        c == '\r' || c == '\n' || units > position.character as usize
    });
    text.len() - rest.len() + column.unwrap_or(rest.len())
}

pub fn range(sources: &Sources, span: Span) -> Range {
    let file = sources.file(span.file);
    let position = |offset: u32| {
        let offset = file.text.floor_char_boundary(offset as usize);
        let line = file.line_of(offset);
        let before = &file.text[file.line_range(line).start..offset];
        Position::new(line as u32, before.encode_utf16().count() as u32)
    };
    Range::new(position(span.start), position(span.end))
}
