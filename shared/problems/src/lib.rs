//! The problem catalogue and the FlatZinc reader. Each builds an [`Instance`].
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

mod instance;

pub use instance::{Instance, Layout, Symmetry};
