//! `glslc`: the arguments and the output of each command.

mod cli;
mod import;
mod inspect;

glslrun::ask_for_fast_gpu!();

fn main() -> std::process::ExitCode {
    cli::main()
}
