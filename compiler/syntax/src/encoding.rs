//! Source files in legacy code pages, which carry no mark of which one they are in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

/// The no-break space of the Windows and ISO code pages, which tells none from another.
const NO_BREAK_SPACE: u8 = 0xA0;
/// Enough to tell the code page by.
const SAMPLE_BYTES: usize = 16 << 10;

/// UTF-8 with `\n` line ends.
pub fn decode(bytes: &[u8]) -> String {
    glslc_text::decode_text_with(bytes, legacy)
}

fn legacy(bytes: &[u8]) -> String {
    let lines = || bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let (unicode, others): (Vec<_>, Vec<_>) = lines()
        .filter(|line| !line.is_ascii())
        .partition(|line| str::from_utf8(line).is_ok());
    let encoding = detect(&others);
    // A UTF-8 file may have a line pasted in, and a legacy line may be valid UTF-8 by chance.
    let is_mixed = unicode.len() >= others.len();
    let mut text = String::with_capacity(bytes.len());
    for line in lines() {
        if let Ok(line) = str::from_utf8(line)
            && (is_mixed || line.is_ascii())
        {
            text.push_str(line);
            continue;
        }
        let decoded = encoding.decode_without_bom_handling(line).0;
        match decoded.rsplit_once('\\') {
            // The guess can be wrong for a short text, and that must never swallow the next line.
            Some((comment, end @ ("\n" | "\r"))) if ends_comment_in_trail_byte(line) => {
                text.extend([comment, end])
            }
            _ => text.push_str(&decoded),
        }
    }
    text
}

fn detect(lines: &[&[u8]]) -> &'static Encoding {
    let is_telling = |byte: &u8| !byte.is_ascii() && *byte != NO_BREAK_SPACE;
    let telling = lines.iter().filter(|line| line.iter().any(is_telling));
    let sample: Vec<u8> = (telling.copied().flatten().copied().take(SAMPLE_BYTES)).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}

/// In Shift-JIS, GBK and Big5, the second byte of a character may be that of `\`.
fn ends_comment_in_trail_byte(line: &[u8]) -> bool {
    matches!(line, [.., 0x81..=0xFE, b'\\', _]) && line.windows(2).any(|pair| pair == b"//")
}
