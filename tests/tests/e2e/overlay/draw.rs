use super::{BLACK, WHITE, app, source};
use glslc_tests::{App, Driver, Picture};
use std::f32::consts::PI;

const RED: [u8; 3] = [255, 0, 0];

/// The white area in a square of 100 pixels, by its place in a row of them.
fn area(picture: &Picture, square: u32) -> f32 {
    let pixels = (0..100).flat_map(|y| (0..100).map(move |x| (100 * square + x, y)));
    (pixels.map(|(x, y)| f32::from(picture.pixel(x, y)[0]) / 255.0)).sum()
}

#[test]
fn shapes_cover_their_areas_on_both_drivers() {
    let body = "vec4 white = vec4(1);
        draw_rect(vec2(10, 20), vec2(30, 40), white);
        draw_rect(vec2(110.3, 20.6), vec2(60, 40), 15, white);
        draw_rect_outline(vec2(210, 20), vec2(60, 40), 0, 3, white);
        draw_circle(vec2(350.2, 50), 30, white);
        draw_circle_outline(vec2(450, 50), 30, 4, white);
        draw_line(vec2(520, 10), vec2(565, 70), 6, white);
        draw_line(vec2(620, 10), vec2(665, 70), 0.25, white);
        draw_line(vec2(750, 50), vec2(750, 50), 20, white);
        draw_rect(vec2(890, 90), vec2(-20, -30), white);

        float nan = uintBitsToFloat(0x7FC00000u + engineBuffer.frame);
        draw_rect(vec2(950, 50), vec2(0, 20), white);
        draw_circle(vec2(950, 50), -5, white);
        draw_circle(vec2(nan, 50), 20, white);
        draw_line(vec2(910, 10), vec2(990, 90), 0, white);";
    let areas = [
        1200.0,
        2400.0 - (4.0 - PI) * 225.0,
        2400.0 - 54.0 * 34.0,
        PI * 900.0,
        PI * (900.0 - 676.0),
        75.0 * 6.0 + PI * 9.0,
        75.0 * 0.25,
        PI * 100.0,
        600.0,
        0.0,
    ];
    let app = app("#include <draw>", body);
    for driver in [Driver::Llvmpipe, Driver::Zink] {
        let picture = app.run("--size 1000x100").on(driver).picture();
        for (square, expected) in (0..).zip(areas) {
            let found = area(&picture, square);
            let is_close = (found - expected).abs() <= 0.005 * expected + 0.5;
            assert!(is_close, "shape {square}: {found}, not {expected}");
        }
        for (x, y) in [(10, 20), (39, 59), (212, 40), (478, 50), (542, 40)] {
            picture.assert_pixel(x, y, WHITE);
        }
        for (x, y) in [(9, 20), (40, 59), (39, 60), (111, 21), (213, 40), (450, 50)] {
            picture.assert_pixel(x, y, BLACK);
        }
        // The edge leaves 0.7 of this pixel inside.
        picture.assert_pixel(110, 40, [179; 3]);
    }
}

#[test]
fn shapes_blend_in_call_order_over_later_programs_whatever_their_state() {
    let shared = "#include <draw>
        #pragma PARAM ENABLE_DEPTH_TEST;
        #pragma PARAM ENABLE_STENCIL_TEST;
        #pragma PARAM ENABLE_CULL_FACE;
        #pragma PARAM SAMPLES 4;
        #define local 1 +
        #define GLSLC_FONT_PEN nonsense
        struct DrawCommand { float own; };";
    let body = "draw_rect(vec2(0), vec2(20, 10), vec4(1, 0, 0, 1));
        draw_rect(vec2(10, 0), vec2(20, 10), vec4(0, 1, 0, 0.6));";
    let backdrop = "#ifdef PROGRAM_backdrop
        #ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(0, 0, 1, 1); gl_FragDepth = 0; }
        #endif
        #endif";
    for flags in ["--deny-warnings", "-O0", "--debug"] {
        let app = App::new(source(shared, body) + backdrop).flags(flags);
        let picture = app.run("--size 40x20 --frames 2").picture();
        assert_eq!(picture.count(RED), 100);
        assert_eq!(picture.count([102, 153, 0]), 100);
        assert_eq!(picture.count([0, 153, 102]), 100);
        assert_eq!(picture.count([0, 0, 255]), 500);
    }
}

#[test]
fn many_invocations_share_a_bounded_queue_that_empties_each_frame() {
    let app = App::new(
        "#include <draw>
        #ifdef PROGRAM_dots
        #pragma PARAM DISPATCH_OVER 256 256;
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 16, local_size_y = 16) in;
        void main() {
            if (engineBuffer.frame > 0 && gl_GlobalInvocationID.y >= 10) return;
            draw_rect(vec2(gl_GlobalInvocationID.xy), vec2(1), vec4(1));
            if (engineBuffer.frame > 0) draw_rect(vec2(gl_GlobalInvocationID.xy), vec2(1), vec4(1, 0, 0, 1));
        }
        #endif
        #endif",
    );
    assert_eq!(app.run("--size 256x256").picture().count(WHITE), 32768);
    let next = app.run("--size 256x256 --frames 2").picture();
    assert_eq!((next.count(RED), next.count(WHITE)), (2560, 0));
}

#[test]
fn a_frame_shows_none_of_the_shapes_that_only_the_frame_before_had() {
    let body = "for (int i = 0; i < (engineBuffer.frame == 0 ? 400 : 130); i++)
        draw_rect(vec2(i % 20, i / 20), vec2(1), vec4(1));";
    let app = app("#include <draw>", body);
    for driver in [Driver::Llvmpipe, Driver::Zink] {
        let picture = app.run("--size 20x20 --frames 2").on(driver).picture();
        assert_eq!((picture.count(WHITE), picture.count(BLACK)), (130, 270));
    }
}

#[test]
fn an_app_that_queues_nothing_has_the_plan_that_it_has_without_the_modules() {
    let plan = |includes: &str, flags| {
        let shared = format!("{includes}\nbuffer Out {{ uint frames; }};");
        let app = App::new(source(&shared, "frames++;")).flags(flags);
        app.build().read("app.plan")
    };
    let unused = "#include <ui>\nvoid unused() { ui_button(\"Never\"); }";
    for flags in ["--portable", "--portable -O0"] {
        assert!(plan("#include <ui>", flags) == plan("", flags));
        assert!(plan(unused, flags) == plan("void unused() {}", flags));
    }
}

#[test]
fn the_overlay_hides_no_warning() {
    let forgotten = "#ifdef PROGRAM_forgotten
        #ifdef VERTEX_SHADER
        void main() { gl_Position = vec4(gl_VertexID); }
        #endif
        #endif
        #ifdef FRAGMENT_SHADER
        void main() {}
        #endif";
    let codes = |body| {
        let diagnostics = App::new(source("#include <ui>", body) + forgotten).diagnostics();
        Vec::from_iter(diagnostics.into_iter().map(|warning| warning.code))
    };
    assert_eq!(codes("").len(), 2);
    assert_eq!(codes("ui_button(\"Go\");"), codes(""));
}
