//! Propagators that sweep many rows at once. They are picked by the shape of the constraints: each `offer`
//! below takes a constraint only if it fits, and the caller posts a general propagator otherwise.

mod differences;
mod distinct;
mod matrix;
mod precedences;
mod sizes;
mod sums;

pub(crate) use self::sizes::{Columns, Tally, smallest_row};
use crate::engine::Builder;

/// The constraints that kernels have accepted, until the whole model is posted.
#[derive(Default)]
pub(crate) struct Batches {
    distinct: Vec<distinct::Accepted>,
    precedences: Vec<precedences::Precedence>,
    sums: Vec<crate::constraints::Linear>,
    differences: Vec<differences::Accepted>,
}

impl Batches {
    pub fn post(self, builder: &mut Builder) {
        precedences::post(self.precedences, builder);
        sums::post(self.sums, builder);
        differences::post(self.differences, builder);
        distinct::post(self.distinct, builder);
    }
}
