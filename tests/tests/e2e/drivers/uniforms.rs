//! Linkers disagree about which uniforms to drop.

use super::{OtherVendor, words};
use crate::snippets::{app, compute};
use glslc_plan::{Command, Plan, encode};
use glslc_tests::App;

/// Every linker keeps `kept`. Mesa's drops the rest, which reach no output.
fn with_dead_uniforms() -> App {
    app(&[
        "uniform float dead, kept = 2; uniform mat2 turn;\n#pragma PROGRAM_0_PARAM REPEAT 3;",
        &compute(
            0,
            "float unused = dead + turn[1].x + engineIteration; result[0] += uint(kept);",
        ),
    ])
}

fn result(app: &App, change: impl Fn(&mut Plan), flags: &str) -> Vec<u32> {
    let file = app.plan();
    let mut plan = file.plan().clone();
    change(&mut plan);
    app.write("changed.plan", encode(&plan, file.bulk()));
    let run = app.glslrun("changed.plan --headless --frames 2 --dump Out=out.bin");
    let vendor = OtherVendor::new();
    vendor.with("STRICT_LOCATIONS", run.args(flags)).succeeds();
    words(&app.read("out.bin"))
}

#[test]
fn a_plan_sets_what_the_building_driver_dropped() {
    let file = with_dead_uniforms().plan();
    let plan = file.plan();
    assert_eq!(plan.settings.len(), 3);
    let source = String::from_utf8_lossy(file.blob(plan.gl.programs[0].sources[0].1));
    let assert_declared = |location: u32, rest: &str| {
        let declaration = format!("location = {location}) uniform {rest}");
        assert!(source.contains(&declaration), "no {declaration}: {source}");
    };
    for (setting, locations) in plan.settings.iter().zip(&plan.gl.locations) {
        assert_eq!(locations.len(), 1, "{setting:?}");
        let declared = format!("{} {}", setting.ty, setting.name);
        assert_declared(locations[0].1, &declared);
    }
    let mut iterations = Vec::new();
    for command in &plan.gl.later_frames {
        if let Command::SetUint { location, value } = *command {
            assert_declared(location, "uint engineIteration");
            iterations.push(value);
        }
    }
    assert_eq!(iterations, [0, 1, 2]);
}

#[test]
fn a_dropped_location_is_no_error() {
    let flags = "--set kept=5 --set dead=9 --set turn=1,2,3,4";
    assert_eq!(result(&with_dead_uniforms(), |_| {}, flags)[0], 30);
}

#[test]
fn a_setting_that_an_older_plan_has_no_location_for_gets_its_value() {
    let forget = |plan: &mut Plan| plan.gl.locations.fill(Vec::new());
    assert_eq!(result(&with_dead_uniforms(), forget, "--set kept=7")[0], 42);
}

#[test]
fn a_setting_leaves_an_array_of_its_name_alone() {
    let program = |id, uniform, body| {
        let code = format!("{uniform} layout(local_size_x = 1) in; void main() {{ {body} }}");
        crate::snippets::stage(id, "COMPUTE", &code)
    };
    let app = app(&[
        &program(0, "uniform float k = 1;", "result[0] = uint(k);"),
        &program(
            1,
            "uniform float k[2] = float[](3, 4);",
            "result[1] = uint(k[result[2]]);",
        ),
    ]);
    assert_eq!(result(&app, |_| {}, "--set k=8")[..2], [8, 3]);
}

#[test]
fn every_type_of_setting_is_found() {
    let mut types = vec![
        "float".to_owned(),
        "double".into(),
        "int".into(),
        "uint".into(),
        "bool".into(),
    ];
    for size in 2..=4 {
        types.extend(["", "d", "i", "u", "b"].map(|prefix| format!("{prefix}vec{size}")));
        for rows in 2..=4 {
            types.extend(["", "d"].map(|prefix| format!("{prefix}mat{size}x{rows}")));
        }
    }
    let (mut uniforms, mut body, mut flags) = (String::new(), String::new(), String::new());
    for ty in &types {
        let count: u32 = ty.chars().filter_map(|c| c.to_digit(10)).product();
        uniforms += &format!("uniform {ty} my_{ty};\n");
        body += &format!("result[0] += uint(my_{ty});\n");
        flags += &format!(" --set my_{ty}={}", vec!["1"; count as usize].join(","));
    }
    let app = app(&[&uniforms, &compute(0, &body)]);
    assert_eq!(app.run(&flags).uints("Out")[0], types.len() as u32);
}
