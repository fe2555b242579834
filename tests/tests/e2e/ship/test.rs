//! `glslc test`.

use super::{painting, painting_source};
use glslc_tests::{App, Picture};

/// Asserts on line 5 that the frame is below the limit.
fn lasting(limit: u32) -> String {
    format!(
        "#include <debug>\n#ifdef PROGRAM_check\n#ifdef COMPUTE_SHADER\nlayout(local_size_x = 1) in;
        void main() {{ assert(engineBuffer.frame < {limit}); }}\n#endif\n#endif\n"
    )
}

#[test]
fn it_runs_sixty_frames_and_goes_on_after_a_failure() {
    let app = App::new(lasting(60))
        .file("short.glsl", lasting(59))
        .file("broken.glsl", painting_source("nothing"));
    let output = app.glslc("test short.glsl broken.glsl gone.glsl app.glsl");
    let output = output.fails(1);
    assert_eq!(
        output.stdout,
        "FAILED  short.glsl\nFAILED  broken.glsl\nFAILED  gone.glsl\nok      app.glsl\n\n\
         1 passed, 3 failed\n"
    );
    output.assert_says("short.glsl:5").assert_says("frame 59");
    output.assert_says("nothing");
    app.glslc("test short.glsl app.glsl --frames 59").succeeds();
    app.write("in.txt", "61 end");
    app.glslc("test app.glsl --input in.txt").fails(1);
    let json = app.glslc("test app.glsl --message-format json").succeeds();
    assert_eq!(json.stdout, "");
}

#[test]
fn the_last_frame_is_compared_with_a_picture() {
    let app =
        painting("vec3(frame, 100, gl_FragCoord.y > 30 && gl_FragCoord.x < 3 ? BLUE : 0) / 255");
    let test = |flags: &str| app.glslc("test app.glsl --expect a/ref.png").args(flags);
    test("-D BLUE=50").fails(1).assert_says("--update");
    test("-D BLUE=50 --update")
        .succeeds()
        .assert_prints("updated");
    let stored = app.read("a/ref.png");
    Picture::decode(&stored).assert_pixel(0, 0, [59, 100, 50]);

    test("-D BLUE=52").succeeds();
    test("-D BLUE=52 --tolerance 1").fails(1);
    test("-D BLUE=90 --outliers 5")
        .fails(1)
        .assert_says("6 of 1024 pixels");
    let diff = Picture::decode(&app.read("a/ref.diff.png"));
    assert_eq!(diff.assert_pixel(2, 1, [255, 0, 0]).count([255, 0, 0]), 6);
    test("-D BLUE=90 --outliers 6").succeeds();
    assert!(!app.path("a/ref.diff.png").exists());
    test("-D BLUE=90 --tolerance 40 --screenshot last.png").succeeds();
    Picture::decode(&app.read("last.png")).assert_pixel(0, 0, [59, 100, 90]);
    test("-D BLUE=50 --size 8x9")
        .fails(1)
        .assert_says("is 8x9, but");
    assert_eq!(app.read("a/ref.png"), stored);

    app.write("a/ref.png", &stored[..40]);
    test("-D BLUE=50")
        .fails(1)
        .assert_says("cannot read a/ref.png");
}

#[test]
fn a_folder_holds_a_picture_for_each_app() {
    let app = painting("1, 0, 0")
        .file("v1.2.glsl", painting_source("0, 0, 1"))
        .file("bad.glsl", lasting(0));
    app.glslc("test app.glsl bad.glsl v1.2.glsl --expect refs/ --update")
        .fails(1);
    Picture::decode(&app.read("refs/v1.2.png")).assert_filled([0, 0, 255]);
    assert!(!app.path("refs/bad.png").exists());
    app.glslc("test app.glsl v1.2.glsl --expect refs")
        .succeeds();
}

#[test]
fn an_asset_is_never_taken_for_the_expected_picture() {
    let shot = painting("0, 1, 0");
    shot.run("--screenshot wood.png").succeeds();
    let source = painting_source("1 - texture(wood, vec2(0)).rgb");
    let header = "#pragma TEXTURE wood file=\"wood.png\";\nuniform sampler2D wood;";
    let app = App::new(format!("{header}\n{source}")).file("wood.png", shot.read("wood.png"));
    let output = app
        .glslc("test app.glsl --expect wood.png --update")
        .fails(2);
    output.assert_says("the app's own files");
    assert_eq!(app.read("wood.png"), shot.read("wood.png"));
}

#[test]
fn flags_that_would_lose_a_file_are_refused() {
    let app = painting("1, 0, 0").file("other.glsl", "");
    for flags in [
        "--update",
        "--expect other.glsl --update",
        "--expect ref.png --screenshot ./ref.png",
        "other.glsl --expect ref.png --update",
        "other.glsl --screenshot last.png",
    ] {
        app.glslc("test app.glsl").args(flags).fails(2);
    }
    assert_eq!(app.files(), ["app.glsl", "other.glsl"]);
}
