//! Not-equals and channelling on a bit matrix that is too large for the lanes kernel.

use super::{Cover, Terms};
use crate::engine::{Bits, Fail, Propagator, Status, Store};
use crate::model::Var;

pub(super) struct Distinct<const N: usize> {
    /// Each variable with its value in column 0.
    terms: Vec<(Var, i64)>,
    cover: Option<(Bits<N>, u32)>,
    unfixed: Vec<(Var, i64)>,
}

impl<const N: usize> Distinct<N> {
    pub fn new(terms: &Terms, cover: Option<Cover>) -> Self {
        Self {
            terms: terms.list.iter().map(|&(var, offset)| (var, terms.first - offset)).collect(),
            cover: cover.map(|cover| (cover.bits(terms), cover.spare)),
            unfixed: Vec::new(),
        }
    }
}

impl<const N: usize> Propagator for Distinct<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let mut taken = Bits::<N>::EMPTY;
        self.unfixed.clear();
        for &(var, from) in &self.terms {
            match store.value(var).map(|value| (value - from) as usize) {
                Some(column) if taken.contains(column) => return Err(Fail),
                Some(column) => taken.insert(column),
                None => self.unfixed.push((var, from)),
            }
        }
        let (mut once, mut twice) = (taken, taken);
        for &(var, from) in &self.unfixed {
            let row = store.bits::<N>(var, from);
            if row.meets(&taken) {
                store.remove_bits(var, from, &taken.0)?;
            }
            (once, twice) = (once | row, twice | (once & row));
        }
        let Some((values, spare)) = self.cover else { return Ok(Status::Unsettled) };
        let (unused, lone) = ((values & !once).len(), once & !twice);
        if unused > spare {
            return Err(Fail);
        }
        if unused == spare && !lone.is_empty() {
            for &(var, from) in &self.unfixed {
                if let Some(column) = (store.bits::<N>(var, from) & lone).pop() {
                    store.assign(var, from + column as i64)?;
                }
            }
        }
        Ok(Status::Unsettled)
    }
}
