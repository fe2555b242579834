//! CSV, TSV and JSON, as people save them.

use super::*;
use serde_json::json;

#[test]
fn a_table_is_read_however_it_was_saved() {
    let plain = "at.x,at.y,at.z,mass,id\n1,2,3,4.5,7\n-1,0.25,1000,8,9\n";
    let named = "name,ID,Mass,at_z,AT_Y,at x\r\nJosé,7,4.5,3,2,1\r\n\"Bo, \"\"jr\"\"\n2\",9,8,1e3,.25,-1\r\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        let marked = format!("\u{FEFF}{named}");
        marked.encode_utf16().flat_map(bytes).collect()
    };
    let files: [Vec<u8>; _] = [
        plain.into(),
        named.into(),
        format!("\u{FEFF}{plain}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        named.chars().map(|letter| letter as u8).collect(),
        plain.replace('\n', "\r").into(),
        plain.replace(',', "\t").into(),
        plain.replace(',', ",\t").into(),
        plain.replace(',', " , ").into(),
        format!("Stars of 2024; mass in suns\n\n,,,,\n{plain},,,,\n\n").into(),
        format!("Run,12\n{plain}").into(),
        "1;2;3;4,5;7\n-1;0,25;1E+03;8;9".into(),
        "sep=;\n1;2;3;4,5;7\n−1;0,25;1000;8;9,0".into(),
        "\"1\",\"2\",\"3\",\"4,5\",\"7\"\n-1,\"0,25\",1000,+8,9,".into(),
        "a,b,c,d,e\n1,2,3,4.5,7\n\n-1,0.25,1000,8,9".into(),
    ];
    let wanted = vec![1.0, 2.0, 3.0, 4.5, 7.0, -1.0, 0.25, 1000.0, 8.0, 9.0];
    assert_loaded("csv", &files.map(|file| ("Star", file, wanted.clone())));
}

#[test]
fn numbers_take_the_type_and_the_shape_of_the_array() {
    let (nan, inf) = (f64::NAN, f64::INFINITY);
    let cases: [(_, _, &[f64]); _] = [
        ("float", "1,2,3\n4,5,\n", &[1.0, 2.0, 3.0, 4.0, 5.0]),
        ("float", "Run 5\n\nvalue\n1\n2", &[1.0, 2.0]),
        ("float", "NaN,inf,-Infinity", &[nan, inf, -inf]),
        ("double", "0.1,1e300", &[0.1, 1e300]),
        ("int", "1e3,2.0,-2147483648", &[1e3, 2.0, -2147483648.0]),
        ("uint", "4294967295", &[4294967295.0]),
        ("bool", "TRUE,false,1", &[1.0, 0.0, 1.0]),
        ("vec3", "1,2,3\n4,5,6", &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
        ("vec2", "Y,note,X\n1,a,2", &[2.0, 1.0]),
        ("vec2", "1.250;0.500", &[1.25, 0.5]),
        ("mat2", "1,2,3,4", &[1.0, 2.0, 3.0, 4.0]),
    ];
    let cases = cases.map(|(ty, file, wanted)| (ty, file.into(), wanted.to_vec()));
    assert_loaded("csv", &cases);
    assert_loaded("tsv", &[("float", "1,5\n2,25".into(), vec![1.5, 2.25])]);
}

#[test]
fn what_is_wrong_or_ambiguous_is_named() {
    let many = "1\n".repeat(17);
    let cases = [
        (
            "int",
            "1,2\n\n3,4.5",
            "row 3, column 2: 4.5 does not fit `int",
        ),
        ("uint", "-1", "row 1, column 1: -1 does not fit"),
        ("int", "2147483648", "does not fit"),
        ("int", "nan", "does not fit"),
        ("bool", "2", "does not fit"),
        ("float", "1e39", "does not fit"),
        ("double", "1e400", "does not fit"),
        ("float", &many, "17 numbers, but `items` has room for 16"),
        ("float", "", "no numbers"),
        ("float", "value", "none of numbers"),
        ("float", "value\nn/a\n2", "row 2, column 1: `n/a` is not"),
        ("float", "value\n#DIV/0!\n2", "`#DIV/0!` is not"),
        ("float", "$5\n2", "`$5` is not"),
        ("float", "(5)\n2", "`(5)` is not"),
        ("float", "1,,3", "column 2: the cell is empty"),
        (
            "float",
            "v\n1\n\"\"\n2",
            "row 3, column 1: the cell is empty",
        ),
        ("float", "1.5,\n3,4", "row 1, column 2: the cell is empty"),
        (
            "float",
            "a,b\n1,2\n3,",
            "row 3, column 2: the cell is empty",
        ),
        ("float", "1 2 3", "`1 2 3` is ambiguous"),
        ("float", "\"1,000\"\n\"2,500\"", "`1,000` is ambiguous"),
        ("int", "1.000;12\n2.000;7", "`1.000` is ambiguous"),
        ("float", "1.5;2,5", "`1.5` and `2,5` are ambiguous"),
        ("float", "price\n1,5\n2,25", "row 2: `1,5` is ambiguous"),
        ("float", ",v\n0,5\n1,6", "index=False"),
        ("float", "1\n\"2\n3\n", "a quote is never closed"),
        ("float", "PK\x03\x04", "workbook"),
        (
            "vec3",
            "1,2,3\n4,5",
            "row 2 has 2 columns, but a row of `items` has 3",
        ),
        ("Star", "mass,id\n1,2", "no column for `at.x`"),
        (
            "Star",
            "at.x,at.y,at.z,MASS,Mass,id\n1,2,3,4,5,6",
            "columns 4 and 5",
        ),
    ];
    assert_refused("csv", &cases.map(|(ty, file, why)| (ty, file.into(), why)));
    let cases = [
        ("float", "[1,", "not JSON"),
        (
            "float",
            "[1,\n null]",
            "line 2, column 2: `null` is ambiguous",
        ),
        ("float", r#"{"item": [1]}"#, "no member `item`"),
        ("int", "[0.5]", "does not fit"),
        ("vec3", "[[1, 2]]", "2 elements, but `items` has 3"),
    ];
    assert_refused("json", &cases.map(|(ty, file, why)| (ty, file.into(), why)));
}

#[test]
fn a_title_that_may_be_a_number_is_skipped_aloud() {
    let app = arrays_of(["float"].into_iter()).file("in.csv", "value\nabout 1.5\n2");
    let capture = app.run("--load B0=in.csv").capture(&["B0.bin"]);
    assert_eq!(capture.floats("B0"), [2.0]);
    capture.output.assert_says("row 2, `about 1.5`, is skipped");
}

#[test]
fn a_table_fills_the_last_array_and_leaves_the_rest() {
    let source = |keys| {
        format!(
            "#pragma BUFFER Sized {keys};
            layout(std140) buffer Sized {{ int first[2]; float last[3]; int after = 7; }};
            layout(std430) buffer Single {{ float gain; ivec2 at; }};
            {}",
            compute(0, "gain *= 2;")
        )
    };
    let wanted = json!({"first": [0, 0], "last": [1.5, 2.0, 0.0], "after": 7});
    let app = App::new(source("size=96")).file("two.csv", "1.5\n2");
    app.write("one.csv", "at.y,gain,at.x\n1,2,3");
    let run = app.run("--load Sized=two.csv --load Single=one.csv");
    let capture = run.capture(&["Sized.json", "Single.json"]);
    capture.output.assert_says("only 2 of the 3 elements");
    assert_eq!(capture.json("Sized"), wanted);
    assert_eq!(capture.json("Single"), json!({"gain": 4.0, "at": [3, 1]}));

    let baked = App::new(source("file=\"two.csv\"")).file("two.csv", "1.5\n2");
    assert_eq!(baked.diagnostics()[0].code, "W0601");
    assert_eq!(baked.run("").json("Sized"), wanted);
    baked.write("two.csv", "1\nx");
    assert!(baked.error().message.contains("row 2, column 1"));
}

#[test]
fn one_plan_sums_a_column_from_a_pipe() {
    let app = App::new(
        "#include <parallel>
        struct Sale { float price; };
        #pragma BUFFER Sales count=40000;
        layout(std430) buffer Sales { Sale sales[]; };
        layout(std430) buffer Sum { float total; };
        #ifdef PROGRAM_sum
        PARALLEL_SUM(sales[].price, total);
        #endif",
    );
    for count in [3, 1100] {
        let rows = (1..=count).map(|row| format!("pen {row};{row},5;9\n"));
        let table = format!("Item;Price;Stock\n{}", String::from_iter(rows));
        let flags = "app.plan --headless --load Sales=csv:- --dump Sum=csv:-";
        let output = app.build().glslrun(flags).pipe(table).succeeds();
        let total = f64::from(count * (count + 2)) / 2.0;
        assert_eq!(output.stdout, format!("total\n{total:?}\n"));
    }
}

#[test]
fn a_load_that_makes_no_sense_is_wrong_usage() {
    let app = arrays_of(["float"; 2].into_iter()).file("in.csv", "1");
    for (flags, why) in [
        ("--load B=in.csv", "no block or texture `B`"),
        ("--load B0=in.csv --load B0=in.csv", "twice"),
        ("--load B0=csv:- --load B1=csv:-", "only once"),
        ("--load B0=in.png", "a picture fills a texture"),
        ("--load EngineBuffer=in.csv", "not the app's own"),
    ] {
        let command = app.build().glslrun("app.plan --headless").args(flags);
        command.pipe("1").fails(2).assert_says(why);
    }
    app.run("--load B0=no.csv").fails(1).assert_says("no.csv");
}
