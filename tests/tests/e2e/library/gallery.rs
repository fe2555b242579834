//! The examples that show off the modules for 3D.

use glslc_tests::App;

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
