//! The one trait that a graphics API implements.

use crate::overlay::Overlay;
use crate::{Carried, Error, Output, Preview, Texels, Timed};
use glslc_plan::{BufferId, Plan, PlanFile, TextureId, Upload};
use std::ops::Range;
use std::rc::Rc;

/// A GPU, perhaps with a window, that plays one plan at a time.
///
/// It is given whole plans and asked for whole frames, so it may record its commands ahead of
/// time. Each method leaves it ready for the next frame. Only `check_plan`, `check_size`,
/// `set_vsync` and `load` may be called before a plan is loaded, and ids are that plan's.
pub trait Backend {
    // Loading.

    /// Names all that the plan needs and the driver lacks.
    fn check_plan(&self, plan: &Plan) -> Result<(), Error>;

    /// Fails with the reason if the driver cannot draw a picture of this size.
    fn check_size(&self, size: [u32; 2]) -> Result<(), String>;

    /// Puts a plan in the place of the running one, if any. It and the size have passed their
    /// checks. Its timers are off and its settings unset. After an error, nothing has changed.
    fn load(
        &mut self,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
    ) -> Result<(), Error>;

    // Changes between frames.

    /// Gives each of the plan's settings its value.
    fn set_values(&mut self, values: &[Vec<f64>]) -> Result<(), Error>;

    fn set_output(&mut self, output: Output) -> Result<(), Error>;

    /// Whether each program is measured on the GPU from the next frame on.
    fn set_timers(&mut self, are_wanted: bool) -> Result<(), Error>;

    /// Remakes what follows the picture's size, and keeps the texels in common. Nothing restarts.
    fn resize(&mut self, size: [u32; 2]) -> Result<(), Error>;

    // Frames. In a steady one, nothing here allocates.

    /// Queues the next frame. `fill` writes the bytes of each upload's range.
    fn run_frame(&mut self, fill: &dyn Fn(&Upload, &mut [u8])) -> Result<(), Error>;

    /// Hands all that is queued to the GPU.
    fn submit(&mut self);

    /// Waits until the GPU has run all that is queued.
    fn wait(&mut self);

    /// Whether the app has called `quit()`. Unless this `waits` for the GPU, the answer may be late.
    fn has_quit(&mut self, waits: bool) -> bool;

    /// Starts a copy of the buffer as it is now, unless one is on its way.
    fn request_snapshot(&mut self, id: BufferId) -> Result<(), Error>;

    /// That copy, if it has arrived. This never waits for the GPU.
    fn take_snapshot(&mut self, id: BufferId) -> Option<Vec<u8>>;

    /// Whether anything has failed since the last check. This may stall the driver.
    fn check(&self) -> Result<(), Error>;

    /// The error that ends the run, with its place in the frame if that can be found.
    /// This may play a frame, so nothing of the app can be saved afterwards.
    fn blame(&mut self, error: Error) -> Error;

    // Reading. All but `gpu_times` wait for the frames so far.

    /// By program, the measurements that have arrived. Empty while the timers are off.
    fn gpu_times(&self) -> Vec<Timed>;

    /// The bytes of each range, which must lie within the buffer's allocation.
    fn read_buffer(&self, id: BufferId, ranges: &[Range<u64>]) -> Result<Vec<Vec<u8>>, Error>;

    /// Empties a log that has just been read.
    fn zero_first_words(&mut self, id: BufferId, count: usize);

    /// Level 0, row 0 first, with its samples resolved.
    fn read_texture(&self, id: TextureId, form: Texels) -> Result<Vec<u8>, Error>;

    /// At most `max_side` texels a side, so that little is read however large the texture is.
    fn preview_texture(&self, id: TextureId, layer: u32, max_side: u32) -> Result<Preview, Error>;

    /// The last frame as 8-bit RGBA, bottom row first. The output must be `Output::Kept`.
    fn read_picture(&self) -> Result<Vec<u8>, Error>;

    // The window, for a back end that was opened with one.

    fn set_vsync(&mut self, vsync: bool);

    /// Tells of the window's new size. A held picture keeps its own.
    fn window_resized(&mut self, size: [u32; 2]);

    /// Makes it black, for where the picture does not reach.
    fn clear_window(&mut self);

    /// Puts the last frame in the window, if it was not drawn there.
    fn copy_picture_to_window(&mut self);

    /// The largest side of an overlay's image.
    fn max_image_side(&self) -> u32;

    /// Draws over the picture in the window. It is in no capture.
    fn draw_overlay(&mut self, overlay: &Overlay) -> Result<(), Error>;

    /// Shows what is in the window.
    fn present(&mut self) -> Result<(), Error>;
}
