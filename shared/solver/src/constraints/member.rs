use serde::{Deserialize, Serialize};

use super::literal::{Literal, Probe};
use super::{Rule, require_in_range};
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Status, Store};
use crate::model::{Domain, Var};

/// The literal holds exactly when `var` is in `set`. If `half`, it may also be false then.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Member {
    pub literal: Literal,
    pub var: Var,
    pub set: Domain,
    pub half: bool,
}

impl Rule for Member {
    fn scope(&self) -> Vec<Var> {
        vec![self.literal.var, self.var]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let holds = self.literal.is_satisfied(values);
        holds == self.set.contains(values[self.var.index()]) || (self.half && !holds)
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        self.literal.validate()?;
        require_in_range(self.set.bounds().into_iter().flat_map(|(min, max)| [min, max]))
    }

    fn post(&self, builder: &mut Builder) {
        let store = builder.store();
        let (min, max) = store.bounds(self.var);
        let starts = [min].into_iter().chain(self.set.ranges().iter().map(|range| range.1 + 1));
        let ends = self.set.ranges().iter().map(|range| range.0 - 1).chain([max]);
        let sets = [starts.zip(ends).collect::<Vec<_>>().into(), self.set.clone()];
        let watches = self.literal.decided_by(store).into_iter().chain([(self.var, Event::Any)]);
        let membership =
            Membership { literal: self.literal.probe(store), var: self.var, sets, half: self.half };
        builder.add(membership, Cost::Cheap, watches);
    }
}

struct Membership {
    literal: Probe,
    var: Var,
    /// The values outside the set, and those in it.
    sets: [Domain; 2],
    half: bool,
}

impl Propagator for Membership {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        match self.literal.truth(store) {
            Some(false) if self.half => Ok(Status::Entailed),
            Some(truth) => {
                store.keep_within(self.var, &self.sets[usize::from(truth)])?;
                Ok(if store.is_set(self.var) { Status::Entailed } else { Status::Unsettled })
            }
            None if !store.meets(self.var, &self.sets[1]) => self.literal.set(store, false),
            None if !self.half && !store.meets(self.var, &self.sets[0]) => self.literal.set(store, true),
            None => Ok(Status::Settled),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        check(Claim::Domain, |case| Member {
            literal: case.literal(),
            var: case.var(),
            set: (0..case.rng.random_range(0..6)).map(|_| case.value()).collect(),
            half: case.rng.random(),
        });
    }
}
