use serde::{Deserialize, Serialize};

use super::Rule;
use super::literal::{Literal, Probe};
use crate::engine::{Builder, Cost, Fail, Propagator, Status, Store};
use crate::kernels::Batches;
use crate::model::{Domain, Var};

/// Some literal holds. With a `result`, that holds exactly when some literal does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clause {
    pub literals: Vec<Literal>,
    pub result: Option<Literal>,
}

impl Clause {
    pub fn any(literals: Vec<Literal>) -> Self {
        Self { literals, result: None }
    }

    pub fn equivalence(a: Literal, b: Literal) -> Self {
        Self { literals: vec![b], result: Some(a) }
    }
}

impl Rule for Clause {
    fn scope(&self) -> Vec<Var> {
        self.literals.iter().chain(&self.result).map(|literal| literal.var).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let holds = |literal: &Literal| literal.is_satisfied(values);
        self.literals.iter().any(holds) == self.result.as_ref().is_none_or(holds)
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        self.literals.iter().chain(&self.result).try_for_each(|literal| literal.validate())
    }

    fn post(&self, builder: &mut Builder) {
        let is_batched = match (&self.literals[..], self.result) {
            (&[a, b], None) => Batches::offer_pair(builder, a, b),
            (&[a], Some(b)) => Batches::offer_pair(builder, !a, b) && Batches::offer_pair(builder, a, !b),
            _ => false,
        };
        if is_batched {
            return;
        }
        let store = builder.store();
        let literals: Box<[Probe]> = self.literals.iter().map(|literal| literal.probe(store)).collect();
        let Some(result) = self.result else {
            let watches: Vec<_> = self.literals.iter().map(|literal| literal.falsified_by(store)).collect();
            return builder.add(Any(literals), Cost::Cheap, watches);
        };
        let watches: Vec<_> =
            self.literals.iter().chain([&result]).flat_map(|literal| literal.decided_by(store)).collect();
        match self.literals[..] {
            [only] => {
                builder.add(Equivalence([only.probe(store), result.probe(store)]), Cost::Cheap, watches)
            }
            _ => builder.add(
                ReifiedAny { literals: Any(literals), result: result.probe(store) },
                Cost::Cheap,
                watches,
            ),
        }
    }
}

/// Open literals move to the front, where the next run is likely to find two and stop.
struct Any(Box<[Probe]>);

impl Propagator for Any {
    #[inline]
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let mut open = 0;
        for position in 0..self.0.len() {
            match self.0[position].truth(store) {
                Some(true) => {
                    self.0.swap(open, position);
                    return Ok(Status::Entailed);
                }
                Some(false) => {}
                None => {
                    self.0.swap(open, position);
                    open += 1;
                    if open == 2 {
                        return Ok(Status::Settled);
                    }
                }
            }
        }
        if open == 0 { Err(Fail) } else { self.0[0].set(store, true) }
    }
}

struct Equivalence([Probe; 2]);

impl Propagator for Equivalence {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let [a, b] = &self.0;
        match (a.truth(store), b.truth(store)) {
            (Some(truth), _) => b.set(store, truth),
            (_, Some(truth)) => a.set(store, truth),
            _ => Ok(Status::Settled),
        }
    }
}

struct ReifiedAny {
    literals: Any,
    result: Probe,
}

impl Propagator for ReifiedAny {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        match self.result.truth(store) {
            Some(true) => self.literals.propagate(store),
            Some(false) => self.literals.0.iter().try_fold(Status::Entailed, |status, literal| {
                Ok(if literal.set(store, false)? == Status::Entailed { status } else { Status::Unsettled })
            }),
            None => {
                let mut is_open = false;
                for literal in &self.literals.0 {
                    match literal.truth(store) {
                        Some(true) => return self.result.set(store, true),
                        Some(false) => {}
                        None => is_open = true,
                    }
                }
                if is_open { Ok(Status::Settled) } else { self.result.set(store, false) }
            }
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
        check(Claim::Domain, |case| Clause {
            literals: (0..case.rng.random_range(0..=4)).map(|_| case.literal()).collect(),
            result: case.rng.random_bool(0.6).then(|| case.literal()),
        });
    }
}
