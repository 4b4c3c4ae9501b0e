//! Propagators that sweep many rows at once. They are picked by the shape of the constraints: each `offer`
//! takes a constraint only if it fits, and the caller posts a general propagator otherwise.

mod differences;
mod distinct;
mod implications;
mod lookups;
mod matrix;
mod precedences;
mod shuffles;
mod sizes;
mod sums;
mod tables;

pub(crate) use self::matrix::Matrix;
pub(crate) use self::sizes::{Tally, leading_rows, smallest_row};
use crate::constraints::{Linear, Lookup};
use crate::engine::Builder;

/// The constraints that kernels have accepted, until the whole model is posted.
#[derive(Default)]
pub(crate) struct Batches {
    distinct: Vec<distinct::Accepted>,
    implications: Vec<implications::Implication>,
    precedences: Vec<precedences::Precedence>,
    sums: Vec<Linear>,
    differences: Vec<differences::Accepted>,
    lookups: Vec<Lookup>,
}

impl Batches {
    pub fn post(mut self, builder: &mut Builder) {
        distinct::post(self.distinct, builder);
        precedences::post(self.precedences, &mut self.sums, builder);
        sums::post(self.sums, builder);
        differences::post(self.differences, builder);
        lookups::post(self.lookups, builder);
        implications::post(self.implications, builder);
    }
}
