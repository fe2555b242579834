//! What the model refuses without a driver, and the driver too when it is asked.

use crate::snippets::stage;
use glslc_tests::App;

/// A sound program, in which `kind` gets these declarations and this body of `main`.
fn program(kind: &str, declarations: &str, body: &str) -> App {
    let heads = [
        ("VERTEX", ""),
        ("TESS_CONTROL", "layout(vertices = 3) out;"),
        ("TESS_EVALUATION", "layout(triangles) in;"),
        (
            "GEOMETRY",
            "layout(triangles) in; layout(points, max_vertices = 1) out;",
        ),
        ("FRAGMENT", ""),
        ("COMPUTE", "layout(local_size_x = 1) in;"),
    ];
    let stages = heads
        .into_iter()
        .filter(|(own, _)| (*own == "COMPUTE") == (kind == "COMPUTE"));
    let code = stages.map(|(own, head)| match own == kind {
        true => stage(
            0,
            own,
            &format!("{head}\n{declarations}\nvoid main() {{ {body} }}"),
        ),
        false => stage(0, own, &format!("{head} void main() {{}}")),
    });
    App::new(code.collect::<String>())
}

#[track_caller]
fn assert_refused(table: &[(&str, &str, &str, &str)]) {
    for (kind, declarations, body, words) in table {
        let app = program(kind, declarations, body);
        let mut alone = app.diagnostics_without_driver();
        alone.retain(|own| own.is_error());
        assert!(
            alone.len() == 1 && alone[0].message.contains(words),
            "{declarations} {body}: {alone:#?}"
        );
        assert!(
            app.diagnostics().contains(&alone[0]),
            "the driver takes {declarations} {body}"
        );
    }
}

#[test]
fn qualifiers() {
    assert_refused(&[
        (
            "FRAGMENT",
            "struct S { flat int a; };",
            "",
            "a struct's member",
        ),
        (
            "FRAGMENT",
            "flat out vec4 c;",
            "",
            "an output of a fragment stage",
        ),
        (
            "FRAGMENT",
            "sample uniform float u;",
            "",
            "cannot be `sample`",
        ),
        (
            "VERTEX",
            "flat smooth out float v;",
            "",
            "both `flat` and `smooth`",
        ),
        ("VERTEX", "inout float v;", "", "cannot be `inout`"),
        (
            "VERTEX",
            "uniform vec4 u; invariant u;",
            "",
            "cannot be `invariant`",
        ),
        ("VERTEX", "", "smooth float v;", "a local variable"),
        ("VERTEX", "", "highp bool b;", "no precision"),
        ("VERTEX", "precision lowp vec2;", "", "default precision"),
        (
            "VERTEX",
            "void f(out sampler2D s) {}",
            "",
            "cannot be `out`",
        ),
        ("VERTEX", "uniform U { in float a; };", "", "cannot be `in`"),
        (
            "COMPUTE",
            "buffer B { writeonly float a; float b; };",
            "b = a;",
            "`writeonly`",
        ),
    ]);
}

#[test]
fn layouts() {
    assert_refused(&[
        (
            "GEOMETRY",
            "layout(max_vertices = 2) out;",
            "",
            "contradicts",
        ),
        ("GEOMETRY", "layout(line_strip) in;", "", "does not apply"),
        ("VERTEX", "layout(points) out vec4 v;", "", "does not apply"),
        (
            "VERTEX",
            "layout(rgba8) uniform vec4 u;",
            "",
            "does not apply",
        ),
        (
            "VERTEX",
            "layout(location = 0, component = 2) out vec3 v;",
            "",
            "does not fit",
        ),
        (
            "VERTEX",
            "layout(component = 1) out float v;",
            "",
            "needs a `location`",
        ),
        (
            "VERTEX",
            "layout(xfb_offset = 4) out double v;",
            "",
            "multiple of 8",
        ),
        (
            "VERTEX",
            "layout(xfb_stride = 16) out; layout(xfb_stride = 32) out vec4 v;",
            "",
            "contradicts",
        ),
        (
            "COMPUTE",
            "layout(std430) buffer B { vec4 a; layout(offset = 8) float b; };",
            "",
            "at least 16",
        ),
        (
            "COMPUTE",
            "layout(std430, align = 12) buffer B { vec4 a; };",
            "",
            "power of two",
        ),
    ]);
}

#[test]
fn inputs_and_outputs() {
    assert_refused(&[
        ("VERTEX", "out bvec2 v;", "", "cannot hold a `bool`"),
        ("COMPUTE", "out float v;", "", "which has none"),
        ("GEOMETRY", "in vec4 v;", "", "must be an array"),
        ("GEOMETRY", "in vec4 v[2];", "", "must be 3"),
        (
            "GEOMETRY",
            "",
            "gl_Position = gl_in[3].gl_Position;",
            "outside the 3 vertices",
        ),
        (
            "TESS_CONTROL",
            "out float v[];",
            "v[0] = 1;",
            "only at `gl_InvocationID`",
        ),
        (
            "TESS_CONTROL",
            "",
            "if (gl_InvocationID > 0) barrier();",
            "directly in `main`",
        ),
        (
            "FRAGMENT",
            "",
            "float v = 1; interpolateAtCentroid(v);",
            "must be an input",
        ),
        (
            "VERTEX",
            "",
            "gl_ClipDistance[gl_VertexID] = 1;",
            "must be a constant",
        ),
        ("VERTEX", "out float gl_ClipDistance[99];", "", "at most"),
        (
            "VERTEX",
            "out gl_PerVertex { vec4 gl_Position; };",
            "gl_PointSize = 1;",
            "left out",
        ),
        (
            "GEOMETRY",
            "in gl_PerVertex { vec4 gl_Position; } corners[];",
            "",
            "gl_in[]",
        ),
        (
            "FRAGMENT",
            "float f() { return gl_FragCoord.x; } layout(origin_upper_left) in vec4 gl_FragCoord;",
            "",
            "before it is used",
        ),
    ]);
}

#[test]
fn names_and_statements() {
    assert_refused(&[
        (
            "VERTEX",
            "out Data { vec4 a; } data; float Data;",
            "",
            "declared twice",
        ),
        (
            "VERTEX",
            "struct A { struct B { int n; } b; };",
            "",
            "inside another",
        ),
        (
            "VERTEX",
            "",
            "switch (gl_VertexID) { case 0: break; case 1: }",
            "end with a statement",
        ),
        (
            "VERTEX",
            "subroutine float T(float x); subroutine(T) float f(int x) { return 1; }",
            "",
            "of its types",
        ),
    ]);
}
