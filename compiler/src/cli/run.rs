//! `glslc run`.

use super::build::{SourceArgs, build};
use super::output::Failure;
use crate::live::{self, Project};
use std::path::PathBuf;

pub fn run(
    app: PathBuf,
    source: SourceArgs,
    options: &glslrun::Options,
    watch: bool,
) -> Result<(), Failure> {
    let source = source.with_debug();
    if !watch {
        let built = build(&app, &source)?;
        let dumps = options.dump.iter().map(|(_, path)| ("--dump", Some(path)));
        let others = [
            ("--screenshot", options.screenshot.as_ref()),
            ("--record", options.record.as_ref()),
            ("--record-input", options.record_input.as_ref()),
        ];
        for (flag, output) in others.into_iter().chain(dumps) {
            output.map_or(Ok(()), |output| built.refuse_to_overwrite(flag, output))?;
        }
        return Ok(live::run(built.plan, options)?);
    }
    let format = source.message_format;
    let project = Project {
        app,
        options: source.options(),
        report: Box::new(move |compilation| {
            // The app goes on when nobody reads its messages any more.
            let _ = format.show(&compilation.diagnostics, &compilation.sources);
        }),
    };
    Ok(live::watch(project, options)?)
}
