//! A whole run: check the flags, open a back end, load the plan, loop, and save the results.

mod frames;

use crate::app::{self, App};
use crate::capture::Captures;
use crate::clock::{Clock, FrameTimes};
use crate::debug::DebugOutput;
use crate::error::both;
use crate::hook::Hook;
use crate::input::{Input, Script};
use crate::options::Console;
use crate::record::Recording;
use crate::save::Saves;
use crate::stats::Stats;
use crate::window::Window;
use crate::{Error, Options, Start, backends, settings};
use glslc_plan::{HostValue, Plan, PlanFile};
use glslrun_backend::Output;
use std::rc::Rc;
use std::time::Instant;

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
