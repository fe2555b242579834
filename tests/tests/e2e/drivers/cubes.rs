//! Cube maps work on a driver whose direct-state calls refuse them.

use super::{OtherVendor, words};
use crate::snippets::{app, compute, stage};
use glslc_plan::{Command, TextureId, encode};
use glslc_tests::{App, Driver, Picture};

#[test]
fn a_baked_cube_map_is_uploaded_sampled_and_read() {
    let app = App::example("skybox");
    let file = app.plan();
    let mut textures = file.plan().textures.iter();
    let sky = textures.find(|texture| texture.initial.is_some()).unwrap();
    let run = app.glslrun("app.plan --headless --size 64x48 --screenshot out.png");
    let run = run.arg(format!("--dump={}=sky.bin", sky.name));
    OtherVendor::new().with("BROKEN_CUBES", run).succeeds();
    let faces = app.read("sky.bin");
    assert!(faces.iter().any(|&byte| byte != faces[0]));
    assert!(file.blob(sky.initial.unwrap()).starts_with(&faces));
    let expected = app.run("--size 64x48").picture();
    assert!(Picture::decode(&app.read("out.png")) == expected);
}

#[test]
fn cube_maps_and_arrays_are_cleared_drawn_to_copied_and_given_mipmaps() {
    let vendor = OtherVendor::new();
    for (sampler, size, faces, minus_y, value) in [
        ("samplerCube", "4x4", 6, "vec3(0, -1, 0)", 4),
        ("samplerCubeArray", "4x4x2", 12, "vec4(0, -1, 0, 1)", 10),
    ] {
        let geometry = format!(
            "layout(points, invocations = {faces}) in; layout(triangle_strip, max_vertices = 3) out;
            flat out int face;
            void main() {{ for (int i = 0; i < 3; i++) {{ gl_Layer = face = gl_InvocationID;
                gl_Position = vec4(i == 1 ? 3 : -1, i == 2 ? 3 : -1, 0, 1); EmitVertex(); }} }}"
        );
        // It reads the time, so that it draws in the second frame too.
        let fragment = "flat in int face; out vec4 color;
            void main() { color = vec4(face + 1 + int(engineTime > 100)) / 255; }";
        let app = app(&[
            &format!(
                "#pragma TEXTURE blank size={size};\n#pragma TEXTURE copy size={size};
                #pragma TEXTURE sky size={size} filter=mipmap;
                uniform {sampler} blank, copy, sky;
                #pragma PROGRAM_0_PARAM PRIMITIVE points;\n#pragma PROGRAM_0_PARAM DRAW 1;
                #pragma PROGRAM_0_PARAM TARGET sky;"
            ),
            &stage(0, "VERTEX", "void main() {}"),
            &stage(0, "GEOMETRY", &geometry),
            &stage(0, "FRAGMENT", fragment),
            &compute(
                1,
                &format!(
                    "result[0] = uint(textureLod(sky, {minus_y}, 2).x * 255.5);
                    result[1] = uint(textureLod(blank, {minus_y}, 0).x * 255.5);
                    result[2] = uint(textureLod(copy, {minus_y}, 0).x * 255.5);"
                ),
            ),
        ]);
        let file = app.plan();
        let mut plan = file.plan().clone();
        let [from, to] = ["sky", "copy"].map(|name| {
            let mut textures = plan.textures.iter();
            TextureId::from(textures.position(|own| own.name == name).unwrap())
        });
        // Making mipmaps borrows unit 0, where the second frame still needs another cube map.
        let is_blank_on_zero = |command: &Command| matches!(command, Command::BindTexture { unit: 0, texture, .. } if *texture != from);
        assert!(plan.gl.first_frame.iter().any(is_blank_on_zero));
        assert!(!plan.gl.later_frames.iter().any(is_blank_on_zero));
        plan.gl.first_frame.push(Command::CopyTexture { from, to });
        app.write("copying.plan", encode(&plan, file.bulk()));
        for driver in Driver::ALL {
            let run = app.glslrun("copying.plan --headless --frames 2 --dump Out=out.bin");
            let run = run.args("--dump copy=copy.bin --dump blank=blank.bin");
            vendor.with("BROKEN_CUBES", run.driver(driver)).succeeds();
            assert_eq!(words(&app.read("out.bin"))[..3], [value, 0, value]);
            let drawn: Vec<u8> = (1..=faces).flat_map(|face| [face; 64]).collect();
            assert_eq!(app.read("copy.bin"), drawn);
            assert_eq!(app.read("blank.bin"), vec![0; drawn.len()]);
        }
    }
}
