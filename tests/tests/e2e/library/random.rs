use super::{Vector, compare, evaluate, points};
use glslc_tests::{App, Driver};
use std::collections::HashSet;

const GOLDEN: u32 = 0x9e37_79b9;

/// `hash_uint` of one to four numbers.
pub fn hash(numbers: &[u32]) -> u32 {
    numbers.iter().rfold(0, |inner: u32, &number| {
        let mut bits = number.wrapping_add(inner).wrapping_add(GOLDEN);
        bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
        bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae35);
        bits ^ (bits >> 16)
    })
}

fn fraction(bits: u32) -> f64 {
    f64::from(bits) / 2f64.powi(32)
}

#[test]
fn hashes_and_seeded_sequences_match_the_cpu() {
    let key = |p: Vector| [0, 1, 2, 0].map(|axis| p.0[axis] as u32);
    let halves = |bits: u32| vec![f64::from(bits >> 24), f64::from(bits & 255)];
    let nth = |p, n: u32| hash(&[hash(&key(p)[..1]).wrapping_add(GOLDEN.wrapping_mul(n))]);
    let draws = |p| Vector([1, 2, 3].map(|n| fraction(nth(p, n))));
    compare(
        "#include <random>
        #define ENDS(bits) vec2(bits >> 24, bits & 255u)
        #define SEEDED(call) (random_seed(uint(p.x)), call)",
        &points(50, 0.0, 5000.0),
        &[
            ("ENDS(hash_uint(uint(p.x)))", &|p| {
                halves(hash(&key(p)[..1]))
            }),
            ("ENDS(hash_uint(ivec2(p)))", &|p| halves(hash(&key(p)[..2]))),
            ("ENDS(hash_uint(uvec3(p)))", &|p| halves(hash(&key(p)[..3]))),
            ("ENDS(hash_uint(uvec4(p, p.x)))", &|p| halves(hash(&key(p)))),
            (
                "vec4(hash_float(int(p.x)), hash_float(uvec2(p)), hash_float(ivec3(p)), hash_float(uvec4(p, p.x)))",
                &|p| (1..=4).map(|n| fraction(hash(&key(p)[..n]))).collect(),
            ),
            ("ENDS(SEEDED(random_uint()))", &|p| halves(nth(p, 1))),
            ("SEEDED(random())", &|p| draws(p).0[..1].to_vec()),
            ("SEEDED(random_vec2())", &|p| draws(p).flat().list()),
            ("SEEDED(random_vec3())", &|p| draws(p).list()),
            ("SEEDED(random_range(2, 5))", &|p| {
                vec![2.0 + 3.0 * draws(p).0[0]]
            }),
            ("SEEDED(random_range(vec2(0), vec2(4)))", &|p| {
                (draws(p).flat() * 4.0).list()
            }),
            ("SEEDED(random_range(vec3(-1), vec3(1)))", &|p| {
                draws(p).map(|x| 2.0 * x - 1.0).list()
            }),
            ("SEEDED(random_int(-2, 3))", &|p| {
                vec![f64::from(nth(p, 1) % 6) - 2.0]
            }),
            ("random_int(7, 7)", &|_| vec![7.0]),
            ("SEEDED(random_int(1 << 31, ~(1 << 31)))", &|p| {
                vec![f64::from(nth(p, 1)) - 2f64.powi(31)]
            }),
        ],
    );
}

#[test]
fn samples_have_the_moments_of_their_distributions() {
    let third = 1.0 / 3.0;
    // The mean, the mean square, and the range of lengths.
    let cases = [
        ("random_vec3()", [0.5; 3], [third; 3], 0.0..1.74),
        (
            "random_on_circle()",
            [0.0; 3],
            [0.5, 0.5, 0.0],
            0.999..1.001,
        ),
        ("random_in_disc()", [0.0; 3], [0.25, 0.25, 0.0], 0.0..1.001),
        ("random_on_sphere()", [0.0; 3], [third; 3], 0.999..1.001),
        ("random_in_sphere()", [0.0; 3], [0.2; 3], 0.0..1.001),
        (
            "random_cosine_hemisphere(vec3(0, -1, 0))",
            [0.0, -2.0 * third, 0.0],
            [0.25, 0.5, 0.25],
            0.999..1.001,
        ),
        (
            "random_gaussian() / 2",
            [0.0; 3],
            [0.25, 0.0, 0.0],
            0.0..3.0,
        ),
    ];
    let count = 20_000;
    let codes: Vec<_> = cases.iter().map(|case| case.0).collect();
    let rows = evaluate("#include <random>", &points(count, 0.0, 1.0), &codes);
    for ((code, mean, square, lengths), row) in cases.into_iter().zip(rows) {
        let samples = || row.iter().map(|sample| Vector::of(sample));
        for (power, wanted) in [(1, mean), (2, square)] {
            let sum = samples().fold(Vector::ZERO, |sum, p| sum + p.map(|x| x.powi(power)));
            let found = sum * (1.0 / count as f64);
            assert!(
                (found - Vector(wanted)).length() < 0.02,
                "{code}: {found:?}"
            );
        }
        assert!(samples().all(|p| lengths.contains(&p.length())), "{code}");
    }
}

#[test]
fn every_stage_program_repeat_and_frame_has_its_own_numbers() {
    let app = App::new(
        "#include <random>
        #pragma PARAM WIDTH 8;
        #pragma PARAM HEIGHT 8;
        layout(std430) buffer Drawn { uint drawn[2][8][64]; };
        void draw(int row, uint slot) { drawn[engineBuffer.frame][row][slot] = random_uint(); }
        #ifdef PROGRAM_first
            #pragma PARAM REPEAT 2;
            #ifdef COMPUTE_SHADER
                layout(local_size_x = 8, local_size_y = 4) in;
                void main() { draw(0, gl_LocalInvocationIndex + 32 * engineIteration); }
            #endif
        #endif
        #ifdef PROGRAM_second
            #ifdef COMPUTE_SHADER
                layout(local_size_x = 8, local_size_y = 8) in;
                void main() { draw(1, gl_LocalInvocationIndex); }
            #endif
        #endif
        #ifdef PROGRAM_patches
            #pragma PARAM DRAW 6;
            #ifdef VERTEX_SHADER
                void main() { draw(2, gl_VertexID); }
            #endif
            #ifdef TESS_CONTROL_SHADER
                layout(vertices = 3) out;
                void main() {
                    draw(3, 3 * gl_PrimitiveID + gl_InvocationID);
                    gl_TessLevelOuter = float[](1, 1, 1, 1);
                    gl_TessLevelInner = float[](1, 1);
                }
            #endif
            #ifdef TESS_EVALUATION_SHADER
                layout(triangles) in;
                void main() {
                    draw(4, 3 * gl_PrimitiveID + int(gl_TessCoord.y + 2 * gl_TessCoord.z + 0.5));
                    gl_Position = vec4(0, 0, 0, 1);
                }
            #endif
        #endif
        #ifdef PROGRAM_points
            #pragma PARAM DRAW 3;
            #pragma PARAM PRIMITIVE points;
            #ifdef VERTEX_SHADER
                void main() {}
            #endif
            #ifdef GEOMETRY_SHADER
                layout(points, invocations = 2) in;
                layout(points, max_vertices = 1) out;
                void main() { draw(5, 2 * gl_PrimitiveIDIn + gl_InvocationID); }
            #endif
        #endif
        #ifdef PROGRAM_instances
            #pragma PARAM DRAW 3 2;
            #ifdef VERTEX_SHADER
                void main() { draw(6, 3 * gl_InstanceID + gl_VertexID); gl_Position = vec4(0, 0, 0, 1); }
            #endif
        #endif
        #ifdef PROGRAM_pixels
            #ifdef FRAGMENT_SHADER
                out vec4 color;
                void main() { draw(7, 8 * int(gl_FragCoord.y) + int(gl_FragCoord.x)); color = vec4(1); }
            #endif
        #endif",
    );
    for driver in [Driver::Llvmpipe, Driver::Zink] {
        let run = || app.run("--frames 2").on(driver).uints("Drawn");
        let drawn = run();
        let distinct: HashSet<_> = drawn.iter().filter(|&&bits| bits != 0).collect();
        assert_eq!(distinct.len(), 2 * (3 * 64 + 5 * 6));
        assert_eq!(drawn, run());
    }
}

#[test]
fn the_optimiser_leaves_each_pixel_its_own_number() {
    let source = "#include <random>
        #ifdef PROGRAM_snow
            #ifdef FRAGMENT_SHADER
                out vec4 color;
                void main() { color = vec4(0.5 + 0.5 * random_on_sphere(), 1); }
            #endif
        #endif";
    let picture = |flags| App::new(source).flags(flags).run("--size 32x32").picture();
    let optimised = picture("");
    assert_eq!(optimised.differences(&picture("-O0")), 0);
    assert!(optimised.pixels.iter().collect::<HashSet<_>>().len() > 1000);
}
