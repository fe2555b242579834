//! The flock and the fluid obey their rules.

use glslc_tests::App;

fn length([x, y]: [f32; 2]) -> f32 {
    x.hypot(y)
}

#[test]
fn boids_find_on_the_grid_the_neighbours_that_a_full_search_finds() {
    let app = App::example("boids").flags("-D COUNT=3001");
    let run = app.run("--size 240x150 --frames 10 --set separation=3");
    let capture = run.capture(&["Flock.bin", "Grid.bin", "Steering.bin", "Hawk.bin"]);
    let (flock, steering) = (capture.floats("Flock"), capture.floats("Steering"));
    let (birds, hawk) = (flock.as_chunks::<4>().0, capture.floats("Hawk"));

    let cell = |bird: &[f32; 4]| (bird[1] as u32).min(39) * 64 + (bird[0] as u32).min(63);
    assert!(birds.is_sorted_by_key(cell));
    let first_in = |number| birds.partition_point(|bird| cell(bird) < number) as u32;
    assert_eq!(
        capture.uints("Grid"),
        Vec::from_iter((0..=64 * 40).map(first_in))
    );

    let mut pushed = 0;
    for (me, found) in birds.iter().zip(steering.as_chunks::<2>().0).step_by(7) {
        let squared = |other: &[f32]| length([other[0] - me[0], other[1] - me[1]]).powi(2);
        let near: Vec<_> = birds.iter().filter(|other| squared(*other) < 1.0).collect();
        let seen: f32 = near.iter().map(|other| 1.0 - squared(*other)).sum();
        let flocking = [0, 1].map(|axis| {
            let pull = |other: &&[f32; 4]| {
                let (offset, drift) = (other[axis] - me[axis], other[axis + 2] - me[axis + 2]);
                let apart = 3.0 * offset / (squared(*other) + 0.01);
                (1.0 - squared(*other)) * ((7.0 * drift + 14.0 * offset) / seen - apart)
            };
            near.iter().map(pull).sum::<f32>()
        });
        let whim = [0, 1].map(|axis| {
            let flee = 25.0 * (me[axis] - hawk[axis]) * (-squared(&hawk) / 14.0).exp();
            let turn_back = 3.0 * (me[axis].clamp(6.0, [58.0, 34.0][axis]) - me[axis]);
            let pace = 2.0 * me[axis + 2] * (6.0 / length([me[2], me[3]]).max(0.1) - 1.0);
            found[axis] - flocking[axis] - flee - turn_back - pace
        });
        assert!(length(whim) < 6.01, "{me:?} is steered by {found:?}");
        pushed += usize::from(length(flocking) > 6.0);
    }
    assert!(
        pushed > 30,
        "only {pushed} birds heed others more than their whim"
    );
    let picture = capture.picture();
    assert!(picture.pixels.iter().filter(|pixel| pixel[2] > 60).count() > 300);
}

#[test]
fn the_fluid_moves_by_itself_keeps_its_volume_and_follows_a_drag() {
    let app = App::example("fluid").flags("-D DETAIL=1");
    let run = |script: &str| {
        let run = app.run("--size 160x100 --frames 12").input(script);
        run.capture(&["flow.bin", "outflow.bin"])
    };
    let calm = run("");
    let flow = calm.floats("flow");
    let at = |flow: &[f32], x: usize, y: usize| flow.as_chunks::<2>().0[y * 160 + x];
    // The first jet blows to the left, from near the right wall.
    assert!(at(&flow, 136, 51)[0] < -20.0, "{:?}", at(&flow, 136, 51));
    assert!(calm.picture().pixels[49 * 160 + 136][0] > 128);

    let inner = (1..100).flat_map(|y| (1..160).map(move |x| (x, y)));
    let outflow = inner.map(|(x, y)| {
        at(&flow, x, y)[0] - at(&flow, x - 1, y)[0] + at(&flow, x, y)[1] - at(&flow, x, y - 1)[1]
    });
    let before: f32 = calm.floats("outflow").iter().map(|cell| cell * cell).sum();
    let after: f32 = outflow.map(|cell| cell * cell).sum();
    assert!(after < before / 5.0, "{before} became {after}");

    // Up the middle, at 60 cells a second.
    let moves = (0..12).map(|frame| format!("{frame} mouse 80 {}\n", 61 - frame));
    let stirred = run(&format!("0 button left down\n{}", String::from_iter(moves)));
    assert!(length(at(&flow, 80, 48)) < 5.0);
    assert!(at(&stirred.floats("flow"), 80, 48)[1] > 25.0);
    calm.picture().assert_pixel(80, 52, [4, 5, 10]);
    assert!(stirred.picture().pixels[52 * 160 + 80][0] > 128);
}
