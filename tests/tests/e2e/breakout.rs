//! The Breakout example, played by its recorded script and by short ones.

use glslc_tests::{App, repository};
use serde_json::Value;

const TITLE: i64 = 0;
const PLAYING: i64 = 1;
const PAUSED: i64 = 2;
const GAME_OVER: i64 = 3;
/// Six full rows of thirteen.
const FIRST_WALL: i64 = 78;

fn state<const N: usize>(game: &Value, names: [&str; N]) -> [i64; N] {
    names.map(|name| game["saved"][name].as_f64().unwrap().round() as i64)
}

#[test]
fn the_recorded_game_goes_from_the_menu_to_quitting() {
    let app = App::example("breakout");
    let script = std::fs::read_to_string(repository().join("examples/breakout.txt")).unwrap();
    let play = |frames: u32| {
        let run = app
            .run(&format!("--frames {frames} --save-file {frames}.save"))
            .input(&script);
        run.capture(&["Game.json", "Record.json", "EngineBuffer.json"])
    };
    let menu = play(4);
    assert_eq!(state(&menu.json("Game"), ["screen"]), [TITLE]);
    menu.picture().assert_pixel(310, 442, [89, 230, 255]);

    let names = ["screen", "lives", "score", "bricksLeft"];
    let start = play(9).json("Game");
    assert_eq!(state(&start, names), [PLAYING, 3, 0, FIRST_WALL]);

    let end = play(1000);
    assert_eq!(end.json("EngineBuffer")["frame"], 256, "Quit ends the run");
    let game = end.json("Game");
    let [screen, lives, score, left] = state(&game, names);
    assert_eq!([screen, lives], [GAME_OVER, 0]);
    // A serve that is never returned breaks one brick, and a combo pays more than ten a brick.
    let broken = FIRST_WALL - left;
    assert!(broken > 10 && score > 10 * broken, "{game}");
    assert_eq!(end.json("Record")["best"], score);
    let next_day = app.run("--size 16x12 --save-file 1000.save");
    let next_day = next_day.capture(&["Game.json", "Record.json"]);
    assert_eq!(state(&next_day.json("Game"), ["score"]), [0]);
    assert_eq!(next_day.json("Record")["best"], score);

    let bricks: Vec<u32> = serde_json::from_value(game["bricks"].clone()).unwrap();
    assert_eq!(i64::from(bricks.iter().sum::<u32>()), left);
    let picture = end.picture();
    for (brick, hits) in (0..).zip(bricks) {
        let pixel = picture.pixel(64 + 56 * (brick % 13), 120 + 24 * (brick / 13));
        let is_shown = pixel.iter().any(|&level| level > 200);
        assert_eq!(is_shown, hits > 0, "brick {brick}");
    }
}

/// In a window too small to take any time.
fn after(app: &App, frames: u32, script: &str) -> Value {
    let flags = format!("--size 16x12 --fps 10 --frames {frames}");
    app.run(&flags).input(script).json("Game")
}

#[test]
fn the_keyboard_steers_serves_and_pauses() {
    let app = App::example("breakout");
    let script = "1 key ENTER down\n2 key LEFT down\n4 key LEFT up\n5 key SPACE down
        7 key ESCAPE down\n8 key ESCAPE up\n20 key ESCAPE down";
    // The paddle moves 62 units a frame.
    let steered = after(&app, 5, script);
    assert_eq!(state(&steered, ["screen", "paddle"]), [PLAYING, 400 - 124]);
    let paused = after(&app, 8, script);
    assert_eq!(state(&paused, ["screen"]), [PAUSED]);
    assert_eq!(after(&app, 20, script), paused);
    // The serve breaks one brick, and comes down far from the paddle.
    let missed = after(&app, 70, script);
    let names = ["screen", "lives", "score"];
    assert_eq!(state(&missed, names), [PLAYING, 2, 10]);
}

#[test]
fn the_title_screen_clears_a_wall_and_sets_no_record() {
    let app = App::example("breakout");
    let run = app.run("--size 16x12 --fps 10 --frames 3000");
    let capture = run.capture(&["Game.json", "Record.bin"]);
    let game = capture.json("Game");
    let [screen, level] = state(&game, ["screen", "level"]);
    assert_eq!((screen, capture.uints("Record")[0]), (TITLE, 0));
    assert!(level > 1, "{game}");
}
