use serde::{Deserialize, Serialize};

use super::Rule;
use super::literal::{Literal, Probe};
use crate::engine::{Builder, Cost, Fail, Propagator, Status, Store};
use crate::model::{Domain, Var};

/// An odd number of the literals hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parity {
    pub literals: Vec<Literal>,
}

impl Rule for Parity {
    fn scope(&self) -> Vec<Var> {
        self.literals.iter().map(|literal| literal.var).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        self.literals.iter().fold(false, |odd, literal| odd ^ literal.is_satisfied(values))
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        self.literals.iter().try_for_each(|literal| literal.validate())
    }

    fn post(&self, builder: &mut Builder) {
        let store = builder.store();
        let watches: Vec<_> = self.literals.iter().flat_map(|literal| literal.decided_by(store)).collect();
        builder.add(
            Odd(self.literals.iter().map(|literal| literal.probe(store)).collect()),
            Cost::Cheap,
            watches,
        );
    }
}

struct Odd(Vec<Probe>);

impl Propagator for Odd {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let (mut odd, mut open) = (false, None);
        for literal in &self.0 {
            match literal.truth(store) {
                Some(truth) => odd ^= truth,
                None if open.is_some() => return Ok(Status::Settled),
                None => open = Some(literal),
            }
        }
        match open {
            Some(last) => last.set(store, !odd),
            None if odd => Ok(Status::Entailed),
            None => Err(Fail),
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
        check(Claim::Domain, |case| Parity {
            literals: (0..case.rng.random_range(0..=4)).map(|_| case.literal()).collect(),
        });
    }
}
