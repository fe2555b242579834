//! The command line.

mod build;
mod bundle;
mod expect;
mod explain;
mod import;
mod new;
mod output;
#[cfg(feature = "live")]
mod run;
mod test;

use crate::inspect;
use build::SourceArgs;
use clap::{CommandFactory, Parser, Subcommand};
use output::{Failure, print};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Compiles a single GLSL file into a whole GPU app, with no host code.
#[derive(Parser)]
#[command(name = "glslc", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile an app into a plan for glslrun
    Build {
        app: PathBuf,
        /// Where to write the plan [default: beside the app, as NAME.plan]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        source: SourceArgs,
    },
    /// Check an app, and write nothing
    Check {
        app: PathBuf,
        #[command(flatten)]
        source: SourceArgs,
    },
    /// Build an app and run it
    Run {
        app: PathBuf,
        /// Reload when the app, an include or an asset changes, and keep the state
        #[arg(long)]
        watch: bool,
        #[command(flatten)]
        source: SourceArgs,
        #[command(flatten, next_help_heading = "Running")]
        run: glslrun::Options,
    },
    /// Turn a Shadertoy export into an app
    Import(import::ImportArgs),
    /// Run apps headless, 60 frames by default, and fail on a failed assertion
    Test(test::TestArgs),
    /// Make one executable that holds the runtime and the app, and takes glslrun's flags
    Bundle {
        app: PathBuf,
        /// Where to write it [default: beside the app, as NAME; on Windows, NAME.exe]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        source: SourceArgs,
    },
    /// Write a starter app to NAME.glsl
    New {
        name: PathBuf,
        /// What to start from
        #[arg(short, long, default_value = "fullscreen", ignore_case = true)]
        template: new::Template,
    },
    /// Print a script that completes glslc's commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Explain an error or a warning, with a wrong and a right example
    Explain {
        /// Such as E0202; without one, all codes are listed
        code: Option<String>,
    },
    /// Serve an editor over standard input and output
    Lsp {
        /// The only transport; some editors ask for it
        #[arg(long, hide = true)]
        stdio: bool,
        #[command(flatten)]
        source: SourceArgs,
    },
    /// List a plan's resources and commands
    Inspect {
        plan: PathBuf,
        /// Print JSON
        #[arg(long, conflicts_with = "dot")]
        json: bool,
        /// Print a Graphviz graph of programs and resources
        #[arg(long)]
        dot: bool,
    },
}

pub fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let outcome = refuse_shaderc_call(&arguments).and_then(|()| {
        glslrun::on_large_stack(|| {
            let cli = glslrun::parse_arguments::<Cli>(&arguments)?;
            cli.map_or(Ok(()), |cli| execute(cli.command))
        })?
    });
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn execute(command: Command) -> Result<(), Failure> {
    match command {
        Command::Build {
            app,
            output,
            source,
        } => build::write_plan(
            &app,
            &output.unwrap_or_else(|| app.with_extension("plan")),
            &source,
        ),
        Command::Check { app, source } => build::build_anywhere(&app, &source).map(drop),
        #[cfg(not(feature = "live"))]
        Command::Run { .. } => Err(Failure::left_out("run", "live")),
        #[cfg(feature = "live")]
        Command::Run {
            app,
            watch,
            source,
            run,
        } => run::run(app, source, &run, watch),
        Command::Import(arguments) => import::import(&arguments),
        Command::Test(args) => test::test(&args),
        Command::Bundle {
            app,
            output,
            source,
        } => bundle::bundle(&app, output, &source),
        Command::New { name, template } => new::create(&name, template),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "glslc", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
        Command::Explain { code } => explain::explain(code.as_deref()),
        #[cfg(not(feature = "lsp"))]
        Command::Lsp { .. } => Err(Failure::left_out("lsp", "lsp")),
        #[cfg(feature = "lsp")]
        Command::Lsp { source, .. } => {
            let was_shut_down = glslc_lsp::serve(source.options());
            was_shut_down
                .then_some(())
                .ok_or_else(|| Failure::input("the editor left without a `shutdown` request"))
        }
        Command::Inspect { plan, json, dot } => {
            let file = glslrun::read_plan(&plan)?;
            print(&match (json, dot) {
                (true, _) => inspect::json(&file),
                (_, true) => inspect::dot(&file),
                _ => inspect::text(&file),
            })
        }
    }
}

/// Google's shaderc has a `glslc` too, and build scripts may find this one in its place.
fn refuse_shaderc_call(arguments: &[OsString]) -> Result<(), Failure> {
    const ENDINGS: [&str; 12] = [
        "vert", "frag", "comp", "geom", "tesc", "tese", "rgen", "rchit", "mesh", "hlsl", "spv",
        "spvasm",
    ];
    let ends_in = |argument: &OsString, endings: &[&str]| {
        Path::new(argument)
            .extension()
            .is_some_and(|ending| endings.iter().any(|known| ending == *known))
    };
    let is_flag = |argument: &OsString| {
        ["-fshader-stage", "--target-env", "--target-spv"]
            .iter()
            .any(|flag| argument.to_string_lossy().starts_with(flag))
    };
    let Some(first) = arguments
        .get(1)
        .filter(|first| !first.to_str().is_some_and(Command::has_subcommand))
    else {
        return Ok(());
    };
    if arguments[1..]
        .iter()
        .any(|argument| is_flag(argument) || ends_in(argument, &ENDINGS))
    {
        return Err(Failure::usage(
            "this looks like a call to the glslc of Google's shaderc, which compiles one shader to SPIR-V. \
             This glslc builds whole apps (`glslc build app.glsl`); put shaderc's first on PATH to use that one",
        ));
    }
    if ends_in(first, &["glsl"]) {
        return Err(Failure::usage(format!(
            "a command must come first, as in `glslc run {0}` or `glslc build {0}`",
            first.display()
        )));
    }
    Ok(())
}
