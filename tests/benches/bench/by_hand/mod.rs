//! The triangle, the particles and the scene as a competent programmer would write them with glow.
//!
//! They ask for no needless buffer, set their state once, take plain uniforms, draw directly, and
//! issue only the barriers that they need. The benchmark runs them as processes of their own.
#![allow(unsafe_code)]

mod particles;
mod scene;
mod triangle;
mod window;

use glow::HasContext;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "hand-written")]
pub struct Arguments {
    #[arg(long, hide = true)]
    by_hand: Option<Name>,
    #[arg(long, hide = true, default_value_t = 1)]
    frames: u32,
    #[arg(long, hide = true)]
    screenshot: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Name {
    Triangle,
    Particles,
    Scene,
}

impl Arguments {
    pub fn run_if_asked(&self) -> bool {
        match self.by_hand {
            Some(Name::Triangle) => window::play::<triangle::Triangle>(self),
            Some(Name::Particles) => window::play::<particles::Particles>(self),
            Some(Name::Scene) => window::play::<scene::Rings>(self),
            None => return false,
        }
        true
    }
}

trait Scene {
    const SIZE: [u32; 2];
    const DEPTH_BITS: u8 = 0;
    fn new(gl: &glow::Context) -> Self;
    fn draw(&mut self, gl: &glow::Context, input: &window::Input, delta: f32);
}

fn program(gl: &glow::Context, stages: &[(u32, &str)]) -> glow::Program {
    unsafe {
        let program = gl.create_program().unwrap();
        for &(kind, source) in stages {
            let shader = gl.create_shader(kind).unwrap();
            gl.shader_source(shader, &format!("#version 450 core\n{source}"));
            gl.compile_shader(shader);
            let compiled = gl.get_shader_compile_status(shader);
            assert!(compiled, "{}", gl.get_shader_info_log(shader));
            gl.attach_shader(program, shader);
            gl.delete_shader(shader);
        }
        gl.link_program(program);
        let linked = gl.get_program_link_status(program);
        assert!(linked, "{}", gl.get_program_info_log(program));
        program
    }
}
