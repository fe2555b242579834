//! Parses a command line, and acts on the flags that concern the whole process.

use crate::{Error, backends};
use clap::error::ErrorKind;
use glslrun_backend::GpuWish;
use std::ffi::OsString;
use std::io::Write;

// `parse_arguments` acts on these.
#[derive(Clone, Debug, clap::Args)]
pub struct GpuFlags {
    /// Use this GPU: its number in --list-gpus, or a part of its name
    #[arg(long, value_name = "N|NAME")]
    gpu: Option<GpuWish>,

    /// List the GPUs, and do nothing else
    #[arg(long)]
    list_gpus: bool,
}

/// `None` if all that was asked is done. Call this before reading or writing anything, because
/// `--gpu` may start the program afresh.
pub fn parse_arguments<P: clap::Parser>(arguments: &[OsString]) -> Result<Option<P>, Error> {
    let matches = match P::command().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        // The list needs no plan and no app.
        Err(error)
            if error.kind() == ErrorKind::MissingRequiredArgument
                && arguments.iter().any(|word| word == "--list-gpus") =>
        {
            return print_gpus().map(|()| None);
        }
        Err(error) => error.exit(),
    };
    let own = matches.subcommand().map_or(&matches, |(_, own)| own);
    let switch = |name| own.try_get_one::<bool>(name).ok().flatten().copied();
    if switch("list_gpus") == Some(true) {
        return print_gpus().map(|()| None);
    }
    if let Ok(Some(wish)) = own.try_get_one::<GpuWish>("gpu") {
        let may_open_window = switch("headless") == Some(false);
        backends::choose_gpu(wish, may_open_window)?;
    }
    let parsed = P::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    Ok(Some(parsed))
}

fn print_gpus() -> Result<(), Error> {
    match writeln!(std::io::stdout(), "{}", backends::list_gpus()?) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Input(format!("cannot write the list: {error}")))
        }
        _ => Ok(()),
    }
}
