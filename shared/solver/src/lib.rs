//! The models, propagators and search of birook. No I/O and no async.
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

mod branching;
pub mod constraints;
mod distinct;
mod engine;
pub mod estimate;
mod kernels;
mod lanes;
mod model;
mod search;
mod settings;
mod tree;

pub use constraints::Constraint;
pub use lanes::{Simd, SimdError};
pub use model::*;
pub use search::{Pause, SearchError, Searcher, fixpoint};
pub use settings::*;
pub use tree::*;

/// Changes whenever the same model and settings could give another tree. A job is searched under one version.
pub const SEARCH_RULES: u32 = 1;
