//! What can go wrong, sorted by exit status.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A fault in a plan, a script or another file.
    #[error("{0}")]
    Input(String),
    /// A flag that does not fit the plan.
    #[error("{0}")]
    Usage(String),
    /// No driver, no display, or a limit too low.
    #[error("{0}")]
    Machine(String),
}

impl Error {
    pub fn exit_code(&self) -> u8 {
        match self {
            Error::Input(_) => 1,
            Error::Usage(_) => 2,
            Error::Machine(_) => 3,
        }
    }

    /// Says where the error arose, and keeps its kind.
    pub fn within(mut self, place: impl std::fmt::Display) -> Self {
        let (Error::Input(message) | Error::Usage(message) | Error::Machine(message)) = &mut self;
        *message = format!("{place}: {message}");
        self
    }
}
