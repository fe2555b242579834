//! `<parallel>` against the same work done on the CPU.

use glslc_tests::{App, BACKGROUND, Driver};
use serde_json::json;

/// Every call, on `Input`. A `Star` takes 12 bytes, so that no length is a power of two in bytes.
const EVERY_CALL: &str = "
#include <parallel>
#pragma BUFFER Input file=\"input.bin\";
#pragma BUFFER Sums count=N;
#pragma BUFFER Kept count=N;
#pragma BUFFER Keys count=N;
#pragma BUFFER Places count=N;
#pragma BUFFER Stars count=N;
#pragma BUFFER Numbers count=N;
struct Star { uint id; int heat; float depth; };
buffer Input { Star given[]; };
buffer Sums { uint sums[]; };
buffer Kept { Star kept[]; };
buffer Keys { int keys[]; };
buffer Places { uint places[]; };
buffer Stars { Star stars[]; };
buffer Numbers { uint numbers[]; };
buffer Results { uint total; int least; float deepest; uint count; vec2 pair; };

#ifdef PROGRAM_copy
    #pragma PARAM DISPATCH_OVER N;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;
        void main() {
            uint i = gl_GlobalInvocationID.x;
            if (i >= N) return;
            stars[i] = given[i];
            keys[i] = given[i].heat;
            numbers[i] = given[i].id;
            places[i] = i;
        }
    #endif
#endif
#ifdef PROGRAM_reduce
    PARALLEL_SUM(numbers, total);
    PARALLEL_MIN(keys, least);
    PARALLEL_MAX(given[].depth, deepest);
    PARALLEL_SUM(vec2(keys[] & 7, 0.5), pair);
#endif
#ifdef PROGRAM_scan
    PARALLEL_PREFIX_SUM(numbers, sums);
    PARALLEL_COMPACT(given, given[].heat > -20, kept, count);
#endif
#ifdef PROGRAM_sort
    PARALLEL_SORT(numbers);
    PARALLEL_SORT_PAIRS(keys, places);
    PARALLEL_SORT_BY(stars, stars[].depth);
#endif
";

#[derive(Clone, Copy)]
struct Star {
    id: u32,
    heat: i32,
    depth: f32,
}

fn stars(count: usize) -> Vec<Star> {
    let mut state = count as u64;
    let mut random = move || {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 32) as u32
    };
    // Many keys are equal, which shows whether a sort is stable.
    let star = |_| Star {
        id: random(),
        heat: (random() % 201) as i32 - 100,
        depth: (random() % 4001) as f32 / 8.0 - 250.0,
    };
    (0..count).map(star).collect()
}

fn words(stars: &[Star]) -> Vec<u32> {
    let words = |star: &Star| [star.id, star.heat as u32, star.depth.to_bits()];
    stars.iter().flat_map(words).collect()
}

fn check_every_call(count: usize, driver: Driver) {
    let given = stars(count);
    let bytes: Vec<_> = words(&given)
        .into_iter()
        .flat_map(u32::to_le_bytes)
        .collect();
    let app = App::new(EVERY_CALL).file("input.bin", bytes);
    let app = app.flags(&format!("--deny-warnings -D N={count}"));
    // A second frame finds the scratch memory used.
    let frames = if count < 100_000 { 2 } else { 1 };
    let capture = app
        .run(&format!("--size 1x1 --frames {frames}"))
        .on(driver)
        .capture(&[
            "Results.bin",
            "Sums.bin",
            "Kept.bin",
            "Keys.bin",
            "Places.bin",
            "Stars.bin",
            "Numbers.bin",
        ]);
    let check = |name: &str, wanted: Vec<u32>| {
        let found = capture.uints(name);
        let wrong = found.iter().zip(&wanted).position(|(a, b)| a != b);
        assert_eq!(
            (found.len(), wrong),
            (wanted.len(), None),
            "{name} of {count}"
        );
    };

    let mut total = 0u32;
    let before = |star: &Star| {
        let after = total.wrapping_add(star.id);
        std::mem::replace(&mut total, after)
    };
    check("Sums", given.iter().map(before).collect());

    let kept: Vec<_> = given
        .iter()
        .copied()
        .filter(|star| star.heat > -20)
        .collect();
    let mut padded = words(&kept);
    padded.resize(3 * count, 0);
    check("Kept", padded);

    let least = given.iter().map(|star| star.heat).min().unwrap();
    let deepest = given.iter().map(|star| star.depth).fold(f32::MIN, f32::max);
    // Both are below 2^24, so a float holds every partial sum exactly.
    let pair = [
        given.iter().map(|star| star.heat & 7).sum::<i32>() as f32,
        count as f32 / 2.0,
    ];
    let results = [total, least as u32, deepest.to_bits(), kept.len() as u32];
    check("Results", [&results[..], &pair.map(f32::to_bits)].concat());

    let mut numbers: Vec<_> = given.iter().map(|star| star.id).collect();
    numbers.sort();
    check("Numbers", numbers);

    let mut places: Vec<_> = (0..count as u32).collect();
    places.sort_by_key(|&place| given[place as usize].heat);
    check(
        "Keys",
        places
            .iter()
            .map(|&place| given[place as usize].heat as u32)
            .collect(),
    );
    check("Places", places);

    let mut by_depth = given.clone();
    by_depth.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    check("Stars", words(&by_depth));
}

#[test]
fn every_call_is_right_for_one_and_for_a_thousand_elements() {
    check_every_call(1, Driver::Llvmpipe);
    check_every_call(1000, Driver::Llvmpipe);
}

#[test]
fn every_call_is_right_for_a_million_and_three_elements() {
    check_every_call(1_000_003, Driver::Llvmpipe);
}

#[test]
fn every_call_is_right_around_the_chunk_sizes_on_zink() {
    for count in [17, 1024, 32769] {
        check_every_call(count, Driver::Zink);
    }
}

#[test]
fn calls_work_in_place_in_order_and_on_any_part_of_a_buffer() {
    let app = App::new(
        "#include <parallel>
        #define SORT_DOWN(array) PARALLEL_SORT_BY(array, -array[])
        #ifdef COMPUTE_SHADER
            layout(local_size_x = 1) in;
        #endif
        buffer State { int rows[2][5]; ivec2 count; vec2 box[2]; vec2 points[3]; float odd[5]; } state;
        buffer Table { uint first[3], end[4], i[3]; };
        #ifdef PROGRAM_fill
            #pragma PARAM ONCE;
            #ifdef COMPUTE_SHADER
                void main() {
                    state.rows = int[2][5](int[](3, 0, 1, 0, 2), int[](5, 7, -6, 9, 8));
                    state.points = vec2[](vec2(1, 8), vec2(-2, 9), vec2(4, 7));
                    state.odd = float[](0.0, uintBitsToFloat(0x7f800000u), uintBitsToFloat(1u << 31), -1e30, 1e-30);
                    first = uint[](10u, 20u, 30u);
                    i = uint[](2u, 2u, 0u);
                }
            #endif
        #endif
        #ifdef PROGRAM_once
            #pragma PARAM ONCE;
            PARALLEL_COMPACT(state.rows[0], state.rows[0], state.rows[0], state.count.y)
            PARALLEL_PREFIX_SUM(state.rows[0], state.rows[0])
        #endif
        #ifdef PROGRAM_wrapped
            SORT_DOWN(state.rows[1]);
        #endif
        #ifdef PROGRAM_staged
            #ifdef COMPUTE_SHADER
                PARALLEL_MIN(state.points, state.box[0]);
                PARALLEL_PREFIX_SUM(first[i[]], end);
                PARALLEL_SORT(state.odd);
            #endif
        #endif",
    )
    .flags("--deny-warnings");
    let capture = app
        .run("--frames 2")
        .capture(&["State.json", "State.bin", "Table.json"]);
    let state = capture.json("State");
    // Compaction leaves 3 1 2 0 2.
    assert_eq!(state["rows"], json!([[0, 3, 4, 6, 6], [9, 8, 7, 5, -6]]));
    assert_eq!(state["count"], json!([0, 3]));
    assert_eq!(state["box"][0], json!([-2.0, 7.0]));
    let sorted = [-1e30, 0.0, -0.0, 1e-30, f32::INFINITY];
    assert_eq!(capture.uints("State")[22..27], sorted.map(f32::to_bits));
    assert_eq!(capture.json("Table")["end"], json!([0, 30, 60, 0]));
}

#[test]
fn wrong_calls_are_explained_at_the_users_line() {
    let app = |include: &str, call: &str| {
        let declarations = "struct Star { vec2 position; float depth; };
buffer Data { uint numbers[8], few[4], total; float weight; Star stars[8]; };
uniform Fixed { uint limit; };
uint loose[8];";
        format!("{include}\n{declarations}\n#ifdef PROGRAM_work\n{call}\n#endif\n")
    };
    let calls = [
        "PARALLEL_SUM(numbers);",
        "PARALLEL_SUM(numbers, );",
        "PARALLEL_SUM(number, total);",
        "PARALLEL_SUM(Data, total);",
        "PARALLEL_SUM(loose, total);",
        "PARALLEL_SUM(total, numbers);",
        "PARALLEL_SUM(numbers, few);",
        "PARALLEL_SUM(numbers, limit);",
        "PARALLEL_SUM(numbers, stars[0]);",
        "PARALLEL_SUM(2 * numbers, total);",
        "PARALLEL_SUM(stars[].depth, total);",
        "PARALLEL_SUM(stars[].dept, weight);",
        "PARALLEL_SUM(numbers[] * factor, weight);",
        "PARALLEL_PREFIX_SUM(numbers, few);",
        "PARALLEL_COMPACT(stars, numbers, numbers, total);",
        "PARALLEL_COMPACT(stars, numbers, stars, weight);",
        "PARALLEL_SORT(stars);",
        "PARALLEL_SORT(numbers[] + 1);",
        "PARALLEL_SORT_PAIRS(few, stars);",
        "PARALLEL_SORT_BY(stars, 2 * stars[].position);",
        "PARALLEL_SORT(numbers[);",
        "buffer More { uint more[4]; } state;\nPARALLEL_SORT(more);",
        "buffer More { uint more[4]; }\nPARALLEL_SORT(more);",
        "parallel_sort(numbers);",
        "PARALLEL_SORT(numbers);\n#pragma PARAM REPEAT 2;",
        "#ifdef COMPUTE_SHADER\nvoid main() { PARALLEL_SORT(numbers); }\n#endif",
    ];
    let apps = calls.map(|call| app("#include <parallel>", call));
    let apps = apps.into_iter().chain([app("", "PARALLEL_SORT(numbers);")]);
    let message = |source| App::new(source).compile("check").fails(1).stderr;
    insta::assert_snapshot!(apps.map(message).collect::<String>());
}

#[test]
fn a_call_that_would_never_run_is_a_warning() {
    let start = "#include <parallel>\nbuffer Data { uint numbers[8]; };\n";
    for (call, said) in [
        ("PARALLEL_SORT(numbers);", "is in no program"),
        (
            "#ifdef PROGAM_sort\nPARALLEL_SORT(numbers);\n#endif",
            "`PROGRAM_sort`",
        ),
    ] {
        let app = App::new(format!("{start}{call}"));
        app.compile("check").succeeds().assert_says(said);
    }
}

#[test]
fn a_compaction_can_count_a_draws_instances() {
    let source = "#include <parallel>
        buffer Columns { int columns[4]; };
        #ifdef PROGRAM_fill
            #ifdef COMPUTE_SHADER
                layout(local_size_x = 1) in;
                void main() { columns = int[](0, 1, 2, 3); set_drawcommand(0, 1, 4, 0, 0, 0); }
            #endif
        #endif
        #ifdef PROGRAM_cull
            PARALLEL_COMPACT(columns, columns[] % 2, columns, drawCommandBuffer.commands[0].instanceCount);
        #endif
        #ifdef PROGRAM_draw
            #pragma PARAM PRIMITIVE points;
            #ifdef VERTEX_SHADER
                void main() { gl_Position = vec4(columns[gl_InstanceID] / 2.0 - 0.75, 0, 0, 1); }
            #endif
            #ifdef FRAGMENT_SHADER
                out vec4 color;
                void main() { color = vec4(1); }
            #endif
        #endif";
    // With `--debug`, an index out of range would fail the run.
    for flags in ["", "--debug"] {
        let app = App::new(source).flags(flags);
        let picture = app.run("--size 4x1").picture();
        for (x, color) in (0..).zip([BACKGROUND, [255; 3], BACKGROUND, [255; 3]]) {
            picture.assert_pixel(x, 0, color);
        }
    }
}
