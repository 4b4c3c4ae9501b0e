//! Clauses of two literals on rows, which most decompositions consist of. Each variable gets one propagator
//! for up to 64 of its consequences, instead of being watched by a propagator for each.

use super::Batches;
use crate::constraints::Literal;
use crate::engine::{Builder, Cell, Cost, Event, Fail, Ones, Propagator, Status, Store};

/// Once `trigger` is false, `consequence` must hold.
pub(super) struct Implication {
    trigger: Literal,
    consequence: Literal,
}

impl Batches {
    /// Takes "`a` or `b`". Whether it fits depends only on the variables.
    pub fn offer_pair(builder: &mut Builder, a: Literal, b: Literal) -> bool {
        let fits = [a, b].iter().all(|literal| builder.store().slot(literal.var).is_row());
        if fits {
            builder
                .batches
                .implications
                .extend([(a, b), (b, a)].map(|(trigger, consequence)| Implication { trigger, consequence }));
        }
        fits
    }
}

pub(super) fn post(mut implications: Vec<Implication>, builder: &mut Builder) {
    implications.sort_by_key(|implication| implication.trigger.var);
    for batch in implications.chunk_by(|a, b| a.trigger.var == b.trigger.var).flat_map(|same| same.chunks(64))
    {
        let (store, var) = (builder.store(), batch[0].trigger.var);
        let (slot, size) = (store.slot(var), store.size(var));
        let sparing = |value: i64| {
            (0..).zip(batch).fold(0, |bits, (k, each)| bits | u64::from(each.trigger.holds(value)) << k)
        };
        let spared = (slot.base..=store.max(var)).map(sparing).collect();
        let narrowing =
            |each: &Implication| (store.slot(each.consequence.var).at, each.consequence.mask(store));
        let narrowings = batch.iter().map(narrowing).collect();
        let watches: Vec<(_, Event)> = batch.iter().map(|each| each.trigger.falsified_by(store)).collect();
        let fired = (size > 2).then(|| builder.cell(0));
        builder.add(Consequences { row: slot.at, spared, narrowings, fired }, Cost::Cheap, watches);
    }
}

struct Consequences {
    row: u32,
    /// For each value of the row, the implications whose trigger it keeps possible.
    spared: Box<[u64]>,
    /// For each implication, a row and the values that it may keep.
    narrowings: Box<[(u32, u64)]>,
    /// Those already applied. A variable of two values changes only once, and so needs no memory.
    fired: Option<Cell>,
}

impl Propagator for Consequences {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let row = store.words()[self.row as usize];
        let all = u64::MAX >> (64 - self.narrowings.len());
        let due = Ones(row).fold(all, |due, bit| due & !self.spared[bit]);
        let mut new = due;
        if let Some(fired) = self.fired {
            new &= !store.cell(fired);
            if new != 0 {
                store.set_cell(fired, due);
            }
        }
        for (at, keep) in Ones(new).map(|k| self.narrowings[k]) {
            store.narrow_row(at, keep)?;
        }
        Ok(Status::Unsettled)
    }
}
