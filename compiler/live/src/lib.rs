//! `glslc run`: the panel, and with `--watch` reloading and the error overlay.
//!
//! It all hangs on the runtime's one frame loop, as its hook.
#![doc(hidden)]

mod builder;
mod carry;
mod input;
mod once;
mod overlay;
mod painter;
mod panel;
mod session;
mod triangles;
mod watcher;

pub use builder::Project;

use builder::Builder;
use glslc_plan::PlanFile;
use glslrun::{Error, Options};
use session::Session;
use std::io::Write;

pub fn run(plan: PlanFile, options: &Options) -> Result<(), Error> {
    if options.headless {
        return glslrun::run(plan, options);
    }
    glslrun::run_with(Some(plan), options, &mut Session::default())
}

pub fn watch(project: Project, options: &Options) -> Result<(), Error> {
    let builder = Builder::start(project)?;
    if options.headless {
        return run_each_build(&builder, options);
    }
    let news = builder.wait()?.unwrap_or_default();
    let (plan, recipes) = news.build.map(|build| (build.plan, build.recipes)).unzip();
    let mut session = Session::watching(builder, recipes, news.errors);
    glslrun::run_with(plan, options, &mut session)
}

/// A headless run has an end, so each good build gets a whole run of its own.
fn run_each_build(builder: &Builder, options: &Options) -> Result<(), Error> {
    let mut options = options.clone();
    while let Some(news) = builder.wait()? {
        if let Some(build) = news.build
            && let Err(error) = glslrun::run(build.plan, &options)
        {
            glslrun::report(&error);
        }
        options.started = None;
        say("waiting for a change; Ctrl-C stops");
    }
    Ok(())
}

fn say(line: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(std::io::stderr(), "{line}");
}
