//! The paper's models posted constraint by constraint, with its consistency levels, algorithms, SAT encodings
//! and theorems; and its tables and plots. The code follows the definitions and is slow on purpose, so that it
//! can judge the fast engine.
//!
//! A [`Problem`] under a [`LabModel`] is a [`Network`], which the other modules filter, search or encode.
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

pub mod consistency;
mod network;
pub mod plot;
mod problem;
pub mod sat;
pub mod search;
pub mod tables;
pub mod theorems;
pub mod tightness;

use std::fmt::Display;

pub use network::{LabModel, Network, Values};
pub use problem::{Problem, Sketch, SketchText};

/// Input that is malformed, unsuitable, or too large for literal methods.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct LabError(String);

type Result<T> = std::result::Result<T, LabError>;

fn refuse<T>(cause: impl Into<String>) -> Result<T> {
    Err(LabError(cause.into()))
}

fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The one of `known` that is spelled `text`, in any letter case.
fn by_name<T: Display + Copy>(kind: &str, text: &str, known: &[T]) -> Result<T> {
    let found = known.iter().find(|item| item.to_string().eq_ignore_ascii_case(text.trim()));
    found
        .copied()
        .ok_or_else(|| LabError(format!("unknown {kind} {text:?}: use one of {}", join(known, ", "))))
}
