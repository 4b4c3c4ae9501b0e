//! GAC on an all-different, given that the values of fixed terms have left the others.

use super::{Matching, Terms};
use crate::engine::{Bits, Fail, Propagator, Status, Store};
use crate::lanes::{Kernel, Lanes, Simd};
use crate::model::Var;

pub(super) struct AllDifferent<const N: usize> {
    /// Each variable with its value in column 0.
    terms: Vec<(Var, i64)>,
    unfixed: Vec<u32>,
    matching: Matching<N>,
    independent: bool,
    simd: Simd,
}

impl<const N: usize> AllDifferent<N> {
    pub fn new(terms: &Terms, store: &Store, simd: Simd) -> Self {
        Self {
            terms: terms.list.iter().map(|&(var, offset)| (var, terms.first - offset)).collect(),
            unfixed: vec![0; terms.list.len()],
            matching: Matching::new(terms.list.len()),
            independent: store.are_independent(terms.vars()),
            simd,
        }
    }

    #[inline(always)]
    fn filter(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let mut count = 0;
        for (index, (&(var, from), row)) in self.terms.iter().zip(&mut self.matching.rows).enumerate() {
            *row = store.bits(var, from);
            self.unfixed[count] = index as u32;
            count += usize::from(!row.is_single());
        }
        self.matching.filter(&self.unfixed[..count], Bits::EMPTY)?;
        for &index in &self.matching.pruned {
            let (var, from) = self.terms[index as usize];
            store.remove_bits(var, from, &(!self.matching.rows[index as usize]).0)?;
        }
        Ok(Status::settled_if(self.independent))
    }
}

impl<const N: usize> Propagator for AllDifferent<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        if const { N <= 2 } { self.simd.run((self, store)) } else { self.filter(store) }
    }
}

/// It uses no lanes, but gains from the bit instructions that come with them.
impl<const N: usize> Kernel for (&mut AllDifferent<N>, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        self.0.filter(self.1)
    }
}
