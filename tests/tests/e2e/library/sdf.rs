use super::{Vector, compare, points};
use std::f64::consts::TAU;

/// By a search along the line, which shares no formula with the library.
fn to_segment(point: Vector, start: Vector, end: Vector) -> f64 {
    let away = |share: f64| (start + (end - start) * share - point).length();
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..50 {
        let third = (high - low) / 3.0;
        if away(low + third) < away(high - third) {
            high -= third;
        } else {
            low += third;
        }
    }
    away(low)
}

/// For a convex outline that runs counter-clockwise.
fn to_outline(point: Vector, corners: &[[f64; 2]]) -> f64 {
    let corner = |index: usize| corners[index % corners.len()];
    let sides =
        (0..corners.len()).map(|at| [corner(at), corner(at + 1)].map(|[x, y]| Vector([x, y, 0.0])));
    let point = point.flat();
    let is_inside = sides
        .clone()
        .all(|[a, b]| (b - a).cross(point - a).0[2] > 0.0);
    let nearest = sides
        .map(|[a, b]| to_segment(point, a, b))
        .fold(f64::MAX, f64::min);
    if is_inside { -nearest } else { nearest }
}

fn rectangle(x: f64, y: f64) -> [[f64; 2]; 4] {
    [[-x, -y], [x, -y], [x, y], [-x, y]]
}

fn to_box(point: Vector, half: Vector) -> f64 {
    let nearest = point.zip(half, |x, half| x.clamp(-half, half));
    let depths = (half - point.map(f64::abs)).0;
    (point - nearest).length() - depths.into_iter().fold(f64::MAX, f64::min).max(0.0)
}

/// In the half plane that holds the y axis and the point.
fn lathed(Vector([x, y, z]): Vector) -> Vector {
    Vector([x.hypot(z), y, 0.0])
}

fn melted(a: f64, b: f64, blend: f64) -> f64 {
    let share = (0.5 + 0.5 * (b - a) / blend).clamp(0.0, 1.0);
    b + (a - b) * share - blend * share * (1.0 - share)
}

#[test]
fn distances_match_those_found_by_search() {
    let mut places = points(300, -2.0, 2.0);
    places.extend([Vector::ZERO, Vector([0.0, 0.5, 0.0])]);
    let (start, end) = (Vector([-1.0, 0.0, 1.0]), Vector([1.0, 0.5, 0.0]));
    let triangle = [[-1.0, -1.0], [1.5, 0.0], [0.0, 1.0]];
    let pentagon = [0.0, 0.2, 0.4, 0.6, 0.8]
        .map(|turn| [(TAU * turn).cos(), (TAU * turn).sin()].map(|x| 1.5 * x));
    compare(
        "#include <sdf>",
        &places,
        &[
            ("sdf_circle(p.xy, 1.5)", &|p| vec![p.flat().length() - 1.5]),
            ("sdf_box(p.xy, vec2(1.5, 1))", &|p| {
                vec![to_outline(p, &rectangle(1.5, 1.0))]
            }),
            ("sdf_rounded_box(p.xy, vec2(1.5, 1), 0.25)", &|p| {
                vec![to_outline(p, &rectangle(1.25, 0.75)) - 0.25]
            }),
            ("sdf_capsule(p.xy, vec2(-1, 0), vec2(1, 0.5), 0.5)", &|p| {
                vec![to_segment(p.flat(), start.flat(), end) - 0.5]
            }),
            (
                "sdf_triangle(p.xy, vec2(-1), vec2(1.5, 0), vec2(0, 1))",
                &|p| vec![to_outline(p, &triangle)],
            ),
            (
                "sdf_triangle(p.xy, vec2(1.5, 0), vec2(-1), vec2(0, 1))",
                &|p| vec![to_outline(p, &triangle)],
            ),
            ("sdf_polygon(p.xy, 5, 1.5)", &|p| {
                vec![to_outline(p, &pentagon)]
            }),
            ("sdf_sphere(p, 1.5)", &|p| vec![p.length() - 1.5]),
            ("sdf_box(p, vec3(1.5, 1, 1.25))", &|p| {
                vec![to_box(p, Vector([1.5, 1.0, 1.25]))]
            }),
            ("sdf_rounded_box(p, vec3(1.5), 0.5)", &|p| {
                vec![to_box(p, Vector([1.0; 3])) - 0.5]
            }),
            (
                "sdf_capsule(p, vec3(-1, 0, 1), vec3(1, 0.5, 0), 0.5)",
                &|p| vec![to_segment(p, start, end) - 0.5],
            ),
            ("sdf_capsule(p, vec3(0), vec3(0), 1)", &|p| {
                vec![p.length() - 1.0]
            }),
            ("sdf_plane(p, vec3(0.6, 0.8, 0))", &|p| {
                vec![0.6 * p.0[0] + 0.8 * p.0[1]]
            }),
            ("sdf_cylinder(p, 1.5, 1)", &|p| {
                vec![to_outline(lathed(p), &rectangle(1.5, 1.0))]
            }),
            ("sdf_cone(p, 1.5, 1)", &|p| {
                vec![to_outline(
                    lathed(p),
                    &[[-1.5, -1.0], [1.5, -1.0], [0.0, 1.0]],
                )]
            }),
            ("sdf_torus(p, 1, 0.5)", &|p| {
                vec![(lathed(p) - Vector([1.0, 0.0, 0.0])).length() - 0.5]
            }),
            (
                "vec4(sdf_union(p.x, p.y), sdf_intersect(p.x, p.y), sdf_subtract(p.x, p.y), sdf_shell(p.x, 1))",
                &|Vector([a, b, _])| vec![a.min(b), a.max(b), a.max(-b), (a - 0.5).max(-0.5 - a)],
            ),
            (
                "vec3(sdf_smooth_union(p.x, p.y, 0.7), sdf_smooth_intersect(p.x, p.y, 0.7), sdf_smooth_subtract(p.x, p.y, 0.7))",
                &|Vector([a, b, _])| {
                    vec![melted(a, b, 0.7), -melted(-a, -b, 0.7), -melted(-a, b, 0.7)]
                },
            ),
            ("sdf_smooth_union(p.x, p.y, 0)", &|Vector([a, b, _])| {
                vec![a.min(b)]
            }),
        ],
    );
}
