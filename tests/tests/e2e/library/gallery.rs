//! The examples that show off the modules for 3D.

use super::Vector;
use glslc_tests::{App, Capture};

#[test]
fn the_path_tracer_clears_up_and_restarts_when_the_camera_moves() {
    let app = App::example("pathtracer");
    let film = |frames: u32, script: &str| {
        let run = app.run(&format!("--size 48x30 --frames {frames}"));
        run.input(script).floats("film").as_chunks::<4>().0.to_vec()
    };
    let (early, later, settled) = (film(4, ""), film(64, ""), film(400, ""));
    let error = |film: &[[f32; 4]]| -> f32 {
        let pairs = film.iter().zip(&settled);
        pairs.map(|(a, b)| (a[1] - b[1]).powi(2)).sum()
    };
    // The variance falls with the number of paths, here to about a sixteenth.
    assert!(error(&later) < error(&early) / 8.0);
    assert!(
        settled
            .iter()
            .all(|pixel| pixel[3] == 400.0 && pixel[0] > 0.0)
    );
    let (left, right) = (settled[20 * 48], settled[20 * 48 + 47]);
    assert!(
        left[0] > 3.0 * left[1] && right[1] > 3.0 * right[0],
        "{left:?}, {right:?}"
    );

    for script in [
        "0 mouse 5 5\n1 button left down\n7 mouse 8 5",
        "7 wheel 0 1",
        "7 resize 40 30",
    ] {
        assert!(
            film(10, script).iter().all(|pixel| pixel[3] == 3.0),
            "{script}"
        );
    }
}

/// The colour of the scene's floor at that place, as its first camera sees it.
fn floor_color(capture: &Capture, x: f64, z: f64) -> [u8; 3] {
    let eye = Vector([1.6, 3.4, 7.6]);
    let ahead = (Vector([-0.7, 0.8, 0.0]) - eye).unit();
    let right = ahead.cross(Vector([0.0, 1.0, 0.0])).unit();
    let ray = Vector([x, 0.0, z]) - eye;
    let scale = 250.0 / 18f64.to_radians().tan() / ray.dot(ahead);
    let (across, up) = (ray.dot(right) * scale, ray.dot(right.cross(ahead)) * scale);
    capture
        .picture()
        .pixel((400.0 + across) as u32, (250.0 - up) as u32)
}

#[test]
fn the_scenes_panel_moves_the_shadow_and_not_the_camera() {
    let app = App::example("scene");
    let after = |script: &str| {
        let run = app.run("--frames 5").input(script);
        run.capture(&["Controls.json", "GlslcCamera.json"])
    };
    let start = after("");
    // The bearing's slider is dragged past its end: the sun is then behind the vase.
    let turned = after("0 mouse 80 85\n1 button left down\n3 mouse 400 85");
    assert_eq!(turned.json("Controls")["bearing"], 180.0);
    let eye = |capture: &Capture| capture.json("GlslcCamera")["eye"].clone();
    assert_eq!(eye(&turned), eye(&start));
    let (lit, shaded) = (
        floor_color(&start, 0.4, 1.35),
        floor_color(&turned, 0.4, 1.35),
    );
    assert!(shaded[1] + 30 < lit[1], "{shaded:?}, {lit:?}");

    let orbited = after("0 mouse 600 85\n1 button left down\n3 mouse 700 85");
    assert_eq!(orbited.json("Controls"), start.json("Controls"));
    assert_ne!(eye(&orbited), eye(&start));
}

#[test]
fn the_scenes_ball_mirrors_the_vase_the_floor_and_the_sky() {
    let app = App::example("scene");
    let texels = app.run("--size 80x50").bytes("mirrored");
    // The middle of each face, as half floats, whose bits are in the order of their values.
    let [_, _, up, down, ..]: [[u16; 3]; 6] = std::array::from_fn(|face| {
        let texel = &texels[8 * (128 * (128 * face + 64) + 64)..];
        [0, 2, 4].map(|at| u16::from_le_bytes([texel[at], texel[at + 1]]))
    });
    assert!(up[2] > up[0] && down[0] > down[2], "{up:?}, {down:?}");
    // The vase stands toward -X, and is the only white thing above the horizon.
    let bright = |face: usize| {
        let upper_half = &texels[8 * 128 * 128 * face..][..8 * 128 * 64];
        let reds = upper_half
            .chunks(8)
            .map(|texel| u16::from_le_bytes([texel[0], texel[1]]));
        reds.filter(|&red| red > 0x2c00).count()
    };
    assert!(
        bright(1) > 50 && bright(0) == 0,
        "{}, {}",
        bright(1),
        bright(0)
    );
}
