use clap::Parser;
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs a plan that `glslc build` made
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The plan to run
    plan: PathBuf,
    #[command(flatten)]
    options: glslrun::Options,
}

fn main() -> ExitCode {
    let Arguments { plan, options } = Arguments::parse();
    match glslrun::read_plan(&plan).and_then(|file| glslrun::run(file, &options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            glslrun::report(&error);
            ExitCode::from(error.exit_code())
        }
    }
}
