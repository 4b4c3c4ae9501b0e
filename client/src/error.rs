use std::error::Error as _;
use std::fmt::Display;

use birook_proto::{AccessError, ConnectError};
use tonic::Code;

pub type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The request itself is wrong, and would be wrong again.
    #[error("{0}")]
    Input(String),
    /// The coordinator did not answer.
    #[error("{0}")]
    Unreachable(String),
    #[error("{0}")]
    Failed(String),
}

impl Error {
    pub(crate) fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string())
    }
}

impl From<tonic::Status> for Error {
    fn from(status: tonic::Status) -> Self {
        let cause = birook_proto::explain(&status);
        match status.code() {
            code if code == Code::Unavailable || status.source().is_some() => Self::Unreachable(cause),
            Code::InvalidArgument | Code::NotFound => Self::Input(cause),
            _ => Self::Failed(cause),
        }
    }
}

impl From<birook_coordinator::Error> for Error {
    fn from(error: birook_coordinator::Error) -> Self {
        use birook_coordinator::Error::{Advertise, NotAFolder};
        match error {
            Advertise(_) | NotAFolder(_) => Self::Input(error.to_string()),
            _ => Self::failed(error),
        }
    }
}

impl From<AccessError> for Error {
    fn from(error: AccessError) -> Self {
        let cause = error.to_string();
        match error {
            AccessError::Missing(_) => Self::Unreachable(format!("no coordinator is known: {cause}")),
            AccessError::Invalid(..) => Self::Input(cause),
            _ => Self::Failed(cause),
        }
    }
}

impl From<ConnectError> for Error {
    fn from(error: ConnectError) -> Self {
        let cause = error.to_string();
        match error {
            ConnectError::Unreachable { .. } => Self::Unreachable(cause),
            ConnectError::Damaged(_) => Self::Input(cause),
            _ => Self::Failed(cause),
        }
    }
}
