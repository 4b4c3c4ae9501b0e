use serde::{Deserialize, Serialize};

use super::{Comparison, Linear, Rule};
use crate::engine::{Builder, Cost, Event, Fail, Ones, Propagator, Status, Store, windows};
use crate::model::{Domain, Var};

/// With more combinations of values than this, a general sum is propagated only on bounds.
const MOST_COMBINATIONS: u64 = 1024;

/// The sum of `coefficient * variable` equals the constant, on whole domains where that is affordable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DomainLinear {
    pub terms: Vec<(i64, Var)>,
    pub constant: i64,
}

impl DomainLinear {
    fn on_bounds(&self) -> Linear {
        Linear { terms: self.terms.clone(), comparison: Comparison::Equal, constant: self.constant }
    }

    /// The form that indexes a matrix, with the fewest shifts.
    fn as_shifts(&self, store: &Store) -> Option<Shifts> {
        let terms = <[(i64, Var); 3]>::try_from(&self.terms[..]).ok()?;
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let shifts = orders.into_iter().filter_map(|order| {
            let [(scale, x), (sign, y), (opposite, z)] = order.map(|k| terms[k]);
            (sign.abs() == 1 && opposite == -sign).then(|| Shifts {
                x,
                y,
                z,
                scale: scale * sign,
                offset: -self.constant * sign,
                unsupported: [y, z].map(|var| vec![0; store.slot(var).words as usize + 1]),
            })
        });
        shifts.min_by_key(|shifts| store.size(shifts.x) * u64::from(store.slot(shifts.y).words))
    }
}

impl Rule for DomainLinear {
    fn scope(&self) -> Vec<Var> {
        self.terms.iter().map(|term| term.1).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        self.on_bounds().is_satisfied(values)
    }

    fn validate(&self, domains: &[Domain]) -> Result<(), String> {
        self.on_bounds().validate(domains)
    }

    fn post(&self, builder: &mut Builder) {
        let store = builder.store();
        let is_small = |&(coefficient, var): &(i64, Var)| {
            let (min, max) = store.bounds(var);
            let magnitude = i128::from(coefficient.abs()) * i128::from(max.max(-min));
            coefficient != 0 && store.is_set(var) && magnitude * self.terms.len() as i128 <= 1 << 59
        };
        if self.terms.len() > 64 || !self.terms.iter().all(is_small) || !store.are_independent(self.scope()) {
            return self.on_bounds().post(builder);
        }
        let watches = self.terms.iter().map(|term| (term.1, Event::Any));
        if let Some(shifts) = self.as_shifts(store) {
            return builder.add(shifts, Cost::Moderate, watches);
        }
        let unsupported = self.terms.iter().map(|term| vec![0; store.slot(term.1).words as usize]).collect();
        builder.add(Combinations { sum: self.clone(), open: Vec::new(), unsupported }, Cost::Costly, watches);
        self.on_bounds().post(builder);
    }
}

/// `z = y + scale * x + offset`: each value of `x` shifts the bit set of `y` onto that of `z`.
struct Shifts {
    x: Var,
    y: Var,
    z: Var,
    scale: i64,
    offset: i64,
    /// Scratch for `y` and `z`, with a spare word.
    unsupported: [Vec<u64>; 2],
}

/// Clears the bits of `found` in `words`, from a position at which all of them fall inside.
#[inline(always)]
fn clear(words: &mut [u64], position: i64, found: u64) {
    let start = position + i64::from(found.trailing_zeros());
    let (index, spread) = (start as usize / 64, u128::from(found >> found.trailing_zeros()) << (start & 63));
    words[index] &= !(spread as u64);
    words[index + 1] &= !((spread >> 64) as u64);
}

impl Propagator for Shifts {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let Self { x, y, z, scale, offset, unsupported: [ref mut y_gone, ref mut z_gone] } = *self;
        let (y_base, z_base) = (store.slot(y).base, store.slot(z).base);
        y_gone.fill(u64::MAX);
        z_gone.fill(u64::MAX);
        let ((x_min, x_max), y_max) = (store.bounds(x), store.max(y));
        for x_from in windows(x_min, x_max) {
            let (candidates, mut supported) = (store.window(x, x_from), 0);
            for (word, y_from) in y_gone.iter_mut().zip(windows(y_base, y_max)) {
                let ys = store.window(y, y_from);
                for bit in Ones(candidates) {
                    let z_from = y_from + scale * (x_from + bit as i64) + offset;
                    let found = ys & store.window(z, z_from);
                    if found != 0 {
                        supported |= 1 << bit;
                        *word &= !found;
                        clear(z_gone, z_from - z_base, found);
                    }
                }
            }
            store.remove_window(x, x_from, !supported)?;
        }
        store.remove_bits(y, y_base, y_gone)?;
        store.remove_bits(z, z_base, z_gone)?;
        Ok(Status::Settled)
    }
}

/// Tries every combination of values of all unfixed variables but the one with the most.
struct Combinations {
    sum: DomainLinear,
    /// Scratch: the positions of the unfixed terms, the largest last, and a bit set for each term.
    open: Vec<usize>,
    unsupported: Vec<Vec<u64>>,
}

impl Combinations {
    /// Marks the values with which the open terms from `depth` on add up to `rest`, and says if there are any.
    fn mark(&mut self, store: &Store, depth: usize, rest: i64) -> bool {
        let position = self.open[depth];
        let (coefficient, var) = self.sum.terms[position];
        let support = |this: &mut Self, value: i64| {
            let bit = (value - store.slot(var).base) as usize;
            this.unsupported[position][bit / 64] &= !(1 << (bit % 64));
            true
        };
        if depth + 1 == self.open.len() {
            return rest % coefficient == 0
                && store.contains(var, rest / coefficient)
                && support(self, rest / coefficient);
        }
        store.values(var).fold(false, |any, value| {
            (self.mark(store, depth + 1, rest - coefficient * value) && support(self, value)) | any
        })
    }
}

impl Propagator for Combinations {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let (terms, mut rest) = (&self.sum.terms, self.sum.constant);
        self.open.clear();
        for (position, &(coefficient, var)) in terms.iter().enumerate() {
            match store.value(var) {
                Some(value) => rest -= coefficient * value,
                None => self.open.push(position),
            }
        }
        let size = |&position: &usize| store.size(terms[position].1);
        self.open.sort_unstable_by_key(size);
        let Some((_, tried)) = self.open.split_last() else { return Ok(Status::Entailed) };
        if tried.iter().map(size).fold(1, u64::saturating_mul) <= MOST_COMBINATIONS {
            self.unsupported.iter_mut().for_each(|words| words.fill(u64::MAX));
            self.mark(store, 0, rest);
            for &position in &self.open {
                let var = self.sum.terms[position].1;
                store.remove_bits(var, store.slot(var).base, &self.unsupported[position])?;
            }
        }
        Ok(Status::Settled)
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        for (coefficients, counts) in [(&[-1, 1, 1, 6][..], 3..=3), (&[-3, -1, 1, 2][..], 0..=4)] {
            check(Claim::Domain, |case| {
                let vars = case.vars(counts.clone());
                let terms: Vec<_> =
                    vars.into_iter().map(|var| (*coefficients.choose(&mut case.rng).unwrap(), var)).collect();
                DomainLinear { constant: terms.iter().map(|term| term.0 * case.value()).sum(), terms }
            });
        }
    }
}
