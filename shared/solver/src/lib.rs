//! The models, propagators and search of birook. No I/O and no async.
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

pub mod constraints;
mod model;
mod settings;
mod tree;

pub use constraints::Constraint;
pub use model::*;
pub use settings::*;
pub use tree::*;

/// Changes whenever the same model and settings could give another tree. A job is searched under one version.
pub const SEARCH_RULES: u32 = 1;
