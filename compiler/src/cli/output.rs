//! Standard output, standard error and the exit status.

use glslc_syntax::diagnostic::{Diagnostic, render};
use glslc_syntax::source::Sources;
use glslrun::stderr_has_color;
use std::io::{self, Write};
use std::process::ExitCode;

/// Why a command ends with a status other than 0.
#[derive(Debug)]
pub struct Failure {
    status: u8,
    /// `None` if all has been said already.
    message: Option<String>,
}

impl Failure {
    pub const INPUT: u8 = 1;
    pub const MACHINE: u8 = 3;

    pub fn input(message: impl Into<String>) -> Self {
        Failure {
            status: Self::INPUT,
            message: Some(message.into()),
        }
    }

    #[cfg(not(all(feature = "live", feature = "lsp")))]
    pub fn left_out(command: &str, feature: &str) -> Self {
        Failure::usage(format!(
            "this glslc was compiled without its feature `{feature}`, which `glslc {command}` needs; \
             `cargo install --locked --path compiler` installs a whole one"
        ))
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Failure {
            status: 2,
            message: Some(message.into()),
        }
    }

    pub fn reported(status: u8) -> Self {
        Failure {
            status,
            message: None,
        }
    }

    pub fn status(&self) -> u8 {
        self.status
    }

    pub fn report(self) -> ExitCode {
        if let Some(message) = self.message {
            glslrun::report(&message);
        }
        ExitCode::from(self.status)
    }
}

impl From<glslrun::Error> for Failure {
    fn from(error: glslrun::Error) -> Self {
        Failure {
            status: error.exit_code(),
            message: Some(error.to_string()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum MessageFormat {
    Human,
    Short,
    Json,
}

impl MessageFormat {
    pub fn show(self, diagnostics: &[Diagnostic], sources: &Sources) -> Result<(), Failure> {
        for diagnostic in diagnostics {
            match self {
                MessageFormat::Human => {
                    eprint(&render::human(diagnostic, sources, stderr_has_color()))
                }
                MessageFormat::Short => eprint(&render::short(diagnostic, sources)),
                MessageFormat::Json => print(&render::json(diagnostic, sources))?,
            }
        }
        if self == MessageFormat::Human {
            eprint(&render::closing_line(diagnostics));
        }
        Ok(())
    }
}

/// A reader that has left, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::input(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

pub fn eprint(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(text.as_bytes());
}
