use serde::{Deserialize, Serialize};

use super::Rule;
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Status, Store};
use crate::model::Var;

/// `result` is the greatest of the variables, or else the least. On bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extremum {
    pub vars: Vec<Var>,
    pub result: Var,
    pub greatest: bool,
}

impl Rule for Extremum {
    fn scope(&self) -> Vec<Var> {
        self.vars.iter().copied().chain([self.result]).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let taken = self.vars.iter().map(|var| values[var.index()]);
        Some(values[self.result.index()]) == if self.greatest { taken.max() } else { taken.min() }
    }

    fn post(&self, builder: &mut Builder) {
        let (vars, result) = (self.vars.clone(), self.result);
        let cost = if vars.len() > 4 { Cost::Moderate } else { Cost::Cheap };
        let watches = self.scope().into_iter().map(|var| (var, Event::Bounds));
        if self.greatest {
            builder.add(Greatest::<false> { vars, result }, cost, watches);
        } else {
            builder.add(Greatest::<true> { vars, result }, cost, watches);
        }
    }
}

/// The least is the greatest of the negated values.
struct Greatest<const NEGATED: bool> {
    vars: Vec<Var>,
    result: Var,
}

impl<const NEGATED: bool> Greatest<NEGATED> {
    #[inline(always)]
    fn bounds(store: &Store, var: Var) -> (i64, i64) {
        let (min, max) = store.bounds(var);
        if NEGATED { (-max, -min) } else { (min, max) }
    }

    #[inline(always)]
    fn set_bounds(store: &mut Store, var: Var, min: i64, max: i64) -> Outcome {
        if NEGATED { store.set_bounds(var, -max, -min) } else { store.set_bounds(var, min, max) }
    }
}

impl<const NEGATED: bool> Propagator for Greatest<NEGATED> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let (low, high) = Self::bounds(store, self.result);
        let (mut floor, mut ceiling, mut candidates, mut candidate) =
            (-(1 << 61), -(1 << 61), 0, self.result);
        for &var in &self.vars {
            let (min, max) = Self::bounds(store, var);
            if max > high {
                Self::set_bounds(store, var, min, high)?;
            }
            (floor, ceiling) = (floor.max(min), ceiling.max(max));
            candidates += u32::from(max >= low);
            candidate = if max >= low { var } else { candidate };
        }
        if floor > low || ceiling < high {
            Self::set_bounds(store, self.result, floor, ceiling)?;
        }
        if candidates == 1 {
            Self::set_bounds(store, candidate, low, high)?;
        }
        Ok(if floor == high { Status::Entailed } else { Status::Unsettled })
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_bounds_consistent() {
        check(Claim::Bounds, |case| Extremum {
            vars: case.vars(0..=4),
            result: case.var(),
            greatest: case.rng.random(),
        });
    }
}
