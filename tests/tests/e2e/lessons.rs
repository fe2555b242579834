//! Each example in the short spelling agrees with the same thing worked out on the CPU.

use glslc_tests::{App, BACKGROUND, Driver, repository};
use serde_json::Value;
use std::array::from_fn;

type Vec3 = [f32; 3];

fn source(example: &str) -> String {
    std::fs::read_to_string(repository().join(format!("examples/{example}.glsl"))).unwrap()
}

fn vector<const N: usize>(array: &Value) -> [f32; N] {
    from_fn(|axis| array[axis].as_f64().unwrap() as f32)
}

fn minus(a: Vec3, b: Vec3) -> Vec3 {
    from_fn(|axis| a[axis] - b[axis])
}

fn dot(a: Vec3, b: Vec3) -> f32 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

fn cross(a: Vec3, b: Vec3) -> Vec3 {
    from_fn(|axis| a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3])
}

fn unit(a: Vec3) -> Vec3 {
    a.map(|part| part / dot(a, a).sqrt())
}

fn along(origin: Vec3, direction: Vec3, reach: f32) -> Vec3 {
    from_fn(|axis| origin[axis] + reach * direction[axis])
}

/// Columns and rows, in the order of a dump.
fn grid(width: u32, height: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

/// A pinhole camera, made without the matrices that the examples use.
struct Camera {
    eye: Vec3,
    /// Right, up and forward.
    axes: [Vec3; 3],
    /// The tangent of half the vertical field of view.
    slope: f32,
}

impl Camera {
    fn new(eye: Vec3, target: Vec3, degrees: f32) -> Self {
        let forward = unit(minus(target, eye));
        let right = unit(cross(forward, [0.0, 1.0, 0.0]));
        Camera {
            eye,
            axes: [right, cross(right, forward), forward],
            slope: (degrees / 2.0).to_radians().tan(),
        }
    }

    fn view(&self, point: Vec3) -> Vec3 {
        self.axes.map(|axis| dot(axis, minus(point, self.eye)))
    }

    /// In pixels from the top left.
    fn project(&self, point: Vec3, [width, height]: [f32; 2]) -> [f32; 2] {
        let [x, y, depth] = self.view(point);
        let zoom = height / 2.0 / self.slope / depth;
        [width / 2.0 + x * zoom, height / 2.0 - y * zoom]
    }

    fn ray(&self, x: u32, y: u32, [width, height]: [f32; 2]) -> Vec3 {
        let step = 2.0 * self.slope / height;
        let [right, up, forward] = self.axes;
        let level = along(forward, right, (x as f32 + 0.5 - width / 2.0) * step);
        along(level, up, (height / 2.0 - y as f32 - 0.5) * step)
    }
}

#[test]
fn the_short_triangle_takes_at_most_20_lines_and_follows_w_and_s() {
    let source = source("triangle_short");
    let lines = source.lines().filter(|line| !line.trim().is_empty());
    assert!(lines.count() <= 20);

    let app = App::example("triangle_short");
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
fn life_follows_conways_rules_on_a_torus() {
    const SIDE: u32 = 32;
    let app = App::example("life").flags(&format!("-D SIDE={SIDE}"));
    let world = |flags: &str, script: &str| -> Vec<bool> {
        let run = app.run(&format!("--size 32x32 {flags}")).input(script);
        let texels = run.bytes("cells");
        texels.chunks(2).map(|texel| texel[0] == 255).collect()
    };
    let step = |cells: Vec<bool>| -> Vec<bool> {
        let at = |x: u32, y: u32| cells[(y % SIDE * SIDE + x % SIDE) as usize];
        let next = |(x, y): (u32, u32)| {
            let block = grid(3, 3).filter(|(i, j)| at(x + SIDE - 1 + i, y + SIDE - 1 + j));
            matches!((block.count(), at(x, y)), (3, _) | (4, true))
        };
        grid(SIDE, SIDE).map(next).collect()
    };
    let expected = (0..5).fold(world("", ""), |cells, _| step(cells));
    assert!(expected.iter().filter(|&&alive| alive).count() > 100);
    assert_eq!(world("--frames 6", ""), expected);

    let sown = world("--set density=0", "0 mouse 8 8\n0 button left down");
    assert!(sown.contains(&true));
    for ((x, y), alive) in grid(SIDE, SIDE).zip(sown) {
        assert!(!alive || x.abs_diff(8).max(y.abs_diff(24)) <= 5, "{x}, {y}");
    }
}

#[test]
fn all_100_000_particles_orbit() {
    let app = App::example("particles");
    let stars = |frames: u32| {
        let run = app.run(&format!("--size 80x50 --fps 20 --frames {frames}"));
        run.capture(&["Stars.bin"])
    };
    let (start, end) = (stars(1), stars(3));
    let (before, after) = (start.floats("Stars"), end.floats("Stars"));
    assert_eq!(after.len(), 100_000 * 8);
    let dt = 0.4 / 20.0;
    for (before, after) in before.chunks(8).zip(after.chunks(8)) {
        assert_ne!(before[2..4], [0.0; 2]);
        for axis in 0..2 {
            let (mut position, mut velocity) = (before[axis], before[axis + 2]);
            for _ in 0..2 {
                velocity -= position * dt;
                position += velocity * dt;
            }
            assert!((after[axis] - position).abs() < 1e-5, "{after:?}");
        }
    }
    // Hundreds of stars add up in the core.
    end.picture().assert_pixel(40, 25, [255; 3]);
}

#[test]
fn the_terrain_has_the_skyline_of_its_height_map() {
    let app = App::example("terrain");
    let capture = app.run("--size 160x90").capture(&["heights.bin"]);
    let camera = Camera::new([0.0, 0.45, 1.55], [0.0, 0.02, 0.0], 40.0);
    let mut skyline = [f32::MAX; 160];
    for ((x, z), height) in grid(512, 512).zip(capture.floats("heights")) {
        let [x, z] = [x, z].map(|texel| (texel as f32 + 0.5) / 256.0 - 1.0);
        let [column, row] = camera.project([x, height, z], [160.0, 90.0]);
        if height > 0.0 && (0.0..160.0).contains(&column) {
            skyline[column as usize] = skyline[column as usize].min(row);
        }
    }
    let only_sea = App::new(source("terrain").replace("DRAW (4 * GRID * GRID)", "DRAW 0"));
    let only_sea = only_sea.run("--size 160x90").picture();
    let mean_error = |picture: glslc_tests::Picture| {
        let error = |x: u32| {
            let top = (0..90).find(|&y| !picture.shows(x, y, only_sea.pixel(x, y)));
            (top.unwrap() as f32 - skyline[x as usize]).abs()
        };
        (30..130).map(error).sum::<f32>() / 100.0
    };
    let fine = mean_error(capture.picture());
    let coarse = mean_error(app.run("--size 160x90 --set detail=1").picture());
    assert!(fine < 1.2 && coarse > 1.5 * fine, "{fine}, {coarse}");
}

/// Whether a ray meets one of `shadows.glsl`'s boxes, grown by a margin.
fn meets_box(origin: Vec3, ray: Vec3, shape: &Value, margin: f32) -> bool {
    let (centre, half): (Vec3, Vec3) = (vector(&shape["centre"]), vector(&shape["halfSize"]));
    let (enter, leave) = (0..3).fold((0.0, f32::MAX), |(enter, leave), axis| {
        let wall = |side: f32| centre[axis] + side * (half[axis] + margin);
        let [a, b] = [-1.0, 1.0].map(|side| (wall(side) - origin[axis]) / ray[axis]);
        (a.min(b).max(enter), a.max(b).min(leave))
    });
    enter < leave
}

#[test]
fn shadows_fall_where_a_ray_to_the_sun_is_blocked() {
    let app = App::example("shadows");
    let capture = app.run("--size 160x100").capture(&["Scene.json"]);
    let (scene, picture) = (capture.json("Scene"), capture.picture());
    let standing = &scene["boxes"].as_array().unwrap()[1..];
    let blocked = |origin, ray, margin| {
        let mut shapes = standing.iter();
        shapes.any(|shape| meets_box(origin, ray, shape, margin))
    };
    let camera = Camera::new([10.0, 10.0, 14.0], [0.0, -0.9, 0.0], 35.0);
    let to_sun = vector(&scene["toSun"]);
    let mut checked = [0; 2];
    for (x, y) in grid(160, 100) {
        let ray = camera.ray(x, y, [160.0, 100.0]);
        let floor = along(camera.eye, ray, -camera.eye[1] / ray[1]);
        if floor[0].abs().max(floor[2].abs()) > 5.9 || blocked(camera.eye, ray, 0.05) {
            continue;
        }
        let shaded = blocked(floor, to_sun, 0.1);
        if shaded == blocked(floor, to_sun, -0.1) {
            assert_eq!(picture.pixel(x, y)[0] < 150, shaded, "{x}, {y}");
            checked[usize::from(shaded)] += 1;
        }
    }
    assert!(checked[0] > 1000 && checked[1] > 100, "{checked:?}");
}

#[test]
fn deferred_lighting_follows_its_textures_and_only_lamps_glow() {
    let app = App::example("deferred");
    let plain = app.run("--size 160x100 --set bloom=0");
    let capture = plain.capture(&["Scene.json", "points.bin", "paints.bin"]);
    let (picture, scene) = (capture.picture(), capture.json("Scene"));
    let (points, paints) = (capture.floats("points"), capture.bytes("paints"));
    let point = |x: u32, y: u32| -> Vec3 { from_fn(|i| points[(y * 160 + x) as usize * 4 + i]) };
    let camera = Camera::new([6.0, 8.0, 10.0], [0.0, -0.3, 0.0], 38.0);
    let lamps = scene["lamps"].as_array().unwrap();
    let mut checked = 0;
    for (x, y) in grid(159, 98) {
        // The tops of the blocks are level, so their normal is known.
        let here = point(x, y);
        let is_level = |other: Vec3| (other[1] - here[1]).abs() < 1e-5;
        let is_block = paints[(y * 160 + x) as usize * 4..][..4] == [204, 204, 204, 0];
        if !is_block || !is_level(point(x + 1, y)) || !is_level(point(x, y + 1)) {
            continue;
        }
        let [column, row] = camera.project(here, [160.0, 100.0]);
        assert_eq!((column as u32, row as u32), (x, 99 - y));
        let color = from_fn(|channel| {
            let from = |lamp: &Value| {
                let to_lamp = minus(vector(&lamp["position"]), here);
                let tint = vector::<3>(&lamp["tint"])[channel];
                2.0 * tint * to_lamp[1] / (dot(to_lamp, to_lamp) + 0.01).powi(2)
            };
            let light = 0.8 * (0.01 + lamps.iter().map(from).sum::<f32>());
            (255.0 * (light / (1.0 + light)).sqrt()).round() as u8
        });
        picture.assert_pixel(x, 99 - y, color);
        checked += 1;
    }
    assert!(checked > 1000, "{checked}");

    let glowing = app.run("--size 160x100").picture();
    let [x, y] = camera.project(vector(&lamps[0]["position"]), [160.0, 100.0]);
    let (x, y) = (x as u32 + 4, y as u32);
    assert!(glowing.pixel(x, y)[0] > picture.pixel(x, y)[0] + 2);
    // The glow is as wide in pixels whatever the window, so only a large one has a dark corner.
    app.run("").picture().assert_pixel(639, 399, [0; 3]);
}

#[test]
fn the_cubes_that_are_drawn_are_those_in_the_frustum() {
    let app = App::example("cubes");
    let capture = app.run("--size 160x100").capture(&["Draw.bin"]);
    let target = [0.5_f32.sin(), 8.0 - 0.45, -0.5_f32.cos()];
    let camera = Camera::new([0.0, 8.0, 0.0], target, 45.0);
    let within = |radius: f32| {
        let is_seen = |&(i, j): &(u32, u32)| {
            let [x, z] = [i, j].map(|index| 1.6 * (index as f32 - 31.5));
            let [right, up, depth] = camera.view([x, (0.3 * x).sin() + (0.25 * z).sin(), z]);
            let beyond = |side: f32, slope: f32| (side.abs() - slope * depth) / slope.hypot(1.0);
            let sides = beyond(right, 1.6 * camera.slope).max(beyond(up, camera.slope));
            sides.max(1.0 - depth).max(depth - 48.0) <= radius
        };
        grid(64, 64).filter(is_seen).count() as u32
    };
    let (radius, drawn) = (0.55 * 3_f32.sqrt(), capture.uints("Draw")[1]);
    let expected = within(radius - 0.002)..=within(radius + 0.002);
    assert!(drawn > 100 && expected.contains(&drawn), "{drawn}");

    // A cube shows at most three flat colours, so any others come from samples that were mixed.
    let picture = capture.picture();
    let colors: std::collections::HashSet<_> = picture.pixels.iter().collect();
    assert!(colors.len() > 3 * drawn as usize + 1, "{}", colors.len());
}

#[test]
fn the_ray_tracer_finds_the_nearest_triangle() {
    let app = App::example("raytracer");
    let run = app.run("--size 61x37");
    let capture = run.capture(&["Triangles.json", "traced.bin"]);
    let triangles = capture.json("Triangles");
    let triangles = triangles["triangles"].as_array().unwrap();
    let (eye, texels) = ([0.0, 2.2, 6.5], capture.floats("traced"));
    let (mut wrong, mut on_gems) = (0, 0);
    for ((x, y), texel) in grid(61, 37).zip(texels.chunks(4)) {
        let (x, y) = ((x as f32 - 30.0) / 37.0, (y as f32 - 18.0) / 37.0);
        let ray = unit([x, y - 0.25, -1.3]);
        // Meet the plane, then keep to the inner side of each edge.
        let reach = |triangle: &Value| {
            let [a, b, c] = ["a", "b", "c"].map(|corner| vector(&triangle[corner]));
            let normal = cross(minus(b, a), minus(c, a));
            let reach = dot(minus(a, eye), normal) / dot(ray, normal);
            let point = along(eye, ray, reach);
            let inside =
                |(from, to)| dot(cross(minus(to, from), minus(point, from)), normal) >= 0.0;
            (reach > 0.0 && [(a, b), (b, c), (c, a)].into_iter().all(inside)).then_some(reach)
        };
        let nearest = triangles.iter().filter_map(reach).fold(1000.0, f32::min);
        wrong += usize::from((texel[3] / nearest - 1.0).abs() > 1e-3);
        on_gems += usize::from(triangles[1..].iter().any(|gem| reach(gem).is_some()));
    }
    // A ray may graze an edge.
    assert!(wrong <= 2 && on_gems > 200, "{wrong}, {on_gems}");
}

#[test]
fn overdraw_counts_the_discs_over_each_pixel_afresh_each_frame() {
    let app = App::example("overdraw");
    let run = app.run("--size 64x64 --frames 2 --fps 1");
    let capture = run.capture(&["counts.bin"]);
    let centre = |disc: u8| {
        let along = (f32::from(disc) + 0.5) / 160.0;
        let (sin, cos) = (2.4 * f32::from(disc) + 0.4 * along).sin_cos();
        [cos, sin].map(|part| 0.85 * along.powf(0.75) * part)
    };
    let centres: Vec<_> = (0..160).map(centre).collect();
    for ((x, y), count) in grid(64, 64).zip(capture.uints("counts")) {
        let [x, y] = [x, y].map(|pixel| (pixel as f32 + 0.5) / 32.0 - 1.0);
        let within = |radius: f32| {
            let distances = centres.iter().map(|[a, b]| (x - a).hypot(y - b));
            distances.filter(|&distance| distance < radius).count() as u32
        };
        assert!((within(0.139)..=within(0.141)).contains(&count), "{x}, {y}");
    }
    let picture = capture.picture();
    picture.assert_pixel(0, 0, [0, 0, 13]);
    picture.assert_pixel(32, 32, [255; 3]);
}

#[test]
fn the_lessons_with_several_passes_look_the_same_on_a_second_driver() {
    for name in ["shadows", "deferred", "overdraw"] {
        let app = App::example(name);
        let run = |driver| app.run("--size 96x60 --frames 2").on(driver).picture();
        let different = run(Driver::Llvmpipe).differences(&run(Driver::Zink));
        assert!(different < 96 * 60 / 20, "{name}: {different}");
    }
}
