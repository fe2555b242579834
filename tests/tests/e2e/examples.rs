//! The examples build cleanly, and the classic ones do what their first lines say.

use crate::snippets::assert_close;
use glslc_tests::{App, BACKGROUND, Driver, glsl_files};
use serde_json::{Value, json};

fn numbers(array: &Value) -> Vec<f32> {
    serde_json::from_value(array.clone()).unwrap()
}

#[test]
fn every_example_builds_without_a_warning() {
    for path in glsl_files("examples") {
        assert_eq!(App::at(path).diagnostics(), []);
    }
}

#[test]
fn driver_binaries_add_under_a_megabyte_to_any_example() {
    for path in glsl_files("examples") {
        let file = App::at(&path).plan();
        let binaries = file.plan().gl.programs.iter().filter_map(|own| own.binary);
        let bytes: u64 = binaries.map(|binary| binary.bytes.len).sum();
        assert!(bytes < 1_000_000, "{}: {bytes}", path.display());
    }
}

#[test]
fn the_classic_examples_repeat_and_look_the_same_on_both_drivers() {
    for name in ["triangle", "textures", "camera", "pong"] {
        let app = App::example(name);
        let run = |driver| app.run("--frames 3").on(driver).picture();
        let picture = run(Driver::Llvmpipe);
        assert_eq!(picture, run(Driver::Llvmpipe), "{name}");
        let different = picture.differences(&run(Driver::Zink));
        assert!(
            different * 100 < picture.pixels.len(),
            "{name}: {different}"
        );
    }
}

#[test]
fn the_triangle_follows_w_and_s() {
    let app = App::example("triangle");
    // It starts at 0.6, and each frame after the first moves it by 0.1.
    for (script, grey) in [
        ("", 153),
        ("0 key KEY_W down", 204),
        ("0 key KEY_S down", 102),
    ] {
        let picture = app.run("--frames 3 --fps 10").input(script).picture();
        picture.assert_pixel(256, 256, [grey; 3]);
        picture.assert_pixel(100, 100, BACKGROUND);
    }
}

#[test]
fn the_tile_reaches_the_floor_and_the_lens() {
    let (gold, teal) = ([255, 204, 82], [31, 153, 153]);
    let app = App::example("textures");
    let capture = app
        .run("")
        .capture(&["tile_64x64.png", "floor_512x512.png"]);
    let tile = capture.texture("tile_64x64");
    tile.assert_pixel(0, 0, gold).assert_pixel(32, 32, teal);
    // Six tiles across: their corners are 85.3 texels apart.
    let floor = capture.texture("floor_512x512");
    floor
        .assert_pixel(85, 85, gold)
        .assert_pixel(128, 128, teal);
    let picture = capture.picture();
    picture.assert_pixel(256, 256, gold);
    picture.assert_pixel(85, 85, gold.map(|level| level / 2));

    let dragged = app.run("").input("0 mouse 85 85\n0 button left down");
    dragged.picture().assert_pixel(85, 85, gold);
}

#[test]
fn the_camera_turns_and_flies() {
    let app = App::example("camera");
    // 785 pixels are a quarter turn to the right, and 200 lift the view to the horizon.
    let script = "0 mouse 0 0\n1 mouse 785 -200\n1 key KEY_W down\n1 key KEY_SPACE down";
    let camera = app.run("--frames 2 --fps 6").input(script).json("Camera");
    assert_close(&numbers(&camera["eye"]), &[1.0, 10.0, 22.0]);

    let ahead = app.run("--size 80x50").picture();
    ahead.assert_pixel(40, 1, BACKGROUND);
    assert!(ahead.count(BACKGROUND) < 80 * 50 / 2);
    let behind = app.run("--size 80x50 --frames 2").input("1 mouse 1571 0");
    behind.picture().assert_filled(BACKGROUND);
}

#[test]
fn the_examples_with_assets_show_them() {
    let asset = |name: &str| {
        let path = glslc_tests::repository().join("examples/assets").join(name);
        image::open(path).unwrap().into_rgb8()
    };
    let (lake, filtered) = (asset("lake.jpg"), App::example("filter").run("").picture());
    for (x, y) in [(20, 30), (200, 300), (340, 480)] {
        filtered.assert_pixel(x, y, lake.get_pixel(x, y).0);
    }
    assert!((500..520).any(|x| !filtered.shows(x, 30, lake.get_pixel(x, 30).0)));

    let skybox = App::example("skybox");
    let ahead = skybox
        .run("")
        .input("0 mouse 400 250\n0 button left down")
        .picture();
    // The top pixel's ray rises by a half, which is a quarter of the face from its top.
    ahead.assert_pixel(400, 0, asset("sky_nz.jpg").get_pixel(384, 192).0);

    let vase = App::example("model").run("--size 160x160").picture();
    let count = |is: fn(&&[u8; 4]) -> bool| vase.pixels.iter().filter(is).count();
    assert!(
        count(|[r, _, b, _]| *b > 70 && *r < b / 2) > 200,
        "no blue glaze"
    );
    assert!(count(|[r, _, b, _]| *r > 60 && *b < r / 2) > 500, "no wood");
}

/// The game's state after that many twentieths of a second.
fn play_pong(app: &App, steps: u32, script: &str) -> Value {
    let flags = format!("--size 16x10 --fps 20 --frames {}", steps + 1);
    app.run(&flags).input(script).json("Game")
}

#[test]
fn pong_has_a_computer_opponent_until_the_second_player_moves() {
    let app = App::example("pong");
    // The serve comes after one second, and takes another to reach the right paddle.
    let rally = play_pong(&app, 41, "");
    assert!(numbers(&rally["velocity"])[0] < 0.0, "{rally}");
    assert!(numbers(&rally["paddle"])[1] > 1.0, "{rally}");
    assert_eq!(rally["score"], json!([0, 0]));

    let missed = play_pong(
        &app,
        50,
        "1 key KEY_UP down\n1 key KEY_S down\n3 key KEY_S up",
    );
    assert_close(&numbers(&missed["paddle"]), &[0.9, -3.5]);
    assert_eq!(missed["score"], json!([1, 0]));
}

#[test]
fn pong_shows_the_score() {
    let app = App::example("pong");
    let blue_cells = |frames| {
        let run = app.run(&format!("--size 400x250 --fps 20 --frames {frames}"));
        let picture = run.input("0 key KEY_UP down").picture();
        let top = picture.pixels[..400 * 80].iter();
        top.filter(|[r, g, _, _]| *r < 40 && *g > 100).count()
    };
    // A 0 has twelve cells, and a 1 has eight.
    let (zero, one) = (blue_cells(1), blue_cells(51));
    assert!(zero / 2 < one && one < zero * 7 / 8, "{zero}, {one}");
}

#[test]
fn a_pong_match_ends_at_seven_and_starts_again() {
    let app = App::example("pong");
    let hiding = "0 key KEY_UP down\n0 key KEY_W down";
    let scores = (0..8).map(|n| numbers(&play_pong(&app, 300 + 60 * n, hiding)["score"]));
    let leads: Vec<_> = scores.map(|score| score[0].max(score[1])).collect();
    let end = leads.iter().rposition(|&lead| lead == 7.0);
    assert!(leads[end.expect("someone wins") + 1] < 2.0, "{leads:?}");
}
