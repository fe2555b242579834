//! The usual winit and glutin loop.

use super::{Arguments, Scene};
use glow::HasContext;
use glutin::config::ConfigTemplateBuilder;
use glutin::context::{ContextApi, ContextAttributesBuilder, PossiblyCurrentContext, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use std::collections::HashSet;
use std::path::Path;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::PhysicalKey;
use winit::window::{Window, WindowId};

#[derive(Default)]
pub struct Input {
    pub keys: HashSet<PhysicalKey>,
    pub mouse: [f32; 2],
    pub left_button: bool,
}

struct Game<'a, S> {
    arguments: &'a Arguments,
    input: Input,
    frame: u32,
    open: Option<Open<S>>,
}

struct Open<S> {
    scene: S,
    gl: glow::Context,
    context: PossiblyCurrentContext,
    surface: Surface<WindowSurface>,
    _window: Window,
}

pub fn play<S: Scene>(arguments: &Arguments) {
    let events = EventLoop::new().unwrap();
    events.set_control_flow(ControlFlow::Poll);
    let mut game = Game::<S> {
        arguments,
        input: Input::default(),
        frame: 0,
        open: None,
    };
    events.run_app(&mut game).unwrap();
}

impl<S: Scene> ApplicationHandler for Game<'_, S> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let attributes = Window::default_attributes()
            .with_inner_size(PhysicalSize::<u32>::from(S::SIZE))
            .with_resizable(false);
        let template = ConfigTemplateBuilder::new()
            .with_depth_size(S::DEPTH_BITS)
            .with_stencil_size(0);
        let (window, config) = DisplayBuilder::new()
            .with_window_attributes(Some(attributes))
            .build(events, template, |mut configs| configs.next().unwrap())
            .unwrap();
        let (window, display) = (window.unwrap(), config.display());
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(4, 5))))
            .build(None);
        let context = unsafe { display.create_context(&config, &attributes) }.unwrap();
        let attributes = window.build_surface_attributes(Default::default()).unwrap();
        let surface = unsafe { display.create_window_surface(&config, &attributes) }.unwrap();
        let context = context.make_current(&surface).unwrap();
        let _ = surface.set_swap_interval(&context, SwapInterval::DontWait);
        let gl = unsafe {
            glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name))
        };
        self.open = Some(Open {
            scene: S::new(&gl),
            gl,
            context,
            surface,
            _window: window,
        });
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let input = &mut self.input;
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => {
                input.keys.insert(event.physical_key);
            }
            WindowEvent::KeyboardInput { event, .. } => {
                input.keys.remove(&event.physical_key);
            }
            WindowEvent::CursorMoved { position, .. } => input.mouse = position.into(),
            WindowEvent::MouseInput {
                button: MouseButton::Left,
                state,
                ..
            } => input.left_button = state.is_pressed(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(open) = self.open.as_mut().filter(|_| !events.exiting()) else {
            return;
        };
        let delta = if self.frame == 0 { 0.0 } else { 1.0 / 60.0 };
        open.scene.draw(&open.gl, &self.input, delta);
        self.frame += 1;
        if self.frame == self.arguments.frames {
            if let Some(path) = &self.arguments.screenshot {
                save(&open.gl, S::SIZE, path);
            }
            events.exit();
        }
        open.surface.swap_buffers(&open.context).unwrap();
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(open) = self.open.take() {
            unsafe { open.gl.finish() };
        }
    }
}

fn save(gl: &glow::Context, size: [u32; 2], path: &Path) {
    let [width, height] = size.map(|side| side as i32);
    let mut pixels = vec![0; (width * height * 4) as usize];
    let data = glow::PixelPackData::Slice(Some(&mut pixels));
    unsafe { gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, data) };
    let header = size.map(u32::to_ne_bytes);
    std::fs::write(path, [header.as_flattened(), &pixels].concat()).unwrap();
}
