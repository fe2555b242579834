//! A context that cannot be made says what is really wrong.

use crate::snippets::{app, compute};
use glslc_tests::{Invocation, Xvfb};

fn without_egl(command: Invocation) -> Invocation {
    command.without_driver()
}

#[test]
fn an_old_driver_is_named_with_its_version() {
    let (app, display) = (app(&[&compute(0, "result[0] = 1;")]), Xvfb::start());
    app.build();
    for version in ["4.3", "3.3", "2.1"] {
        let headless = || app.glslrun("app.plan --headless");
        for command in [
            headless(),
            app.compile("run").args("--headless"),
            app.glslrun("--list-gpus"),
            display.attach(headless()),
            display.attach(app.glslrun("app.plan")),
            display.attach(without_egl(headless())),
            display.attach(without_egl(app.compile("test"))),
        ] {
            let output = command.env("MESA_GL_VERSION_OVERRIDE", version).fails(3);
            output
                .assert_says("llvmpipe")
                .assert_says(&format!("has only OpenGL {version}"));
            assert!(!output.stderr.contains("EGL"), "{output}");
        }
    }
}

#[test]
fn with_neither_egl_nor_a_display_both_are_named() {
    let app = app(&[&compute(0, "result[0] = 1;")]);
    let output = without_egl(app.build().glslrun("app.plan --headless")).fails(3);
    output.assert_says("EGL").assert_says("there is no display");
    assert!(!output.stderr.contains("--headless"), "{output}");
}
