//! Which extensions a plan asks of the driver that runs it.

use glslc_tests::App;

const WITHOUT_BALLOT: &str = "-GL_ARB_shader_ballot";

fn choosing_by(condition: &str, directive: &str) -> App {
    App::new(format!(
        "{directive}
        #ifdef PROGRAM_flat
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        {condition}
        void main() {{ color = vec4(0, 1, 0, 1); }}
        #else
        void main() {{ color = vec4(1, 0, 0, 1); }}
        #endif
        #endif
        #endif"
    ))
}

#[test]
fn an_extension_that_a_condition_finds_is_required() {
    for condition in [
        "#ifdef GL_ARB_shader_ballot",
        "#if defined(GL_ARB_shader_ballot) && !defined(GL_EXT_unheard)",
        "#if GL_ARB_shader_ballot",
    ] {
        let app = choosing_by(condition, "");
        assert_eq!(
            app.plan().plan().gl.requirements.extensions,
            ["GL_ARB_shader_ballot"]
        );
        app.run("").picture().assert_filled([0, 255, 0]);
        let elsewhere = app.run("").env("MESA_EXTENSION_OVERRIDE", WITHOUT_BALLOT);
        elsewhere.fails(3).assert_says("GL_ARB_shader_ballot");
    }
}

#[test]
fn an_extension_that_a_condition_misses_is_not() {
    let app = choosing_by("#ifdef GL_ARB_shader_ballot", "");
    let build = app.compile("build");
    (build.env("MESA_EXTENSION_OVERRIDE", WITHOUT_BALLOT)).succeeds();
    let file = glslc_plan::PlanFile::decode(app.read("app.plan")).unwrap();
    assert!(file.plan().gl.requirements.extensions.is_empty());
}

/// With this option Mesa's compiler has an extension that its API does not list, as every driver
/// with subgroups has `GL_KHR_shader_subgroup_arithmetic`.
#[test]
fn a_name_that_only_glsl_has_is_found_and_required() {
    const OPTION: &str = "allow_glsl_compat_shaders";
    const NAME: &str = "GL_EXT_gpu_shader4";
    for (condition, directive) in [
        (format!("#ifdef {NAME}"), String::new()),
        ("#if 1".into(), format!("#extension {NAME} : require")),
    ] {
        let app = choosing_by(&condition, &directive);
        app.compile("build").env(OPTION, "true").succeeds();
        let file = glslc_plan::PlanFile::decode(app.read("app.plan")).unwrap();
        assert_eq!(file.plan().gl.requirements.extensions, [NAME]);
        // Mesa's cache would answer for the compiler, whatever the option.
        let run = || (app.glslrun("app.plan --headless")).env("MESA_SHADER_CACHE_DISABLE", "true");
        run().env(OPTION, "true").succeeds();
        run().fails(3).assert_says(NAME);
    }
}
