use super::*;

/// The app as it is, and with unfinished code of several kinds.
fn drafts() -> impl Iterator<Item = String> {
    let typed = [
        "/* 🌍 */",
        "body.",
        "if (delta > ",
        "while (true) {",
        "vec3",
        "stretch(vec3(1, ",
    ];
    typed
        .into_iter()
        .map(|typed| APP.replace("/*body*/", typed))
}

#[test]
fn hover_tells_docs_layouts_and_users() {
    let (_app, mut editor) = editing(APP);
    for text in drafts() {
        editor.edit(FILE, Value::Null, &text);
        // A Body is 12 + 4 + 4 * 8 = 48 bytes, and is aligned to 16.
        for (context, facts) in [
            (
                "= str|etch(",
                &["vec3 stretch(vec3 by)", "Twice as far."][..],
            ),
            ("key_pr|essed", &["is held now"]),
            ("image|Store", &["void imageStore("]),
            ("body.ma|ss +=", &["float mass", "offset 28", "stride 48"]),
            ("world.ti|me", &["offset 0"]),
            (
                "BUFFER Wor|ld",
                &[
                    "All that moves.",
                    "400 bytes",
                    "Written by `move`\n",
                    "Read by `move` and `show`",
                ],
            ),
            ("= wor|ld.time", &["400 bytes"]),
            (
                "texture(gl|ow",
                &["rgba16f, 32x16", "Written by `move`", "Read by `show`"],
            ),
            ("DISPATCH_|OVER", &["DISPATCH_OVER x"]),
            ("COU|NT;", &["#define COUNT 8"]),
        ] {
            let hover = editor.ask("hover", FILE, at(&text, context));
            let said = hover["contents"]["value"].as_str().unwrap_or_default();
            assert!(
                facts.iter().all(|fact| said.contains(fact)),
                "{context}: {said}\n{text}"
            );
        }
    }
}

#[test]
fn hover_remembers_a_buffer_that_an_open_brace_hides() {
    let text = APP.replace("layout(local", "buffer Own { vec4 own; };\nlayout(local");
    let (_app, mut editor) = editing(&text);
    editor.diagnostics(FILE);
    editor.edit(
        FILE,
        Value::Null,
        &text.replace("/*body*/", "while (true) {"),
    );
    let said = editor
        .ask("hover", FILE, at(&text, "buffer |Own"))
        .to_string();
    assert!(said.contains("16 bytes"), "{said}");
}

#[test]
fn definitions_are_found_from_code_and_pragmas() {
    let (_app, mut editor) = editing(APP);
    for text in drafts() {
        editor.edit(FILE, Value::Null, &text);
        for (from, to) in [
            ("= |stretch(", "vec3 |stretch"),
            ("* delta|;", "float |delta)"),
            ("vec2(del|ta)", "float |delta ="),
            ("+= tu|rn", "int |turn"),
            ("].pos|ition", "vec3 |position"),
            ("Bo|dy body", "struct |Body"),
            ("BUFFER W|orld", "buffer |World"),
            ("count=CO|UNT", "define |COUNT"),
            ("texture(g|low", "sampler2D |glow"),
            ("adv|ance(gl_", "void |advance"),
        ] {
            let found = editor.ask("definition", FILE, at(&text, from));
            assert_eq!(found["range"]["start"], at(&text, to), "{from}\n{text}");
        }
    }
}

#[test]
fn definitions_lead_into_includes_and_the_built_ins() {
    let text = APP
        .replace("/*top*/", "#include \"lib/a.glsl\"")
        .replace("/*body*/", "helper();");
    let header = "// é\nvoid helper() {}\n";
    let app = App::new("").file("lib/a.glsl", header);
    let mut editor = Editor::new(&app);
    editor.open(FILE, &text);
    assert_eq!(
        editor.ask("definition", FILE, at(&text, "lib/|a"))["uri"],
        editor.uri("lib/a.glsl")
    );
    let found = editor.ask("definition", FILE, at(&text, "hel|per"));
    assert_eq!(found["uri"], editor.uri("lib/a.glsl"));
    assert_eq!(found["range"]["start"], at(header, "|helper"));

    let found = editor.ask("definition", FILE, at(&text, "key_|pressed"));
    let built_ins =
        std::fs::read_to_string(&found["uri"].as_str().unwrap()["file://".len()..]).unwrap();
    assert_eq!(found["range"]["start"], at(&built_ins, "bool |key_pressed"));
}

#[test]
fn references_keep_namesakes_apart_and_resources_together() {
    let (_app, mut editor) = editing(APP);
    for text in drafts() {
        editor.edit(FILE, Value::Null, &text);
        for places in [
            &["float |delta =", "vec2(|delta)"][..],
            &[
                "TEXTURE |glow",
                "image2D |glow",
                "Store(|glow",
                "sampler2D |glow",
                "texture(|glow",
            ],
            &["vec3 |position", "].|position", "body.|position"],
            &["define |COUNT", "=|COUNT", "OVER |COUNT"],
            &[
                "BUFFER |World",
                "buffer |World",
                "= |world.bodies",
                "|world.bodies[slot].position",
                "|world.time",
            ],
        ] {
            let found = editor.ask("references", FILE, at(&text, places[0]));
            let found: Vec<_> = found
                .as_array()
                .unwrap()
                .iter()
                .map(|place| place["range"]["start"].clone())
                .collect();
            assert_eq!(
                found,
                Vec::from_iter(places.iter().map(|place| at(&text, place))),
                "{places:?}\n{text}"
            );
        }
    }
}

#[test]
fn the_outline_nests_programs_stages_and_functions() {
    fn spell(symbols: &Value) -> String {
        let one =
            |symbol: &Value| match (symbol["name"].as_str().unwrap(), spell(&symbol["children"])) {
                (name, children) if children.is_empty() => name.to_string(),
                (name, children) => format!("{name}({children})"),
            };
        symbols
            .as_array()
            .unwrap()
            .iter()
            .map(one)
            .collect::<Vec<_>>()
            .join(" ")
    }
    let (_app, mut editor) = editing(APP);
    for text in drafts().chain([APP.trim_end_matches("#endif\n").into()]) {
        editor.edit(FILE, Value::Null, &text);
        assert_eq!(
            spell(&editor.ask("documentSymbol", FILE, Value::Null)),
            "COUNT Body(position mass trail) World World(time bodies) world glow speed stretch \
             PROGRAM_move(COMPUTE_SHADER(glow advance main)) PROGRAM_show(FRAGMENT_SHADER(glow color main))",
            "{text}"
        );
    }
}

#[test]
fn a_call_leads_to_the_overload_that_its_arguments_choose() {
    let overloads = "float hash(vec2);
        float hash(in vec2 p) { return p.x; }
        vec3 hash(vec3 p) { return p; }
        float hash(float a) { return a; }
        float hash(float a, float b) { return a; }";
    let calls =
        "hash(body.trail[0] * 2.0); hash(hash(body.position)); hash(2 * 0.5); hash(1.0, delta);";
    let text = APP.replace("/*top*/", overloads).replace("/*body*/", calls);
    let (_app, mut editor) = editing(&text);
    for (from, to) in [
        ("|hash(body.trail", "|hash(in vec2"),
        ("|hash(hash(", "|hash(vec3"),
        ("|hash(2 *", "|hash(float a)"),
        ("|hash(1.0", "|hash(float a,"),
    ] {
        let found = editor.ask("definition", FILE, at(&text, from));
        assert_eq!(found["range"]["start"], at(&text, to), "{from}");
    }
    let found = editor.ask("references", FILE, at(&text, "|hash(vec2);"));
    assert_eq!(found.as_array().unwrap().len(), 3);
}

#[test]
fn names_are_known_through_macros_and_without_a_program() {
    let text = APP
        .replace(
            "/*top*/",
            "#define DECLARE(name) float name = 1.0\n#define FIRST world.bodies[0]",
        )
        .replace("/*body*/", "DECLARE(made); FIRST.mass = made; FIRST.");
    let (_app, mut editor) = editing(&text);
    for (from, to) in [
        ("= ma|de", "DECLARE(|made"),
        ("FIRST.ma|ss", "float |mass"),
        ("float na|me", "DECLARE(|name"),
    ] {
        let found = editor.ask("definition", FILE, at(&text, from));
        assert_eq!(found["range"]["start"], at(&text, to), "{from}");
    }
    let offered = editor.ask("completion", FILE, at(&text, "made; FIRST.|\n"));
    assert_eq!(offered[2]["label"], "trail");

    let text = "#pragma PARAM WIDHT 3;\nfloat twice(float x) { return x + x; }";
    editor.edit(FILE, Value::Null, text);
    assert_eq!(editor.diagnostics(FILE)[0]["code"], "W0101");
    let found = editor.ask("definition", FILE, at(text, "+ |x"));
    assert_eq!(found["range"]["start"], at(text, "float |x"));
}

#[test]
fn a_mesh_is_offered_found_and_described() {
    let text = "#include <mesh>\n#pragma MESH ship file=\"ship.obj\";
        #ifdef PROGRAM_draw\n#pragma PARAM MESH ship;\n#ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;\nvoid main() { mesh_material(0); }\n#endif\n#endif\n";
    let app = App::new("").file("ship.obj", "v 0 0 0\nv 2 0 0\nv 0 3 0\nf 1 2 3");
    let mut editor = Editor::new(&app);
    editor.open(FILE, text);
    let mut ask = |request, context| editor.ask(request, FILE, at(text, context)).to_string();
    let said = ask("hover", "PARAM MESH sh|ip");
    for fact in ["triangles 1", "to [2, 3, 0]", "Read by `draw`"] {
        assert!(said.contains(fact), "{said}");
    }
    assert!(ask("hover", "mesh_mat|erial").contains("The material of a part"));
    assert!(ask("completion", "PARAM MESH |ship").contains("\"label\":\"ship\""));
    assert!(ask("definition", "PARAM MESH sh|ip").contains("\"line\":1"));
}
