//! `glslc test`: runs apps headless with their assertions on, and says which passed.

use super::build::{self, SourceArgs};
use super::expect::{Expectation, Verdict};
use super::output::{Failure, eprint, print};
use glslc_syntax::source::canonical;
use glslrun::Options;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

const DEFAULT_FRAMES: u64 = 60;

#[derive(clap::Args)]
pub struct TestArgs {
    #[arg(required = true, value_name = "APP")]
    apps: Vec<PathBuf>,
    /// Compare the last frame with this picture; in a folder, each app has its NAME.png
    #[arg(long, value_name = "PNG")]
    expect: Option<PathBuf>,
    /// How far a colour channel may be off, from 0 to 255
    #[arg(long, value_name = "LEVELS", default_value_t = 2, requires = "expect")]
    tolerance: u8,
    /// How many pixels may be off by more
    #[arg(long, value_name = "PIXELS", default_value_t = 0, requires = "expect")]
    outliers: u64,
    /// Store the last frame as the expected picture
    #[arg(long, requires = "expect")]
    update: bool,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten, next_help_heading = "Running")]
    run: Options,
}

pub fn test(args: &TestArgs) -> Result<(), Failure> {
    args.refuse_shared_files()?;
    let say = |line: String| {
        if args.source.prints_json() || args.run.fills_stdout() {
            eprint(&line);
            return Ok(());
        }
        print(&line)
    };
    let mut statuses = Vec::new();
    for app in &args.apps {
        let name = app.display();
        match args.test_one(app) {
            Ok(Verdict::Passed) => say(format!("ok      {name}\n"))?,
            Ok(Verdict::Updated(picture)) => {
                say(format!("ok      {name} (updated {})\n", picture.display()))?
            }
            Err(failure) => {
                statuses.push(failure.status());
                failure.report();
                say(format!("FAILED  {name}\n"))?
            }
        }
    }
    let failed = statuses.len();
    let passed = args.apps.len() - failed;
    say(format!("\n{passed} passed, {failed} failed\n"))?;
    // A fault in an app counts for more than one of the machine.
    let status = statuses.into_iter().min();
    status.map_or(Ok(()), |status| Err(Failure::reported(status)))
}

impl TestArgs {
    fn test_one(&self, app: &Path) -> Result<Verdict, Failure> {
        let options = Options {
            headless: true,
            headless_frames: Some(DEFAULT_FRAMES),
            started: Some(Instant::now()),
            ..self.run.clone()
        };
        let (source, mut options) = self.source.clone().for_run(&options)?;
        let built = build::build(app, &source)?;
        if built.is_idle {
            return Err(Failure::input(format!(
                "`{}` has no program, so none of its code is tested",
                app.display()
            )));
        }
        let Some(picture) = self.picture_of(app) else {
            return run(built.plan, &options).map(|()| Verdict::Passed);
        };
        let expectation = Expectation {
            picture,
            tolerance: self.tolerance,
            outliers: self.outliers,
        };
        let written = match self.update {
            true => expectation.picture.clone(),
            false => expectation.diff_path(),
        };
        if built.files.include(&written) {
            return Err(Failure::usage(format!(
                "`{}` is one of the app's own files; name another picture with --expect",
                written.display()
            )));
        }
        let scratch = tempfile::tempdir()
            .map_err(|error| Failure::input(format!("cannot make a temporary folder: {error}")))?;
        let frame = (options.screenshot)
            .get_or_insert_with(|| scratch.path().join("frame.png"))
            .clone();
        run(built.plan, &options)?;
        if self.update {
            expectation.update(&frame)
        } else {
            expectation.check(&frame)
        }
    }

    fn picture_of(&self, app: &Path) -> Option<PathBuf> {
        let path = self.expect.as_ref()?;
        Some(if is_folder(path) {
            let name = app.file_stem().unwrap_or_default();
            path.join(name).with_added_extension("png")
        } else {
            path.clone()
        })
    }

    /// Nothing that one app writes may replace what another, or the comparison, needs.
    fn refuse_shared_files(&self) -> Result<(), Failure> {
        let outputs: Vec<_> = self.run.outputs().map(|(_, path)| path).collect();
        if let ([_, _, ..], [output, ..]) = (&self.apps[..], &outputs[..]) {
            return Err(Failure::usage(format!(
                "every app would write {}; test one at a time to save its results",
                output.display()
            )));
        }
        let mut taken = HashSet::new();
        for picture in self.apps.iter().filter_map(|app| self.picture_of(app)) {
            let ending = picture.extension().unwrap_or_default();
            let file = canonical(&picture);
            let why = if !ending.eq_ignore_ascii_case("png") {
                "the name must end in .png, or in / for a folder"
            } else if outputs.iter().any(|output| canonical(output) == file) {
                "another flag would overwrite it; --update stores a new picture"
            } else if !taken.insert(file) {
                "two apps would share it; give a folder, as in `--expect pictures/`, \
                 and apps with different names"
            } else {
                continue;
            };
            let picture = picture.display();
            return Err(Failure::usage(format!("--expect {picture}: {why}")));
        }
        Ok(())
    }
}

fn run(plan: glslc_plan::PlanFile, options: &Options) -> Result<(), Failure> {
    glslrun::run(plan, options)?;
    if glslrun::was_interrupted() {
        return Err(Failure::input("the test was interrupted"));
    }
    Ok(())
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}
