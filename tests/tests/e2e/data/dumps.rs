//! What a dump holds, and that it loads back.

use super::*;
use crate::meaning::generator::random::Random;
use glslc_tests::repository;

#[test]
fn every_bit_comes_back_through_each_form() {
    const ROWS: usize = 4096;
    let app = App::new(format!(
        "struct Row {{ double wide; float narrow; int whole; vec2 pair; uint bits; float last; }};
        #pragma BUFFER Rows count={ROWS};
        layout(std430) buffer Rows {{ Row rows[]; }};
        {}",
        compute(0, "")
    ));
    // Mere chance would hardly give zeros, infinities, NaNs and subnormal numbers.
    let random = Random::new(15);
    let word = |_| match random.below(6) {
        0 => random.pick(&[
            0,
            1,
            1 << 31,
            0x7F80_0000,
            0xFF80_0000,
            0x7FC0_0000,
            0xFFF0_0000,
        ]),
        1 => random.bits() | 0x7FF0_0000,
        2 => random.bits() & 0x800F_FFFF,
        _ => random.bits(),
    };
    let bytes: Vec<_> = (0..8 * (ROWS - 5))
        .map(word)
        .flat_map(u32::to_le_bytes)
        .collect();
    app.write("rows.bin", &bytes);
    let forms = ["csv", "tsv", "json", "npy", "dat"];
    let dumps = forms.map(|form| format!(" --dump Rows=rows.{form}"));
    app.run(&format!("--load Rows=rows.bin{}", dumps.concat()))
        .succeeds();
    for form in forms {
        let again = app.run(&format!("--load Rows=rows.{form}")).bytes("Rows");
        assert!(again == bytes, "{form}");
    }
}

#[test]
fn a_dump_has_the_shape_of_the_array() {
    let app = arrays_of(["float", "vec3", "Star"].into_iter())
        .file("0.csv", "nan,inf,-inf,0.1")
        .file("1.csv", "1,2,3\n4,5,6")
        .file("2.csv", "1,2,3,4,5");
    let flags = (0..3).map(|n| {
        format!(" --load B{n}={n}.csv --dump B{n}={n}.csv --dump B{n}={n}.npy --dump B{n}={n}.json")
    });
    app.run(&String::from_iter(flags)).succeeds();
    assert_eq!(text(&app, "0.csv"), "nan\ninf\n-inf\n0.1\n");
    assert!(text(&app, "0.json").contains(r#"["nan", "inf", "-inf", 0.1]"#));
    assert_eq!(text(&app, "1.csv"), "1.0,2.0,3.0\n4.0,5.0,6.0\n");
    assert_eq!(
        text(&app, "2.csv"),
        "at.x,at.y,at.z,mass,id\n1.0,2.0,3.0,4.0,5\n"
    );

    let odd = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 0.1];
    assert_eq!(app.read("0.npy"), floats("(4,)", odd));
    assert_eq!(
        app.read("1.npy"),
        floats("(2, 3)", [1.0, 2.0, 3.0, 4.0, 5.0, 6.0])
    );
    let descr =
        "[('at.x', '<f4'), ('at.y', '<f4'), ('at.z', '<f4'), ('mass', '<f4'), ('id', '<i4')]";
    let record = [float_bytes([1.0, 2.0, 3.0, 4.0]), vec![5, 0, 0, 0]].concat();
    assert_eq!(app.read("2.npy"), npy(descr, "(1,)", &record));
}

#[test]
fn names_stay_text_in_a_spreadsheet_and_a_dump_may_replace_its_source() {
    let app = App::new(format!(
        "struct Row {{ int ID, id, TRUE, inf, sept2, _; }};
        layout(std430) buffer Rows {{ Row rows[1]; }};
        {}",
        compute(0, "rows[0].ID++;")
    ));
    app.write("rows.csv", "1,20,30,40,50,60");
    for _ in 0..2 {
        app.run("--load Rows=rows.csv --dump Rows=rows.csv")
            .succeeds();
    }
    let wanted = "rows.ID,id,rows.TRUE,rows.inf,rows.sept2,_\n3,20,30,40,50,60\n";
    assert_eq!(text(&app, "rows.csv"), wanted);
}

#[test]
fn a_dump_replaces_neither_the_app_nor_its_script() {
    let app = arrays_of(["float"].into_iter()).file("in.txt", "1 end");
    let before = ["app.glsl", "app.plan", "in.txt"].map(|file| app.build().read(file));
    for file in ["app.glsl", "app.plan", "in.txt --input ./in.txt"] {
        app.run(&format!("--dump B0={file}")).fails(2);
    }
    assert_eq!(
        ["app.glsl", "app.plan", "in.txt"].map(|file| app.read(file)),
        before
    );
}

#[test]
fn a_plan_of_format_1_loads_and_dumps() {
    let plan = std::fs::read(repository().join("plans/prebuilt/v1/pong.plan")).unwrap();
    let app = App::new("").file("old.plan", plan);
    // The game leaves its last box alone.
    let row = "1.0,2.0,3.0,4.0,5.0,6.0,7.0,8.0,9.0\n";
    let flags = "old.plan --headless --size 16x10 --load Scene=csv:- --dump Scene=csv:-";
    let output = app.glslrun(flags).pipe(row.repeat(64)).succeeds();
    assert_eq!(output.stdout.lines().count(), 65);
    assert!(output.stdout.ends_with(row), "{output}");
}
