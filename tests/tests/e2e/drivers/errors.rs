//! A refused call is named, with no debug context.

use super::OtherVendor;
use glslc_tests::{App, Invocation};

fn two_programs() -> App {
    App::new(
        "layout(std430) buffer Out { uint count; };
        #ifdef PROGRAM_sun
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in; void main() { count++; }
        #endif
        #endif
        #ifdef PROGRAM_rain
        #pragma PARAM DISPATCH 7;
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in; void main() { atomicAdd(count, 1); }
        #endif
        #endif",
    )
}

fn shipped(app: &App, frames: u32) -> Invocation {
    let run = app
        .build()
        .glslrun("app.plan --headless --dump Out=out.bin");
    run.args(&format!("--frames {frames}"))
        .without_env("GLSLRUN_GL_DEBUG")
}

#[test]
fn an_error_in_any_frame_names_the_program_and_the_call() {
    let (app, vendor) = (two_programs(), OtherVendor::new());
    for (first_refused, frames) in [("1", 1), ("2", 3), ("40", 1000)] {
        let run = vendor.with("REFUSE_FROM", shipped(&app, frames));
        let output = run.env("REFUSE_FROM", first_refused).fails(1);
        output
            .assert_says("refused glDispatchCompute in program `rain` with GL_INVALID_VALUE")
            // The driver's own words.
            .assert_says("num_groups_x");
        assert!(!app.path("out.bin").exists());
    }
}

#[test]
fn a_steady_frame_asks_for_no_errors() {
    let (app, vendor) = (two_programs(), OtherVendor::new());
    let checks = |frames| {
        let output = vendor
            .with("COUNT_CHECKS", shipped(&app, frames))
            .succeeds();
        output.stdout.trim().parse::<u32>().unwrap()
    };
    assert!(checks(1) > 0);
    assert_eq!(checks(1), checks(60));
}
