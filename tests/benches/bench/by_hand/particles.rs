//! examples/particles.glsl, with the view and the pointer worked out on the CPU.

use super::window::Input;
use super::{Scene, program};
use glow::{HasContext, NativeUniformLocation};

const COUNT: u32 = 100_000;
const STAR_BYTES: i32 = 32;

const STARS: &str = "
    layout(local_size_x = 256) in;
    struct Star { vec2 position; vec2 velocity; vec3 tint; };
    layout(std430, binding = 0) buffer Stars { Star stars[]; };";
const SEED: &str = "
    uint state = gl_GlobalInvocationID.x + 1;
    float random() {
        for (int i = 0; i < 3; i++) state = (state ^ (state >> 15)) * 0x2c1b3c6du;
        return float(state >> 8) / float(1 << 24);
    }
    void main() {
        uint i = gl_GlobalInvocationID.x;
        if (i >= stars.length()) return;
        float radius = -0.24 * log((1 - random()) * (1 - random()));
        float phase = radians(360) * random(), turn = 6 * radius + 0.8 * random();
        mat2 orbit = mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * mat2(radius, 0, 0, 0.68 * radius);
        vec3 tint = mix(vec3(1, 0.6, 0.3), vec3(0.3, 0.5, 1), smoothstep(0, 0.55, radius));
        tint *= random() < 0.01 ? 4 : 1;
        stars[i] = Star(orbit * vec2(cos(phase), sin(phase)), orbit * vec2(-sin(phase), cos(phase)), tint);
    }";
const MOVE: &str = "
    layout(location = 0) uniform float dt;
    layout(location = 1) uniform bool pulling;
    layout(location = 2) uniform vec2 pointer;
    void main() {
        uint i = gl_GlobalInvocationID.x;
        if (i >= stars.length()) return;
        vec2 position = stars[i].position, pull = -position;
        if (pulling) {
            vec2 toward = pointer - position;
            pull += 0.4 * toward / (dot(toward, toward) + 0.02);
        }
        stars[i].velocity += pull * dt;
        stars[i].position += stars[i].velocity * dt;
    }";
const VERTEX: &str = "
    layout(location = 0) uniform mat2 view;
    layout(location = 0) in vec2 position;
    layout(location = 1) in vec3 tint;
    out vec3 light;
    void main() {
        gl_Position = vec4(view * position, 0, 1);
        light = 0.4 * tint;
    }";
const FRAGMENT: &str = "
    in vec3 light;
    out vec4 color;
    void main() { color = vec4(light, 1); }";

const ASPECT: f32 = Particles::SIZE[0] as f32 / Particles::SIZE[1] as f32;
const VIEW: [f32; 4] = [1.8 / ASPECT, 0.45, -0.25 / ASPECT, 1.0];

pub struct Particles {
    moving: glow::Program,
    drawing: glow::Program,
}

impl Scene for Particles {
    const SIZE: [u32; 2] = [800, 500];

    fn new(gl: &glow::Context) -> Self {
        let compute = |main| program(gl, &[(glow::COMPUTE_SHADER, &[STARS, main].concat())]);
        let stages = [
            (glow::VERTEX_SHADER, VERTEX),
            (glow::FRAGMENT_SHADER, FRAGMENT),
        ];
        let (moving, drawing) = (compute(MOVE), program(gl, &stages));
        unsafe {
            let stars = gl.create_buffer().ok();
            gl.bind_vertex_array(gl.create_vertex_array().ok());
            gl.bind_buffer(glow::ARRAY_BUFFER, stars);
            let size = COUNT as i32 * STAR_BYTES;
            gl.buffer_data_size(glow::ARRAY_BUFFER, size, glow::DYNAMIC_COPY);
            gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, 0, stars);
            for (location, floats, offset) in [(0, 2, 0), (1, 3, 16)] {
                gl.vertex_attrib_pointer_f32(
                    location,
                    floats,
                    glow::FLOAT,
                    false,
                    STAR_BYTES,
                    offset,
                );
                gl.enable_vertex_attrib_array(location);
            }
            gl.use_program(Some(compute(SEED)));
            gl.dispatch_compute(COUNT.div_ceil(256), 1, 1);
            gl.memory_barrier(glow::SHADER_STORAGE_BARRIER_BIT);
            gl.use_program(Some(drawing));
            gl.uniform_matrix_2_f32_slice(Some(&NativeUniformLocation(0)), false, &VIEW);
            gl.enable(glow::BLEND);
            gl.blend_func(glow::ONE, glow::ONE);
            gl.clear_color(0.01, 0.01, 0.03, 1.0);
        }
        Particles { moving, drawing }
    }

    fn draw(&mut self, gl: &glow::Context, input: &Input, delta: f32) {
        let [x, y] = [0, 1].map(|axis| 2.0 * input.mouse[axis] / Self::SIZE[axis] as f32 - 1.0);
        let [a, b, c, d] = VIEW;
        let pointer = [d * x + c * y, -b * x - a * y].map(|part| part / (a * d - b * c));
        unsafe {
            gl.use_program(Some(self.moving));
            gl.uniform_1_f32(Some(&NativeUniformLocation(0)), 0.4 * delta.min(0.1));
            gl.uniform_1_i32(Some(&NativeUniformLocation(1)), input.left_button.into());
            gl.uniform_2_f32_slice(Some(&NativeUniformLocation(2)), &pointer);
            gl.dispatch_compute(COUNT.div_ceil(256), 1, 1);
            gl.memory_barrier(
                glow::VERTEX_ATTRIB_ARRAY_BARRIER_BIT | glow::SHADER_STORAGE_BARRIER_BIT,
            );
            gl.clear(glow::COLOR_BUFFER_BIT);
            gl.use_program(Some(self.drawing));
            gl.draw_arrays(glow::POINTS, 0, COUNT as i32);
        }
    }
}
