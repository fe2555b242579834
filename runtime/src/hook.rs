//! How `glslc run` takes part in the frame loop: it sees events, holds frames and swaps the plan.

use crate::app::App;
use crate::capture::Captures;
use crate::debug::DebugOutput;
use crate::run::FrameLoop;
use crate::{Error, Start, settings};
use glslc_plan::PlanFile;
use glslrun_backend::Output;
use glslrun_backend::overlay::Overlay;
use std::rc::Rc;
use winit::event::WindowEvent;

/// What a turn of the loop does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Frame,
    /// Shows the last frame again, with the clock stopped.
    Hold,
}

pub trait Hook {
    /// Whether it takes the event, which the app then does not see.
    fn takes(&mut self, _: &WindowEvent) -> bool {
        false
    }

    fn before_frame(&mut self, _: &mut FrameLoop) -> Result<Turn, Error> {
        Ok(Turn::Frame)
    }

    /// Whether it has something of its own to draw, so that the window must not sleep.
    fn is_busy(&self) -> bool {
        false
    }

    /// The picture is in the window, and not yet shown. What is drawn now is in no capture.
    fn after_frame(&mut self, _: &mut FrameLoop) -> Result<(), Error> {
        Ok(())
    }
}

/// A run that nothing takes part in.
impl Hook for () {}

impl FrameLoop<'_> {
    pub fn app(&self) -> &App {
        &self.app
    }

    pub fn window(&self) -> Option<&winit::window::Window> {
        self.window.as_ref().map(|window| window.native())
    }

    /// How many frames the app has run since it started, and its time in the last.
    pub fn progress(&self) -> (u64, f64) {
        self.progress
    }

    /// One for each of the plan's settings.
    pub fn values(&self) -> &[Vec<f64>] {
        &self.values
    }

    pub fn set_values(&mut self, values: Vec<Vec<f64>>) -> Result<(), Error> {
        (self.values, self.calm_frames) = (values, 0);
        self.app.backend_mut().set_values(&self.values)
    }

    /// For `Hook::after_frame`, in a window.
    pub fn draw_overlay(&mut self, overlay: &Overlay) -> Result<(), Error> {
        self.app.backend_mut().draw_overlay(overlay)
    }

    /// Lets go of a captured cursor, or takes it back.
    pub fn free_cursor(&mut self, is_free: bool) {
        if let Some(window) = &mut self.window {
            window.free_cursor(is_free);
        }
    }

    /// While it is inspected, the app times its programs, and keeps its picture for a `Turn::Hold`.
    pub fn inspect(&mut self, is_inspected: bool) -> Result<(), Error> {
        if std::mem::replace(&mut self.is_inspected, is_inspected) == is_inspected {
            return Ok(());
        }
        let output = self.output_for(self.app.plan());
        self.app.backend_mut().set_output(output)?;
        self.update_timers()
    }

    /// The size that the app would have under this plan: the present one, unless its own has changed.
    pub fn size_for(&self, new: &glslc_plan::Window) -> [u32; 2] {
        let old = &self.app.plan().window;
        let is_new = self.is_empty || [old.width, old.height] != [new.width, new.height];
        if is_new && self.options.size.is_none() && !new.fullscreen {
            [new.width, new.height]
        } else {
            (self.window.as_ref()).map_or(self.app.size(), |window| window.size())
        }
    }

    /// Saves the running plan, and gives another what it would start with in a run of its own.
    pub fn prepare(&mut self, file: PlanFile) -> Result<Start, Error> {
        self.save_now()?;
        let size = self.size_for(&file.plan().window);
        Start::new(file, self.options, size)
    }

    /// Goes on with another plan, of which a frame must follow. After an error, nothing has changed.
    pub fn swap(&mut self, start: Start) -> Result<(), Error> {
        let Start {
            file,
            carried,
            saves,
        } = start;
        let (old, new) = (self.app.plan(), file.plan());
        let captures = Captures::new(new, self.options)?;
        let values = if self.is_empty {
            settings::values(&new.settings, &self.options.set)?
        } else {
            settings::carry(&old.settings, &self.values, &new.settings)
        };
        let (size, output) = (self.size_for(&new.window), self.output_for(new));
        let settings = crate::run::window_settings(&new.window, self.options, size, output);
        self.app.replace(Rc::clone(&file), size, output, carried)?;
        if let Some(window) = &mut self.window {
            window.reconfigure(&settings, self.app.backend_mut());
            window.listen_for(new);
        }
        if new.window.print_frame_times != self.times.is_some() {
            self.times = (new.window.print_frame_times)
                .then(|| crate::clock::FrameTimes::start(self.console));
        }
        (self.captures, self.debug) = (captures, DebugOutput::default());
        (self.saves, self.is_empty) = (saves, false);
        self.update_timers()?;
        self.set_values(values)
    }

    /// Starts again from frame 0, which must follow. The settings keep their values, and
    /// the `persist` buffers theirs.
    pub fn restart(&mut self) -> Result<(), Error> {
        let file = PlanFile::decode(self.app.file().bytes().into());
        let start = self.prepare(file.map_err(|error| Error::Input(error.to_string()))?)?;
        self.swap(start)?;
        self.clock.restart();
        self.progress = (0, 0.0);
        Ok(())
    }

    fn output_for(&self, plan: &glslc_plan::Plan) -> Output {
        let fits =
            (self.window.as_ref()).is_some_and(|window| window.has_buffers_for(&plan.window));
        if fits && !self.is_inspected {
            self.output
        } else {
            Output::Kept
        }
    }

    fn update_timers(&mut self) -> Result<(), Error> {
        let are_wanted = self.is_inspected || self.stats.is_some();
        self.app.backend_mut().set_timers(are_wanted)
    }
}
