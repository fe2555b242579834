//! Files as people save them give the same plan.

use crate::snippets::{HEADER, compute};
use glslc_tests::App;

const SOURCE: &str = "// Ünïcödé, 日本語, русский, 🙂
#pragma PARAM TITLE \"Café\";
#include \"my café/part one.glsl\"
layout(std430) buffer Out { uint result[16]; };
#ifdef PROGRAM_0
#ifdef COMPUTE_SHADER
layout(local_size_x = 1) in;
void main() { result[0] = SUM(__LINE__, 2); result[1] = engineBuffer.mouseX; }
#endif
#endif
";
const PART: &str = "/* ½ */\n#define SUM(a, b) \\\n    (a + b)\n";
const SCRIPT: &str = "# déjà vu\n0 mouse 21 4\n";

type Save = fn(&str) -> Vec<u8>;

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// Windows-1252 agrees with Unicode on the letters used here, and saves what it lacks as `?`.
fn windows_1252(text: &str) -> Vec<u8> {
    let byte = |character| u8::try_from(character).unwrap_or(b'?');
    text.chars().map(byte).collect()
}

const WAYS: [(&str, Save); 13] = [
    ("BOM", |text| format!("\u{FEFF}{text}").into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last newline", |text| text.trim_end().into()),
    ("Ctrl-Z", |text| format!("{text}\x1A").into()),
    ("Ctrl-Z on the last line", |text| {
        format!("{}\x1A", text.trim_end()).into()
    }),
    ("UTF-16LE", |text| {
        utf16(
            &format!("\u{FEFF}{text}").replace('\n', "\r\n"),
            u16::to_le_bytes,
        )
    }),
    ("UTF-16BE", |text| {
        utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)
    }),
    ("unmarked UTF-16", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-32", |text| {
        format!("\u{FEFF}{text}")
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect()
    }),
    ("Windows-1252", windows_1252),
    ("no-break spaces", |text| {
        text.replace("2)", "\u{A0}2)")
            .replace(" 21", "\u{A0}21")
            .into()
    }),
    ("no-break spaces in Windows-1252", |text| {
        windows_1252(
            &text
                .replace(" = ", "\u{A0}=\u{A0}")
                .replace(" 21", "\u{A0}21"),
        )
    }),
];

fn saved(save: Save) -> App {
    let app = App::at("mes démos/app.glsl").flags("--portable");
    app.file("mes démos/app.glsl", save(SOURCE))
        .file("mes démos/my café/part one.glsl", save(PART))
        .file("entrée 1.txt", save(SCRIPT))
}

#[test]
fn apps_includes_and_scripts_may_be_saved_in_any_way() {
    let plain = saved(|text| text.into()).plan();
    assert_eq!(plain.plan().window.title, "Café");
    for (way, save) in WAYS {
        let app = saved(save);
        assert!(app.plan().bytes() == plain.bytes(), "{way}");
        let run = app.glslrun("app.plan --headless --dump Out=out.bin --input");
        run.arg("entrée 1.txt").succeeds();
        assert_eq!(
            app.read("out.bin")[..8],
            [10, 0, 0, 0, 21, 0, 0, 0],
            "{way}"
        );
    }
}

#[test]
fn a_trail_byte_does_not_continue_a_comment() {
    let comments: [&[u8]; 5] = [
        b"\x95\x5C",                               // 表 in Shift-JIS
        b"\x82\xC4\x95\x5C",                       // て表, which is partly valid UTF-8
        b"\x95\xCF\x8D\x58\x89\xC2\x94\x5C\r",     // 変更可能, and CRLF
        b"\xA6\xA8\xA5\x5C",                       // 成功 in Big5
        b"\xC4\x95\x5C\n// \x95\x5C\n// \x95\x5C", // a line that is all valid UTF-8
    ];
    let source = HEADER.to_owned() + &compute(0, "// @\nresult[0] = 7;");
    let (before, after) = source.split_once('@').unwrap();
    for comment in comments {
        let app = App::new([before.as_bytes(), comment, after.as_bytes()].concat());
        assert_eq!(app.run("").uints("Out")[0], 7, "{comment:x?}");
    }
}

#[test]
fn a_title_in_a_legacy_code_page_is_read() {
    let titles: [(&[u8], &str); 5] = [
        (b"\"Caf\xE9\"", "Café"),
        (b"\"Gr\xF6\xDFe \x96 5 \x80\"", "Größe – 5 €"),
        (b"\x93Pong\x94", "Pong"),
        (b"\"\xCF\xF0\xE8\xE2\xE5\xF2, \xEC\xE8\xF0\"", "Привет, мир"),
        (b"\"\x82\xB1\x82\xEA\x82\xCD\x95\x5C\"", "これは表"),
    ];
    for (bytes, title) in titles {
        let app = App::new([b"#pragma PARAM TITLE ", bytes, b";\n"].concat());
        assert_eq!(app.plan().plan().window.title, title);
    }
    let mixed = App::new(b"// caf\xE9\n#pragma PARAM TITLE \"Caf\xC3\xA9\";\n");
    assert_eq!(mixed.plan().plan().window.title, "Café");
}

#[test]
fn a_curly_quote_in_code_is_named() {
    let source = HEADER.to_owned() + &compute(0, "result[0] = @1;");
    let (before, after) = source.split_once('@').unwrap();
    for quote in ["’".as_bytes(), b"\x92"] {
        let app = App::new([before.as_bytes(), quote, after.as_bytes()].concat());
        app.error().assert_at(10, "curly quote");
    }
}
