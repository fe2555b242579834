use super::*;

const DECLARATIONS: &str = "\
#define SCALED(value, by) ((value) * (by))
float hash(vec2 p) { return p.x; }
/// Of a pair.
float hash(float a, float b) { return a; }";

#[test]
fn help_shows_the_overload_and_the_parameter_being_typed() {
    let app = APP.replace("/*top*/", DECLARATIONS);
    let (_app, mut editor) = editing(&app);
    for (typed, label, parameter, doc) in [
        (
            "stretch(|",
            "vec3 stretch(vec3 by)",
            "vec3 by",
            "Twice as far.",
        ),
        (
            "hash(1.0, |",
            "float hash(float a, float b)",
            "float b",
            "Of a pair.",
        ),
        (
            "hash(|1.0, 2.0);",
            "float hash(float a, float b)",
            "float a",
            "Of a pair.",
        ),
        ("hash(vec2(1, |", "float hash(vec2 p)", "vec2 p", ""),
        (
            "hash(min(1.0, 2.0), (3.0 + |",
            "float hash(float a, float b)",
            "float b",
            "Of a pair.",
        ),
        (
            "body.mass = hash(1.0,\n sqrt(|));",
            "genType sqrt(genType x)",
            "genType x",
            "Square root.",
        ),
        (
            "key_pressed(|",
            "bool key_pressed(uint key)",
            "uint key",
            "is held now",
        ),
        ("SCALED(delta, |", "SCALED(value, by)", "by", ""),
        (
            "Body(vec3(0), |",
            "Body(vec3 position, float mass, vec2[4] trail)",
            "float mass",
            "",
        ),
    ] {
        let text = app.replace("/*body*/", &typed.replace('|', ""));
        editor.edit(FILE, Value::Null, &text);
        let help = editor.ask(
            "signatureHelp",
            FILE,
            at(&text, &format!("body;\n            {typed}")),
        );
        let number =
            |value: &Value| value.as_u64().unwrap_or_else(|| panic!("{typed}: {help}")) as usize;
        let active = &help["signatures"][number(&help["activeSignature"])];
        assert_eq!(active["label"], label, "{typed}");
        let place = &active["parameters"][number(&help["activeParameter"])]["label"];
        assert_eq!(
            &label[number(&place[0])..number(&place[1])],
            parameter,
            "{typed}"
        );
        assert!(
            active["documentation"].to_string().contains(doc),
            "{typed}: {help}"
        );
    }
    let text = APP.replace("/*body*/", "mix(delta, ");
    editor.edit(FILE, Value::Null, &text);
    let help = editor.ask("signatureHelp", FILE, at(&text, "mix(delta, |"));
    assert!(help["signatures"].as_array().unwrap().len() > 1, "{help}");
    editor.edit(FILE, Value::Null, APP);
    for outside in ["for (int turn|", "stretch(body.position)| *"] {
        assert_eq!(
            editor.ask("signatureHelp", FILE, at(APP, outside)),
            Value::Null
        );
    }
}

#[test]
fn hover_tells_the_type_of_any_expression() {
    let typed = "bool b = (mat3(2) * body.position).zy[0] > COUNT + 1u; body.mass = 7; SCALED(body.trail[1], 2);";
    let text = APP
        .replace(
            "/*top*/",
            &format!("{DECLARATIONS}\nconst vec2 HALF = vec2(1) / 2;"),
        )
        .replace("/*body*/", typed);
    let (_app, mut editor) = editing(&text);
    for (context, said) in [
        ("mat3(2) |* body", "vec3 mat3(2) * body.position\n"),
        ("ma|t3(2)", "mat3 mat3(2)\n"),
        (").z|y", "\nvec2 "),
        ("zy|[0]", "\nfloat "),
        ("[0] |> COUNT", "\nbool "),
        ("COUNT |+ 1u", "uint COUNT + 1u\n"),
        ("+ 1|u", "uint 1u\n"),
        ("vec2(1) |/ 2", "vec2 vec2(1) / 2\n"),
        ("|? speed", "\nfloat key_pressed"),
        ("tex|ture(glow", "gives `vec4`"),
        ("SCA|LED(body", "gives `vec2`"),
    ] {
        let hover = editor.ask("hover", FILE, at(&text, context));
        assert!(
            hover["contents"]["value"]
                .as_str()
                .is_some_and(|text| text.contains(said)),
            "{context}: {hover}"
        );
    }
    let range = &editor.ask("hover", FILE, at(&text, "COUNT |+ 1u"))["range"];
    assert_eq!(
        *range,
        json!({ "start": at(&text, "|COUNT + 1u"), "end": at(&text, "COUNT + 1u|") })
    );
    assert_eq!(
        editor.ask("hover", FILE, at(&text, "re|turn by")),
        Value::Null
    );
}
