//! Why a coordinator cannot start or go on.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;

use rusqlite::ErrorCode;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("another birook is using the state folder {0}: stop it, or choose another folder with --state")]
    Locked(PathBuf),
    #[error("{0} is a file: give --state a folder, or a new name for one")]
    NotAFolder(PathBuf),
    #[error("cannot write {0}: {1}")]
    Unwritable(PathBuf, io::Error),
    #[error(
        "the disk that holds the database is full. Nothing that was acknowledged is lost: free some space \
         and start again"
    )]
    DiskFull,
    #[error(
        "the database in the state folder is damaged ({0}). It was left as it is: restore a backup, or \
         choose another folder with --state"
    )]
    Damaged(String),
    #[error(
        "the database in the state folder has format {found}, and this birook reads up to format {known}. \
         It was left as it is: upgrade birook"
    )]
    Newer { found: usize, known: usize },
    #[error("cannot use the database ({0}). Nothing that was acknowledged is lost: check its disk")]
    Database(rusqlite::Error),
    #[error("cannot listen on {0}: {1}. Choose another address with --listen")]
    Listen(SocketAddr, io::Error),
    #[error("cannot advertise {0:?}: give a host name or an IP address, with or without a port")]
    Advertise(String),
    #[error(transparent)]
    Worker(#[from] birook_worker::Error),
    #[error("the coordinator failed: {0}")]
    Internal(String),
}

impl Error {
    pub(crate) fn internal(cause: impl ToString) -> Self {
        Self::Internal(cause.to_string())
    }

    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) | None => Self::damaged(error),
            Some(_) => Self::Database(error),
        }
    }
}
