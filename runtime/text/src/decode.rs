//! Text files as people save them.

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in LF.
/// Anything else is read as Latin-1, which is enough where only ASCII has a meaning.
pub fn decode_text(bytes: &[u8]) -> String {
    decode_text_with(bytes, |bytes| {
        bytes.iter().copied().map(char::from).collect()
    })
}

/// As `decode_text`, with another decoder for what is not Unicode.
pub fn decode_text_with(bytes: &[u8], legacy: fn(&[u8]) -> String) -> String {
    let utf8 = |bytes| str::from_utf8(bytes).map_or_else(|_| legacy(bytes), String::from);
    let mut text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if is_unmarked_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if is_unmarked_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors and `copy a+b` end a file with Ctrl-Z.
    if let Some(body) = text.trim_end_matches('\n').strip_suffix('\x1A') {
        text.truncate(body.trim_end_matches('\x1A').len());
    }
    text
}

/// Code is mostly ASCII, whose high bytes in UTF-16 are zero; other encodings have no zeros.
fn is_unmarked_utf16(bytes: &[u8], high_byte: usize) -> bool {
    let (units, _) = bytes.as_chunks::<2>();
    let zeros = |at: usize| units.iter().filter(|unit| unit[at] == 0).count();
    let high = zeros(high_byte);
    high * 8 > units.len() && high > 4 * zeros(1 - high_byte)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, odd_byte) = bytes.as_chunks();
    char::decode_utf16(units.iter().copied().map(unit))
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .chain(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::decode_text;

    #[test]
    fn every_encoding_gives_the_same_text() {
        for mark in ["", "\u{FEFF}"] {
            let text = format!("{mark}a // é 日本 🙂\r\nb\rc\n");
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, text.into_bytes()] {
                assert_eq!(decode_text(&bytes), "a // é 日本 🙂\nb\nc\n");
            }
        }
    }

    #[test]
    fn other_bytes_are_latin_1() {
        assert_eq!(decode_text(b"a\xE9\xA0b\r\n\x1A"), "aé\u{A0}b\n");
    }
}
