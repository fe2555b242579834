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
            if (i >= given.length()) return;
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

fn bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn every_call(count: usize) -> App {
    let app = App::new(EVERY_CALL).file("input.bin", bytes(&words(&stars(count))));
    app.flags(&format!("--deny-warnings -D N={count}"))
}

fn check_every_call(count: usize, driver: Driver) {
    check_results(&every_call(count), "", count, count, driver);
}

/// `loads` leave the inputs `count` elements of the `built`.
fn check_results(app: &App, loads: &str, built: usize, count: usize, driver: Driver) {
    let given = stars(count);
    // A second frame finds the scratch memory used.
    let frames = if count < 100_000 { 2 } else { 1 };
    let capture = app
        .run(&format!("--size 1x1 --frames {frames} {loads}"))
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

    let padded = |mut words: Vec<u32>, length| {
        words.resize(length, 0);
        words
    };

    let mut total = 0u32;
    let before = |star: &Star| {
        let after = total.wrapping_add(star.id);
        std::mem::replace(&mut total, after)
    };
    check("Sums", padded(given.iter().map(before).collect(), built));

    let kept: Vec<_> = given
        .iter()
        .copied()
        .filter(|star| star.heat > -20)
        .collect();
    check("Kept", padded(words(&kept), 3 * built));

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
    check("Places", padded(places, built));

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
    for count in [17, 1024, 32769, 65537] {
        check_every_call(count, Driver::Zink);
    }
}

#[test]
fn every_call_follows_a_shorter_loaded_length() {
    // One plan for each sort. The lengths need one, two and three levels of sums.
    for (built, counts) in [(2000, &[1, 33][..]), (70_001, &[1, 33, 9001])] {
        let app = every_call(built);
        for &count in counts {
            app.write("stars.bin", bytes(&words(&stars(count))));
            app.write("zeros.bin", vec![0; 4 * count]);
            let loads = "--load Input=stars.bin --load Stars=stars.bin --load Keys=zeros.bin --load Numbers=zeros.bin";
            check_results(&app, loads, built, count, Driver::Llvmpipe);
        }
    }
}

#[test]
fn a_call_ends_with_the_shortest_of_its_arrays() {
    let app = App::new(
        "#include <parallel>
        #pragma BUFFER Long count=5;
        #pragma BUFFER Short count=5;
        #pragma BUFFER Sums count=5;
        buffer Long { uint product, five[]; };
        buffer Short { uint three[]; };
        buffer Sums { uint two[]; };
        #ifdef PROGRAM_work
            PARALLEL_SUM(five[] * three[] + 1, product);
            PARALLEL_PREFIX_SUM(five, two);
            PARALLEL_SORT_PAIRS(five, three);
        #endif",
    )
    .file("long.csv", "9\n8\n7\n2\n1\n")
    .file("short.csv", "1\n2\n3\n")
    .file("sums.csv", "5\n5\n");
    let capture = app
        .run("--load Long=long.csv --load Short=short.csv --load Sums=sums.csv")
        .capture(&["Long.bin", "Short.bin", "Sums.bin"]);
    assert_eq!(capture.uints("Long"), [49, 7, 8, 9, 2, 1]);
    assert_eq!(capture.uints("Short"), [3, 2, 1]);
    assert_eq!(capture.uints("Sums"), [0, 9]);
}

#[test]
fn a_long_array_sorts_by_keys_of_every_type_and_range() {
    const COUNT: usize = 66_001;
    let app = App::new(format!(
        "#include <parallel>
        buffer Floats {{ float floats[{COUNT}]; }};
        buffer Ints {{ int ints[{COUNT}]; }};
        buffer Ids {{ uint ids[{COUNT}]; }};
        uniform uint mask;
        #ifdef PROGRAM_sort
            PARALLEL_SORT(floats);
            PARALLEL_SORT(ints);
            PARALLEL_SORT_BY(ids, ids[] & mask);
        #endif"
    ));
    // With `--debug`, an index out of range would fail the run.
    let app = app.flags("--debug");
    let given = stars(COUNT);
    let ids: Vec<_> = given.iter().map(|star| star.id).collect();
    let special = [0.0, -0.0, f32::INFINITY, f32::NEG_INFINITY, f32::NAN];
    let float = |star: &Star| *special.get(star.id as usize % 50).unwrap_or(&star.depth);
    let mut floats: Vec<_> = given.iter().map(float).map(f32::to_bits).collect();
    app.write("floats.bin", bytes(&floats));
    app.write("ids.bin", bytes(&ids));

    // Adding zero makes the two zeros equal.
    let number = |bits: &u32| f32::from_bits(*bits) + 0.0;
    floats.sort_by(|a, b| number(a).total_cmp(&number(b)));
    let mut ints = ids.clone();
    ints.sort_by_key(|&id| id as i32);
    // Keys that are all equal, and that need an even and an odd number of passes.
    for mask in [0, 0x1f, 0x10f00] {
        let loads = "--load Floats=floats.bin --load Ints=ids.bin --load Ids=ids.bin";
        let capture = app
            .run(&format!("--size 1x1 {loads} --set mask={mask}"))
            .capture(&["Floats.bin", "Ints.bin", "Ids.bin"]);
        let mut ids = ids.clone();
        ids.sort_by_key(|id| id & mask);
        assert!(capture.uints("Floats") == floats);
        assert!(capture.uints("Ints") == ints);
        assert!(capture.uints("Ids") == ids, "by {mask:#x}");
    }
}

#[test]
fn a_long_arrays_key_may_loop_thousands_of_times() {
    const COUNT: u32 = 65_537;
    const TURNS: u32 = 3000;
    let app = App::new(format!(
        "#include <parallel>
        buffer Ids {{ uint ids[{COUNT}]; }};
        uint scramble(uint id) {{
            for (int i = 0; i < {TURNS}; i++) id = id * 5u + 1u;
            return id;
        }}
        #ifdef PROGRAM_sort
            PARALLEL_SORT_BY(ids, scramble(ids[]));
        #endif"
    ));
    let mut ids: Vec<_> = (0..COUNT).collect();
    app.write("ids.bin", bytes(&ids));
    let scramble = |id| (0..TURNS).fold(id, |id: u32, _| id.wrapping_mul(5).wrapping_add(1));
    // It is a straight line.
    let (start, slope) = (scramble(0), scramble(1).wrapping_sub(scramble(0)));
    ids.sort_by_key(|id| id.wrapping_mul(slope).wrapping_add(start));
    assert!(app.run("--size 1x1 --load Ids=ids.bin").uints("Ids") == ids);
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
