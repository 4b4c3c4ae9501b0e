use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::{Builder, Cost, Event, Fail, Ones, Propagator, Status, Store};
use crate::model::{Domain, Var};

/// For each (value, count), exactly `count` of the variables take the value. Each value is counted apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Occurrences {
    pub vars: Vec<Var>,
    pub counts: Vec<(i64, Var)>,
}

impl Rule for Occurrences {
    fn scope(&self) -> Vec<Var> {
        self.vars.iter().copied().chain(self.counts.iter().map(|count| count.1)).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let occurrences = |value| self.vars.iter().filter(|var| values[var.index()] == value).count() as i64;
        self.counts.iter().all(|&(value, count)| occurrences(value) == values[count.index()])
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        require_in_range(self.counts.iter().map(|count| count.0))
    }

    fn post(&self, builder: &mut Builder) {
        let mut sorted = self.counts.clone();
        sorted.sort_unstable();
        let mut rest = &sorted[..];
        while let Some(&(from, _)) = rest.first() {
            let near;
            (near, rest) = rest.split_at(rest.partition_point(|count| count.0 - from < 64));
            let counts: Vec<_> =
                near.iter().map(|&(value, count)| ((value - from) as usize, count)).collect();
            let counted = counts.iter().fold(0, |counted, count| counted | 1 << count.0);
            let vars: Vec<Var> = self
                .vars
                .iter()
                .copied()
                .filter(|&var| builder.store().window(var, from) & counted != 0)
                .collect();
            let watches = vars
                .iter()
                .map(|&var| (var, Event::Any))
                .chain(near.iter().map(|count| (count.1, Event::Bounds)));
            builder.add(
                Tally { vars: vars.clone(), from, counted, counts, undecided: Vec::new() },
                Cost::Moderate,
                watches,
            );
        }
    }
}

/// Counts the values of one window.
struct Tally {
    vars: Vec<Var>,
    from: i64,
    counted: u64,
    counts: Vec<(usize, Var)>,
    /// Scratch: the unfixed variables, with the counted values that they have.
    undecided: Vec<(Var, u64)>,
}

impl Propagator for Tally {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let (mut sure, mut open) = ([0u32; 64], [0u32; 64]);
        self.undecided.clear();
        for &var in &self.vars {
            let values = store.window(var, self.from) & self.counted;
            if store.is_fixed(var) {
                sure[values.trailing_zeros() as usize % 64] += u32::from(values != 0);
            } else if values != 0 {
                Ones(values).for_each(|bit| open[bit] += 1);
                self.undecided.push((var, values));
            }
        }
        // The values that no further variable may take, and those that all who can must take.
        let (mut full, mut needed) = (0, 0);
        for &(bit, count) in &self.counts {
            let (least, most) = (i64::from(sure[bit]), i64::from(sure[bit] + open[bit]));
            store.set_bounds(count, least, most)?;
            let (min, max) = store.bounds(count);
            full |= u64::from(max == least) << bit;
            needed |= u64::from(min == most) << bit;
        }
        for &(var, values) in self.undecided.iter().filter(|entry| entry.1 & (full | needed) != 0) {
            store.remove_window(var, self.from, full)?;
            Ones(values & needed).try_for_each(|bit| store.assign(var, self.from + bit as i64))?;
        }
        Ok(if self.undecided.is_empty() { Status::Entailed } else { Status::Unsettled })
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent_for_one_value() {
        check(Claim::Domain, |case| Occurrences {
            vars: case.vars(0..=4),
            counts: vec![(case.value(), case.var_among(-1..4))],
        });
    }

    #[test]
    fn keeps_every_solution_for_several() {
        check(Claim::Nothing, |case| {
            let vars = case.vars(0..=3);
            let counts = (0..case.rng.random_range(0..=3)).map(|_| (case.value(), case.var())).collect();
            Occurrences { vars, counts }
        });
    }
}
