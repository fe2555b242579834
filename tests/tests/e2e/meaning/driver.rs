//! Runs a generated program on llvmpipe, with none of glslc in between.

#![allow(unsafe_code)]

use super::generator::{BUFFER_BYTES, INPUT_BINDING, OUTPUT_BINDING, Program, Stage};
use glow::HasContext;
use glslc_tests::Picture;
use glutin::api::egl::{context::PossiblyCurrentContext, device::Device, display::Display};
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
use glutin::prelude::*;
use std::sync::LazyLock;

pub const SIDE: u32 = 8;
const COVER: &str = "#version 450 core
void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }";

pub enum Outcome {
    Words(Vec<u32>),
    Pixels(Picture),
}

static DISPLAY: LazyLock<Display> = LazyLock::new(|| {
    let mut devices = Device::query_devices().expect("EGL");
    let software = devices.find(|one| one.extensions().contains("EGL_MESA_device_software"));
    unsafe { Display::with_device(&software.expect("llvmpipe"), None) }.unwrap()
});

thread_local! {
    static CONTEXT: (glow::Context, PossiblyCurrentContext) = unsafe { context() };
}

unsafe fn context() -> (glow::Context, PossiblyCurrentContext) {
    let template = ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty());
    let api = ContextApi::OpenGl(Some(Version::new(4, 5)));
    let attributes = ContextAttributesBuilder::new()
        .with_context_api(api)
        .build(None);
    unsafe {
        let config = DISPLAY
            .find_configs(template.build())
            .unwrap()
            .next()
            .unwrap();
        let context = DISPLAY.create_context(&config, &attributes).unwrap();
        let current = context.make_current_surfaceless().unwrap();
        let gl = glow::Context::from_loader_function_cstr(|name| DISPLAY.get_proc_address(name));
        (gl, current)
    }
}

pub fn run(program: &Program) -> Outcome {
    let source = format!(
        "#version 450 core\n#define PROGRAM_p\n#define {}\n{}#line 1\n{}",
        program.stage.name(),
        program.prelude,
        program.source
    );
    CONTEXT.with(|(gl, _)| unsafe {
        bind(gl, INPUT_BINDING, &program.input);
        let outcome = match program.stage {
            Stage::Compute => Outcome::Words(dispatch(gl, &source)),
            Stage::Fragment => Outcome::Pixels(draw(gl, &source)),
        };
        assert_eq!(gl.get_error(), glow::NO_ERROR);
        outcome
    })
}

/// As both kinds of block, since the program may declare either.
unsafe fn bind(gl: &glow::Context, binding: u32, bytes: &[u8]) {
    unsafe {
        let buffer = gl.create_buffer().ok();
        gl.bind_buffer_base(glow::UNIFORM_BUFFER, binding, buffer);
        gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, binding, buffer);
        gl.buffer_data_u8_slice(glow::SHADER_STORAGE_BUFFER, bytes, glow::DYNAMIC_READ);
    }
}

unsafe fn use_program(gl: &glow::Context, stages: &[(u32, &str)]) {
    const REFUSED: &str = "the driver refuses what the generator wrote";
    unsafe {
        let program = gl.create_program().unwrap();
        for &(kind, source) in stages {
            let shader = gl.create_shader(kind).unwrap();
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            let log = gl.get_shader_info_log(shader);
            let log: Vec<_> = log
                .lines()
                .filter(|line| !line.contains("warning:"))
                .collect();
            assert!(gl.get_shader_compile_status(shader), "{REFUSED}: {log:#?}");
            gl.attach_shader(program, shader);
            gl.delete_shader(shader);
        }
        gl.link_program(program);
        let log = gl.get_program_info_log(program);
        assert!(gl.get_program_link_status(program), "{REFUSED}: {log}");
        gl.use_program(Some(program));
        // It lasts for as long as it is in use.
        gl.delete_program(program);
    }
}

unsafe fn dispatch(gl: &glow::Context, source: &str) -> Vec<u32> {
    let mut bytes = vec![0; BUFFER_BYTES];
    unsafe {
        use_program(gl, &[(glow::COMPUTE_SHADER, source)]);
        bind(gl, OUTPUT_BINDING, &bytes);
        gl.dispatch_compute(1, 1, 1);
        gl.memory_barrier(glow::ALL_BARRIER_BITS);
        gl.get_buffer_sub_data(glow::SHADER_STORAGE_BUFFER, 0, &mut bytes);
    }
    assert!(bytes.iter().any(|&byte| byte != 0), "nothing was written");
    let words = bytes.as_chunks().0.iter();
    words.copied().map(u32::from_le_bytes).collect()
}

unsafe fn draw(gl: &glow::Context, source: &str) -> Picture {
    let side = SIDE as i32;
    let mut pixels = vec![[0; 4]; (SIDE * SIDE) as usize];
    unsafe {
        use_program(
            gl,
            &[
                (glow::VERTEX_SHADER, COVER),
                (glow::FRAGMENT_SHADER, source),
            ],
        );
        let target = gl.create_renderbuffer().ok();
        gl.bind_renderbuffer(glow::RENDERBUFFER, target);
        gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, side, side);
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_renderbuffer(
            glow::FRAMEBUFFER,
            glow::COLOR_ATTACHMENT0,
            glow::RENDERBUFFER,
            target,
        );
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.viewport(0, 0, side, side);
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
        let into = glow::PixelPackData::Slice(Some(pixels.as_flattened_mut()));
        gl.read_pixels(0, 0, side, side, glow::RGBA, glow::UNSIGNED_BYTE, into);
    }
    let rows = pixels.chunks(SIDE as usize).rev();
    Picture {
        width: SIDE,
        height: SIDE,
        pixels: rows.flatten().copied().collect(),
    }
}
