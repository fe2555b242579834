//! `LIKE`, `WHEN`, levels and layers, where a case's `//!` lines cannot say what is expected.
//!
//! `cases::control` runs the folder of that name on both drivers, and `optimiser::cases` with `-O0`.

mod refusals;

use crate::optimiser::replay::Replay;
use glslc_plan::Command;
use glslc_tests::{App, Case, glsl_files};

fn program(id: &str, parameters: &[&str], body: &str) -> String {
    let pragmas = parameters
        .iter()
        .map(|own| format!("#pragma PARAM {own};\n"));
    format!(
        "#ifdef PROGRAM_{id}\n{}{body}\n#endif\n",
        String::from_iter(pragmas)
    )
}

fn compute(code: &str) -> String {
    format!("#ifdef COMPUTE_SHADER\nlayout(local_size_x = 1) in;\nvoid main() {{ {code} }}\n#endif")
}

fn fragment(color: &str) -> String {
    format!(
        "#ifdef FRAGMENT_SHADER\nout vec4 color;\nvoid main() {{ color = vec4({color}); }}\n#endif"
    )
}

#[test]
fn the_cases_build_without_a_driver_and_have_the_barriers_that_they_need() {
    for path in glsl_files("tests/cases/control") {
        println!("{}", path.display());
        let app = App::at(path);
        let build = app.compile("build").args("-o app.plan --deny-warnings");
        build.without_driver().succeeds();
        let file = glslc_plan::PlanFile::decode(app.read("app.plan")).unwrap();
        let replay = Replay::new(&file);
        replay.assert_sound();
        replay.assert_every_bit_is_needed();
    }
}

#[test]
fn a_mesh_is_drawn_under_a_condition_and_gives_way_to_a_programs_own_draw() {
    let stages = "#ifdef VERTEX_SHADER
        in vec3 position;
        void main() { gl_Position = vec4(position, 1); }
        #endif
        #ifdef FRAGMENT_SHADER
        void main() { atomicAdd(fragments[engineIteration], 1); }
        #endif";
    let source = [
        "//! run --size 4x4 --frames 5
        //! buffer Out u32 = 112 16
        #pragma MESH cover file=\"cover.obj\";
        layout(std430) buffer Out { uint fragments[2]; };
        layout(std430) buffer Left { vec3 corners[3] = { vec3(0, -9, 0), vec3(0, 9, 0), vec3(-9, 0, 0) }; };\n",
        // 16 fragments in each of two frames, then 8 twice in each, and then 16 in each of four.
        &program("mesh", &["MESH cover", "WHEN engineBuffer.frame % 2 == 1"], stages),
        &program("own", &["LIKE mesh", "VBO Left", "DRAW 3", "REPEAT 2"], ""),
        &program("back", &["LIKE own", "MESH cover", "REPEAT 1", "WHEN engineBuffer.frame > 0"], ""),
    ];
    let case = Case::new(&source.concat());
    case.app
        .write("cover.obj", "v -1 -1 0\nv 3 -1 0\nv -1 3 0\nf 1 2 3\n");
    case.check();
    Replay::new(&case.app.plan()).assert_sound();
}

#[test]
fn gated_programs_share_one_copy_of_their_target_and_keep_no_other() {
    let step = program(
        "step",
        &["TARGET field", "WHEN engineBuffer.frame != 1"],
        &fragment("2 * texelFetch(field, ivec2(0), 0) + 1"),
    );
    let start = "#pragma TEXTURE field size=2x2 format=r32f;\nuniform sampler2D field;\n";
    let gated = [start, &step, &program("again", &["LIKE step"], "")].concat();
    let plain = program(
        "plain",
        &["TARGET field"],
        &fragment("texelFetch(field, ivec2(0), 0) + 10"),
    );
    // Two frames of three take two steps.
    let mixed = 4.0 * (3.0 + 10.0 + 10.0) + 3.0 + 10.0;
    for (source, most_textures, value) in [(gated.clone(), 2, 15.0), (gated + &plain, 3, mixed)] {
        let app = App::new(source);
        assert_eq!(app.run("--size 2x2 --frames 3").floats("field"), [value; 4]);
        let file = app.plan();
        assert!(file.plan().textures.len() <= most_textures);
        let is_copy = |command: &Command| matches!(command, Command::CopyTexture { .. });
        assert!(most_textures == 3 || !file.plan().gl.later_frames.iter().any(is_copy));
    }
}

#[test]
fn the_advice_for_one_group_covers_an_unsized_array_by_its_block() {
    let source = |advice: &str| {
        let body = format!(
            "{advice}\n{}",
            compute("items[gl_GlobalInvocationID.x] = 7;")
        );
        "#pragma BUFFER Items count=5;\nbuffer Items { uint items[]; };\n".to_owned()
            + &program("fill", &[], &body)
    };
    let warning = App::new(source("")).diagnostics().remove(0);
    let advice = warning.advised("#pragma PARAM DISPATCH_OVER Items");
    assert_eq!(
        App::new(source(advice)).run("--size 2x2").uints("Items"),
        [7; 5]
    );
}

#[test]
fn the_advice_for_a_first_layer_fills_them_all() {
    let source = |advice: &str| {
        let body = format!("{advice}\n{}", fragment("engineLayer + 1"));
        "#pragma TEXTURE pile size=1x1x3 format=r32f;\n".to_owned()
            + &program("fill", &["TARGET pile"], &body)
    };
    let warning = App::new(source("")).diagnostics().remove(0);
    let app = App::new(source(warning.advised("#pragma")));
    assert_eq!(app.run("--size 2x2").floats("pile"), [1.0, 2.0, 3.0]);
}
