use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::{Builder, Cost, Event, Fail, Ones, Propagator, Status, Store, shift, windows};
use crate::model::{Domain, Var};

/// `result = values[index - first]`. GAC.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Function {
    pub index: Var,
    pub first: i64,
    pub values: Vec<i64>,
    pub result: Var,
}

impl Function {
    fn at(&self, index: i64) -> Option<i64> {
        self.values.get(usize::try_from(index - self.first).ok()?).copied()
    }
}

impl Rule for Function {
    fn scope(&self) -> Vec<Var> {
        vec![self.index, self.result]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        self.at(values[self.index.index()]) == Some(values[self.result.index()])
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        require_in_range(self.values.iter().copied().chain([self.first]))
    }

    fn post(&self, builder: &mut Builder) {
        let store = builder.store();
        let (index, result) = (store.slot(self.index), store.slot(self.result));
        let status = Status::settled_if(index.at != result.at && store.is_set(self.result));
        let watches = [(self.index, Event::Any), (self.result, Event::Any)];
        if index.is_row() && result.is_row() {
            let image = |value| self.at(value).map_or(0, |image| shift(1, image - result.base));
            let images = (index.base..=store.max(self.index)).map(image).collect();
            builder.add(OnRows { index: index.at, result: result.at, images, status }, Cost::Cheap, watches);
        } else {
            let (mut function, unsupported) = (self.clone(), vec![0; result.words as usize]);
            // Then a result that keeps only its bounds need not be asked about its holes again.
            function
                .values
                .iter_mut()
                .filter(|value| !store.contains(self.result, **value))
                .for_each(|value| *value = 1 << 61);
            builder.add(OnAnyDomains { function, unsupported, status }, Cost::Moderate, watches);
        }
    }
}

struct OnRows {
    index: u32,
    result: u32,
    /// The result's bit for each bit of the index.
    images: Box<[u64]>,
    status: Status,
}

impl Propagator for OnRows {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let possible = store.words()[self.result as usize];
        let (mut indexes, mut results) = (0, 0);
        for bit in Ones(store.words()[self.index as usize]) {
            let image = self.images[bit] & possible;
            indexes |= u64::from(image != 0) << bit;
            results |= image;
        }
        store.narrow_row(self.index, indexes)?;
        store.narrow_row(self.result, results)?;
        Ok(if results.is_power_of_two() { Status::Entailed } else { self.status })
    }
}

struct OnAnyDomains {
    function: Function,
    /// Scratch, as long as the result's bit set.
    unsupported: Vec<u64>,
    status: Status,
}

impl Propagator for OnAnyDomains {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let Function { index, first, ref values, result } = self.function;
        store.set_bounds(index, first, first + values.len() as i64 - 1)?;
        let (base, (start, end)) = (store.slot(result).base, store.bounds(index));
        let (mut min, mut max) = (1 << 61, -(1 << 61));
        let ((low, high), is_set) = (store.bounds(result), store.is_set(result));
        self.unsupported.fill(u64::MAX);
        for from in windows(start, end) {
            let mut gone = 0;
            for bit in Ones(store.window(index, from)) {
                let value = values[(from - first) as usize + bit];
                if value < low || high < value || (is_set && !store.contains(result, value)) {
                    gone |= 1 << bit;
                    continue;
                }
                (min, max) = (value.min(min), value.max(max));
                if let Some(word) = self.unsupported.get_mut((value - base) as usize / 64) {
                    *word &= !(1 << ((value - base) & 63));
                }
            }
            if gone != 0 {
                store.remove_window(index, from, gone)?;
            }
        }
        store.set_bounds(result, min, max)?;
        if !store.is_set(index) {
            store.remove_bits(result, base, &self.unsupported)?;
            return Ok(Status::Unsettled);
        }
        if min == max {
            return Ok(Status::Entailed);
        }
        store.remove_bits(result, base, &self.unsupported).map(|()| self.status)
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        check(Claim::Domain, |case| {
            let count = [0, 4, 100][case.rng.random_range(0..3)];
            let values = (0..count).map(|_| case.value()).collect();
            Function { index: case.var_among(-3..count), first: -2, values, result: case.var() }
        });
    }

    #[test]
    fn takes_a_wide_index_and_its_own_result() {
        check(Claim::Nothing, |case| {
            let values = (0..6 * case.stride).map(|_| case.value()).collect();
            Function { index: case.var(), first: case.origin, values, result: case.var() }
        });
    }
}
