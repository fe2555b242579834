//! The standard library's functions, run on the GPU and compared with values from the CPU.

mod camera;
mod color;
mod gallery;
mod lighting;
mod noise;
mod outline;
mod random;
mod reference;
mod sdf;
mod shapes;
mod together;
mod vector;

use glslc_tests::App;
use vector::Vector;

/// A GLSL expression of the point `p`, and what it should be there.
type Check<'a> = (&'a str, &'a dyn Fn(Vector) -> Vec<f64>);

/// Spread evenly over the cube from `low` to `high`, and exact as floats.
fn points(count: usize, low: f64, high: f64) -> Vec<Vector> {
    let steps = Vector([0.819_172_5, 0.671_043_6, 0.549_700_5]);
    let place = |turns: f64| f64::from((low + (high - low) * turns.fract()) as f32);
    (1..=count)
        .map(|index| (steps * index as f64).map(place))
        .collect()
}

/// Each expression's value at each point, padded to four numbers. The points come from a buffer, so
/// the driver cannot work the values out while it compiles.
fn evaluate(header: &str, points: &[Vector], expressions: &[&str]) -> Vec<Vec<[f64; 4]>> {
    let count = points.len();
    let stores: String = (expressions.iter().enumerate())
        .map(|(row, code)| format!("results[{row} * {count} + at] = padded({code});\n"))
        .collect();
    let source = format!(
        r#"{header}
        #pragma BUFFER Points file="points.bin";
        layout(std430) buffer Points {{ vec4 points[]; }};
        layout(std430) buffer Results {{ vec4 results[{count} * {}]; }};
        vec4 padded(float value) {{ return vec4(value, 0, 0, 0); }}
        vec4 padded(vec2 value) {{ return vec4(value, 0, 0); }}
        vec4 padded(vec3 value) {{ return vec4(value, 0); }}
        vec4 padded(vec4 value) {{ return value; }}
        #ifdef PROGRAM_evaluate
            #pragma PARAM DISPATCH {count};
            #ifdef COMPUTE_SHADER
                layout(local_size_x = 1) in;
                void main() {{
                    int at = int(gl_GlobalInvocationID.x);
                    vec3 p = points[at].xyz;
                    {stores}
                }}
            #endif
        #endif"#,
        expressions.len()
    );
    let bytes: Vec<_> = (points.iter())
        .flat_map(|&Vector([x, y, z])| [x, y, z, 0.0])
        .flat_map(|number| (number as f32).to_le_bytes())
        .collect();
    let app = App::new(source).file("points.bin", bytes);
    let floats = app.flags("--deny-warnings").run("").floats("Results");
    let rows = floats.as_chunks::<4>().0.chunks(count);
    rows.map(|row| row.iter().map(|value| value.map(f64::from)).collect())
        .collect()
}

fn compare(header: &str, points: &[Vector], checks: &[Check]) {
    let expressions: Vec<_> = checks.iter().map(|(code, _)| *code).collect();
    for ((code, wanted), row) in checks.iter().zip(evaluate(header, points, &expressions)) {
        for (&point, found) in points.iter().zip(row) {
            assert_near(&found, &wanted(point), &format!("{code} at {point:?}"));
        }
    }
}

#[track_caller]
fn assert_near(found: &[f64], wanted: &[f64], what: &str) {
    let near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-3 * b.abs().max(1.0);
    let same = found.len() >= wanted.len() && found.iter().zip(wanted).all(near);
    assert!(same, "{what}: found {found:?}, wanted {wanted:?}");
}
