//! Propagators that sweep many rows at once. They are picked by the shape of the constraints: each `offer`
//! takes a constraint only if it fits, and the caller posts a general propagator otherwise.

mod bands;
mod differences;
mod distinct;
mod implications;
mod matrix;
mod precedences;

mod sizes;
mod square;
mod sums;
mod tables;

pub(crate) use self::bands::{BAND, Bands, stretch_of};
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
        square::post(self.lookups, &mut self.distinct, builder);
        distinct::post(self.distinct, builder);
        precedences::post(self.precedences, &mut self.sums, builder);
        sums::post(self.sums, builder);
        differences::post(self.differences, builder);

        implications::post(self.implications, builder);
    }
}
