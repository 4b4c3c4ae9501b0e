use std::fmt::Display;

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. The text names the cause and, where there is one, the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model, the search or an argument is wrong.
    #[error("{0}")]
    Input(String),
    /// No coordinator answered. Its jobs are safe, and the same call may work later.
    #[error("{0}")]
    Unreachable(String),
    /// Anything else, such as refused access or a job that failed.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    pub(crate) fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    /// Not a `From`, which would make the internal type part of the interface.
    pub(crate) fn from_client(error: birook_client::Error) -> Self {
        match error {
            birook_client::Error::Input(cause) => Self::Input(cause),
            birook_client::Error::Unreachable(cause) => Self::Unreachable(cause),
            birook_client::Error::Failed(cause) => Self::Failed(cause),
        }
    }
}
