//! A whole run: check the flags, open a back end, load the plan, loop, and save the results.

use crate::app::{self, App};
use crate::capture::Captures;
use crate::clock::{Clock, FrameTimes};
use crate::debug::DebugOutput;
use crate::error::both;
use crate::hook::{Hook, Turn};
use crate::input::{Event, Input, Script};
use crate::options::Console;
use crate::record::Recording;
use crate::save::Saves;
use crate::stats::Stats;
use crate::window::Window;
use crate::{Error, Options, Start, backends, interrupt, settings};
use glslc_plan::{HostValue, Plan, PlanFile};
use glslrun_backend::{Output, display};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Asking for errors can stall a threaded driver, so most frames do not.
const FRAMES_BETWEEN_CHECKS: u64 = 64;
/// Without vsync, a held picture would be shown again as fast as the machine can.
const HOLD_PAUSE: Duration = Duration::from_millis(10);
/// One frame sees an event, and the next sees it end, as with `key_just_pressed`.
const FRAMES_BEFORE_REST: u32 = 2;
/// How often a sleeping window looks for a new build, a due save or a signal.
const REST_POLL: Duration = Duration::from_millis(50);

pub fn run(file: PlanFile, options: &Options) -> Result<(), Error> {
    run_with(Some(file), options, &mut ())
}

/// Without a plan, the window is empty until the hook swaps one in.
pub fn run_with(
    file: Option<PlanFile>,
    options: &Options,
    hook: &mut dyn Hook,
) -> Result<(), Error> {
    let is_empty = file.is_none();
    let file = file.map_or_else(empty_plan, Ok)?;
    let started = options.started.unwrap_or_else(Instant::now);
    let clock = Clock::new(options.fixed_fps());
    let window = &file.plan().window;
    let size = options.size.unwrap_or([window.width, window.height]);
    let (values, captures, start) = if is_empty {
        let start = Start {
            file: Rc::new(file),
            carried: Default::default(),
            saves: None,
        };
        (Vec::new(), Captures::default(), start)
    } else {
        (
            settings::values(&file.plan().settings, &options.set)?,
            Captures::new(file.plan(), options)?,
            Start::new(file, options, size)?,
        )
    };
    let plan = start.file.plan();
    let script = options.script()?;
    if !is_empty {
        script.assign(.., &plan.settings, &mut values.clone())?;
    }
    let recording = Recording::new(options, &script)?;

    let output = if options.keeps_frames() {
        Output::Kept
    } else {
        Output::Window
    };
    let (backend, window) = if options.headless {
        (backends::headless()?, None)
    } else {
        if !plan.reads(&[HostValue::Typed, HostValue::TypedCount]) {
            backends::skip_compose_tables();
        }
        let (backend, window) = Window::open(
            &window_settings(&plan.window, options, size, output),
            options.input.is_none(),
        )?;
        window.listen_for(plan);
        (backend, Some(window))
    };
    script.check_sizes(|size| app::check_size(&*backend, plan, size))?;

    let print_frame_times = plan.window.print_frame_times;
    let mut app = App::load(backend, start.file, size, output, start.carried)?;
    app.backend_mut().set_values(&values)?;
    app.backend_mut().set_timers(options.stats)?;
    let limit = options.frame_limit(&script);
    let mut frames = FrameLoop {
        app,
        window,
        script,
        clock,
        options,
        output,
        values,
        captures,
        is_empty,
        is_inspected: false,
        progress: (0, 0.0),
        input: recording.input(),
        recording,
        debug: DebugOutput::default(),
        times: print_frame_times.then(|| FrameTimes::start(options.console())),
        console: options.console(),
        saves: start.saves,
        stats: options.stats.then(|| Stats::since(started)),
        limit,
        calm_frames: 0,
    };
    let ran = frames.run(hook);
    // Before the blame, which may play another frame.
    let saved = frames.save_now();
    let ran = ran.map_err(|error| frames.app.backend_mut().blame(error));
    let ran = ran.and_then(|()| match frames.is_empty {
        true => Err(Error::Input("the app was never built".into())),
        false => Ok(()),
    });
    let recorded = frames.recording.finish(ran.is_ok());
    both(
        both(saved, recorded),
        ran.and_then(|()| frames.captures.write(&frames.app)),
    )?;
    if frames.debug.has_failed() {
        return Err(Error::Input(
            "the run met a failed assertion or index check".into(),
        ));
    }
    Ok(())
}

fn empty_plan() -> Result<PlanFile, Error> {
    let mut plan = Plan::default();
    plan.window.title = "glslc".into();
    PlanFile::decode(glslc_plan::encode(&plan, &[]))
        .map_err(|error| Error::Input(error.to_string()))
}

/// What the window itself must offer, after the flags have had their say.
pub(crate) fn window_settings(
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

pub struct FrameLoop<'a> {
    pub(crate) options: &'a Options,
    /// What the flags ask for.
    pub(crate) output: Output,
    pub(crate) values: Vec<Vec<f64>>,
    pub(crate) captures: Captures,
    /// No plan has been loaded yet.
    pub(crate) is_empty: bool,
    pub(crate) is_inspected: bool,
    /// The app's frames since it last started, and its time.
    pub(crate) progress: (u64, f64),
    pub(crate) app: App,
    pub(crate) window: Option<Window>,
    script: Script,
    pub(crate) clock: Clock,
    input: Input,
    recording: Recording,
    pub(crate) debug: DebugOutput,
    pub(crate) times: Option<FrameTimes>,
    pub(crate) stats: Option<Stats>,
    pub(crate) saves: Option<Saves>,
    pub(crate) console: Console,
    limit: Option<u64>,
    /// Since the last event.
    pub(crate) calm_frames: u32,
}

impl FrameLoop<'_> {
    fn run(&mut self, hook: &mut dyn Hook) -> Result<(), Error> {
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
