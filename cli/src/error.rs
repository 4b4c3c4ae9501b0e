//! How a command ends badly, and the exit code of each way.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use birook_solver::{ModelError, SettingsError};

use crate::output;

pub type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Debug)]
pub enum Error {
    /// Exit code 1: no coordinator, access refused, a full disk.
    Failed(String),
    /// Exit code 2: bad arguments or input.
    Input(String),
    /// Exit code 3: a time limit or a cancel. The partial result has been printed.
    Stopped,
    /// The reader of the output has seen enough, as `head` does. That is no failure.
    ClosedPipe,
}

impl Error {
    pub fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string())
    }

    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    pub fn report(self) -> ExitCode {
        if let Self::Failed(cause) | Self::Input(cause) = &self {
            output::note(format_args!("error: {cause}"));
        }
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Failed(_) => 1,
            Self::Input(_) => 2,
            Self::Stopped => 3,
        })
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::failed(error) }
    }
}

impl From<SettingsError> for Error {
    fn from(error: SettingsError) -> Self {
        Self::input(error)
    }
}

impl From<ModelError> for Error {
    fn from(error: ModelError) -> Self {
        Self::input(error)
    }
}

impl From<birook_client::Error> for Error {
    fn from(error: birook_client::Error) -> Self {
        if matches!(error, birook_client::Error::Input(_)) { Self::input(error) } else { Self::failed(error) }
    }
}
