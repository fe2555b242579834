//! examples/triangle.glsl. Its one variable lives on the CPU, so there is no compute program.

use super::window::Input;
use super::{Scene, program};
use glow::{HasContext, NativeUniformLocation};
use winit::keyboard::KeyCode;

const VERTEX: &str = "
    layout(location = 0) in vec2 corner;
    void main() { gl_Position = vec4(corner, 0, 1); }";
const FRAGMENT: &str = "
    layout(location = 0) uniform float grey;
    out vec4 color;
    void main() { color = vec4(vec3(grey), 1); }";

pub struct Triangle {
    grey: f32,
}

impl Scene for Triangle {
    const SIZE: [u32; 2] = [512, 512];

    fn new(gl: &glow::Context) -> Self {
        let corners = [-0.7, -0.6, 0.7, -0.6, 0.0, 0.7].map(f32::to_ne_bytes);
        let stages = [
            (glow::VERTEX_SHADER, VERTEX),
            (glow::FRAGMENT_SHADER, FRAGMENT),
        ];
        unsafe {
            gl.use_program(Some(program(gl, &stages)));
            gl.bind_vertex_array(gl.create_vertex_array().ok());
            gl.bind_buffer(glow::ARRAY_BUFFER, gl.create_buffer().ok());
            let corners = corners.as_flattened();
            gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, corners, glow::STATIC_DRAW);
            gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 8, 0);
            gl.enable_vertex_attrib_array(0);
            gl.clear_color(0.1, 0.1, 0.1, 1.0);
        }
        Triangle { grey: 0.6 }
    }

    fn draw(&mut self, gl: &glow::Context, input: &Input, delta: f32) {
        let held = |key: KeyCode| f32::from(input.keys.contains(&key.into()));
        let direction = held(KeyCode::KeyW) - held(KeyCode::KeyS);
        self.grey = (self.grey + direction * delta).clamp(0.0, 1.0);
        unsafe {
            gl.clear(glow::COLOR_BUFFER_BIT);
            gl.uniform_1_f32(Some(&NativeUniformLocation(0)), self.grey);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
        }
    }
}
