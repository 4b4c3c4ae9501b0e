//! Runs jobs in this process or on a cluster, through the same calls. The command line and the Rust API
//! both stand on it.
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

mod backend;
mod error;
mod feed;
pub mod location;
pub mod machine;
mod report;
mod request;
mod statistics;

pub use backend::Backend;
pub use error::{Error, Result};
pub use feed::{ReportFeed, SolutionFeed};
pub use report::{Interval, Report, State, Status};
pub use request::{Goal, Request};
pub use statistics::{Share, Statistics, WorkerReport};
