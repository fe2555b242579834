//! A whole run: check the flags, open a context, load the plan, loop, and save the results.

use crate::app::{self, App, Output};
use crate::capture::Captures;
use crate::clock::{Clock, FrameTimes};
use crate::debug::DebugOutput;
use crate::error::both;
use crate::gl::{Context, Gl};
use crate::input::{Event, Input, Script};
use crate::record::Recording;
use crate::stats::Stats;
use crate::window::Window;
use crate::{Error, Options, interrupt, settings};
use glslc_plan::PlanFile;
use std::time::Instant;

/// Asking for errors can stall a threaded driver, so most frames do not.
const FRAMES_BETWEEN_CHECKS: u64 = 64;

pub fn run(file: PlanFile, options: &Options) -> Result<(), Error> {
    let started = options.started.unwrap_or_else(Instant::now);
    let clock = Clock::new(options.fixed_fps());
    let plan = file.plan();
    let values = settings::values(&plan.settings, &options.set)?;
    let captures = Captures::new(plan, options)?;
    let script = options.script()?;
    let recording = Recording::new(options, &script)?;

    let size = options
        .size
        .unwrap_or([plan.window.width, plan.window.height]);
    let output = if options.keeps_frames() {
        Output::Kept
    } else {
        Output::Window
    };
    let (gl, window) = if options.headless {
        (Context::headless()?.gl().clone(), None)
    } else {
        let window = Window::open(
            &window_settings(&plan.window, options, size, output),
            options.input.is_none(),
        )?;
        (window.gl().clone(), Some(window))
    };
    script.check_sizes(|size| app::check_size(&gl, plan, size))?;

    let print_frame_times = plan.window.print_frame_times;
    let mut app = App::load(&gl, file, size, output)?;
    app.set(&values)?;
    if options.stats {
        app.start_timers()?;
    }
    let limit = options.frame_limit(&script);
    let mut frames = FrameLoop {
        gl,
        app,
        window,
        script,
        clock,
        input: recording.input(),
        recording,
        debug: DebugOutput::default(),
        times: print_frame_times.then(FrameTimes::start),
        stats: options.stats.then(|| Stats::since(started)),
        limit,
    };
    let ran = frames.run();
    let recorded = frames.recording.finish(ran.is_ok());
    both(recorded, ran.and_then(|()| captures.write(&frames.app)))?;
    if frames.debug.has_failed() {
        return Err(Error::Input(
            "the run met a failed assertion or index check".into(),
        ));
    }
    Ok(())
}

/// What the window itself must offer, after the flags have had their say.
fn window_settings(
    app: &glslc_plan::Window,
    options: &Options,
    size: [u32; 2],
    output: Output,
) -> glslc_plan::Window {
    glslc_plan::Window {
        width: size[0],
        height: size[1],
        depth: app.depth && output.is_direct(app),
        stencil: app.stencil && output.is_direct(app),
        vsync: options.vsync.unwrap_or(app.vsync),
        fullscreen: app.fullscreen && options.size.is_none(),
        ..app.clone()
    }
}

struct FrameLoop {
    gl: Gl,
    app: App,
    window: Option<Window>,
    script: Script,
    clock: Clock,
    input: Input,
    recording: Recording,
    debug: DebugOutput,
    times: Option<FrameTimes>,
    stats: Option<Stats>,
    limit: Option<u64>,
}

impl FrameLoop {
    fn run(&mut self) -> Result<(), Error> {
        for frame in 0..self.limit.unwrap_or(u64::MAX) {
            self.play_script(frame)?;
            // The first frame is always drawn, so that there is something to save.
            if !self.follow_window()? && frame > 0 {
                break;
            }
            let tick = self
                .recording
                .tick(self.script.retime(self.clock.tick(frame)));
            self.app.run_frame(tick, &self.input);
            self.recording.add_frame(&self.app, tick, &mut self.input)?;
            self.input.end_frame();
            self.present(frame)?;
            self.debug.drain(&self.app, frame)?;
            // In a window the app goes on, so that the fault can be looked at.
            if self.debug.has_failed() && self.window.is_none() {
                break;
            }
            if frame % FRAMES_BETWEEN_CHECKS == 0 {
                self.gl.check()?;
            }
            if interrupt::is_requested() {
                break;
            }
        }
        if let Some(times) = &mut self.times {
            times.print();
        }
        self.gl.wait();
        self.gl.check()?;
        if let Some(stats) = &self.stats {
            let programs: Vec<_> = self.app.gpu_times().collect();
            // The captures are still wanted when nobody reads the figures.
            let _ = stats.write(&mut std::io::stdout().lock(), &programs);
        }
        Ok(())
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

    /// Takes the window's events and size, and says whether it is still open.
    fn follow_window(&mut self) -> Result<bool, Error> {
        let Some(window) = &mut self.window else {
            return Ok(true);
        };
        window.poll(&mut self.input)?;
        // A run of so many frames has to end, whether anyone watches or not.
        if window.is_hidden() && self.limit.is_none() {
            let since = Instant::now();
            window.wait_until_shown(&mut self.input)?;
            let pause = since.elapsed();
            self.clock.skip(pause);
            if let Some(times) = &mut self.times {
                times.skip(pause);
            }
            if let Some(stats) = &mut self.stats {
                stats.skip(pause);
            }
        }
        if window.is_open() {
            self.app.resize(window.size())?;
        }
        Ok(window.is_open())
    }

    fn present(&mut self, frame: u64) -> Result<(), Error> {
        match &mut self.window {
            Some(window) => {
                self.app.present();
                window.present(&mut self.input)?;
            }
            // With no swap to hold it back, a frame would seem to end as soon as it is queued.
            None if self.times.is_some() || self.stats.is_some() => self.gl.wait(),
            None => self.gl.submit(),
        }
        if let Some(times) = &mut self.times {
            times.end_frame();
        }
        if let Some(stats) = &mut self.stats {
            if frame == 0 {
                self.gl.wait();
            }
            stats.end_frame(Instant::now());
        }
        Ok(())
    }
}
