use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::distinct::Matching;
use crate::engine::{Bits, Builder, Cost, Event, Fail, Propagator, Status, Store, with_words};
use crate::model::{Domain, MAX_SET_SPAN, Var};

/// The value `first + k` is taken between `counts[k].0` and `counts[k].1` times, and no other value is. GAC.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cardinality {
    pub vars: Vec<Var>,
    pub first: i64,
    pub counts: Vec<(u32, u32)>,
}

impl Cardinality {
    /// The number of values times the greatest count, which may not pass [`MAX_SET_SPAN`].
    pub fn seats(&self) -> u64 {
        self.counts.len() as u64
            * self.counts.iter().map(|count| u64::from(count.1)).max().unwrap_or(0).max(1)
    }
}

impl Rule for Cardinality {
    fn scope(&self) -> Vec<Var> {
        self.vars.clone()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let mut seen = vec![0; self.counts.len()];
        for var in &self.vars {
            match usize::try_from(values[var.index()] - self.first).ok().and_then(|k| seen.get_mut(k)) {
                Some(count) => *count += 1,
                None => return false,
            }
        }
        seen.iter().zip(&self.counts).all(|(seen, (low, high))| (low..=high).contains(&seen))
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        if self.seats() > MAX_SET_SPAN {
            return Err(format!(
                "a cardinality needs {} seats, and the limit is {MAX_SET_SPAN}",
                self.seats()
            ));
        }
        require_in_range([self.first])
    }

    fn post(&self, builder: &mut Builder) {
        let propagator: Box<dyn Propagator> =
            with_words!(self.seats(), N => Box::new(Seating::<N>::new(self, builder.store())));
        builder.add_boxed(propagator, Cost::Costly, self.vars.iter().map(|&var| (var, Event::Any)));
    }
}

/// All-different with several seats a value: seat `t * width + k` is the t-th use of value `first + k`.
struct Seating<const N: usize> {
    vars: Vec<Var>,
    first: i64,
    width: i64,
    tiers: i64,
    /// The first tier, whether or not its seats exist.
    values: Bits<N>,
    seats: Bits<N>,
    required: Bits<N>,
    everyone: Vec<u32>,
    matching: Matching<N>,
    consistent: bool,
    independent: bool,
}

impl<const N: usize> Seating<N> {
    fn new(Cardinality { vars, first, counts }: &Cardinality, store: &Store) -> Self {
        let seats_below = |limit: fn(&(u32, u32)) -> u32| {
            let of_value = |(k, count)| (0..limit(count) as usize).map(move |tier| tier * counts.len() + k);
            counts.iter().enumerate().flat_map(of_value).collect()
        };
        Self {
            vars: vars.clone(),
            first: *first,
            width: counts.len() as i64,
            tiers: counts.iter().map(|count| count.1).max().unwrap_or(0).into(),
            values: (0..counts.len()).collect(),
            seats: seats_below(|count| count.1),
            required: seats_below(|count| count.0.min(count.1)),
            everyone: (0..vars.len() as u32).collect(),
            matching: Matching::new(vars.len()),
            consistent: counts.iter().all(|(low, high)| low <= high),
            independent: store.are_independent(vars.iter().copied())
                && vars.iter().all(|&var| store.is_set(var)),
        }
    }
}

impl<const N: usize> Propagator for Seating<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        if !self.consistent {
            return Err(Fail);
        }
        for (&var, row) in self.vars.iter().zip(&mut self.matching.rows) {
            let values = store.bits::<N>(var, self.first) & self.values;
            *row = (1..self.tiers).fold(values, |row, tier| row | values.shifted(tier * self.width))
                & self.seats;
        }
        self.matching.filter(&self.everyone, self.required)?;
        for (&var, &row) in self.vars.iter().zip(&self.matching.rows) {
            let kept = (1..self.tiers).fold(row, |kept, tier| kept | row.shifted(-tier * self.width));
            store.keep_bits(var, self.first, &(kept & self.values))?;
        }
        Ok(Status::settled_if(self.independent))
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
            case.stride = case.stride.min(30);
            let mut counts = vec![(0, 0); 5 * case.stride as usize];
            for count in counts.iter_mut().step_by(case.stride as usize) {
                let low = [0, 0, 0, 1, 1, 2][case.rng.random_range(0..6)];
                *count = (low, low + case.rng.random_range(0..3));
            }
            Cardinality { vars: case.vars(2..=6), first: case.origin, counts }
        });
    }
}
