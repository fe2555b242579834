//! `--stats`. No test here depends on a speed.

use glslc_tests::{App, Driver, Xvfb};

fn numbers(report: &str, start: &str) -> Vec<f64> {
    let mut lines = report.lines();
    let line = lines.find_map(|line| line.trim_start().strip_prefix(start));
    let words = line.expect(report).split_whitespace();
    words.filter_map(|word| word.parse().ok()).collect()
}

fn particles() -> App {
    App::example("particles").flags("-D COUNT=2000")
}

#[track_caller]
fn assert_reports_forty_frames(report: &str) {
    assert!(numbers(report, "time to first frame:")[0] > 0.0, "{report}");
    let [median, slow, count] = numbers(report, "frame time:")[..] else {
        panic!("{report}");
    };
    assert!(0.0 < median && median <= slow && count == 39.0, "{report}");
    let programs: Vec<_> = report.lines().skip(3).collect();
    let expected = [("seed", "once"), ("move", "a frame"), ("draw", "a frame")];
    assert_eq!(programs.len(), expected.len(), "{report}");
    for (line, (name, how)) in programs.iter().zip(expected) {
        assert!(line.contains(name) && line.ends_with(how), "{report}");
        // No run outlasts the harness's minute.
        assert!((0.0..60e3).contains(&numbers(line, "")[0]), "{report}");
    }
    assert!(numbers(report, "draw")[0] > 0.0, "{report}");
}

#[test]
fn stats_give_the_first_frame_the_later_ones_and_every_program() {
    let app = particles();
    for driver in Driver::ALL {
        let output = app.run("--frames 40 --stats").on(driver).succeeds();
        assert_reports_forty_frames(&output.stdout);
    }
    let screen = Xvfb::start();
    let command = app.glslrun("app.plan --frames 40 --stats");
    assert_reports_forty_frames(&screen.attach(command).succeeds().stdout);
}

#[test]
fn stats_change_no_pixel_and_come_only_when_asked_for() {
    let app = particles();
    assert!(app.run("--frames 20 --stats").picture() == app.run("--frames 20").picture());
    assert_eq!(app.run("--frames 20").succeeds().stdout, "");
}

#[test]
fn one_frame_of_an_empty_app_has_no_frame_time() {
    let output = App::new("").run("--stats").succeeds();
    output.assert_prints("frame time: unknown after one frame");
    assert!(!output.stdout.contains("GPU"), "{output}");
}
