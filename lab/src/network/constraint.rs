//! A constraint is a scope and a relation, and its one skill is to say which values have a support.

use std::cell::Cell;
use std::sync::Arc;

use super::Values;
use super::matching::Seating;

/// Whether a tuple, with one value for each variable of the scope, is allowed.
pub type Predicate = Arc<dyn Fn(&[i64]) -> bool + Send + Sync>;

#[derive(Clone)]
pub struct Constraint {
    pub scope: Vec<usize>,
    pub relation: Relation,
}

/// All but `Tuples` have too many tuples to try one by one.
#[derive(Clone)]
pub enum Relation {
    Tuples(Predicate),
    /// The values, each plus its offset, all differ.
    AllDifferent(Vec<i64>),
    /// The value `first + k` is taken from `counts[k].0` to `counts[k].1` times, and no other value is.
    Cardinality {
        first: i64,
        counts: Vec<(usize, usize)>,
    },
    /// The weighted sum lies from `least` to `most`. A support may lie anywhere between the others' bounds.
    Sum {
        weights: Vec<i64>,
        least: i128,
        most: i128,
    },
}

/// Counts constraint checks: tuples tried, edges looked at by a matching, and tests of a sum's bounds.
#[derive(Debug, Default)]
pub struct Checks(Cell<u64>);

impl Checks {
    pub fn count(&self) {
        self.0.set(self.0.get() + 1);
    }

    pub fn total(&self) -> u64 {
        self.0.get()
    }
}

impl Constraint {
    pub fn new(
        scope: impl Into<Vec<usize>>,
        allows: impl Fn(&[i64]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { scope: scope.into(), relation: Relation::Tuples(Arc::new(allows)) }
    }

    pub fn binary(x: usize, y: usize, allows: impl Fn(i64, i64) -> bool + Send + Sync + 'static) -> Self {
        Self::new([x, y], move |pair| allows(pair[0], pair[1]))
    }

    pub fn all_different(scope: &[usize]) -> Self {
        Self { scope: scope.to_vec(), relation: Relation::AllDifferent(vec![0; scope.len()]) }
    }

    /// A not-equals constraint for each pair of the terms `variable + offset`.
    fn pairwise_different(scope: &[usize], offsets: &[i64]) -> Vec<Self> {
        let pairs = (0..scope.len()).flat_map(|i| (i + 1..scope.len()).map(move |k| (i, k)));
        let differ = |(i, k): (usize, usize)| {
            let gap = offsets[k] - offsets[i];
            Self::binary(scope[i], scope[k], move |a, b| a != b + gap)
        };
        pairs.map(differ).collect()
    }

    /// The same constraint in parts of the least arity.
    pub fn decomposed(&self) -> Vec<Self> {
        match &self.relation {
            Relation::AllDifferent(offsets) => Self::pairwise_different(&self.scope, offsets),
            _ => vec![self.clone()],
        }
    }

    pub fn allows(&self, tuple: &[i64]) -> bool {
        match &self.relation {
            Relation::Tuples(allows) => allows(tuple),
            Relation::AllDifferent(offsets) => {
                let term = |i: usize| tuple[i] + offsets[i];
                (0..tuple.len()).all(|i| (0..i).all(|k| term(i) != term(k)))
            }
            Relation::Cardinality { first, counts } => {
                let times = |k: usize| tuple.iter().filter(|&&value| value == first + k as i64).count();
                counts.iter().enumerate().all(|(k, &(least, most))| (least..=most).contains(&times(k)))
                    && (0..counts.len()).map(times).sum::<usize>() == tuple.len()
            }
            Relation::Sum { weights, least, most } => {
                let terms =
                    weights.iter().zip(tuple).map(|(&weight, &value)| i128::from(weight) * i128::from(value));
                (*least..=*most).contains(&terms.sum())
            }
        }
    }

    pub fn tuple_count(&self, domains: &[Values]) -> u64 {
        self.scope.iter().fold(1, |count, &var| count.saturating_mul(domains[var].len() as u64))
    }

    /// The tuples of the domains that are not allowed.
    pub fn conflicts(&self, domains: &[Values]) -> Vec<Vec<i64>> {
        let mut conflicts = Vec::new();
        let domain = |position: usize| domains[self.scope[position]];
        any_tuple(&mut vec![0; self.scope.len()], 0, &domain, &mut |tuple| {
            if !self.allows(tuple) {
                conflicts.push(tuple.to_vec());
            }
            false
        });
        conflicts
    }

    /// Those of `among` that, at `position` of the scope, extend to an allowed tuple of the domains.
    pub fn supported(&self, position: usize, among: Values, domains: &[Values], checks: &Checks) -> Values {
        let others = || (0..self.scope.len()).filter(|&i| i != position).map(|i| (i, domains[self.scope[i]]));
        match &self.relation {
            Relation::Tuples(allows) => {
                let mut tuple = vec![0; self.scope.len()];
                among.filter(|value| {
                    let domain = |i| if i == position { Values::only(value) } else { domains[self.scope[i]] };
                    any_tuple(&mut tuple, 0, &domain, &mut |tuple| {
                        checks.count();
                        allows(tuple)
                    })
                })
            }
            Relation::AllDifferent(offsets) => {
                let wishes =
                    others().map(|(i, domain)| domain.iter().map(|value| value + offsets[i]).collect());
                let Some(seating) = Seating::find(wishes.collect(), checks) else { return Values::NONE };
                among.filter(|value| seating.can_spare(value + offsets[position]))
            }
            Relation::Cardinality { first, counts } => {
                // A value has a seat for each time that it may be taken. Fillers take the seats left over,
                // but never a compulsory one.
                let seats: Vec<(i64, bool)> = (*first..)
                    .zip(counts)
                    .flat_map(|(value, &(least, most))| (0..most).map(move |nth| (value, nth < least)))
                    .collect();
                let seats_where = |suits: &dyn Fn((i64, bool)) -> bool| -> Vec<i64> {
                    (0..).zip(&seats).filter(|(_, seat)| suits(**seat)).map(|(number, _)| number).collect()
                };
                let fillers =
                    (self.scope.len()..seats.len()).map(|_| seats_where(&|(_, compulsory)| !compulsory));
                let wishes = others().map(|(_, domain)| seats_where(&|(value, _)| domain.contains(value)));
                let Some(seating) = Seating::find(wishes.chain(fillers).collect(), checks) else {
                    return Values::NONE;
                };
                among.filter(|value| {
                    seats_where(&|seat| seat.0 == value).iter().any(|&seat| seating.can_spare(seat))
                })
            }
            Relation::Sum { weights, least, most } => {
                let term = |i: usize, value: i64| i128::from(weights[i]) * i128::from(value);
                let (mut low, mut high) = (0, 0);
                for (i, domain) in others() {
                    let (Some(min), Some(max)) = (domain.min(), domain.max()) else { return Values::NONE };
                    low += term(i, min).min(term(i, max));
                    high += term(i, min).max(term(i, max));
                }
                among.filter(|value| {
                    checks.count();
                    low + term(position, value) <= *most && high + term(position, value) >= *least
                })
            }
        }
    }
}

/// Whether `wanted` accepts some completion of the first `filled` places of `tuple`.
fn any_tuple(
    tuple: &mut [i64],
    filled: usize,
    domain: &impl Fn(usize) -> Values,
    wanted: &mut impl FnMut(&[i64]) -> bool,
) -> bool {
    if filled == tuple.len() {
        return wanted(tuple);
    }
    domain(filled).iter().any(|value| {
        tuple[filled] = value;
        any_tuple(tuple, filled + 1, domain, wanted)
    })
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn matchings_find_the_supports_that_trying_every_tuple_finds() {
        let mut random = StdRng::seed_from_u64(1);
        for _ in 0..500 {
            let size = random.random_range(1..=5);
            let domains: Vec<Values> =
                (0..size).map(|_| (1..=5).filter(|_| random.random_bool(0.6)).collect()).collect();
            let offsets = (0..size).map(|_| random.random_range(0..2)).collect();
            let counts = (0..4).map(|_| (random.random_range(0..2), random.random_range(1..3))).collect();
            for relation in [Relation::AllDifferent(offsets), Relation::Cardinality { first: 1, counts }] {
                let global = Constraint { scope: (0..size).collect(), relation };
                let copy = global.clone();
                let plain = Constraint::new(global.scope.clone(), move |tuple| copy.allows(tuple));
                for (position, &domain) in domains.iter().enumerate() {
                    let supported = |constraint: &Constraint| {
                        constraint.supported(position, domain, &domains, &Checks::default())
                    };
                    assert_eq!(supported(&global), supported(&plain), "{domains:?}");
                }
            }
        }
    }
}
