//! The problem catalogue and the FlatZinc reader. Each builds an [`Instance`].
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

pub mod catalogue;
pub mod flatzinc;
mod instance;
mod layout;
mod picture;

pub use instance::{Instance, Symmetry};
pub use layout::Layout;
pub use picture::Picture;
