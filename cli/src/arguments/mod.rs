//! The groups of arguments that several commands share.

mod access;
mod auto;
mod format;
mod model_files;
mod problem;
mod request;
mod search;

pub use self::access::{AccessArgs, JobArgs};
pub use self::format::FormatArgs;
pub use self::problem::{ProblemArgs, Reformulation};
pub use self::request::RequestArgs;
pub use self::search::{Choice, GoalArgs, SearchArgs, parse_duration};
