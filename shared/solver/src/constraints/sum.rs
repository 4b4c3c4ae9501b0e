//! Bounds reasoning on a weighted sum that fits 64 bits, which nearly all do.

use super::{Comparison, Linear};
use crate::engine::{Fail, Propagator, Slot, Status, Store};
use crate::model::Var;

/// Further from zero than any sum, and yet safe to subtract one from.
pub(super) const UNBOUNDED: i64 = 1 << 62;

struct Term {
    coefficient: i64,
    slot: Slot,
    var: Var,
}

/// The left side of a linear constraint less its constant: the *excess*.
pub(super) struct Sum {
    /// Those on rows come first, so that reading bounds needs no branch.
    terms: Box<[Term]>,
    rows: usize,
    /// The excess with every variable at its slot's base.
    base: i64,
    pub comparison: Comparison,
    is_independent: bool,
}

impl Sum {
    /// `None` if it could overflow.
    pub fn new(linear: &Linear, store: &Store) -> Option<Self> {
        let term = |&(coefficient, var): &(i64, Var)| Term { coefficient, slot: store.slot(var), var };
        let mut terms: Box<[Term]> = linear.terms.iter().filter(|term| term.0 != 0).map(term).collect();
        terms.sort_by_key(|term| !term.slot.is_row());
        let (mut base, mut magnitude) = (-linear.constant, linear.constant.abs());
        for &Term { coefficient, var, .. } in &terms {
            let largest = store.slot(var).base.abs().max(store.max(var).abs());
            magnitude = magnitude.saturating_add(coefficient.abs().saturating_mul(largest));
            base = base.wrapping_add(coefficient.wrapping_mul(store.slot(var).base));
        }
        let rows = terms.partition_point(|term| term.slot.is_row());
        let is_independent = store.are_independent(terms.iter().map(|term| term.var));
        (magnitude < 1 << 60).then_some(Self {
            terms,
            rows,
            base,
            comparison: linear.comparison,
            is_independent,
        })
    }

    /// Calls `visit` with each term and its variable's bounds, relative to the slot's base.
    #[inline(always)]
    fn each(&self, store: &Store, mut visit: impl FnMut(&Term, i64, i64)) {
        let (words, (rows, wide)) = (store.words(), self.terms.split_at(self.rows));
        for term in rows {
            let row = words[term.slot.at as usize];
            visit(term, row.trailing_zeros().into(), (row | 1).ilog2().into());
        }
        for term in wide {
            visit(term, words[term.slot.at as usize] as i64, words[term.slot.at as usize + 1] as i64);
        }
    }

    /// The least and the greatest excess, and the most that one term can vary.
    #[inline(always)]
    pub fn range(&self, store: &Store) -> (i64, i64, i64) {
        let (mut low, mut high, mut widest) = (self.base, self.base, 0);
        self.each(store, |term, min, max| {
            let (a, b) = (term.coefficient * min, term.coefficient * max);
            (low, high, widest) = (low + a.min(b), high + a.max(b), widest.max((b - a).abs()));
        });
        (low, high, widest)
    }

    /// Keeps the excess from `least` to `most`.
    #[inline(always)]
    pub fn confine(&self, store: &mut Store, least: i64, most: i64) -> Result<Status, Fail> {
        let (low, high, widest) = self.range(store);
        let (rise, fall) = (most - low, high - least);
        if rise < 0 || fall < 0 {
            return Err(Fail);
        }
        if widest <= rise.min(fall) {
            return Ok(if least <= low && high <= most { Status::Entailed } else { Status::Settled });
        }
        // An equation needs another pass only if rounding or a hole took a bound further than was asked.
        let mut is_exact = true;
        for &Term { coefficient, slot, .. } in &self.terms {
            let ((min, max), step) = (store.relative_bounds(slot), coefficient.abs());
            let width = step * (max - min);
            if width > rise.min(fall) {
                let steps = |room: i64| {
                    if room >= width {
                        max - min
                    } else if step == 1 {
                        room
                    } else {
                        room / step
                    }
                };
                let (up, down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
                let wanted = (max - steps(down), min + steps(up));
                store.set_relative_bounds(slot, wanted.0, wanted.1)?;
                is_exact &= step == 1 && store.relative_bounds(slot) == wanted;
            }
        }
        Ok(Status::settled_if(self.is_independent && (least != most || is_exact)))
    }

    /// Keeps the excess from being zero.
    pub fn exclude(&self, store: &mut Store) -> Result<Status, Fail> {
        let (mut excess, mut open) = (self.base, None);
        for term in &self.terms {
            match store.value(term.var) {
                Some(value) => excess += term.coefficient * (value - term.slot.base),
                None if open.is_some() => return Ok(Status::Settled),
                None => open = Some(term),
            }
        }
        let Some(&Term { coefficient, var, .. }) = open else {
            return if excess == 0 { Err(Fail) } else { Ok(Status::Entailed) };
        };
        if excess % coefficient == 0 {
            store.remove(var, store.slot(var).base - excess / coefficient)?;
        }
        Ok(if store.is_set(var) { Status::Entailed } else { Status::Unsettled })
    }
}

impl Propagator for Sum {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        match self.comparison {
            Comparison::NotEqual => self.exclude(store),
            comparison => {
                self.confine(store, if comparison == Comparison::Equal { 0 } else { -UNBOUNDED }, 0)
            }
        }
    }
}
