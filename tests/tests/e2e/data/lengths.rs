//! A loaded file gives an unsized array its length, and the programs follow it.

use super::*;
use crate::meaning::generator::random::Random;
use glslc_tests::{Driver, Invocation};

/// Counts `.length()` in two stages, and the invocations over the array: in all, in groups of 4, and
/// under a true and a false condition.
fn counting(pragma: &str) -> App {
    let over = |slot: usize, size, when: &str| {
        format!(
            "#ifdef PROGRAM_over{slot}
            #pragma PARAM DISPATCH_OVER Points;
            {when}
            #ifdef COMPUTE_SHADER
            layout(local_size_x = {size}) in;
            void main() {{ atomicAdd(counts[{slot}], 1u); }}
            #endif
            #endif\n"
        )
    };
    let programs = [
        compute(
            0,
            "counts[0] = points.length(); counts[1] = uint(points[points.length() - 1].z);",
        ),
        over(2, 1, ""),
        over(3, 4, ""),
        over(4, 1, "#pragma PARAM WHEN points.length() < 6;"),
        over(5, 1, "#pragma PARAM WHEN points.length() >= 6;"),
    ];
    let source = format!(
        "{pragma}
        layout(std430) buffer Points {{ float scale; vec3 points[]; }};
        layout(std430) buffer Out {{ uint counts[6]; }};
        {}
        #ifdef PROGRAM_show
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() {{ color = vec4(points.length(), points[0].z, 0, 255) / 255; }}
        #endif
        #endif",
        programs.concat()
    );
    let rows = |count| String::from_iter((1..=count).map(|row| format!("0,0,{}\n", 10 * row)));
    App::new(source)
        .file("5.csv", rows(5))
        .file("9.csv", rows(9))
}

const OF_5: [u32; 6] = [5, 50, 5, 8, 5, 0];
const OF_9: [u32; 6] = [9, 90, 9, 12, 0, 9];

#[test]
fn a_built_plan_follows_any_length_that_it_has_room_for() {
    for flags in ["", "-O0", "--debug"] {
        let app = counting("#pragma BUFFER Points file=\"9.csv\";").flags(flags);
        assert_eq!(app.run("--size 4x4").uints("Out"), OF_9);
        for driver in Driver::ALL {
            let run = app.run("--size 4x4 --load Points=5.csv").on(driver);
            let capture = run.capture(&["Out.bin", "Points.bin"]);
            assert_eq!(capture.uints("Out"), OF_5, "{flags}");
            assert_eq!(capture.bytes("Points").len(), 16 + 5 * 16);
            capture.picture().assert_filled([5, 10, 0]);
        }
    }
}

#[test]
fn run_and_test_make_room_and_a_bundle_has_its_own() {
    let counts = |command: Invocation| {
        let output = command.args("--size 4x4 --dump Out=csv:-").succeeds();
        Vec::from_iter(
            output
                .stdout
                .lines()
                .map(|line| line.parse::<u32>().unwrap()),
        )
    };
    for pragma in ["", "#pragma BUFFER Points count=7;"] {
        let app = counting(pragma).flags("--deny-warnings");
        let run = app.compile("run").args("--headless --load Points=csv:-");
        assert_eq!(counts(run.pipe(app.read("9.csv"))), OF_9);
        assert_eq!(
            counts(app.compile("test").args("--frames 1 --load Points=5.csv")),
            OF_5
        );
    }
    let app = counting("#pragma BUFFER Points count=7;").file("bad.csv", "1,2,x\n");
    let bad = app.compile("test").args("--load Points=bad.csv").fails(1);
    bad.assert_says("--load Points=bad.csv: row 1, column 3");

    app.glslc("bundle app.glsl -o demo").succeeds();
    let demo = |flags| {
        let command = Invocation::new(app.path("demo")).folder(app.folder());
        command
            .env("LIBGL_ALWAYS_SOFTWARE", "1")
            .arg("--headless")
            .args(flags)
    };
    assert_eq!(counts(demo("--load Points=5.csv")), OF_5);
    demo("--load Points=9.csv")
        .fails(1)
        .assert_says("9 rows, but `points` has room for 7");
    demo("--dump Out=demo").fails(2);
}

#[test]
fn parallel_calls_follow_the_shortest_of_their_arrays() {
    let blocks = ["Values", "Sums", "Kept", "Keys", "Tags"].map(|name| {
        format!(
            "#pragma BUFFER {name} count=2000;
            layout(std430) buffer {name} {{ int {}[]; }};\n",
            name.to_lowercase()
        )
    });
    let app = App::new(format!(
        "#include <parallel>
        {}
        layout(std430) buffer Out {{ int total, least, count; }};
        #ifdef PROGRAM_all
        PARALLEL_SUM(values, total);
        PARALLEL_MIN(values, least);
        PARALLEL_PREFIX_SUM(values, sums);
        PARALLEL_COMPACT(values, values[] > 50, kept, count);
        PARALLEL_SORT_PAIRS(keys, tags);
        #endif",
        blocks.concat()
    ));
    let random = Random::new(7);
    for length in [1, 16, 17, 33, 100, 1025] {
        let values = Vec::from_iter((0..length).map(|_| 1 + random.below(99) as i32));
        let raw = |values: &[i32]| Vec::from_iter(values.iter().flat_map(|own| own.to_le_bytes()));
        app.write("values.bin", raw(&values));
        app.write("keys.bin", raw(&[&values[..], &[0; 3]].concat()));
        let run = app.run("--load Values=values.bin --load Keys=keys.bin --load Tags=values.bin");
        let capture = run.capture(&["Out.bin", "Sums.bin", "Kept.bin", "Keys.bin", "Tags.bin"]);

        let kept = Vec::from_iter(values.iter().copied().filter(|&value| value > 50));
        let sums = Vec::from_iter((0..length).map(|end| values[..end].iter().sum::<i32>()));
        let mut sorted = values.clone();
        sorted.sort();
        let results = [values.iter().sum(), sorted[0], kept.len() as i32];
        assert_eq!(capture.ints("Out"), results, "{length}");
        assert_eq!(capture.ints("Sums")[..=length], [&sums[..], &[0]].concat());
        assert_eq!(capture.ints("Kept")[..kept.len()], kept);
        assert_eq!(capture.ints("Keys"), [&sorted[..], &[0; 3]].concat());
        assert_eq!(capture.ints("Tags"), sorted);
    }
}
