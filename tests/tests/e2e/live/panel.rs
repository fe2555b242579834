//! The panel, worked with the mouse. It takes the right 300 points of the 640x400 window.

use super::*;

pub const BACKDROP: [u8; 3] = [0x16, 0x18, 0x1e];
const PAUSE: (u32, u32) = (394, 22);
const STEP: (u32, u32) = (490, 22);
pub const RESTART: (u32, u32) = (585, 22);
/// The first section's title, and the first two lines under it.
const SECTION: (u32, u32) = (380, 80);
const FIRST_LINE: u32 = 105;
const SECOND_LINE: u32 = 129;

fn run<'a>(screen: &'a Xvfb, app: &App, flags: &str) -> Window<'a> {
    screen.open(app.glslc("run app.glsl").args(flags))
}

#[track_caller]
pub fn toggle(window: &mut Window, color: [u8; 3]) {
    window.xdotool("key F1");
    window.wait_for_pixel(343, 3, color);
}

/// Returns once the app, whose word 0 is its frame number, has moved on far enough to show it.
#[track_caller]
fn click(window: &mut Window, (x, y): (u32, u32)) {
    window.xdotool(&format!("mousemove --window %w {x} {y} click 1"));
    let frame = word(&window.picture(), 0);
    wait_for_count(window, 0, frame + 5);
}

#[test]
fn pause_step_and_restart() {
    let seed = program("seed", "ONCE", "count = 1000;");
    let parts = [
        "layout(std430) buffer State { int count; };",
        &seed,
        &program("step", "", "count++;"),
    ];
    let words = [
        "engineBuffer.frame",
        "count",
        "round(600 * engineBuffer.currentTime)",
    ];
    let (app, screen) = (App::new(source(&parts, &words)), Xvfb::start());
    let mut window = run(&screen, &app, "--screenshot last.png");
    wait_for_count(&mut window, 0, 3);
    toggle(&mut window, BACKDROP);
    let press =
        |window: &Window, (x, y)| window.xdotool(&format!("mousemove --window %w {x} {y} click 1"));
    press(&window, PAUSE);
    window.move_mouse(200, 200);
    window.wait_for_pixel(355, 22, [0x3d, 0x8b, 0xd9]);
    let paused = window.picture();
    let [frame, time] = [0, 2].map(|index| word(&paused, index));

    toggle(&mut window, BLUE);
    wait_for_words(&mut window, &[frame, frame + 1001, time]);
    toggle(&mut window, BACKDROP);
    press(&window, STEP);
    wait_for_words(&mut window, &[frame + 1, frame + 1002]);
    let step = word(&window.picture(), 2) - time;
    assert!(
        (9..70).contains(&step),
        "the pause is not in the clock: {step}"
    );
    press(&window, RESTART);
    wait_for_words(&mut window, &[0, 1001]);
    press(&window, PAUSE);
    wait_for_count(&mut window, 0, 3);

    window.close().assert_says("F1 opens the panel");
    assert_eq!(
        Picture::decode(&app.read("last.png")).count(BLUE),
        637 * 400
    );
}

#[test]
fn settings_are_edited_and_the_app_sees_none_of_that_input() {
    let declared = "#pragma UNIFORM level min=0 max=100;\n#pragma UNIFORM tint color;
        uniform int level = 10;\nuniform vec3 tint = vec3(0);
        layout(std430) buffer Seen { int clicked, typed; };";
    let note = program(
        "note",
        "",
        "clicked |= engineBuffer.mouse[0]; typed |= engineBuffer.keys[KEY_7] | engineBuffer.keys[KEY_F1];",
    );
    let words = [
        "engineBuffer.frame",
        "level",
        "tint.r > 0.3",
        "clicked",
        "typed",
        "engineBuffer.mouseX",
    ];
    let (app, screen) = (App::new(source(&[declared, &note], &words)), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    let shows = |window: &mut Window, wanted: [i32; 5]| {
        window.wait_for(|picture| {
            let found = [1, 2, 3, 4, 5].map(|index| word(picture, index));
            (found == wanted)
                .then_some(())
                .ok_or(format!("{found:?} is not {wanted:?}"))
        })
    };
    window.move_mouse(100, 200);
    shows(&mut window, [10, 0, 0, 0, 100]);
    toggle(&mut window, BACKDROP);
    click(&mut window, (558, FIRST_LINE));
    shows(&mut window, [100, 0, 0, 0, 100]);
    click(&mut window, (585, FIRST_LINE));
    window.xdotool("key 7 7 7 Return");
    shows(&mut window, [777, 0, 0, 0, 100]);
    click(&mut window, (500, SECOND_LINE));
    click(&mut window, (500, 170));
    shows(&mut window, [777, 1, 0, 0, 100]);

    app.write("app.glsl", source(&[declared, &note, "// edited"], &words));
    wait_for_message(&window.process, "reloaded", 1);
    click(&mut window, (120, 200));
    window.xdotool("key 7");
    shows(&mut window, [777, 1, 1, 1, 120]);
}

#[test]
fn it_leaves_no_state_behind_and_takes_none_from_the_app() {
    let screen = Xvfb::start();
    let draw = "#pragma TEXTURE ink size=2x2 filter=mipmap;\nuniform sampler2D ink;
        #ifdef PROGRAM_fill\n#pragma PARAM ONCE;\n#pragma PARAM TARGET ink;
        #ifdef FRAGMENT_SHADER\nout vec4 c;\nvoid main() { c = vec4(0, 1, 0, 0.5); }\n#endif\n#endif
        #pragma PARAM WIDTH 640;\n#pragma PARAM HEIGHT 400;
        #ifdef PROGRAM_lines\n#pragma PARAM DRAW 3;\n#pragma PARAM WIREFRAME;\n#pragma PARAM STENCIL equal 0 keep keep incr;
        #ifdef VERTEX_SHADER
        void main() { gl_Position = vec4(vec2[](vec2(-0.9), vec2(0, -0.8), vec2(-0.5, 0.9))[gl_VertexID], 0, 1); }
        #endif\n#ifdef FRAGMENT_SHADER\nout vec4 c;\nvoid main() { c = texture(ink, vec2(0.5)); }\n#endif\n#endif";
    let app = App::new(draw);
    let wanted = app.run("").picture();
    assert!(wanted.count([0, 255, 0]) > 500);
    let mut window = run(&screen, &app, "");
    let matches = |window: &mut Window, width| {
        window.wait_for(|picture| {
            let mut places = (0..400).flat_map(|y| (0..width).map(move |x| (x, y)));
            let wrong = places.find(|&(x, y)| !picture.shows(x, y, wanted.pixel(x, y)));
            wrong.map_or(Ok(()), |place| Err(format!("{place:?} differs")))
        })
    };
    matches(&mut window, 640);
    toggle(&mut window, BACKDROP);
    window.wait_for_pixel(355, 22, [0x32, 0x38, 0x45]);
    matches(&mut window, 340);
    window.xdotool("key F1");
    matches(&mut window, 640);
}

#[test]
fn every_kind_of_texture_has_a_preview() {
    let kinds = [
        ("size=8", "rgba8", "image1D", "i.x"),
        ("size=3000x20", "rgba16f", "image2D", "i.xy"),
        ("size=8x8x2", "rgba32ui", "uimage3D", "i"),
        ("size=8x8", "rgba8", "imageCube", "i"),
        ("size=8x8x3", "rgba8i", "iimage2DArray", "i"),
        ("size=8x8", "rgba8", "image2DRect", "i.xy"),
        ("size=8", "rgba8", "imageBuffer", "i.x"),
    ];
    let text = |(size, format, kind, at): (&str, &str, &str, &str), mark: usize| {
        let vector = kind.split("image").next().unwrap();
        let declared = format!("#pragma TEXTURE ink {size};\nlayout({format}) uniform {kind} ink;");
        let green = 1 - mark % 2;
        let fill = format!(
            "ivec3 i = ivec3(gl_GlobalInvocationID); imageStore(ink, {at}, {vector}vec4(1, {green}, {}, 1));",
            1 - green
        );
        source(
            &[&declared, &program("fill", "ONCE;DISPATCH_OVER ink", &fill)],
            &["engineBuffer.frame"],
        )
    };
    let (app, screen) = (App::new(text(kinds[0], 0)), Xvfb::start());
    let mut window = watch(&screen, &app, "");
    wait_for_count(&mut window, 0, 1);
    toggle(&mut window, BACKDROP);
    // Closes the timings and the buffers, and opens the texture.
    for y in [SECTION.1, 115, 175] {
        click(&mut window, (SECTION.0, y));
    }
    for (mark, kind) in kinds.into_iter().enumerate() {
        app.write("app.glsl", text(kind, mark));
        let color = [[255, 255, 0], [255, 0, 255]][mark % 2];
        window.wait_for(|picture| {
            (picture.count(color) > 2000)
                .then_some(())
                .ok_or(format!("no preview of {kind:?}"))
        });
    }
}

#[test]
fn a_huge_buffer_shows_live_values() {
    let parts = [
        "#pragma BUFFER Big count=8000000;\nlayout(std430) buffer Big { uint big[]; };",
        &program("count", "", "big[0]++;"),
    ];
    let (app, screen) = (App::new(source(&parts, &["big[0]"])), Xvfb::start());
    let mut window = run(&screen, &app, "");
    wait_for_count(&mut window, 0, 1);
    toggle(&mut window, BACKDROP);
    click(&mut window, SECTION);
    click(&mut window, (SECTION.0, 140));
    let rows = |picture: &Picture, top: u32| -> Vec<_> {
        (top..top + 40)
            .flat_map(|y| (360..500).map(move |x| (x, y)))
            .map(|(x, y)| picture.pixel(x, y))
            .collect()
    };
    let before = window.picture();
    let after = window.wait_for(|now| {
        (rows(now, 155) != rows(&before, 155))
            .then(|| now.clone())
            .ok_or("big[0] stands still".into())
    });
    assert!(
        rows(&after, 220) == rows(&before, 220),
        "the other elements stay"
    );
}

#[test]
fn it_frees_a_captured_cursor() {
    let app = App::new(source(
        &["#pragma PARAM CURSOR_DISABLED;"],
        &["engineBuffer.frame"],
    ));
    let screen = Xvfb::start();
    let mut window = run(&screen, &app, "");
    let wait_until = |window: &Window, is_free: bool| {
        wait_for(|| {
            window.xdotool("mousemove 790 590");
            let pointer = window.pointer();
            ((pointer.0 > 640) == is_free)
                .then_some(())
                .ok_or(format!("the pointer is at {pointer:?}"))
        })
    };
    wait_for_count(&mut window, 0, 1);
    wait_until(&window, false);
    toggle(&mut window, BACKDROP);
    wait_until(&window, true);
    toggle(&mut window, BLUE);
    wait_until(&window, false);
}

#[test]
fn on_a_dense_screen_it_is_drawn_and_hit_at_twice_the_size() {
    let (app, screen) = (
        App::new(source(&[], &["engineBuffer.frame"])),
        Xvfb::start(),
    );
    let command = screen
        .attach(app.glslc("run app.glsl"))
        .env("WINIT_X11_SCALE_FACTOR", "2");
    let mut window = screen.adopt(command.spawn());
    wait_for_count(&mut window, 0, 1);
    window.xdotool("key F1");
    window.wait_for_pixel(42, 3, BACKDROP);
    window.picture().assert_pixel(38, 3, BLUE);
    window.xdotool("mousemove --window %w 148 44 click 1 mousemove --window %w 20 300");
    window.wait_for_pixel(70, 44, [0x3d, 0x8b, 0xd9]);
}
