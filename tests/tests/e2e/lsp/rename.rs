use super::*;

/// `@` stands for the name that is renamed, and `$` for a namesake that must stay.
const VARYINGS: &str = "\
#ifdef PROGRAM_a
    #pragma PARAM DRAW 3;
    #ifdef VERTEX_SHADER
        out vec3 @;
        void main() { @ = vec3(1); gl_Position = vec4(0); }
    #endif
    #ifdef FRAGMENT_SHADER
        in vec3 @; out vec4 color;
        void main() { color = vec4(@, 1); }
    #endif
#endif
#ifdef PROGRAM_b
    #ifdef FRAGMENT_SHADER
        out vec4 $;
        void main() { $ = vec4(1); }
    #endif
#endif
";

fn try_rename(editor: &mut Editor, name: &str, position: Value, new: &str) -> Value {
    let params = json!({ "textDocument": { "uri": editor.uri(name) }, "position": position, "newName": new });
    editor.try_request("textDocument/rename", params)
}

/// The ASCII `text` of that file, after the answer's edits.
#[track_caller]
fn applied(editor: &Editor, answer: &Value, name: &str, text: &str) -> String {
    let edits = answer["result"]["changes"][editor.uri(name)].as_array();
    let mut lines: Vec<_> = text.split('\n').map(String::from).collect();
    for edit in edits
        .unwrap_or_else(|| panic!("{answer}\n{text}"))
        .iter()
        .rev()
    {
        let number = |end: &str, unit: &str| edit["range"][end][unit].as_u64().unwrap() as usize;
        let columns = number("start", "character")..number("end", "character");
        lines[number("start", "line")].replace_range(columns, edit["newText"].as_str().unwrap());
    }
    lines.join("\n")
}

/// Asks at each `@` in turn.
#[track_caller]
pub(super) fn renames(pattern: &str) {
    let with = |pattern: &str, name| pattern.replace('@', name).replace('$', "old");
    let text = with(pattern, "old");
    let (_app, mut editor) = editing(&text);
    let faults = editor.diagnostics(FILE);
    assert!(
        faults.iter().all(|fault| fault["severity"] != 1),
        "{faults:?}"
    );
    for (index, _) in pattern.match_indices('@') {
        let before = with(&pattern[..index], "old");
        let (start, end) = (
            at(&text, &format!("{before}|")),
            at(&text, &format!("{before}old|")),
        );
        assert_eq!(
            editor.ask("prepareRename", FILE, start.clone()),
            json!({ "start": start, "end": end })
        );
        let answer = try_rename(&mut editor, FILE, start, "fresh");
        assert_eq!(
            applied(&editor, &answer, FILE, &text),
            with(pattern, "fresh"),
            "after {before}"
        );
    }
}

#[test]
fn each_kind_of_name_is_renamed_from_each_of_its_places() {
    for name in [
        "COUNT", "Body", "position", "World", "time", "world", "glow", "stretch", "slot",
    ] {
        renames(&APP.replace(name, "@"));
    }
    renames(
        &APP.replace("/*top*/", "#pragma UNIFORM speed min=0;")
            .replace("speed", "@"),
    );
    renames(&APP.replace(
        "/*top*/",
        "#define TWICE(@) (@ + @)\nconst int $ = TWICE(1);",
    ));
    renames(&APP.replace("COUNT", "@").replace("32x16", "@x16"));
}

#[test]
fn namesakes_stay() {
    renames(&APP.replacen("delta", "@", 2).replace("delta", "$"));
    let overloads =
        "float @(float); float $(vec2 p) { return p.x; } float @(float x) { return x; }";
    renames(
        &APP.replace("/*top*/", overloads)
            .replace("/*body*/", "$(vec2(@(1.0))); float $ = 1.0;"),
    );
    renames(
        &APP.replace("/*body*/", "\n#define @ 1\nslot += @;")
            .replace("/*show*/", "#define $ 2"),
    );
}

#[test]
fn varyings_are_renamed_on_both_sides() {
    renames(VARYINGS);
    let in_blocks = |block: &str, member: &str| {
        (VARYINGS.replace(
            "out vec3 @;",
            &format!("out {block} {{ vec3 {member}; }} sent;"),
        ))
        .replace(
            "in vec3 @;",
            &format!("in {block} {{ vec3 {member}; }} got;"),
        )
        .replace("{ @ =", &format!("{{ sent.{member} ="))
        .replace("(@,", &format!("(got.{member},"))
    };
    renames(&in_blocks("Data", "@"));
    renames(&in_blocks("@", "tint"));
}

#[test]
fn what_is_matched_by_name_is_renamed_together() {
    let corners = "struct Corner { vec3 @; };\nlayout(std430) buffer Corners { Corner all[3]; };\n";
    renames(
        &(corners.to_string() + &VARYINGS.replace('@', "tint"))
            .replace("DRAW 3;", "DRAW 3;\n#pragma PARAM INSTANCE_VBO Corners @;")
            .replace("out vec3 tint;", "in vec3 @; out vec3 tint;")
            .replace("vec3(1)", "@"),
    );
    let block = "layout(std430) buffer Shared { float @; };\n";
    renames(
        &APP.replace("layout(local", &format!("{block}layout(local"))
            .replace("/*body*/", "@ = 1.0;")
            .replace("/*show*/", block),
    );
    renames(
        &VARYINGS
            .replace('@', "tint")
            .replace("color", "@")
            .replace('$', "other")
            .replace("DRAW 3;", "DRAW 3;\n#pragma PARAM CUSTOM_FRAMEBUFFER;")
            .replace("out vec4 other;", "uniform sampler2D @; out vec4 other;"),
    );
}

#[test]
fn a_program_is_renamed_in_its_blocks_and_pragmas() {
    renames(
        &(APP
            .replace("_move", "_@")
            .replace("#pragma PARAM DISPATCH", "#pragma PROGRAM_@_PARAM DISPATCH"))
        .replace("#ifdef COMPUTE", "#ifdef PROGRAM_@_COMPUTE")
        .replace(
            "/*top*/",
            "#if defined(PROGRAM_@) && !defined(PROGRAM_show)\nfloat $;\n#endif",
        ),
    );
}

#[test]
fn code_that_no_stage_reads_is_renamed_too() {
    let unread =
        "\n#ifdef DEBUG\nbody.@ = world.bodies[COUNT - 1].@;\n#endif\n#define NEVER other.@\n";
    renames(&APP.replace("mass", "@").replace("/*body*/", unread));
    let sum = "#ifdef PROGRAM_sum\nPARALLEL_SUM(world.bodies[].@, world.time);\n#endif\n";
    renames(
        &(APP
            .replace("mass", "@")
            .replace("/*top*/", "#include <parallel>")
            + sum),
    );
}

#[test]
fn a_name_in_a_header_is_renamed_in_every_app_that_includes_it() {
    let pattern = APP
        .replace("/*top*/", "#include \"lib/a.glsl\"")
        .replace("/*body*/", "helper();");
    let header = "void helper() {}\n";
    let app = App::new("")
        .file("lib/a.glsl", header)
        .file("closed.glsl", &pattern);
    let mut editor = Editor::new(&app);
    editor.open(FILE, &pattern);
    let answer = try_rename(&mut editor, FILE, at(&pattern, "hel|per"), "aide");
    for (name, text) in [
        (FILE, &pattern[..]),
        ("closed.glsl", &pattern),
        ("lib/a.glsl", header),
    ] {
        assert_eq!(
            applied(&editor, &answer, name, text),
            text.replace("helper", "aide")
        );
    }
    app.write("closed.glsl", pattern.replace("/*show*/", "float aide;"));
    let answer = try_rename(&mut editor, FILE, at(&pattern, "hel|per"), "aide");
    assert!(
        answer["error"]["message"]
            .to_string()
            .contains("declared twice"),
        "{answer}"
    );
}

#[test]
fn headers_alone_and_shadertoy_shaders_are_renamed_in() {
    renames(
        "float @(float x) { return x; }\nfloat twice(float $) { return $ + $; }\n#define ONE @(1.0)\n",
    );
    let image = "void mainImage(out vec4 @, vec2 at) { @ = vec4(iTime); }\n";
    renames(image);
    let text = image.replace('@', "color");
    let (_app, mut editor) = editing(&text);
    for context in ["main|Image", "i|Time"] {
        let answer = try_rename(&mut editor, FILE, at(&text, context), "fresh");
        assert!(
            answer["error"]["message"]
                .to_string()
                .contains("<shadertoy>"),
            "{answer}"
        );
    }
}

#[test]
fn what_would_change_the_app_is_refused() {
    let text = APP
        .replace(
            "/*show*/",
            "uniform float gain = 1.0; uniform sampler2D map_8x8;",
        )
        .replace(
            "= world.time;",
            "= world.time + texture(map_8x8, vec2(0)).x;",
        )
        .replace(
            "layout(rgba16f)",
            "layout(rgba8) uniform image2D map_8x8; uniform float bias = 1.0;\nlayout(rgba16f)",
        )
        .replace("/*body*/", "imageStore(map_8x8, ivec2(0), vec4(bias));");
    let (_app, mut editor) = editing(&text);
    for (context, reason) in [
        ("image|Store", "GLSL's own"),
        ("gl_|Global", "GLSL's own"),
        ("void |main", "GLSL's own"),
        ("|vec3 stretch", "GLSL's own"),
        ("key_|pressed", "<built-ins>"),
        ("KEY|_W", "<built-ins>"),
        ("ID.|x", "not a name that the app declares"),
        ("All that |moves", "no name here"),
    ] {
        let params =
            json!({ "textDocument": { "uri": editor.uri(FILE) }, "position": at(&text, context) });
        for answer in [
            editor.try_request("textDocument/prepareRename", params),
            try_rename(&mut editor, FILE, at(&text, context), "fresh"),
        ] {
            assert!(
                answer["error"]["message"].to_string().contains(reason),
                "{context}: {answer}"
            );
        }
    }
    for (context, new, reason) in [
        ("uint |slot", "", "not a valid name"),
        ("uint |slot", "2nd", "not a valid name"),
        ("uint |slot", "a b", "not a valid name"),
        ("uint |slot", "é", "not a valid name"),
        ("uint |slot", "float", "GLSL's own"),
        ("uint |slot", "gl_Slot", "GLSL's own"),
        ("vec3 |stretch", "normalize", "GLSL's own"),
        ("uint |slot", "delta", "declared twice"),
        ("uint |slot", "COUNT", "cannot be renamed"),
        ("float |mass", "position", "declared twice"),
        ("float |delta)", "bias", "another declaration"),
        ("float |gain", "bias", "has that name already"),
        ("PROGRAM_|move", "show", "cannot be renamed"),
        ("image2D |map_8x8", "map_4x4", "follows from its name"),
    ] {
        let answer = try_rename(&mut editor, FILE, at(&text, context), new);
        assert!(
            answer["error"]["message"].to_string().contains(reason),
            "{context} to {new}: {answer}"
        );
    }
}
