//! A worker: one connection to a coordinator, and many solver threads.
//!
//! [`Desk`] and [`Task`] hold all its decisions and do no I/O, so that the simulator runs them too.
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

mod desk;
mod models;
mod reconnect;
mod search;
mod session;
mod task;
mod threads;

use std::time::Duration;

use birook_proto::limits::{MAX_NAME_BYTES, MAX_THREADS};
use birook_proto::{AccessError, ConnectError};
use birook_solver::Simd;

pub use desk::{Assignment, Desk, Orders};
pub use reconnect::run;
pub use search::Search;
pub use session::Worker;
pub use task::{Moment, Task};
pub use threads::{STACK_BYTES, thread_cpu_time};

#[derive(Clone, Debug)]
pub struct Config {
    /// By default the host's name and the process id.
    pub name: Option<String>,
    pub threads: usize,
    pub simd: Simd,
    /// Hand back all work and exit after this long.
    pub time_limit: Option<Duration>,
    /// Exit after this long with no work, connected or not.
    pub idle_exit: Option<Duration>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("a worker has 1 to {MAX_THREADS} threads, not {0}")]
    Threads(usize),
    #[error("a worker's name has 1 to {MAX_NAME_BYTES} bytes")]
    Name,
    #[error("cannot start a solver thread: {0}")]
    Spawn(std::io::Error),
    #[error(transparent)]
    Access(#[from] AccessError),
    #[error(transparent)]
    Connect(#[from] ConnectError),
    /// Connecting again may help.
    #[error("{0}")]
    Lost(String),
    #[error("the coordinator refused this worker: {0}")]
    Refused(String),
    #[error("the coordinator refused a report: {0}")]
    BadReport(String),
}

impl From<tonic::Status> for Error {
    fn from(status: tonic::Status) -> Self {
        use tonic::Code::*;
        let reason = birook_proto::explain(&status);
        match status.code() {
            InvalidArgument => Self::BadReport(reason),
            Unauthenticated | PermissionDenied | FailedPrecondition | Unimplemented => Self::Refused(reason),
            _ => Self::Lost(reason),
        }
    }
}
