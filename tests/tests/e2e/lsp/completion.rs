use super::*;

/// Types each text at the mark, and expects the first words to be offered and the others not.
#[track_caller]
fn check(mark: &str, cases: &[(&str, &str, &str)]) {
    let (app, mut editor) = editing(APP);
    app.write("noise.glsl", "");
    for (typed, offered, withheld) in cases {
        let text = APP.replace(mark, typed);
        editor.edit(FILE, Value::Null, &text);
        let before = &APP[..APP.find(mark).unwrap()];
        let items = editor.ask("completion", FILE, at(&text, &format!("{before}{typed}|")));
        let labels: Vec<_> = items
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["label"].as_str().unwrap())
            .collect();
        for word in offered.split_whitespace() {
            assert!(labels.contains(&word), "`{typed}` lacks {word}: {labels:?}");
        }
        for word in withheld.split_whitespace() {
            assert!(!labels.contains(&word), "`{typed}` offers {word}");
        }
    }
}

#[test]
fn names_follow_scopes_and_stages() {
    check(
        "/*body*/",
        &[
            (
                "",
                "slot delta body other world speed stretch COUNT glow",
                "hidden turn color mass World",
            ),
            (
                "float x = mi",
                "mix key_pressed KEY_W engineBuffer gl_GlobalInvocationID vec3",
                "",
            ),
            ("if (true) { for (int k = 0; k < (", "k slot", "hidden"),
            ("for (int k = 0; k < 2; k++) slot += ", "k", ""),
            ("for (int k = 0; k < 2; k++) slot++; ", "slot", "k"),
            ("// sl", "", "slot"),
            ("float x = 1.", "", "slot x"),
        ],
    );
}

#[test]
fn members_follow_chains() {
    check(
        "/*body*/",
        &[
            ("world.", "time bodies", "mass slot"),
            ("world.bodies.", "length", "mass"),
            (
                "world.bodies[min(slot, 3)].ma",
                "position mass trail",
                "time",
            ),
            ("other.trail[1].", "x xy rg", "z"),
            ("float f = dot(body.position.zy.", "x y", "z"),
            ("stretch(vec3(1)).", "xyz", "w"),
            ("(2.0 * body.position + delta).", "xyz", "w"),
            ("(mat4(1) * vec4(1)).", "w", ""),
            ("normalize(body.position).", "z", "w"),
            ("imageLoad(glow, ivec2(0)).", "rgba", ""),
            ("mat3 m; m[0].", "z", "w"),
            ("gl_GlobalInvocationID.", "xyz", "w"),
            ("drawCommandBuffer.commands[0].", "instanceCount", ""),
            ("vec2 world; world.", "x", "time"),
        ],
    );
}

#[test]
fn pragmas_and_their_values() {
    check(
        "/*show*/",
        &[
            ("#pra", "pragma include", ""),
            ("#pragma ", "PARAM TEXTURE BUFFER PROGRAM_move_PARAM", ""),
            ("#pragma PARAM BL", "BLEND WIDTH", "speed"),
            ("#pragma PROGRAM_show_PARAM ", "VBO", "WIDTH"),
            ("#pragma PARAM BLEND ", "alpha add", "World"),
            ("#pragma param primitive tri", "triangle_strip", ""),
            ("#pragma PARAM STENCIL equal 1 ", "keep", "equal"),
            ("#pragma PARAM VBO ", "World", "glow world"),
            ("#pragma PARAM TARGET glow ", "glow", "World"),
            ("#pragma PARAM DISPATCH_OVER ", "COUNT glow", "KEY_W"),
            ("#pragma TEXTURE glow ", "size wrap", "count"),
            (
                "#pragma TEXTURE glow wrap=clamp format=",
                "rgba8 depth24",
                "clamp",
            ),
            ("#pragma TEXTURE glow filter=n", "nearest", ""),
            ("#pragma UNIFORM ", "speed", "glow"),
            ("#pragma ALLOW ", "W0401", "E0201"),
            ("#ifdef VER", "VERTEX_SHADER PROGRAM_show_VERTEX_SHADER", ""),
            ("#include \"no", "noise.glsl", ""),
        ],
    );
}
