//! Loaded files and saves, through reloads and restarts.

use super::panel::{BACKDROP, RESTART, toggle};
use super::*;

#[test]
fn a_reload_keeps_what_was_changed_and_a_restart_only_what_persists() {
    let text = |members: &str, words: &[&str]| {
        let blocks = format!(
            "struct Row {{ {members} }};
            #pragma BUFFER Save persist;
            layout(std430) buffer Save {{ int starts; }};
            layout(std430) buffer Table {{ Row rows[]; }};"
        );
        let body = "if (engineBuffer.frame == 0) rows[1].a += 100 * ++starts;";
        source(&[&blocks, &program("start", "", body)], words)
    };
    let mut words = vec!["starts", "rows.length()", "rows[1].a"];
    let app = App::new(text("int a;", &words)).file("in.csv", "a,b\n1,2\n3,4\n5,6");
    let screen = Xvfb::start();
    let mut window = watch(&screen, &app, "--load Table=in.csv --save-file app.save");
    wait_for_words(&mut window, &[1, 3, 103]);

    words.push("rows[1].b");
    app.write("app.glsl", text("int b, a;", &words));
    wait_for_words(&mut window, &[1, 3, 103, 4]);

    toggle(&mut window, BACKDROP);
    let (x, y) = RESTART;
    window.xdotool(&format!("mousemove --window %w {x} {y} click 1"));
    wait_for_words(&mut window, &[2, 3, 203, 4]);
    window.close();
    let again = app.glslc("run app.glsl --headless --load Table=in.csv --save-file app.save");
    again
        .args("--dump Save=csv:-")
        .succeeds()
        .assert_prints("starts\n3\n");
}
