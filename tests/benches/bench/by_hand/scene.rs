//! scene/app.glsl. All parts share one vertex array, so a part costs a bind, a colour and a draw.

use super::window::Input;
use super::{Scene, program};
use crate::scene::rings::{self, PARTS};
use glow::{HasContext, NativeUniformLocation};

const VERTEX: &str = "
    layout(location = 0) uniform mat4 worldToClip;
    layout(location = 0) in vec3 position;
    layout(location = 1) in vec3 normal;
    layout(location = 2) in vec2 uv;
    out vec3 facing;
    out vec2 at;
    void main() {
        gl_Position = worldToClip * vec4(position, 1);
        facing = normal;
        at = uv;
    }";
const FRAGMENT: &str = "
    layout(location = 1) uniform vec4 baseColor;
    layout(binding = 0) uniform sampler2D picture;
    in vec3 facing;
    in vec2 at;
    out vec4 color;
    void main() {
        float light = 0.2 + 0.8 * max(dot(normalize(facing), vec3(0, 0.6, 0.8)), 0);
        color = vec4((baseColor * texture(picture, at)).rgb * light, 1);
    }";
/// The app's camera, multiplied out.
const WORLD_TO_CLIP: [[f32; 4]; 4] = [
    [0.5625, 0.0, 0.0, 0.0],
    [0.0, 1.0, 0.0, 0.0],
    [0.0, 0.0, -1.25, -1.0],
    [0.0, 0.0, 5.25, 6.0],
];

pub struct Rings {
    materials: Vec<(glow::Texture, [f32; 4])>,
    indices_each: i32,
    vertices_each: i32,
}

impl Scene for Rings {
    const SIZE: [u32; 2] = [1280, 720];
    const DEPTH_BITS: u8 = 24;

    fn new(gl: &glow::Context) -> Self {
        let vertices: Vec<_> = (0..PARTS)
            .flat_map(rings::vertices)
            .flatten()
            .flat_map(f32::to_ne_bytes)
            .collect();
        // Each part has indices of its own, as in any real scene.
        let indices: Vec<_> = (0..PARTS)
            .flat_map(|_| rings::indices())
            .flat_map(u16::to_ne_bytes)
            .collect();
        let stages = [
            (glow::VERTEX_SHADER, VERTEX),
            (glow::FRAGMENT_SHADER, FRAGMENT),
        ];
        unsafe {
            gl.use_program(Some(program(gl, &stages)));
            gl.bind_vertex_array(gl.create_vertex_array().ok());
            for (target, bytes) in [
                (glow::ARRAY_BUFFER, &vertices),
                (glow::ELEMENT_ARRAY_BUFFER, &indices),
            ] {
                gl.bind_buffer(target, gl.create_buffer().ok());
                gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
            }
            for (location, floats, offset) in [(0, 3, 0), (1, 3, 12), (2, 2, 24)] {
                gl.vertex_attrib_pointer_f32(location, floats, glow::FLOAT, false, 32, offset);
                gl.enable_vertex_attrib_array(location);
            }
            gl.enable(glow::DEPTH_TEST);
            gl.enable(glow::CULL_FACE);
            gl.clear_color(0.1, 0.1, 0.1, 1.0);
        }
        Rings {
            materials: (0..PARTS)
                .map(|part| (texture(gl, part), rings::color(part)))
                .collect(),
            indices_each: rings::indices().len() as i32,
            vertices_each: rings::vertices(0).len() as i32,
        }
    }

    fn draw(&mut self, gl: &glow::Context, _: &Input, _: f32) {
        unsafe {
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            gl.uniform_matrix_4_f32_slice(
                Some(&NativeUniformLocation(0)),
                false,
                WORLD_TO_CLIP.as_flattened(),
            );
            for (part, (texture, color)) in (0..).zip(&self.materials) {
                gl.bind_texture(glow::TEXTURE_2D, Some(*texture));
                gl.uniform_4_f32_slice(Some(&NativeUniformLocation(1)), color);
                let (offset, base) = (2 * part * self.indices_each, part * self.vertices_each);
                gl.draw_elements_base_vertex(
                    glow::TRIANGLES,
                    self.indices_each,
                    glow::UNSIGNED_SHORT,
                    offset,
                    base,
                );
            }
        }
    }
}

fn texture(gl: &glow::Context, part: u32) -> glow::Texture {
    let (side, texels) = rings::picture(part);
    let (side, texels) = (side as i32, glow::PixelUnpackData::Slice(Some(&texels)));
    let (target, minify) = (glow::TEXTURE_2D, glow::LINEAR_MIPMAP_LINEAR as i32);
    unsafe {
        let texture = gl.create_texture().unwrap();
        gl.bind_texture(target, Some(texture));
        gl.tex_image_2d(
            target,
            0,
            glow::RGBA8 as i32,
            side,
            side,
            0,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            texels,
        );
        gl.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, minify);
        gl.generate_mipmap(target);
        texture
    }
}
