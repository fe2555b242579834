//! `--record`, through the real ffmpeg, which also reads the results back.

use super::{painting, painting_source};
use glslc_tests::{App, Invocation, Picture, Xvfb, binary, wait_for};
use std::fs;

const VIDEOS: [&str; 3] = ["out.mp4", "out.webm", "out.gif"];
/// The top half counts frames in red; the bottom half is a colour that shows a wrong matrix.
const COUNTER: &str = "gl_FragCoord.y > engineBuffer.height / 2 \
    ? vec3(frame % 10 * 25, 60, 90) / 255 : vec3(20, 200, 40) / 255";

/// ffprobe's values for these keys of the stream, in its own order.
fn probe(app: &App, file: &str, keys: &str) -> String {
    let command = Invocation::new("ffprobe").args("-v error -count_frames -of csv=p=0");
    let command = command.arg("-show_entries").arg(format!("stream={keys}"));
    let output = command.arg(app.path(file)).succeeds();
    assert_eq!(output.stderr, "");
    output.stdout.trim().to_owned()
}

fn frames_of(app: &App, file: &str) -> Vec<Picture> {
    let folder = tempfile::tempdir().unwrap();
    let command = Invocation::new("ffmpeg").args("-v error -i");
    let command = command
        .arg(app.path(file))
        .args("-vsync passthrough %d.png");
    assert_eq!(command.folder(folder.path()).succeeds().stderr, "");
    let files = (1..).map_while(|n| fs::read(folder.path().join(format!("{n}.png"))).ok());
    files.map(|png| Picture::decode(&png)).collect()
}

#[track_caller]
fn assert_near(picture: &Picture, x: u32, y: u32, color: [u8; 3]) {
    let found = picture.pixel(x, y);
    let is_near = found.iter().zip(color).all(|(a, b)| a.abs_diff(b) <= 8);
    assert!(is_near, "({x}, {y}) is {found:?}, not {color:?}");
}

#[test]
fn numbered_frames_equal_screenshots() {
    let source = painting_source("fract(gl_FragCoord.xyx / 32 + time)");
    for samples in [1, 4] {
        let app = App::new(format!("#pragma PARAM SAMPLES {samples};\n{source}"));
        let script = "2 resize 21 13";
        let run = app.run("--frames 4 --record a/b/%04d.png").input(script);
        let output = run.succeeds();
        assert_eq!((&*output.stdout, &*output.stderr), ("", ""));
        assert_eq!(fs::read_dir(app.path("a/b")).unwrap().count(), 4);
        for frame in 0..4 {
            let run = app.run(&format!("--frames {}", frame + 1)).input(script);
            let recorded = Picture::decode(&app.read(&format!("a/b/000{frame}.png")));
            assert_eq!(recorded, run.picture());
        }
        let shorter = app.run("--frames 2 --record a/b/%04d.png").succeeds();
        shorter.assert_says("0002.png and any later frames are left");
    }
}

#[test]
fn videos_have_every_frame_upright_at_an_odd_size() {
    let app = painting(COUNTER);
    for (file, stream) in VIDEOS
        .into_iter()
        .zip(["h264,66,48", "vp9,65,47", "gif,65,47"])
    {
        let flags = format!("--size 65x47 --frames 10 --fps 25 --record {file}");
        assert_eq!(app.run(&flags).succeeds().stderr, "");
        let found = probe(&app, file, "codec_name,width,height,r_frame_rate");
        assert_eq!(found, format!("{stream},25/1"));
        let frames = frames_of(&app, file);
        assert_eq!(frames.len(), 10);
        for (frame, picture) in (0..).zip(&frames) {
            assert_near(picture, 30, 8, [frame * 25, 60, 90]);
            assert_near(
                picture,
                picture.width - 1,
                picture.height - 1,
                [20, 200, 40],
            );
        }
    }
    let left = ["app.glsl", "app.plan", "out.gif", "out.mp4", "out.webm"];
    assert_eq!(app.files(), left);
}

#[test]
fn one_frame_of_one_pixel_is_a_video() {
    let app = painting("1, 0, 0");
    for file in VIDEOS {
        app.run(&format!("--size 1x1 --record {file}")).succeeds();
        assert_eq!(frames_of(&app, file).len(), 1, "{file}");
    }
}

#[test]
fn a_gif_takes_its_palette_from_all_frames_and_is_never_too_fast() {
    // 192 colours, a third of them only in the last frame.
    let app = painting("vec3(int(gl_FragCoord.x) * 4, 10 + frame * 100, 77) / 255");
    let output = app.run("--size 64x8 --frames 3 --record out.gif");
    output.succeeds().assert_says("--fps 50");
    assert_eq!(probe(&app, "out.gif", "r_frame_rate"), "50/1");
    let frames = frames_of(&app, "out.gif");
    assert_eq!(frames.len(), 3);
    for x in 0..64 {
        frames[2].assert_pixel(x, 4, [4 * x as u8, 210, 77]);
    }
}

#[test]
fn a_resized_frame_is_fitted_into_the_video() {
    let app = painting(COUNTER);
    let run = app.run("--size 96x48 --frames 3 --record out.mp4");
    run.input("1 resize 200 200\n2 resize 48 24").succeeds();
    let frames = frames_of(&app, "out.mp4");
    assert_near(&frames[1], 6, 8, [0, 0, 0]);
    assert_near(&frames[1], 48, 8, [25, 60, 90]);
    assert_near(&frames[1], 48, 40, [20, 200, 40]);
    assert_near(&frames[2], 6, 8, [50, 60, 90]);
}

#[test]
fn no_name_means_anything_to_ffmpeg() {
    let app = painting(COUNTER);
    app.write("-a:b %d/keep", "");
    for name in ["-y.mp4", "pipe:1.webm", "a b;$(c)'.MP4", "-a:b %d/%d.gif"] {
        let command = app.build().glslrun("app.plan --headless --frames 2");
        command.arg("--record").arg(name).succeeds();
        assert_eq!(probe(&app, name, "nb_read_frames"), "2");
    }
}

#[test]
fn a_name_without_a_format_is_refused() {
    let app = painting(COUNTER);
    app.run("--record out.png").fails(2).assert_says("%04d");
    app.run("--record out.avi").fails(2).assert_says(".webm");
    app.run("--record a/b.mp4").fails(1).assert_says("folder");
    assert_eq!(app.files(), ["app.glsl", "app.plan"]);
}

#[test]
fn without_ffmpeg_it_says_so_and_pngs_still_work() {
    let app = painting(COUNTER).file("out.mp4", "old");
    let without = |flags| app.run(flags).env("PATH", app.folder().to_str().unwrap());
    let output = without("--record out.mp4").fails(3);
    output.assert_says("apt install ffmpeg");
    assert_eq!(app.read("out.mp4"), b"old");
    without("--record %d.png").succeeds();
    assert_eq!(app.files(), ["0.png", "app.glsl", "app.plan", "out.mp4"]);
}

#[test]
fn a_failing_ffmpeg_is_quoted_and_the_old_file_survives() {
    // ffmpeg has no fraction for this rate.
    let app = painting(COUNTER).file("out.mp4", "old");
    let run = app.run("--fps 1e-30 --frames 50 --record out.mp4");
    let output = run.fails(1);
    output.assert_says("cannot record out.mp4: ffmpeg failed");
    output.assert_says("rate");
    assert_eq!(app.read("out.mp4"), b"old");
    assert_eq!(app.files(), ["app.glsl", "app.plan", "out.mp4"]);
}

#[test]
fn a_full_disk_leaves_the_old_file() {
    let app =
        painting("fract(gl_FragCoord.xyx * gl_FragCoord.yxy / 7.3 + time)").file("out.mp4", "old");
    let command = app
        .build()
        .glslrun("app.plan --headless --frames 3 --size 128x128 --record out.mp4");
    command
        .ulimit("-f 4")
        .fails(1)
        .assert_says("File too large");
    assert_eq!(app.read("out.mp4"), b"old");
    assert_eq!(app.files(), ["app.glsl", "app.plan", "out.mp4"]);
}

#[test]
fn ctrl_c_or_kill_to_the_whole_group_leaves_every_frame_playable() {
    let source = painting_source(COUNTER);
    let print = "if (gl_FragCoord.xy == vec2(0.5)) printf(\"%u\\n\", frame);";
    let app = App::new(format!(
        "#include <debug>\n{}",
        source.replace("color = ", &format!("{print} color = "))
    ));
    let app = app.flags("--debug");
    let interrupted = VIDEOS.map(|file| (file, "INT"));
    for (file, signal) in interrupted.into_iter().chain([(VIDEOS[0], "TERM")]) {
        let command = app.build().glslrun("app.plan --headless --frames 99999999");
        let process = command.arg("--record").arg(file).own_group().spawn();
        wait_for(|| match process.so_far() {
            output if output.stdout.lines().count() > 5 => Ok(()),
            output => Err(output.to_string()),
        });
        process.signal_group(signal);
        let output = process.wait().assert_status(0);
        let drawn = output.stdout.lines().count();
        output.assert_says(&format!("frames recorded: {drawn}\n"));
        assert_eq!(probe(&app, file, "nb_read_frames"), drawn.to_string());
    }
    assert_eq!(app.files().len(), 2 + VIDEOS.len());
}

#[test]
fn a_window_records_on_a_fixed_clock() {
    let app = painting("time * 10, 0, 1");
    let screen = Xvfb::start();
    for file in ["%d.png", "out.mp4"] {
        let command = app.build().glslrun("app.plan --frames 4 --record");
        screen.attach(command.arg(file)).succeeds();
    }
    Picture::decode(&app.read("3.png")).assert_filled([128, 0, 255]);
    let found = probe(&app, "out.mp4", "r_frame_rate,nb_read_frames");
    assert_eq!(found, "60/1,4");
}

#[test]
fn a_replay_is_recorded_at_the_rate_at_which_it_was_played() {
    let app = painting(COUNTER);
    let script = "0 time 1\n1 time 1.03\n2 time 1.1\n3 end";
    app.run("--record out.mp4").input(script).succeeds();
    let found = probe(&app, "out.mp4", "r_frame_rate,nb_read_frames");
    assert_eq!(found, "20/1,3");
}

#[test]
fn a_terminal_gets_a_progress_bar() {
    let app = painting(COUNTER);
    let line = "\"$GLSLRUN\" app.plan --headless --frames 7 --record out.mp4";
    let terminal = Invocation::new("script").arg("-qec").arg(line).arg("log");
    let terminal = terminal
        .env("GLSLRUN", binary("glslrun"))
        .env("SHELL", "sh");
    let output = terminal.env("TERM", "xterm").folder(app.build().folder());
    output.succeeds().assert_prints("/7 frames");
}

#[test]
fn alpha_is_kept_when_asked_for() {
    let app = painting("1, 0, 0");
    let flags = "--alpha --record %d.png";
    let alpha = |picture: Picture| picture.rgba(3, 3)[3];
    assert!((127..=128).contains(&alpha(app.run(flags).picture())));
    assert!((127..=128).contains(&alpha(Picture::decode(&app.read("0.png")))));

    app.run("--alpha --frames 2 --record out.webm").succeeds();
    // Only libvpx decodes a WebM's alpha.
    let decode = Invocation::new("ffmpeg").args("-v error -c:v libvpx-vp9 -i out.webm");
    decode
        .args("-frames:v 1 first.png")
        .folder(app.folder())
        .succeeds();
    assert!((124..=131).contains(&alpha(Picture::decode(&app.read("first.png")))));

    let clear = App::new(super::painting_source("1, 0, 0").replace("0.5)", "gl_FragCoord.x < 16)"));
    clear.run("--alpha --fps 25 --record out.gif").succeeds();
    let frame = &frames_of(&clear, "out.gif")[0];
    assert_eq!([frame.rgba(3, 3)[3], frame.rgba(20, 3)[3]], [255, 0]);
}
