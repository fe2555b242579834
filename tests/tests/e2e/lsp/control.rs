//! Names in `LIKE`, `WHEN` and `DISPATCH_OVER`, and constants in pragmas.

use super::rename::renames;
use super::*;

const CONTROLLED: &str = "\
/// How many at most.
const int STEPS = 4, SEEDS = 9;
uniform int wanted = 2;
layout(std430) buffer Field { float cells[8]; };
layout(std430) buffer Game { bool isPaused; } game;

#ifdef PROGRAM_grow
    #pragma PARAM REPEAT STEPS;
    #pragma PARAM DISPATCH_OVER Field;
    #pragma PARAM WHEN !game.isPaused && engineIteration < wanted && isReady();
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        bool isReady() { return cells[0] >= 0; }
        void main() { cells[gl_GlobalInvocationID.x] += wanted; }
    #endif
#endif

#ifdef PROGRAM_again
    #pragma PARAM LIKE grow;
    #pragma PARAM DISPATCH_OVER SEEDS;
    /*here*/
#endif

#ifdef PROGRAM_last
    #pragma PROGRAM_last_PARAM LIKE again;
#endif
";

#[test]
fn they_are_renamed_from_each_of_their_places() {
    for name in [
        "STEPS", "SEEDS", "wanted", "Field", "game", "isPaused", "isReady", "grow", "again",
    ] {
        renames(&CONTROLLED.replace(name, "@"));
    }
}

#[test]
fn they_have_a_hover() {
    let (_app, mut editor) = editing(CONTROLLED);
    for (context, fact) in [
        ("LIKE gr|ow", "PROGRAM_grow"),
        ("REPEAT ST|EPS", "How many at most."),
        ("OVER SE|EDS", "const int SEEDS"),
        ("OVER Fi|eld", "32 bytes"),
        ("!ga|me.", "Read by `grow`"),
        ("game.isP|aused", "bool isPaused"),
        ("engineIt|eration", "Counts the runs"),
        ("&& isR|eady", "bool isReady()"),
        ("WH|EN", "WHEN condition"),
    ] {
        let hover = editor.ask("hover", FILE, at(CONTROLLED, context));
        let text = hover["contents"]["value"].as_str().unwrap_or_default();
        assert!(text.contains(fact), "{context}: {hover}");
    }
}

#[test]
fn they_are_completed() {
    let (_app, mut editor) = editing(CONTROLLED);
    for (typed, offered, withheld) in [
        ("LIKE ", "grow", "again last STEPS"),
        ("REPEAT ", "STEPS SEEDS", "wanted Field"),
        ("DISPATCH_OVER ", "Field SEEDS", "wanted"),
        (
            "WHEN ",
            "wanted game isReady key_pressed KEY_W engineTime",
            "Field",
        ),
        ("WHEN wanted == 1 && game.", "isPaused", "wanted"),
    ] {
        let line = format!("#pragma PROGRAM_again_PARAM {typed}");
        let text = CONTROLLED.replace("/*here*/", &line);
        editor.edit(FILE, Value::Null, &text);
        let items = editor.ask("completion", FILE, at(&text, &format!("{line}|")));
        let has = |word: &str| {
            items
                .as_array()
                .unwrap()
                .iter()
                .any(|item| item["label"] == word)
        };
        for word in offered.split(' ') {
            assert!(has(word), "`{typed}` lacks {word}");
        }
        for word in withheld.split(' ') {
            assert!(!has(word), "`{typed}` offers {word}");
        }
    }
}
