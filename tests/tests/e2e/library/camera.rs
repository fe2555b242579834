use super::{Vector, assert_near};
use glslc_tests::App;

/// Records the camera after these statements, which 64 invocations run.
fn camera(header: &str, statements: &str) -> App {
    App::new(format!(
        "{header}
        #include <camera>
        #pragma PARAM WIDTH 200;
        #pragma PARAM HEIGHT 100;
        layout(std430) buffer Out {{ vec4 eye, ahead, corner, inView, inClip, projected; float moved[8]; }};
        #ifdef PROGRAM_steer
            #ifdef COMPUTE_SHADER
                layout(local_size_x = 64) in;
                void main() {{ {statements} }}
            #endif
        #endif
        #ifdef PROGRAM_record
            #ifdef COMPUTE_SHADER
                layout(local_size_x = 1) in;
                void main() {{
                    eye.xyz = camera_eye();
                    ahead.xyz = camera_ray(vec2(100, 50));
                    corner.xyz = camera_ray(vec2(200, 0));
                    inView = camera_view() * vec4(1, 2, 3, 1);
                    inClip = camera_projection() * inView;
                    projected = camera_view_projection() * vec4(1, 2, 3, 1);
                    moved[engineBuffer.frame] = float(camera_moved());
                }}
            #endif
        #endif"
    ))
    .flags("--deny-warnings")
}

fn record(app: &App, script: &str) -> Vec<f64> {
    let floats = app.run("--frames 8 --fps 10").input(script).floats("Out");
    floats.into_iter().map(f64::from).collect()
}

#[track_caller]
fn assert_pose(app: &App, script: &str, eye: [f64; 3], ahead: [f64; 3]) {
    let found = record(app, script);
    assert_near(&found, &eye, script);
    assert_near(&found[4..], &Vector(ahead).unit().0, script);
}

fn drag(button: &str, right: i32, down: i32) -> String {
    format!(
        "0 mouse 0 0\n1 mouse 50 50\n1 button {button} down\n2 mouse {} {}\n",
        50 + right,
        50 + down
    )
}

#[test]
fn matrices_and_rays_match_the_cpu() {
    let (eye, target) = (Vector([4.0, 5.0, 9.0]), Vector([0.0, 1.0, 2.0]));
    let ahead = (target - eye).unit();
    let right = ahead.cross(Vector([0.0, 1.0, 0.0])).unit();
    let up = right.cross(ahead);
    let [x, y, depth] = [right, up, ahead].map(|axis| axis.dot(Vector([1.0, 2.0, 3.0]) - eye));
    let look = "camera_look_at(vec3(4, 5, 9), vec3(0, 1, 2));";
    let lens = "camera_lens(1, 2, 30);";
    for (statements, fov, near, far) in [
        (look.to_owned(), 45f64.to_radians(), 0.09, 900.0),
        (format!("{lens}{look}"), 1.0, 2.0, 30.0),
        (format!("{look}{lens}"), 1.0, 2.0, 30.0),
    ] {
        let found = record(&camera("", &statements), "");
        let half = (fov / 2.0).tan();
        let z = (depth * (far + near) - 2.0 * far * near) / (far - near);
        let clip = [x / half / 2.0, y / half, z, depth];
        assert_near(
            &found[8..],
            &(ahead + (right * 2.0 - up) * half).unit().0,
            "corner",
        );
        assert_near(&found[12..], &[x, y, -depth, 1.0], "view");
        assert_near(&found[16..], &[clip, clip].concat(), "clip");
        assert_eq!(found[24..], [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn an_orbit_turns_pans_and_zooms() {
    let app = camera(
        "#define GLSLC_CAMERA camera_orbit(vec3(1, 0, 10), vec3(1, 0, 0))",
        "",
    );
    let north = [0.0, 0.0, -1.0];
    assert_pose(&app, "1 mouse 9 9\n2 mouse 70 70", [1.0, 0.0, 10.0], north);
    // The scene follows the pointer, half a turn for the window's height.
    assert_pose(
        &app,
        &drag("left", 50, 0),
        [-9.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
    );
    assert_pose(
        &app,
        &drag("left", 0, 400),
        [1.0, 10.0, 0.0],
        [0.0, -1.0, 0.0],
    );
    let height = 20.0 * 22.5f64.to_radians().tan();
    assert_pose(
        &app,
        &drag("right", 100, 50),
        [1.0 - height, height / 2.0, 10.0],
        north,
    );
    assert_pose(&app, "1 wheel 0 2", [1.0, 0.0, 8.1], north);
    assert_pose(&app, "1 wheel 0 1000", [1.0, 0.0, 0.5], north);

    let moved = record(&app, &(drag("left", 7, 3) + "4 resize 90 90\n6 wheel 0 1"));
    assert_eq!(moved[24..], [1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0]);
}

#[test]
fn a_flying_camera_goes_where_it_looks() {
    let app = camera("", "camera_fly(vec3(0, 0, 10), vec3(0));");
    let east = [1.0, 0.0, 0.0];
    let turned = |keys: &str| drag("left", 100, 0) + keys;
    assert_pose(&app, &turned("5 key KEY_W down"), [3.0, 0.0, 10.0], east);
    assert_pose(&app, &turned("6 key KEY_A down"), [0.0, 0.0, 8.0], east);
    assert_pose(
        &app,
        &turned("7 key KEY_E down\n7 key KEY_LEFT_SHIFT down"),
        [0.0, 4.0, 10.0],
        east,
    );
    assert_pose(
        &app,
        &drag("right", 0, -50),
        [0.0, 0.0, 10.0],
        [0.0, 1.0, -1.0],
    );
}

#[test]
fn a_camera_can_ignore_the_mouse_and_be_turned_by_the_app() {
    for kind in ["orbit", "fly"] {
        let statements = format!(
            "camera_{kind}(vec3(0, 0, 10), vec3(0), true); camera_turn(vec2(radians(90) / 8, 0));"
        );
        let script = drag("left", 30, 30) + "3 wheel 0 1";
        assert_pose(
            &camera("", &statements),
            &script,
            [0.0, 0.0, 10.0],
            [1.0, 0.0, 0.0],
        );
    }
}

#[test]
fn a_camera_that_nothing_places_is_a_warning() {
    let said = camera("", "").compile("check").fails(1).stderr;
    assert!(
        said.contains("nothing places the camera") && said.contains("camera_orbit"),
        "{said}"
    );
}

#[test]
fn the_cameras_program_does_not_see_shared_code_for_fragments() {
    let app = App::new(
        "const vec3 EYE = vec3(0, 0, 5);
        #define GLSLC_CAMERA camera_fly(EYE, vec3(0))
        #include <camera>
        out vec4 color;
        vec3 ray() { return camera_ray(gl_FragCoord.xy); }
        #ifdef PROGRAM_march
            #ifdef FRAGMENT_SHADER
                void main() { color = vec4(-ray(), 1); }
            #endif
        #endif",
    );
    let picture = app.flags("--deny-warnings").run("--size 9x9").picture();
    picture.assert_pixel(4, 4, [0, 0, 255]);
}
