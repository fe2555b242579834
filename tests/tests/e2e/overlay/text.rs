use super::{BLACK, app, source};
use glslc_tests::{App, Picture};
use std::collections::HashSet;
use std::ops::Range;

/// The left, top, right and bottom of what is lit in those rows.
fn ink(picture: &Picture, rows: Range<u32>) -> [u32; 4] {
    let pixels = rows.flat_map(|y| (0..picture.width).map(move |x| (x, y)));
    let lit = pixels.filter(|&(x, y)| picture.pixel(x, y)[0] > 127);
    lit.fold([u32::MAX, u32::MAX, 0, 0], |[l, t, r, b], (x, y)| {
        [l.min(x), t.min(y), r.max(x + 1), b.max(y + 1)]
    })
}

fn block(picture: &Picture, columns: Range<u32>, rows: Range<u32>) -> Vec<[u8; 3]> {
    let pixels = rows.flat_map(|y| columns.clone().map(move |x| (x, y)));
    pixels.map(|(x, y)| picture.pixel(x, y)).collect()
}

#[test]
fn strings_look_as_their_literals_do() {
    let pairs = [
        ("to_string(0)", "0"),
        ("to_string(-1234567890)", "-1234567890"),
        ("to_string(int(0x80000000u))", "-2147483648"),
        ("to_string(~0u)", "4294967295"),
        ("to_string(-0.001)", "0.00"),
        ("to_string(-3.14159, 3)", "-3.142"),
        ("to_string(9.999)", "10.00"),
        ("to_string(0.05, 1000)", "0.050000"),
        ("to_string(2.75, -1)", "3"),
        ("to_string(-999999936.0, 6)", "-999999936.000000"),
        ("to_string(1.5e12)", "1.50e+12"),
        ("to_string(-9.999e9, 1)", "-1.0e+10"),
        ("to_string(3.4e38)", "3.40e+38"),
        ("to_string(uintBitsToFloat(0x7FC00000u))", "NaN"),
        ("to_string(uintBitsToFloat(0xFF800000u))", "-inf"),
        ("char_string(65)", "A"),
        ("char_string(0xE9)", "?"),
        ("engineBuffer.frame == 0 ? \"yes\" : \"no\"", "yes"),
        ("\"one \" TWO", "one two"),
        ("names[engineBuffer.frame + 1]", "b"),
        ("same(\"\\\"\\\\\")", "\\\"\\\\"),
    ];
    let shared = "#include <text>
        #define TWO \"two\"
        const String names[] = String[](\"a\", \"b\");
        String same(String text) { return text; }";
    let list = pairs.map(|(made, literal)| format!("{made}, \"{literal}\""));
    let body = format!(
        "String texts[] = String[]({});
        for (int i = 0; i < texts.length(); i++)
            draw_text(texts[i], vec2(250, 32 * i), 20, vec4(1), ALIGN_RIGHT);",
        list.join(", ")
    );
    let picture = app(shared, &body).run("--size 256x1400").picture();
    for (top, (made, _)) in (0..).step_by(64).zip(pairs) {
        let [found, expected] = [top, top + 32].map(|y| block(&picture, 0..256, y..y + 32));
        assert!(expected.iter().any(|&pixel| pixel != BLACK), "{made}");
        let mut levels = found.iter().zip(&expected);
        assert!(levels.all(|(a, b)| a[0].abs_diff(b[0]) <= 4), "{made}");
    }
}

#[test]
fn text_stands_where_its_width_and_alignment_say() {
    let shared = "#include <text>\nbuffer Out { float widths[4]; vec2 pen; };";
    let body = r#"
        draw_text("HH", vec2(200, 0), 100, vec4(1));
        draw_text("HH", vec2(200, 100), 100, vec4(1), ALIGN_CENTER);
        pen = draw_text("HH\nH", vec2(200, 200), 100, vec4(1), ALIGN_RIGHT);
        widths = float[](text_width("HH", 100), text_width("H\nHHH\n", 10), text_width("", 9),
            text_width(to_string(10), 100));"#;
    let app = app(shared, body);
    let capture = app.run("--size 400x450").capture(&["Out.bin"]);
    // An H is 71 wide and high at this size, with 8.5 of room on each side. A digit is 57 wide.
    let expected = [142.0, 21.3, 0.0, 114.0, 200.0, 325.0];
    crate::snippets::assert_close(&capture.floats("Out")[..6], &expected);
    let picture = capture.picture();
    assert_eq!(ink(&picture, 0..100), [208, 14, 334, 85]);
    assert_eq!(ink(&picture, 100..200), [137, 114, 263, 185]);
    assert_eq!(ink(&picture, 200..300), [66, 214, 192, 285]);
    assert_eq!(ink(&picture, 300..450), [137, 339, 192, 410]);
}

#[test]
fn every_printable_character_has_a_glyph_of_its_own_at_12_pixels() {
    let body = "for (int i = 0; i < 95; i++)
        draw_text(char_string(32 + i), vec2(16 * i + 2, 2), 12, vec4(1));";
    let picture = app("#include <text>", body).run("--size 1520x20").picture();
    let cells = Vec::from_iter((0..95).map(|i| block(&picture, 16 * i..16 * i + 16, 0..20)));
    assert!(cells[0].iter().all(|&pixel| pixel == BLACK));
    assert_eq!(HashSet::<_>::from_iter(&cells).len(), 95);
}

#[test]
fn a_string_in_a_buffer_means_the_same_to_an_earlier_program_and_beside_printf() {
    let shared = "#include <debug>\n#include <text>\nbuffer Kept { String kept; };";
    let writer = r#"#ifdef PROGRAM_writer
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() { kept = "Later"; printf("é\t%d\n", 7); }
        #endif
        #endif"#;
    let draw = |text| format!("draw_text({text}, vec2(4), 20, vec4(1));");
    let stored = App::new(source(shared, &draw("kept")) + writer).flags("--debug");
    stored.run("--size 80x30").picture().assert_filled(BLACK);
    let direct = app("#include <text>", &draw("\"Later\""));
    let picture = |app: &App| app.run("--size 80x30 --frames 2").picture();
    assert_eq!(picture(&stored), picture(&direct));
}

#[test]
fn an_app_keeps_its_own_struct_called_string() {
    let body = "draw_text(\"H\", vec2(0), String(100).tension, vec4(1));";
    let app = app("#include <text>\nstruct String { float tension; };", body);
    assert_eq!(ink(&app.run("").picture(), 0..100), [8, 14, 63, 85]);
}

#[test]
fn a_bad_literal_is_blamed_at_its_character() {
    for (literal, column, words) in [
        (r#""a\tb""#, 14, r"`\t` is not an escape"),
        ("\"90°\"", 15, "no `°` (U+00B0)"),
        ("\"a\tb\"", 14, "U+0009"),
    ] {
        let body = format!("text_width({literal}\n, 1);");
        let error = App::new(source("#include <text>", &body)).error();
        error.assert_at(6, words);
        assert_eq!(error.column, column, "{literal}");
    }
    let misused = App::new(source("#include <text>", "float x = \"1\";"));
    misused.error().assert_at(6, "String");
    let without = App::new(source("#include <draw>", "float x = \"1\";"));
    without.error().assert_at(6, "no strings");
}
