//! The groups of arguments that several commands share.

mod access;
mod address;
mod auto;
mod format;
mod model_files;
mod problem;
mod quantity;
mod request;
mod search;

pub use self::access::{AccessArgs, JobArgs};
pub use self::address::parse_address;
pub use self::format::FormatArgs;
pub use self::problem::{ProblemArgs, Reformulation};
pub use self::quantity::{ThreadArgs, parse_duration, parse_positive};
pub use self::request::RequestArgs;
pub use self::search::{Choice, GoalArgs, SearchArgs};
