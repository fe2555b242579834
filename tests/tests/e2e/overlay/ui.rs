use super::{BLACK, app};
use glslc_tests::App;
use serde_json::{Value, json};

/// Its rows span x from 34 to 246. The tracks of its sliders are 198 long, from 41.
fn controls() -> App {
    let shared = "#include <ui>
        buffer Out { int clicks, twin, covering, changes, count; bool on; float level; uint mouse; };";
    let body = r#"
        if (ui_has_mouse()) mouse |= 1u << engineBuffer.frame;
        ui_panel("Main", vec2(20));
        if (ui_button("Go")) clicks++;                    // y from 64 to 94
        if (ui_checkbox("On", on)) changes++;             // 102 to 124
        if (ui_slider("Level", level, -1, 1)) changes++;  // its track at 161
        if (ui_slider("Count", count, 10, 0)) changes++;  // 207
        if (ui_button("Go")) twin++;                      // 224 to 254
        ui_separator();
        ui_label("Two\nlines");
        ui_label("Clicks", to_string(clicks));            // 320 to 338
        ui_panel("Top", vec2(300, 20), 100);
        if (ui_button("Go")) covering++;"#;
    app(shared, body)
}

fn click(frame: u32, x: u32, y: u32) -> String {
    format!("{frame} mouse {x} {y}\n{frame} button left down\n{frame} button left up\n")
}

/// Takes that frame and the next two.
fn drag(frame: u32, (x, y): (u32, u32), (to_x, to_y): (u32, u32)) -> String {
    let (moved, ended) = (frame + 1, frame + 2);
    format!(
        "{frame} mouse {x} {y}\n{frame} button left down\n{moved} mouse {to_x} {to_y}\n{ended} button left up\n"
    )
}

#[track_caller]
fn assert_after(app: &App, script: &str, expected: Value) {
    let found = app.run("--frames 12").input(script).json("Out");
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(
            found[name].as_f64(),
            value.as_f64(),
            "{name} after\n{script}"
        );
    }
}

#[test]
fn a_click_counts_once_where_it_both_began_and_ended() {
    let app = controls();
    let button = (100, 80);
    for (script, clicks) in [
        (drag(1, button, (110, 85)), 1),
        (click(0, 100, 80), 1),
        (click(1, 100, 80) + &click(2, 100, 80), 2),
        (click(1, 100, 80) + "1 mouse 400 400", 1),
        (drag(1, button, button) + &drag(3, button, button), 2),
        (drag(1, button, (100, 240)), 0),
        (drag(1, (450, 400), button), 0),
        ("1 mouse 100 80\n1 button left down".into(), 0),
        (click(1, 100, 80).replace("left", "right"), 0),
    ] {
        assert_after(
            &app,
            &script,
            json!({"clicks": clicks, "twin": 0, "covering": 0}),
        );
    }
    assert_after(&app, &click(1, 100, 240), json!({"clicks": 0, "twin": 1}));
    let on = |script: &str| app.run("--frames 6").input(script).json("Out")["on"].clone();
    assert_ne!(on(&click(1, 70, 110)), on(""));
    let twice = click(1, 40, 110) + &click(3, 40, 110);
    assert_eq!(on(&twice), on(""));
    assert_after(&app, &twice, json!({"changes": 2}));
}

#[test]
fn a_slider_keeps_the_mouse_until_it_is_let_go() {
    let app = controls();
    let strayed = drag(1, (140, 161), (500, 207)) + "5 mouse 41 161";
    assert_after(
        &app,
        &strayed,
        json!({"level": 1, "count": 0, "changes": 1}),
    );
    assert_after(&app, &click(1, 35, 161), json!({"level": -1}));
    // 59 of 198 pixels are 2.98 of 10 steps.
    assert_after(
        &app,
        &drag(1, (41, 207), (100, 0)),
        json!({"count": 7, "level": 0}),
    );
    let late = "1 mouse 140 161\n1 button left down\n2 mouse 239 0\n2 button left up\n2 mouse 0 0";
    assert_after(&app, late, json!({"level": 1}));
}

#[test]
fn panels_move_fold_and_cover_each_other() {
    let app = controls();
    let moved = drag(1, (100, 30), (150, 230));
    let script = moved.clone() + &click(5, 100, 80) + &click(6, 150, 280);
    assert_after(&app, &script, json!({"clicks": 1, "twin": 0}));
    let picture = app.run("--frames 5").input(&moved).picture();
    picture
        .assert_pixel(69, 300, BLACK)
        .assert_pixel(150, 219, BLACK);
    assert!(!picture.shows(70, 300, BLACK) && !picture.shows(150, 220, BLACK));

    let covered = drag(1, (310, 30), (110, 30)) + &click(5, 150, 80) + &click(6, 50, 80);
    assert_after(&app, &covered, json!({"clicks": 1, "covering": 1}));

    let folded = click(1, 242, 38) + &click(2, 100, 80);
    assert_after(&app, &folded, json!({"clicks": 0}));
    let reopened = folded + &click(3, 242, 38) + &click(4, 100, 80);
    assert_after(&app, &reopened, json!({"clicks": 1}));

    let thrown = drag(1, (310, 30), (5000, 30)) + &click(5, 460, 80);
    assert_after(&app, &thrown, json!({"covering": 1}));
}

#[test]
fn a_drag_belongs_to_whoever_it_began_on() {
    let app = controls();
    let (panel, scene) = ((25, 300), (450, 400));
    // One bit for each frame.
    assert_after(
        &app,
        "2 mouse 25 351\n4 mouse 25 352",
        json!({"mouse": 0b1100}),
    );
    assert_after(&app, &drag(1, panel, scene), json!({"mouse": 0b1110}));
    let crossing = drag(1, scene, panel) + "5 mouse 450 400";
    assert_after(&app, &crossing, json!({"mouse": 0b10000}));
    let crossing = crossing.replace("left", "right");
    assert_after(&app, &crossing, json!({"mouse": 0b10000}));
}

#[test]
fn a_button_lightens_under_the_mouse_and_darkens_when_pressed() {
    let app = controls();
    for (script, color) in [
        ("", [69, 128, 240]),
        ("1 mouse 100 80", [89, 148, 255]),
        ("1 mouse 100 80\n1 button left down", [55, 102, 192]),
    ] {
        let picture = app.run("--frames 3").input(script).picture();
        picture.assert_pixel(50, 80, color);
        picture.assert_pixel(50, 240, [69, 128, 240]);
    }
}

#[test]
fn a_drag_survives_a_new_row_above_it_and_needs_no_panel() {
    let body = r#"if (level > 0.25) ui_slider("Other", other, 0, 1);
        ui_slider("Level", level, 0, 1);
        if (ui_has_mouse()) frames++;"#;
    let app = app(
        "#include <ui>\nbuffer Out { float level, other; int frames; };",
        body,
    );
    let expected = json!({"level": 1, "other": 0, "frames": 3});
    let script = "0 mouse 400 400\n".to_owned() + &drag(1, (120, 43), (400, 43));
    assert_after(&app, &script, expected);
}

#[test]
fn the_widgets_example_follows_its_controls() {
    let script = click(1, 35, 93) + &click(2, 800, 215) + &drag(3, (480, 300), (500, 290));
    let app = App::example("widgets");
    let flower = app.run("--frames 7").input(&script).json("Flower");
    assert_eq!(
        (&flower["seeds"], &flower["shuffles"]),
        (&json!(1), &json!(1))
    );
    assert_eq!(flower["offset"], json!([20.0, -10.0]));
}
