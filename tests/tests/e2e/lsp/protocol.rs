use super::*;

#[test]
fn the_life_cycle_follows_the_protocol() {
    let app = App::new("");
    let mut editor = Editor::start(&app, app.glslc("lsp --stdio"));
    assert_eq!(
        editor.try_request("shutdown", Value::Null)["error"]["code"],
        -32002
    );
    let mut editor = editor.initialized();
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    assert_eq!(
        editor.try_request("textDocument/hover", json!({}))["error"]["code"],
        -32600
    );
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(0));

    let mut editor = Editor::new(&app);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(1));

    let mut editor = Editor::new(&app);
    editor.close_input();
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn bad_messages_are_answered_and_the_server_goes_on() {
    let (_app, mut editor) = editing(APP);
    assert_eq!(
        editor.try_request("glsl/unknown", Value::Null)["error"]["code"],
        -32601
    );
    assert_eq!(
        editor.try_request("textDocument/hover", json!({ "position": 3 }))["error"]["code"],
        -32602
    );
    for (body, code) in [
        ("{\"id\": ", -32700),
        ("[]", -32600),
        ("{\"id\": 7, \"method\": 1}", -32600),
    ] {
        editor.send(body);
        assert_eq!(editor.next_response()["error"]["code"], code, "{body}");
    }
    editor.send_bytes(b"Content-Length: many\r\n\r\n{}");
    editor.notify("textDocument/didChange", json!(5));
    editor.notify("$/cancelRequest", json!({ "id": 1 }));
    editor.edit("closed.glsl", Value::Null, "x");
    assert_eq!(
        editor.ask("hover", "closed.glsl", at(APP, "|COUNT")),
        Value::Null
    );
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    editor.edit(FILE, json!({ "start": far, "end": far }), "// 🌍");
    assert_eq!(editor.ask("hover", FILE, far), Value::Null);
    assert!(editor.ask("hover", FILE, at(APP, "|COUNT")).is_object());
}

#[test]
fn every_request_is_answered_wherever_the_text_is_cut() {
    let (_app, mut editor) = editing(APP);
    for cut in (0..APP.len()).step_by(23) {
        for text in [
            APP[..cut].to_string(),
            format!("{}é{}", &APP[..cut], &APP[(cut + 9).min(APP.len())..]),
            APP[cut..].into(),
        ] {
            editor.edit(FILE, Value::Null, &text);
            let position = at(APP, &format!("{}|", &APP[..cut]));
            for feature in ["completion", "documentSymbol", "codeAction"] {
                assert!(
                    editor.ask(feature, FILE, position.clone()).is_array(),
                    "{feature}\n{text}"
                );
            }
            for feature in ["hover", "definition", "references", "signatureHelp"] {
                editor.ask(feature, FILE, position.clone());
            }
            let params = json!({ "textDocument": { "uri": editor.uri(FILE) }, "position": position, "newName": "fresh" });
            let answer = editor.try_request("textDocument/rename", params);
            assert_ne!(answer["error"]["code"], -32603, "{text}");
        }
    }
}
