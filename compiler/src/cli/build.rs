//! Compiles an app for a command, and shows its messages.

use super::output::{Failure, MessageFormat, eprint};
use glslc_pipeline::compile::{Compilation, Compiler};
use glslc_pipeline::options::{Load, Options};
use glslc_plan::PlanFile;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::source::Sources;
use std::path::{Path, PathBuf};

/// The flags of every command that compiles source.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Compiling")]
pub struct SourceArgs {
    /// Define a macro; its value is 1 by default
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = define)]
    defines: Vec<String>,
    /// Also look for included files in this folder
    #[arg(short = 'I', value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
    /// How errors and warnings are printed
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
    /// Treat warnings as errors
    #[arg(long)]
    deny_warnings: bool,
    /// Silence the warning with this code
    #[arg(short = 'A', long, value_name = "CODE", value_parser = warning_code)]
    allow: Vec<Code>,
    /// -O0 runs each frame exactly as the language words it; 1 to 3 all optimise, as is the default
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=3), hide_default_value = true)]
    level: u8,
    /// Keep printf and assert, and check indices into storage blocks
    #[arg(long)]
    debug: bool,
    /// Store no driver binaries, so that building twice gives the same bytes
    #[arg(long)]
    portable: bool,
    #[arg(skip)]
    loads: Vec<Load>,
    #[command(flatten)]
    _gpu: glslrun::GpuFlags,
}

fn define(text: &str) -> Result<String, &'static str> {
    let name = text.split(['=', '(']).next().unwrap_or_default();
    let is_name = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_name {
        Ok(text.into())
    } else {
        Err("a macro's name is letters, digits and `_`")
    }
}

fn warning_code(text: &str) -> Result<Code, &'static str> {
    Code::parse(text)
        .filter(|code| code.is_warning())
        .ok_or("expected a warning's code, such as W0401")
}

impl SourceArgs {
    /// For a plan that is run at once: it keeps debug support, and has room for the loaded files,
    /// which may be pictures of any kind.
    pub fn for_run(self, run: &glslrun::Options) -> Result<(Self, glslrun::Options), Failure> {
        let load = |file: &glslrun::DataFile| {
            let unreadable = |why| Failure::input(format!("{}: {why}", file.flag("--load")));
            Ok(Load {
                name: file.name.clone(),
                flag: file.flag("--load"),
                form: file.form(),
                contents: file.contents().map_err(unreadable)?,
            })
        };
        let source = SourceArgs {
            debug: true,
            loads: run.load.iter().map(load).collect::<Result<_, Failure>>()?,
            ..self
        };
        let run = glslrun::Options {
            decode_picture: Some(glslc_assets::image::decode_picture),
            ..run.clone()
        };
        Ok((source, run))
    }

    pub fn prints_json(&self) -> bool {
        self.message_format == MessageFormat::Json
    }

    pub fn options(&self) -> Options {
        Options {
            defines: self.defines.clone(),
            include_dirs: self.include_dirs.clone(),
            allowed: self.allow.clone(),
            deny_warnings: self.deny_warnings,
            optimise: self.level > 0,
            portable: self.portable,
            debug: self.debug,
            loads: self.loads.clone(),
        }
    }
}

pub struct Built {
    pub plan: PlanFile,
    pub files: OwnFiles,
    /// It has code, and no program to run it.
    pub is_idle: bool,
    had_driver: bool,
}

/// The sources and assets of an app.
pub struct OwnFiles(Vec<PathBuf>);

/// For a command that goes on to run the plan, and so reports a missing driver itself.
pub fn build(app: &Path, args: &SourceArgs) -> Result<Built, Failure> {
    let driver = match glslc_driver::open() {
        Err(glslrun::Error::Machine(_)) => None,
        opened => Some(opened?),
    };
    let had_driver = driver.is_some();
    let compilation = Compiler::new(driver).compile(app, &args.options(), Sources::default());
    args.message_format
        .show(&compilation.diagnostics, &compilation.sources)?;
    finish(compilation, had_driver, args.message_format)
}

/// For a command that needs no driver, and says so if it had none.
pub fn build_anywhere(app: &Path, args: &SourceArgs) -> Result<Built, Failure> {
    let built = build(app, args)?;
    if !built.had_driver {
        eprint(
            "note: there is no OpenGL 4.5 driver, so glslc alone has checked this, and its plan is portable\n",
        );
    }
    Ok(built)
}

fn finish(
    compilation: Compilation,
    had_driver: bool,
    format: MessageFormat,
) -> Result<Built, Failure> {
    let Some(bytes) = compilation.plan else {
        let mut errors = compilation
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error);
        let is_machine = errors.all(|error| error.code == Code::DriverLimit);
        return Err(Failure::reported(if is_machine {
            Failure::MACHINE
        } else {
            Failure::INPUT
        }));
    };
    let plan = PlanFile::decode(bytes).map_err(|error| {
        let span = compilation.programs.first().map(|program| program.span);
        let message =
            format!("glslc made a plan that it cannot run, which is a bug in glslc ({error})");
        let fault = Code::UnsupportedDeclaration.at(span.unwrap_or_default(), message);
        let shown = format.show(&[fault], &compilation.sources);
        shown.err().unwrap_or(Failure::reported(Failure::INPUT))
    })?;
    let is_about_lost_code = |code| {
        use Code::*;
        matches!(
            code,
            CodeWithoutProgram | NoProgram | StageWithoutProgram | MisspeltStage
        )
    };
    Ok(Built {
        is_idle: compilation.programs.is_empty()
            && (compilation.diagnostics.iter()).any(|own| is_about_lost_code(own.code)),
        plan,
        files: OwnFiles(compilation.sources.dependencies),
        had_driver,
    })
}

pub fn write_plan(app: &Path, output: &Path, args: &SourceArgs) -> Result<(), Failure> {
    let built = build_anywhere(app, args)?;
    built.files.refuse_to_overwrite("-o", output)?;
    Ok(glslrun::write_whole(output, built.plan.bytes())?)
}

impl OwnFiles {
    /// Needs no driver, and passes over the app's errors.
    pub fn find(app: &Path, args: &SourceArgs) -> OwnFiles {
        let checked = Compiler::new(None).check(app, &args.options(), Sources::default());
        OwnFiles(checked.sources.dependencies)
    }

    pub fn include(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| {
            self.0
                .iter()
                .any(|source| source.canonicalize().is_ok_and(|source| source == path))
        })
    }

    pub fn refuse_to_overwrite(&self, flag: &str, output: &Path) -> Result<(), Failure> {
        if self.include(output) {
            return Err(Failure::usage(format!(
                "`{}` is one of the app's own files; name another output with {flag}",
                output.display()
            )));
        }
        Ok(())
    }
}
