//! Code that is valid, or has a defined result, only under WebGL's rules.

use super::{GREEN, main_image};
use glslc_tests::{App, Driver};

/// `holds` must be true in every pixel, after `body`.
#[track_caller]
fn assert_holds(globals: &str, body: &str, holds: &str) {
    let body = format!("{body}\ncolor = ({holds}) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);");
    let app = App::new(format!("{globals}\n{}", main_image(&body))).flags("--deny-warnings");
    for driver in [Driver::Llvmpipe, Driver::Zink] {
        app.run("--size 2x2")
            .on(driver)
            .picture()
            .assert_filled(GREEN);
    }
}

// Mesa takes an undefined value to be whichever suits it. With a store on a path that is never
// taken, that is the stored one, so these tests fail unless the variable really starts at zero.
const NEVER: &str = "if (iTime > 9.)";

#[test]
fn variables_start_at_zero() {
    let body = format!(
        "float a, b = 2., c; ivec2 d; bool e; highp mat2 f; uint steps;
         {NEVER} {{ a = 1.; c = 1.; d.y = 1; e = true; f[1][1] = 1.; g.z = 1.; }}
         for (int i; i < 3; i++) {{ uint fresh; steps += ++fresh; }}"
    );
    let holds = "a + c + f[1][1] + g.z == 0. && b == 2. && d.y == 0 && !e && steps == 3u";
    assert_holds("vec3 g;", &body, holds);
}

#[test]
fn arrays_and_structs_start_at_zero() {
    let globals = "const int N = 2;
        struct ray { vec3 from, to; float hits[N + 1]; };
        struct Path { ray rays[N]; int count; } path;
        struct Pair { float a; ivec2 b; };
        vec2[N] table;";
    let body = format!(
        "ray ray, other; float list[4]; struct {{ int n; }} nameless; int runs;
         {NEVER} {{
             ray.to.y = other.hits[2] = list[3] = path.rays[1].hits[2] = table[1].y = 1.;
             nameless.n = 1;
         }}
         for (Pair pair; pair.b.y < 2; pair.b.y++) runs++;"
    );
    let holds = "ray.to.y + other.hits[2] + list[3] + path.rays[1].hits[2] + table[1].y == 0.
        && nameless.n == 0 && runs == 2";
    assert_holds(globals, &body, holds);
}

#[test]
fn out_parameters_start_at_zero_and_inout_ones_do_not() {
    let globals = format!(
        "void f(out float a, inout float b, out int c[2]) {{ {NEVER} {{ a = b = 5.; c[1] = 5; }} }}"
    );
    let body = format!(
        "{NEVER} color = vec4(5); float a = 1., b = 1.; int c[2] = int[](1, 1); f(a, b, c);"
    );
    assert_holds(
        &globals,
        &body,
        "a == 0. && b == 1. && c[1] == 0 && color == vec4(0)",
    );
}

#[test]
fn a_function_that_falls_off_its_end_returns_zero() {
    let globals = format!(
        "struct hit {{ float t[2]; }};
         float none() {{ }}
         vec2 some() {{ {NEVER} return vec2(1); }}
         hit trace(float hit_) {{ {NEVER} {{ return hit(float[](1., 1.)); }} float hit; }}
         int[2] both() {{ {NEVER} return int[](1, 1); }}"
    );
    assert_holds(
        &globals,
        "",
        "none() + some().y + trace(1.).t[1] == 0. && both()[1] == 0",
    );
}

#[test]
fn words_that_desktop_glsl_reserves_are_names() {
    let globals = "struct buffer { float shared, sample; };
        float precise(buffer patch) { return patch.shared + patch.sample; }
        const float one = 1., packed = 2., packed_ = 3.;
        #define TWICE(x) (x + x)";
    let body = "buffer input = buffer(one, packed); float dmat2 = 4., image2D = TWICE(dmat2);";
    assert_holds(globals, body, "precise(input) == packed_ && image2D == 8.");
}

#[test]
fn functions_that_desktop_glsl_has_can_be_defined() {
    let globals = "float fma(float a, float b, float c) { return a; }
        vec3 noise3(vec3 p) { return p; }
        vec3 noise1(float x) { return vec3(x); }
        float bitCount(int x) { return .5; }
        vec4 texture2D(float x) { return vec4(x); }
        float barrier() { return 1.; }";
    let holds = "fma(2., 3., 4.) == 2. && noise3(noise1(7.)).z == 7. && bitCount(3) == .5
        && texture2D(barrier()).x == 1.";
    assert_holds(globals, "", holds);
}

#[test]
fn the_names_of_our_built_ins_are_free() {
    let globals = "#ifndef KEY_LEFT\n#define KEY_LEFT 37\n#endif
        const int KEY_UP = 38, KEY_DOWN = 40, STATE_PRESSED = 7;
        #define width 3.
        #define color_ 0
        struct DrawCommand { float x; };
        float engineBuffer = 5., scale = 2.;
        float rand() { return 4.; }
        mat4 rotate(mat4 m, float a, vec3 b) { return m; }";
    let holds = "KEY_LEFT + KEY_UP + KEY_DOWN + STATE_PRESSED == 122 && iResolution.x == 2.
        && engineBuffer * scale + rand() + width == 17. && rotate(mat4(1), 1., vec3(1)) == mat4(1)";
    assert_holds(globals, "", holds);
}

#[test]
fn the_preprocessor_looks_like_webgls() {
    let globals = "#version 300 es
        #extension GL_OES_standard_derivatives : require
        #ifdef GL_ES\nprecision mediump float;\nconst bool es = true;\n#endif
        #if HW_PERFORMANCE == 1 && __VERSION__ == 300\nconst bool fast = true;\n#endif";
    assert_holds(globals, "", "es && fast");
}

#[test]
fn main_image_may_be_called_early_and_wrapped_by_a_macro() {
    let early = "vec4 at(vec2 p) { vec4 c; mainImage(c, p); return c; }\n";
    let wrapper = "#define mainImage inner(out vec4, vec2); \\
        void mainImage(out vec4 c, vec2 p) { inner(c, p); c = c.grba; } void inner\n";
    let app = App::new([early, wrapper, &main_image("color.r = 1.;")].concat());
    app.run("--size 2x2").picture().assert_filled(GREEN);
}

#[test]
fn main_image_may_be_a_macro() {
    let app = App::new("#define mainImage(O, U) float color; O.g += ++color + U.x");
    app.run("--size 2x2").picture().assert_filled(GREEN);
}

#[test]
fn structs_that_double_at_each_level_are_refused_quickly() {
    let levels = (1..60).map(|n| format!("struct S{n} {{ S{} a, b; }};\n", n - 1));
    let structs = "struct S0 { float x; };\n".to_owned() + &levels.collect::<String>();
    assert_eq!(
        App::new(structs + &main_image("S59 all;")).error().code,
        "E0012"
    );
}
