//! Not-equals and channelling on a bit matrix that is too large for the lanes kernel.

use super::{Cover, Terms};
use crate::engine::{Bits, Builder, Cell, Fail, Outcome, Propagator, Status, Store};
use crate::model::Var;

pub(super) struct Distinct<const N: usize> {
    /// Each variable with its value in column 0.
    terms: Vec<(Var, i64)>,
    /// So many terms at the front are fixed, and their values have left the rest. Backtracking needs only this.
    handled: Cell,
    cover: Option<(Bits<N>, u32)>,
}

impl<const N: usize> Distinct<N> {
    pub fn new(terms: &Terms, cover: Option<Cover>, builder: &mut Builder) -> Self {
        Self {
            terms: terms.list.iter().map(|&(var, offset)| (var, terms.first - offset)).collect(),
            handled: builder.cell(0),
            cover: cover.map(|cover| (cover.bits(terms), cover.spare)),
        }
    }

    /// Says whether any term had been fixed since the last time.
    fn remove_taken_values(&mut self, store: &mut Store) -> Result<bool, Fail> {
        let before = store.cell(self.handled) as usize;
        let (mut handled, mut taken) = (before, Bits::<N>::EMPTY);
        for index in before..self.terms.len() {
            let (var, from) = self.terms[index];
            if let Some(column) = store.value(var).map(|value| (value - from) as usize) {
                if taken.contains(column) {
                    return Err(Fail);
                }
                taken.insert(column);
                self.terms.swap(handled, index);
                handled += 1;
            }
        }
        if handled > before {
            store.set_cell(self.handled, handled as u64);
            self.terms[handled..]
                .iter()
                .try_for_each(|&(var, from)| store.remove_bits(var, from, &taken.0))?;
        }
        Ok(handled > before)
    }

    fn give_lone_values(&self, store: &mut Store, values: Bits<N>, spare: u32) -> Outcome {
        let handled = store.cell(self.handled) as u32;
        let open = &self.terms[handled as usize..];
        let (mut once, mut twice) = (Bits::EMPTY, Bits::EMPTY);
        for &(var, from) in open {
            let row = store.bits::<N>(var, from);
            (once, twice) = (once | row, twice | (once & row));
        }
        let (unused, lone) = ((values & !once).len() - handled, once & !twice);
        if unused > spare {
            return Err(Fail);
        }
        if unused == spare && !lone.is_empty() {
            for &(var, from) in open {
                if let Some(column) = (store.bits::<N>(var, from) & lone).pop() {
                    store.assign(var, from + column as i64)?;
                }
            }
        }
        Ok(())
    }
}

impl<const N: usize> Propagator for Distinct<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        while self.remove_taken_values(store)? {}
        let Some((values, spare)) = self.cover else { return Ok(Status::Settled) };
        self.give_lone_values(store, values, spare).and(Ok(Status::Unsettled))
    }
}
