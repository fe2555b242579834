use super::random::hash;
use super::{Vector, compare, points};

/// Three numbers from 0 to 1 that belong to a cell.
fn dice(cell: Vector) -> Vector {
    let bits = hash(&cell.0.map(|whole| whole as i32 as u32));
    Vector([0, 10, 20].map(|shift| (f64::from((bits >> shift) & 1023) + 0.5) / 1024.0))
}

fn cells_around(point: Vector, steps: &[f64]) -> Vec<Vector> {
    let count = steps.len();
    let step = |index: usize| Vector([0, 1, 2].map(|axis| steps[index / count.pow(axis) % count]));
    (0..count.pow(3))
        .map(|index| point.map(f64::floor) + step(index))
        .collect()
}

/// The weighted sum over a cell's eight corners. At z = 0 the upper four weigh nothing.
fn blend(point: Vector, height: impl Fn(Vector) -> f64) -> f64 {
    let fade = |t: f64| 6.0 * t.powi(5) - 15.0 * t.powi(4) + 10.0 * t.powi(3);
    let weight = |corner| -> f64 {
        (point - corner)
            .0
            .map(|x| fade(1.0 - x.abs()))
            .iter()
            .product()
    };
    let corners = cells_around(point, &[0.0, 1.0]).into_iter();
    corners.map(|corner| weight(corner) * height(corner)).sum()
}

fn value(point: Vector) -> f64 {
    blend(point, |corner| dice(corner).0[0])
}

fn gradient(point: Vector) -> f64 {
    blend(point, |corner| {
        dice(corner).map(|x| 2.0 * x - 1.0).dot(point - corner)
    })
}

fn cellular(point: Vector, project: fn(Vector) -> Vector) -> Vec<f64> {
    let mut distances: Vec<_> = (cells_around(point, &[-1.0, 0.0, 1.0]).into_iter())
        .filter(|&cell| project(cell) == cell)
        .map(|cell| (project(cell + dice(cell)) - point).length())
        .collect();
    distances.sort_by(f64::total_cmp);
    distances[..2].to_vec()
}

fn three_octaves(point: Vector, shift: Vector) -> f64 {
    let finer = |point| point * 2.0 + shift;
    (4.0 * gradient(point) + 2.0 * gradient(finer(point)) + gradient(finer(finer(point)))) / 7.0
}

#[test]
fn noise_matches_the_cpu_on_both_sides_of_zero() {
    let shift = Vector([17.37, 5.61, 11.23]);
    compare(
        "#include <noise>",
        &points(300, -6.0, 6.0),
        &[
            ("noise_value(p.xy)", &|p| vec![value(p.flat())]),
            ("noise_value(p)", &|p| vec![value(p)]),
            ("noise_gradient(p.xy)", &|p| vec![gradient(p.flat())]),
            ("noise_gradient(p)", &|p| vec![gradient(p)]),
            ("noise_gradient(floor(p))", &|_| vec![0.0]),
            ("noise_cellular(p.xy)", &|p| {
                cellular(p.flat(), Vector::flat)
            }),
            ("noise_cellular(p)", &|p| cellular(p, |p| p)),
            ("noise_fbm(p.xy, 3)", &|p| {
                vec![three_octaves(p.flat(), shift.flat())]
            }),
            ("noise_fbm(p, 3)", &|p| vec![three_octaves(p, shift)]),
            ("vec2(noise_fbm(p, 0), noise_fbm(p.xy, -1))", &|_| {
                vec![0.0, 0.0]
            }),
        ],
    );
}
