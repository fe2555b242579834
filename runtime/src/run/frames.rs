//! The frame loop: waits for a frame's turn, plays it and shows it.

use super::FrameLoop;
use crate::hook::{Hook, Turn};
use crate::input::Event;
use crate::window::Window;
use crate::{Error, interrupt};
use glslrun_backend::display;
use std::time::{Duration, Instant};

/// Asking for errors can stall a threaded driver, so most frames do not.
const FRAMES_BETWEEN_CHECKS: u64 = 64;
/// Without vsync, a held picture would be shown again as fast as the machine can.
const HOLD_PAUSE: Duration = Duration::from_millis(10);
/// One frame sees an event, and the next sees it end, as with `key_just_pressed`.
const FRAMES_BEFORE_REST: u32 = 2;
/// How often a sleeping window looks for a new build, a due save or a signal.
const REST_POLL: Duration = Duration::from_millis(50);

impl FrameLoop<'_> {
    pub(super) fn run(&mut self, hook: &mut dyn Hook) -> Result<(), Error> {
        let mut is_finished = false;
        for frame in 0..self.limit.unwrap_or(u64::MAX) {
            self.play_script(frame)?;
            // The first frame is always drawn, so that there is something to save.
            if !self.await_turn(hook)? && (frame > 0 || self.is_empty) {
                break;
            }
            if self
                .script
                .assign(frame..=frame, &self.app.plan().settings, &mut self.values)?
            {
                self.app.backend_mut().set_values(&self.values)?;
            }
            let mut tick = self.clock.tick(self.progress.0);
            tick.time += self.options.start_time;
            let tick = self.recording.tick(self.script.retime(tick));
            self.progress = (tick.frame + 1, tick.time);
            self.app.run_frame(tick, &self.input)?;
            // A recording counts on through a restart.
            let mut recorded = tick;
            recorded.frame = frame;
            self.recording
                .add_frame(&self.app, recorded, &mut self.input)?;
            self.input.end_frame();
            self.present(frame, hook)?;
            self.debug.drain(&mut self.app, tick.frame, self.console)?;
            // In a window the app goes on, so that the fault can be looked at.
            if self.debug.has_failed() && self.window.is_none() {
                break;
            }
            if frame % FRAMES_BETWEEN_CHECKS == 0 {
                self.app.backend().check()?;
            }
            self.calm_frames = self.calm_frames.saturating_add(1);
            let waits = self.options.quits_exactly() || self.rests(hook);
            is_finished = self.limit == Some(frame + 1) || self.app.backend_mut().has_quit(waits);
            if is_finished || interrupt::is_requested() {
                break;
            }
        }
        // Only the save has caught the signal, and results of fewer frames must not pass for whole.
        let is_counted = self.limit.is_some() && !self.options.records();
        if is_counted && !is_finished && interrupt::is_requested() {
            return Err(Error::Input("the run was interrupted".into()));
        }
        if let Some(times) = &mut self.times {
            times.print();
        }
        self.app.backend_mut().wait();
        self.app.backend().check()?;
        if let Some(stats) = &self.stats {
            let names = self
                .app
                .plan()
                .programs
                .iter()
                .map(|program| &*program.name);
            // The helpers of a program are timed as a part of it.
            let timed = names.zip(self.app.backend().gpu_times());
            let programs: Vec<_> = timed.filter(|(_, timed)| timed.runs > 0).collect();
            // The captures are still wanted when nobody reads the figures.
            let _ = stats.write(&mut self.console.open(), &programs);
        }
        Ok(())
    }

    pub(crate) fn save_now(&mut self) -> Result<(), Error> {
        (self.saves.as_mut()).map_or(Ok(()), |saves| saves.write_now(&mut self.app))
    }

    fn play_script(&mut self, frame: u64) -> Result<(), Error> {
        while let Some(event) = self.script.next_before(frame) {
            match (event, &mut self.window) {
                (Event::Resize(size), Some(window)) => window.request_size(size),
                (Event::Resize(size), None) => self.app.resize(size)?,
                _ => self.input.apply(event),
            }
        }
        Ok(())
    }

    /// Takes the window's events and size until a frame is due, and says whether it is still open.
    fn await_turn(&mut self, hook: &mut dyn Hook) -> Result<bool, Error> {
        let mut held_since = None;
        loop {
            if !self.follow_window(hook)? {
                return Ok(false);
            }
            if let Some(saves) = &mut self.saves {
                saves.tend(&mut self.app)?;
            }
            let size = self.window.as_ref().map(Window::size);
            // A held picture keeps its size, because nothing would draw it again.
            if let Some(size) = size.filter(|_| held_since.is_none()) {
                self.app.resize(size)?;
            }
            let own_size = self.app.size();
            let turn = hook.before_frame(self)?;
            if turn == Turn::Frame && held_since.is_none() && self.rests(hook) {
                self.sleep(hook)?;
                continue;
            }
            if turn == Turn::Frame {
                if let Some(since) = held_since {
                    self.skip(Instant::now() - since);
                    self.clock.resume();
                    // A new plan may have brought its own size.
                    if let Some(size) = size.filter(|_| self.app.size() == own_size) {
                        self.app.resize(size)?;
                    }
                }
                return Ok(true);
            }
            if interrupt::is_requested() {
                return Ok(false);
            }
            held_since.get_or_insert_with(Instant::now);
            self.input.end_frame();
            self.app.backend_mut().clear_window();
            self.show(hook)?;
            std::thread::sleep(HOLD_PAUSE);
        }
    }

    /// Whether the next frame would repeat the last, and nobody counts on it all the same.
    fn rests(&self, hook: &dyn Hook) -> bool {
        let options = self.options;
        let is_counted = self.limit.is_some()
            || self.stats.is_some()
            || self.times.is_some()
            || options.record.is_some()
            || options.quits_exactly();
        self.app.plan().rests
            && self.calm_frames >= FRAMES_BEFORE_REST
            && !is_counted
            && !hook.is_busy()
    }

    fn sleep(&mut self, hook: &mut dyn Hook) -> Result<(), Error> {
        let since = Instant::now();
        if let Some(window) = &mut self.window {
            window.pump(REST_POLL, &mut self.input, hook)?;
        }
        self.skip(since.elapsed());
        Ok(())
    }

    fn follow_window(&mut self, hook: &mut dyn Hook) -> Result<bool, Error> {
        let Some(window) = &mut self.window else {
            display::tend_hidden_windows();
            return Ok(true);
        };
        let mut pause = window.poll(&mut self.input, hook)?;
        // A run of so many frames has to end, whether anyone watches or not.
        if window.is_hidden() && self.limit.is_none() {
            let since = Instant::now();
            // It may never be shown again.
            if let Some(Err(error)) = self
                .saves
                .as_mut()
                .map(|saves| saves.write_now(&mut self.app))
            {
                crate::error::warn(error);
            }
            window.wait_until_shown(&mut self.input, hook)?;
            pause += since.elapsed();
        }
        if window.take_news() || hook.is_busy() {
            self.calm_frames = 0;
        }
        window.pass_on_size(self.app.backend_mut());
        self.skip(pause);
        Ok(self.window.as_ref().is_some_and(Window::is_open))
    }

    /// Leaves a stretch in which the app stood still out of its time and of the figures.
    fn skip(&mut self, pause: Duration) {
        self.clock.skip(pause);
        if let Some(times) = &mut self.times {
            times.skip(pause);
        }
        if let Some(stats) = &mut self.stats {
            stats.skip(pause);
        }
    }

    fn show(&mut self, hook: &mut dyn Hook) -> Result<(), Error> {
        self.app.backend_mut().copy_picture_to_window();
        hook.after_frame(self)?;
        match &mut self.window {
            Some(window) => window.present(self.app.backend_mut(), &mut self.input, hook),
            None => Ok(()),
        }
    }

    fn present(&mut self, frame: u64, hook: &mut dyn Hook) -> Result<(), Error> {
        match self.window {
            Some(_) => self.show(hook)?,
            // With no swap to hold it back, a frame would seem to end as soon as it is queued.
            None if self.times.is_some() || self.stats.is_some() => self.app.backend_mut().wait(),
            None => self.app.backend_mut().submit(),
        }
        if let Some(times) = &mut self.times {
            times.end_frame();
        }
        if let Some(stats) = &mut self.stats {
            if frame == 0 {
                self.app.backend_mut().wait();
            }
            stats.end_frame(Instant::now());
        }
        Ok(())
    }
}
