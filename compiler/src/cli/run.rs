//! `glslc run`.

use super::build::{OwnFiles, SourceArgs, build};
use super::output::Failure;
use glslc_live::{self as live, Project};
use std::path::PathBuf;

pub fn run(
    app: PathBuf,
    source: SourceArgs,
    options: &glslrun::Options,
    watch: bool,
) -> Result<(), Failure> {
    let (source, options) = &source.for_run(options)?;
    let spare = |files: &OwnFiles| {
        options
            .outputs()
            .try_for_each(|(flag, path)| files.refuse_to_overwrite(flag, path))
    };
    if !watch {
        let built = build(&app, source)?;
        spare(&built.files)?;
        return Ok(live::run(built.plan, options)?);
    }
    if options.outputs().any(|(_, path)| path.exists()) {
        spare(&OwnFiles::find(&app, source))?;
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
