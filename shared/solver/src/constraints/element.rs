use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::{Bits, Builder, Cost, Event, Fail, Ones, Outcome, Propagator, Status, Store, windows};
use crate::model::{Domain, Var};

/// `result = items[index - first]`. GAC, except that a result of more than 256 values is cut only at its bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Element {
    pub index: Var,
    pub first: i64,
    pub items: Vec<Var>,
    pub result: Var,
}

impl Rule for Element {
    fn scope(&self) -> Vec<Var> {
        [self.index, self.result].into_iter().chain(self.items.iter().copied()).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let item =
            usize::try_from(values[self.index.index()] - self.first).ok().and_then(|k| self.items.get(k));
        item.is_some_and(|item| values[item.index()] == values[self.result.index()])
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        require_in_range([self.first])
    }

    fn post(&self, builder: &mut Builder) {
        let store = builder.store();
        let reachable =
            (self.first..).zip(&self.items).filter(|&(position, _)| store.contains(self.index, position));
        let items: Vec<Var> = reachable.map(|(_, &item)| item).collect();
        let is_apart = |var| items.iter().all(|&item| store.slot(item).at != store.slot(var).at);
        let is_simple =
            store.are_independent([self.index, self.result]) && is_apart(self.index) && is_apart(self.result);
        let status =
            Status::settled_if(is_simple && store.is_set(self.index) && store.slot(self.result).is_row());
        let watches = items.into_iter().chain([self.index, self.result]).map(|var| (var, Event::Any));
        let element = self.clone();
        match store.slot(self.result).words {
            1 => builder.add(Choice::<1> { element, status }, Cost::Moderate, watches),
            2..=4 => builder.add(Choice::<4> { element, status }, Cost::Moderate, watches),
            _ => builder.add(Choice::<0> { element, status }, Cost::Moderate, watches),
        }
    }
}

/// `N` words hold the result's values; with none, only its bounds are used.
struct Choice<const N: usize> {
    element: Element,
    status: Status,
}

impl<const N: usize> Choice<N> {
    /// Removes each index whose item is not `possible`.
    #[inline(always)]
    fn filter(&self, store: &mut Store, mut possible: impl FnMut(&Store, Var) -> bool) -> Outcome {
        let Element { index, first, ref items, .. } = self.element;
        let (start, end) = store.bounds(index);
        windows(start, end).try_for_each(|from| {
            let is_gone = |bit| u64::from(!possible(store, items[(from - first) as usize + bit])) << bit;
            let gone = Ones(store.window(index, from)).map(is_gone).fold(0, |gone, bit| gone | bit);
            if gone == 0 { Ok(()) } else { store.remove_window(index, from, gone) }
        })
    }
}

impl<const N: usize> Propagator for Choice<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let Element { index, first, ref items, result } = self.element;
        store.set_bounds(index, first, first + items.len() as i64 - 1)?;
        if N > 0 {
            let base = store.slot(result).base;
            let (wanted, mut offered) = (store.bits::<N>(result, base), Bits::EMPTY);
            self.filter(store, |store, item| {
                let values = store.bits::<N>(item, base);
                offered |= values;
                values.meets(&wanted)
            })?;
            store.remove_bits(result, base, &(!offered).0)?;
        } else {
            let ((low, high), mut min, mut max) = (store.bounds(result), 1 << 61, -(1 << 61));
            self.filter(store, |store, item| {
                let bounds = store.bounds(item);
                let possible = bounds.0 <= high
                    && low <= bounds.1
                    && (bounds.0 < bounds.1 || store.contains(result, bounds.0));
                if possible {
                    (min, max) = (bounds.0.min(min), bounds.1.max(max));
                }
                possible
            })?;
            store.set_bounds(result, min, max)?;
        }
        let Some(position) = store.value(index) else { return Ok(self.status) };
        let item = items[(position - first) as usize];
        store.follow(item, result, 0)?;
        store.follow(result, item, 0)?;
        let is_done = store.is_fixed(result) && store.is_fixed(item);
        Ok(if is_done && store.min(result) == store.min(item) { Status::Entailed } else { self.status })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        check(Claim::Domain, |case| Element {
            index: case.var_among(0..5),
            first: 1,
            items: case.vars(0..=3),
            result: case.var(),
        });
    }

    #[test]
    fn takes_an_index_that_is_also_an_item() {
        check(Claim::Nothing, |case| Element {
            index: case.var(),
            first: case.origin,
            items: case.vars(1..=4),
            result: case.var(),
        });
    }
}
