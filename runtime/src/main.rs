use clap::Parser;
use glslrun::{Error, GpuFlags, Options, bundle, parse_arguments};
use std::path::PathBuf;
use std::process::ExitCode;

glslrun::ask_for_fast_gpu!();

/// `glslc bundle` finds these bytes in a copy of this program, and changes them.
static STAMP: bundle::Stamp = bundle::PLAIN;

/// Runs a plan that `glslc build` made
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The plan to run
    plan: PathBuf,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    _gpu: GpuFlags,
}

/// Runs the app that `glslc bundle` put in this file
#[derive(Parser)]
#[command(version)]
struct BundleArguments {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    _gpu: GpuFlags,
}

fn main() -> ExitCode {
    match glslrun::on_large_stack(run).flatten() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            glslrun::report(&error);
            ExitCode::from(error.exit_code())
        }
    }
}

fn run() -> Result<(), Error> {
    let started = Some(std::time::Instant::now());
    let arguments: Vec<_> = std::env::args_os().collect();
    // The optimiser must not assume that the stamp is as it was compiled.
    if let Some(plan) = bundle::own_plan(std::hint::black_box(&STAMP)) {
        let Some(BundleArguments { options, .. }) = parse_arguments(&arguments)? else {
            return Ok(());
        };
        return glslrun::run(plan?, &Options { started, ..options });
    }
    let Some(Arguments { plan, options, .. }) = parse_arguments(&arguments)? else {
        return Ok(());
    };
    glslrun::run(glslrun::read_plan(&plan)?, &options)
}
