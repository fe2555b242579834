//! `glslc`: the arguments and the output of each command.

mod cli;
mod import;
mod inspect;

fn main() -> std::process::ExitCode {
    cli::main()
}
