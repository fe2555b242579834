//! The `Backend` trait, over a context and the plan that is loaded into it.

use crate::api::{Context, Gl};
use crate::overlay::OverlayPainter;
use crate::player::Player;
use crate::preview::Previewer;
use crate::requirements;
use glslc_plan::{BufferId, Limit, Plan, PlanFile, TextureId, Upload};
use glslrun_backend::overlay::Overlay;
use glslrun_backend::{Backend, Carried, Error, Output, Preview, Texels, Timed};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use winit::window::{Window, WindowAttributes};

const NOT_LOADED: &str = "a plan is loaded first";

pub struct OpenGl {
    gl: Gl,
    player: Option<Player>,
    previewer: RefCell<Previewer>,
    /// Made for the first overlay.
    painter: Option<OverlayPainter>,
}

impl OpenGl {
    pub fn headless() -> Result<Self, Error> {
        Ok(OpenGl::new(Context::headless()?.gl().clone()))
    }

    /// Opens the window too, because its pixel format is chosen with the context.
    pub fn in_window(
        attributes: WindowAttributes,
        settings: &glslc_plan::Window,
    ) -> Result<(Self, Rc<Window>), Error> {
        let (gl, window) = Gl::in_window(attributes, settings.depth, settings.stencil)?;
        Ok((OpenGl::new(gl), window))
    }

    fn new(gl: Gl) -> Self {
        OpenGl {
            gl,
            player: None,
            previewer: RefCell::default(),
            painter: None,
        }
    }

    fn player(&self) -> &Player {
        self.player.as_ref().expect(NOT_LOADED)
    }

    fn player_mut(&mut self) -> &mut Player {
        self.player.as_mut().expect(NOT_LOADED)
    }
}

impl Backend for OpenGl {
    fn check_plan(&self, plan: &Plan) -> Result<(), Error> {
        requirements::check(&self.gl, plan)
    }

    fn check_size(&self, size: [u32; 2]) -> Result<(), String> {
        requirements::check_size(&self.gl, size)
    }

    fn load(
        &mut self,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
    ) -> Result<(), Error> {
        self.player = Some(match &self.player {
            Some(running) => running.successor(file, size, output, carried)?,
            None => Player::load(&self.gl, file, size, output, carried, None)?,
        });
        Ok(())
    }

    fn set_values(&mut self, values: &[Vec<f64>]) -> Result<(), Error> {
        self.player().set_values(values)
    }

    fn set_output(&mut self, output: Output) -> Result<(), Error> {
        self.player_mut().set_output(output)
    }

    fn set_timers(&mut self, are_wanted: bool) -> Result<(), Error> {
        self.player_mut().set_timers(are_wanted)
    }

    fn resize(&mut self, size: [u32; 2]) -> Result<(), Error> {
        self.player_mut().resize(size)
    }

    fn run_frame(&mut self, fill: &dyn Fn(&Upload, &mut [u8])) -> Result<(), Error> {
        self.player_mut().run_frame(fill)
    }

    fn submit(&mut self) {
        self.gl.submit();
    }

    fn wait(&mut self) {
        self.gl.wait();
    }

    fn has_quit(&mut self, waits: bool) -> bool {
        self.player().has_quit(waits)
    }

    fn request_snapshot(&mut self, id: BufferId) -> Result<(), Error> {
        self.player_mut().request_snapshot(id)
    }

    fn take_snapshot(&mut self, id: BufferId) -> Option<Vec<u8>> {
        self.player().take_snapshot(id)
    }

    fn check(&self) -> Result<(), Error> {
        self.gl.check()
    }

    fn blame(&mut self, error: Error) -> Error {
        self.player().blame(error)
    }

    fn gpu_times(&self) -> Vec<Timed> {
        self.player().gpu_times()
    }

    fn read_buffer(&self, id: BufferId, ranges: &[Range<u64>]) -> Result<Vec<Vec<u8>>, Error> {
        let buffer = self.player().finished_buffer(id);
        let read = |range: &Range<u64>| {
            buffer.read_range(range.start as usize, (range.end - range.start) as usize)
        };
        ranges.iter().map(read).collect()
    }

    fn zero_first_words(&mut self, id: BufferId, count: usize) {
        self.player().finished_buffer(id).zero_first_words(count);
    }

    fn read_texture(&self, id: TextureId, form: Texels) -> Result<Vec<u8>, Error> {
        let texture = self.player().finished_texture(id);
        match form {
            Texels::Raw => texture.read(),
            Texels::EightBit => texture.read_8_bit(),
        }
    }

    fn preview_texture(&self, id: TextureId, layer: u32, max_side: u32) -> Result<Preview, Error> {
        let (player, mut previewer) = (self.player(), self.previewer.borrow_mut());
        let texture = player.finished_texture(id);
        player.borrow_state(|| previewer.preview(&self.gl, texture, layer, max_side))
    }

    fn read_picture(&self) -> Result<Vec<u8>, Error> {
        let picture = self.player().picture();
        picture.expect("the frames are kept").read_8_bit()
    }

    fn set_vsync(&mut self, vsync: bool) {
        self.gl.set_vsync(vsync);
    }

    fn window_resized(&mut self, size: [u32; 2]) {
        self.gl.resize_surface(size);
    }

    fn clear_window(&mut self) {
        self.player().clear_window();
    }

    fn copy_picture_to_window(&mut self) {
        self.player().copy_picture_to_window();
    }

    fn max_image_side(&self) -> u32 {
        self.gl.limit(Limit::TextureSize) as u32
    }

    fn draw_overlay(&mut self, overlay: &Overlay) -> Result<(), Error> {
        let player = self.player.as_ref().expect(NOT_LOADED);
        let painter = match &mut self.painter {
            Some(painter) => painter,
            None => self.painter.insert(OverlayPainter::new(&self.gl)?),
        };
        player.borrow_state(|| painter.draw(&self.gl, overlay))
    }

    fn present(&mut self) -> Result<(), Error> {
        self.gl.swap()
    }
}
