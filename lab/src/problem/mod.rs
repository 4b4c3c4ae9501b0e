//! What the lab works on: domains, permutations and side constraints, before any model is chosen.

mod catalogue;
mod condition;
mod sketch;

pub(crate) use self::condition::Condition;
pub use self::sketch::{Sketch, SketchText};
use crate::network::{Constraint, Values};

/// The most tuples of a constraint whose supports are found by trying them all.
const MAX_TUPLES: u64 = 1_000_000;

/// Made from a [`Sketch`] or from one of the engine's models.
pub struct Problem {
    pub(crate) domains: Vec<Values>,
    pub(crate) mappings: Vec<Mapping>,
    pub(crate) side: Vec<Constraint>,
}

/// A permutation, or an injection if it has more values than variables.
pub(crate) struct Mapping {
    pub vars: Vec<usize>,
    pub values: Values,
    /// One for each value, in place of the primal domains transposed.
    pub dual_domains: Option<Vec<Values>>,
    pub branch_on_duals: bool,
}

impl Problem {
    pub fn has_injection(&self) -> bool {
        self.mappings.iter().any(|mapping| mapping.values.len() > mapping.vars.len())
    }
}
